//! The residual and moving-block bootstraps, with Kilian's (1998) bias correction.

use super::block::{Block, add_scaled, log_likelihood};
use super::estimate::estimate_sample;
use super::source::{SET_UP_STREAMS, independent_draws};
use super::stability::has_explosive_root;
use super::{Design, Draw, ReducedForm, Source, estimate};
use crate::error::{Error, Result};
use crate::monitor::Monitor;
use crate::random::Generator;
use dense::Matrix;
use rand::RngExt;
use std::ops::Range;

/// The bias is estimated from this many batches of replications, 1,000 in all.
const BIAS_BATCHES: usize = 10;
const BIAS_BATCH: usize = 100;

pub struct Bootstrap {
    design: Design,
    /// The original data, for the likelihood.
    blocks: Vec<Block>,
    /// The parameters that samples are simulated from.
    truth: ReducedForm,
    /// Variables by observations, scaled to have the estimated covariance.
    residuals: Matrix,
    /// By regime, the mean over all blocks of the residual at each place in a block.
    centres: Vec<Matrix>,
    /// One matrix per set of coefficients, or none without bias correction.
    bias: Vec<Matrix>,
    seed: u64,
}

impl Bootstrap {
    /// Blocks of length one give the residual bootstrap. No regime may be shorter than a block.
    pub fn new(
        design: Design,
        block_length: usize,
        bias_correct: bool,
        seed: u64,
        monitor: &Monitor,
    ) -> Result<Self> {
        let truth = estimate(&design, monitor)?;
        let mut residuals = design.residuals(&truth.coefficients).transpose().to_owned();
        let mut centres = Vec::new();
        for (regime, rows) in design.regimes.iter().enumerate() {
            let scale = (rows.len() as f64 / design.divisor(regime)).sqrt();
            for t in rows.clone() {
                residuals.col_as_slice_mut(t).iter_mut().for_each(|residual| *residual *= scale);
            }
            // Brüggemann, Jentsch and Trenkler (2016): rows near the ends enter fewer blocks.
            let starts = rows.start..rows.end + 1 - block_length;
            centres.push(Matrix::from_fn(design.variables(), block_length, |i, place| {
                starts.clone().map(|t| residuals[(i, t + place)]).sum::<f64>() / starts.len() as f64
            }));
        }
        let blocks = design.blocks(&design.table(&design.data));
        let mut bootstrap = Self { design, blocks, truth, residuals, centres, bias: vec![], seed };
        if bias_correct {
            bootstrap.bias = bootstrap.estimate_bias(monitor)?;
            correct_bias(&mut bootstrap.truth, &bootstrap.bias);
        }
        Ok(bootstrap)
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

    /// New data from the original presample on, and the proxies that go with their residuals.
    fn simulate(&self, generator: &mut Generator) -> (Matrix, Matrix) {
        let Design { data, exogenous, proxies, lags, regimes, .. } = &self.design;
        let n = data.ncols();
        let mut sources = Vec::with_capacity(exogenous.nrows());
        // Newest period first, so that the lags of a period follow it in the regressors' order.
        let mut path = vec![0.0; data.nrows() * n];
        for (t, period) in path.rchunks_exact_mut(n).take(*lags).enumerate() {
            period.iter_mut().enumerate().for_each(|(i, value)| *value = data[(t, i)]);
        }
        for (regime, (rows, centres)) in regimes.iter().zip(&self.centres).enumerate() {
            let equations = self.truth.coefficients_in(regime).transpose().to_owned();
            let length = centres.ncols();
            for first in rows.clone().step_by(length) {
                let start = generator.random_range(rows.start..=rows.end - length);
                for (place, t) in (first..rows.end.min(first + length)).enumerate() {
                    sources.push(start + place);
                    let (present, past) = path[(exogenous.nrows() - 1 - t) * n..].split_at_mut(n);
                    for (i, value) in present.iter_mut().enumerate() {
                        let (on_lags, on_rest) = equations.col_as_slice(i).split_at(n * lags);
                        let rest = on_rest.iter().enumerate().map(|(j, b)| b * exogenous[(t, j)]);
                        let shock = self.residuals[(i, start + place)] - centres[(i, place)];
                        *value = shock + rest.sum::<f64>() + dense::dot(on_lags, past);
                    }
                }
            }
        }
        (
            Matrix::from_fn(data.nrows(), n, |t, i| path[(data.nrows() - 1 - t) * n + i]),
            Matrix::from_fn(sources.len(), proxies.ncols(), |t, j| proxies[(sources[t], j)]),
        )
    }

    fn replicate(&self, generator: &mut Generator, monitor: &Monitor) -> Option<ReducedForm> {
        let (data, proxies) = self.simulate(generator);
        estimate_sample(&self.design, &data, &proxies, monitor).ok()
    }
}

/// Subtracts the bias, shrunk as far as needed to keep a stable VAR stable. Explosive
/// coefficients are left alone.
fn correct_bias(form: &mut ReducedForm, bias: &[Matrix]) {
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
            Some(Draw { log_density: log_likelihood(&self.blocks, &form).ok()?, form })
        })
    }

    fn population(&self) -> Option<&ReducedForm> {
        Some(&self.truth)
    }

    fn log_density(&self, form: &ReducedForm) -> f64 {
        log_likelihood(&self.blocks, form).unwrap_or(f64::NAN)
    }
}
