//! Whether the data separate each shock from all others.
//!
//! Shocks that are jointly normal, or whose variances move in proportion, can be rotated without
//! loss of fit. The estimator turns such shocks to look as different as it can, so a test on one
//! shock at a time would find too much. Each test here is about a set of shocks, and is blind to
//! rotations within it. The sets join each shock with its likeliest partner, with its two
//! likeliest, and so on. A shock is identified if the hypothesis fails for every set that holds it,
//! as in the closed test of Marcus, Peritz and Gabriel (1976).

use super::law::{Evidence, Paths};
use crate::error::{Error, Result};
use crate::monitor::Monitor;
use crate::random::{normal_matrix, stream};
use crate::var::{outer_square, scaled};
use dense::{Matrix, View, dot};
use rand::RngExt;
use rayon::prelude::*;
use std::collections::BTreeSet;
use std::ops::Range;

const SEED: u64 = 0x7375_7070;
/// The samples that a p-value is simulated from.
const SAMPLES: usize = 199;
/// The moments of longer normal samples have about the same distribution.
const LONGEST_SIMULATED: usize = 600;
const MEMORIES: [f64; 4] = [3.0, 12.0, 48.0, 192.0];

/// Variables by periods, with a mean of zero and the identity as covariance.
fn standardised(shocks: &Matrix, set: &[usize]) -> Option<Matrix> {
    let periods = shocks.nrows();
    let means: Vec<f64> = set.iter().map(|&j| shocks.col(j).sum() / periods as f64).collect();
    let centred = Matrix::from_fn(set.len(), periods, |i, t| shocks[(t, set[i])] - means[i]);
    let covariance = scaled(&outer_square(centred.as_ref()), (periods as f64).recip());
    Some(dense::solve_lower(dense::cholesky(covariance.as_ref())?.as_ref(), centred.as_ref()))
}

/// Mardia's (1970) skewness and kurtosis, and the spread of the kurtosis over directions
/// (Nordhausen, Oja, Tyler and Virta, 2017), each scaled to be chi-squared in the limit.
fn non_normality(white: &Matrix) -> f64 {
    let (m, periods) = white.shape();
    let (size, count) = (m as f64, periods as f64);
    let weighted = |weight: &dyn Fn(usize) -> f64| {
        let weights: Vec<f64> = (0..periods).map(|t| weight(t) / count).collect();
        let left = Matrix::from_fn(m, periods, |i, t| white[(i, t)] * weights[t]);
        dense::product(left.as_ref(), white.transpose())
    };
    let skewness: f64 = (0..m).map(|k| weighted(&|t| white[(k, t)]).squared_norm_l2()).sum();
    let fourth = weighted(&|t| dot(white.col_as_slice(t), white.col_as_slice(t)));
    let kurtosis: f64 = (0..m).map(|i| fourth[(i, i)]).sum();
    let (normal, spread) =
        (size * (size + 2.0), fourth.squared_norm_l2() - kurtosis.powi(2) / size);
    let excess = kurtosis - normal * (count - 1.0) / (count + 1.0);
    count * (skewness / 6.0 + excess * excess / (8.0 * normal) + spread / (4.0 * (size + 4.0)))
}

fn normal_samples(periods: usize, size: usize) -> Vec<f64> {
    let (generator, all): (_, Vec<usize>) = (&mut stream(SEED, size as u64), (0..size).collect());
    let sample =
        |_| standardised(&normal_matrix(generator, periods.min(LONGEST_SIMULATED), size), &all);
    (0..SAMPLES).filter_map(sample).map(|white| non_normality(&white)).collect()
}

fn p_value(observed: f64, simulated: impl Iterator<Item = f64>) -> f64 {
    (1 + simulated.filter(|own| *own >= observed).count()) as f64 / (SAMPLES + 1) as f64
}

