//! Independent Student-t shocks of unit variance (Lanne, Meitz and Saikkonen, 2017).
//!
//! A shock's parameter is `ln((df - 2) / df)`, in which the likelihood is regular at the normal.

use crate::random::Generator;
use crate::separate::law::{Evidence, Law, Named, sum_of_logs};
use dense::Matrix;
use statrs::function::gamma::{digamma, ln_gamma};
use std::f64::consts::{PI, TAU};

const FEWEST_DEGREES: f64 = 2.05;
const MOST_DEGREES: f64 = 1e6;
/// From here on, differences of gamma functions and products of terms near 1 lose their digits.
const NEARLY_NORMAL: f64 = 60.0;

pub struct StudentT;

fn parameter(degrees: f64) -> f64 {
    (-2.0 / degrees).ln_1p()
}

fn degrees(parameter: f64) -> f64 {
    -2.0 / parameter.exp_m1()
}

/// The log density at zero, and its derivative in the degrees of freedom.
fn log_peak(df: f64) -> (f64, f64) {
    if df < NEARLY_NORMAL {
        let (half, more) = (0.5 * df, 0.5 * (df + 1.0));
        let value = ln_gamma(more) - ln_gamma(half) - 0.5 * (PI * (df - 2.0)).ln();
        return (value, 0.5 * (digamma(more) - digamma(half) - (df - 2.0).recip()));
    }
    let x = df.recip();
    let series = -x / 4.0 + x.powi(3) / 24.0 - x.powi(5) / 20.0;
    let slope = x * x / 4.0 - x.powi(4) / 8.0 + x.powi(6) / 4.0;
    (series - 0.5 * (TAU.ln() + parameter(df)), slope - x / (df - 2.0))
}

impl Law for StudentT {
    fn own_bounds(&self) -> Vec<[f64; 2]> {
        vec![[FEWEST_DEGREES, MOST_DEGREES].map(parameter)]
    }

    fn log_density(
        &self,
        shocks: &Matrix,
        parameters: &[f64],
        slopes: &mut Matrix,
        gradient: &mut [f64],
    ) -> f64 {
        let (count, mut total) = (shocks.nrows() as f64, 0.0);
        for (j, own) in parameters.iter().enumerate() {
            let (df, values, slopes) =
                (degrees(*own), shocks.col_as_slice(j), slopes.col_as_slice_mut(j));
            let scale = (df - 2.0).recip();
            slopes.iter_mut().zip(values).for_each(|(term, e)| *term = 1.0 + scale * e * e);
            let logs = match df < NEARLY_NORMAL {
                true => sum_of_logs(slopes),
                false => values.iter().map(|e| (scale * e * e).ln_1p()).sum(),
            };
            let factor = -(df + 1.0) * scale;
            slopes.iter_mut().zip(values).for_each(|(term, e)| *term = factor * e / *term);
            let (peak, rise) = log_peak(df);
            total += count * peak - 0.5 * (df + 1.0) * logs;
            let by_degrees = count * rise - 0.5 * (logs + scale * dense::dot(slopes, values));
            gradient[j] = by_degrees * 0.5 * df * (df - 2.0);
        }
        total
    }

    fn named(&self, parameters: &[f64]) -> Named {
        vec![("df".into(), parameters.iter().copied().map(degrees).collect())]
    }

    fn unnamed(&self, value_of: &dyn Fn(&str) -> Vec<f64>) -> Vec<f64> {
        value_of("df").into_iter().map(parameter).collect()
    }

    fn evidence(&self) -> Evidence {
        Evidence::FatTails
    }

    fn own_start(&self, ratios: &Matrix, _: &mut Generator) -> Vec<f64> {
        vec![parameter(6.0); ratios.nrows()]
    }

    fn reached_bound(&self, parameters: &[f64]) -> Option<&'static str> {
        parameters.iter().any(|own| degrees(*own) < FEWEST_DEGREES + 1e-6).then_some("tails")
    }
}
