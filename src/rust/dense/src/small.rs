//! Inverts a small matrix, for which faer's blocked routines spend most of their time on set-up.

use crate::{Matrix, View, add_scaled};

pub const MOST_ORDER: usize = 8;

/// The inverse and the logarithm of the absolute determinant, by Gauss-Jordan elimination with
/// partial pivoting. A singular matrix leaves entries that are not finite.
pub fn invert(matrix: View) -> (Matrix, f64) {
    let order = matrix.nrows();
    let mut rows = [[0.0; MOST_ORDER]; MOST_ORDER];
    for (i, row) in rows[..order].iter_mut().enumerate() {
        (0..order).for_each(|j| row[j] = matrix[(i, j)]);
    }
    let (mut swaps, mut log_size) = ([0; MOST_ORDER], 0.0);
    for k in 0..order {
        let larger = |a: usize, b: usize| if rows[b][k].abs() > rows[a][k].abs() { b } else { a };
        swaps[k] = (k..order).fold(k, larger);
        rows.swap(k, swaps[k]);
        let pivot = std::mem::replace(&mut rows[k][k], 1.0);
        log_size += pivot.abs().ln();
        let scaled = rows[k].map(|entry| entry / pivot);
        for row in &mut rows[..order] {
            let factor = std::mem::take(&mut row[k]);
            add_scaled(row, -factor, &scaled);
        }
        rows[k] = scaled;
    }
    // Swapped rows of a matrix are swapped columns of its inverse.
    let mut columns: [usize; MOST_ORDER] = std::array::from_fn(|j| j);
    (0..order).rev().for_each(|k| columns.swap(k, swaps[k]));
    (Matrix::from_fn(order, order, |i, j| rows[i][columns[j]]), log_size)
}

#[cfg(test)]
mod tests {
    use super::*;
    use faer::linalg::solvers::DenseSolveCore;

    #[test]
    fn it_agrees_with_faer_where_rows_must_swap() {
        for order in 2..=MOST_ORDER {
            let entry = |i, j| if i == j { 0.0 } else { (((1 + i + 9 * j) as f64).powi(2)).sin() };
            let matrix = Matrix::from_fn(order, order, entry);
            let (inverse, log_size) = invert(matrix.as_ref());
            let expected = matrix.partial_piv_lu().inverse();
            assert!((inverse - &expected).norm_max() < 1e-12 * expected.norm_max());
            assert!((log_size - matrix.determinant().abs().ln()).abs() < 1e-12);
        }
    }

    #[test]
    fn a_singular_matrix_has_no_finite_inverse() {
        let matrix = Matrix::from_fn(3, 3, |i, j| (i * j) as f64);
        assert!(!invert(matrix.as_ref()).0.is_all_finite());
    }
}
