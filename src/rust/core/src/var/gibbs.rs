//! The Gibbs sampler for common coefficients and a covariance per regime.

use super::block::{add_scaled, factor_of, log_det, outer_square};
use super::estimate::covariance_factors;
use super::pooled::Pooled;
use super::prior::{InverseWishart, log_flat_prior};
use super::proxy::ProxyLaw;
use super::source::SET_UP_STREAMS;
use super::{Design, Draw, Prior, ReducedForm, Source};
use crate::error::Result;
use crate::monitor::Monitor;
use crate::random::{Generator, normal_matrix, stream};
use dense::Matrix;
use std::ops::Range;

/// The length of the run that locates the posterior mean, on which proxy covariances are centred.
const PILOT_SWEEPS: usize = 4000;

struct Chain {
    pooled: Pooled,
    /// By regime, the covariance's conditional distribution and the number of observations.
    conditionals: Vec<(InverseWishart, f64)>,
    lags: usize,
    generator: Generator,
    deviation: Matrix,
    factors: Vec<Matrix>,
    log_density: f64,
}

impl Chain {
    fn new(design: &Design, prior: &Prior, generator: Generator) -> Result<Self> {
        let blocks = prior.update(design);
        let pooled = Pooled::new(&blocks)?;
        let conditionals = (blocks.iter())
            .map(|block| Ok((InverseWishart::new(design.variables(), block.count)?, block.count)))
            .collect::<Result<_>>()?;
        let deviation = pooled.zero();
        let factors = covariance_factors(&pooled, &blocks, &deviation)?;
        let lags = design.lags;
        Ok(Self {
            pooled,
            conditionals,
            lags,
            generator,
            deviation,
            factors,
            log_density: f64::NAN,
        })
    }

    fn advance(&mut self, sweeps: usize, monitor: &Monitor) -> Result<()> {
        let (n, k) = self.deviation.shape();
        for _ in 0..sweeps {
            monitor.check()?;
            let noise = normal_matrix(&mut self.generator, n, k);
            self.deviation = self.pooled.deviation(&self.factors, noise)?;
            self.log_density = 0.0;
            for (regime, (distribution, count)) in self.conditionals.iter().enumerate() {
                let scale = factor_of(&self.pooled.cross_product(regime, &self.deviation), regime)?;
                let (factor, trace) = distribution.draw(scale, &mut self.generator);
                self.log_density +=
                    log_flat_prior(&factor) - 0.5 * (count * log_det(&factor) + trace);
                self.factors[regime] = factor;
            }
        }
        Ok(())
    }

    fn form(&self) -> ReducedForm {
        ReducedForm {
            sigma: self.factors.iter().map(|factor| outer_square(factor.as_ref())).collect(),
            coefficients: vec![self.pooled.coefficients(&self.deviation)],
            lags: self.lags,
            proxy_cov: Matrix::zeros(0, self.deviation.nrows()),
        }
    }

    fn running_mean(&mut self, sweeps: usize, monitor: &Monitor) -> Result<ReducedForm> {
        let mut mean = self.form();
        for sweep in 1..=sweeps {
            self.advance(1, monitor)?;
            let form = self.form();
            let means = mean.sigma.iter_mut().chain(&mut mean.coefficients);
            for (mean, mut step) in means.zip(form.sigma.into_iter().chain(form.coefficients)) {
                add_scaled(&mut step, mean, -1.0);
                add_scaled(mean, &step, (sweep as f64).recip());
            }
        }
        Ok(mean)
    }
}

pub struct Gibbs {
    chain: Chain,
    proxies: Option<ProxyLaw>,
    seed: u64,
    /// The number of the draw that the next sweep makes.
    next: usize,
}

impl Gibbs {
    /// Starts at least squares and runs through the `burn` sweeps that are discarded.
    pub fn new(
        design: &Design,
        prior: &Prior,
        burn: usize,
        seed: u64,
        monitor: &Monitor,
    ) -> Result<Self> {
        let start = |index: u64| {
            let mut chain = Chain::new(design, prior, stream(seed, SET_UP_STREAMS + index))?;
            chain.advance(burn, monitor).map(|()| chain)
        };
        let mean = || start(1)?.running_mean(PILOT_SWEEPS, monitor);
        Ok(Self { chain: start(0)?, proxies: ProxyLaw::new(design, mean, monitor)?, seed, next: 0 })
    }
}

impl Source for Gibbs {
    fn draws(&mut self, numbers: Range<usize>, monitor: &Monitor) -> Result<Vec<Option<Draw>>> {
        let draw = |number: usize| {
            assert!(number >= self.next, "a Markov chain cannot go back");
            self.chain.advance(number + 1 - self.next, monitor)?;
            self.next = number + 1;
            let mut form = self.chain.form();
            if let Some(law) = &self.proxies {
                form.proxy_cov = law.draw(&form, &mut stream(self.seed, number as u64));
            }
            Ok(Some(Draw { form, log_density: self.chain.log_density }))
        };
        numbers.map(draw).collect()
    }
}
