//! Inference on one mode at a time.

use super::cell::{Cell, by_label};
use super::interval::Interval;
use statrs::statistics::Statistics;

pub struct Band {
    pub label: usize,
    pub mean: f64,
    pub median: f64,
    pub interval: Interval,
}

/// R's default quantile (type 7), where statrs has type 8 only.
pub fn quantile(sorted: &[f64], probability: f64) -> f64 {
    let place = probability * (sorted.len() - 1) as f64;
    let (below, above) = (sorted[place.floor() as usize], sorted[place.ceil() as usize]);
    below + place.fract() * (above - below)
}

/// The centre and the equal-tailed interval of the solutions with each label.
pub fn solution_bands(cell: &Cell, level: f64) -> Vec<Band> {
    let groups = by_label(&cell.draws.labels, |solution| cell.values[solution]);
    let band = |(label, mut values): (usize, Vec<f64>)| {
        values.sort_unstable_by(f64::total_cmp);
        let [lower, median, upper] =
            [(1.0 - level) / 2.0, 0.5, (1.0 + level) / 2.0].map(|p| quantile(&values, p));
        Band { label, mean: values.mean(), median, interval: Interval { lower, upper } }
    };
    groups.into_iter().enumerate().filter(|(_, values)| !values.is_empty()).map(band).collect()
}
