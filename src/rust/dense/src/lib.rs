//! The faer routines that locsvar uses, at `f64`.
//!
//! faer is generic, so it is compiled in whichever crate calls it. Calling it only from here keeps
//! that minute of work out of every rebuild of the core.

mod small;

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::llt::factor::{cholesky_in_place, cholesky_in_place_scratch};
use faer::linalg::matmul::matmul;
use faer::linalg::solvers::{DenseSolveCore, Solve};
use faer::{Accum, Par, Side};

pub use faer::c64 as Complex;
pub type Matrix = faer::Mat<f64>;
pub type View<'a> = faer::MatRef<'a, f64>;
pub type ViewMut<'a> = faer::MatMut<'a, f64>;

/// `left * right`.
#[inline(never)]
pub fn product(left: View, right: View) -> Matrix {
    let mut result = Matrix::zeros(left.nrows(), right.ncols());
    set_product(result.as_mut(), left, right);
    result
}

/// `target += factor * left * right`.
#[inline(never)]
pub fn add_product(target: ViewMut, left: View, right: View, factor: f64) {
    matmul(target, Accum::Add, left, right, factor, Par::Seq);
}

/// `target = left * right`.
#[inline(never)]
pub fn set_product(target: ViewMut, left: View, right: View) {
    matmul(target, Accum::Replace, left, right, 1.0, Par::Seq);
}

/// The lower Cholesky factor, or `None` if the matrix is not positive definite.
#[inline(never)]
pub fn cholesky(matrix: View) -> Option<Matrix> {
    let mut lower = matrix.to_owned();
    factor_in_place(&mut lower)?;
    (1..lower.ncols()).for_each(|j| lower.col_as_slice_mut(j)[..j].fill(0.0));
    Some(lower)
}

/// Overwrites the lower triangle with its Cholesky factor. faer's own `llt` makes copies, which
/// cost more than factoring a small matrix does.
fn factor_in_place(matrix: &mut Matrix) -> Option<()> {
    let order = matrix.nrows();
    let scratch = cholesky_in_place_scratch::<f64>(order, Par::Seq, Default::default());
    let mut memory = MemBuffer::new(scratch);
    let stack = MemStack::new(&mut memory);
    cholesky_in_place(matrix.as_mut(), Default::default(), Par::Seq, stack, Default::default())
        .ok()?;
    (0..order).all(|j| matrix.col_as_slice(j)[j..].iter().all(|x| x.is_finite())).then_some(())
}

/// `lower⁻¹ * right` for a lower triangular matrix.
#[inline(never)]
pub fn solve_lower(lower: View, right: View) -> Matrix {
    let mut result = right.to_owned();
    lower.solve_lower_triangular_in_place(result.as_mut());
    result
}

/// `upper⁻¹ * right` for an upper triangular matrix.
#[inline(never)]
pub fn solve_upper(upper: View, right: View) -> Matrix {
    let mut result = right.to_owned();
    upper.solve_upper_triangular_in_place(result.as_mut());
    result
}

/// The inverse, or `None` if it is not finite.
#[inline(never)]
pub fn inverse(matrix: View) -> Option<Matrix> {
    inverse_and_log_abs_det(matrix).map(|(inverse, _)| inverse)
}

/// The same, with the logarithm of the absolute determinant.
#[inline(never)]
pub fn inverse_and_log_abs_det(matrix: View) -> Option<(Matrix, f64)> {
    let found = if matrix.nrows() <= small::MOST_ORDER {
        small::invert(matrix)
    } else {
        let factors = matrix.partial_piv_lu();
        (factors.inverse(), log_abs_diagonal(factors.U()))
    };
    found.0.is_all_finite().then_some(found)
}

/// The logarithm of the absolute determinant.
#[inline(never)]
pub fn log_abs_det(matrix: View) -> f64 {
    log_abs_diagonal(matrix.partial_piv_lu().U())
}

fn log_abs_diagonal(matrix: View) -> f64 {
    (0..matrix.nrows()).map(|i| matrix[(i, i)].abs().ln()).sum()
}

#[inline(never)]
pub fn determinant(matrix: View) -> f64 {
    matrix.determinant()
}

/// `(Q, R)` with `Q` of the same shape as a tall `matrix`.
#[inline(never)]
pub fn thin_qr(matrix: View) -> (Matrix, Matrix) {
    let factors = matrix.qr();
    (factors.compute_thin_Q(), factors.thin_R().to_owned())
}