/// A column for each period: the traceless part of `z z'`, damped for outliers. Its mean stays
/// the same where the variances move in proportion.
fn shapes(white: &Matrix) -> Matrix {
    let (m, periods) = white.shape();
    let entries: Vec<_> = (0..m).flat_map(|i| (0..=i).map(move |j| (i, j))).collect();
    let sizes: Vec<f64> = (0..periods).map(|t| white.col(t).squared_norm_l2() / m as f64).collect();
    Matrix::from_fn(entries.len(), periods, |k, t| {
        let (i, j) = entries[k];
        let product = white[(i, t)] * white[(j, t)];
        (if i == j { product - sizes[t] } else { product * 2f64.sqrt() }) / (2.0 + sizes[t])
    })
}

fn centred(mut values: Matrix) -> Matrix {
    let mut mean = vec![0.0; values.nrows()];
    let share = (values.ncols() as f64).recip();
    (0..values.ncols()).for_each(|t| dense::add_scaled(&mut mean, share, values.col_as_slice(t)));
    (0..values.ncols()).for_each(|t| dense::add_scaled(values.col_as_slice_mut(t), -1.0, &mean));
    values
}

/// How much each period's shape resembles those of about `memory` periods before it.
fn persistence(shapes: &Matrix, memory: f64) -> f64 {
    let (mut past, mut total, kept) = (vec![0.0; shapes.nrows()], 0.0, 1.0 - memory.recip());
    for now in (0..shapes.ncols()).map(|t| shapes.col_as_slice(t)) {
        total += dot(now, &past);
        past.iter_mut().zip(now).for_each(|(sum, own)| *sum = kept * *sum + own);
    }
    total
}

/// The largest difference between the mean shapes before and after a period, as in Andrews (1993).
fn largest_shift(shapes: &Matrix) -> f64 {
    let (count, mut sum) = (shapes.ncols(), vec![0.0; shapes.nrows()]);
    let shift = |t: usize| {
        dense::add_scaled(&mut sum, 1.0, shapes.col_as_slice(t));
        dot(&sum, &sum) / ((t + 1) * (count - t - 1)) as f64
    };
    (0..count - count / 8 - 1).map(shift).skip(count / 8).fold(0.0, f64::max)
}

/// The largest of the standardised `statistics` against that of shapes with random signs. This wild
/// bootstrap allows for fat tails, and for volatility that all shocks share.
fn sign_test(shapes: Matrix, discount: f64, statistics: impl Fn(&Matrix) -> Vec<f64>) -> f64 {
    let (shapes, generator) = (centred(shapes), &mut stream(SEED, 0));
    let flipped = |_| {
        let mut own = shapes.clone();
        for t in (0..own.ncols()).filter(|_| generator.random()) {
            own.col_as_slice_mut(t).iter_mut().for_each(|entry| *entry = -*entry);
        }
        statistics(&centred(own))
    };
    let simulated: Vec<Vec<f64>> = (0..SAMPLES).map(flipped).collect();
    let moments = |k: usize| {
        let mean =
            |power| simulated.iter().map(|own| own[k].powi(power)).sum::<f64>() / SAMPLES as f64;
        (mean(1), (mean(2) - mean(1).powi(2)).sqrt())
    };
    let moments: Vec<(f64, f64)> = (0..simulated[0].len()).map(moments).collect();
    let largest = |own: &[f64], factor: f64| {
        let scores =
            own.iter().zip(&moments).map(|(value, (mean, unit))| (factor * value - mean) / unit);
        scores.fold(f64::NEG_INFINITY, f64::max)
    };
    p_value(largest(&statistics(&shapes), discount), simulated.iter().map(|own| largest(own, 1.0)))
}

fn regime_test(mut white: Matrix, regimes: &[Range<usize>], spent: f64) -> f64 {
    for rows in regimes {
        let size = (white.subcols(rows.start, rows.len()).squared_norm_l2()
            / (white.nrows() * rows.len()) as f64)
            .sqrt();
        rows.clone().for_each(|t| white.col_as_slice_mut(t).iter_mut().for_each(|z| *z /= size));
    }
    sign_test(shapes(&white), 1.0 - spent, |shapes| {
        let between = |rows: &Range<usize>| {
            let own = shapes.subcols(rows.start, rows.len());
            own.row_iter().map(|entry| entry.sum().powi(2)).sum::<f64>() / rows.len() as f64
        };
        vec![regimes.iter().map(between).sum()]
    })
}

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

