//! The search for the highest maximum, from many starts. Nothing proves that it is found.

use super::chart::{Chart, Space, pairs};
use super::climb::{Climb, Flaw, Outcome, State};
use super::equalities::Equalities;
use super::law::Guess;
use super::sample::{Fit, Sample};
use crate::error::{Error, Result};
use crate::monitor::Monitor;
use crate::random::{Generator, orthogonal_matrix, stream};
use crate::var::{outer_square, scaled};
use dense::Matrix;
use rand::RngExt;
use rand::seq::SliceRandom;
use rayon::prelude::*;
use std::f64::consts::FRAC_1_SQRT_2;

const SEED: u64 = 0x7365_7061;
/// Batches of starts go on until this many have reached the best maximum, or there were so many.
const ENOUGH_ARRIVALS: usize = 4;
const MOST_BATCHES: usize = 5;
const MOST_MAXIMA: usize = 12;
const MOST_NEIGHBOURS: usize = 45;
/// Gains per period at which a climb stops: to tell maxima apart, and to pin one down. With kinks
/// there is no end of small gains.
const ROUGH: f64 = 1e-9;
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
}

pub struct Search<'a> {
    climb: Climb<'a>,
    /// Distinct maxima, the best first.
    found: Vec<State>,
    flaws: Vec<Flaw>,
    starts: usize,
}

/// Rows `i` and `j` of `matrix` replaced by the combinations in the rows of `mix`.
fn mix_rows(matrix: &Matrix, (i, j): (usize, usize), mix: [[f64; 2]; 2]) -> Matrix {
    Matrix::from_fn(matrix.nrows(), matrix.ncols(), |row, k| {
        let weights = [i, j].iter().position(|&own| own == row).map(|place| mix[place]);
        weights.map_or(matrix[(row, k)], |[a, b]| a * matrix[(i, k)] + b * matrix[(j, k)])
    })
}

fn unit_rows(matrix: &Matrix) -> Matrix {
    Matrix::from_fn(matrix.nrows(), matrix.ncols(), |i, j| matrix[(i, j)] / matrix.row(i).norm_l2())
}

