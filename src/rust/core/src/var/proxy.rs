//! The covariance of proxies with the residuals, and its uncertainty.

use super::block::{add_scaled, factor_of, outer_square, scaled};
use super::design::rows_of;
use super::{Design, ReducedForm, estimate};
use crate::error::{Error, Result};
use crate::monitor::Monitor;
use crate::random::{Generator, normal_matrix};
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

/// Draws the proxy covariances `M` given a draw of the other parameters.
///
/// The estimate of `M` is expanded to first order: one part moves with the covariances, one with
/// the coefficients, and the rest is normal with the variance of its influence function. That
/// needs no distribution for the proxies, so they may be censored, and it centres draws on the
/// estimate.
pub(super) struct ProxyLaw {
    /// The estimate, less the moving parts at the posterior mean.
    offset: Matrix,
    /// By regime, how `M` moves with the covariance.
    on_sigma: Vec<Matrix>,
    /// By regime, the proxies' covariance with the regressors.
    on_coefficients: Vec<Matrix>,
    /// A square root of the covariance of the rest of `vec(M)`.
    root: Matrix,
}

impl ProxyLaw {
    /// `None` without proxies, in which case the posterior `mean` is not computed.
    pub fn new(
        design: &Design,
        mean: impl FnOnce() -> Result<ReducedForm>,
        monitor: &Monitor,
    ) -> Result<Option<Self>> {
        if design.proxies.ncols() == 0 {
            return Ok(None);
        }
        let (mean, fit) = (mean()?, estimate(design, monitor)?);
        let weights = weights(&design.proxies)?;
        let table = design.table(&design.data);
        let on_coefficients = design.regimes.iter().map(|rows| {
            let regressors = rows_of(&table, rows).subcols(0, design.regressors());
            dense::product(rows_of(&weights, rows).transpose(), regressors)
        });
        let on_sigma = slopes(design, &fit.proxy_cov, &mean.sigma)?;
        let residuals = design.residuals_in(&table, &fit.coefficients);
        let influence = influence(design, &weights, &residuals, &on_sigma);
        let mut law = Self {
            offset: fit.proxy_cov,
            on_sigma,
            on_coefficients: on_coefficients.collect(),
            root: dense::qr_triangle(influence.as_ref()).transpose().to_owned(),
        };
        let at_mean = law.moving_part(&mean);
        add_scaled(&mut law.offset, &at_mean, -1.0);
        Ok(Some(law))
    }

    fn moving_part(&self, form: &ReducedForm) -> Matrix {
        let mut part = Matrix::zeros(self.offset.nrows(), self.offset.ncols());
        for (regime, sigma) in form.sigma.iter().enumerate() {
            let coefficients = form.coefficients_in(regime).transpose();
            dense::add_product(part.as_mut(), self.on_sigma[regime].as_ref(), sigma.as_ref(), 1.0);
            let covariance = self.on_coefficients[regime].as_ref();
            dense::add_product(part.as_mut(), covariance, coefficients, -1.0);
        }
        part
    }

    pub fn draw(&self, form: &ReducedForm, generator: &mut Generator) -> Matrix {
        let noise = normal_matrix(generator, self.root.ncols(), 1);
        let rest = dense::product(self.root.as_ref(), noise.as_ref());
        let moving = self.moving_part(form);
        let (proxies, n) = self.offset.shape();
        Matrix::from_fn(proxies, n, |i, j| {
            self.offset[(i, j)] + moving[(i, j)] + rest[(j * proxies + i, 0)]
        })
    }
}

/// Each proxy's regression on the residuals, split over the regimes by its observations in them.
fn slopes(design: &Design, proxy_cov: &Matrix, sigma: &[Matrix]) -> Result<Vec<Matrix>> {
    let (proxies, n) = proxy_cov.shape();
    let mut slopes = vec![Matrix::zeros(proxies, n); sigma.len()];
    for proxy in 0..proxies {
        let values = design.proxies.col_as_slice(proxy);
        let seen = |values: &[f64]| values.iter().filter(|value| !value.is_nan()).count() as f64;
        let shares: Vec<f64> =
            design.regimes.iter().map(|rows| seen(&values[rows.clone()]) / seen(values)).collect();
        let mut average = Matrix::zeros(n, n);
        sigma
            .iter()
            .zip(&shares)
            .for_each(|(sigma, &share)| add_scaled(&mut average, sigma, share));
        let factor = factor_of(&average, 0)?;
        let whitened = dense::solve_lower(factor.as_ref(), proxy_cov.subrows(proxy, 1).transpose());
        let slope = dense::solve_upper(factor.transpose(), whitened.as_ref());
        for (slopes, share) in slopes.iter_mut().zip(&shares) {
            (0..n).for_each(|j| slopes[(proxy, j)] = share * slope[(j, 0)]);
        }
    }
    Ok(slopes)
}

/// Each observation's contribution to the error in `vec(M)` that the covariances do not explain.
fn influence(design: &Design, weights: &Matrix, residuals: &Matrix, slopes: &[Matrix]) -> Matrix {
    let (proxies, n) = slopes[0].shape();
    let mut influence = Matrix::zeros(residuals.nrows(), proxies * n);
    for proxy in 0..proxies {
        let seen: Vec<usize> =
            (0..residuals.nrows()).filter(|&t| !design.proxies[(t, proxy)].is_nan()).collect();
        for j in 0..n {
            let term = |t: usize| weights[(t, proxy)] * residuals[(t, j)];
            let mean = seen.iter().map(|&t| term(t)).sum::<f64>() / seen.len() as f64;
            seen.iter().for_each(|&t| influence[(t, j * proxies + proxy)] = term(t) - mean);
        }
    }
    for (rows, slope) in design.regimes.iter().zip(slopes) {
        let (own, weight) = (rows_of(residuals, rows), (rows.len() as f64).recip());
        let fitted = dense::product(own, slope.transpose());
        let covariance = scaled(&outer_square(own.transpose()), weight);
        let mean = dense::product(slope.as_ref(), covariance.as_ref());
        for column in 0..proxies * n {
            let (proxy, j) = (column % proxies, column / proxies);
            for t in 0..rows.len() {
                influence[(rows.start + t, column)] -=
                    weight * (fitted[(t, proxy)] * own[(t, j)] - mean[(proxy, j)]);
            }
        }
    }
    influence
}
