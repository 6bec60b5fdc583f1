//! Johansen's (1995, chapter 6) estimator of `Δy = α β' z + Γ w + u`, where `z` holds last period's
//! levels and any restricted term, and `w` the lagged differences and the other regressors.

use super::Design;
use super::block::Block;
use crate::error::{Error, Result};
use dense::{Matrix, View};

pub struct Johansen {
    /// The squared canonical correlations of `Δy` and `z` given `w`, falling.
    pub eigenvalues: Vec<f64>,
    /// Takes the regressors in levels to `[w z]`.
    transform: Matrix,
    /// The QR triangle of `[w z Δy]`.
    triangle: Matrix,
    /// The canonical directions of `z`, in coordinates where it is orthonormal given `w`.
    directions: Matrix,
    /// The lengths of `w` and of `z`.
    sizes: [usize; 2],
    observations: f64,
}

/// The matrix that takes `[X Y]` in levels to `[w z Δy]`.
fn error_correction_form(design: &Design, restricted: Option<usize>) -> Matrix {
    let (n, k) = (design.variables(), design.regressors());
    let lagged = n * design.lags;
    let restricted = restricted.map(|column| lagged + column);
    let differences = (n..lagged).map(|column| (column - n, Some(column)));
    let others = (lagged..k).filter(|&column| Some(column) != restricted);
    let levels = others.chain(0..n).chain(restricted).map(|column| (column, None));
    let explained = (0..n).map(|i| (k + i, Some(i)));
    let mut transform = Matrix::zeros(k + n, k + n);
    for (column, (plus, minus)) in differences.chain(levels).chain(explained).enumerate() {
        transform[(plus, column)] = 1.0;
        minus.inspect(|&minus| transform[(minus, column)] = -1.0);
    }
    transform
}

impl Johansen {
    pub(super) fn new(design: &Design, block: &Block) -> Result<Self> {
        let restricted = design.cointegration.and_then(|own| own.restricted);
        let (n, k) = (design.variables(), design.regressors());
        let long = n + usize::from(restricted.is_some());
        let short = k - long;
        let transform = error_correction_form(design, restricted);
        let triangle =
            dense::qr_triangle(dense::product(block.rows(), transform.as_ref()).as_ref());
        let spread = dense::qr_triangle(triangle.submatrix(short, k, long + n, n));
        let explained = triangle.submatrix(short, k, long, n);
        let correlations = dense::solve_lower(spread.transpose(), explained.transpose());
        let svd = dense::svd(correlations.as_ref()).ok_or_else(collinear)?;
        Ok(Self {
            eigenvalues: svd.values.iter().map(|value| value * value).collect(),
            transform: transform.submatrix(0, 0, k, k).to_owned(),
            triangle,
            directions: svd.right,
            sizes: [short, long],
            observations: block.count,
        })
    }

    /// For the design's own `data` or a simulated sample. The design must have one regime.
    pub fn of(design: &Design, data: &Matrix) -> Result<Self> {
        Self::new(design, &design.blocks(&design.table(data))[0])
    }

    fn part(&self, rows: (usize, usize), columns: (usize, usize)) -> View<'_> {
        self.triangle.submatrix(rows.0, columns.0, rows.1, columns.1)
    }

    /// `(α, β)`, with `β` scaled so that `β' z` is orthonormal given `w`.
    fn factors(&self, rank: usize) -> (Matrix, Matrix) {
        let ([short, long], n) = (self.sizes, self.eigenvalues.len());
        let directions = self.directions.subcols(0, rank);
        let explained = self.part((short, long), (short + long, n));
        (
            dense::product(explained.transpose(), directions),
            dense::solve_upper(self.part((short, long), (short, long)), directions),
        )
    }

    /// `(α, β)`, with the first rows of `β` the identity.
    pub fn relations(&self, rank: usize) -> Result<(Matrix, Matrix)> {
        let (alpha, beta) = self.factors(rank);
        let top = beta.subrows(0, rank);
        let inverse = dense::inverse(top).ok_or_else(collinear)?;
        let mut normalised = dense::product(beta.as_ref(), inverse.as_ref());
        normalised.subrows_mut(0, rank).copy_from(Matrix::identity(rank, rank));
        Ok((dense::product(alpha.as_ref(), top.transpose()), normalised))
    }

    /// The matrix that takes the regressors in levels to `[w, β' z]`.
    pub(super) fn regressors(&self, rank: usize) -> Matrix {
        let [short, long] = self.sizes;
        let relations =
            dense::product(self.transform.subcols(short, long), self.factors(rank).1.as_ref());
        Matrix::from_fn(short + long, short + rank, |i, j| match j.checked_sub(short) {
            Some(j) => relations[(i, j)],
            None => self.transform[(i, j)],
        })
    }

    /// The coefficients of the VAR in levels, variables by regressors.
    pub(super) fn coefficients(&self, rank: usize) -> Result<Matrix> {
        let ([short, long], n) = (self.sizes, self.eigenvalues.len());
        let (alpha, beta) = self.factors(rank);
        let on_levels = dense::product(beta.as_ref(), alpha.transpose());
        let mut rest = self.part((0, short), (short + long, n)).to_owned();
        let overlap = self.part((0, short), (short, long));
        dense::add_product(rest.as_mut(), overlap, on_levels.as_ref(), -1.0);
        let on_rest = dense::solve_upper(self.part((0, short), (0, short)), rest.as_ref());
        let stacked = Matrix::from_fn(n, short + long, |i, j| match j.checked_sub(short) {
            Some(j) => on_levels[(j, i)],
            None => on_rest[(j, i)],
        });
        let mut coefficients = dense::product(stacked.as_ref(), self.transform.transpose());
        (0..n).for_each(|i| coefficients[(i, i)] += 1.0);
        Some(coefficients).filter(|all| all.is_all_finite()).ok_or_else(collinear)
    }

    /// The trace and the maximum-eigenvalue statistics against this rank.
    pub fn statistics(&self, rank: usize) -> [f64; 2] {
        let term = |value: &f64| -self.observations * (-value).ln_1p();
        [self.eigenvalues[rank..].iter().map(term).sum(), term(&self.eigenvalues[rank])]
    }
}

fn collinear() -> Error {
    Error::BadData("The differences of the series are collinear.".into())
}