/// `(Q, R)` with `Q` square, so that its last columns span the orthogonal complement.
#[inline(never)]
pub fn full_qr(matrix: View) -> (Matrix, Matrix) {
    let factors = matrix.qr();
    (factors.compute_Q(), factors.thin_R().to_owned())
}

/// The triangular factor alone of a QR decomposition.
#[inline(never)]
pub fn qr_triangle(matrix: View) -> Matrix {
    matrix.qr().thin_R().to_owned()
}

/// Rising eigenvalues and their eigenvectors, of a symmetric matrix.
#[inline(never)]
pub fn symmetric_eigen(matrix: View) -> Option<(Vec<f64>, Matrix)> {
    let factors = matrix.is_all_finite().then(|| matrix.self_adjoint_eigen(Side::Lower))?.ok()?;
    Some((factors.S().column_vector().iter().copied().collect(), factors.U().to_owned()))
}

/// The largest modulus of an eigenvalue.
#[inline(never)]
pub fn spectral_radius(matrix: View) -> Option<f64> {
    let values = matrix.is_all_finite().then(|| matrix.eigenvalues())?.ok()?;
    Some(values.iter().map(|value| value.norm()).fold(0.0, f64::max))
}

/// `left * diag(values) * right'`, with both factors square and the values falling.
pub struct Svd {
    pub left: Matrix,
    pub values: Vec<f64>,
    pub right: Matrix,
}

#[inline(never)]
pub fn svd(matrix: View) -> Option<Svd> {
    let (rows, columns) = matrix.shape();
    if rows == 0 || columns == 0 {
        let (left, right) = (Matrix::identity(rows, rows), Matrix::identity(columns, columns));
        return Some(Svd { left, values: Vec::new(), right });
    }
    let factors = matrix.is_all_finite().then(|| matrix.svd())?.ok()?;
    Some(Svd {
        left: factors.U().to_owned(),
        values: factors.S().column_vector().iter().copied().collect(),
        right: factors.V().to_owned(),
    })
}

/// The singular values, falling.
#[inline(never)]
pub fn singular_values(matrix: View) -> Option<Vec<f64>> {
    matrix.is_all_finite().then(|| matrix.singular_values())?.ok()
}

/// `(gram + ridge * I)⁻¹ * right` for a positive semi-definite `gram`.
#[inline(never)]
pub fn solve_ridge(mut gram: Matrix, ridge: f64, right: View) -> Option<Matrix> {
    (0..gram.nrows()).for_each(|i| gram[(i, i)] += ridge);
    factor_in_place(&mut gram)?;
    let mut result = solve_lower(gram.as_ref(), right);
    gram.transpose().solve_upper_triangular_in_place(result.as_mut());
    Some(result)
}

/// Solves a complex square system for several right-hand sides, all stored by column.
#[inline(never)]
pub fn solve_complex(order: usize, matrix: &[Complex], right: &mut [Complex]) {
    let factors = faer::MatRef::from_column_major_slice(matrix, order, order).partial_piv_lu();
    let sides = right.len() / order;
    factors.solve_in_place(faer::MatMut::from_column_major_slice_mut(right, order, sides));
}

/// A matrix's entries, column by column, as R stores them.
pub fn entries(matrix: &Matrix) -> impl Iterator<Item = f64> + '_ {
    (0..matrix.ncols()).flat_map(|column| matrix.col_as_slice(column).iter().copied())
}

#[inline]
pub fn dot(left: &[f64], right: &[f64]) -> f64 {
    left.iter().zip(right).map(|(a, b)| a * b).sum()
}

/// `target += factor * vector`.
#[inline]
pub fn add_scaled(target: &mut [f64], factor: f64, vector: &[f64]) {
    target.iter_mut().zip(vector).for_each(|(sum, value)| *sum += factor * value);
}

#[inline]
pub fn norm(vector: &[f64]) -> f64 {
    dot(vector, vector).sqrt()
}

/// The squared distance from `left` to the nearer of `right` and its negative.
pub fn distance_up_to_sign(left: &[f64], right: &[f64]) -> f64 {
    let sign = dot(left, right).signum();
    left.iter().zip(right).map(|(a, b)| (a - sign * b).powi(2)).sum()
}

pub fn column(vector: &[f64]) -> View<'_> {
    View::from_column_major_slice(vector, vector.len(), 1)
}
