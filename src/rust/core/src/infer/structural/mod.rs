//! The Markov chain for a prior on the structure, with a jump between equivalent modes.

mod hamilton;
mod ladder;
mod rows;
mod target;

use super::trials::{Trial, Trials, tolerate};
use crate::error::Result;
use crate::monitor::Monitor;
use crate::random::{Generator, normal, stream};
use crate::restrict::Column;
use crate::solve::{EqualitySolver, Estimate, Roots, Rotation};
use crate::var::{Conjugate, Draw, effective_sample_size};
use dense::{Matrix, product};
use ladder::Ladder;
use rand::RngExt;
use std::ops::Range;
use target::{Target, singular};

/// A pilot run of this many draws must be worth this share of independent ones.
const PILOT_DRAWS: usize = 400;
const PILOT_EFFICIENCY: f64 = 0.4;
/// A lower maximum within this many points of log likelihood can hold some of the posterior.
const RIVAL_SHORTFALL: f64 = 10.0;

pub struct StructuralPrior {
    /// For each equation of `A u = B e`, columns that are orthogonal to its rows of `A` and `B`.
    pub normals: Vec<Matrix>,
    /// The prior precision of each entry of `A0`; zero is flat.
    pub precision: Matrix,
    pub start: Option<Matrix>,
    pub burn: usize,
}

pub struct StructuralChain<'a> {
    /// For every shock, since a jump moves them all.
    solver: &'a EqualitySolver,
    selected: Vec<Column>,
    conjugate: Conjugate,
    target: Target,
    ladder: Ladder,
    /// Between two draws.
    sweeps: usize,
    generator: Generator,
}

/// A draw with its equivalent structures, and the one that the chain went on from.
struct Visit {
    draw: Draw,
    roots: Roots,
    modes: Vec<Rotation>,
    states: Vec<Matrix>,
    odds: Vec<f64>,
    /// `None` where the normalisation rules the chain's state out.
    visited: Option<usize>,
}

/// The whitened `A0` of the estimate, or else a random one that meets the restrictions.
fn first_state(target: &Target, estimate: &Estimate, generator: &mut Generator) -> Result<Matrix> {
    if let Some(root) = estimate.set.rotations.first().or(estimate.roots.first()) {
        let impact = product(estimate.form.cholesky(0)?.as_ref(), root.0[0].as_ref());
        let white = product(target.whitener.as_ref(), impact.as_ref());
        return dense::inverse(white.as_ref()).ok_or_else(singular);
    }
    let point = |space: &Matrix| (0..space.ncols()).map(|_| normal(generator)).collect();
    let [a, b] = target.matrices(&target.spaces.iter().map(point).collect::<Vec<_>>());
    Ok(product(dense::inverse(b.as_ref()).ok_or_else(singular)?.as_ref(), a.as_ref()))
}

