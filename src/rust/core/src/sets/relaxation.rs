//! Proved bounds on a function over a region, from each column's own linear restrictions.

use super::expression::{Expression, Ratio, Smooth, ZERO_DENOMINATOR};
use super::geometry::{Extreme, Projector, Section};
use super::region::Region;
use crate::orthonormal::{dot, length};
use dense::add_scaled;

fn unbounded() -> Extreme {
    Extreme { value: f64::INFINITY, point: None }
}

/// An upper bound. Where it is `sharp`, it is the supremum on the sections of the one column that
/// the function depends on, and `point` attains it unless it is infinite.
pub struct Bound {
    pub value: f64,
    pub point: Option<Vec<f64>>,
    pub sharp: bool,
}

pub struct Relaxation<'a> {
    region: &'a Region,
    projector: Projector,
    /// The most faces that are searched for the maximum of a quadratic.
    most_faces: usize,
    /// Limits every column to one of its sections.
    pub only: Option<usize>,
}

fn scaled(entries: &[f64], factor: f64) -> Vec<f64> {
    entries.iter().map(|x| factor * x).collect()
}

impl<'a> Relaxation<'a> {
    pub fn new(region: &'a Region, most_faces: usize) -> Self {
        Self { region, projector: Projector::default(), most_faces, only: None }
    }

    fn best(
        &mut self,
        place: usize,
        mut maximise: impl FnMut(&Section, &mut Projector) -> Extreme,
    ) -> Extreme {
        let sections = &self.region.free[place].sections;
        let sections = self.only.map_or(&sections[..], |only| &sections[only..=only]);
        let all = sections.iter().map(|section| maximise(section, &mut self.projector));
        all.max_by(|a, b| a.value.total_cmp(&b.value)).unwrap_or_else(unbounded)
    }

    /// Of `sense * smooth`, as the sum of the maxima of its parts.
    fn smooth(&mut self, smooth: &Smooth, sense: f64) -> Extreme {
        let (mut value, mut point, faces) = (sense * smooth.constant, None, self.most_faces);
        for (place, vector) in &smooth.linear {
            let vector = scaled(vector, sense);
            let own = self.best(*place, |section, projector| section.maximise(&vector, projector));
            (value, point) = (value + own.value, own.point);
        }
        for (place, matrix) in &smooth.quadratic {
            let matrix = scaled(matrix, sense);
            let own = self.best(*place, |section, _| section.maximise_quadratic(&matrix, faces));
            (value, point) = (value + own.value, own.point);
        }
        Extreme { value, point: point.filter(|_| smooth.places().count() == 1) }
    }

    pub fn expression(&mut self, expression: &Expression, sense: f64) -> Extreme {
        let mut bound = self.smooth(&expression.smooth, sense);
        for (sign, inner) in &expression.absolutes {
            let (above, below) = (self.smooth(inner, 1.0).value, self.smooth(inner, -1.0).value);
            let most =
                if sign * sense > 0.0 { above.max(below) } else { above.min(below).min(0.0) };
            bound = Extreme { value: bound.value + most, point: None };
        }
        bound
    }

    /// Of `sense * function`.
    pub fn bound(&mut self, function: &Ratio, sense: f64) -> Bound {
        let Some(denominator) = &function.denominator else {
            let Extreme { value, point } = self.expression(&function.numerator, sense);
            return Bound { value, sharp: point.is_some(), point };
        };
        if let [place] = function.places()[..]
            && function.numerator.is_linear()
            && denominator.is_linear()
        {
            let parts = [(&function.numerator.smooth, sense), (&denominator.smooth, 1.0)];
            let [above, below] =
                parts.map(|(smooth, sense)| Affine::new(smooth, sense, self.region));
            let mut sharp = true;
            let Extreme { value, point } = self.best(place, |section, projector| {
                let bound = linear_ratio(section, &above, &below, projector);
                sharp &= bound.sharp;
                Extreme { value: bound.value, point: bound.point }
            });
            return Bound { value, point, sharp };
        }
        let mut range = |own, sense: f64| {
            [-self.expression(own, -sense).value, self.expression(own, sense).value]
        };
        let (above, below) = (range(&function.numerator, sense), range(denominator, 1.0));
        let quotients = above.iter().flat_map(|a| below.map(|b| a / b));
        let value = match below[0] * below[1] > 0.0 {
            true => quotients.fold(f64::NEG_INFINITY, f64::max),
            false => f64::INFINITY,
        };
        Bound { value, point: None, sharp: false }
    }
}

#[derive(Clone)]
struct Affine {
    vector: Vec<f64>,
    constant: f64,
}

impl Affine {
    fn new(smooth: &Smooth, factor: f64, region: &Region) -> Self {
        let vector = smooth.linear.first().map(|(_, vector)| scaled(vector, factor));
        let vector = vector.unwrap_or_else(|| vec![0.0; region.variables]);
        Self { vector, constant: factor * smooth.constant }
    }

    fn times(&self, factor: f64) -> Self {
        Self { vector: scaled(&self.vector, factor), constant: factor * self.constant }
    }

    fn value(&self, point: &[f64]) -> f64 {
        dot(&self.vector, point) + self.constant
    }

    fn size(&self) -> f64 {
        length(&self.vector) + self.constant.abs()
    }

    fn minus(&self, factor: f64, other: &Self) -> Self {
        let mut vector = self.vector.clone();
        add_scaled(&mut vector, -factor, &other.vector);
        Self { vector, constant: self.constant - factor * other.constant }
    }

    fn maximise(&self, section: &Section, projector: &mut Projector) -> Extreme {
        let Extreme { value, point } = section.maximise(&self.vector, projector);
        Extreme { value: value + self.constant, point }
    }
}

/// The supremum of `above / below`, by Dinkelbach's (1967) iteration: the ratio is at most `t`
/// where `above - t * below` is never positive.
fn linear_ratio(
    section: &Section,
    above: &Affine,
    below: &Affine,
    projector: &mut Projector,
) -> Bound {
    let infinite = |sharp| Bound { value: f64::INFINITY, point: None, sharp };
    let zero = ZERO_DENOMINATOR * below.size();
    let [up, down] = [1.0, -1.0].map(|sign| below.times(sign).maximise(section, projector));
    let (sign, far, near) = if up.value >= down.value { (1.0, up, down) } else { (-1.0, down, up) };
    let (above, below) = (above.times(sign), below.times(sign));
    let Some(mut point) = far.point.filter(|_| far.value > zero) else { return infinite(false) };
    let mut ratio = above.value(&point) / below.value(&point);
    for _ in 0..200 {
        let (excess, size) =
            (above.minus(ratio, &below), above.size() + ratio.abs() * below.size());
        if excess.size() <= 1e-12 * size {
            return Bound { value: ratio, point: Some(point), sharp: true };
        }
        if near.value > zero {
            // Within a cone the denominator passes through zero at points where the rest does not.
            let central = above.constant == 0.0 && below.constant == 0.0;
            let whole = section.sphere.radius == 1.0 && section.sphere.axes.count() > 1;
            return infinite(section.is_cone && central && whole && near.point.is_some());
        }
        let best = excess.maximise(section, projector);
        if best.value <= 1e-12 * size {
            return Bound { value: ratio, point: Some(point), sharp: true };
        }
        match best.point {
            Some(next) if below.value(&next) > zero => point = next,
            next => return infinite(next.is_some()),
        }
        let next = above.value(&point) / below.value(&point);
        if next <= ratio {
            return Bound { value: ratio, point: Some(point), sharp: true };
        }
        ratio = next;
    }
    infinite(false)
}
