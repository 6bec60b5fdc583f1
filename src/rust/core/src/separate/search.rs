//! The search for the highest maximum, from many starts. Nothing proves that it is found.

use super::chart::{Chart, Space};
use super::climb::{Climb, Flaw, Outcome, State};
use super::equalities::Equalities;
use super::sample::{Fit, Sample};
use super::starts::SEED;
use crate::error::{Error, Result};
use crate::monitor::Monitor;
use crate::random::{Generator, orthogonal_matrix, stream};
use dense::Matrix;
use rayon::prelude::*;

/// Batches of starts go on until this many have reached the best maximum, or there were so many.
const ENOUGH_ARRIVALS: usize = 4;
const MOST_BATCHES: usize = 6;
const MOST_MAXIMA: usize = 12;
/// Gains per period at which a climb stops: to tell maxima apart, and to pin one down. With kinks
/// there is no end of small gains.
const ROUGH: f64 = 1e-8;
const FINE: f64 = 1e-17;
const ROUGH_WITH_KINKS: f64 = 1e-5;
const FINE_WITH_KINKS: f64 = 1e-9;
/// Log likelihoods this close belong to one maximum.
const SAME_HEIGHT: f64 = 2e-3;
/// A measure of dependence costs the square of the periods, so starts are screened on this many.
const SCREENING_PERIODS: usize = 500;

pub struct Maxima {
    /// The best first.
    pub fits: Vec<Fit>,
    pub starts: usize,
    /// Those that ended in an empty regime or an unbounded likelihood.
    pub degenerate: usize,
    /// How many of the equalities are independent at the best maximum.
    pub restrictions: usize,
    /// The log likelihood of the highest maximum, even if it is no longer among the fits.
    pub highest: f64,
}

pub struct Search<'a> {
    climb: Climb<'a>,
    /// Distinct maxima, the best first.
    found: Vec<State>,
    flaws: Vec<Flaw>,
    starts: usize,
}

impl<'a> Search<'a> {
    pub fn new(
        sample: &'a Sample,
        equalities: Option<&'a Equalities>,
        monitor: &'a Monitor,
    ) -> Self {
        let free = if sample.law().is_likelihood() { Space::Invertible } else { Space::Orthogonal };
        let climb = Climb { sample, space: equalities.map_or(free, Space::Restricted), monitor };
        Self { climb, found: Vec::new(), flaws: Vec::new(), starts: 0 }
    }

    fn are_one(&self, a: &State, b: &State) -> bool {
        let sample = self.climb.sample;
        if sample.law().is_likelihood() {
            return (a.value - b.value).abs() * (sample.residuals.nrows() as f64) < SAME_HEIGHT;
        }
        let cosines = dense::product(a.unmixing.as_ref(), b.unmixing.transpose());
        cosines.row_iter().all(|row| row.norm_max() > 0.985)
    }

    fn record(&mut self, outcomes: Vec<Outcome>) {
        let mut all = std::mem::take(&mut self.found);
        all.extend(outcomes.into_iter().flatten());
        all.sort_by(|a, b| b.value.total_cmp(&a.value));
        for state in all {
            match self.found.iter().position(|known| self.are_one(known, &state)) {
                Some(place) => {
                    self.found[place].starts += state.starts;
                    self.found[place].converged |= state.converged;
                }
                None => self.found.push(state),
            }
        }
    }

    fn climb_all(&self, starts: Vec<State>, tolerance: f64) -> Result<Vec<Outcome>> {
        starts.into_par_iter().map(|start| self.climb.run(start, tolerance)).collect()
    }

    /// Climbs from `starts`, each of which counts as `weight` independent ones.
    fn explore(&mut self, starts: Vec<State>, weight: usize) -> Result<()> {
        self.starts += weight * starts.len();
        let starts = starts.into_iter().map(|start| State { starts: weight, ..start }).collect();
        let smooth = self.climb.sample.law().is_likelihood();
        let outcomes = self.climb_all(starts, if smooth { ROUGH } else { ROUGH_WITH_KINKS })?;
        if weight > 0 {
            self.flaws.extend(outcomes.iter().filter_map(|own| own.as_ref().err()));
        }
        self.record(outcomes);
        Ok(())
    }

