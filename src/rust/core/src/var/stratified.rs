//! The posterior of a VAR without breaks whose proxies span only part of the sample.
//!
//! Each stratum has its own inverse Wishart covariance, and `Σ` is their average. The coefficients
//! are normal around the usual posterior mean with the sandwich variance that those covariances
//! give (Müller, 2013). Every mean is that of the conjugate posterior, and so is the spread where
//! the strata turn out alike.

use super::block::{Block, add_scaled, factor_of, outer_square, scaled};
use super::conjugate::Regression;
use super::design::rows_of;
use super::prior::{InverseWishart, log_flat_prior};
use super::proxy_law::ProxyLaw;
use super::source::independent_draws;
use super::strata::strata;
use super::{Design, Draw, Prior, ReducedForm, Source};
use crate::error::Result;
use crate::monitor::Monitor;
use crate::random::{Generator, normal_matrix};
use dense::Matrix;
use std::ops::Range;

/// Rows of the regression, and what takes their errors to those of the coefficients.
struct Rows {
    block: Block,
    loading: Matrix,
}

struct Part {
    rows: Rows,
    distribution: InverseWishart,
    scale_factor: Matrix,
    /// Its weight in the covariance of all the errors, and in the `Σ` that a draw reports.
    share: f64,
    reported: f64,
}

pub struct StratifiedPosterior {
    mean: Matrix,
    parts: Vec<Part>,
    dummies: Option<Rows>,
    proxies: Option<ProxyLaw>,
    lags: usize,
    seed: u64,
}

impl StratifiedPosterior {
    pub fn applies_to(design: &Design) -> bool {
        design.regimes.len() == 1 && strata(design).len() > 1
    }

    pub fn new(design: &Design, prior: &Prior, seed: u64, monitor: &Monitor) -> Result<Self> {
        let (n, k, table) = (design.variables(), design.regressors(), design.table(&design.data));
        let whole = Regression::new(&prior.update(design)[0])?;
        let rows = |block: Block| {
            let whitened = dense::product(block.x(), whole.spread.transpose());
            let loading = dense::product(whitened.as_ref(), whole.spread.as_ref());
            (block.count - whitened.squared_norm_l2(), Rows { block, loading })
        };
        let spans: Vec<Range<usize>> = strata(design).into_iter().map(|own| own.rows).collect();
        let in_span = |span| rows(Block::new(rows_of(&table, span), k, span.len() as f64));
        let (free, blocks): (Vec<f64>, Vec<Rows>) = spans.iter().map(in_span).unzip();
        let dummies = prior.dummies.first().map(|block| rows(block.clone()).1);
        let excess = (whole.degrees - (n + 1) as f64).max(1.0);
        let (mut parts, mut means) = (Vec::new(), Vec::new());
        for ((rows, own), span) in blocks.into_iter().zip(&free).zip(&spans) {
            let share = own / free.iter().sum::<f64>();
            let mut scale = rows.block.cross_product(&whole.mean);
            if let Some(dummies) = &dummies {
                add_scaled(&mut scale, &dummies.block.cross_product(&whole.mean), share);
            }
            means.push(scaled(&scale, (share * excess).recip()));
            let reported = design.sigma_rows.as_ref().map_or(share, |window| {
                let inside = span.clone().filter(|t| window.contains(t)).count() as f64;
                inside / span.len() as f64 * own / design.divisor(0)
            });
            let distribution = InverseWishart::new(n, share * excess + (n + 1) as f64)?;
            let scale_factor = factor_of(&scale, 0)?;
            parts.push(Part { rows, distribution, scale_factor, share, reported });
        }
        let proxies = ProxyLaw::new(design, &spans, || Ok(means), monitor)?;
        Ok(Self { mean: whole.mean, parts, dummies, proxies, lags: design.lags, seed })
    }

    fn draw(&self, generator: &mut Generator) -> Option<Draw> {
        let n = self.mean.nrows();
        let draw_factor =
            |part: &Part| part.distribution.draw(part.scale_factor.clone(), generator).0;
        let mut factors: Vec<Matrix> = self.parts.iter().map(draw_factor).collect();
        let covariances: Vec<Matrix> = factors.iter().map(|f| outer_square(f.as_ref())).collect();
        let (mut average, mut sigma) = (Matrix::zeros(n, n), Matrix::zeros(n, n));
        for (part, covariance) in self.parts.iter().zip(&covariances) {
            add_scaled(&mut average, covariance, part.share);
            add_scaled(&mut sigma, covariance, part.reported);
        }
        let mut log_density: f64 = factors.iter().map(log_flat_prior).sum();
        factors.push(factor_of(&average, 0).ok()?);
        let all_rows =
            || self.parts.iter().map(|part| &part.rows).chain(&self.dummies).zip(&factors);
        let mut coefficients = self.mean.clone();
        for (Rows { loading, .. }, factor) in all_rows() {
            let noise = normal_matrix(generator, n, loading.nrows());
            let errors = dense::product(factor.as_ref(), noise.as_ref());
            dense::add_product(coefficients.as_mut(), errors.as_ref(), loading.as_ref(), 1.0);
        }
        let (proxy_cov, of_proxies) = self.proxies.as_ref()?.draw(&covariances, generator);
        let likelihood =
            |(rows, factor): (&Rows, _)| rows.block.log_likelihood(&coefficients, factor);
        log_density += of_proxies + all_rows().map(likelihood).sum::<f64>();
        let (sigma, coefficients) = (vec![sigma], vec![coefficients]);
        Some(Draw {
            form: ReducedForm { sigma, coefficients, lags: self.lags, proxy_cov },
            log_density,
        })
    }
}

impl Source for StratifiedPosterior {
    fn draws(&mut self, numbers: Range<usize>, monitor: &Monitor) -> Result<Vec<Option<Draw>>> {
        independent_draws(self.seed, 0, numbers, monitor, |generator| self.draw(generator))
    }
}
