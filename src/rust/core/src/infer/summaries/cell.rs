//! One result's values at every solution of every draw.

use super::interval::Interval;
use crate::error::Result;
use crate::monitor::Monitor;
use rayon::prelude::*;
use std::borrow::Cow;
use std::ops::Range;

/// Values that agree to this share of their size differ by rounding error only.
pub const ROUNDING: f64 = 1e-9;

/// What a draw's values say of its identified set.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum SetKind {
    /// Each is one of its points.
    Points,
    /// Each two in a row are the ends of an interval in it, and may be infinite.
    Intervals,
}

/// How the solutions fall into draws.
pub struct Draws<'a> {
    /// Draw `d` owns the solutions `starts[d]..starts[d + 1]`: at least one.
    pub starts: Vec<usize>,
    /// Each solution's label, from 0.
    pub labels: Vec<usize>,
    /// Each solution's prior weight within its draw.
    pub weights: &'a [f64],
    pub kind: SetKind,
}

impl Draws<'_> {
    pub fn count(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn solutions_of(&self, draw: usize) -> Range<usize> {
        self.starts[draw]..self.starts[draw + 1]
    }
}

pub struct Cell<'a> {
    pub draws: &'a Draws<'a>,
    pub values: Cow<'a, [f64]>,
    /// Its column in the table of results.
    pub index: usize,
    /// The median size of the values, which outliers leave alone.
    typical: f64,
}

impl<'a> Cell<'a> {
    /// Values that a restriction fixes become exactly equal, so that every summary is a point.
    pub fn new(draws: &'a Draws, values: &'a [f64]) -> Self {
        let mut sizes: Vec<f64> = values.iter().map(|value| value.abs()).collect();
        let typical = *sizes.select_nth_unstable_by(values.len() / 2, f64::total_cmp).1;
        let mut cell = Self { draws, values: values.into(), index: 0, typical };
        if cell.is_point(Interval::hull(values.iter().copied())) {
            cell.values.to_mut().fill(typical.copysign(values[0]) + 0.0);
        }
        cell
    }

    /// The rounding error to expect in `value`.
    pub fn noise(&self, value: f64) -> f64 {
        ROUNDING * value.abs().max(self.typical)
    }

    pub fn is_point(&self, interval: Interval) -> bool {
        interval.length().is_finite() && interval.length() <= self.noise(interval.upper)
    }

    /// The identified set at a draw, perhaps with repeats.
    pub fn set(&self, draw: usize) -> &[f64] {
        &self.values[self.draws.solutions_of(draw)]
    }

    pub fn sets(&self) -> impl Iterator<Item = &[f64]> {
        (0..self.draws.count()).map(|draw| self.set(draw))
    }

    /// For each draw, the pieces of its identified set. A point is a piece of no length.
    pub fn pieces(&self) -> impl Iterator<Item = impl Iterator<Item = Interval>> {
        let ends = if self.draws.kind == SetKind::Points { 1 } else { 2 };
        self.sets().map(move |set| set.chunks(ends).map(|own| Interval::hull(own.iter().copied())))
    }
}

/// `item(solution)` for every solution, in one list for each label.
pub fn by_label<T>(labels: &[usize], item: impl Fn(usize) -> T) -> Vec<Vec<T>> {
    let mut groups = Vec::new();
    for (solution, &label) in labels.iter().enumerate() {
        groups.resize_with(groups.len().max(label + 1), Vec::new);
        groups[label].push(item(solution));
    }
    groups
}

/// Applies `summary` to some columns of `table`, which has a row for each solution.
pub fn summarise<T: Send>(
    draws: &Draws,
    table: &[f64],
    columns: &[usize],
    monitor: &Monitor,
    summary: impl Fn(&Cell) -> T + Sync,
) -> Result<Vec<T>> {
    let rows = draws.labels.len();
    let summarise_column = |column: &usize| {
        monitor.check()?;
        Ok(summary(&Cell { index: *column, ..Cell::new(draws, &table[column * rows..][..rows]) }))
    };
    columns.par_iter().map(summarise_column).collect()
}

#[cfg(test)]
impl Draws<'static> {
    /// Draws with these numbers of solutions, labelled in order.
    pub fn with_counts(counts: &[usize]) -> Self {
        let weights = counts.iter().flat_map(|&count| vec![1.0 / count as f64; count]);
        Self {
            starts: (0..=counts.len()).map(|draw| counts[..draw].iter().sum()).collect(),
            labels: counts.iter().flat_map(|&count| 0..count).collect(),
            weights: weights.collect::<Vec<_>>().leak(),
            kind: SetKind::Points,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rounding_error_is_judged_in_the_values_own_units() {
        let draws = Draws::with_counts(&[1, 2]);
        for unit in [1e-30, -1.0, 1e30] {
            let fixed = [unit, unit * (1.0 + 1e-15), unit * (1.0 - 1e-15)];
            assert_eq!(*Cell::new(&draws, &fixed).values, [unit; 3]);
            let free = [unit, unit * 1.001, unit * 0.999];
            assert_eq!(*Cell::new(&draws, &free).values, free);
        }
    }
}
