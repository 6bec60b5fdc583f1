//! Whether a VAR has a root outside the unit circle.

use super::ReducedForm;
use crate::orthonormal::length;
use dense::Matrix;
use pulp::{Arch, Simd, WithSimd};

/// A root that this power leaves undecided is within about 1e-8 of the circle.
const HIGHEST_POWER: usize = 1 << 28;
/// So far outside the circle, rounding cannot move a unit root, even a triple one.
const PLAINLY_OUTSIDE: f64 = 1.0001;
/// This many sums stay in the processor's registers.
const CHUNK: usize = 24;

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
    let stride = order.next_multiple_of(CHUNK) + n;
    let mut entries = vec![0.0; stride * order];
    for (i, column) in entries.chunks_exact_mut(stride).enumerate() {
        if i < n {
            let (scale, units) = (units[i].recip(), units.iter().cycle());
            let row = coefficients.row(i).iter().zip(units);
            column[..order].iter_mut().zip(row).for_each(|(x, (b, unit))| *x = b * unit * scale);
        } else {
            column[i - n] = 1.0;
        }
    }
    let lags = entries[..stride * n.min(order)].to_vec();
    let power = Power { entries, lags, variables: n, order, stride };
    order > 0 && (power.shows_real_root() || Arch::new().dispatch(power))
}

/// A power of the transposed companion matrix, by columns with zeros below them.
///
/// Each block of columns is that matrix times the next block, which is mostly a shift. So only the
/// last block needs a full product, and with many lags that saves most of the work.
struct Power {
    entries: Vec<f64>,
    /// The first block of the matrix itself.
    lags: Vec<f64>,
    variables: usize,
    order: usize,
    stride: usize,
}

/// Adds to `start` the columns of `matrix` times `weights`, in the rows from `row` on. A general
/// product would first have to copy these thin, shifted operands.
#[inline(always)]
fn combine<S: Simd>(
    start: &[f64],
    matrix: &[f64],
    stride: usize,
    row: usize,
    weights: &[f64],
) -> [f64; CHUNK] {
    let mut sums = [0.0; CHUNK];
    sums.copy_from_slice(&start[..CHUNK]);
    for (k, weight) in weights.iter().enumerate() {
        let column = &matrix[k * stride + row..][..CHUNK];
        for i in 0..CHUNK {
            // Narrower vectors may lack the instruction, and a library call would stand in for it.
            sums[i] = match size_of::<S::f64s>() >= 32 {
                true => weight.mul_add(column[i], sums[i]),
                false => sums[i] + weight * column[i],
            };
        }
    }
    sums
}

impl Power {
    /// The lag polynomial's determinant tends to 1, so it has a root beyond any point where it is
    /// negative. In levels most explosive draws are of this kind, and need no powers.
    fn shows_real_root(&self) -> bool {
        let n = self.variables;
        let mut polynomial = Matrix::identity(n, n);
        for (i, column) in self.lags.chunks_exact(self.stride).enumerate() {
            let mut weight = -1.0;
            for lag in column[..self.order].chunks_exact(n) {
                weight /= PLAINLY_OUTSIDE;
                dense::add_scaled(polynomial.col_as_slice_mut(i), weight, lag);
            }
        }
        dense::determinant(polynomial.as_ref()) < 0.0
    }

    /// Squares it. Starting from the first block gains a factor for each further lag, for nothing.
    #[inline(always)]
    fn square<S: Simd>(&mut self, last: &mut [f64]) {
        let (n, order, stride) = (self.variables, self.order, self.stride);
        for row in (0..order).step_by(CHUNK) {
            for k in 0..n {
                let weights = &self.entries[k * stride..][..order];
                let sums = combine::<S>(&[0.0; CHUNK], &self.entries, stride, row, weights);
                last[k * stride + row..][..CHUNK].copy_from_slice(&sums);
            }
        }
        self.entries[(order - n) * stride..].copy_from_slice(last);
        for k in (0..order - n).rev() {
            let (own, later) = self.entries[k * stride..].split_at_mut(n * stride);
            for row in (0..order).step_by(CHUNK) {
                let sums = combine::<S>(&later[n + row..], &self.lags, stride, row, &later[..n]);
                own[row..][..CHUNK].copy_from_slice(&sums);
            }
        }
    }
}

impl WithSimd for Power {
    /// Whether a root is explosive.
    type Output = bool;

    #[inline(always)]
    fn with_simd<S: Simd>(mut self, _: S) -> bool {
        let (mut exponent, mut last) = (1, vec![0.0; self.lags.len()]);
        while exponent < HIGHEST_POWER {
            let trace: f64 = self.entries.iter().step_by(self.stride + 1).sum();
            if trace.is_nan() || trace.abs() > self.order as f64 + 0.5 {
                return true;
            }
            // The norm costs more than the trace, and is seldom small before the trace is.
            if trace.abs() < 1.0 && length(&self.entries) < 1.0 {
                return false;
            }
            self.square::<S>(&mut last);
            exponent = 2 * exponent + self.order / self.variables - 1;
        }
        false
    }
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
