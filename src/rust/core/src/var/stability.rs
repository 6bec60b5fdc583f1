//! Whether a VAR has a root outside the unit circle.

use super::ReducedForm;
use dense::Matrix;

/// A root that this power leaves undecided is within about 1e-8 of the circle.
const HIGHEST_POWER: usize = 1 << 28;

/// Whether any regime's companion matrix has an eigenvalue of modulus above one.
pub fn is_explosive(form: &ReducedForm) -> bool {
    let mut sets = form.coefficients.iter().zip(&form.sigma);
    sets.any(|(coefficients, sigma)| has_explosive_root(coefficients, form.lags, sigma))
}

/// Squares the companion matrix until a power settles the matter, which is many times faster
/// than finding its eigenvalues: a norm below one bounds them all, and a trace above the order
/// needs one outside the circle. `sigma` only takes the variables' units out of the norm.
pub(super) fn has_explosive_root(coefficients: &Matrix, lags: usize, sigma: &Matrix) -> bool {
    let n = coefficients.nrows();
    let order = n * lags;
    let units: Vec<f64> = (0..n).map(|i| sigma[(i, i)].sqrt()).collect();
    let transposed =
        Matrix::from_fn(order, n, |j, i| coefficients[(i, j)] * units[j % n] / units[i]);
    let mut power = Matrix::from_fn(order, order, |j, i| match i.checked_sub(n) {
        None => transposed[(j, i)],
        Some(earlier) => f64::from(j == earlier),
    });
    let mut square = power.clone();
    let mut exponent = 1;
    while exponent < HIGHEST_POWER {
        let trace: f64 = (0..order).map(|i| power[(i, i)]).sum();
        if trace.is_nan() || trace.abs() > order as f64 + 0.5 {
            return true;
        }
        // The norm costs more than the trace, and is seldom small before the trace is.
        if trace.abs() < 1.0 && dense::entries(&power).map(|x| x * x).sum::<f64>() < 1.0 {
            return false;
        }
        exponent = 2 * exponent + square_power(&mut square, &power, &transposed);
        std::mem::swap(&mut power, &mut square);
    }
    false
}

/// Squares a power of the transposed companion matrix, whose first columns are `transposed`.
///
/// Each block of columns in a power is that matrix times the next block, which is mostly a shift.
/// So only the last block needs a full product, and with many lags that saves most of the work.
/// Starting it from the first block gains some further factors for nothing; this returns how many.
fn square_power(square: &mut Matrix, power: &Matrix, transposed: &Matrix) -> usize {
    let (order, n) = transposed.shape();
    if order < 4 * n || order < 24 {
        dense::set_product(square.as_mut(), power.as_ref(), power.as_ref());
        return 0;
    }
    let last = order - n;
    dense::set_product(square.subcols_mut(last, n), power.as_ref(), power.subcols(0, n));
    for first in (0..last).step_by(n).rev() {
        let (mut block, next) = square.subcols_mut(first, 2 * n).split_at_col_mut(n);
        let next = next.as_ref();
        for column in 0..n {
            let (own, shifted) = (block.as_mut().col_mut(column), next.col(column));
            if let (Some(own), Some(shifted)) =
                (own.try_as_col_major_mut(), shifted.try_as_col_major())
            {
                let own = own.as_slice_mut();
                own[..last].copy_from_slice(&shifted.as_slice()[n..]);
                own[last..].fill(0.0);
            }
        }
        dense::add_product(block, transposed.as_ref(), next.subrows(0, n), 1.0);
    }
    last / n
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::{normal_matrix, stream};

    #[test]
    fn agrees_with_the_eigenvalues_close_to_the_circle_in_any_units() {
        let generator = &mut stream(1, 0);
        for case in 0..400 {
            let (n, lags) = (2 + case % 3, 1 + case % 13);
            let raw = normal_matrix(generator, n, n * lags);
            let companion = Matrix::from_fn(n * lags, n * lags, |i, j| {
                if i < n { raw[(i, j)] } else { f64::from(i == j + n) }
            });
            let radius = dense::spectral_radius(companion.as_ref()).unwrap();
            let wanted = [0.5, 0.99, 0.999_99, 1.0, 1.000_01, 1.01, 3.0][case % 7];
            let unit = |i: usize| 1e6_f64.powi(i as i32 - 1);
            let coefficients = Matrix::from_fn(n, n * lags, |i, j| {
                raw[(i, j)] * (wanted / radius).powi((j / n) as i32 + 1) * unit(i) / unit(j % n)
            });
            let sigma = Matrix::from_fn(n, n, |i, j| f64::from(i == j) * unit(i).powi(2));
            assert_eq!(has_explosive_root(&coefficients, lags, &sigma), wanted > 1.0, "{case}");
        }
    }

    #[test]
    fn random_walks_and_models_without_lags_are_not_explosive() {
        let identity = Matrix::identity(3, 3);
        assert!(!has_explosive_root(&identity, 1, &identity));
        assert!(!has_explosive_root(&Matrix::zeros(3, 0), 0, &identity));
    }
}
