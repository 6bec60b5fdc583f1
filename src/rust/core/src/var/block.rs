//! Rows of a regression, compressed to the triangle of their QR decomposition.
//!
//! The triangle has the cross-products of the rows it stands for, so estimates and likelihoods
//! come from it at a cost that does not grow with the sample.

use super::ReducedForm;
use crate::error::{Error, Result};
use dense::{Matrix, View};
use std::f64::consts::TAU;

#[derive(Debug, Clone)]
pub struct Block {
    /// `[X Y]`, upper trapezoidal.
    rows: Matrix,
    regressors: usize,
    /// How many observations the rows are worth.
    pub count: f64,
}

impl Block {
    pub fn new(rows: View, regressors: usize, count: f64) -> Self {
        let rows = if rows.nrows() == 0 { rows.to_owned() } else { dense::qr_triangle(rows) };
        Self { rows, regressors, count }
    }

    /// All the rows of these blocks as one.
    pub(super) fn merge(blocks: &[&Self]) -> Self {
        let height = blocks.iter().map(|block| block.rows.nrows()).sum();
        let mut rows = Matrix::zeros(height, blocks[0].rows.ncols());
        let mut start = 0;
        for block in blocks {
            rows.as_mut().subrows_mut(start, block.rows.nrows()).copy_from(&block.rows);
            start += block.rows.nrows();
        }
        Self::new(rows.as_ref(), blocks[0].regressors, blocks.iter().map(|b| b.count).sum())
    }

    pub(super) fn rows(&self) -> View<'_> {
        self.rows.as_ref()
    }

    pub(super) fn x(&self) -> View<'_> {
        self.rows.subcols(0, self.regressors)
    }

    fn y(&self) -> View<'_> {
        self.rows.subcols(self.regressors, self.rows.ncols() - self.regressors)
    }

    /// The upper triangular `R` with `R'R = X'X`.
    pub(super) fn triangle(&self) -> View<'_> {
        self.x().subrows(0, self.regressors)
    }

    /// Least-squares coefficients, variables by regressors.
    pub(super) fn regress(&self) -> Result<Matrix> {
        let solution = dense::solve_upper(self.triangle(), self.y().subrows(0, self.regressors));
        if !solution.is_all_finite() {
            return Err(Error::BadData("The regressors are collinear.".into()));
        }
        Ok(solution.transpose().to_owned())
    }

    /// Least squares equation by equation, each on its `free` regressors.
    pub(super) fn regress_on(&self, free: &[Vec<usize>]) -> Result<Matrix> {
        let mut coefficients = Matrix::zeros(free.len(), self.regressors);
        for (equation, kept) in free.iter().enumerate() {
            let column = |j: usize| kept.get(j).copied().unwrap_or(self.regressors + equation);
            let rows = Matrix::from_fn(self.rows.nrows(), kept.len() + 1, |i, j| {
                self.rows[(i, column(j))]
            });
            let fitted = Self::new(rows.as_ref(), kept.len(), self.count).regress()?;
            for (j, &regressor) in kept.iter().enumerate() {
                coefficients[(equation, regressor)] = fitted[(0, j)];
            }
        }
        Ok(coefficients)
    }

    /// Rows with the cross-products of the residuals, among themselves and with `x()`.
    pub(super) fn residuals(&self, coefficients: &Matrix) -> Matrix {
        let mut residuals = self.y().to_owned();
        dense::add_product(residuals.as_mut(), self.x(), coefficients.transpose(), -1.0);
        residuals
    }

    pub(super) fn cross_product(&self, coefficients: &Matrix) -> Matrix {
        outer_square(self.residuals(coefficients).transpose())
    }

    /// The Gaussian log likelihood, given the Cholesky factor of the covariance.
    pub(super) fn log_likelihood(&self, coefficients: &Matrix, factor: &Matrix) -> f64 {
        let shocks = dense::solve_lower(factor.as_ref(), self.residuals(coefficients).transpose());
        let squares: f64 = dense::entries(&shocks).map(|shock| shock * shock).sum();
        -0.5 * (self.count * (factor.nrows() as f64 * TAU.ln() + log_det(factor)) + squares)
    }
}

/// The Gaussian log likelihood of one block per regime.
pub(crate) fn log_likelihood(blocks: &[Block], form: &ReducedForm) -> Result<f64> {
    let term = |(regime, block): (usize, &Block)| {
        Ok(block.log_likelihood(form.coefficients_in(regime), &form.cholesky(regime)?))
    };
    blocks.iter().enumerate().map(term).sum()
}

/// `matrix * matrix'`.
pub(crate) fn outer_square(matrix: View) -> Matrix {
    dense::product(matrix, matrix.transpose())
}

/// The log determinant of the matrix with this Cholesky factor.
pub(super) fn log_det(factor: &Matrix) -> f64 {
    (0..factor.nrows()).map(|i| 2.0 * factor[(i, i)].ln()).sum()
}

pub(super) fn factor_of(covariance: &Matrix, regime: usize) -> Result<Matrix> {
    dense::cholesky(covariance.as_ref()).ok_or(Error::NotPositiveDefinite { regime })
}

/// `target += factor * other`.
pub(crate) fn add_scaled(target: &mut Matrix, other: &Matrix, factor: f64) {
    for column in 0..target.ncols() {
        let pairs = target.col_as_slice_mut(column).iter_mut().zip(other.col_as_slice(column));
        pairs.for_each(|(sum, value)| *sum += factor * value);
    }
}

pub(crate) fn scaled(matrix: &Matrix, factor: f64) -> Matrix {
    Matrix::from_fn(matrix.nrows(), matrix.ncols(), |i, j| factor * matrix[(i, j)])
}
