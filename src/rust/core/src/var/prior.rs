//! Normal-inverse-Wishart priors as dummy observations, and the inverse Wishart distribution.

use super::Design;
use super::block::{Block, log_det};
use crate::error::{Error, Result};
use crate::random::{Generator, normal};
use dense::Matrix;
use rand::RngExt;
use rand_distr::ChiSquared;

/// The flat prior `det(Σ)^(-(n+1)/2)` times the likelihood of dummy observations in each regime.
#[derive(Debug, Clone, Default)]
pub struct Prior {
    /// One block per regime, or none for the flat prior.
    pub dummies: Vec<Block>,
    /// With breaks, the dummies for the coefficients stand apart from the regimes.
    pub on_coefficients: Option<Block>,
    /// Whether the same shocks are uncorrelated in every regime, which restricts three or more.
    pub one_structure: bool,
}

impl Prior {
    /// The blocks whose likelihood, under the flat prior, gives the posterior.
    pub(super) fn update(&self, design: &Design) -> Vec<Block> {
        let mut blocks = design.blocks(&design.table(&design.data));
        for (block, dummies) in blocks.iter_mut().zip(&self.dummies) {
            *block = Block::merge(&[block, dummies]);
        }
        blocks
    }
}

/// The log density of the flat prior at the covariance with this Cholesky factor.
pub(super) fn log_flat_prior(factor: &Matrix) -> f64 {
    -0.5 * (factor.nrows() + 1) as f64 * log_det(factor)
}

pub(super) struct InverseWishart {
    diagonal: Vec<ChiSquared<f64>>,
}

impl InverseWishart {
    pub fn new(order: usize, degrees: f64) -> Result<Self> {
        let diagonal = (0..order).rev().map(|spent| ChiSquared::new(degrees - spent as f64).ok());
        let improper = || Error::BadData("There are too few rows for a proper posterior.".into());
        Ok(Self { diagonal: diagonal.collect::<Option<_>>().ok_or_else(improper)? })
    }

    /// The Cholesky factor of a draw `Σ`, from that of the scale `S`, and the trace of `Σ⁻¹S`.
    ///
    /// With Bartlett's decomposition in the order `T'T`, `T` lower triangular, the factor is that
    /// of the scale times `T⁻¹`, and the trace is the sum of the squares of `T`.
    pub fn draw(&self, mut factor: Matrix, generator: &mut Generator) -> (Matrix, f64) {
        let n = self.diagonal.len();
        let mut trace = 0.0;
        for j in (0..n).rev() {
            for later in j + 1..n {
                let entry = normal(generator);
                trace += entry * entry;
                (later..n).for_each(|i| factor[(i, j)] -= entry * factor[(i, later)]);
            }
            let square = generator.sample(self.diagonal[j]);
            trace += square;
            let shrink = square.sqrt().recip();
            factor.col_as_slice_mut(j).iter_mut().for_each(|entry| *entry *= shrink);
        }
        (factor, trace)
    }
}
