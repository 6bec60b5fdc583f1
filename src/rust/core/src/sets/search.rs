//! Local search on a region. Each step projects onto the restrictions, linearised in the angles
//! by which the free columns can turn.

use super::expression::{Expression, Ratio, ZERO_DENOMINATOR};
use super::geometry::{Polyhedron, Projector};
use super::region::{ROUNDING, Region};
use super::sequence::Sequence;
use crate::orthonormal::{Orthonormal, dot, length, normalise};
use crate::random::{Generator, normal};
use dense::add_scaled;
use rand::RngExt;

/// The longest step, in radians.
const LONGEST_STEP: f64 = 0.8;
/// Both sides of this many of an inequality's nearest kinks are linearised.
const MOST_KINKS: usize = 6;

/// When a climb stops: after so many steps, or at a gain below this share of the function's size.
#[derive(Clone, Copy)]
pub struct Precision {
    pub steps: usize,
    pub gain: f64,
}

/// The angles at one point. Each moves a column along a direction, and where that direction is
/// another free column, moves that one back.
struct Angles {
    /// The point's columns, and after them those that complete each regime's.
    directions: Vec<f64>,
    /// A place, and a direction's number.
    turns: Vec<(usize, usize)>,
    variables: usize,
    free: usize,
}

impl Angles {
    fn set(&mut self, region: &Region, point: &[f64]) {
        self.directions.clear();
        self.directions.extend_from_slice(point);
        self.turns.clear();
        for first in (0..self.free).filter(|&place| region.earlier(place).next().is_none()) {
            let places: Vec<usize> = [first].into_iter().chain(region.neighbours(first)).collect();
            let start = self.directions.len() / self.variables;
            if places.len() < self.variables {
                let mut frame = Orthonormal::new(self.variables);
                for &place in &places {
                    frame.push(region.column(point, place));
                }
                self.directions.extend(frame.complement().iter().flatten());
            }
            let rest = start..self.directions.len() / self.variables;
            for (k, &place) in places.iter().enumerate() {
                let others = places[k + 1..].iter().copied().chain(rest.clone());
                self.turns.extend(others.map(|direction| (place, direction)));
            }
        }
    }

    fn direction(&self, index: usize) -> &[f64] {
        &self.directions[index * self.variables..][..self.variables]
    }

    /// The slopes along the angles of a function with this gradient in the columns' entries.
    fn slopes(&self, gradient: &[f64], touched: &[usize], slopes: &mut Vec<f64>) {
        let n = self.variables;
        let along = |place: usize, direction: usize| match touched.contains(&place) {
            true => dot(&gradient[place * n..][..n], self.direction(direction)),
            false => 0.0,
        };
        slopes.clear();
        slopes.extend(self.turns.iter().map(|&(a, b)| along(a, b) - along(b, a)));
    }

    /// The point after a step, to first order.
    fn step(&self, angles: &[f64], factor: f64) -> Vec<f64> {
        let n = self.variables;
        let mut point = self.directions[..n * self.free].to_vec();
        for (&(place, other), angle) in self.turns.iter().zip(angles) {
            add_scaled(&mut point[place * n..], factor * angle, self.direction(other));
            if other < self.free {
                add_scaled(&mut point[other * n..], -factor * angle, self.direction(place));
            }
        }
        point
    }
}

pub struct Search<'a> {
    region: &'a Region,
    sequence: Sequence<'a>,
    angles: Angles,
    linearised: Polyhedron,
    projector: Projector,
    gradient: Vec<f64>,
    slopes: Vec<f64>,
}

impl<'a> Search<'a> {
    pub fn new(region: &'a Region) -> Self {
        let (variables, free) = (region.variables, region.free.len());
        Self {
            region,
            sequence: Sequence::new(region),
            angles: Angles { directions: Vec::new(), turns: Vec::new(), variables, free },
            linearised: Polyhedron::default(),
            projector: Projector::default(),
            gradient: vec![0.0; region.entries()],
            slopes: Vec::new(),
        }
    }

    /// Makes the columns orthonormal, and where zeros are nested puts them in their subspaces.
    fn retract(&mut self, point: &mut [f64]) -> bool {
        let (region, n) = (self.region, self.region.variables);
        (0..region.free.len()).all(|place| {
            if region.is_nested {
                return self.sequence.settle(point, place);
            }
            let (earlier, rest) = point.split_at_mut(place * n);
            let column = &mut rest[..n];
            for other in region.earlier(place).map(|other| region.column(earlier, other)) {
                add_scaled(column, -dot(other, column), other);
            }
            normalise(column) > 1e-4
        })
    }