impl<'a> StructuralChain<'a> {
    /// The prior's normals must say the same as the equalities of the solver's scheme.
    pub fn new(
        (solver, estimate): (&'a EqualitySolver, &Estimate),
        selected: &[usize],
        (conjugate, prior): (Conjugate, StructuralPrior),
        seed: u64,
        monitor: &Monitor,
    ) -> Result<Self> {
        let (degrees, mut generator) = (conjugate.degrees(0), stream(seed, 0));
        let target =
            Target::new(conjugate.cross_product(0), degrees, &prior.normals, prior.precision)?;
        let start = match prior.start {
            Some(a0) => dense::solve_upper(target.whitener.transpose(), a0.transpose())
                .transpose()
                .to_owned(),
            None => first_state(&target, estimate, &mut generator)?,
        };
        let tempered = match &estimate.maxima[..] {
            [best, next, ..] => degrees * (next.shortfall - best.shortfall) < RIVAL_SHORTFALL,
            _ => false,
        };
        let ladder = Ladder::new(&target, &start, tempered);
        let selected = solver.scheme.columns_of(selected).collect();
        let mut chain = Self { solver, selected, conjugate, target, ladder, sweeps: 1, generator };
        chain.tune(monitor)?;
        for _ in 0..prior.burn {
            tolerate(chain.visit(false, monitor))?;
        }
        Ok(chain)
    }

    /// Raises the sweeps between draws until these are nearly independent, or to their limit.
    fn tune(&mut self, monitor: &Monitor) -> Result<()> {
        while self.sweeps < self.ladder.most_sweeps() {
            let mut traces: Vec<Vec<f64>> = Vec::new();
            for _ in 0..PILOT_DRAWS {
                let Some(visit) = tolerate(self.visit(true, monitor))? else { continue };
                let features = visit.features();
                traces.resize_with(traces.len().max(features.len()), Vec::new);
                traces.iter_mut().zip(features).for_each(|(trace, value)| trace.push(value));
            }
            let moves =
                |trace: &&Vec<f64>| trace.iter().any(|value| (value - trace[0]).abs() > 1e-8);
            let efficiency = |trace: &Vec<f64>| effective_sample_size(trace) / trace.len() as f64;
            let least = traces.iter().filter(moves).map(efficiency).fold(1.0, f64::min);
            if least >= PILOT_EFFICIENCY {
                break;
            }
            let growth = (1.5 * PILOT_EFFICIENCY / least).clamp(2.0, 10.0).ceil() as usize;
            self.sweeps = (self.sweeps * growth).min(self.ladder.most_sweeps());
        }
        Ok(())
    }

    /// Advances the chain, and jumps to one of the equivalent structures with the odds of its prior
    /// density over its Jacobian, which leaves the posterior unchanged.
    fn visit(&mut self, tune: bool, monitor: &Monitor) -> Result<Visit> {
        let (solver, target) = (self.solver, &self.target);
        self.ladder.advance(target, (self.sweeps, tune), &mut self.generator, monitor)?;
        let white = dense::inverse(self.ladder.state().as_ref()).ok_or_else(singular)?;
        let impact = dense::solve_lower(target.whitener.as_ref(), white.as_ref());
        let mut draw =
            self.conjugate.complete(std::slice::from_ref(&impact), &mut self.generator)?;
        let factor = draw.form.cholesky(0)?;
        let known = Rotation(vec![dense::solve_lower(factor.as_ref(), impact.as_ref())]);
        let mut roots = solver.equivalents(&draw.form, known.clone(), monitor)?;
        let (found, columns) = (std::mem::take(&mut roots.rotations), solver.scheme.columns());
        let modes = solver.distinct_on(&roots, found, &columns);

        let relative = product(target.whitener.as_ref(), factor.as_ref());
        let (mut states, mut log_odds, mut highest) = (Vec::new(), Vec::new(), f64::MIN);
        for mode in &modes {
            let white = product(relative.as_ref(), mode.0[0].as_ref());
            let state = dense::inverse(white.as_ref()).ok_or_else(singular)?;
            let log_prior = target.log_prior(&state);
            let log_jacobian = if modes.len() > 1 { target.log_jacobian(&white)? } else { 0.0 };
            highest = highest.max(log_prior);
            log_odds.push(log_prior - log_jacobian);
            states.push(state);
        }
        draw.log_density += highest;
        let largest = log_odds.iter().copied().fold(f64::MIN, f64::max);
        let odds: Vec<f64> = log_odds.iter().map(|log| (log - largest).exp()).collect();
        let mut level = self.generator.random::<f64>() * odds.iter().sum::<f64>();
        let passed = |odds: &f64| {
            level -= odds;
            level <= 0.0
        };
        let allowed = modes.iter().any(|mode| mode.distance(&known, &columns) < 1e-8);
        let visited = allowed.then(|| odds.iter().position(passed).unwrap_or_default());
        if let Some(mode) = visited {
            self.ladder.state().clone_from(&states[mode]);
        }
        Ok(Visit { draw, roots, modes, states, odds, visited })
    }

    /// The chain ignores the sign restrictions, and a try counts only if the structure that it
    /// visits meets them, which truncates the posterior as they ask.
    fn trial(&mut self, monitor: &Monitor) -> Result<Trial> {
        let solver = self.solver;
        let Visit { draw, mut roots, modes, odds, visited, .. } = self.visit(false, monitor)?;
        let admissible: Vec<bool> =
            modes.iter().map(|mode| solver.passes_signs(&roots, mode)).collect();
        roots.rotations.clone_from(&modes);
        let mut set = solver.admit(&mut roots)?;
        set.rotations = match visited.is_some_and(|mode| admissible[mode]) {
            true => solver.distinct_on(&roots, set.rotations, &self.selected),
            false => Vec::new(),
        };
        let mut weights = vec![0.0; set.rotations.len()];
        for ((mode, odds), _) in
            modes.iter().zip(odds).zip(admissible).filter(|(_, admissible)| *admissible)
        {
            let gap = |k: &usize| mode.distance(&set.rotations[*k], &self.selected);
            (0..weights.len())
                .min_by(|a, b| gap(a).total_cmp(&gap(b)))
                .inspect(|&k| weights[k] += odds);
        }
        let total: f64 = weights.iter().sum();
        weights.iter_mut().for_each(|weight| *weight /= total);
        Ok(Trial::new(draw, set, weights))
    }
}

impl Visit {
    /// Products of entries within each row, averaged over the modes. Neither a shock's sign nor a
    /// jump moves them, so they show how slowly the chain itself travels.
    fn features(&self) -> Vec<f64> {
        let Some(n) = self.states.first().map(Matrix::nrows) else { return Vec::new() };
        let total: f64 = self.odds.iter().sum();
        let mean = |place: usize| {
            let (i, j, shift) = (place % n, place / n % n, place / (n * n));
            let term = |(w, odds): (&Matrix, &f64)| odds * w[(i, j)] * w[(i, (j + shift) % n)];
            self.states.iter().zip(&self.odds).map(term).sum::<f64>() / total
        };
        (0..2 * n * n).map(mean).collect()
    }
}

impl Trials for StructuralChain<'_> {
    fn run(&mut self, numbers: Range<usize>, monitor: &Monitor) -> Result<Vec<Option<Trial>>> {
        let trial = |_| {
            let trial = tolerate(self.trial(monitor))?;
            monitor.advance(usize::from(
                trial.as_ref().is_some_and(|trial| !trial.weights.is_empty()),
            ));
            Ok(trial)
        };
        numbers.map(trial).collect()
    }
}
