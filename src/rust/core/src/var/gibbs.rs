//! The Gibbs sampler for a covariance per regime, with common coefficients or a prior on them.
//!
//! The prior on the coefficients is scaled by a fixed covariance. Scaled by a regime's own, as in
//! the conjugate prior, it would count as that many quiet observations there and feign a break.

use super::block::{Block, add_scaled, factor_of, log_det, outer_square, scaled};
use super::estimate::covariance_factors;
use super::one_structure::OneStructure;
use super::pooled::Pooled;
use super::prior::{InverseWishart, log_flat_prior};
use super::proxy_law::ProxyLaw;
use super::source::SET_UP_STREAMS;
use super::{Design, Draw, Prior, ReducedForm, Source};
use crate::error::Result;
use crate::monitor::Monitor;
use crate::random::{Generator, normal_matrix, stream};
use dense::Matrix;
use std::ops::Range;

/// The length of the run that locates the posterior mean, on which proxy covariances are centred.
const PILOT_SWEEPS: usize = 4000;

/// Regimes that share their coefficients.
struct Group {
    pooled: Pooled,
    /// By regime, the covariance's conditional distribution and the number of observations.
    conditionals: Vec<(InverseWishart, f64)>,
    deviation: Matrix,
    /// The Cholesky factor of each regime, and then the one that scales the prior, if any.
    factors: Vec<Matrix>,
}

impl Group {
    fn new(regimes: &[Block], prior: Option<(&Block, &Matrix)>) -> Result<Self> {
        let all: Vec<Block> = regimes.iter().chain(prior.map(|own| own.0)).cloned().collect();
        let pooled = Pooled::new(&all)?;
        let deviation = pooled.zero();
        let conditionals = (regimes.iter())
            .map(|block| Ok((InverseWishart::new(deviation.nrows(), block.count)?, block.count)))
            .collect::<Result<_>>()?;
        let mut factors = covariance_factors(&pooled, regimes, &deviation)?;
        factors.extend(prior.map(|own| own.1.clone()));
        Ok(Self { pooled, conditionals, deviation, factors })
    }

    fn draw_coefficients(&mut self, generator: &mut Generator) -> Result<()> {
        let (n, k) = self.deviation.shape();
        self.deviation = self.pooled.deviation(&self.factors, normal_matrix(generator, n, k))?;
        Ok(())
    }

    fn squares(&self, block: usize) -> Matrix {
        self.pooled.cross_product(block, &self.deviation)
    }

    /// The exponent of the normal density of a block's rows, at the covariance that it has now.
    fn exponent(&self, block: usize) -> f64 {
        self.factors.get(block).map_or(0.0, |factor| {
            let half = dense::solve_lower(factor.as_ref(), self.squares(block).as_ref());
            let white = dense::solve_lower(factor.as_ref(), half.transpose());
            -0.5 * (0..white.nrows()).map(|i| white[(i, i)]).sum::<f64>()
        })
    }

    /// Returns the log density at the new state.
    fn sweep(&mut self, generator: &mut Generator) -> Result<f64> {
        self.draw_coefficients(generator)?;
        let mut log_density = self.exponent(self.conditionals.len());
        for (regime, (distribution, count)) in self.conditionals.iter().enumerate() {
            let (factor, trace) =
                distribution.draw(factor_of(&self.squares(regime), regime)?, generator);
            log_density += log_flat_prior(&factor) - 0.5 * (count * log_det(&factor) + trace);
            self.factors[regime] = factor;
        }
        Ok(log_density)
    }
}

/// The same sweep where all regimes have one structure.
fn sweep_together(
    groups: &mut [Group],
    structure: &mut OneStructure,
    generator: &mut Generator,
) -> Result<f64> {
    let mut regimes = Vec::new();
    for group in groups.iter_mut() {
        group.draw_coefficients(generator)?;
        let own = group.conditionals.iter().enumerate();
        regimes.extend(own.map(|(regime, (_, count))| (group.squares(regime), *count)));
    }
    let factors = structure.draw(&regimes, generator)?;
    let mut log_density = log_flat_prior(&factors[0]);
    let mut drawn = factors.into_iter().zip(&regimes);
    for group in groups {
        for (regime, (factor, (_, count))) in
            drawn.by_ref().take(group.conditionals.len()).enumerate()
        {
            log_density -= 0.5 * count * log_det(&factor);
            group.factors[regime] = factor;
        }
        log_density += (0..group.factors.len()).map(|block| group.exponent(block)).sum::<f64>();
    }
    Ok(log_density)
}

