//! Points each label's shocks the same way in all draws (Waggoner and Zha, 2003).
//!
//! A draw's shock points as the estimate's does if the estimate's row of `A0` times the draw's
//! impact is positive. That product depends on neither the order nor the units of the variables.

use super::Structures;
use crate::error::Result;
use crate::monitor::Monitor;
use crate::restrict::{Column, Scheme};
use crate::var::ReducedForm;
use dense::{Matrix, dot, norm};
use rayon::prelude::*;

/// Structures whose solutions carry labels.
pub struct LabelledStructures<'a> {
    pub structures: &'a Structures<'a>,
    pub labels: &'a [usize],
}

/// Every column's impact, whitened by the covariance of `centre` and scaled to unit length.
fn directions(
    structures: &Structures,
    centre: &ReducedForm,
    monitor: &Monitor,
) -> Result<Vec<f64>> {
    let sets = structures.rotation_sets;
    let factors: Vec<Matrix> = (0..sets).map(|set| centre.cholesky(set)).collect::<Result<_>>()?;
    let of_draw = |draw: usize| {
        monitor.check()?;
        let relative = |set: usize| {
            let own = structures.forms.cholesky(draw, set)?;
            Ok(dense::solve_lower(factors[set].as_ref(), own.as_ref()))
        };
        let relatives: Vec<Matrix> = (0..sets).map(relative).collect::<Result<_>>()?;
        let mut directions = Vec::new();
        for solution in structures.solutions_of(draw) {
            for (set, relative) in relatives.iter().enumerate() {
                let whitened =
                    dense::product(relative.as_ref(), structures.rotation(solution, set));
                for column in (0..whitened.ncols()).map(|shock| whitened.col_as_slice(shock)) {
                    let length = norm(column);
                    directions.extend(column.iter().map(|entry| entry / length));
                }
            }
        }
        Ok(directions)
    };
    let all: Result<Vec<Vec<f64>>> =
        (0..structures.forms.draws).into_par_iter().map(of_draw).collect();
    Ok(all?.concat())
}

/// The axis that `vectors` lie nearest to, on the side where most of them are.
fn main_direction(vectors: &[Vec<f64>]) -> Vec<f64> {
    let stacked = Matrix::from_fn(vectors[0].len(), vectors.len(), |i, j| vectors[j][i]);
    let scatter = dense::product(stacked.as_ref(), stacked.transpose());
    let Some((_, axes)) = dense::symmetric_eigen(scatter.as_ref()) else {
        return vectors[0].clone();
    };
    let axis = axes.col_as_slice(axes.ncols() - 1);
    let side = vectors.iter().map(|vector| dot(vector, axis)).sum::<f64>().signum();
    axis.iter().map(|entry| side * entry).collect()
}

/// The rotations of `draws`, with every free sign as in the solution of `estimate` that has the
/// same label. A label that the estimate lacks takes the main direction of its own draws.
pub fn orient_draws(
    scheme: &Scheme,
    draws: &LabelledStructures,
    estimate: &LabelledStructures,
    monitor: &Monitor,
) -> Result<Vec<f64>> {
    let (n, shocks) = (scheme.variables, scheme.selected.len());
    let size = n * shocks * scheme.regimes;
    let centre = estimate.structures.forms.get(0);
    let drawn = directions(draws.structures, &centre, monitor)?;
    let estimated = directions(estimate.structures, &centre, monitor)?;
    let mut members = vec![Vec::new(); draws.labels.iter().max().map_or(0, |last| last + 1)];
    draws.labels.iter().enumerate().for_each(|(solution, &label)| members[label].push(solution));

    let mut rotations = draws.structures.rotations.to_vec();
    for group in scheme.free_groups() {
        let start = |column: &Column| {
            let place = scheme.selected.iter().position(|&shock| shock == column.shock)?;
            Some((column.regime * shocks + place) * n)
        };
        let places: Vec<usize> = group.iter().filter_map(start).flat_map(|k| k..k + n).collect();
        let gather = |all: &[f64], solution: usize| -> Vec<f64> {
            places.iter().map(|place| all[solution * size + place]).collect()
        };
        for (label, solutions) in members.iter().enumerate() {
            if solutions.is_empty() || places.is_empty() {
                continue;
            }
            let vectors: Vec<_> = solutions.iter().map(|&own| gather(&drawn, own)).collect();
            let reference = match estimate.labels.iter().position(|&own| own == label) {
                Some(solution) => gather(&estimated, solution),
                None => main_direction(&vectors),
            };
            for (solution, vector) in solutions.iter().zip(vectors) {
                if dot(&vector, &reference) < 0.0 {
                    places.iter().for_each(|place| rotations[solution * size + place] *= -1.0);
                }
            }
        }
    }
    Ok(rotations)
}
