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

#[derive(Debug, Clone)]
pub struct Design {
    /// Periods by variables, starting with `lags` rows of presample.
    pub data: Matrix,
    /// Observations by deterministic and exogenous regressors.
    pub exogenous: Matrix,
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
    /// Without breaks, the observations that the covariance is estimated on, if not all.
    pub sigma_rows: Option<Range<usize>>,
}

impl Design {
    pub fn variables(&self) -> usize {
        self.data.ncols()
    }

    pub fn observations(&self) -> usize {
        self.data.nrows() - self.lags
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
        let spent = if self.regimes.len() == 1 { self.regressors() } else { 0 };
        (self.sigma_rows.as_ref().unwrap_or(&self.regimes[regime]).len() - spent) as f64
    }

    /// `[X Y]` for the original `data` or for a simulated sample of the same shape.
    pub(super) fn table(&self, data: &Matrix) -> Matrix {
        let (n, k, rows) = (self.variables(), self.regressors(), self.observations());
        let lagged = |variable, lag| &data.col_as_slice(variable)[self.lags - lag..][..rows];
        let mut table = Matrix::zeros(rows, k + n);
        for column in 0..k + n {
            let values = if column < n * self.lags {
                lagged(column % n, column / n + 1)
            } else if column < k {
                self.exogenous.col_as_slice(column - n * self.lags)
            } else {
                lagged(column - k, 0)
            };
            table.col_as_slice_mut(column).copy_from_slice(values);
        }
        table
    }

    /// Each regime's rows of a table, compressed.
    pub(super) fn blocks(&self, table: &Matrix) -> Vec<Block> {
        let block = |rows: &Range<usize>| {
            Block::new(rows_of(table, rows), self.regressors(), rows.len() as f64)
        };
        self.regimes.iter().map(block).collect()
    }

    /// The residuals of a table, given one matrix of coefficients or one per regime.
    pub(super) fn residuals_in(&self, table: &Matrix, coefficients: &[Matrix]) -> Matrix {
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
