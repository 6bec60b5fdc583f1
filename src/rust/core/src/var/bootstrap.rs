//! The residual and moving-block bootstraps, with Kilian's (1998) bias correction.

use super::block::{Block, add_scaled, log_likelihood, scaled};
use super::estimate::estimate_sample;
use super::proxy_law::ProxyLaw;
use super::resample::{Resampler, recolour, with_covariance};
use super::source::{SET_UP_STREAMS, independent_draws};
use super::stability::has_explosive_root;
use super::unbiased::unbiased;
use super::{Design, Draw, ReducedForm, Source, estimate, proxy};
use crate::error::{Error, Result};
use crate::monitor::Monitor;
use crate::random::Generator;
use dense::Matrix;
use std::ops::Range;

/// The bias is estimated from this many batches of replications, 1,000 in all.
const BIAS_BATCHES: usize = 10;
const BIAS_BATCH: usize = 100;

pub struct Bootstrap {
    design: Design,
    /// The original data and the law of its proxies, for the likelihood.
    blocks: Vec<Block>,
    proxies: Option<ProxyLaw>,
    /// The parameters that samples are simulated from.
    truth: ReducedForm,
    resampler: Resampler,
    /// Whether the covariances allow for the regressors, where the model's own do not.
    unbiased: bool,
    /// One matrix per set of coefficients, or none without bias correction.
    pub(crate) bias: Vec<Matrix>,
    seed: u64,
}

impl Bootstrap {
    /// Blocks of length one give the residual bootstrap.
    pub fn new(
        design: Design,
        block_length: usize,
        bias_correct: bool,
        seed: u64,
        monitor: &Monitor,
    ) -> Result<Self> {
        let mut truth = estimate(&design, monitor)?;
        let blocks = design.blocks(&design.table(&design.data));
        let residuals = design.residuals(&truth.coefficients);
        let has_breaks = design.regimes.len() > 1;
        let residuals = if has_breaks {
            truth.sigma = unbiased(&blocks, design.is_pooled())?.sigma;
            recolour(&design, &residuals, &truth.sigma)?
        } else {
            correct_covariance(&design, &mut truth);
            scaled(&residuals, design.inflation().sqrt())
        };
        if design.proxies.ncols() > 0 {
            truth.proxy_cov = proxy::covariance(&design.proxies, &residuals)?;
        }
        let spans = design.sigma_rows.clone().map_or(design.regimes.clone(), |rows| vec![rows]);
        let mut bootstrap = Self {
            proxies: ProxyLaw::new(&design, &spans, || Ok(truth.sigma.clone()), monitor)?,
            resampler: Resampler::new(&design, &residuals, design.proxies.clone(), block_length),
            unbiased: has_breaks || design.cointegration.is_some(),
            bias: Vec::new(),
            design,
            blocks,
            truth,
            seed,
        };
        if bias_correct {
            bootstrap.bias = bootstrap.estimate_bias(monitor)?;
            correct_bias(&mut bootstrap.truth, &bootstrap.bias);
        }
        Ok(bootstrap)
    }

    /// The model's own estimator on samples from `null`, whose coefficients are the estimated ones.
    pub fn under(design: Design, null: ReducedForm, seed: u64) -> Result<Self> {
        let residuals = recolour(&design, &design.residuals(&null.coefficients), &null.sigma)?;
        let proxies = with_covariance(&design.proxies, &residuals, &null.proxy_cov)?;
        Ok(Self {
            blocks: design.blocks(&design.table(&design.data)),
            proxies: None,
            resampler: Resampler::new(&design, &residuals, proxies, 1),
            truth: null,
            unbiased: false,
            bias: Vec::new(),
            design,
            seed,
        })
    }

    fn estimate_bias(&self, monitor: &Monitor) -> Result<Vec<Matrix>> {
        let (n, k) = self.truth.coefficients[0].shape();
        let mut bias = vec![Matrix::zeros(n, k); self.truth.coefficients.len()];
        let mut count = 0;
        for batch in 0..BIAS_BATCHES {
            let numbers = batch * BIAS_BATCH..(batch + 1) * BIAS_BATCH;
            let replicate = |generator: &mut Generator| self.replicate(generator, monitor);
            let forms = independent_draws(self.seed, SET_UP_STREAMS, numbers, monitor, replicate)?;
            for form in forms.into_iter().flatten() {
                count += 1;
                for (set, mut error) in form.coefficients.into_iter().enumerate() {
                    add_scaled(&mut error, &self.truth.coefficients[set], -1.0);
                    add_scaled(&mut error, &bias[set], -1.0);
                    add_scaled(&mut bias[set], &error, f64::from(count).recip());
                }
            }
        }
        if count == 0 {
            return Err(Error::BadData("No bootstrap sample could be estimated.".into()));
        }
        Ok(bias)
    }

    fn replicate(&self, generator: &mut Generator, monitor: &Monitor) -> Option<ReducedForm> {
        let design = &self.design;
        let (data, proxies) = self.resampler.simulate(design, &self.truth.coefficients, generator);
        let table = design.table(&data);
        let mut form = estimate_sample(design, &table, &proxies, monitor).ok()?;
        if self.unbiased && design.regimes.len() > 1 {
            form.sigma = unbiased(&design.blocks(&table), design.is_pooled()).ok()?.sigma;
        } else if self.unbiased {
            correct_covariance(design, &mut form);
        }
        Some(form)
    }
}

/// Johansen's covariance divides by all observations, so bands around it would lie too low.
fn correct_covariance(design: &Design, form: &mut ReducedForm) {
    if design.cointegration.is_some() {
        form.sigma[0] = scaled(&form.sigma[0], design.inflation());
    }
}

/// Subtracts the bias, shrunk as far as needed to keep a stable VAR stable. Explosive
/// coefficients are left alone.
pub(crate) fn correct_bias(form: &mut ReducedForm, bias: &[Matrix]) {
    for ((coefficients, bias), sigma) in form.coefficients.iter_mut().zip(bias).zip(&form.sigma) {
        if has_explosive_root(coefficients, form.lags, sigma) {
            continue;
        }
        let mut share = 1.0;
        for percent in (1..=100).rev() {
            share *= f64::from(percent) / 100.0;
            let mut corrected = coefficients.clone();
            add_scaled(&mut corrected, bias, -share);
            if !has_explosive_root(&corrected, form.lags, sigma) {
                *coefficients = corrected;
                break;
            }
        }
    }
}

impl Source for Bootstrap {
    fn draws(&mut self, numbers: Range<usize>, monitor: &Monitor) -> Result<Vec<Option<Draw>>> {
        independent_draws(self.seed, 0, numbers, monitor, |generator| {
            let mut form = self.replicate(generator, monitor)?;
            correct_bias(&mut form, &self.bias);
            let log_density = self.log_density(&form);
            log_density.is_finite().then_some(Draw { form, log_density })
        })
    }

    fn population(&self) -> Option<&ReducedForm> {
        Some(&self.truth)
    }

    fn log_density(&self, form: &ReducedForm) -> f64 {
        let of_proxies =
            self.proxies.as_ref().map(|law| law.log_density(&form.sigma, &form.proxy_cov));
        log_likelihood(&self.blocks, form).unwrap_or(f64::NAN) + of_proxies.unwrap_or(0.0)
    }
}
