//! BFGS within a box. Its line search asks only for the weak Wolfe conditions, with which it also
//! serves functions that have kinks (Lewis and Overton, 2013).

use crate::error::Result;
use crate::monitor::Monitor;
use dense::{add_scaled, dot};

/// No coordinate moves further than this in the first trial of a step.
const LONGEST_STEP: f64 = 0.7;
const MOST_TRIALS: usize = 24;
const ROUNDING: f64 = 1e-14;
/// Where no step gains although the model promises less than this, rounding has the last word.
const NEGLIGIBLE: f64 = 1e-9;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum End {
    Converged,
    Stalled,
    /// One of the `charted` coordinates reached its bound.
    LeftChart,
}

/// The value at a point, infinite where there is none. It writes the gradient.
pub(super) type Objective<'a> = dyn FnMut(&[f64], &mut [f64]) -> f64 + 'a;

#[derive(Clone)]
struct Point {
    x: Vec<f64>,
    value: f64,
    gradient: Vec<f64>,
}

impl Point {
    fn new(x: Vec<f64>, objective: &mut Objective) -> Self {
        let mut gradient = vec![0.0; x.len()];
        let value = objective(&x, &mut gradient);
        let usable = value.is_finite() && gradient.iter().all(|slope| slope.is_finite());
        Self { x, value: if usable { value } else { f64::INFINITY }, gradient }
    }
}

/// It keeps what it has learnt of the curvature from one call to the next.
pub(super) struct Bfgs {
    bounds: Vec<[f64; 2]>,
    /// The number of leading coordinates whose bounds are those of a chart, not of the problem.
    charted: usize,
    smooth: bool,
    /// The inverse Hessian of the coordinates that no bound holds; zero for the others.
    inverse: Vec<Vec<f64>>,
}

impl Bfgs {
    pub fn new(bounds: Vec<[f64; 2]>, charted: usize, smooth: bool) -> Self {
        let inverse = vec![vec![0.0; bounds.len()]; bounds.len()];
        Self { bounds, charted, smooth, inverse }
    }

    pub fn forget(&mut self) {
        self.inverse.iter_mut().for_each(|row| row.fill(0.0));
    }

    fn is_blocked(&self, i: usize, x: f64, towards: f64) -> bool {
        (x <= self.bounds[i][0] && towards < 0.0) || (x >= self.bounds[i][1] && towards > 0.0)
    }

    /// Conditions the inverse Hessian on coordinate `i` staying where it is.
    fn hold(&mut self, i: usize) {
        let pivot = self.inverse[i].clone();
        if pivot[i] > 0.0 {
            for row in &mut self.inverse {
                let factor = -row[i] / pivot[i];
                add_scaled(row, factor, &pivot);
            }
        }
        self.inverse.iter_mut().for_each(|row| row[i] = 0.0);
        self.inverse[i].fill(0.0);
    }

    fn direction(&mut self, Point { x, gradient, .. }: &Point) -> Vec<f64> {
        for i in 0..x.len() {
            match (self.is_blocked(i, x[i], -gradient[i]), self.inverse[i][i] > 0.0) {
                (true, true) => self.hold(i),
                (false, false) => self.inverse[i][i] = 1.0,
                _ => {}
            }
        }
        loop {
            let direction: Vec<f64> = self.inverse.iter().map(|row| -dot(row, gradient)).collect();
            match (0..x.len()).find(|&i| self.is_blocked(i, x[i], direction[i])) {
                Some(i) => self.hold(i),
                None => return direction,
            }
        }
    }

    fn line_search(&self, from: &Point, way: &[f64], objective: &mut Objective) -> Option<Point> {
        let slope = dot(&from.gradient, way);
        let end = |i: usize| self.bounds[i][usize::from(way[i] > 0.0)];
        let room = |i: usize| ((end(i) - from.x[i]) / way[i]).abs();
        let widest = way.iter().fold(0.0f64, |most, own| most.max(own.abs()));
        let limit = (0..way.len()).map(room).fold(4.0 * LONGEST_STEP / widest, f64::min);
        let (mut short, mut long, mut best) = (0.0, f64::INFINITY, None);
        let mut step = (LONGEST_STEP / widest).min(limit).min(1.0);
        let noise = if self.smooth { ROUNDING * (1.0 + from.value.abs()) } else { 0.0 };
        for _ in 0..if self.smooth { MOST_TRIALS } else { MOST_TRIALS / 3 } {
            let moved = |i: usize| if step >= room(i) { end(i) } else { from.x[i] + step * way[i] };
            let trial = Point::new((0..way.len()).map(moved).collect(), objective);
            let rise = trial.value - from.value;
            if rise > 1e-4 * step * slope + noise {
                long = step;
                let parabola = 0.5 * slope * step / (slope * step - rise);
                let first = step * parabola.clamp(0.1, 0.5);
                step = if short == 0.0 { first } else { long.midpoint(short) };
            } else if dot(&trial.gradient, way) < 0.9 * slope && step < limit {
                (short, best) = (step, Some(trial));
                step = if long.is_finite() { long.midpoint(short) } else { limit.min(4.0 * step) };
            } else {
                return Some(trial);
            }
        }
        best
    }

    fn learn(&mut self, from: &Point, to: &Point) {
        let step: Vec<f64> = to.x.iter().zip(&from.x).map(|(a, b)| a - b).collect();
        let change: Vec<f64> = to.gradient.iter().zip(&from.gradient).map(|(a, b)| a - b).collect();
        let curvature = dot(&step, &change);
        if curvature > 1e-12 * dense::norm(&step) * dense::norm(&change) {
            let implied: Vec<f64> = self.inverse.iter().map(|row| dot(row, &change)).collect();
            let stretch = 1.0 + dot(&change, &implied) / curvature;
            for (i, row) in self.inverse.iter_mut().enumerate() {
                add_scaled(row, (stretch * step[i] - implied[i]) / curvature, &step);
                add_scaled(row, -step[i] / curvature, &implied);
            }
        }
    }

    /// Moves `x` until a step promises to gain less than `tolerance`, and returns the value there.
    pub fn minimise(
        &mut self,
        objective: &mut Objective,
        x: &mut [f64],
        tolerance: f64,
        monitor: &Monitor,
    ) -> Result<(f64, End)> {
        let inside = x.iter().zip(&self.bounds).map(|(x, [low, high])| x.clamp(*low, *high));
        let mut point = Point::new(inside.collect(), objective);
        let (mut end, mut fresh) = (End::Stalled, false);
        for _ in 0..if point.value.is_finite() { 400 + 20 * x.len() } else { 0 } {
            monitor.check()?;
            let direction = self.direction(&point);
            let promise = -dot(&point.gradient, &direction);
            if promise.abs() < tolerance {
                end = End::Converged;
                break;
            }
            let next = (promise > 0.0).then(|| self.line_search(&point, &direction, objective));
            let Some(next) = next.flatten() else {
                if !self.smooth || promise.abs() < NEGLIGIBLE {
                    end = End::Converged;
                } else if !std::mem::replace(&mut fresh, true) {
                    self.forget();
                    continue;
                }
                break;
            };
            self.learn(&point, &next);
            let gain = std::mem::replace(&mut point, next).value - point.value;
            fresh = false;
            if (0..self.charted).any(|i| self.bounds[i].contains(&point.x[i])) {
                end = End::LeftChart;
                break;
            }
            if !self.smooth && gain < 0.1 * tolerance {
                end = End::Converged;
                break;
            }
        }
        x.copy_from_slice(&point.x);
        Ok((point.value, end))
    }
}