struct Chain {
    groups: Vec<Group>,
    structure: Option<OneStructure>,
    generator: Generator,
    log_density: f64,
}

/// The factor of the residual covariance over all regimes, by least squares.
fn pooled_factor(design: &Design) -> Result<Matrix> {
    let blocks = design.blocks(&design.table(&design.data));
    let whole = Block::merge(&blocks.iter().collect::<Vec<_>>());
    let squares = whole.cross_product(&whole.regress()?);
    factor_of(&scaled(&squares, (whole.count - design.regressors() as f64).recip()), 0)
}

impl Chain {
    fn new(design: &Design, prior: &Prior, generator: Generator) -> Result<Self> {
        let (blocks, scale) = (prior.update(design), pooled_factor(design)?);
        let on_coefficients = prior.on_coefficients.as_ref().map(|dummies| (dummies, &scale));
        let groups = blocks.chunks(if design.lags_break { 1 } else { blocks.len() });
        let groups = groups.map(|own| Group::new(own, on_coefficients)).collect::<Result<_>>()?;
        let structure = prior.one_structure.then(|| OneStructure::new(scale));
        Ok(Self { groups, structure, generator, log_density: f64::NAN })
    }

    fn advance(&mut self, sweeps: usize, monitor: &Monitor) -> Result<()> {
        for _ in 0..sweeps {
            monitor.check()?;
            let (groups, generator) = (&mut self.groups, &mut self.generator);
            self.log_density = match &mut self.structure {
                Some(structure) => sweep_together(groups, structure, generator)?,
                None => {
                    groups.iter_mut().map(|group| group.sweep(generator)).sum::<Result<f64>>()?
                }
            };
        }
        Ok(())
    }

    fn covariances(&self) -> Vec<Matrix> {
        let factors = self.groups.iter().flat_map(|own| &own.factors[..own.conditionals.len()]);
        factors.map(|factor| outer_square(factor.as_ref())).collect()
    }

    fn mean_covariances(&mut self, sweeps: usize, monitor: &Monitor) -> Result<Vec<Matrix>> {
        let mut means = self.covariances();
        for sweep in 1..=sweeps {
            self.advance(1, monitor)?;
            for (mean, mut step) in means.iter_mut().zip(self.covariances()) {
                add_scaled(&mut step, mean, -1.0);
                add_scaled(mean, &step, (sweep as f64).recip());
            }
        }
        Ok(means)
    }
}

pub struct Gibbs {
    chain: Chain,
    proxies: Option<ProxyLaw>,
    lags: usize,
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
        let means = || start(1)?.mean_covariances(PILOT_SWEEPS, monitor);
        let proxies = ProxyLaw::new(design, &design.regimes, means, monitor)?;
        Ok(Self { chain: start(0)?, proxies, lags: design.lags, seed, next: 0 })
    }
}

impl Source for Gibbs {
    fn draws(&mut self, numbers: Range<usize>, monitor: &Monitor) -> Result<Vec<Option<Draw>>> {
        let draw = |number: usize| {
            assert!(number >= self.next, "a Markov chain cannot go back");
            self.chain.advance(number + 1 - self.next, monitor)?;
            self.next = number + 1;
            let (sigma, groups) = (self.chain.covariances(), self.chain.groups.iter());
            let coefficients = groups.map(|own| own.pooled.coefficients(&own.deviation)).collect();
            let (proxy_cov, of_proxies) = match &self.proxies {
                Some(law) => law.draw(&sigma, &mut stream(self.seed, number as u64)),
                None => (Matrix::zeros(0, sigma[0].nrows()), 0.0),
            };
            let form = ReducedForm { sigma, coefficients, lags: self.lags, proxy_cov };
            Ok(Some(Draw { form, log_density: self.chain.log_density + of_proxies }))
        };
        numbers.map(draw).collect()
    }
}
