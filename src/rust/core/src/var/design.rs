//! A VAR's data and specification.

use super::block::Block;
use dense::{Matrix, View};
use std::ops::Range;

/// How coefficients that are common to several regimes are estimated.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Method {
    LeastSquares,
    OneGlsStep,
    IteratedGls,
}

#[derive(Debug, Clone, Copy)]
pub struct Cointegration {
    pub rank: usize,
    /// The exogenous regressor that enters through the cointegrating relations alone.
    pub restricted: Option<usize>,
}

/// An *observation* is a period after the presample that enters the likelihood.
#[derive(Debug, Clone)]
pub struct Design {
    /// Periods by variables, starting with `lags` rows of presample.
    pub data: Matrix,
    /// Periods after the presample by deterministic and exogenous regressors.
    pub exogenous: Matrix,
    /// Those of its periods, rising, that serve only as lags.
    pub omitted: Vec<usize>,
    /// Observations by proxies, NaN where unobserved.
    pub proxies: Matrix,
    pub lags: usize,
    /// The observations of each regime.
    pub regimes: Vec<Range<usize>>,
    /// Whether each regime has its own coefficients.
    pub lags_break: bool,
    pub method: Method,
    /// In a restricted VAR, the regressors that each equation keeps.
    pub free: Option<Vec<Vec<usize>>>,
    pub cointegration: Option<Cointegration>,
    /// Without breaks, the observations that the covariance is estimated on, if not all.
    pub sigma_rows: Option<Range<usize>>,
}

impl Design {
    pub fn variables(&self) -> usize {
        self.data.ncols()
    }

    pub fn observations(&self) -> usize {
        self.data.nrows() - self.lags - self.omitted.len()
    }

    /// The period after the presample of each observation.
    pub(super) fn observed_periods(&self) -> Vec<usize> {
        let periods = 0..self.data.nrows() - self.lags;
        periods.filter(|period| self.omitted.binary_search(period).is_err()).collect()
    }

    pub fn regressors(&self) -> usize {
        self.variables() * self.lags + self.exogenous.ncols()
    }

    /// Whether regimes with different covariances share their coefficients.
    pub fn is_pooled(&self) -> bool {
        self.regimes.len() > 1 && !self.lags_break
    }

    /// What a regime's residual cross-product is divided by to estimate its covariance.
    pub(super) fn divisor(&self, regime: usize) -> f64 {
        let plain = self.regimes.len() == 1 && self.cointegration.is_none();
        let spent = if plain { self.regressors() } else { 0 };
        (self.sigma_rows.as_ref().unwrap_or(&self.regimes[regime]).len() - spent) as f64
    }

    /// Without breaks, the observations over those that an equation's coefficients leave.
    pub(crate) fn inflation(&self) -> f64 {
        let (n, count) = (self.variables(), self.observations() as f64);
        let saved = self.cointegration.map_or(0, |Cointegration { rank, restricted }| {
            (n - rank) * (n - rank + usize::from(restricted.is_some()))
        });
        count / (count - self.regressors() as f64 + saved as f64 / n as f64)
    }

    /// `[X Y]` for the original `data` or for a simulated sample of the same shape.
    pub(crate) fn table(&self, data: &Matrix) -> Matrix {
        let (n, k, rows) = (self.variables(), self.regressors(), self.observations());
        let lagged = |variable, lag| &data.col_as_slice(variable)[self.lags - lag..];
        let periods = self.observed_periods();
        let mut table = Matrix::zeros(rows, k + n);
        for column in 0..k + n {
            let values = if column < n * self.lags {
                lagged(column % n, column / n + 1)
            } else if column < k {
                self.exogenous.col_as_slice(column - n * self.lags)
            } else {
                lagged(column - k, 0)
            };
            let entries = table.col_as_slice_mut(column).iter_mut();
            entries.zip(&periods).for_each(|(entry, &period)| *entry = values[period]);
        }
        table
    }

    /// New data from the original presample on, given `errors` as variables by observations and one
    /// matrix of coefficients or one per regime. An omitted period keeps the error that it had.
    pub(crate) fn generate(&self, coefficients: &[Matrix], errors: &Matrix) -> Matrix {
        let ((rows, n), lags) = (self.data.shape(), self.lags);
        // Newest period first, so that the lags of a period follow it in the regressors' order.
        let actual: Vec<f64> =
            (0..rows * n).map(|k| self.data[(rows - 1 - k / n, k % n)]).collect();
        let mut path = actual.clone();
        let equations: Vec<Matrix> =
            coefficients.iter().map(|own| own.transpose().to_owned()).collect();
        let (mut observation, mut regime) = (0, 0);
        for t in 0..rows - lags {
            let (start, omitted) =
                ((rows - lags - 1 - t) * n, self.omitted.binary_search(&t).is_ok());
            regime += usize::from(!omitted && observation == self.regimes[regime].end);
            let (present, past) = path[start..].split_at_mut(n);
            for (i, value) in present.iter_mut().enumerate() {
                let equation = equations[regime.min(equations.len() - 1)].col_as_slice(i);
                let (on_lags, on_rest) = equation.split_at(n * lags);
                let rest = on_rest.iter().enumerate().map(|(j, b)| b * self.exogenous[(t, j)]);
                let given = match omitted {
                    true => *value - dense::dot(on_lags, &actual[start + n..]),
                    false => errors[(i, observation)] + rest.sum::<f64>(),
                };
                *value = given + dense::dot(on_lags, past);
            }
            observation += usize::from(!omitted);
        }
        Matrix::from_fn(rows, n, |t, i| path[(rows - 1 - t) * n + i])
    }

    /// Each regime's rows of a table, compressed.
    pub(crate) fn blocks(&self, table: &Matrix) -> Vec<Block> {
        let block = |rows: &Range<usize>| {
            Block::new(rows_of(table, rows), self.regressors(), rows.len() as f64)
        };
        self.regimes.iter().map(block).collect()
    }

    /// The residuals of a table, given one matrix of coefficients or one per regime.
    pub(crate) fn residuals_in(&self, table: &Matrix, coefficients: &[Matrix]) -> Matrix {
        let k = self.regressors();
        let mut residuals = table.subcols(k, self.variables()).to_owned();
        for (rows, coefficients) in self.regimes.iter().zip(coefficients.iter().cycle()) {
            let target = residuals.as_mut().subrows_mut(rows.start, rows.len());
            let regressors = rows_of(table, rows).subcols(0, k);
            dense::add_product(target, regressors, coefficients.transpose(), -1.0);
        }
        residuals
    }

    /// Observations by variables.
    pub fn residuals(&self, coefficients: &[Matrix]) -> Matrix {
        self.residuals_in(&self.table(&self.data), coefficients)
    }
}

pub(super) fn rows_of<'a>(matrix: &'a Matrix, rows: &Range<usize>) -> View<'a> {
    matrix.subrows(rows.start, rows.len())
}
