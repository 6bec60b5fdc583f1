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

/// The eigenvalues and eigenvectors of the second covariance, whitened by the first.
pub(super) fn relative_eigen(factors: &[Matrix]) -> Option<(Vec<f64>, Matrix)> {
    let relative = dense::solve_lower(factors[0].as_ref(), factors[1].as_ref());
    dense::symmetric_eigen(outer_square(relative.as_ref()).as_ref())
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

    /// For two regimes, the first one's share of each orthonormal regressor.
    pub fn first_shares(&self) -> &[f64] {
        match &self.grams {
            Grams::Diagonal([first, _]) => first,
            Grams::Dense(_) => &[],
        }
    }

    /// By regime, the mean of `C G C'` for the error `C` of GLS: what the fit takes from the
    /// cross-product of the regime's errors.
    pub fn absorbed(&self, factors: &[Matrix]) -> Result<Vec<Matrix>> {
        let (n, k) = self.least_squares.shape();
        match &self.grams {
            Grams::Diagonal([first, second]) => {
                let (ratios, rotation) = relative_eigen(factors).ok_or_else(ill_conditioned)?;
                let impact = dense::product(factors[0].as_ref(), rotation.as_ref());
                let in_regime = |gram: &Vec<f64>| {
                    let variance = |ratio: &f64| -> f64 {
                        (0..k).map(|j| gram[j] / (first[j] + second[j] / ratio)).sum()
                    };
                    let variances: Vec<f64> = ratios.iter().map(variance).collect();
                    let weighted = Matrix::from_fn(n, n, |i, j| impact[(i, j)] * variances[j]);
                    dense::product(weighted.as_ref(), impact.transpose())
                };
                Ok([first, second].map(in_regime).into())
            }
            Grams::Dense(grams) => {
                let (precision, _) = self.normal_equations(grams, factors);
                let covariance = dense::inverse(precision.as_ref()).ok_or_else(ill_conditioned)?;
                let in_regime = |gram: &Matrix| {
                    Matrix::from_fn(n, n, |a, b| {
                        let pairs = (0..k).flat_map(|l| (0..k).map(move |j| (j, l)));
                        pairs.map(|(j, l)| gram[(j, l)] * covariance[(j * n + a, l * n + b)]).sum()
                    })
                };
                Ok(grams.iter().map(in_regime).collect())
            }
        }
    }

    fn diagonal_deviation(
        &self,
        [first, second]: &[Vec<f64>; 2],
        factors: &[Matrix],
        mut noise: Matrix,
    ) -> Option<Matrix> {
        let lower = factors[0].as_ref();
        let (ratios, rotation) = relative_eigen(factors)?;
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

    /// The precision of the stacked deviation, and the score.
    fn normal_equations(&self, grams: &[Matrix], factors: &[Matrix]) -> (Matrix, Matrix) {
        let (n, k) = self.least_squares.shape();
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
        (precision, score)
    }

    fn dense_deviation(
        &self,
        grams: &[Matrix],
        factors: &[Matrix],
        noise: &Matrix,
    ) -> Option<Matrix> {
        let (n, k) = noise.shape();
        let stack = |matrix: &Matrix| Matrix::from_fn(n * k, 1, |i, _| matrix[(i % n, i / n)]);
        let (precision, score) = self.normal_equations(grams, factors);
        let root = dense::cholesky(precision.as_ref())?;
        let mut whitened = dense::solve_lower(root.as_ref(), stack(&score).as_ref());
        add_scaled(&mut whitened, &stack(noise), 1.0);
        let stacked = dense::solve_upper(root.transpose(), whitened.as_ref());
        Some(Matrix::from_fn(n, k, |i, j| stacked[(j * n + i, 0)]))
    }
}
