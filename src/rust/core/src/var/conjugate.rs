//! Independent posterior draws, where every regime has its own coefficients.

use super::block::{Block, factor_of, log_likelihood, outer_square, scaled};
use super::prior::{InverseWishart, log_flat_prior};
use super::proxy_law::ProxyLaw;
use super::source::independent_draws;
use super::{Design, Draw, Prior, ReducedForm, Source};
use crate::error::Result;
use crate::monitor::Monitor;
use crate::random::{Generator, normal_matrix};
use dense::Matrix;
use std::ops::Range;

/// One regime's posterior.
pub(super) struct Regression {
    pub mean: Matrix,
    /// `F` such that `F'F` is the inverse of `X'X`.
    pub spread: Matrix,
    cross_product: Matrix,
    /// The degrees of freedom of the covariance's marginal posterior.
    pub degrees: f64,
}

impl Regression {
    pub fn new(block: &Block) -> Result<Self> {
        let mean = block.regress()?;
        let k = mean.ncols();
        Ok(Self {
            spread: dense::solve_lower(
                block.triangle().transpose(),
                Matrix::identity(k, k).as_ref(),
            ),
            cross_product: block.cross_product(&mean),
            degrees: block.count - k as f64,
            mean,
        })
    }

    /// The posterior mean of the covariance; in a sample too short to have one, its scale.
    fn mean_sigma(&self) -> Matrix {
        let excess = self.degrees - (self.mean.nrows() + 1) as f64;
        scaled(&self.cross_product, excess.max(1.0).recip())
    }
}

/// The posterior of the coefficients and the proxy covariances given the covariances.
///
/// Counts, cross-products and likelihoods include the prior's dummy observations, if it has any.
pub struct Conjugate {
    blocks: Vec<Block>,
    regressions: Vec<Regression>,
    proxies: Option<ProxyLaw>,
    lags: usize,
}

impl Conjugate {
    /// The design must be neither pooled nor restricted.
    pub fn new(design: &Design, prior: &Prior, monitor: &Monitor) -> Result<Self> {
        let blocks = prior.update(design);
        let regressions = blocks.iter().map(Regression::new).collect::<Result<Vec<_>>>()?;
        let means = || Ok(regressions.iter().map(Regression::mean_sigma).collect());
        let proxies = ProxyLaw::new(design, &design.regimes, means, monitor)?;
        Ok(Self { blocks, regressions, proxies, lags: design.lags })
    }

    /// The cross-product of a regime's least-squares residuals.
    pub fn cross_product(&self, regime: usize) -> &Matrix {
        &self.regressions[regime].cross_product
    }

    /// A regime's observations less its regressors.
    pub fn degrees(&self, regime: usize) -> f64 {
        self.regressions[regime].degrees
    }

    /// Draws the rest of a reduced form, given a square root `F` of each regime's `Σ = F F'`.
    /// Its log density lacks the prior of the covariances.
    pub fn complete(&self, factors: &[Matrix], generator: &mut Generator) -> Result<Draw> {
        let n = factors[0].nrows();
        let draw_coefficients = |(own, factor): (&Regression, &Matrix)| {
            let noise = normal_matrix(generator, n, own.mean.ncols());
            let errors = dense::product(factor.as_ref(), noise.as_ref());
            let mut coefficients = own.mean.clone();
            dense::add_product(coefficients.as_mut(), errors.as_ref(), own.spread.as_ref(), 1.0);
            coefficients
        };
        let mut form = ReducedForm {
            sigma: factors.iter().map(|factor| outer_square(factor.as_ref())).collect(),
            coefficients: self.regressions.iter().zip(factors).map(draw_coefficients).collect(),
            lags: self.lags,
            proxy_cov: Matrix::zeros(0, n),
        };
        let mut of_proxies = 0.0;
        if let Some(law) = &self.proxies {
            (form.proxy_cov, of_proxies) = law.draw(&form.sigma, generator);
        }
        Ok(Draw { log_density: log_likelihood(&self.blocks, &form)? + of_proxies, form })
    }
}

/// The normal-inverse-Wishart posterior.
pub struct Posterior {
    conjugate: Conjugate,
    /// By regime, the covariance's distribution and the Cholesky factor of its scale.
    marginals: Vec<(InverseWishart, Matrix)>,
    seed: u64,
}

impl Posterior {
    pub fn new(design: &Design, prior: &Prior, seed: u64, monitor: &Monitor) -> Result<Self> {
        let conjugate = Conjugate::new(design, prior, monitor)?;
        let marginal = |(regime, own): (usize, &Regression)| {
            let distribution = InverseWishart::new(design.variables(), own.degrees)?;
            Ok((distribution, factor_of(&own.cross_product, regime)?))
        };
        let marginals =
            conjugate.regressions.iter().enumerate().map(marginal).collect::<Result<_>>()?;
        Ok(Self { conjugate, marginals, seed })
    }

    fn draw(&self, generator: &mut Generator) -> Option<Draw> {
        let factors: Vec<Matrix> = (self.marginals.iter())
            .map(|(distribution, scale)| distribution.draw(scale.clone(), generator).0)
            .collect();
        let mut draw = self.conjugate.complete(&factors, generator).ok()?;
        draw.log_density += factors.iter().map(log_flat_prior).sum::<f64>();
        Some(draw)
    }
}

impl Source for Posterior {
    fn draws(&mut self, numbers: Range<usize>, monitor: &Monitor) -> Result<Vec<Option<Draw>>> {
        independent_draws(self.seed, 0, numbers, monitor, |generator| self.draw(generator))
    }
}
