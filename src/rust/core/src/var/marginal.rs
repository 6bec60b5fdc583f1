//! The marginal likelihood under a conjugate prior (Giannone, Lenza and Primiceri, 2015, appendix A).

use super::Design;
use super::block::Block;
use statrs::function::gamma::ln_gamma;
use std::f64::consts::PI;

/// The log of the integral of a block's likelihood under the flat prior, but for powers of π.
fn log_integral(block: &Block, variables: usize) -> f64 {
    let (rows, k) = (block.rows(), block.x().ncols());
    let log_diagonal = |from, to| (from..to).map(|i: usize| rows[(i, i)].abs().ln()).sum::<f64>();
    let degrees = block.count - k as f64;
    let gamma: f64 = (0..variables).map(|i| ln_gamma(0.5 * (degrees - i as f64))).sum();
    gamma - variables as f64 * log_diagonal(0, k) - degrees * log_diagonal(k, k + variables)
}

/// The design must have one regime, and the `dummies` must make a proper prior.
pub fn log_marginal_likelihood(design: &Design, dummies: &Block) -> f64 {
    let (n, data) = (design.variables(), design.blocks(&design.table(&design.data)).remove(0));
    log_integral(&Block::merge(&[&data, dummies]), n)
        - log_integral(dummies, n)
        - 0.5 * n as f64 * data.count * PI.ln()
}
