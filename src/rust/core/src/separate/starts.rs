//! Where climbs start, and the order in which a maximum's shocks are reported.

use super::chart::{Space, pairs};
use super::climb::{Climb, State};
use super::law::Guess;
use super::sample::Fit;
use crate::random::{Generator, orthogonal_matrix, stream};
use crate::var::{outer_square, scaled};
use dense::Matrix;
use rand::RngExt;
use rand::seq::SliceRandom;
use std::f64::consts::FRAC_1_SQRT_2;

pub(super) const SEED: u64 = 0x7365_7061;
const MOST_NEIGHBOURS: usize = 45;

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

impl Climb<'_> {
    pub fn variables(&self) -> usize {
        self.sample.residuals.ncols()
    }

    pub fn state_of(&self, fit: &Fit) -> Option<State> {
        let (unmixing, parameters) = (self.sample.unmixing(&fit.impact)?, fit.parameters.clone());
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
    pub fn start(
        &self,
        rows: &Matrix,
        guess: &Guess,
        shift: Option<&Matrix>,
        generator: &mut Generator,
    ) -> State {
        let (sample, n) = (self.sample, self.variables());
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
        let covariance = weighted_covariance(&self.sample.shifted(shift), weights);
        let rows = dense::symmetric_eigen(covariance.as_ref())?.1.transpose().to_owned();
        Some(self.start(&rows, guess, shift, generator))
    }

    pub fn fresh_start(&self, index: usize) -> Option<State> {
        let (sample, generator) = (self.sample, &mut stream(SEED, index as u64));
        let guess = sample.law().guess(&sample.residuals, index, generator);
        let (n, regimes) = (self.variables(), guess.shares.ncols());
        if regimes > 1 && (sample.law().finds_regimes() || index < regimes) {
            return self.start_from(&guess, index, None, generator);
        }
        let rows =
            if index == 0 { Matrix::identity(n, n) } else { orthogonal_matrix(generator, n) };
        Some(self.start(&rows, &guess, None, generator))
    }

    pub fn regimes_of(&self, state: &State) -> Guess {
        let law = self.sample.law();
        let shared = state.parameters[law.own_bounds().len() * self.variables()..].to_vec();
        Guess { shares: law.paths(&self.shocks(state), &state.parameters).shares, shared }
    }

    /// `state` with its shock `order[j]` in place `j`.
    fn permuted(&self, state: &State, order: &[usize]) -> State {
        let (n, mut permuted) = (order.len(), state.clone());
        permuted.unmixing = Matrix::from_fn(n, n, |j, i| state.unmixing[(order[j], i)]);
        for k in 0..self.sample.law().own_bounds().len() * n {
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
    pub fn relabelled(&self, state: &State, greedy: bool, generator: &mut Generator) -> State {
        let n = self.variables();
        let mut order: Vec<usize> = (0..n).collect();
        order.shuffle(generator);
        let mut state = self.permuted(state, &order);
        let signs: Vec<f64> = (0..n).map(|_| if generator.random() { 1.0 } else { -1.0 }).collect();
        state.unmixing = Matrix::from_fn(n, n, |j, i| signs[j] * state.unmixing[(j, i)]);
        if let (true, Space::Restricted(equalities)) = (greedy, self.space) {
            for pair in pairs(n).chain(pairs(n)) {
                let other = self.swapped(&state, pair);
                if equalities.violation(&other.unmixing) < equalities.violation(&state.unmixing) {
                    state = other;
                }
            }
        }
        state
    }

    pub fn promising_starts(
        &self,
        shift: Option<&Matrix>,
        generator: &mut Generator,
    ) -> Vec<State> {
        let sample = self.sample;
        let guesses = sample.law().promising(&sample.shifted(shift));
        guesses.iter().filter_map(|guess| self.start_from(guess, 0, shift, generator)).collect()
    }

    /// Starts that differ from `best` in one pair of shocks, in their parameters, or in the regimes.
    pub fn neighbours(&self, best: &State, generator: &mut Generator) -> Vec<State> {
        let (guess, rows, shift) =
            (self.regimes_of(best), unit_rows(&best.unmixing), best.shift.as_ref());
        let mut chosen: Vec<_> = pairs(self.variables()).collect();
        chosen.shuffle(generator);
        let halfway = [[FRAC_1_SQRT_2, FRAC_1_SQRT_2], [-FRAC_1_SQRT_2, FRAC_1_SQRT_2]];
        let mut starts = self.promising_starts(shift, generator);
        for &pair in chosen.iter().take(MOST_NEIGHBOURS) {
            starts.push(self.start(&mix_rows(&rows, pair, halfway), &guess, shift, generator));
            if matches!(self.space, Space::Restricted(_)) {
                starts.push(self.swapped(best, pair));
            }
        }
        let own = self.sample.law().own_bounds().len() * self.variables();
        for j in 0..if own > 0 && guess.shares.ncols() == 1 { 3 * self.variables() } else { 0 } {
            let (mut start, redrawn) = (best.clone(), self.start(&rows, &guess, shift, generator));
            let places = (j % self.variables()..own).step_by(self.variables());
            places.for_each(|k| start.parameters[k] = redrawn.parameters[k]);
            starts.push(start);
        }
        starts
    }

    /// Shocks come by rising variance ratio in the second regime, or else by falling kurtosis. Each
    /// raises the variable that it moves by most, in the residuals' deviations.
    pub fn in_order(&self, mut state: State) -> State {
        let (sample, n) = (self.sample, self.variables());
        sample.law().order_regimes(&mut state.unmixing, &mut state.parameters);
        let shocks = self.shocks(&state);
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
}
