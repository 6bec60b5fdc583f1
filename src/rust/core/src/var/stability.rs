//! Whether a VAR has a root outside the unit circle.

use super::ReducedForm;
use dense::Matrix;

/// After this many squarings, a root that is still undecided is within about 1e-8 of the circle.
const MOST_SQUARINGS: usize = 28;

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
    let mut power = Matrix::zeros(order, order);
    for j in 0..order {
        (0..n).for_each(|i| power[(i, j)] = coefficients[(i, j)] * units[j % n] / units[i]);
    }
    (n..order).for_each(|i| power[(i, i - n)] = 1.0);
    let mut square = power.clone();
    for _ in 0..MOST_SQUARINGS {
        let trace: f64 = (0..order).map(|i| power[(i, i)]).sum();
        if trace.is_nan() || trace.abs() > order as f64 + 0.5 {
            return true;
        }
        // The norm costs more than the trace, and is seldom small before the trace is.
        if trace.abs() < 1.0 && dense::entries(&power).map(|x| x * x).sum::<f64>() < 1.0 {
            return false;
        }
        dense::set_product(square.as_mut(), power.as_ref(), power.as_ref());
        std::mem::swap(&mut power, &mut square);
    }
    false
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::{normal_matrix, stream};

    #[test]
    fn agrees_with_the_eigenvalues_close_to_the_circle_in_any_units() {
        let generator = &mut stream(1, 0);
        for case in 0..400 {
            let (n, lags) = (2 + case % 3, 1 + case % 5);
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