    /// Tries the neighbours of the best maximum until none is better.
    fn improve(&mut self, generator: &mut Generator) -> Result<()> {
        for _ in 0..MOST_BATCHES {
            let Some(best) = self.found.first().cloned() else { break };
            self.explore(self.climb.neighbours(&best, generator), 0)?;
            if self.are_one(&best, &self.found[0]) {
                break;
            }
        }
        Ok(())
    }

    /// Batches of starts, until enough of them have reached a maximum that no neighbour beats. One
    /// batch will do only if nearly all its starts agree.
    fn explore_widely(&mut self, start: impl Fn(&Climb, usize) -> Option<State>) -> Result<()> {
        let effort = if self.climb.sample.law().finds_regimes() { 2 } else { 1 };
        let (size, generator) =
            (effort * (12 + 2 * self.climb.variables()), &mut stream(SEED, u64::MAX));
        for batch in 0..MOST_BATCHES {
            let starts =
                (batch * size..(batch + 1) * size).filter_map(|index| start(&self.climb, index));
            self.explore(starts.collect(), 1)?;
            let enough = if batch == 0 { size * 9 / 10 } else { ENOUGH_ARRIVALS };
            let is_settled =
                |found: &[State]| found.first().is_some_and(|best| best.starts >= enough);
            if is_settled(&self.found) || batch + 1 == MOST_BATCHES {
                self.improve(generator)?;
                if is_settled(&self.found) {
                    break;
                }
            }
        }
        Ok(())
    }

    fn polish(&mut self, most: usize, tolerance: f64) -> Result<()> {
        let mut rough = std::mem::take(&mut self.found);
        rough.truncate(most);
        let outcomes = self.climb_all(rough, tolerance)?;
        self.flaws.extend(outcomes.iter().filter_map(|own| own.as_ref().err()));
        self.record(outcomes);
        Ok(())
    }

    /// Kinks leave many small maxima around a large one, so the best is pinned down and then shaken.
    fn shake(&mut self, times: usize) -> Result<()> {
        let (n, generator) = (self.climb.variables(), &mut stream(SEED, u64::MAX - 1));
        self.found.truncate(MOST_MAXIMA);
        for (size, times) in
            [(0.0, 1), (0.05, times), (0.03, times), (0.015, times), (0.005, times)]
        {
            let Some(best) = self.found.first() else { break };
            let shaken = |_| {
                let noise = crate::random::normal_matrix(generator, n, n);
                let unmixing =
                    Matrix::from_fn(n, n, |i, j| best.unmixing[(i, j)] + size * noise[(i, j)]);
                State { unmixing, starts: 0, ..best.clone() }
            };
            let outcomes = self.climb_all((0..times).map(shaken).collect(), FINE_WITH_KINKS)?;
            self.record(outcomes);
        }
        Ok(())
    }

    /// The maxima without equalities, the best with its shocks in their order.
    pub fn free(mut self) -> Result<Maxima> {
        let (sample, law) = (self.climb.sample, self.climb.sample.law());
        if law.is_likelihood() {
            self.explore(self.climb.promising_starts(None, &mut stream(SEED, u64::MAX)), 1)?;
            self.explore_widely(|climb, index| climb.fresh_start(index))?;
            self.polish(MOST_MAXIMA, FINE)?;
        } else {
            let thinned = sample.thinned(SCREENING_PERIODS);
            let mut screen = Search::new(&thinned, None, self.climb.monitor);
            screen.explore_widely(|climb, index| climb.fresh_start(index))?;
            (self.found, self.starts) = (screen.found, screen.starts);
            let periods = sample.residuals.nrows();
            if periods > SCREENING_PERIODS {
                self.polish(4, ROUGH_WITH_KINKS)?;
            }
            // The kinks fade as the sample grows.
            self.shake((2 * SCREENING_PERIODS / periods).min(4))?;
        }
        self.found = self.found.iter().map(|state| self.climb.in_order(state.clone())).collect();
        self.maxima()
    }

