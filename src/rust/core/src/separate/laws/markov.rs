//! Normal shocks whose variances follow a hidden Markov chain (Lanne, Lütkepohl and Maciejowska,
//! 2010), which starts from its stationary distribution.
//!
//! The parameters are the log ratios of each later state, and then, row by row, the log odds of
//! moving to each other state against staying.

use crate::random::{Generator, normal};
use crate::separate::law::{
    Evidence, Guess, LOG_RATIO, Law, Named, Paths, ratio_matrix, sum_of_logs,
};
use dense::Matrix;
use rand::RngExt;
use std::f64::consts::TAU;

const LOG_ODDS: [f64; 2] = [-16.0, 8.0];

pub struct Markov {
    pub states: usize,
}

/// Hamilton's (1989) filter. Probabilities are states by periods.
struct Filter {
    log_density: f64,
    ratios: Matrix,
    /// From the row's state to the column's.
    moves: Matrix,
    /// `(I - moves + 11')⁻¹`, whose column sums are the stationary distribution.
    fundamental: Matrix,
    predicted: Vec<f64>,
    filtered: Vec<f64>,
}

impl Filter {
    /// Kim's (1994) smoother: periods by states, and the expected number of each move.
    fn smooth(&self) -> (Matrix, Matrix) {
        let states = self.moves.nrows();
        let (mut smoothed, mut counts) = (self.filtered.clone(), Matrix::zeros(states, states));
        for now in (0..smoothed.len() - states).step_by(states).rev() {
            smoothed[now..now + states].fill(0.0);
            for to in 0..states {
                let surprise = smoothed[now + states + to] / self.predicted[now + states + to];
                for from in 0..states {
                    let both = self.filtered[now + from] * self.moves[(from, to)] * surprise;
                    smoothed[now + from] += both;
                    counts[(from, to)] += both;
                }
            }
        }
        (Matrix::from_fn(smoothed.len() / states, states, |t, s| smoothed[t * states + s]), counts)
    }
}

impl Markov {
    /// Each move to another state, in the order of the parameters.
    fn switches(&self) -> impl Iterator<Item = (usize, usize)> + use<> {
        let states = self.states;
        (0..states * states).map(move |k| (k / states, k % states)).filter(|(from, to)| from != to)
    }

    /// Where the log odds start.
    fn own_count(&self, parameters: &[f64]) -> usize {
        parameters.len() - self.states * (self.states - 1)
    }

    fn moves(&self, parameters: &[f64]) -> Matrix {
        let mut odds = Matrix::identity(self.states, self.states);
        let switches = self.switches().zip(&parameters[self.own_count(parameters)..]);
        switches.for_each(|(switch, log_odds)| odds[switch] = log_odds.exp());
        Matrix::from_fn(self.states, self.states, |i, j| odds[(i, j)] / odds.row(i).sum())
    }

    fn log_odds(&self, moves: impl Fn(usize, usize) -> f64) -> Vec<f64> {
        self.switches().map(|(from, to)| (moves(from, to) / moves(from, from)).ln()).collect()
    }

    fn filter(&self, shocks: &Matrix, parameters: &[f64]) -> Filter {
        let ((periods, n), states) = (shocks.shape(), self.states);
        let (ratios, moves) = (ratio_matrix(parameters, n, states), self.moves(parameters));
        let gap = Matrix::from_fn(states, states, |i, j| f64::from(i == j) - moves[(i, j)] + 1.0);
        let fundamental = dense::inverse(gap.as_ref()).unwrap_or(gap);
        let mut filtered = vec![0.0; periods * states];
        for (state, j) in (0..states * n).map(|k| (k / n, k % n)) {
            let ratio = ratios[(j, state)];
            let (constant, weight) = (0.5 * (TAU * ratio).ln(), 0.5 / ratio);
            let pairs = filtered[state..].iter_mut().step_by(states).zip(shocks.col_as_slice(j));
            pairs.for_each(|(log_density, e)| *log_density -= constant + weight * e * e);
        }
        let mut predicted: Vec<f64> = Vec::with_capacity((periods + 1) * states);
        predicted.extend((0..states).map(|state| fundamental.col(state).sum().max(1e-12)));
        let (mut peaks, mut totals) = (0.0, Vec::with_capacity(periods));
        for (t, now) in filtered.chunks_exact_mut(states).enumerate() {
            let peak = now.iter().copied().fold(f64::NEG_INFINITY, f64::max);
            for (own, prior) in now.iter_mut().zip(&predicted[t * states..]) {
                *own = if *own == peak { *prior } else { prior * (*own - peak).exp() };
            }
            let total: f64 = now.iter().sum();
            now.iter_mut().for_each(|own| *own /= total);
            predicted.extend((0..states).map(|to| dense::dot(now, moves.col_as_slice(to))));
            peaks += peak;
            totals.push(total);
        }
        let log_density = peaks + sum_of_logs(&totals);
        Filter { log_density, ratios, moves, fundamental, predicted, filtered }
    }
}

