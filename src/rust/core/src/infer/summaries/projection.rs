//! Projections of a confidence set for the reduced form, given as the draws that lie in it.
//!
//! This is the union of the clusters' ranges, `∪ C_m`, of "Frequentist-valid inference" in
//! Bacchiocchi and Kitagawa (2025).

use super::cell::Cell;
use super::clusters::cluster_labels;
use super::interval::Interval;

pub struct Labelled {
    pub label: usize,
    pub interval: Interval,
}

/// The range of each label's values over the `kept` draws.
pub fn fixed_projection(cell: &Cell, labels: &[usize], kept: &[usize]) -> Vec<Labelled> {
    let mut ranges = Vec::new();
    for solution in kept.iter().flat_map(|&draw| cell.draws.solutions_of(draw)) {
        let label = labels[solution];
        ranges.resize(ranges.len().max(label + 1), Interval::EMPTY);
        ranges[label] = ranges[label].including(cell.values[solution]);
    }
    let used = ranges.into_iter().enumerate().filter(|(_, range)| !range.is_empty());
    used.map(|(label, interval)| Labelled { label, interval }).collect()
}

/// The same, with labels from this cell's own values.
pub fn switching_projection(cell: &Cell, kept: &[usize]) -> Vec<Labelled> {
    fixed_projection(cell, &cluster_labels(cell, kept), kept)
}
