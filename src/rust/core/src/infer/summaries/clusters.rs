//! The rule for sorting the points of identified sets into clusters, from "Frequentist-valid
//! inference" in Bacchiocchi and Kitagawa (2025).

use super::cell::Cell;
use super::interval::Interval;
use statrs::statistics::Statistics;

struct Cluster {
    mean: f64,
    deviation: f64,
}

/// The distinct points of each kept draw's set, rising, each as the lowest of the values that it
/// stands for. They lie end to end, with the places where the sets start and the last one ends.
fn distinct_points(cell: &Cell, kept: &[usize]) -> (Vec<f64>, Vec<usize>) {
    let (mut points, mut starts) = (Vec::with_capacity(cell.values.len()), vec![0]);
    let mut set = Vec::new();
    for &draw in kept {
        set.extend_from_slice(cell.set(draw));
        set.sort_unstable_by(f64::total_cmp);
        set.dedup_by(|&mut upper, &mut lower| cell.is_point(Interval { lower, upper }));
        points.append(&mut set);
        starts.push(points.len());
    }
    (points, starts)
}

/// One cluster for each point of the largest sets, with its moments over those sets.
fn clusters<'a>(cell: &Cell, sets: impl Iterator<Item = &'a [f64]> + Clone) -> Vec<Cluster> {
    let most = sets.clone().map(<[f64]>::len).max().unwrap_or(0);
    let full: Vec<_> = sets.filter(|set| set.len() == most).collect();
    // In this unit no square overflows.
    let sizes = full.iter().flat_map(|set| set.iter()).map(|point| point.abs());
    let unit = sizes.fold(f64::MIN_POSITIVE, f64::max);
    let cluster = |place: usize| {
        let members = || full.iter().map(|set| set[place] / unit);
        let mean = unit * members().mean();
        // One set gives no variances. A pooled one is the same for all, so its size is immaterial.
        let deviation = if full.len() > 1 { unit * members().std_dev() } else { unit };
        Cluster { mean, deviation: deviation.max(cell.noise(mean)).max(f64::MIN_POSITIVE) }
    };
    (0..most).map(cluster).collect()
}

/// The increasing map from points to clusters with the least variance-weighted squared distance.
fn assign(points: &[f64], clusters: &[Cluster]) -> Vec<usize> {
    // Point `i` goes to cluster `i + skipped`, where `skipped` never falls from point to point.
    let choices = clusters.len() - points.len() + 1;
    let mut costs = vec![vec![0.0; choices]];
    for (i, point) in points.iter().enumerate() {
        let mut before = f64::INFINITY;
        let cost = |(earlier, cluster): (&f64, &Cluster)| {
            before = before.min(*earlier);
            before + ((point - cluster.mean) / cluster.deviation).powi(2)
        };
        costs.push(costs[i].iter().zip(&clusters[i..]).map(cost).collect());
    }
    let mut assigned = vec![0; points.len()];
    let mut skipped = choices - 1;
    for (i, cost) in costs[1..].iter().enumerate().rev() {
        skipped = (0..=skipped).min_by(|&a, &b| cost[a].total_cmp(&cost[b])).unwrap_or(0);
        assigned[i] = i + skipped;
    }
    assigned
}

/// The cluster of every solution of the `kept` draws; those of other draws stay in the first.
/// Solutions of a draw with the same value are one point, and so share a cluster.
pub fn cluster_labels(cell: &Cell, kept: &[usize]) -> Vec<usize> {
    let (all, starts) = distinct_points(cell, kept);
    let sets = starts.windows(2).map(|ends| &all[ends[0]..ends[1]]);
    let clusters = clusters(cell, sets.clone());
    let mut labels = vec![0; cell.values.len()];
    for (&draw, points) in kept.iter().zip(sets) {
        let assigned = (points.len() < clusters.len()).then(|| assign(points, &clusters));
        for solution in cell.draws.solutions_of(draw) {
            let place = points.partition_point(|&point| point <= cell.values[solution]) - 1;
            labels[solution] = assigned.as_ref().map_or(place, |assigned| assigned[place]);
        }
    }
    labels
}

#[cfg(test)]
mod tests {
    use super::super::Draws;
    use super::*;
    use proptest::prelude::*;

    fn labels(counts: &[usize], values: &[f64]) -> Vec<usize> {
        let all: Vec<_> = (0..counts.len()).collect();
        cluster_labels(&Cell::new(&Draws::with_counts(counts), values), &all)
    }

    #[test]
    fn a_lone_point_joins_the_cluster_that_is_nearer_in_deviations() {
        assert_eq!(labels(&[2, 2, 1], &[0.0, 8.0, 12.0, 0.1, 2.0]), [0, 1, 1, 0, 1]);
    }

    #[test]
    fn one_full_set_gives_a_pooled_variance() {
        assert_eq!(labels(&[2, 1, 1], &[0.0, 10.0, 4.0, 6.0]), [0, 1, 0, 1]);
    }

    #[test]
    fn equal_values_are_one_point() {
        let values = [1.0, 5.0, 1.0 + 1e-15, 5.2, 1.1];
        assert_eq!(labels(&[3, 2], &values), [0, 1, 0, 1, 0]);
    }

    proptest! {
        #[test]
        fn no_increasing_map_costs_less(
            mut points in prop::collection::vec(-3.0..3.0f64, 1..5),
            moments in prop::collection::vec((-3.0..3.0f64, 0.1..2.0f64), 6),
        ) {
            points.sort_by(f64::total_cmp);
            let clusters: Vec<_> =
                moments.iter().map(|&(mean, deviation)| Cluster { mean, deviation }).collect();
            let cost = |map: &[usize]| -> f64 {
                let distance = |(x, &m): (&f64, &usize)| (x - moments[m].0) / moments[m].1;
                points.iter().zip(map).map(|pair| distance(pair).powi(2)).sum()
            };
            let found = assign(&points, &clusters);
            prop_assert!(found.is_sorted_by(|a, b| a < b));
            for subset in (0..64u32).filter(|bits| bits.count_ones() as usize == points.len()) {
                let map: Vec<usize> = (0..6).filter(|m| subset >> m & 1 == 1).collect();
                prop_assert!(cost(&found) <= cost(&map) + 1e-9);
            }
        }
    }
}
