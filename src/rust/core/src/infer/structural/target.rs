//! The posterior of `A0` in an AB-model, in coordinates where the estimated covariance is `I`.
//!
//! With a flat prior on the reduced form's coefficients, `W = A0 L` has the likelihood
//! `|det W|^ν exp(-ν ‖W‖² / 2)`, for `ν` observations less regressors and `L` the estimate's Cholesky
//! factor. Equation `i` of `A u = B e` is a vector `(a, b)` with `a = b W`, in a linear space that
//! its restrictions leave and known up to scale. At `‖b‖ = 1` the prior is flat in `a` and uniform
//! in `b`, times any normal density of `A0`. For zeros in `A0`, that is flat in its free entries.

use crate::error::{Error, Result};
use dense::{Matrix, View, norm, product};

/// A unit vector that is this close to a space lies in it.
const ROUNDING: f64 = 1e-9;

pub(super) fn singular() -> Error {
    Error::BadData("The structural sampler met a singular A0.".into())
}

pub(super) struct Target {
    pub degrees: f64,
    /// `L⁻¹`
    pub whitener: Matrix,
    /// The prior precision of each entry of `A0`; zero is flat.
    pub precision: Matrix,
    /// For each equation, orthonormal axes of its `(a, b)`.
    pub spaces: Vec<Matrix>,
}

/// Orthonormal axes of the vectors that are orthogonal to the columns of `normals`.
fn complement(normals: &Matrix) -> Option<Matrix> {
    let (size, count) = normals.shape();
    let unit = |i: usize, j: usize| normals[(i, j)] / norm(normals.col_as_slice(j));
    let svd = dense::svd(Matrix::from_fn(size, count, unit).as_ref())?;
    let rank = svd.values.iter().filter(|&&value| value > ROUNDING).count();
    Some(svd.left.subcols(rank, size - rank).to_owned())
}

impl Target {
    /// The columns of `normals[i]` are orthogonal to equation `i`'s `(a, b)`, in the data's units.
    pub fn new(
        squares: &Matrix,
        degrees: f64,
        normals: &[Matrix],
        precision: Matrix,
    ) -> Result<Self> {
        let n = squares.nrows();
        let sigma = Matrix::from_fn(n, n, |i, j| squares[(i, j)] / degrees);
        let factor = dense::cholesky(sigma.as_ref()).ok_or_else(singular)?;
        let whitener = dense::solve_lower(factor.as_ref(), Matrix::identity(n, n).as_ref());
        let space = |normals: &Matrix| {
            let mut white = normals.clone();
            dense::set_product(white.subrows_mut(0, n), whitener.as_ref(), normals.subrows(0, n));
            complement(&white)
        };
        let spaces = normals.iter().map(space).collect::<Option<_>>().ok_or_else(singular)?;
        Ok(Self { degrees, whitener, precision, spaces })
    }

    pub fn variables(&self) -> usize {
        self.spaces.len()
    }

    /// The number of free parameters, and one more for each equation's scale.
    pub fn coordinates(&self) -> usize {
        self.spaces.iter().map(Matrix::ncols).sum()
    }

    pub fn on_variables(&self, equation: usize) -> View<'_> {
        self.spaces[equation].subrows(0, self.variables())
    }

    pub fn on_shocks(&self, equation: usize) -> View<'_> {
        self.spaces[equation].subrows(self.variables(), self.variables())
    }

    /// The shock whose row of `A0` this equation is, if that row's restrictions are homogeneous.
    pub fn lone_shock(&self, equation: usize) -> Option<usize> {
        let on_shocks = self.on_shocks(equation);
        let is_free = |&shock: &usize| on_shocks.row(shock).squared_norm_l2() > 1.0 - ROUNDING;
        (0..self.variables()).find(is_free).filter(|_| on_shocks.squared_norm_l2() < 1.0 + ROUNDING)
    }

    pub fn log_prior(&self, w: &Matrix) -> f64 {
        let a0 = product(w.as_ref(), self.whitener.as_ref());
        let terms = dense::entries(&a0).zip(dense::entries(&self.precision));
        -0.5 * terms.map(|(entry, precision)| precision * entry * entry).sum::<f64>()
    }

    pub fn log_density(&self, w: &Matrix) -> f64 {
        self.degrees * (dense::log_abs_det(w.as_ref()) - 0.5 * w.squared_norm_l2())
            + self.log_prior(w)
    }

    /// Each equation's coordinates at `‖b‖ = 1`, for the structure with this whitened impact.
    pub fn locate(&self, impact: &Matrix) -> Result<Vec<Vec<f64>>> {
        let locate = |equation: usize| {
            let mut gap = self.on_shocks(equation).to_owned();
            dense::add_product(gap.as_mut(), impact.transpose(), self.on_variables(equation), -1.0);
            let right = dense::svd(gap.as_ref())?.right;
            let point = right.col_as_slice(right.ncols().checked_sub(1)?);
            let length = product(self.on_shocks(equation), dense::column(point)).norm_l2();
            Some(point.iter().map(|entry| entry / length).collect())
        };
        (0..self.variables()).map(locate).collect::<Option<_>>().ok_or_else(singular)
    }

    /// `A` and `B` at these coordinates.
    pub fn matrices(&self, points: &[Vec<f64>]) -> [Matrix; 2] {
        let n = self.variables();
        [0, n].map(|first| {
            Matrix::from_fn(n, n, |i, j| {
                points[i].iter().enumerate().map(|(k, x)| x * self.spaces[i][(first + j, k)]).sum()
            })
        })
    }

    /// The log of the factor by which the map from the coordinates to the covariance and the
    /// equations' scales stretches volumes, up to a term that equivalent structures share.
    pub fn log_jacobian(&self, impact: &Matrix) -> Result<f64> {
        let n = self.variables();
        let [_, b] = self.matrices(&self.locate(impact)?);
        let unmix = dense::inverse(b.as_ref()).ok_or_else(singular)?;
        let mut slopes = Matrix::zeros(n * n + n, self.coordinates());
        let mut place = 0;
        for equation in 0..n {
            let on_shocks = self.on_shocks(equation);
            let moves = product(impact.transpose(), self.on_variables(equation));
            for axis in 0..moves.ncols() {
                for (shock, other) in (0..n).flat_map(|i| (0..n).map(move |j| (i, j))) {
                    let change = moves[(other, axis)] - on_shocks[(other, axis)];
                    slopes[(shock * n + other, place)] += unmix[(shock, equation)] * change;
                    slopes[(other * n + shock, place)] += unmix[(shock, equation)] * change;
                }
                slopes[(n * n + equation, place)] =
                    (0..n).map(|j| b[(equation, j)] * on_shocks[(j, axis)]).sum();
                place += 1;
            }
        }
        let triangle = dense::qr_triangle(slopes.as_ref());
        Ok((0..triangle.nrows()).map(|k| triangle[(k, k)].abs().max(f64::MIN_POSITIVE).ln()).sum())
    }
}
