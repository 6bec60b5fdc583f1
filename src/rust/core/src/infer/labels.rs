//! Gives the solutions of all draws labels that mean the same structure in each.

use crate::error::Result;
use crate::monitor::Monitor;
use pathfinding::prelude::{Matrix as Costs, kuhn_munkres_min};
use rayon::prelude::*;

/// The assignment works on integers, in units of this squared distance.
const COST_UNIT: f64 = 1e-12;

/// For each solution its reference, by least total squared distance up to the signs of columns.
fn assign(solutions: &[&[f64]], references: &[&[f64]], variables: usize) -> Vec<Option<usize>> {
    let cost = |solution: usize, reference: usize| {
        let columns =
            solutions[solution].chunks(variables).zip(references[reference].chunks(variables));
        (columns.map(|(a, b)| dense::distance_up_to_sign(a, b)).sum::<f64>() / COST_UNIT) as i64
    };
    let (mine, theirs) = (solutions.len(), references.len());
    if mine.min(theirs) == 0 {
        return vec![None; mine];
    }
    if mine <= theirs {
        let (_, chosen) = kuhn_munkres_min(&Costs::from_fn(mine, theirs, |(s, r)| cost(s, r)));
        return chosen.into_iter().map(Some).collect();
    }
    let (_, chosen) = kuhn_munkres_min(&Costs::from_fn(theirs, mine, |(r, s)| cost(s, r)));
    (0..mine).map(|solution| chosen.iter().position(|&own| own == solution)).collect()
}

/// `rotations` and `references` hold `size` numbers for each solution, in columns of `variables`.
/// Draw `d` owns the solutions `starts[d]..starts[d + 1]`.
///
/// Solutions for which no reference is left take further labels, by their distance to those left
/// over in the first draw that has the most.
pub fn label_draws(
    rotations: &[f64],
    starts: &[usize],
    references: &[f64],
    (variables, size): (usize, usize),
    monitor: &Monitor,
) -> Result<Vec<usize>> {
    let references: Vec<&[f64]> = references.chunks(size).collect();
    let first_pass = |draw: &[usize]| {
        let solutions: Vec<&[f64]> =
            rotations[draw[0] * size..draw[1] * size].chunks(size).collect();
        let labels = assign(&solutions, &references, variables);
        let left = solutions.into_iter().zip(&labels).filter(|(_, label)| label.is_none());
        let left: Vec<&[f64]> = left.map(|(solution, _)| solution).collect();
        (labels, left)
    };
    let fullest = starts.windows(2).rev().max_by_key(|draw| draw[1] - draw[0]);
    let further = fullest.map(|draw| first_pass(draw).1).unwrap_or_default();
    let label = |draw: &[usize]| {
        monitor.check()?;
        let (labels, left) = first_pass(draw);
        let mut rest = assign(&left, &further, variables).into_iter().flatten();
        let complete =
            |label: Option<usize>| label.or_else(|| Some(references.len() + rest.next()?));
        Ok(labels.into_iter().filter_map(complete).collect())
    };
    let labels: Result<Vec<Vec<usize>>> = starts.par_windows(2).map(label).collect();
    Ok(labels?.concat())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(draws: &[&[f64]], references: &[f64]) -> Vec<usize> {
        let columns =
            |angles: &[f64]| angles.iter().flat_map(|a| [a.cos(), a.sin()]).collect::<Vec<_>>();
        let ends = draws.iter().scan(0, |end, draw| {
            *end += draw.len();
            Some(*end)
        });
        let starts: Vec<usize> = [0].into_iter().chain(ends).collect();
        label_draws(
            &columns(&draws.concat()),
            &starts,
            &columns(references),
            (2, 2),
            &Monitor::default(),
        )
        .unwrap()
    }

    #[test]
    fn the_total_distance_decides_and_signs_do_not() {
        // Both solutions are nearest to the first reference.
        assert_eq!(labels(&[&[0.3, 0.1], &[1.0 + std::f64::consts::PI]], &[0.0, 1.0]), [1, 0, 1]);
    }

    #[test]
    fn structures_without_a_reference_keep_their_further_labels() {
        assert_eq!(
            labels(&[&[1.4, 0.1], &[0.7, 0.0, 1.5], &[0.0, 0.8]], &[0.0]),
            [2, 0, 1, 0, 2, 0, 1]
        );
        assert_eq!(labels(&[&[0.0, 1.0], &[1.1, 0.1]], &[]), [0, 1, 1, 0]);
    }
}
