//! Bootstrap intervals that hold all the solutions at once.
//!
//! Every interval of a family of cells cuts off the same tail probability, the largest that leaves
//! the share `level` of the replications with all their values inside (Beran, 1988). Each interval
//! is then widened to hold Efron's (1981) bias-corrected one. That alone would cover too seldom: the
//! bias is noisy, and near a bound such as a share's zero it moves both ends into one tail.

use super::bands::quantile;
use super::cell::{Cell, by_label};
use super::interval::Interval;
use super::projection::Labelled;
use statrs::distribution::{ContinuousCDF, Normal};

/// For each draw, the smallest tail probability of any of its values among those with their label.
/// Equal values share a rank, so a result that a restriction fixes never lies in a tail.
pub fn least_tails(cell: &Cell) -> Vec<f64> {
    let mut tails = vec![0.5; cell.values.len()];
    for mut own in by_label(&cell.draws.labels, |solution| (cell.values[solution], solution)) {
        own.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let (count, mut below) = (own.len(), 0);
        for run in own.chunk_by(|a, b| cell.is_point(Interval { lower: a.0, upper: b.0 })) {
            // A new replication would be ranked among all of these, and each of them among the rest.
            let beyond = (below + run.len()).min(count - below) as f64 - 0.5;
            run.iter().for_each(|&(_, solution)| tails[solution] = beyond / count as f64);
            below += run.len();
        }
    }
    let least = |draw| tails[cell.draws.solutions_of(draw)].iter().copied().fold(0.5, f64::min);
    (0..cell.draws.count()).map(least).collect()
}

/// The tail probability that the share `level` of the draws stay clear of.
pub fn common_tail(mut least_tails: Vec<f64>, level: f64) -> f64 {
    let count = least_tails.len();
    let outside = (((1.0 - level) * (count + 1) as f64) as usize).clamp(1, count) - 1;
    *least_tails.select_nth_unstable_by(outside, f64::total_cmp).1
}

/// The normal score of `centre` among `sorted` replications: zero without median bias.
fn bias_score(sorted: &[f64], centre: f64, noise: f64) -> f64 {
    let below = sorted.partition_point(|&value| value < centre - noise);
    let not_above = sorted.partition_point(|&value| value <= centre + noise);
    Normal::standard()
        .inverse_cdf((0.5 * (below + not_above) as f64 + 0.5) / (sorted.len() + 1) as f64)
}

/// For each label, its [`bias_score`]. `centres` has the label's value in the population that was
/// resampled, or NaN where that lacks it.
pub fn bias_scores(cell: &Cell, centres: &[f64]) -> Vec<(Vec<f64>, f64)> {
    let groups = by_label(&cell.draws.labels, |solution| cell.values[solution]);
    let score = |(mut values, &centre): (Vec<f64>, &f64)| {
        values.sort_unstable_by(f64::total_cmp);
        let known = centre.is_finite();
        let score = if known { bias_score(&values, centre, cell.noise(centre)) } else { 0.0 };
        (values, score)
    };
    groups.into_iter().zip(centres).map(score).collect()
}

/// Each label's interval with the probability `tail` beyond either end.
pub fn confidence_intervals(cell: &Cell, centres: &[f64], tail: f64) -> Vec<Labelled> {
    let normal = Normal::standard();
    let critical = normal.inverse_cdf(tail);
    let interval = |(label, (sorted, bias)): (usize, (Vec<f64>, f64))| {
        let scores = [critical + 2.0 * bias.min(0.0), -critical + 2.0 * bias.max(0.0)];
        let [lower, upper] = scores.map(|score| quantile(&sorted, normal.cdf(score)));
        Labelled { label, interval: Interval { lower, upper } }
    };
    bias_scores(cell, centres).into_iter().enumerate().map(interval).collect()
}

#[cfg(test)]
mod tests {
    use super::super::Draws;
    use super::*;
    use crate::random::{normal, stream};

    #[test]
    fn two_independent_solutions_get_sidak_s_tails_and_two_equal_ones_the_usual() {
        let generator = &mut stream(3, 0);
        let draws = Draws::with_counts(&[2; 40_000]);
        let apart: Vec<f64> = (0..80_000).map(|_| normal(generator)).collect();
        let together: Vec<f64> = (0..80_000).map(|k| apart[k / 2]).collect();
        let tail = |values: &[f64]| common_tail(least_tails(&Cell::new(&draws, values)), 0.9);
        assert!((tail(&apart) - 0.5 * (1.0 - 0.9f64.sqrt())).abs() < 5e-4);
        assert!((tail(&together) - 0.05).abs() < 1e-4);
    }

    #[test]
    fn a_bias_of_the_replications_is_taken_off_twice_at_the_end_that_it_spoils() {
        let generator = &mut stream(4, 0);
        let draws = Draws::with_counts(&[1; 200_000]);
        let values: Vec<f64> = (0..200_000).map(|_| 0.3 + normal(generator)).collect();
        let found = confidence_intervals(&Cell::new(&draws, &values), &[0.0], 0.05)[0].interval;
        assert!((found.lower + 1.945).abs() < 0.03 && (found.upper - 1.945).abs() < 0.03);
    }
}
