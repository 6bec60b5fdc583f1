//! Maximum likelihood where the structure is `A u = B e`, with `A` and `B` affine in the parameters.
//!
//! AB-models are so, and models that restrict each shock's row of `A0`, or each one's responses.
//! No step then has to be projected back onto the restrictions, which makes a climb many times
//! faster than the general one. All matrices are in units where the covariance is the identity.

use crate::orthonormal::Orthonormal;
use crate::restrict::{AbPattern, Atom, Basis, Equation, Quantity, Scheme};
use dense::{Matrix, add_scaled, dot, product};

const MOST_STEPS: usize = 60;
/// The longest step, as a relative change of the shocks.
const LONGEST_STEP: f64 = 0.7;
/// A Newton step shorter than this leaves an error at the level of rounding.
const LAST_STEP: f64 = 1e-8;

/// A parameter adds its multiple of `vector` to one row of `A`, or to one column of `B`.
struct Parameter {
    place: Place,
    vector: Vec<f64>,
}

#[derive(Clone, Copy)]
enum Place {
    RowOfA(usize),
    ColumnOfB(usize),
}

pub struct AffineModel {
    /// `A'` and `B` where all parameters are zero.
    a_transposed: Matrix,
    b: Matrix,
    parameters: Vec<Parameter>,
}

/// The model at some values of its parameters.
struct Structure {
    values: Vec<f64>,
    b_inverse: Matrix,
    /// `W = B⁻¹A`, which gives the shocks.
    shocks: Matrix,
    impact: Matrix,
    /// The log likelihood per observation below that of the unrestricted model.
    shortfall: f64,
}

fn unit(order: usize, axis: usize) -> Vec<f64> {
    (0..order).map(|k| f64::from(k == axis)).collect()
}

fn gram(left: &Matrix, right: &Matrix) -> Matrix {
    product(left.transpose(), right.as_ref())
}

fn entrywise(mut left: Matrix, right: &Matrix) -> Matrix {
    for k in 0..left.ncols() {
        left.col_as_slice_mut(k).iter_mut().zip(right.col_as_slice(k)).for_each(|(a, b)| *a *= b);
    }
    left
}

/// The entries' products, of two Gram matrices: the inner products of matrices of rank one.
fn rank_one_gram(left: &Matrix, right: &Matrix) -> Matrix {
    entrywise(gram(left, left), &gram(right, right))
}

impl AffineModel {
    /// `None` if the scheme is not of this kind.
    pub fn new(scheme: &Scheme, equations: &[Equation], basis: &Basis) -> Option<Self> {
        match &scheme.ab {
            Some(pattern) => equations.is_empty().then(|| Self::of_pattern(pattern, basis)),
            None if scheme.regimes == 1 => Self::of_equations(scheme.variables, equations, basis),
            None => None,
        }
    }

    fn of_pattern(AbPattern { a, b }: &AbPattern, basis: &Basis) -> Self {
        let n = a.nrows();
        let impact = |variable| Quantity::Response { variable, horizon: 0 };
        let residual = |variable| basis.vector(Atom { regime: 0, quantity: impact(variable) });
        let (mut a_transposed, mut parameters) = (Matrix::zeros(n, n), Vec::new());
        for (i, k) in (0..n).flat_map(|i| (0..n).map(move |k| (i, k))) {
            if a[(i, k)].is_nan() {
                parameters
                    .push(Parameter { place: Place::RowOfA(i), vector: residual(k).to_vec() });
            } else {
                add_scaled(a_transposed.col_as_slice_mut(i), a[(i, k)], residual(k));
            }
            if b[(i, k)].is_nan() {
                parameters.push(Parameter { place: Place::ColumnOfB(k), vector: unit(n, i) });
            }
        }
        let b = Matrix::from_fn(n, n, |i, j| if b[(i, j)].is_nan() { 0.0 } else { b[(i, j)] });
        Self { a_transposed, b, parameters }
    }

