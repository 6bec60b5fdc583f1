//! Proves that a member has no real root but the known ones, by covering all else with boxes in
//! which some equation fails. It needs no count of complex roots, but serves small systems only.
//!
//! Up to scale, a real vector has 1 as its largest coordinate and the others in a cube. A *chart*
//! chooses that coordinate for every group.

use super::ball::Ball;
use super::certify::enclose_real;
use super::reduced::{REACH, Reduced, SUM_ERROR};
use super::system::System;
use crate::error::Result;
use crate::monitor::Monitor;
use dense::Matrix;

/// The boxes grow exponentially in number with the quadrics. A million take about a second.
const MOST_QUADRICS: usize = 10;
const MOST_BOXES: f64 = 1e6;
const SMALLEST_BOX: f64 = 1e-9;

type Vector = [f64; MOST_QUADRICS];
type Square = [Vector; MOST_QUADRICS];

#[derive(Clone, Copy)]
struct Cell {
    centre: Vector,
    radius: Vector,
}

/// The quadrics with one coordinate of each group fixed at 1.
struct Chart {
    order: usize,
    /// The place in a cell of each coordinate that is not fixed.
    places: Vec<Option<usize>>,
    constant: Vector,
    linear: Square,
    /// Per quadric, the terms `weight * y[u] * y[v]`.
    products: Vec<Vec<(usize, usize, f64)>>,
    slack: Vector,
}

impl Chart {
    fn new(reduced: &Reduced, units: &[usize]) -> Self {
        let mut next = 0..;
        let size = reduced.forms.len() + units.len();
        let places: Vec<_> =
            (0..size).map(|k| if units.contains(&k) { None } else { next.next() }).collect();
        let (mut constant, mut linear, mut slack) = <(Vector, Square, Vector)>::default();
        let mut products = vec![Vec::new(); reduced.forms.len()];
        for (k, form) in reduced.forms.iter().enumerate() {
            slack[k] = form.slack;
            for &(u, v, weight) in &form.terms {
                match (places[u], places[v]) {
                    (None, None) => constant[k] = weight,
                    (Some(own), None) | (None, Some(own)) => linear[k][own] = weight,
                    (Some(u), Some(v)) => products[k].push((u.min(v), u.max(v), weight)),
                }
            }
        }
        Self { order: reduced.forms.len(), places, constant, linear, products, slack }
    }

    /// Within `cell`, quadric `k` is its value plus its gradient times the offset from the centre,
    /// give or take the third number and its slack.
    fn expand(&self, k: usize, Cell { centre, radius }: &Cell) -> (f64, Vector, f64) {
        let mut gradient = self.linear[k];
        let mut value = self.constant[k] + dot(&gradient, centre);
        let mut rest = 0.0;
        for &(u, v, weight) in &self.products[k] {
            value += weight * centre[u] * centre[v];
            gradient[u] += weight * centre[v];
            gradient[v] += weight * centre[u];
            rest += weight.abs() * radius[u] * radius[v];
        }
        (value, gradient, rest)
    }

    /// `None` if one quadric, or a weighted sum of them, cannot vanish in `cell`. Otherwise how
    /// much each coordinate's width stands in the way of that.
    fn obstacles(&self, cell: &Cell) -> Option<Vector> {
        let (mut values, mut slopes, mut rests) = <(Vector, Square, Vector)>::default();
        for k in 0..self.order {
            let (value, gradient, bend) = self.expand(k, cell);
            slopes[k] = std::array::from_fn(|u| gradient[u] * cell.radius[u]);
            (values[k], rests[k]) = (value, bend + self.slack[k]);
            if value.abs() > length(&slopes[k]) + rests[k] {
                return None;
            }
        }
        // Any weights are sound. Those of least squares are nearly the best.
        let weights = self.least_squares(&slopes, &rests, values);
        let value = dot(&weights, &values);
        let (mut slope, mut bends, mut slack) = <(Vector, Square, f64)>::default();
        for k in 0..self.order {
            let weight = weights[k] * value.signum();
            dense::add_scaled(&mut slope, weight, &slopes[k]);
            self.products[k].iter().for_each(|&(u, v, own)| bends[u][v] += weight * own);
            slack += weight.abs() * self.slack[k];
        }
        // The sum is positive at the centre. These are the falls that halving a side would spare.
        let mut falls = slope.map(|own| 0.5 * own.abs());
        for u in 0..self.order {
            for v in u..self.order {
                let bend = if u == v { (-bends[u][u]).max(0.0) } else { bends[u][v].abs() };
                let fall = 0.5 * bend * cell.radius[u] * cell.radius[v];
                falls[u] += fall;
                falls[v] += fall;
            }
        }
        if value.abs() > 0.5 * length(&slope) + length(&falls) + slack { None } else { Some(falls) }
    }

    /// Solves `(slopes * slopes' + rests²) * weights = values` on the stack, since it runs for
    /// every box.
    fn least_squares(&self, slopes: &Square, rests: &Vector, mut values: Vector) -> Vector {
        let (mut lower, mut inverses) = <(Square, Vector)>::default();
        for i in 0..self.order {
            let mut scaled = Vector::default();
            for j in 0..i {
                scaled[j] = dot(&slopes[i], &slopes[j]) - dot(&scaled, &lower[j]);
                lower[i][j] = scaled[j] * inverses[j];
            }
            let diagonal = dot(&slopes[i], &slopes[i]) + rests[i] * rests[i];
            inverses[i] = 1.0 / (diagonal - dot(&scaled, &lower[i]));
            values[i] -= dot(&lower[i], &values);
        }
        values = std::array::from_fn(|i| values[i] * inverses[i]);
        for i in (1..self.order).rev() {
            let solved = values[i];
            dense::add_scaled(&mut values, -solved, &lower[i]);
        }
        values
    }

