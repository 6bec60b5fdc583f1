//! The covariance of proxies with the residuals, as a weighted sum of them.

use super::block::{Block, add_scaled};
use crate::error::{Error, Result};
use dense::Matrix;

/// `W` such that `W'U` is each proxy's sample covariance with `U` over the rows where it is seen.
pub(super) fn weights(proxies: &Matrix) -> Result<Matrix> {
    let mut weights = Matrix::zeros(proxies.nrows(), proxies.ncols());
    for proxy in 0..proxies.ncols() {
        let values = proxies.col_as_slice(proxy);
        let observed = || values.iter().filter(|value| !value.is_nan());
        let first = observed().next();
        if observed().all(|value| Some(value) == first) {
            return Err(Error::BadData("A proxy does not vary where it is observed.".into()));
        }
        let count = observed().count() as f64;
        let mean = observed().sum::<f64>() / count;
        for (weight, value) in weights.col_as_slice_mut(proxy).iter_mut().zip(values) {
            *weight = if value.is_nan() { 0.0 } else { (value - mean) / (count - 1.0) };
        }
    }
    Ok(weights)
}

/// `M = Cov(m, u)`, proxies by variables.
pub fn covariance(proxies: &Matrix, residuals: &Matrix) -> Result<Matrix> {
    Ok(dense::product(weights(proxies)?.transpose(), residuals.as_ref()))
}

/// The regressors in the first columns of `table`, times the inverse of their cross-product.
pub(super) fn estimator_rows(table: &Matrix, regressors: usize) -> Matrix {
    let block = Block::new(table.as_ref(), regressors, table.nrows() as f64);
    let triangle = block.triangle();
    let half = dense::solve_lower(triangle.transpose(), table.subcols(0, regressors).transpose());
    dense::solve_upper(triangle, half.as_ref()).transpose().to_owned()
}

/// What the regressors leave of the `weights`. Least-squares residuals are orthogonal to the
/// regressors, so the estimated covariance is exactly these weights times the true errors.
pub(super) fn net_of_regressors(weights: &Matrix, table: &Matrix, regressors: usize) -> Matrix {
    let slopes = dense::product(estimator_rows(table, regressors).transpose(), weights.as_ref());
    let mut net = weights.clone();
    add_scaled(&mut net, &dense::product(table.subcols(0, regressors), slopes.as_ref()), -1.0);
    net
}

pub(super) fn seen_rows(proxies: &Matrix, proxy: usize) -> Vec<usize> {
    (0..proxies.nrows()).filter(|&t| !proxies[(t, proxy)].is_nan()).collect()
}

/// Satterthwaite's degrees of freedom for the variance of a sum with these weights.
pub(super) fn effective_count(weights: &[f64]) -> f64 {
    let unit = dense::norm(weights).max(f64::MIN_POSITIVE);
    weights.iter().map(|weight| (weight / unit).powi(4)).sum::<f64>().recip()
}
