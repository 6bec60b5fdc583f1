//! Tests that the variances of a set of shocks move in proportion.

use super::simulated::{SAMPLES, SEED, p_value_of_largest};
use crate::random::stream;
use dense::{Matrix, dot};
use rand::RngExt;
use std::ops::Range;

const MEMORIES: [f64; 4] = [3.0, 12.0, 48.0, 192.0];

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

/// The largest of the `statistics` against that of shapes with random signs. This wild bootstrap
/// allows for fat tails, and for volatility that all shocks share.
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
    let observed: Vec<f64> = statistics(&shapes).iter().map(|value| discount * value).collect();
    p_value_of_largest(&observed, &simulated)
}

/// Against a change between known regimes.
pub fn regime_test(mut white: Matrix, regimes: &[Range<usize>], spent: f64) -> f64 {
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

/// Against a drift over the periods, or a change between hidden states with these `shares`.
pub fn drift_test(white: &Matrix, shares: Option<&Matrix>) -> f64 {
    sign_test(shapes(white), 1.0, |shapes| match shares {
        Some(shares) => {
            let by_state = dense::product(shapes.as_ref(), shares.as_ref());
            vec![by_state.squared_norm_l2(), persistence(shapes, MEMORIES[1])]
        }
        None => {
            let memories = MEMORIES.into_iter().filter(|own| *own < 0.6 * white.ncols() as f64);
            let drifts = memories.map(|memory| persistence(shapes, memory));
            drifts.chain([largest_shift(shapes)]).collect()
        }
    })
}