    fn of_equations(n: usize, equations: &[Equation], basis: &Basis) -> Option<Self> {
        let atoms = equations.iter().flat_map(|own| &own.parts).flat_map(|part| &part.1);
        let mut sides = atoms.map(|(atom, _)| atom.quantity.is_dual());
        let on_a = sides.next().unwrap_or(true);
        let is_affine =
            sides.all(|side| side == on_a) && equations.iter().all(|e| e.parts.len() == 1);
        is_affine.then_some(())?;
        let (mut nearest, mut parameters) = (Matrix::zeros(n, n), Vec::new());
        for shock in 0..n {
            let (mut normals, centre) = (Orthonormal::new(n), nearest.col_as_slice_mut(shock));
            for equation in equations.iter().filter(|own| own.parts[0].0.shock == shock) {
                let atoms = &equation.parts[0].1;
                let normal = basis.combine(atoms);
                let outside = normals.push_sized(&normal, basis.size(atoms))?;
                let step = -(equation.constant + dot(&normal, centre)) / outside;
                add_scaled(centre, step, normals.get(normals.count() - 1));
            }
            let place = if on_a { Place::RowOfA(shock) } else { Place::ColumnOfB(shock) };
            let axes = normals.complement();
            parameters.extend(axes.iter().map(|axis| Parameter { place, vector: axis.to_vec() }));
        }
        let identity = Matrix::identity(n, n);
        let (a_transposed, b) = if on_a { (nearest, identity) } else { (identity, nearest) };
        Some(Self { a_transposed, b, parameters })
    }

    fn at(&self, values: Vec<f64>) -> Option<Structure> {
        let (mut a_transposed, mut b) = (self.a_transposed.clone(), self.b.clone());
        for (Parameter { place, vector }, &value) in self.parameters.iter().zip(&values) {
            let target = match *place {
                Place::RowOfA(row) => a_transposed.col_as_slice_mut(row),
                Place::ColumnOfB(column) => b.col_as_slice_mut(column),
            };
            add_scaled(target, value, vector);
        }
        let b_inverse = dense::inverse(b.as_ref())?;
        let shocks = product(b_inverse.as_ref(), a_transposed.transpose());
        let (impact, log_size) = dense::inverse_and_log_abs_det(shocks.as_ref())?;
        let shortfall = 0.5 * (shocks.squared_norm_l2() - b.nrows() as f64) - log_size;
        shortfall.is_finite().then_some(Structure { values, b_inverse, shocks, impact, shortfall })
    }

    /// Each parameter changes `A - B W` by `left * right'`, with a column of each for each.
    fn slopes(&self, shocks: &Matrix) -> (Matrix, Matrix) {
        let (n, count) = (shocks.nrows(), self.parameters.len());
        let (mut left, mut right) = (Matrix::zeros(n, count), Matrix::zeros(n, count));
        for (k, Parameter { place, vector }) in self.parameters.iter().enumerate() {
            match *place {
                Place::RowOfA(row) => {
                    left[(row, k)] = 1.0;
                    right.col_as_slice_mut(k).copy_from_slice(vector);
                }
                Place::ColumnOfB(column) => {
                    add_scaled(left.col_as_slice_mut(k), -1.0, vector);
                    right.col_mut(k).copy_from(shocks.row(column).transpose());
                }
            }
        }
        (left, right)
    }

    /// The parameters that come nearest to `A * impact = B`, by least squares.
    fn nearest(&self, impact: &Matrix) -> Option<Structure> {
        let (left, right) = self.slopes(&dense::inverse(impact.as_ref())?);
        let right = gram(impact, &right);
        let gap = gram(&self.a_transposed, impact) - &self.b;
        let turned = product(gap.as_ref(), right.as_ref());
        let pull = |k: usize, _| -dot(left.col_as_slice(k), turned.col_as_slice(k));
        let pulls = Matrix::from_fn(left.ncols(), 1, pull);
        let values = dense::solve_ridge(rank_one_gram(&left, &right), 0.0, pulls.as_ref())?;
        self.at(values.col_as_slice(0).to_vec())
    }

    /// The shortfall's gradient and Hessian, and the metric of relative changes of the shocks.
    ///
    /// With `dW = α β'` and `X = W⁻¹`, the gradient is `α'Gβ` for `G = W - X'`. The Hessian has
    /// `tr(dW X dW X)` from the determinant, `dW · dW`, and `G` times the second derivative of `W`.
    fn derivatives(&self, here: &Structure) -> (Matrix, Matrix, Matrix) {
        let (left, beta) = self.slopes(&here.shocks);
        let alpha = product(here.b_inverse.as_ref(), left.as_ref());
        let relative = gram(&here.impact, &beta);
        let (crossed, count) = (gram(&relative, &alpha), alpha.ncols());
        let pulls = gram(&alpha, &(product(here.shocks.as_ref(), beta.as_ref()) - &relative));
        let bent = |k: usize, l: usize| match self.parameters[k].place {
            Place::RowOfA(_) => 0.0,
            Place::ColumnOfB(column) => alpha[(column, l)] * pulls[(k, l)],
        };
        let overlaps = gram(&alpha, &alpha);
        let mut hessian = entrywise(gram(&beta, &beta), &overlaps);
        for (l, k) in (0..count).flat_map(|l| (l..count).map(move |k| (l, k))) {
            hessian[(k, l)] += crossed[(k, l)] * crossed[(l, k)] + bent(k, l) + bent(l, k);
            hessian[(l, k)] = hessian[(k, l)];
        }
        let gradient = Matrix::from_fn(count, 1, |k, _| pulls[(k, k)]);
        (gradient, hessian, entrywise(overlaps, &gram(&relative, &relative)))
    }