/// The covariance of `values` with these weights on the periods.
fn weighted_covariance(values: &Matrix, weights: &[f64]) -> Matrix {
    let rows =
        Matrix::from_fn(values.nrows(), values.ncols(), |t, i| values[(t, i)] * weights[t].sqrt());
    scaled(&outer_square(rows.transpose()), weights.iter().sum::<f64>().recip())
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

    fn variables(&self) -> usize {
        self.climb.sample.residuals.ncols()
    }

    fn state_of(&self, fit: &Fit) -> Option<State> {
        let (unmixing, parameters) =
            (self.climb.sample.unmixing(&fit.impact)?, fit.parameters.clone());
        Some(State {
            unmixing,
            parameters,
            shift: None,
            value: f64::NAN,
            converged: false,
            starts: 0,
        })
    }

    /// The start with the shocks that `rows` give, sized by their variances in the guessed regimes.
    fn start(
        &self,
        rows: &Matrix,
        guess: &Guess,
        shift: Option<&Matrix>,
        generator: &mut Generator,
    ) -> State {
        let (sample, n) = (self.climb.sample, self.variables());
        let shocks = dense::product(sample.shifted(shift).as_ref(), rows.transpose());
        let variances = Matrix::from_fn(n, guess.shares.ncols(), |j, regime| {
            let periods = shocks.col_as_slice(j).iter().zip(guess.shares.col_as_slice(regime));
            periods.map(|(e, share)| share * e * e).sum::<f64>() / guess.shares.col(regime).sum()
        });
        let ratios =
            Matrix::from_fn(n, variances.ncols(), |j, r| variances[(j, r)] / variances[(j, 0)]);
        State {
            unmixing: Matrix::from_fn(n, n, |j, i| rows[(j, i)] / variances[(j, 0)].sqrt()),
            parameters: [sample.law().own_start(&ratios, generator), guess.shared.clone()].concat(),
            shift: shift.cloned(),
            value: f64::NAN,
            converged: false,
            starts: 0,
        }
    }

    /// The start whose shocks are uncorrelated both in the whole sample and in one guessed regime.
    fn start_from(
        &self,
        guess: &Guess,
        regime: usize,
        shift: Option<&Matrix>,
        generator: &mut Generator,
    ) -> Option<State> {
        let weights = guess.shares.col_as_slice(regime % guess.shares.ncols());
        let covariance = weighted_covariance(&self.climb.sample.shifted(shift), weights);
        let rows = dense::symmetric_eigen(covariance.as_ref())?.1.transpose().to_owned();
        Some(self.start(&rows, guess, shift, generator))
    }

    fn fresh_start(&self, index: usize) -> Option<State> {
        let (sample, generator) = (self.climb.sample, &mut stream(SEED, index as u64));
        let guess = sample.law().guess(&sample.residuals, index, generator);
        let (n, regimes) = (self.variables(), guess.shares.ncols());
        if regimes > 1 && (sample.law().finds_regimes() || index < regimes) {
            return self.start_from(&guess, index, None, generator);
        }
        let rows =
            if index == 0 { Matrix::identity(n, n) } else { orthogonal_matrix(generator, n) };
        Some(self.start(&rows, &guess, None, generator))
    }

    fn regimes_of(&self, state: &State) -> Guess {
        let law = self.climb.sample.law();
        let shared = state.parameters[law.own_bounds().len() * self.variables()..].to_vec();
        Guess { shares: law.paths(&self.climb.shocks(state), &state.parameters).shares, shared }
    }

    /// `state` with its shock `order[j]` in place `j`.
    fn permuted(&self, state: &State, order: &[usize]) -> State {
        let (n, mut permuted) = (order.len(), state.clone());
        permuted.unmixing = Matrix::from_fn(n, n, |j, i| state.unmixing[(order[j], i)]);
        for k in 0..self.climb.sample.law().own_bounds().len() * n {
            permuted.parameters[k] = state.parameters[k - k % n + order[k % n]];
        }
        permuted
    }

    fn swapped(&self, state: &State, (i, j): (usize, usize)) -> State {
        let mut order: Vec<usize> = (0..self.variables()).collect();
        order.swap(i, j);
        self.permuted(state, &order)
    }

    /// `state` with its shocks in a random order and with random signs, and then, if `greedy`, with
    /// every swap that brings it nearer to the equalities.
    fn relabelled(&self, state: &State, greedy: bool, generator: &mut Generator) -> State {
        let n = self.variables();
        let mut order: Vec<usize> = (0..n).collect();
        order.shuffle(generator);
        let mut state = self.permuted(state, &order);
        let signs: Vec<f64> = (0..n).map(|_| if generator.random() { 1.0 } else { -1.0 }).collect();
        state.unmixing = Matrix::from_fn(n, n, |j, i| signs[j] * state.unmixing[(j, i)]);
        if let (true, Space::Restricted(equalities)) = (greedy, self.climb.space) {
            for pair in pairs(n).chain(pairs(n)) {
                let other = self.swapped(&state, pair);
                if equalities.violation(&other.unmixing) < equalities.violation(&state.unmixing) {
                    state = other;
                }
            }
        }
        state
    }

    fn promising_starts(&self, shift: Option<&Matrix>, generator: &mut Generator) -> Vec<State> {
        let sample = self.climb.sample;
        let guesses = sample.law().promising(&sample.shifted(shift));
        guesses.iter().filter_map(|guess| self.start_from(guess, 0, shift, generator)).collect()
    }

    /// Starts that differ from `best` in one pair of shocks, in their parameters, or in the regimes.
    fn neighbours(&self, best: &State, generator: &mut Generator) -> Vec<State> {
        let (guess, rows, shift) =
            (self.regimes_of(best), unit_rows(&best.unmixing), best.shift.as_ref());
        let mut chosen: Vec<_> = pairs(self.variables()).collect();
        chosen.shuffle(generator);
        let halfway = [[FRAC_1_SQRT_2, FRAC_1_SQRT_2], [-FRAC_1_SQRT_2, FRAC_1_SQRT_2]];
        let mut starts = self.promising_starts(shift, generator);
        for &pair in chosen.iter().take(MOST_NEIGHBOURS) {
            starts.push(self.start(&mix_rows(&rows, pair, halfway), &guess, shift, generator));
            if matches!(self.climb.space, Space::Restricted(_)) {
                starts.push(self.swapped(best, pair));
            }
        }
        let own = self.climb.sample.law().own_bounds().len() * self.variables();
        for j in 0..if own > 0 && guess.shares.ncols() == 1 { 3 * self.variables() } else { 0 } {
            let (mut start, redrawn) = (best.clone(), self.start(&rows, &guess, shift, generator));
            let places = (j % self.variables()..own).step_by(self.variables());
            places.for_each(|k| start.parameters[k] = redrawn.parameters[k]);
            starts.push(start);
        }
        starts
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

    /// Batches of starts, and then the neighbours of the best until none is better.
    fn explore_widely(&mut self, start: impl Fn(&Self, usize) -> Option<State>) -> Result<()> {
        let effort = if self.climb.sample.law().finds_regimes() { 2 } else { 1 };
        let size = effort * (12 + 2 * self.variables());
        for first in (0..MOST_BATCHES).map(|batch| batch * size) {
            self.explore(
                (first..first + size).filter_map(|index| start(self, index)).collect(),
                1,
            )?;
            if self.found.first().is_some_and(|best| {
                best.starts >= ENOUGH_ARRIVALS && (first > 0 || self.found.len() == 1)
            }) {
                break;
            }
        }
        let generator = &mut stream(SEED, u64::MAX);
        for _ in 0..MOST_BATCHES {
            let Some(best) = self.found.first().cloned() else { break };
            self.explore(self.neighbours(&best, generator), 0)?;
            if self.are_one(&best, &self.found[0]) {
                break;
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
        let (n, generator) = (self.variables(), &mut stream(SEED, u64::MAX - 1));
        self.found.truncate(MOST_MAXIMA);
        for (size, times) in [(0.0, 1), (0.05, times), (0.01, times)] {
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
            self.explore(self.promising_starts(None, &mut stream(SEED, u64::MAX)), 1)?;
            self.explore_widely(Self::fresh_start)?;
            self.polish(MOST_MAXIMA, FINE)?;
        } else {
            let thinned = sample.thinned(SCREENING_PERIODS);
            let mut screen = Search::new(&thinned, None, self.climb.monitor);
            screen.explore_widely(Search::fresh_start)?;
            (self.found, self.starts) = (screen.found, screen.starts);
            let is_long = sample.residuals.nrows() > SCREENING_PERIODS;
            if is_long {
                self.polish(4, ROUGH_WITH_KINKS)?;
            }
            self.shake(if is_long { 0 } else { 15 / self.variables() })?;
        }
        self.found = self.found.iter().map(|state| self.in_order(state.clone())).collect();
        self.maxima()
    }

    /// Shocks come by rising variance ratio in the second regime, or else by falling kurtosis. Each
    /// raises the variable that it moves by most, in the residuals' deviations.
    fn in_order(&self, mut state: State) -> State {
        let (sample, n) = (self.climb.sample, self.variables());
        sample.law().order_regimes(&mut state.unmixing, &mut state.parameters);
        let shocks = self.climb.shocks(&state);
        let ratios = sample.law().paths(&shocks, &state.parameters).ratios;
        let moment =
            |j: usize, power| shocks.col_as_slice(j).iter().map(|e| e.powi(power)).sum::<f64>();
        let key = |j| {
            if ratios.ncols() > 1 { ratios[(j, 1)] } else { moment(j, 2).powi(2) / moment(j, 4) }
        };
        let mut order: Vec<usize> = (0..n).collect();
        order.sort_by(|&a, &b| key(a).total_cmp(&key(b)));
        state = self.permuted(&state, &order);
        if let Some(mixing) = dense::inverse(state.unmixing.as_ref()) {
            let impact = dense::product(unit_rows(&sample.colourer).as_ref(), mixing.as_ref());
            let largest = |j| {
                dense::entries(&impact)
                    .skip(j * n)
                    .take(n)
                    .max_by(|a, b| a.abs().total_cmp(&b.abs()))
            };
            let signs: Vec<f64> = (0..n).map(|j| largest(j).map_or(1.0, f64::signum)).collect();
            state.unmixing = Matrix::from_fn(n, n, |j, i| signs[j] * state.unmixing[(j, i)]);
        }
        state
    }

    /// The maxima under the equalities: from these `impacts`, from the shocks of the `free` maximum
    /// in many orders, and from random ones.
    pub fn restricted(mut self, free: &Fit, impacts: &[Matrix]) -> Result<Maxima> {
        let free = self.state_of(free).ok_or(Error::NoMaximum)?;
        let (guess, generator) = (self.regimes_of(&free), &mut stream(SEED, u64::MAX - 1));
        let rows = impacts.iter().filter_map(|impact| self.climb.sample.unmixing(impact));
        self.explore(rows.map(|rows| self.start(&rows, &guess, None, generator)).collect(), 1)?;
        self.explore_widely(|search, index| {
            let generator = &mut stream(SEED, index as u64);
            Some(match index % 3 {
                2 => search.start(
                    &orthogonal_matrix(generator, search.variables()),
                    &guess,
                    None,
                    generator,
                ),
                kind => search.relabelled(&free, kind == 0, generator),
            })
        })?;
        self.polish(MOST_MAXIMA, FINE)?;
        self.maxima()
    }

    /// For a bootstrap sample: the maxima from `hints` and from a few starts of its own, so that a
    /// rival maximum can win there as it could have in the data. The regimes keep their numbers.
    pub fn again(mut self, hints: &[&Fit], generator: &mut Generator) -> Result<Maxima> {
        let mut starts: Vec<State> = hints.iter().filter_map(|fit| self.state_of(fit)).collect();
        let first = starts.first().cloned().ok_or(Error::NoMaximum)?;
        let (guess, n, law) = (self.regimes_of(&first), self.variables(), self.climb.sample.law());
        let own = if law.is_likelihood() && !law.finds_regimes() { 2 } else { 1 };
        for _ in 0..own {
            starts.push(self.start(&orthogonal_matrix(generator, n), &guess, None, generator));
        }
        starts.extend(self.promising_starts(None, generator).into_iter().take(1));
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
                self.variables().pow(2) - chart.dimension()
            }
            _ => 0,
        };
        let fits = self.found.iter().map(fit).collect::<Result<_>>()?;
        Ok(Maxima { fits, starts: self.starts, degenerate: empty + unbounded, restrictions })
    }
}
