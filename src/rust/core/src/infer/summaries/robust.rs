//! Robust Bayes: what holds whatever the prior over a draw's solutions.
//!
//! As in Giacomini and Kitagawa (2021), the posterior mean ranges from the mean of the sets' lower
//! ends to that of their upper ends. An event's probability ranges from the share of sets that lie
//! in it to the share that meet it.

use super::cell::{Cell, ROUNDING};
use super::interval::Interval;
use statrs::statistics::Statistics;

fn hulls<'a>(cell: &'a Cell) -> impl Iterator<Item = Interval> + 'a {
    cell.sets().map(|set| Interval::hull(set.iter().copied()))
}

pub fn mean_range(cell: &Cell) -> Interval {
    let mean = |end: fn(Interval) -> f64| {
        let mut ends = hulls(cell).map(end);
        ends.find(|end| end.is_infinite()).unwrap_or_else(|| hulls(cell).map(end).mean())
    };
    Interval { lower: mean(|hull| hull.lower), upper: mean(|hull| hull.upper) }
}

/// The shares of draws with all, and with any, of their identified set in `hypothesis`.
pub fn probability_range(cell: &Cell, hypothesis: Interval) -> Interval {
    // A value that a restriction puts on an end is inside, whichever way it was rounded.
    let noise = |value: f64| ROUNDING * value.abs().min(f64::MAX);
    let between = |low: f64, high: f64| {
        hypothesis.lower <= low + noise(low) && high - noise(high) <= hypothesis.upper
    };
    let (mut within, mut meeting) = (0, 0);
    for pieces in cell.pieces() {
        let (all, any) = pieces.fold((true, false), |(all, any), Interval { lower, upper }| {
            (all && between(lower, upper), any || between(upper, lower))
        });
        (within, meeting) = (within + usize::from(all), meeting + usize::from(any));
    }
    let share = |draws: usize| draws as f64 / cell.draws.count() as f64;
    Interval { lower: share(within), upper: share(meeting) }
}

/// The shortest interval that holds the whole identified set of `needed` draws.
pub fn shortest_interval(cell: &Cell, needed: usize) -> Interval {
    shortest_cover(hulls(cell).collect(), needed)
}

/// The shortest interval that contains `needed` of `hulls`.
pub(super) fn shortest_cover(mut hulls: Vec<Interval>, needed: usize) -> Interval {
    if needed == 0 {
        return Interval::EMPTY;
    }
    // Only the hulls that can be spared at either end, and one more, need to be in order.
    let spare = hulls.len() - needed;
    let by_upper = |a: &Interval, b: &Interval| a.upper.total_cmp(&b.upper);
    hulls.select_nth_unstable_by(needed - 1, by_upper).2.sort_unstable_by(by_upper);
    let mut by_lower: Vec<usize> = (0..hulls.len()).collect();
    let rising = |a: &usize, b: &usize| hulls[*a].lower.total_cmp(&hulls[*b].lower);
    by_lower.select_nth_unstable_by(spare, rising).0.sort_unstable_by(rising);
    by_lower.truncate(spare + 1);

    // The lower end passes one hull after another. The upper end is that of `hulls[last]`, and
    // moves up to take in another hull whenever one inside is lost.
    let mut passed = vec![false; hulls.len()];
    let mut last = needed - 1;
    let mut best = Interval { lower: hulls[by_lower[0]].lower, upper: hulls[last].upper };
    for pair in by_lower.windows(2) {
        passed[pair[0]] = true;
        if pair[0] <= last {
            let Some(next) = (last + 1..hulls.len()).find(|&hull| !passed[hull]) else { break };
            last = next;
        }
        let candidate = Interval { lower: hulls[pair[1]].lower, upper: hulls[last].upper };
        if candidate.length() < best.length() {
            best = candidate;
        }
    }
    best
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    proptest! {
        #[test]
        fn the_cover_is_the_shortest_of_all_pairs_of_ends(
            ends in prop::collection::vec((0..12, 0..12), 1..20),
            share in 0.01..1.0f64,
        ) {
            let hulls: Vec<_> =
                ends.iter().map(|&(a, b)| Interval::hull([a, b].map(f64::from))).collect();
            let needed = (share * hulls.len() as f64).ceil() as usize;
            let covers = |cover: &Interval| {
                let inside = |hull: &&Interval| cover.lower <= hull.lower && hull.upper <= cover.upper;
                hulls.iter().filter(inside).count() >= needed
            };
            let pairs = hulls.iter().flat_map(|a| hulls.iter().map(|b| (a.lower, b.upper)));
            let covering = pairs.map(|(lower, upper)| Interval { lower, upper }).filter(covers);
            let shortest = covering.map(|cover| cover.length()).fold(f64::INFINITY, f64::min);
            let found = shortest_cover(hulls.clone(), needed);
            prop_assert!(covers(&found));
            prop_assert_eq!(found.length(), shortest);
        }
    }
}
