//! The Gibbs step for covariances `B Λ B'` that share one structure across several regimes.
//!
//! The prior is `|det A0|⁻ⁿ` on `A0 = B⁻¹`, which is the flat prior on the first covariance with
//! a uniform rotation, and is flat on the log ratios. So it matters not which regime is the first.

use super::block::{add_scaled, factor_of, outer_square};
use crate::error::{Error, Result};
use crate::random::{Generator, normal_matrix};
use dense::Matrix;
use rand::RngExt;
use rand_distr::ChiSquared;

/// A row moves by little given the others, and costs far less than the coefficients do.
const SWEEPS: usize = 12;

pub(super) struct OneStructure {
    /// Whitens the residuals, so that the rows are well scaled.
    unit: Matrix,
    /// The rows of `A0` as columns, for whitened residuals.
    rows: Matrix,
}

fn chi_squared(degrees: f64, generator: &mut Generator) -> Result<f64> {
    let improper = |_| Error::BadData("There are too few rows for a proper posterior.".into());
    Ok(generator.sample(ChiSquared::new(degrees).map_err(improper)?))
}

impl OneStructure {
    /// Starts from the Cholesky factor of a covariance.
    pub fn new(unit: Matrix) -> Self {
        Self { rows: Matrix::identity(unit.nrows(), unit.nrows()), unit }
    }

    /// Row `j` given the others, as in Waggoner and Zha (2003): normal with this `precision`, but for
    /// the one direction that the determinant depends on.
    fn draw_row(
        &mut self,
        j: usize,
        precision: &Matrix,
        degrees: f64,
        generator: &mut Generator,
    ) -> Result<()> {
        let factor = factor_of(precision, 0)?;
        let impact = dense::inverse(self.rows.transpose())
            .ok_or(Error::NotPositiveDefinite { regime: 0 })?;
        let axis = dense::solve_lower(factor.as_ref(), impact.subcols(j, 1));
        let mut white = normal_matrix(generator, factor.nrows(), 1);
        let along = dense::dot(white.col_as_slice(0), axis.col_as_slice(0)) / axis.norm_l2();
        add_scaled(
            &mut white,
            &axis,
            (chi_squared(degrees, generator)?.sqrt() - along) / axis.norm_l2(),
        );
        self.rows
            .subcols_mut(j, 1)
            .copy_from(dense::solve_upper(factor.transpose(), white.as_ref()));
        Ok(())
    }

    /// The Cholesky factor of each regime, given its residuals' cross-product and their number.
    pub fn draw(
        &mut self,
        regimes: &[(Matrix, f64)],
        generator: &mut Generator,
    ) -> Result<Vec<Matrix>> {
        let (n, unit) = (self.unit.nrows(), self.unit.as_ref());
        let whiten = |squares: &Matrix| {
            dense::solve_lower(unit, dense::solve_lower(unit, squares.as_ref()).transpose())
        };
        let squares: Vec<Matrix> = regimes.iter().map(|own| whiten(&own.0)).collect();
        let degrees = regimes.iter().map(|own| own.1).sum::<f64>() + 1.0 - n as f64;
        let mut variances = Matrix::zeros(n, regimes.len());
        for j in (0..SWEEPS * n).map(|step| step % n) {
            // Every regime draws a variance, the first too: the row's length is then free, and does
            // not hold the ratios back.
            let mut precision = Matrix::zeros(n, n);
            for (regime, own) in squares.iter().enumerate() {
                let image = dense::product(own.as_ref(), self.rows.subcols(j, 1));
                let sum = dense::dot(image.col_as_slice(0), self.rows.col_as_slice(j));
                variances[(j, regime)] = sum / chi_squared(regimes[regime].1, generator)?;
            }
            for (regime, own) in squares.iter().enumerate().rev() {
                variances[(j, regime)] /= variances[(j, 0)];
                add_scaled(&mut precision, own, variances[(j, regime)].recip());
            }
            self.draw_row(j, &precision, degrees, generator)?;
        }
        let white = dense::inverse(self.rows.transpose())
            .ok_or(Error::NotPositiveDefinite { regime: 0 })?;
        let impact = dense::product(self.unit.as_ref(), white.as_ref());
        let factor = |regime: usize| {
            let sized =
                Matrix::from_fn(n, n, |i, j| impact[(i, j)] * variances[(j, regime)].sqrt());
            factor_of(&outer_square(sized.as_ref()), regime)
        };
        (0..regimes.len()).map(factor).collect()
    }
}
