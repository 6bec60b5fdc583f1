//! Coefficients that are common to regimes with different covariances.
//!
//! They are written as least squares plus a deviation `C` on regressors that are orthonormal over
//! the whole sample. With two regimes the Gram matrices then sum to the identity, so one rotation
//! makes both diagonal, and the `nk` equations of GLS fall apart into scalar ones.

use super::block::{Block, add_scaled, outer_square};
use crate::error::{Error, Result};
use dense::Matrix;

enum Grams {
    /// The diagonals for two regimes.
    Diagonal([Vec<f64>; 2]),
    Dense(Vec<Matrix>),
}

pub(super) struct Pooled {
    least_squares: Matrix,
    /// Takes a deviation back to the original regressors.
    basis: Matrix,
    grams: Grams,
    /// By regime, the least-squares residuals times the orthonormal regressors.
    scores: Vec<Matrix>,
    /// By regime, the cross-product of the least-squares residuals.
    squares: Vec<Matrix>,
}

fn ill_conditioned() -> Error {
    Error::BadData("The regimes' covariance matrices are too close to singular for GLS.".into())
}

impl Pooled {
    pub fn new(blocks: &[Block]) -> Result<Self> {
        let whole = Block::merge(&blocks.iter().collect::<Vec<_>>());
        let least_squares = whole.regress()?;
        let k = least_squares.ncols();
        let mut basis = dense::solve_upper(whole.triangle(), Matrix::identity(k, k).as_ref());
        let gram = |block: &Block, basis: &Matrix| {
            outer_square(dense::product(block.x(), basis.as_ref()).transpose())
        };
        let grams = if let [first, _] = blocks {
            let (shares, rotation) =
                dense::symmetric_eigen(gram(first, &basis).as_ref()).ok_or_else(ill_conditioned)?;
            basis = dense::product(basis.as_ref(), rotation.as_ref());
            let shares: Vec<f64> = shares.iter().map(|share| share.clamp(0.0, 1.0)).collect();
            let rest = shares.iter().map(|share| 1.0 - share).collect();
            Grams::Diagonal([shares, rest])
        } else {
            Grams::Dense(blocks.iter().map(|block| gram(block, &basis)).collect())
        };
        let score = |block: &Block| {
            let regressors = dense::product(block.x(), basis.as_ref());
            dense::product(block.residuals(&least_squares).transpose(), regressors.as_ref())
        };
        let scores = blocks.iter().map(score).collect();
        let squares = blocks.iter().map(|block| block.cross_product(&least_squares)).collect();
        Ok(Self { least_squares, basis, grams, scores, squares })
    }

    /// The deviation of least squares itself.
    pub fn zero(&self) -> Matrix {
        Matrix::zeros(self.least_squares.nrows(), self.least_squares.ncols())
    }

    pub fn coefficients(&self, deviation: &Matrix) -> Matrix {
        let mut coefficients = self.least_squares.clone();
        dense::add_product(coefficients.as_mut(), deviation.as_ref(), self.basis.transpose(), 1.0);
        coefficients
    }

    /// A regime's residual cross-product, `S - F C' - C F' + C G C'`.
    pub fn cross_product(&self, regime: usize, deviation: &Matrix) -> Matrix {
        let (n, k) = deviation.shape();
        let mut weighted = match &self.grams {
            Grams::Diagonal(grams) => {
                Matrix::from_fn(n, k, |i, j| deviation[(i, j)] * grams[regime][j])
            }
            Grams::Dense(grams) => dense::product(deviation.as_ref(), grams[regime].as_ref()),
        };
        add_scaled(&mut weighted, &self.scores[regime], -2.0);
        let change = dense::product(weighted.as_ref(), deviation.transpose());
        let squares = &self.squares[regime];
        Matrix::from_fn(n, n, |i, j| squares[(i, j)] + 0.5 * (change[(i, j)] + change[(j, i)]))
    }

    /// The GLS deviation given each regime's Cholesky factor. With standard normal `noise` in
    /// place of zeros, it is a draw from the deviation's conditional posterior.
    pub fn deviation(&self, factors: &[Matrix], noise: Matrix) -> Result<Matrix> {
        match &self.grams {
            Grams::Diagonal(grams) => self.diagonal_deviation(grams, factors, noise),
            Grams::Dense(grams) => self.dense_deviation(grams, factors, &noise),
        }
        .ok_or_else(ill_conditioned)
    }

    fn diagonal_deviation(
        &self,
        [first, second]: &[Vec<f64>; 2],
        factors: &[Matrix],
        mut noise: Matrix,
    ) -> Option<Matrix> {
        let lower = factors[0].as_ref();
        let relative = dense::solve_lower(lower, factors[1].as_ref());
        let (ratios, rotation) = dense::symmetric_eigen(outer_square(relative.as_ref()).as_ref())?;
        let whitened = dense::solve_lower(lower, self.scores[0].as_ref());
        let score = dense::product(rotation.transpose(), whitened.as_ref());
        for (i, ratio) in ratios.iter().enumerate() {
            let weight = ratio.recip();
            for j in 0..first.len() {
                let spread = (first[j] + second[j] * weight).sqrt().recip();
                // The two regimes' least-squares scores sum to zero.
                noise[(i, j)] = (score[(i, j)] * (1.0 - weight) * spread + noise[(i, j)]) * spread;
            }
        }
        let impact = dense::product(lower, rotation.as_ref());
        Some(dense::product(impact.as_ref(), noise.as_ref())).filter(|c| c.is_all_finite())
    }

    fn dense_deviation(
        &self,
        grams: &[Matrix],
        factors: &[Matrix],
        noise: &Matrix,
    ) -> Option<Matrix> {
        let (n, k) = noise.shape();
        let stack = |matrix: &Matrix| Matrix::from_fn(n * k, 1, |i, _| matrix[(i % n, i / n)]);
        let mut precision = Matrix::zeros(n * k, n * k);
        let mut score = self.zero();
        for ((gram, factor), own_score) in grams.iter().zip(factors).zip(&self.scores) {
            let whitener = dense::solve_lower(factor.as_ref(), Matrix::identity(n, n).as_ref());
            let weight = outer_square(whitener.transpose());
            dense::add_product(score.as_mut(), weight.as_ref(), own_score.as_ref(), 1.0);
            for column in 0..n * k {
                let stretches = precision.col_as_slice_mut(column).chunks_exact_mut(n);
                for (stretch, entry) in stretches.zip(gram.col_as_slice(column / n)) {
                    let pairs = stretch.iter_mut().zip(weight.col_as_slice(column % n));
                    pairs.for_each(|(sum, weight)| *sum += entry * weight);
                }
            }
        }
        let root = dense::cholesky(precision.as_ref())?;
        let mut whitened = dense::solve_lower(root.as_ref(), stack(&score).as_ref());
        add_scaled(&mut whitened, &stack(noise), 1.0);
        let stacked = dense::solve_upper(root.transpose(), whitened.as_ref());
        Some(Matrix::from_fn(n, k, |i, j| stacked[(j * n + i, 0)]))
    }
}
