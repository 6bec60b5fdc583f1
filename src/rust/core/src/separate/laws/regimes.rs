//! Normal shocks whose variances change at known dates (Rigobon, 2003; Lanne, Lütkepohl and
//! Maciejowska, 2010). The parameters are the log variance ratios of each later regime.

use crate::random::Generator;
use crate::separate::law::{Evidence, Guess, LOG_RATIO, Law, Named, Paths, ratio_matrix};
use dense::Matrix;
use std::f64::consts::TAU;
use std::ops::Range;

/// The periods of each regime.
pub struct Regimes(pub Vec<Range<usize>>);

impl Regimes {
    fn shares(&self, periods: usize) -> Matrix {
        Matrix::from_fn(periods, self.0.len(), |t, r| f64::from(self.0[r].contains(&t)))
    }
}

impl Law for Regimes {
    fn own_bounds(&self) -> Vec<[f64; 2]> {
        vec![LOG_RATIO.map(|end| 3.0 * end); self.0.len() - 1]
    }

    fn log_density(
        &self,
        shocks: &Matrix,
        parameters: &[f64],
        slopes: &mut Matrix,
        gradient: &mut [f64],
    ) -> f64 {
        let (n, mut total) = (shocks.ncols(), 0.0);
        for (regime, rows) in self.0.iter().enumerate() {
            for j in 0..n {
                let place = regime.checked_sub(1).map(|later| later * n + j);
                let log_ratio = place.map_or(0.0, |place| parameters[place]);
                let (precision, count) = ((-log_ratio).exp(), rows.len() as f64);
                let values = &shocks.col_as_slice(j)[rows.clone()];
                let slopes = &mut slopes.col_as_slice_mut(j)[rows.clone()];
                slopes.iter_mut().zip(values).for_each(|(slope, e)| *slope = -precision * e);
                let squares = precision * dense::dot(values, values);
                total -= 0.5 * (count * (TAU.ln() + log_ratio) + squares);
                if let Some(place) = place {
                    gradient[place] = 0.5 * (squares - count);
                }
            }
        }
        total
    }

    fn paths(&self, shocks: &Matrix, parameters: &[f64]) -> Paths {
        let ratios = ratio_matrix(parameters, shocks.ncols(), self.0.len());
        Paths::mixed(self.shares(shocks.nrows()), ratios)
    }

    fn named(&self, parameters: &[f64]) -> Named {
        vec![("ratios".into(), parameters.iter().map(|own| own.exp()).collect())]
    }

    fn unnamed(&self, value_of: &dyn Fn(&str) -> Vec<f64>) -> Vec<f64> {
        value_of("ratios").into_iter().map(f64::ln).collect()
    }

    fn evidence(&self) -> Evidence {
        Evidence::Regimes(self.0.clone())
    }

    fn guess(&self, residuals: &Matrix, _: usize, _: &mut Generator) -> Guess {
        Guess { shares: self.shares(residuals.nrows()), shared: Vec::new() }
    }
}
