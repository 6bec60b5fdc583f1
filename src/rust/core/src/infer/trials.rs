//! Numbered tries: a draw of the reduced form with its admissible set.

use crate::error::{Error, Result};
use crate::monitor::Monitor;
use crate::sets::Method;
use crate::solve::{Maximum, SolutionSet, Solver};
use crate::var::{Draw, Source, is_explosive};
use rayon::prelude::*;
use std::ops::Range;

/// A task holds enough paths to keep the lanes full, but few enough draws to share out evenly.
const PATHS_PER_TASK: usize = 256;
const MOST_DRAWS_PER_TASK: usize = 32;
/// Random starts for a replication's likelihood, on top of the estimate's maxima and its own roots.
const RANDOM_STARTS: usize = 2;
const MOST_HINTS: usize = 8;

/// One try of a sampler, before it is known whether it will be kept as a draw.
pub struct Trial {
    pub draw: Draw,
    pub set: SolutionSet,
    /// One per solution, or none if they weigh the same.
    pub weights: Vec<f64>,
    pub explosive: bool,
    /// Only where the identified set is a continuum, of which `set` then holds one point at most.
    pub fate: Option<Fate>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Fate {
    ProvedEmpty,
    NoneFound,
    /// Admissible, but given up for its small importance weight.
    Light,
    Drawn(Method),
}

impl Trial {
    pub(super) fn new(draw: Draw, set: SolutionSet, weights: Vec<f64>) -> Self {
        let explosive = !set.rotations.is_empty() && is_explosive(&draw.form);
        Self { draw, set, weights, explosive, fate: None }
    }
}

pub trait Trials {
    /// `None` for a try that gave no reduced form at which the restrictions make sense.
    fn run(&mut self, numbers: Range<usize>, monitor: &Monitor) -> Result<Vec<Option<Trial>>>;
}

/// A fault of one draw is counted; a fault of the model ends the run.
pub(super) fn tolerate<T>(outcome: Result<T>) -> Result<Option<T>> {
    match outcome {
        Err(
            Error::UnitRoot
            | Error::NotPositiveDefinite { .. }
            | Error::BadData(_)
            | Error::NoMaximum
            | Error::EmptyRegime
            | Error::Unbounded,
        ) => Ok(None),
        other => other.map(Some),
    }
}

/// Solves each draw of a source.
pub struct SolvedDraws<'a> {
    pub source: Box<dyn Source>,
    pub solver: &'a Solver,
    /// The estimate's maxima, and the regimes' shares of the observations if draws are estimated by
    /// maximum likelihood where they need it.
    pub hints: &'a [Maximum],
    pub shares: Option<&'a [f64]>,
}

impl Trials for SolvedDraws<'_> {
    fn run(&mut self, numbers: Range<usize>, monitor: &Monitor) -> Result<Vec<Option<Trial>>> {
        let Self { solver, hints, shares, .. } = *self;
        let draws = self.source.draws(numbers, monitor)?;
        let plainly = |draws: Vec<Option<Draw>>| {
            let forms: Vec<_> = draws.iter().flatten().map(|draw| &draw.form).collect();
            let mut sets = solver.solve(&forms, monitor)?.into_iter();
            let mut trials = Vec::with_capacity(draws.len());
            for draw in draws {
                let set = tolerate(draw.as_ref().and_then(|_| sets.next()).transpose())?.flatten();
                trials.push(draw.zip(set).map(|(draw, set)| Trial::new(draw, set, Vec::new())));
            }
            monitor.advance(
                trials.iter().flatten().filter(|trial| !trial.set.rotations.is_empty()).count(),
            );
            Ok(trials)
        };
        let Some(shares) = shares else {
            let size = (PATHS_PER_TASK / solver.paths().max(1)).clamp(1, MOST_DRAWS_PER_TASK);
            let tasks: Result<Vec<_>> =
                draws.into_par_iter().chunks(size).with_max_len(1).map(plainly).collect();
            return Ok(tasks?.into_iter().flatten().collect());
        };
        let starts = (&hints[..hints.len().min(MOST_HINTS)], RANDOM_STARTS);
        let by_likelihood = |draw: Option<Draw>| {
            let Some(draw) = draw else { return Ok(None) };
            let estimate = tolerate(solver.estimate(&draw.form, Some(shares), starts, monitor))?;
            monitor.advance(usize::from(
                estimate.as_ref().is_some_and(|own| !own.set.rotations.is_empty()),
            ));
            Ok(estimate.map(|own| Trial::new(Draw { form: own.form, ..draw }, own.set, Vec::new())))
        };
        let mut trials: Vec<Option<Trial>> =
            draws.into_par_iter().map(by_likelihood).collect::<Result<_>>()?;
        for Trial { draw, .. } in trials.iter_mut().flatten() {
            draw.log_density = self.source.log_density(&draw.form);
        }
        Ok(trials)
    }
}
