//! GARCH(1, 1) shocks of unit unconditional variance (Normandin and Phaneuf, 2004).
//!
//! `h[t] = 1 - α - β + α e[t-1]² + β h[t-1]`, from the sample's variance on. The parameters are
//! `α + β` and the share of `α` in what the two have above their least, which makes a box.

use crate::random::Generator;
use crate::separate::law::{Evidence, Law, Named, Paths, sum_of_logs};
use dense::Matrix;
use rand::RngExt;
use std::f64::consts::TAU;

const LEAST: f64 = 0.01;
const MOST_PERSISTENCE: f64 = 0.98;

pub struct Garch;

/// `α` and `β` of shock `j`.
fn coefficients(parameters: &[f64], j: usize) -> (f64, f64) {
    let (persistence, share) = (parameters[j], parameters[parameters.len() / 2 + j]);
    let alpha = LEAST + share * (persistence - 2.0 * LEAST);
    (alpha, persistence - alpha)
}

fn next_variance((alpha, beta): (f64, f64), shock: f64, variance: f64) -> f64 {
    1.0 - alpha - beta + alpha * shock * shock + beta * variance
}

/// Fills in the variances, and returns the shocks' mean.
fn filter(values: &[f64], own: (f64, f64), variances: &mut [f64]) -> f64 {
    let count = values.len() as f64;
    let mean = values.iter().sum::<f64>() / count;
    let mut variance = values.iter().map(|e| (e - mean).powi(2)).sum::<f64>() / (count - 1.0);
    for (stored, &shock) in variances.iter_mut().zip(values) {
        *stored = variance;
        variance = next_variance(own, shock, variance);
    }
    mean
}

impl Law for Garch {
    fn own_bounds(&self) -> Vec<[f64; 2]> {
        vec![[2.0 * LEAST, MOST_PERSISTENCE], [0.0, 1.0]]
    }

    fn log_density(
        &self,
        shocks: &Matrix,
        parameters: &[f64],
        slopes: &mut Matrix,
        gradient: &mut [f64],
    ) -> f64 {
        let ((periods, n), mut total) = (shocks.shape(), 0.0);
        let mut variances = vec![0.0; periods];
        for j in 0..n {
            let (values, slopes) = (shocks.col_as_slice(j), slopes.col_as_slice_mut(j));
            let (alpha, beta) = coefficients(parameters, j);
            let mean = filter(values, (alpha, beta), &mut variances);
            // Backwards, `later` is the derivative in the next variance, through all that follow.
            let (mut later, mut by_alpha, mut by_beta, mut squares) = (0.0, 0.0, 0.0, 0.0);
            for ((slope, &e), &h) in slopes.iter_mut().zip(values).zip(&variances).rev() {
                let precision = h.recip();
                *slope = e * (2.0 * alpha * later - precision);
                by_alpha += later * (e * e - 1.0);
                by_beta += later * (h - 1.0);
                squares += e * e * precision;
                later = 0.5 * precision * (e * e * precision - 1.0) + beta * later;
            }
            let first = 2.0 * later / (periods as f64 - 1.0);
            slopes.iter_mut().zip(values).for_each(|(slope, e)| *slope += first * (e - mean));
            total -= 0.5 * (periods as f64 * TAU.ln() + sum_of_logs(&variances) + squares);
            gradient[j] = by_beta + parameters[n + j] * (by_alpha - by_beta);
            gradient[n + j] = (parameters[j] - 2.0 * LEAST) * (by_alpha - by_beta);
        }
        total
    }

    fn paths(&self, shocks: &Matrix, parameters: &[f64]) -> Paths {
        let mut paths = Paths::constant(shocks);
        for j in 0..shocks.ncols() {
            let variances = paths.variances.col_as_slice_mut(j);
            filter(shocks.col_as_slice(j), coefficients(parameters, j), variances);
        }
        paths
    }

    fn named(&self, parameters: &[f64]) -> Named {
        let (alpha, beta) = (0..parameters.len() / 2).map(|j| coefficients(parameters, j)).unzip();
        vec![("alpha".into(), alpha), ("beta".into(), beta)]
    }

    fn unnamed(&self, value_of: &dyn Fn(&str) -> Vec<f64>) -> Vec<f64> {
        let (alpha, beta) = (value_of("alpha"), value_of("beta"));
        let pairs = || alpha.iter().zip(&beta);
        let share = |(alpha, beta): (&f64, &f64)| {
            let room = alpha + beta - 2.0 * LEAST;
            if room == 0.0 { 0.5 } else { (alpha - LEAST) / room }
        };
        pairs().map(|(alpha, beta)| alpha + beta).chain(pairs().map(share)).collect()
    }

    fn evidence(&self) -> Evidence {
        Evidence::Drift(None)
    }

    fn own_start(&self, ratios: &Matrix, generator: &mut Generator) -> Vec<f64> {
        const USUAL: [[f64; 2]; 4] = [[0.95, 0.1], [0.9, 0.2], [0.7, 0.4], [0.4, 0.7]];
        let picks: Vec<_> =
            (0..ratios.nrows()).map(|_| USUAL[generator.random_range(0..USUAL.len())]).collect();
        (0..2).flat_map(|block| picks.iter().map(move |pick| pick[block])).collect()
    }

    fn scale_innovations(&self, innovations: &mut Matrix, variances: &Matrix, parameters: &[f64]) {
        for j in 0..innovations.ncols() {
            let (own, mut variance) = (coefficients(parameters, j), variances[(0, j)]);
            for value in innovations.col_as_slice_mut(j) {
                *value *= variance.sqrt();
                variance = next_variance(own, *value, variance);
            }
        }
    }
}
