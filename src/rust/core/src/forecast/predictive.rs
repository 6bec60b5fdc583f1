//! The distribution of future values: normal at one reduced form, and a mixture over draws.

use crate::error::{Error, Result};
use crate::monitor::Monitor;
use crate::var::{Forms, ReducedForm};
use dense::{Matrix, View};
use rayon::prelude::*;
use statrs::distribution::{Continuous, ContinuousCDF, Normal};

/// Where a forecast starts, and what is known of the periods ahead. The last regime goes on.
pub struct Outlook<'a> {
    /// Periods by variables; the last of them are the lags of the first forecast.
    pub data: View<'a>,
    /// The periods ahead by the regressors that follow the lags.
    pub exogenous: View<'a>,
}

impl Outlook<'_> {
    pub fn horizon(&self) -> usize {
        self.exogenous.nrows()
    }

    /// Periods ahead by variables, given the forecast `errors` as variables by periods.
    pub(super) fn path(&self, form: &ReducedForm, errors: Option<&Matrix>) -> Matrix {
        let (n, lags, known) = (form.variables(), form.lags, self.data.nrows());
        let coefficients = form.coefficients_in(form.regimes() - 1);
        let on_rest = coefficients.subcols(n * lags, self.exogenous.ncols());
        let mut path = dense::product(self.exogenous, on_rest.transpose());
        for (t, i) in (0..self.horizon()).flat_map(|t| (0..n).map(move |i| (t, i))) {
            let term = |column: usize| {
                let (lag, k) = (column / n + 1, column % n);
                let value =
                    if lag <= t { path[(t - lag, k)] } else { self.data[(known + t - lag, k)] };
                coefficients[(i, column)] * value
            };
            let change = (0..n * lags).map(term).sum::<f64>() + errors.map_or(0.0, |e| e[(i, t)]);
            path[(t, i)] += change;
        }
        path
    }

    /// The standard deviations of the forecast errors (Lütkepohl, 2005, equation 2.2.11).
    fn deviations(&self, form: &ReducedForm) -> Result<Matrix> {
        let (n, regime) = (form.variables(), form.regimes() - 1);
        let responses = form.responses(regime, form.cholesky(regime)?.as_ref(), self.horizon() - 1);
        let mut deviations = Matrix::zeros(self.horizon(), n);
        for i in 0..n {
            let mut total: f64 = 0.0;
            for t in 0..self.horizon() {
                total = responses.row(t * n + i).iter().fold(total, |total, x| total.hypot(*x));
                deviations[(t, i)] = total;
            }
        }
        Ok(deviations)
    }
}

/// Each draw's means and standard deviations, in cells `[period, variable]`.
pub struct Predictive {
    draws: Vec<[Vec<f64>; 2]>,
}

impl Predictive {
    pub fn new(forms: &Forms, outlook: &Outlook, monitor: &Monitor) -> Result<Self> {
        let moments = |draw: usize| {
            monitor.check()?;
            let form = forms.get(draw);
            let moments = [outlook.path(&form, None), outlook.deviations(&form)?];
            if moments.iter().any(|own| !own.is_all_finite() || own.norm_max() > 1e150) {
                let message = "The forecasts are too large for a number, because the VAR is \
                    explosive. Ask for a shorter horizon, or drop the explosive draws.";
                return Err(Error::BadArgument(message.into()));
            }
            Ok(moments.map(|own| dense::entries(&own).collect()))
        };
        Ok(Self { draws: (0..forms.draws).into_par_iter().map(moments).collect::<Result<_>>()? })
    }

    /// For each cell, the mean and then the quantiles at `probabilities`.
    pub fn summarise(&self, probabilities: &[f64], monitor: &Monitor) -> Result<Vec<Vec<f64>>> {
        let summary = |cell: usize| {
            monitor.check()?;
            let parts: Vec<_> = self.draws.iter().map(|own| (own[0][cell], own[1][cell])).collect();
            let mean = parts.iter().map(|part| part.0).sum::<f64>() / parts.len() as f64;
            let quantiles = probabilities.iter().map(|&share| mixture_quantile(&parts, share));
            Ok([mean].into_iter().chain(quantiles).collect())
        };
        (0..self.draws[0][0].len()).into_par_iter().map(summary).collect()
    }
}

/// Of normal `parts` with these means and deviations: Newton's method, kept inside a bracket.
fn mixture_quantile(parts: &[(f64, f64)], probability: f64) -> f64 {
    let (normal, count) = (Normal::standard(), parts.len() as f64);
    let score = normal.inverse_cdf(probability);
    let own = || parts.iter().map(|(mean, deviation)| mean + score * deviation);
    let (mut low, mut high) = (own().fold(f64::INFINITY, f64::min), own().fold(f64::MIN, f64::max));
    let mut point = (own().sum::<f64>() / count).clamp(low, high);
    for _ in 0..1100 {
        let (mut excess, mut density) = (-probability, 0.0);
        for (mean, deviation) in parts {
            excess += normal.cdf((point - mean) / deviation) / count;
            density += normal.pdf((point - mean) / deviation) / deviation / count;
        }
        *(if excess < 0.0 { &mut low } else { &mut high }) = point;
        let step = point - excess / density;
        let next = if low < step && step < high { step } else { low.midpoint(high) };
        if excess.abs() < 1e-10 || next == point {
            break;
        }
        point = next;
    }
    point
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_quantile_has_its_probability_however_far_apart_the_parts_lie() {
        let parts = [(0.0, 1.0), (1e9, 1e3), (-3.0, 1e-3), (40.0, 0.5)];
        for probability in [0.001, 0.1, 0.3, 0.6, 0.99] {
            let point = mixture_quantile(&parts, probability);
            let below = |&(mean, deviation)| Normal::new(mean, deviation).unwrap().cdf(point);
            assert!((parts.iter().map(below).sum::<f64>() / 4.0 - probability).abs() < 1e-9);
        }
    }
}
