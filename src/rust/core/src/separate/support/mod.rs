//! Whether the data separate each shock from all others.
//!
//! Shocks that are jointly spherical, or whose variances move in proportion, can be rotated without
//! loss of fit. The estimator turns such shocks to look as different as it can, so a test on one
//! shock at a time would find too much. Each test here is about a set of shocks, and is blind to
//! rotations within it. The sets join each shock with its likeliest partner, with its two
//! likeliest, and so on. A shock is identified if the hypothesis fails for every set that holds it,
//! as in the closed test of Marcus, Peritz and Gabriel (1976).

mod simulated;
mod tails;
mod variances;

use super::law::{Evidence, Paths};
use crate::error::{Error, Result};
use crate::monitor::Monitor;
use dense::{Matrix, View};
use rayon::prelude::*;
use simulated::standardised;
use std::collections::BTreeSet;
use tails::{common_volatility, non_normality, rotation_test};
use variances::{drift_test, regime_test};

const SINGULAR: Error = Error::NotPositiveDefinite { regime: 0 };

/// Shocks that were separated, here or elsewhere. Matrices have a row for each period.
pub struct Separated<'a> {
    pub evidence: Evidence,
    pub shocks: &'a Matrix,
    pub variances: &'a Matrix,
    /// Those that are free in every equation, if the test may estimate their coefficients again.
    pub regressors: Option<View<'a>>,
    /// The share of a regime's periods that coefficients take up.
    pub spent: f64,
    /// As [`Law::blind_paths`](super::Law::blind_paths), for a set.
    pub blind_paths: &'a (dyn Fn(&[usize]) -> Option<Paths> + Sync),
}

impl Separated<'_> {
    /// The shocks in `set` as they would be estimated if their variances moved in proportion, over
    /// that common deviation. GLS with a weight for each shock would feign differences between them.
    fn under_null(&self, set: &[usize], variances: &Matrix) -> Option<Matrix> {
        let periods = self.shocks.nrows();
        let logs = |t: usize| set.iter().map(|&j| variances[(t, j)].ln()).sum::<f64>();
        let weights: Vec<f64> =
            (0..periods).map(|t| (-0.5 * logs(t) / set.len() as f64).exp()).collect();
        let mut shocks =
            Matrix::from_fn(periods, set.len(), |t, i| self.shocks[(t, set[i])] * weights[t]);
        if let Some(regressors) = self.regressors {
            let weighted = Matrix::from_fn(periods, regressors.ncols(), |t, k| {
                regressors[(t, k)] * weights[t]
            });
            let (basis, _) = dense::thin_qr(weighted.as_ref());
            let fit = dense::product(basis.transpose(), shocks.as_ref());
            dense::add_product(shocks.as_mut(), basis.as_ref(), fit.as_ref(), -1.0);
        }
        standardised(&shocks, &Vec::from_iter(0..set.len()))
    }
}

/// Each of `n` shocks with its nearest other, with its two nearest, and so on.
fn nested_sets(n: usize, distance: impl Fn(usize, usize) -> f64) -> BTreeSet<Vec<usize>> {
    let sets_of = |j: usize| -> Vec<Vec<usize>> {
        let mut others: Vec<(f64, usize)> =
            (0..n).filter(|&k| k != j).map(|k| (distance(j, k), k)).collect();
        others.sort_by(|a, b| a.0.total_cmp(&b.0));
        let set =
            |size: usize| BTreeSet::from_iter(others[..size].iter().map(|own| own.1).chain([j]));
        let sizes = (1..n).filter(|&size| size <= 5 || size.is_power_of_two() || size == n - 1);
        sizes.map(|size| Vec::from_iter(set(size))).collect()
    };
    (0..n).flat_map(sets_of).collect()
}

/// The sets of shocks that are likeliest to be inseparable.
fn suspects(Separated { evidence, shocks, variances, .. }: &Separated) -> Result<Vec<Vec<usize>>> {
    let (periods, n) = shocks.shape();
    if !evidence.is_non_normality() {
        let sets = nested_sets(n, |j, other| {
            let gaps = || (0..periods).map(|t| (variances[(t, j)] / variances[(t, other)]).ln());
            gaps().map(|gap| gap * gap).sum::<f64>() - gaps().sum::<f64>().powi(2) / periods as f64
        });
        return Ok(Vec::from_iter(sets));
    }
    let alone = (0..n).map(|j| standardised(shocks, &[j]));
    let alone: Vec<Matrix> = alone.collect::<Option<_>>().ok_or(SINGULAR)?;
    let any_departure = matches!(evidence, Evidence::AnyShape);
    let mut sets = nested_sets(n, |_, other| non_normality(&alone[other], any_departure));
    sets.extend(nested_sets(n, |j, other| -common_volatility(&alone[j], &alone[other])));
    Ok(Vec::from_iter(sets))
}

/// For each shock, the p-value of the hypothesis that it cannot be told from some other.
pub fn support(separated: &Separated, monitor: &Monitor) -> Result<Vec<f64>> {
    let Separated { evidence, shocks, variances, spent, .. } = separated;
    let ((periods, n), sets) = (shocks.shape(), suspects(separated)?);
    let test = |set: &Vec<usize>| {
        monitor.check()?;
        let blind = (separated.blind_paths)(set);
        let own = blind.as_ref().map_or(*variances, |paths| &paths.variances);
        let white = separated.under_null(set, own).ok_or(SINGULAR)?;
        Ok(match evidence {
            Evidence::AnyShape => rotation_test(&white, true),
            Evidence::FatTails => rotation_test(&white, false),
            Evidence::Regimes(regimes) => regime_test(white, regimes, *spent),
            Evidence::Drift(order) => {
                let period = |t: usize| order.as_ref().map_or(t, |order| order[t]);
                let ordered = Matrix::from_fn(set.len(), periods, |i, t| white[(i, period(t))]);
                drift_test(&ordered, blind.as_ref().map(|paths| &paths.shares))
            }
        })
    };
    let p_values: Vec<f64> = sets.par_iter().map(test).collect::<Result<_>>()?;
    let holding = |j: usize| sets.iter().zip(&p_values).filter(move |(set, _)| set.contains(&j));
    Ok((0..n).map(|j| holding(j).map(|(_, p)| *p).fold(0.0, f64::max)).collect())
}
