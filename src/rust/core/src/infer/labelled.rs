//! Draws of shocks that are known up to order and sign, each with all its labellings.

use super::null::until_plain;
use super::trials::{Trial, Trials, tolerate};
use crate::error::{Error, Result};
use crate::monitor::Monitor;
use crate::random::{Generator, stream};
use crate::separate::{Equalities, Fit, Model, Replication, Replicator, Resampling, Search};
use crate::solve::Labelling;
use crate::var::{Bootstrap, Draw, ReducedForm, Source, correct_bias};
use dense::Matrix;
use rayon::prelude::*;
use std::ops::Range;

/// A replication starts from this many of the estimate's maxima under equalities.
const MOST_HINTS: usize = 4;

fn labelled(
    labelling: Labelling,
    draw: Draw,
    impact: Option<&Matrix>,
    monitor: &Monitor,
) -> Result<Trial> {
    monitor.check()?;
    let set = labelling.of(&draw.form, impact)?;
    monitor.advance(usize::from(!set.rotations.is_empty()));
    Ok(Trial::new(draw, set, Vec::new()))
}

/// Reduced forms whose regimes give the shocks, or that come with them.
pub struct LabelledDraws<'a> {
    pub source: Box<dyn Source>,
    pub labelling: Labelling<'a>,
    /// One for each draw, or none.
    pub impacts: &'a [Matrix],
}

impl Trials for LabelledDraws<'_> {
    fn run(&mut self, numbers: Range<usize>, monitor: &Monitor) -> Result<Vec<Option<Trial>>> {
        let Self { labelling, impacts, .. } = *self;
        let trial = |(draw, number): (Option<Draw>, usize)| {
            let trial = draw.map(|draw| labelled(labelling, draw, impacts.get(number), monitor));
            Ok(tolerate(trial.transpose())?.flatten())
        };
        self.source
            .draws(numbers.clone(), monitor)?
            .into_par_iter()
            .zip(numbers)
            .map(trial)
            .collect()
    }
}

/// The bootstrap that separates the shocks again in each sample.
pub struct Replications<'a> {
    replicator: Replicator<'a>,
    labelling: Labelling<'a>,
    /// The estimate's maximum without equalities, and its maxima with them, if there are any.
    free: &'a Fit,
    restricted: &'a [Fit],
    /// That of the lag coefficients, or none without Kilian's correction.
    bias: Vec<Matrix>,
    seed: u64,
}

pub struct Plan {
    pub block_length: usize,
    pub bias_correct: bool,
    pub under_null: bool,
    pub seed: u64,
}

impl<'a> Replications<'a> {
    pub fn new(
        model: &'a Model,
        labelling: Labelling<'a>,
        (free, restricted): (&'a Fit, &'a [Fit]),
        Plan { block_length, bias_correct, under_null, seed }: Plan,
        monitor: &Monitor,
    ) -> Result<Self> {
        let (fit, mut bias) = (restricted.first().unwrap_or(free), Vec::new());
        let mut truth = fit.form.clone();
        if let Some(design) = model.design.as_ref().filter(|_| bias_correct) {
            bias = Bootstrap::new(design.clone(), block_length, true, seed, monitor)?.bias;
            correct_bias(&mut truth, &bias);
        }
        let corrected = labelling.scheme.equations().iter().all(|own| own.is_plain_zero());
        let resampling = Resampling { block_length, corrected, under_null };
        let replicator = Replicator::new(model, fit, Some(truth.coefficients), resampling)?;
        let restricted = &restricted[..restricted.len().min(MOST_HINTS)];
        Ok(Self { replicator, labelling, free, restricted, bias, seed })
    }

    /// The reduced form and the impact that samples come from.
    pub fn population(&self) -> Result<(ReducedForm, Matrix)> {
        self.replicator.population()
    }

    /// The best admissible maximum under the equalities, and whether its coefficients moved.
    fn restrict(
        &self,
        replication: &Replication,
        form: &ReducedForm,
        generator: &mut Generator,
        monitor: &Monitor,
    ) -> Result<(Fit, bool)> {
        let sample = replication.sample(form)?;
        let equalities = Equalities::new(self.labelling.scheme, &sample)?;
        let hints: Vec<&Fit> = self.restricted.iter().collect();
        let mut maxima =
            Search::new(&sample, Some(&equalities), monitor).again(&hints, generator)?;
        self.labelling.drop_inadmissible(&mut maxima)?;
        Ok((maxima.fits.swap_remove(0), equalities.are_static && sample.moves_coefficients()))
    }

    fn trial(&self, generator: &mut Generator, monitor: &Monitor) -> Result<Trial> {
        let replication = self.replicator.replicate(generator, monitor)?;
        let sample = replication.sample(&replication.form)?;
        let hint = self.restricted.first().unwrap_or(self.free);
        let mut fit =
            Search::new(&sample, None, monitor).again(&[hint], generator)?.fits.swap_remove(0);
        correct_bias(&mut fit.form, &self.bias);
        if !self.restricted.is_empty() {
            let moved;
            (fit, moved) = self.restrict(&replication, &fit.form, generator, monitor)?;
            correct_bias(&mut fit.form, if moved { &self.bias } else { &[] });
        }
        if !fit.converged {
            return Err(Error::NoMaximum);
        }
        let (form, impact) = replication.unbiased(&sample, &fit)?;
        let draw = Draw { form, log_density: self.replicator.log_density(&fit) };
        labelled(self.labelling, draw, Some(&impact), monitor)
    }

    /// The log likelihood per period that the equalities cost in one sample; or without any, that one
    /// structure for all regimes does.
    fn statistic(&self, generator: &mut Generator, monitor: &Monitor) -> Result<f64> {
        let replication = self.replicator.replicate(generator, monitor)?;
        let sample = replication.sample(&replication.form)?;
        let climb = |hint: &Fit, generator: &mut Generator| -> Result<Fit> {
            Ok(Search::new(&sample, None, monitor).again(&[hint], generator)?.fits.swap_remove(0))
        };
        let free = climb(self.restricted.first().unwrap_or(self.free), generator)?;
        if self.restricted.is_empty() {
            return Ok((replication.unrestricted()? - free.log_likelihood) / sample.periods());
        }
        let (restricted, _) = self.restrict(&replication, &free.form, generator, monitor)?;
        let highest = free.log_likelihood.max(climb(&restricted, generator)?.log_likelihood);
        Ok((highest - restricted.log_likelihood) / sample.periods())
    }

    /// The likelihood ratio in up to `most` samples; NaN where it has no maximum.
    pub fn null_statistics(&self, limits: (f64, usize), monitor: &Monitor) -> Result<Vec<f64>> {
        let statistic = |number: usize| {
            monitor.advance(1);
            let found = self.statistic(&mut stream(self.seed, number as u64), monitor);
            Ok(tolerate(found)?.unwrap_or(f64::NAN))
        };
        until_plain(limits, |numbers| numbers.into_par_iter().map(statistic).collect())
    }
}

impl Trials for Replications<'_> {
    fn run(&mut self, numbers: Range<usize>, monitor: &Monitor) -> Result<Vec<Option<Trial>>> {
        let trial = |number| tolerate(self.trial(&mut stream(self.seed, number as u64), monitor));
        numbers.into_par_iter().map(trial).collect()
    }
}
