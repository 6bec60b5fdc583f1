//! The distribution of the proxies' covariance `M` with the residuals, given the covariances `Σ`.
//!
//! A proxy is its regression `β'u` on the residuals plus an error `e`, so that `M = β'Σ + E[e u']`
//! over the rows where it is seen. The first part moves with the draws of `Σ`. The rest is Student's
//! t with the variance of its influence function, and with few degrees of freedom where few events
//! carry the proxy. That needs no distribution for the proxies, so they may be censored. Under
//! the flat prior the draws centre on the estimate; what a prior says of `Σ` moves them along `β`.

use super::block::{add_scaled, factor_of, outer_square, scaled};
use super::design::rows_of;
use super::proxy::{effective_count, net_of_regressors, seen_rows, weights};
use super::{Design, estimate};
use crate::error::{Error, Result};
use crate::monitor::Monitor;
use crate::random::{Generator, normal_matrix};
use dense::{Matrix, dot};
use rand::RngExt;
use rand_distr::ChiSquared;
use std::ops::Range;

/// With fewer, the draws would have no variance.
const FEWEST_DEGREES: f64 = 3.0;
/// A direction of the rest with a smaller share of its variance is rounding error.
const NO_VARIANCE: f64 = 1e-12;

pub(super) struct ProxyLaw {
    /// The estimate, less the moving part at the residuals' own covariances.
    offset: Matrix,
    /// For each covariance, how `M` moves with it.
    slopes: Vec<Matrix>,
    /// Take standard variables to the rest of `vec(M)`, and back.
    root: Matrix,
    whitener: Matrix,
    degrees: f64,
}

/// One proxy's part in the law.
struct Expansion {
    offset: Vec<f64>,
    slopes: Vec<Vec<f64>>,
    /// Observations by variables.
    influence: Matrix,
    degrees: f64,
}

fn solve(covariance: &Matrix, right: &[f64]) -> Result<Vec<f64>> {
    let factor = factor_of(covariance, 0)?;
    let half = dense::solve_lower(factor.as_ref(), dense::column(right));
    Ok(dense::entries(&dense::solve_upper(factor.transpose(), half.as_ref())).collect())
}

fn times(matrix: &Matrix, vector: &[f64]) -> Vec<f64> {
    dense::entries(&dense::product(matrix.as_ref(), dense::column(vector))).collect()
}

/// `means[s]` is the mean of the draws of the covariance over the observations `spans[s]`.
fn expand(
    (seen, net, estimate): (&[usize], &[f64], &[f64]),
    residuals: &Matrix,
    (spans, means): (&[Range<usize>], &[Matrix]),
    spent: f64,
) -> Result<Expansion> {
    let (total, n) = residuals.shape();
    let count = seen.len() as f64;
    let share =
        |span: &Range<usize>| seen.iter().filter(|t| span.contains(t)).count() as f64 / count;
    let (mut pooled, mut mean, mut dilution) = (Matrix::zeros(n, n), Matrix::zeros(n, n), 0.0);
    for (span, own) in spans.iter().zip(means) {
        let squares = outer_square(rows_of(residuals, span).transpose());
        add_scaled(&mut pooled, &squares, share(span) / span.len() as f64);
        add_scaled(&mut mean, own, share(span));
        dilution += share(span).powi(2) * count / span.len() as f64;
    }
    let own = Matrix::from_fn(n, seen.len(), |i, t| residuals[(seen[t], i)]);
    let own_covariance = scaled(&outer_square(own.as_ref()), count.recip());
    // Too few observations for a regression borrow the covariance of their stretch.
    let observed = if seen.len() > 2 * n { &own_covariance } else { &pooled };
    let beta = solve(observed, estimate)?;
    let moving = times(&pooled, &beta);
    // Draws of `Σ` have other degrees of freedom than the residuals, which must not scale `M`.
    let rescaling = dot(&beta, &moving) / dot(&beta, &times(&mean, &beta)).max(f64::MIN_POSITIVE);
    // The draws of `Σ` carry this share of the variance of `β'Σ` over the rows that are seen.
    let relative = dot(&beta, &moving) / dot(&beta, estimate);
    let missing = (1.0 - dilution * relative * relative).max(0.0).sqrt();

    let (mut errors, mut influence) = (net.to_vec(), Matrix::zeros(total, n));
    for (place, &t) in seen.iter().enumerate() {
        let fitted = dot(&beta, own.col_as_slice(place)) / count;
        errors[t] -= fitted;
        for j in 0..n {
            influence[(t, j)] = missing * (fitted * residuals[(t, j)] - estimate[j] / count);
        }
    }
    // The residuals lack what the regressors took.
    let inflation = (total as f64 / (total as f64 - spent)).sqrt();
    let influence = Matrix::from_fn(total, n, |t, j| {
        inflation * (influence[(t, j)] + errors[t] * residuals[(t, j)])
    });
    let in_span = |span| beta.iter().map(|entry| share(span) * rescaling * entry).collect();
    Ok(Expansion {
        offset: estimate.iter().zip(&moving).map(|(whole, part)| whole - part).collect(),
        slopes: spans.iter().map(in_span).collect(),
        influence,
        degrees: effective_count(net),
    })
}