    /// Adds a row with the slopes of `self.gradient`, and clears that.
    fn add_row(&mut self, touched: &[usize], value: f64) {
        self.angles.slopes(&self.gradient, touched, &mut self.slopes);
        if length(&self.slopes) > 1e-9 {
            self.linearised.push(&self.slopes, value);
        }
        self.gradient.fill(0.0);
    }

    /// Adds rows for `side * expression >= margin * size`.
    fn add_rows(
        &mut self,
        own: &Expression,
        touched: &[usize],
        point: &[f64],
        side: f64,
        margin: f64,
    ) {
        let (n, factor) = (self.region.variables, side / own.size.max(f64::MIN_POSITIVE));
        let value = factor * own.value(point, n) - margin;
        own.add_gradient(point, n, factor, &mut self.gradient);
        let concave = own.absolutes.iter().filter(|(sign, _)| sign * side < 0.0);
        let mut kinks: Vec<_> = concave.map(|(_, inner)| (inner, inner.value(point, n))).collect();
        if kinks.is_empty() {
            return self.add_row(touched, value);
        }
        // Beyond a kink the other branch of the absolute value binds.
        kinks.sort_by(|a, b| a.1.abs().total_cmp(&b.1.abs()));
        kinks.truncate(MOST_KINKS);
        self.angles.slopes(&self.gradient, touched, &mut self.slopes);
        let (mut rows, mut values) = (self.slopes.clone(), vec![value]);
        let d = rows.len();
        for (inner, height) in kinks {
            self.gradient.fill(0.0);
            inner.add_gradient(point, n, 2.0 * factor.abs() * height.signum(), &mut self.gradient);
            self.angles.slopes(&self.gradient, touched, &mut self.slopes);
            for row in 0..values.len() {
                rows.extend_from_within(row * d..(row + 1) * d);
                add_scaled(&mut rows[values.len() * d..], 1.0, &self.slopes);
                values.push(values[row] + 2.0 * (factor * height).abs());
            }
        }
        self.gradient.fill(0.0);
        for (row, value) in rows.chunks_exact(d.max(1)).zip(values) {
            if length(row) > 1e-9 {
                self.linearised.push(row, value);
            }
        }
    }

    fn linearise(&mut self, point: &[f64], margin: f64) {
        let (region, n) = (self.region, self.region.variables);
        self.angles.set(region, point);
        self.linearised.clear(self.angles.turns.len());
        for (place, own) in region.free.iter().enumerate() {
            for zero in own.subspace.normals.iter() {
                region.column_mut(&mut self.gradient, place).copy_from_slice(zero);
                self.add_row(&[place], dot(zero, region.column(point, place)));
            }
            for link in &own.links {
                link.smooth.add_gradient(point, n, 1.0, &mut self.gradient);
                self.add_row(
                    &link.smooth.places().collect::<Vec<_>>(),
                    link.smooth.value(point, n),
                );
            }
        }
        self.linearised.equalities = self.linearised.rows();
        for own in &region.inequalities {
            let mut side = 1.0;
            if let Some(below) = &own.ratio.denominator {
                side = below.value(point, n).signum();
                self.add_rows(below, &own.places, point, side, margin.max(2.0 * ZERO_DENOMINATOR));
            }
            self.add_rows(&own.ratio.numerator, &own.places, point, side, margin);
        }
    }

    /// Newton steps to a point where every inequality has the slack `margin`.
    fn restore(&mut self, mut point: Vec<f64>, margin: f64, steps: usize) -> Option<Vec<f64>> {
        let (mut least, mut stalled) = (f64::INFINITY, 0);
        for _ in 0..=steps {
            self.retract(&mut point).then_some(())?;
            let shortfall = 0.5 * margin - self.region.least_slack(&point);
            let error = shortfall.max(self.region.equality_error(&point));
            if error < ROUNDING {
                return Some(point);
            }
            (least, stalled) = if error < 0.9 * least { (error, 0) } else { (least, stalled + 1) };
            (stalled < 4).then_some(())?;
            self.linearise(&point, margin);
            let origin = vec![0.0; self.linearised.dimension];
            if self.projector.project(&self.linearised, &origin).is_err() {
                // Far from the region the linearised rows may conflict. This step suits most.
                self.projector.point = origin;
                for row in (0..self.linearised.rows()).cycle().take(3 * self.linearised.rows()) {
                    let slack = self.linearised.slack(row, &self.projector.point);
                    if slack < 0.0 || row < self.linearised.equalities {
                        let step = -0.5 * slack.clamp(-1.0, 1.0);
                        add_scaled(&mut self.projector.point, step, self.linearised.normal(row));
                    }
                }
            }
            let angles = &self.projector.point;
            point = self.angles.step(angles, (LONGEST_STEP / length(angles)).min(1.0));
        }
        None
    }