/// A moving average, forwards and then backwards.
fn smoothed(mut values: Vec<f64>, memory: f64) -> Vec<f64> {
    let mut level = values.iter().sum::<f64>() / values.len() as f64;
    for _ in 0..2 {
        for value in &mut values {
            level += (*value - level) / memory;
            *value = level;
        }
        values.reverse();
    }
    values
}

impl Law for Markov {
    fn own_bounds(&self) -> Vec<[f64; 2]> {
        vec![LOG_RATIO; self.states - 1]
    }

    fn shared_bounds(&self) -> Vec<[f64; 2]> {
        self.switches().map(|_| LOG_ODDS).collect()
    }

    /// By Fisher's identity, the gradient is the mean of that with known states.
    fn log_density(
        &self,
        shocks: &Matrix,
        parameters: &[f64],
        slopes: &mut Matrix,
        gradient: &mut [f64],
    ) -> f64 {
        let (filter, n, states) = (self.filter(shocks, parameters), shocks.ncols(), self.states);
        let (shares, mut counts) = filter.smooth();
        slopes.fill(0.0);
        for (state, j) in (0..states * n).map(|k| (k / n, k % n)) {
            let (precision, mut excess) = (filter.ratios[(j, state)].recip(), 0.0);
            let periods = shocks.col_as_slice(j).iter().zip(shares.col_as_slice(state));
            for (slope, (e, share)) in slopes.col_as_slice_mut(j).iter_mut().zip(periods) {
                *slope -= share * precision * e;
                excess += share * (precision * e * e - 1.0);
            }
            if state > 0 {
                gradient[(state - 1) * n + j] = 0.5 * excess;
            }
        }
        // The moves also set the first period's probabilities.
        for to in 0..states {
            let through = |s| filter.fundamental[(to, s)] * shares[(0, s)] / filter.predicted[s];
            let pull: f64 = (0..states).map(through).sum();
            for from in 0..states {
                counts[(from, to)] += filter.moves[(from, to)] * filter.predicted[from] * pull;
            }
        }
        for (slope, (from, to)) in gradient[n * (states - 1)..].iter_mut().zip(self.switches()) {
            *slope = counts[(from, to)] - filter.moves[(from, to)] * counts.row(from).sum();
        }
        filter.log_density
    }

    fn paths(&self, shocks: &Matrix, parameters: &[f64]) -> Paths {
        let filter = self.filter(shocks, parameters);
        Paths::mixed(filter.smooth().0, filter.ratios)
    }

    fn named(&self, parameters: &[f64]) -> Named {
        let ratios = parameters[..self.own_count(parameters)].iter().map(|own| own.exp());
        let moves = dense::entries(&self.moves(parameters)).collect();
        vec![("ratios".into(), ratios.collect()), ("transition".into(), moves)]
    }

    fn unnamed(&self, value_of: &dyn Fn(&str) -> Vec<f64>) -> Vec<f64> {
        let moves = value_of("transition");
        let log_odds = self.log_odds(|from, to| moves[to * self.states + from]);
        value_of("ratios").into_iter().map(f64::ln).chain(log_odds).collect()
    }

    fn evidence(&self) -> Evidence {
        Evidence::Drift(None)
    }

    fn finds_regimes(&self) -> bool {
        true
    }