    /// The shortfall and the impacts at a strict local maximum, by damped Newton steps from near
    /// `start`. `None` if they do not reach one soon.
    pub fn climb(&self, start: &Matrix) -> Option<(f64, Matrix)> {
        let mut here = self.nearest(start)?;
        for _ in 0..MOST_STEPS {
            let (gradient, hessian, metric) = self.derivatives(&here);
            let damped = |damping: f64| {
                let mut matrix = hessian.clone();
                for k in (0..matrix.ncols()).filter(|_| damping > 0.0) {
                    add_scaled(matrix.col_as_slice_mut(k), damping, metric.col_as_slice(k));
                }
                Some((damping, dense::solve_ridge(matrix, 0.0, gradient.as_ref())?))
            };
            let (damping, step) = [0.0, 0.03, 0.3, 3.0, 30.0, 1e3].into_iter().find_map(damped)?;
            let length = gram(&step, &product(metric.as_ref(), step.as_ref()))[(0, 0)].sqrt();
            let moved = |halvings: i32| {
                let share = (LONGEST_STEP / length).min(1.0) * 0.5f64.powi(halvings);
                let mut values = here.values.clone();
                add_scaled(&mut values, -share, step.col_as_slice(0));
                self.at(values).filter(|next| next.shortfall < here.shortfall + 1e-13)
            };
            here = (0..12).find_map(moved)?;
            if length < LAST_STEP {
                let is_regular = here.impact.norm_max() * here.shocks.norm_max() < 1e6;
                return (damping == 0.0 && is_regular).then_some((here.shortfall, here.impact));
            }
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::{normal, stream};

    #[test]
    fn derivatives_are_those_of_the_likelihood_and_a_climb_ends_at_a_maximum() {
        let (n, generator) = (4, &mut stream(1, 0));
        let mut vector = |size: f64, order| (0..order).map(|_| size * normal(generator)).collect();
        let places =
            [0, 1, 1, 3].map(Place::RowOfA).into_iter().chain([0, 2, 2].map(Place::ColumnOfB));
        let parameters = places.map(|place| Parameter { place, vector: vector(0.5, n) }).collect();
        let base = Matrix::from_fn(n, n, |i, j| if i == j { 1.2 } else { 0.1 * (i as f64 - 1.0) });
        let model = AffineModel { a_transposed: base, b: Matrix::identity(n, n), parameters };
        let shortfall = |values: &[f64], moves: &[(usize, f64)]| {
            let mut values = values.to_vec();
            moves.iter().for_each(|&(k, step)| values[k] += step);
            model.at(values).unwrap().shortfall
        };
        let (values, h): (Vec<f64>, f64) = (vector(0.2, 7), 1e-4);
        let here = model.at(values.clone()).unwrap();
        let (gradient, hessian, _) = model.derivatives(&here);
        for (k, l) in (0..49).map(|index| (index / 7, index % 7)) {
            let at = |a: f64, b: f64| shortfall(&values, &[(k, a * h), (l, b * h)]);
            assert!(((at(1.0, 0.0) - at(-1.0, 0.0)) / (2.0 * h) - gradient[(k, 0)]).abs() < 1e-6);
            let second =
                (at(1.0, 1.0) - at(1.0, -1.0) - at(-1.0, 1.0) + at(-1.0, -1.0)) / (4.0 * h * h);
            assert!((second - hessian[(k, l)]).abs() < 1e-5, "{k} {l}");
        }
        let (least, impact) = model.climb(&here.impact).unwrap();
        let top = model.nearest(&impact).unwrap();
        assert!((top.shortfall - least).abs() < 1e-12 && least < here.shortfall);
        assert!((0..14).all(|k| shortfall(&top.values, &[(k / 2, [-h, h][k % 2])]) > least));
    }
}
