//! A short union of intervals that holds the whole identified set of enough draws.
//!
//! With no limit on the pieces, the draws' own points would be a "region" of no length. So a gap
//! may open only between clusters of solutions.

use super::cell::{Cell, by_label};
use super::clusters::cluster_labels;
use super::interval::{Interval, merge, total_length};
use super::projection::{Labelled, fixed_projection, switching_projection};
use super::robust::{shortest_cover, shortest_interval};

/// Peeling takes about this many steps at most, which keeps its cost linear in the draws.
const STEPS: usize = 32;

/// A value and its draw. A cluster keeps its members in rising order.
type Member = (f64, usize);

fn range(members: &[Member]) -> Interval {
    Interval::hull(members.first().into_iter().chain(members.last()).map(|member| member.0))
}

/// The members at one end of a cluster, at least `least` and at most `most`, whose loss shortens
/// the union most for each one lost.
fn best_cut(clusters: &[Vec<Member>], least: usize, most: usize) -> &[Member] {
    let mut ranges: Vec<_> = clusters.iter().map(|members| range(members)).collect();
    let length = total_length(&merge(ranges.iter().copied()));
    let mut best: (f64, &[Member]) = (0.0, &[]);
    for (place, members) in clusters.iter().enumerate() {
        let most = most.min(members.len());
        let doubling = std::iter::successors(Some(least), |size| Some(2 * size));
        for size in doubling.take_while(|&size| size < most).chain((most > 0).then_some(most)) {
            let (low, above) = members.split_at(size);
            let (below, high) = members.split_at(members.len() - size);
            for (cut, rest) in [(low, above), (high, below)] {
                ranges[place] = range(rest);
                let gain = (length - total_length(&merge(ranges.iter().copied()))) / size as f64;
                if gain > best.0 {
                    best = (gain, cut);
                }
            }
        }
        ranges[place] = range(members);
    }
    best.1
}

/// Starts from all draws, and gives up those at the ends of clusters until `needed` are left.
fn peel(cell: &Cell, needed: usize) -> Vec<Interval> {
    let all: Vec<usize> = (0..cell.draws.count()).collect();
    let owners: Vec<usize> =
        all.iter().flat_map(|&draw| cell.draws.solutions_of(draw).map(move |_| draw)).collect();
    let member = |solution: usize| (cell.values[solution], owners[solution]);
    let mut clusters = by_label(&cluster_labels(cell, &all), member);
    for members in &mut clusters {
        members.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    }
    let mut spare = all.len() - needed;
    let least = spare.div_ceil(STEPS);
    let mut lost = vec![false; all.len()];
    while spare > 0 {
        let cut = best_cut(&clusters, least, spare);
        if cut.is_empty() {
            break;
        }
        for &(_, draw) in cut {
            spare -= usize::from(!std::mem::replace(&mut lost[draw], true));
        }
        clusters.iter_mut().for_each(|members| members.retain(|member| !lost[member.1]));
    }
    merge(clusters.iter().map(|members| range(members)))
}

fn union_of(ranges: Vec<Labelled>) -> Vec<Interval> {
    merge(ranges.into_iter().map(|range| range.interval))
}

/// Replaces each piece in turn by the shortest that does its job beside the others.
fn tighten(cell: &Cell, mut pieces: Vec<Interval>, needed: usize) -> Vec<Interval> {
    for place in 0..pieces.len() {
        pieces[place] = Interval::EMPTY;
        let others = merge(pieces.iter().copied());
        let outside = |value: &f64| !others.iter().any(|piece| piece.contains(*value));
        let left_over = cell.sets().map(|set| Interval::hull(set.iter().copied().filter(outside)));
        let hulls: Vec<_> = left_over.filter(|hull| !hull.is_empty()).collect();
        let covered = cell.draws.count() - hulls.len();
        pieces[place] = shortest_cover(hulls, needed.saturating_sub(covered));
    }
    merge(pieces)
}

/// A union that holds the sets of `needed` draws. It is no longer than the shortest interval, or
/// than the projections of the draws in `densest` (`needed` of them, or none).
pub fn short_union(cell: &Cell, needed: usize, densest: &[usize]) -> Vec<Interval> {
    let mut starts = vec![peel(cell, needed)];
    if !densest.is_empty() {
        starts.push(union_of(switching_projection(cell, densest)));
        starts.push(union_of(fixed_projection(cell, &cell.draws.labels, densest)));
    }
    let split = starts.into_iter().filter(|pieces| pieces.len() > 1);
    let candidates = split.map(|pieces| tighten(cell, pieces, needed));
    candidates.fold(vec![shortest_interval(cell, needed)], |best, pieces| {
        if total_length(&pieces) < total_length(&best) { pieces } else { best }
    })
}

#[cfg(test)]
mod tests {
    use super::super::Draws;
    use super::*;
    use proptest::prelude::*;

    proptest! {
        #[test]
        fn the_union_covers_enough_draws_and_beats_its_rivals(
            sets in prop::collection::vec(prop::collection::vec(0..40, 1..4), 2..60),
            share in 0.05..1.0f64,
            distance in 0..60,
        ) {
            let draws = Draws::with_counts(&sets.iter().map(Vec::len).collect::<Vec<_>>());
            let placed = sets.iter().flat_map(|set| set.iter().zip(0..));
            let values: Vec<f64> = placed.map(|(x, mode)| f64::from(x + mode * distance)).collect();
            let cell = Cell::new(&draws, &values);
            let needed = (share * sets.len() as f64).ceil() as usize;
            let densest: Vec<usize> = (0..needed).collect();

            let pieces = short_union(&cell, needed, &densest);
            let inside = |value: &f64| pieces.iter().any(|piece| piece.contains(*value));
            prop_assert!(cell.sets().filter(|set| set.iter().all(inside)).count() >= needed);
            prop_assert!(pieces.len() <= 3);
            let length = total_length(&pieces);
            prop_assert!(length <= shortest_interval(&cell, needed).length());
            prop_assert!(length <= total_length(&union_of(switching_projection(&cell, &densest))));
        }
    }
}
