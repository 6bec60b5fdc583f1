//! The matrices of one structure `A0 y = A+ x + e`, for the shocks of interest.

use super::parameters::ZERO;
use crate::error::Result;
use crate::var::ReducedForm;
use dense::{Matrix, View};

/// With `Σ = L L'` and coefficients `B`: `impact = L Q`, `A0 = Q' L⁻¹` and `A+ = A0 B`.
pub struct StructuralMatrices {
    pub impact: Matrix,
    pub contemporaneous: Matrix,
    pub lagged: Matrix,
}

/// `Q' vectors`, with exact zeros where only the rounding error of a restriction is left.
fn rotate(rotation: View, vectors: &Matrix) -> Matrix {
    let mut values = dense::product(rotation.transpose(), vectors.as_ref());
    for column in 0..values.ncols() {
        let rounding = ZERO * dense::norm(vectors.col_as_slice(column));
        let entries = values.col_as_slice_mut(column).iter_mut();
        entries.filter(|entry| entry.abs() < rounding).for_each(|entry| *entry = 0.0);
    }
    values
}

impl StructuralMatrices {
    pub fn new(form: &ReducedForm, regime: usize, rotation: View) -> Result<Self> {
        let (factor, n) = (form.cholesky(regime)?, form.variables());
        let equations = |of: View| rotate(rotation, &dense::solve_lower(factor.as_ref(), of));
        Ok(Self {
            impact: rotate(rotation, &factor.transpose().to_owned()).transpose().to_owned(),
            contemporaneous: equations(Matrix::identity(n, n).as_ref()),
            lagged: equations(form.coefficients_in(regime).as_ref()),
        })
    }
}
