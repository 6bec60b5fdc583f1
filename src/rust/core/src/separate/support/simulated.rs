//! What the tests share: standardised shocks, and p-values from simulated samples.

use crate::var::{outer_square, scaled};
use dense::Matrix;

pub const SEED: u64 = 0x7375_7070;
/// The samples that a p-value is simulated from.
pub const SAMPLES: usize = 199;

/// Variables by periods, with a mean of zero and the identity as covariance.
pub fn standardised(shocks: &Matrix, set: &[usize]) -> Option<Matrix> {
    let periods = shocks.nrows();
    let means: Vec<f64> = set.iter().map(|&j| shocks.col(j).sum() / periods as f64).collect();
    let centred = Matrix::from_fn(set.len(), periods, |i, t| shocks[(t, set[i])] - means[i]);
    let covariance = scaled(&outer_square(centred.as_ref()), (periods as f64).recip());
    Some(dense::solve_lower(dense::cholesky(covariance.as_ref())?.as_ref(), centred.as_ref()))
}

pub fn p_value(observed: f64, simulated: impl Iterator<Item = f64>) -> f64 {
    (1 + simulated.filter(|own| *own >= observed).count()) as f64 / (SAMPLES + 1) as f64
}

/// Of the largest of several statistics, each standardised by its `simulated` values.
pub fn p_value_of_largest(observed: &[f64], simulated: &[Vec<f64>]) -> f64 {
    let moments = |k: usize| {
        let mean = |power| {
            simulated.iter().map(|own| own[k].powi(power)).sum::<f64>() / simulated.len() as f64
        };
        (mean(1), (mean(2) - mean(1).powi(2)).sqrt())
    };
    let moments: Vec<(f64, f64)> = (0..observed.len()).map(moments).collect();
    let largest = |own: &[f64]| {
        let scores = own.iter().zip(&moments).map(|(value, (mean, unit))| (value - mean) / unit);
        scores.fold(f64::NEG_INFINITY, f64::max)
    };
    p_value(largest(observed), simulated.iter().map(|own| largest(own)))
}
