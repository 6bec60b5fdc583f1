//! Standard errors of the reduced form's coefficients.

use super::block::{Block, add_scaled, outer_square};
use super::{Design, Johansen, Method, ReducedForm};
use crate::error::{Error, Result};
use dense::Matrix;

#[derive(Debug, Clone, Copy)]
pub struct StandardError {
    pub error: f64,
    /// Of the t distribution; infinite where only the normal limit is known.
    pub degrees: f64,
}

/// By regressor, then equation, then set of coefficients. A zero coefficient has an error of zero.
pub fn coefficient_errors(design: &Design, form: &ReducedForm) -> Result<Vec<StandardError>> {
    let (n, k) = (design.variables(), design.regressors());
    let blocks = design.blocks(&design.table(&design.data));
    if design.is_pooled() {
        return pooled_errors(&blocks, form, design.method);
    }
    let relations = match design.cointegration {
        Some(own) => Some(Johansen::of(design, &design.data)?.regressors(own.rank)),
        None => None,
    };
    let mut errors = Vec::new();
    for (block, coefficients) in blocks.iter().zip(&form.coefficients) {
        let squares = block.cross_product(coefficients);
        for i in 0..n {
            // The equation's own regressors are `X` times this.
            let span = relations.clone().unwrap_or_else(|| match &design.free {
                Some(free) => {
                    Matrix::from_fn(k, free[i].len(), |j, own| f64::from(free[i][own] == j))
                }
                None => Matrix::identity(k, k),
            });
            let triangle = dense::qr_triangle(dense::product(block.x(), span.as_ref()).as_ref());
            let spread = dense::solve_lower(triangle.transpose(), span.transpose());
            let degrees = block.count - span.ncols() as f64;
            let error =
                |j| dense::norm(spread.col_as_slice(j)) * (squares[(i, i)] / degrees).sqrt();
            errors.extend((0..k).map(|j| StandardError { error: error(j), degrees }));
        }
    }
    Ok(errors)
}

/// The inverse information for GLS, and the sandwich for least squares.
fn pooled_errors(
    blocks: &[Block],
    form: &ReducedForm,
    method: Method,
) -> Result<Vec<StandardError>> {
    let (n, k) = form.coefficients[0].shape();
    let whole = Block::merge(&blocks.iter().collect::<Vec<_>>());
    // On regressors that are orthonormal over the whole sample.
    let basis = dense::solve_upper(whole.triangle(), Matrix::identity(k, k).as_ref());
    let singular = || Error::NotPositiveDefinite { regime: 0 };
    let invert = |matrix: &Matrix| match method {
        Method::LeastSquares => Ok(matrix.clone()),
        _ => dense::inverse(matrix.as_ref()).ok_or_else(singular),
    };
    let mut sum = Matrix::zeros(n * k, n * k);
    for (block, sigma) in blocks.iter().zip(&form.sigma) {
        let gram = outer_square(dense::product(block.x(), basis.as_ref()).transpose());
        let weight = invert(sigma)?;
        let entry = |a: usize, b: usize| weight[(a / k, b / k)] * gram[(a % k, b % k)];
        add_scaled(&mut sum, &Matrix::from_fn(n * k, n * k, entry), 1.0);
    }
    let covariance = invert(&sum)?;
    let of_equation = |i: usize| {
        let half = dense::product(basis.as_ref(), covariance.submatrix(i * k, i * k, k, k));
        let own = dense::product(half.as_ref(), basis.transpose());
        (0..k).map(move |j| StandardError { error: own[(j, j)].sqrt(), degrees: f64::INFINITY })
    };
    Ok((0..n).flat_map(of_equation).collect())
}
