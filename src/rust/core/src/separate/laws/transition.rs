//! Normal shocks whose variances move along a logistic curve (Lütkepohl and Netšunajev, 2017).
//!
//! `h[t] = 1 - G[t] + G[t] λ` with `G[t] = plogis(speed (s[t] - centre))`. The parameters are the
//! log ratios, and then the centre and the log speed for `s` in its standard deviations.

use crate::random::Generator;
use crate::separate::law::{
    Evidence, Guess, LOG_RATIO, Law, Named, Paths, ratio_matrix, sum_of_logs,
};
use dense::Matrix;
use std::f64::consts::TAU;

/// The centre leaves this share of the sample on each side, as in a search for a break.
const TRIM: f64 = 0.15;
/// The log odds change by at least this over the variable's range. With less, neither regime is
/// ever near, and their variances are extrapolations.
const SLOWEST: f64 = 4.0;
/// They change by at most this between neighbouring values, which makes the transition a break.
const FASTEST: f64 = 30.0;
const ABRUPT_GUESSES: usize = 4;

pub struct Transition {
    /// The variable, less `mean` and over `unit`.
    values: Vec<f64>,
    mean: f64,
    unit: f64,
    /// The periods by rising value.
    order: Vec<usize>,
}

impl Transition {
    pub fn new(variable: &[f64]) -> Self {
        let count = variable.len() as f64;
        let mean = variable.iter().sum::<f64>() / count;
        let unit = (variable.iter().map(|s| (s - mean).powi(2)).sum::<f64>() / count).sqrt();
        let mut order: Vec<usize> = (0..variable.len()).collect();
        order.sort_by(|&a, &b| variable[a].total_cmp(&variable[b]));
        Self { values: variable.iter().map(|s| (s - mean) / unit).collect(), mean, unit, order }
    }

    fn ranked(&self, rank: usize) -> f64 {
        self.values[self.order[rank]]
    }

    /// The ranks that the centre lies between.
    fn inner_ranks(&self) -> [usize; 2] {
        let trimmed = (TRIM * self.order.len() as f64) as usize;
        [trimmed, self.order.len() - 1 - trimmed]
    }

    /// The log speed at which the log odds change by `change` between neighbouring values.
    fn abrupt(&self, change: f64) -> f64 {
        let [first, last] = self.inner_ranks();
        (change * (last - first) as f64 / (self.ranked(last) - self.ranked(first))).ln()
    }

    fn weights(&self, shared: &[f64]) -> Vec<f64> {
        let speed = shared[1].exp();
        let weight = |s: &f64| (1.0 + (speed * (shared[0] - s)).min(300.0).exp()).recip();
        self.values.iter().map(weight).collect()
    }

    fn guess_at(&self, shared: Vec<f64>) -> Guess {
        let weights = self.weights(&shared);
        let share = |t: usize, regime| if regime == 0 { 1.0 - weights[t] } else { weights[t] };
        Guess { shares: Matrix::from_fn(weights.len(), 2, share), shared }
    }
}

fn shared_part(parameters: &[f64]) -> &[f64] {
    &parameters[parameters.len() - 2..]
}

impl Law for Transition {
    fn own_bounds(&self) -> Vec<[f64; 2]> {
        vec![LOG_RATIO]
    }

    fn shared_bounds(&self) -> Vec<[f64; 2]> {
        let range = self.ranked(self.order.len() - 1) - self.ranked(0);
        let centres = self.inner_ranks().map(|rank| self.ranked(rank));
        vec![centres, [(SLOWEST / range).ln(), self.abrupt(FASTEST)]]
    }

    fn log_density(
        &self,
        shocks: &Matrix,
        parameters: &[f64],
        slopes: &mut Matrix,
        gradient: &mut [f64],
    ) -> f64 {
        let ((periods, n), shared) = (shocks.shape(), shared_part(parameters));
        let weights = self.weights(shared);
        let (mut variances, mut by_weight) = (vec![0.0; periods], vec![0.0; periods]);
        let mut total = -0.5 * (periods * n) as f64 * TAU.ln();
        for j in 0..n {
            let (values, slopes) = (shocks.col_as_slice(j), slopes.col_as_slice_mut(j));
            let (ratio, mut squares, mut by_ratio) = (parameters[j].exp(), 0.0, 0.0);
            for t in 0..periods {
                variances[t] = 1.0 - weights[t] + weights[t] * ratio;
                let precision = variances[t].recip();
                let square = values[t] * values[t] * precision;
                let by_variance = 0.5 * precision * (square - 1.0);
                slopes[t] = -values[t] * precision;
                squares += square;
                by_ratio += by_variance * weights[t];
                by_weight[t] += by_variance * (ratio - 1.0);
            }
            total -= 0.5 * (sum_of_logs(&variances) + squares);
            gradient[j] = by_ratio * ratio;
        }
        let speed = shared[1].exp();
        gradient[n..].fill(0.0);
        for ((slope, weight), s) in by_weight.iter().zip(&weights).zip(&self.values) {
            let by_odds = slope * weight * (1.0 - weight) * speed;
            gradient[n] -= by_odds;
            gradient[n + 1] += by_odds * (s - shared[0]);
        }
        total
    }