    /// One attempt to find a point, from a random one that suits each column's own restrictions.
    pub fn find(&mut self, generator: &mut Generator) -> Option<Vec<f64>> {
        let region = self.region;
        let mut point = vec![0.0; region.entries()];
        for (place, own) in region.free.iter().enumerate() {
            let wish: Vec<f64> = (0..region.variables).map(|_| normal(generator)).collect();
            let section = &own.sections[generator.random_range(0..own.sections.len())];
            let earlier = region.earlier(place).map(|other| region.column(&point, other));
            let column = section.point_near(&wish, earlier, &mut self.projector);
            region.column_mut(&mut point, place).copy_from_slice(&column);
        }
        self.restore(point, 0.0, 40)
    }

    /// A point near `point` but off the walls, where a chain can start.
    pub fn move_inside(&mut self, point: Vec<f64>) -> Vec<f64> {
        let margins = [1e-3, 1e-5, 1e-7, 1e-9].into_iter();
        let mut inside = margins.filter_map(|margin| self.restore(point.clone(), margin, 8));
        inside.next().unwrap_or_else(|| point.clone())
    }

    /// `point` with the column in `place` turned to `target`, if the others can follow.
    pub fn carry(&mut self, point: &[f64], place: usize, target: &[f64]) -> Option<Vec<f64>> {
        let (region, mut carried) = (self.region, point.to_vec());
        let mut middle = region.column(point, place).to_vec();
        add_scaled(&mut middle, 1.0, target);
        normalise(&mut middle);
        for other in region.neighbours(place) {
            let column = region.column_mut(&mut carried, other);
            add_scaled(column, -2.0 * dot(&middle, column), &middle);
            region.orient(&mut carried, other);
        }
        region.column_mut(&mut carried, place).copy_from_slice(target);
        (length(&middle) > 0.5 && region.contains(&carried)).then_some(carried)
    }

    /// Projected gradient steps up `sense * function` that never leave the region.
    pub fn climb(
        &mut self,
        function: &Ratio,
        sense: f64,
        mut point: Vec<f64>,
        precision: Precision,
    ) -> Vec<f64> {
        let (n, touched) = (self.region.variables, function.places());
        let mut value = sense * function.value(&point, n);
        let mut reach = 1.0;
        for _ in 0..precision.steps {
            self.linearise(&point, 0.0);
            self.linearised.offsets.iter_mut().for_each(|offset| *offset = offset.max(0.0));
            function.add_gradient(&point, n, sense, &mut self.gradient);
            let (mut slopes, size) = (Vec::new(), function.size().max(value.abs()));
            self.angles.slopes(&self.gradient, &touched, &mut slopes);
            self.gradient.fill(0.0);
            let steepness = length(&slopes).max(size);
            let target: Vec<f64> = slopes.iter().map(|x| x * reach / steepness).collect();
            if !value.is_finite() || self.projector.project(&self.linearised, &target).is_err() {
                break;
            }
            let factor = (LONGEST_STEP / length(&self.projector.point)).min(1.0);
            let promised = factor * dot(&slopes, &self.projector.point);
            if promised <= precision.gain * size * reach.min(1.0) || reach < 1e-9 {
                break;
            }
            let stepped = self.angles.step(&self.projector.point, factor);
            let next =
                self.restore(stepped, 0.0, 6).map(|own| (sense * function.value(&own, n), own));
            let kept = next.as_ref().map_or(f64::NAN, |next| (next.0 - value) / promised);
            match next.filter(|_| kept > 0.0) {
                // On a parabola, this is the step that would have reached the top.
                Some(next) => {
                    (value, point) = next;
                    reach = (reach * factor * (0.5 / (1.0 - kept).max(0.125))).min(1e3);
                }
                None => reach = 0.25 * reach.min(length(&target) * factor * steepness / size),
            }
        }
        point
    }
}