    /// A cube that holds `root` and no other: with `Y` nearly the inverse of the Jacobian at its
    /// centre, `|I - Y J| < 1` throughout, so the system takes no value twice there.
    fn isolate(&self, root: &[Ball]) -> Option<Cell> {
        let (order, mut centre, mut blur) = (self.order, Vector::default(), 0.0);
        for (ball, place) in root.iter().zip(&self.places) {
            place.inspect(|&k| (centre[k], blur) = (ball.centre.re, ball.radius.max(blur)));
        }
        centre.iter().all(|y| y.abs() <= REACH - 1.0).then_some(())?;
        let point = Cell { centre, radius: Vector::default() };
        let rows: Vec<Vector> = (0..order).map(|k| self.expand(k, &point).1).collect();
        let inverse = dense::inverse(Matrix::from_fn(order, order, |k, u| rows[k][u]).as_ref())?;
        let mut radius: f64 = 1.0;
        for i in 0..order {
            let (mut gap, mut error, mut growth) = (Vector::default(), 0.0, 0.0);
            gap[i] = -1.0;
            for (k, row) in rows.iter().enumerate() {
                let weight = inverse[(i, k)];
                dense::add_scaled(&mut gap, weight, row);
                error += weight.abs() * (order as f64 * self.slack[k] + SUM_ERROR * length(row));
                let curvature: f64 = self.products[k].iter().map(|term| term.2.abs()).sum();
                growth += 2.0 * weight.abs() * curvature;
            }
            let room = 0.99 - length(&gap) - error;
            (room > 0.0).then_some(())?;
            radius = radius.min(room / growth);
        }
        (blur < radius).then_some(Cell { centre, radius: [radius; MOST_QUADRICS] })
    }

    /// How many boxes it took to exclude all but the `known` cubes, if `budget` was enough.
    fn cover(&self, known: &[Cell], budget: usize, monitor: &Monitor) -> Result<Option<usize>> {
        let radius = std::array::from_fn(|k| f64::from(k < self.order));
        let mut open = vec![Cell { centre: Vector::default(), radius }];
        for boxes in 0..budget {
            let Some(mut cell) = open.pop() else { return Ok(Some(boxes)) };
            let holds = |cube: &Cell| {
                let reach = |k: usize| (cell.centre[k] - cube.centre[k]).abs() + cell.radius[k];
                (0..self.order).all(|k| reach(k) + SUM_ERROR < cube.radius[k])
            };
            if known.iter().any(holds) {
                continue;
            }
            let Some(obstacles) = self.obstacles(&cell) else { continue };
            monitor.check()?;
            let wide = 0.25 * cell.radius.iter().fold(0.0, |a, &b| f64::max(a, b));
            let choices = (0..self.order).filter(|&k| cell.radius[k] >= wide);
            let side = choices.max_by(|&a, &b| obstacles[a].total_cmp(&obstacles[b])).unwrap_or(0);
            if cell.radius[side] < SMALLEST_BOX {
                break;
            }
            // Halving is exact in binary, so the boxes leave no gap.
            cell.radius[side] *= 0.5;
            cell.centre[side] -= cell.radius[side];
            open.push(cell);
            cell.centre[side] += 2.0 * cell.radius[side];
            open.push(cell);
        }
        Ok(None)
    }
}

fn dot(a: &Vector, b: &Vector) -> f64 {
    // Two sums halve the wait for each addition.
    let half = |first: usize| (first..MOST_QUADRICS).step_by(2).map(|k| a[k] * b[k]).sum::<f64>();
    half(0) + half(1)
}

fn length(vector: &Vector) -> f64 {
    vector.iter().map(|entry| entry.abs()).sum()
}

/// Whether `roots` stand for distinct real roots of `member`, and it provably has no other.
pub fn proves_no_other(
    system: &System,
    member: &[f64],
    roots: &[Vec<f64>],
    monitor: &Monitor,
) -> Result<bool> {
    let prepare = || {
        (1..=MOST_QUADRICS).contains(&system.quadrics.len()).then_some(())?;
        let reduced = Reduced::new(system, member)?;
        let enclosed = enclose_real(system, member, roots)?;
        let roots: Option<Vec<_>> =
            enclosed.iter().map(|x| reduced.coordinates(system, x)).collect();
        Some((roots?, reduced))
    };
    let Some((roots, reduced)) = prepare() else { return Ok(false) };
    let charts: usize = reduced.groups.iter().map(|group| group.len()).product();
    let mut boxes = 0;
    for number in 0..charts {
        let mut digits = number;
        let unit = |group: &std::ops::Range<usize>| {
            let unit = group.start + digits % group.len();
            digits /= group.len();
            unit
        };
        let units: Vec<usize> = reduced.groups.iter().map(unit).collect();
        let chart = Chart::new(&reduced, &units);
        let isolate = |root: &Vec<Ball>| {
            let mut scaled = root.clone();
            for (group, &unit) in reduced.groups.iter().zip(&units) {
                let inverse = root[unit].reciprocal()?;
                scaled[group.clone()].iter_mut().for_each(|y| *y = *y * inverse);
            }
            chart.isolate(&scaled)
        };
        let known: Vec<Cell> = roots.iter().filter_map(isolate).collect();
        // A search that is far behind its pace stops early.
        let allowed = MOST_BOXES * (0.2 + (number + 1) as f64 / charts as f64);
        match chart.cover(&known, (allowed as usize).saturating_sub(boxes), monitor)? {
            Some(more) => boxes += more,
            None => return Ok(false),
        }
    }
    Ok(true)
}