    fn paths(&self, shocks: &Matrix, parameters: &[f64]) -> Paths {
        let shares = self.guess_at(shared_part(parameters).to_vec()).shares;
        Paths::mixed(shares, ratio_matrix(parameters, shocks.ncols(), 2))
    }

    fn named(&self, parameters: &[f64]) -> Named {
        let (ratios, shared) = parameters.split_at(parameters.len() - 2);
        vec![
            ("ratios".into(), ratios.iter().map(|own| own.exp()).collect()),
            ("centre".into(), vec![self.mean + self.unit * shared[0]]),
            ("log_speed".into(), vec![shared[1] - self.unit.ln()]),
        ]
    }

    fn unnamed(&self, value_of: &dyn Fn(&str) -> Vec<f64>) -> Vec<f64> {
        let centre = value_of("centre").into_iter().map(|own| (own - self.mean) / self.unit);
        let speed = value_of("log_speed").into_iter().map(|own| own + self.unit.ln());
        value_of("ratios").into_iter().map(f64::ln).chain(centre).chain(speed).collect()
    }

    fn evidence(&self) -> Evidence {
        Evidence::Drift(Some(self.order.clone()))
    }

    fn finds_regimes(&self) -> bool {
        true
    }

    /// Steps of the golden ratio spread any number of centres evenly.
    fn guess(&self, _: &Matrix, index: usize, _: &mut Generator) -> Guess {
        let ([first, last], [slowest, fastest]) = (self.inner_ranks(), self.shared_bounds()[1]);
        let place = (0.5 + 0.618_033_988_749_895 * index as f64).fract();
        let centre = self.ranked(first + (place * (last - first) as f64) as usize);
        let speed =
            (self.abrupt(1.0) - (self.order.len() as f64).ln()) + [2.5, 3.7, 5.0][index % 3];
        self.guess_at(vec![centre, speed.clamp(slowest, fastest)])
    }

    /// A fast transition has a local maximum at nearly every period, so the best are found by
    /// trying a break at each.
    fn promising(&self, residuals: &Matrix) -> Vec<Guess> {
        let ((periods, n), [first, last]) = (residuals.shape(), self.inner_ranks());
        let mut before = Matrix::zeros(n, n);
        let mut after = dense::product(residuals.transpose(), residuals.as_ref());
        let mut profile = Vec::new();
        for (rank, &t) in self.order[..last].iter().enumerate() {
            let row = residuals.subrows(t, 1);
            dense::add_product(before.as_mut(), row.transpose(), row, 1.0);
            dense::add_product(after.as_mut(), row.transpose(), row, -1.0);
            if rank >= first.max(n) && self.ranked(rank) < self.ranked(rank + 1) {
                let misfit = |squares: &Matrix, count: usize| {
                    let count = count as f64;
                    count * (dense::log_abs_det(squares.as_ref()) - n as f64 * count.ln())
                };
                profile
                    .push((misfit(&before, rank + 1) + misfit(&after, periods - rank - 1), rank));
            }
        }
        profile.sort_by(|a, b| a.0.total_cmp(&b.0));
        let at_rank = |&(_, rank): &(f64, usize)| {
            let (below, above) = (self.ranked(rank), self.ranked(rank + 1));
            let speed = (6.0 / (above - below)).ln().clamp(self.abrupt(1.0), self.abrupt(FASTEST));
            self.guess_at(vec![below.midpoint(above), speed])
        };
        profile.iter().take(ABRUPT_GUESSES).map(at_rank).collect()
    }

    fn reached_bound(&self, parameters: &[f64]) -> Option<&'static str> {
        let (shared, bounds) = (shared_part(parameters), self.shared_bounds());
        let vanishing = parameters[..parameters.len() - 2].iter().any(|own| own.abs() > 11.0);
        if bounds[0].iter().any(|end| (shared[0] - end).abs() < 1e-9) {
            Some("centre")
        } else {
            (vanishing || shared[1] < bounds[1][0] + 1e-9).then_some("speed")
        }
    }
}