impl ProxyLaw {
    /// `means` gives the mean of the draws of each span's covariance. Without proxies it is not
    /// called, and the result is `None`.
    pub fn new(
        design: &Design,
        spans: &[Range<usize>],
        means: impl FnOnce() -> Result<Vec<Matrix>>,
        monitor: &Monitor,
    ) -> Result<Option<Self>> {
        let (proxies, n, k) = (design.proxies.ncols(), design.variables(), design.regressors());
        if proxies == 0 {
            return Ok(None);
        }
        let (means, fit, table) =
            (means()?, estimate(design, monitor)?, design.table(&design.data));
        let net = net_of_regressors(&weights(&design.proxies)?, &table, k);
        let residuals = design.residuals_in(&table, &fit.coefficients);
        let expand = |proxy: usize| {
            let estimate: Vec<f64> = fit.proxy_cov.row(proxy).iter().copied().collect();
            let own =
                (&seen_rows(&design.proxies, proxy)[..], net.col_as_slice(proxy), &estimate[..]);
            expand(own, &residuals, (spans, &means), k as f64)
        };
        let parts: Vec<Expansion> = (0..proxies).map(expand).collect::<Result<_>>()?;
        let influence = Matrix::from_fn(residuals.nrows(), proxies * n, |t, column| {
            parts[column % proxies].influence[(t, column / proxies)]
        });
        let (root, whitener) = root_and_whitener(&influence)?;
        let slopes = |span: usize| Matrix::from_fn(proxies, n, |i, j| parts[i].slopes[span][j]);
        Ok(Some(Self {
            offset: Matrix::from_fn(proxies, n, |i, j| parts[i].offset[j]),
            slopes: (0..spans.len()).map(slopes).collect(),
            root,
            whitener,
            degrees: parts.iter().map(|part| part.degrees).fold(1e6, f64::min).max(FEWEST_DEGREES),
        }))
    }

    fn centre(&self, sigma: &[Matrix]) -> Matrix {
        let mut centre = self.offset.clone();
        for (slope, sigma) in self.slopes.iter().zip(sigma) {
            dense::add_product(centre.as_mut(), slope.as_ref(), sigma.as_ref(), 1.0);
        }
        centre
    }

    fn log_density_at(&self, squared_distance: f64) -> f64 {
        -0.5 * (self.degrees + self.root.ncols() as f64) * (squared_distance / self.degrees).ln_1p()
    }

    /// `M`, and its log density up to a constant.
    pub fn draw(&self, sigma: &[Matrix], generator: &mut Generator) -> (Matrix, f64) {
        let mixing =
            ChiSquared::new(self.degrees).map_or(self.degrees, |law| generator.sample(law));
        let noise = normal_matrix(generator, self.root.ncols(), 1);
        let noise = scaled(&noise, (self.degrees / mixing).sqrt());
        let (rest, centre) =
            (dense::product(self.root.as_ref(), noise.as_ref()), self.centre(sigma));
        let (proxies, n) = centre.shape();
        let drawn = Matrix::from_fn(proxies, n, |i, j| centre[(i, j)] + rest[(j * proxies + i, 0)]);
        (drawn, self.log_density_at(noise.squared_norm_l2()))
    }

    pub fn log_density(&self, sigma: &[Matrix], proxy_cov: &Matrix) -> f64 {
        let mut rest = self.centre(sigma);
        add_scaled(&mut rest, proxy_cov, -1.0);
        let noise = times(&self.whitener, &dense::entries(&rest).collect::<Vec<_>>());
        self.log_density_at(dot(&noise, &noise))
    }
}

/// A square root of the cross-product of `influence`, and its left inverse, in whatever units.
fn root_and_whitener(influence: &Matrix) -> Result<(Matrix, Matrix)> {
    let size = influence.ncols();
    let units: Vec<f64> =
        (0..size).map(|j| dense::norm(influence.col_as_slice(j)).max(f64::MIN_POSITIVE)).collect();
    let unit = Matrix::from_fn(influence.nrows(), size, |t, j| influence[(t, j)] / units[j]);
    let (values, vectors) = dense::symmetric_eigen(outer_square(unit.transpose()).as_ref())
        .ok_or_else(|| Error::BadData("The proxies' variance cannot be computed.".into()))?;
    let kept: Vec<usize> = (0..size).filter(|&k| values[k] > NO_VARIANCE).collect();
    let deviation = |k: usize| values[kept[k]].sqrt();
    Ok((
        Matrix::from_fn(size, kept.len(), |i, k| units[i] * vectors[(i, kept[k])] * deviation(k)),
        Matrix::from_fn(kept.len(), size, |k, i| vectors[(i, kept[k])] / (units[i] * deviation(k))),
    ))
}
