//! The regimes' covariances by restricted maximum likelihood (Patterson and Thompson, 1971).
//!
//! Fitted coefficients take up part of each regime's errors, and GLS gives most of them to the
//! calmest regime. With many lags, a covariance that divides by its number of residuals is then far
//! too small. These estimates add back what the fit took.

use super::block::{Block, add_scaled, factor_of, scaled};
use super::pooled::Pooled;
use crate::error::Result;
use dense::Matrix;

const MOST_STEPS: usize = 500;
/// Far below the sampling error of any covariance.
const TOLERANCE: f64 = 1e-6;

pub(super) struct Unbiased {
    pub sigma: Vec<Matrix>,
    /// One matrix, or one per regime.
    pub coefficients: Vec<Matrix>,
    /// With two regimes that share coefficients, the first one's share of each orthogonal regressor.
    pub shares: Vec<f64>,
}

pub(super) fn unbiased(blocks: &[Block], pooled: bool) -> Result<Unbiased> {
    if pooled {
        return with_common_coefficients(blocks);
    }
    let coefficients: Vec<Matrix> = blocks.iter().map(Block::regress).collect::<Result<_>>()?;
    let covariance = |(block, own): (&Block, &Matrix)| {
        scaled(&block.cross_product(own), (block.count - own.ncols() as f64).recip())
    };
    let sigma = blocks.iter().zip(&coefficients).map(covariance).collect();
    Ok(Unbiased { sigma, coefficients, shares: Vec::new() })
}

/// The EM algorithm, with the coefficients as the missing data.
fn with_common_coefficients(blocks: &[Block]) -> Result<Unbiased> {
    let pooled = Pooled::new(blocks)?;
    let mut deviation = pooled.zero();
    let kept = 1.0 - deviation.ncols() as f64 / blocks.iter().map(|b| b.count).sum::<f64>();
    let start = |(regime, block): (usize, &Block)| {
        scaled(&pooled.cross_product(regime, &deviation), (kept * block.count).recip())
    };
    let mut sigma: Vec<Matrix> = blocks.iter().enumerate().map(start).collect();
    for _ in 0..MOST_STEPS {
        let factors = sigma.iter().enumerate().map(|(regime, own)| factor_of(own, regime));
        let factors: Vec<Matrix> = factors.collect::<Result<_>>()?;
        deviation = pooled.deviation(&factors, pooled.zero())?;
        let mut change = 0.0f64;
        for (regime, mut squares) in pooled.absorbed(&factors)?.into_iter().enumerate() {
            add_scaled(&mut squares, &pooled.cross_product(regime, &deviation), 1.0);
            let next = scaled(&squares, blocks[regime].count.recip());
            let mut step = std::mem::replace(&mut sigma[regime], next);
            add_scaled(&mut step, &sigma[regime], -1.0);
            let half = dense::solve_lower(factors[regime].as_ref(), step.as_ref());
            let relative = dense::solve_lower(factors[regime].as_ref(), half.transpose());
            change = change.max(relative.norm_max());
        }
        if change < TOLERANCE {
            break;
        }
    }
    let coefficients = vec![pooled.coefficients(&deviation)];
    Ok(Unbiased { sigma, coefficients, shares: pooled.first_shares().to_vec() })
}