/// For each shock, the p-value of the hypothesis that it cannot be told from some other.
pub fn support(separated: &Separated, monitor: &Monitor) -> Result<Vec<f64>> {
    let Separated { evidence, shocks, variances, spent, .. } = separated;
    let (periods, n) = shocks.shape();
    let singular = || Error::NotPositiveDefinite { regime: 0 };
    let alone = (0..n).map(|j| standardised(shocks, &[j]).map(|own| non_normality(&own)));
    let alone: Vec<f64> = alone.collect::<Option<_>>().ok_or_else(singular)?;
    let distance = |j: usize, other: usize| match evidence {
        Evidence::NonNormality => alone[other],
        _ => {
            let gaps = || (0..periods).map(|t| (variances[(t, j)] / variances[(t, other)]).ln());
            gaps().map(|gap| gap * gap).sum::<f64>() - gaps().sum::<f64>().powi(2) / periods as f64
        }
    };
    let sets_of = |j: usize| -> Vec<Vec<usize>> {
        let mut others: Vec<(f64, usize)> =
            (0..n).filter(|&k| k != j).map(|k| (distance(j, k), k)).collect();
        others.sort_by(|a, b| a.0.total_cmp(&b.0));
        let set =
            |size: usize| BTreeSet::from_iter(others[..size].iter().map(|own| own.1).chain([j]));
        let sizes = (1..n).filter(|&size| size <= 5 || size.is_power_of_two() || size == n - 1);
        sizes.map(|size| Vec::from_iter(set(size))).collect()
    };
    let sets: BTreeSet<Vec<usize>> = (0..n).flat_map(sets_of).collect();
    let normal: Vec<Vec<f64>> = match evidence {
        Evidence::NonNormality => {
            (2..=n).into_par_iter().map(|size| normal_samples(periods, size)).collect()
        }
        _ => Vec::new(),
    };
    let test = |set: &Vec<usize>| {
        monitor.check()?;
        let blind = (separated.blind_paths)(set);
        let own = blind.as_ref().map_or(*variances, |paths| &paths.variances);
        let white = separated.under_null(set, own).ok_or_else(singular)?;
        Ok(match evidence {
            Evidence::NonNormality => {
                p_value(non_normality(&white), normal[set.len() - 2].iter().copied())
            }
            Evidence::Regimes(regimes) => regime_test(white, regimes, *spent),
            Evidence::Drift(order) => {
                let period = |t: usize| order.as_ref().map_or(t, |order| order[t]);
                let ordered = Matrix::from_fn(set.len(), periods, |i, t| white[(i, period(t))]);
                match &blind {
                    Some(paths) => sign_test(shapes(&ordered), 1.0, |shapes| {
                        let by_state = dense::product(shapes.as_ref(), paths.shares.as_ref());
                        vec![by_state.squared_norm_l2(), persistence(shapes, MEMORIES[1])]
                    }),
                    None => sign_test(shapes(&ordered), 1.0, |shapes| {
                        let memories =
                            MEMORIES.into_iter().filter(|own| *own < 0.6 * periods as f64);
                        let drifts = memories.map(|memory| persistence(shapes, memory));
                        drifts.chain([largest_shift(shapes)]).collect()
                    }),
                }
            }
        })
    };
    let p_values: Vec<f64> = sets.par_iter().map(test).collect::<Result<_>>()?;
    let holding = |j: usize| sets.iter().zip(&p_values).filter(move |(set, _)| set.contains(&j));
    Ok((0..n).map(|j| holding(j).map(|(_, p)| *p).fold(0.0, f64::max)).collect())
}