    /// The maxima under the equalities: from these `impacts`, from the shocks of the `free` maximum
    /// in many orders, and from random ones.
    pub fn restricted(mut self, free: &Fit, impacts: &[Matrix]) -> Result<Maxima> {
        let free = self.climb.state_of(free).ok_or(Error::NoMaximum)?;
        let (guess, generator) = (self.climb.regimes_of(&free), &mut stream(SEED, u64::MAX - 1));
        let rows = impacts.iter().filter_map(|impact| self.climb.sample.unmixing(impact));
        self.explore(
            rows.map(|rows| self.climb.start(&rows, &guess, None, generator)).collect(),
            1,
        )?;
        self.explore_widely(|climb, index| {
            let generator = &mut stream(SEED, index as u64);
            Some(match index % 3 {
                2 => climb.start(
                    &orthogonal_matrix(generator, climb.variables()),
                    &guess,
                    None,
                    generator,
                ),
                kind => climb.relabelled(&free, kind == 0, generator),
            })
        })?;
        self.polish(MOST_MAXIMA, FINE)?;
        self.maxima()
    }

    /// For a bootstrap sample: the maxima from `hints` and from a few starts of its own, so that a
    /// rival maximum can win there as it could have in the data. The regimes keep their numbers.
    pub fn again(mut self, hints: &[&Fit], generator: &mut Generator) -> Result<Maxima> {
        let mut starts: Vec<State> =
            hints.iter().filter_map(|fit| self.climb.state_of(fit)).collect();
        let first = starts.first().cloned().ok_or(Error::NoMaximum)?;
        let (guess, n, law) =
            (self.climb.regimes_of(&first), self.climb.variables(), self.climb.sample.law());
        let own = if law.is_likelihood() && !law.finds_regimes() { 2 } else { 1 };
        for _ in 0..own {
            starts.push(self.climb.start(
                &orthogonal_matrix(generator, n),
                &guess,
                None,
                generator,
            ));
        }
        starts.extend(self.climb.promising_starts(None, generator).into_iter().take(1));
        self.explore(starts, 1)?;
        if matches!(self.climb.space, Space::Invertible | Space::Orthogonal) {
            self.found.truncate(1);
        }
        self.maxima()
    }

    fn maxima(self) -> Result<Maxima> {
        let sample = self.climb.sample;
        let count = |flaw: Flaw| self.flaws.iter().filter(|own| **own == flaw).count();
        let (empty, unbounded) = (count(Flaw::EmptyRegime), count(Flaw::Unbounded));
        let Some(best) = self.found.first() else {
            return Err(match empty + unbounded {
                0 => Error::NoMaximum,
                _ if empty > unbounded => Error::EmptyRegime,
                _ => Error::Unbounded,
            });
        };
        let volume = match sample.law().is_likelihood() {
            true => dense::log_abs_det(sample.whitener.as_ref()),
            false => 0.0,
        };
        let fit = |state: &State| {
            let State { unmixing, parameters, shift, value, starts, converged } = state.clone();
            let (form, impact) = sample.in_own_units(&unmixing, &parameters, shift.as_ref())?;
            let log_likelihood = sample.residuals.nrows() as f64 * (value + volume);
            Ok(Fit { form, impact, parameters, log_likelihood, starts: starts.max(1), converged })
        };
        let restrictions = match self.climb.space {
            space @ Space::Restricted(_) => {
                let chart = Chart::new(space, best.unmixing.clone()).ok_or(Error::NoMaximum)?;
                self.climb.variables().pow(2) - chart.dimension()
            }
            _ => 0,
        };
        // A lower climb that stalled has found no maximum.
        let rivals = self.found[1..].iter().filter(|state| state.converged);
        let fits: Vec<Fit> = [best].into_iter().chain(rivals).map(fit).collect::<Result<_>>()?;
        let (highest, degenerate) = (fits[0].log_likelihood, empty + unbounded);
        Ok(Maxima { fits, starts: self.starts, degenerate, restrictions, highest })
    }
}