    /// Sorts the periods by the recent size of all residuals, of one combination of them, or of one
    /// against another; or by time, or at random in spells.
    fn guess(&self, residuals: &Matrix, index: usize, generator: &mut Generator) -> Guess {
        let ((periods, n), states) = (residuals.shape(), self.states);
        let axes = crate::random::orthogonal_matrix(generator, n);
        let turned = dense::product(residuals.as_ref(), axes.as_ref());
        let size = |t: usize| match index % 5 {
            0 => turned.row(t).norm_l2(),
            1 => turned[(t, 0)].abs(),
            2 => turned[(t, 0)].abs() - turned[(t, 1)].abs(),
            3 => normal(generator),
            _ => t as f64,
        };
        let memory = [8.0, 2.0, 20.0, 4.0][index % 4];
        let sizes = smoothed((0..periods).map(size).collect(), memory);
        let mut order: Vec<usize> = (0..periods).collect();
        order.sort_by(|&a, &b| sizes[a].total_cmp(&sizes[b]));
        let skew = generator.random_range(0.5..3.5);
        let mut shares = Matrix::from_fn(periods, states, |_, _| 0.04 / states as f64);
        for (rank, t) in order.into_iter().enumerate() {
            let state = states as f64 * (rank as f64 / periods as f64).powf(skew);
            shares[(t, state as usize)] += 0.96;
        }
        let leaving = (3.0 * memory * (states - 1) as f64).recip();
        Guess { shares, shared: self.switches().map(|_| leaving.ln()).collect() }
    }

    /// By the rising determinant of their covariances.
    fn order_regimes(&self, unmixing: &mut Matrix, parameters: &mut [f64]) {
        let n = unmixing.nrows();
        let (ratios, moves) = (ratio_matrix(parameters, n, self.states), self.moves(parameters));
        let size = |state: usize| sum_of_logs(ratios.col_as_slice(state));
        let mut order: Vec<usize> = (0..self.states).collect();
        order.sort_by(|&a, &b| size(a).total_cmp(&size(b)));
        let first = ratios.col_as_slice(order[0]);
        *unmixing = Matrix::from_fn(n, n, |j, i| unmixing[(j, i)] / first[j].sqrt());
        let later = order[1..].iter().flat_map(|&s| ratios.col_as_slice(s).iter().zip(first));
        let own = later.map(|(ratio, first)| (ratio / first).ln());
        let all = own.chain(self.log_odds(|from, to| moves[(order[from], order[to])]));
        parameters.iter_mut().zip(all).for_each(|(parameter, value)| *parameter = value);
    }

    fn blind_paths(&self, shocks: &Matrix, parameters: &[f64], set: &[usize]) -> Option<Paths> {
        let ((periods, n), mut blind) = (shocks.shape(), parameters.to_vec());
        let ratios = ratio_matrix(parameters, n, self.states);
        let overall: Vec<f64> =
            shocks.col_iter().map(|own| own.squared_norm_l2() / periods as f64).collect();
        let common = |state: usize| {
            set.iter().map(|&j| ratios[(j, state)] / overall[j]).sum::<f64>() / set.len() as f64
        };
        let mut scaled = shocks.clone();
        for &j in set {
            (1..self.states)
                .for_each(|state| blind[(state - 1) * n + j] = (common(state) / common(0)).ln());
            let unit = (overall[j] * common(0)).sqrt();
            scaled.col_as_slice_mut(j).iter_mut().for_each(|e| *e /= unit);
        }
        Some(self.paths(&scaled, &blind))
    }

    fn precisions(&self, Paths { shares, ratios, .. }: &Paths) -> Matrix {
        let inverses = Matrix::from_fn(self.states, ratios.nrows(), |s, j| ratios[(j, s)].recip());
        dense::product(shares.as_ref(), inverses.as_ref())
    }

    /// A path of states given the data, drawn backwards (Chib, 1996).
    fn draw_variances(
        &self,
        shocks: &Matrix,
        parameters: &[f64],
        generator: &mut Generator,
    ) -> Option<Matrix> {
        let filter = self.filter(shocks, parameters);
        let mut backwards: Vec<usize> = Vec::with_capacity(shocks.nrows());
        for now in filter.filtered.rchunks_exact(self.states) {
            let next = backwards.last().copied();
            let weight = |s: usize| now[s] * next.map_or(1.0, |to| filter.moves[(s, to)]);
            let mut left = generator.random::<f64>() * (0..self.states).map(weight).sum::<f64>();
            let drawn = (0..self.states).find(|&state| {
                left -= weight(state);
                left < 0.0
            });
            backwards.push(drawn.unwrap_or(self.states - 1));
        }
        let state = |t: usize| backwards[backwards.len() - 1 - t];
        Some(Matrix::from_fn(shocks.nrows(), shocks.ncols(), |t, j| filter.ratios[(j, state(t))]))
    }
}
