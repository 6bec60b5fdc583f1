//! Highest-density regions, by slicing a kernel density (Hyndman, 1996).
//!
//! The density is the posterior of "Bayesian inference" in Bacchiocchi and Kitagawa (2025): each
//! draw's solutions, with their prior weights.

use super::cell::Cell;
use super::density::{Point, density, points_by_label, sort};
use super::interval::Interval;

/// The pieces of the region at each level. Their ends are values of draws, so that a region never
/// crosses a bound that the draws respect.
pub fn hpd_regions(cell: &Cell, levels: &[f64]) -> Vec<Vec<Interval>> {
    let groups = points_by_label(cell);
    let mut points: Vec<Point> = groups.concat();
    sort(&mut points);
    // Even places are the points. Odd ones lie halfway, and show a valley with no draw in it.
    let halfway = |i: usize| points[i / 2].value.midpoint(points[i.div_ceil(2)].value);
    let places: Vec<f64> = (0..2 * points.len() - 1).map(halfway).collect();
    let heights = density(cell, &groups, &places);

    let mut falling: Vec<(f64, f64)> =
        heights.iter().step_by(2).zip(&points).map(|(h, point)| (*h, point.weight)).collect();
    falling.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
    let mut total = 0.0;
    for (_, weight) in &mut falling {
        total += *weight;
        *weight = total;
    }
    let region = |level: &f64| {
        let last = falling.partition_point(|&(_, mass)| mass < level * total * (1.0 - 1e-12));
        slice(&places, &heights, falling[last].0)
    };
    levels.iter().map(region).collect()
}

fn slice(places: &[f64], heights: &[f64], threshold: f64) -> Vec<Interval> {
    let mut pieces = Vec::new();
    let mut piece = Interval::EMPTY;
    for (i, (&place, &height)) in places.iter().zip(heights).enumerate() {
        if height < threshold {
            pieces.extend((!piece.is_empty()).then_some(piece));
            piece = Interval::EMPTY;
        } else if i % 2 == 0 {
            piece = piece.including(place);
        }
    }
    pieces.extend((!piece.is_empty()).then_some(piece));
    pieces
}

#[cfg(test)]
mod tests {
    use super::super::Draws;
    use super::*;
    use crate::random::{normal, stream};

    const DRAWS: usize = 4000;

    /// The 90% region of two normal modes, given as (mean, deviation), under one label or two.
    fn region(modes: [(f64, f64); 2], labels: usize) -> Vec<Interval> {
        let mut generator = stream(2, 0);
        let sample = modes.iter().cycle().take(2 * DRAWS);
        let values: Vec<f64> =
            sample.map(|(mean, sd)| mean + sd * normal(&mut generator)).collect();
        let draws = Draws::with_counts(&vec![labels; 2 * DRAWS / labels]);
        hpd_regions(&Cell::new(&draws, &values), &[0.9]).remove(0)
    }

    #[test]
    fn narrow_distant_modes_keep_their_own_widths_whatever_the_labels() {
        for labels in [1, 2] {
            let pieces = region([(-5.0, 1e-4), (1000.0, 1e-4)], labels);
            assert_eq!(pieces.len(), 2);
            for piece in pieces {
                assert!((piece.length() / 1e-4 - 2.0 * 1.645).abs() < 0.15, "{piece:?}");
            }
        }
    }

    #[test]
    fn coinciding_modes_give_one_piece() {
        let pieces = region([(0.0, 1e200), (0.0, 1e200)], 2);
        assert_eq!(pieces.len(), 1);
        assert!((pieces[0].upper / 1e200 - 1.645).abs() < 0.08);
    }

    #[test]
    fn a_point_mass_stays_a_point_beside_a_mode() {
        let pieces = region([(0.0, 0.0), (9.0, 1.0)], 2);
        assert_eq!(pieces.len(), 2);
        assert_eq!(pieces[0], Interval { lower: 0.0, upper: 0.0 });
        assert!((pieces[1].length() - 2.0 * 1.282).abs() < 0.12);
    }
}
