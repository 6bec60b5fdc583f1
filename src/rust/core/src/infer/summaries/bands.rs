//! Inference on one mode at a time.

use super::cell::{Cell, by_label};
use super::interval::Interval;
use statrs::statistics::Statistics;

pub struct Band {
    pub label: usize,
    pub level: f64,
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

/// The centre and the equal-tailed intervals of the solutions with each label.
pub fn solution_bands(cell: &Cell, levels: &[f64]) -> Vec<Band> {
    let mut bands = Vec::new();
    let groups = by_label(&cell.draws.labels, |solution| cell.values[solution]).into_iter();
    for (label, mut values) in groups.enumerate().filter(|(_, values)| !values.is_empty()) {
        values.sort_unstable_by(f64::total_cmp);
        let (mean, median) = (values.iter().mean(), quantile(&values, 0.5));
        bands.extend(levels.iter().map(|&level| {
            let [lower, upper] = [-level, level].map(|side| quantile(&values, (1.0 + side) / 2.0));
            Band { label, level, mean, median, interval: Interval { lower, upper } }
        }));
    }
    bands
}
