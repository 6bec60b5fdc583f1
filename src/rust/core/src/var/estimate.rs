//! Point estimates of the reduced form.

use super::block::{Block, add_scaled, factor_of, scaled};
use super::design::rows_of;
use super::pooled::Pooled;
use super::{Cointegration, Design, Johansen, Method, ReducedForm, proxy};
use crate::error::{Error, Result};
use crate::monitor::Monitor;
use dense::Matrix;

/// GLS has converged when a step moves the coefficients by less than this many standard errors.
const GLS_TOLERANCE: f64 = 1e-9;
const MOST_GLS_STEPS: usize = 5000;

pub fn estimate(design: &Design, monitor: &Monitor) -> Result<ReducedForm> {
    estimate_sample(design, &design.table(&design.data), &design.proxies, monitor)
}

/// The design's estimator on the table of other data, and their proxies.
pub(crate) fn estimate_sample(
    design: &Design,
    table: &Matrix,
    proxies: &Matrix,
    monitor: &Monitor,
) -> Result<ReducedForm> {
    let blocks = design.blocks(table);
    let coefficients = if let Some(Cointegration { rank, .. }) = design.cointegration {
        vec![Johansen::new(design, &blocks[0])?.coefficients(rank)?]
    } else if let Some(free) = &design.free {
        vec![blocks[0].regress_on(free)?]
    } else if design.is_pooled() {
        vec![common_coefficients(&blocks, design.method, monitor)?]
    } else {
        blocks.iter().map(Block::regress).collect::<Result<_>>()?
    };
    let blocks = design.sigma_rows.as_ref().map_or(blocks, |rows| {
        vec![Block::new(rows_of(table, rows), design.regressors(), rows.len() as f64)]
    });
    let sigma = (blocks.iter().zip(coefficients.iter().cycle()).enumerate())
        .map(|(regime, (block, b))| scaled(&block.cross_product(b), design.divisor(regime).recip()))
        .collect();
    let proxy_cov = if proxies.ncols() == 0 {
        Matrix::zeros(0, design.variables())
    } else {
        proxy::covariance(proxies, &design.residuals_in(table, &coefficients))?
    };
    Ok(ReducedForm { sigma, coefficients, lags: design.lags, proxy_cov })
}

pub(super) fn common_coefficients(
    blocks: &[Block],
    method: Method,
    monitor: &Monitor,
) -> Result<Matrix> {
    let pooled = Pooled::new(blocks)?;
    let mut deviation = pooled.zero();
    if method == Method::LeastSquares {
        return Ok(pooled.coefficients(&deviation));
    }
    for _ in 0..MOST_GLS_STEPS {
        monitor.check()?;
        let factors = covariance_factors(&pooled, blocks, &deviation)?;
        let mut step =
            std::mem::replace(&mut deviation, pooled.deviation(&factors, pooled.zero())?);
        add_scaled(&mut step, &deviation, -1.0);
        let size = dense::solve_lower(factors[0].as_ref(), step.as_ref()).norm_max();
        // Rounding keeps the last steps from vanishing when the residuals are nearly collinear.
        if method == Method::OneGlsStep || size < GLS_TOLERANCE.max(rounding(&factors)) {
            return Ok(pooled.coefficients(&deviation));
        }
    }
    Err(Error::BadData(format!(
        "Iterated GLS did not converge in {MOST_GLS_STEPS} steps. \
         Use `method = \"fgls\"`, fewer lags or longer regimes."
    )))
}

/// A bound on the relative rounding error of inverting the covariances with these factors.
fn rounding(factors: &[Matrix]) -> f64 {
    let inflation = |factor: &Matrix, i: usize| {
        (0..=i).map(|j| (factor[(i, j)] / factor[(i, i)]).powi(2)).sum::<f64>()
    };
    let all = factors.iter().flat_map(|f| (0..f.nrows()).map(move |i| inflation(f, i)));
    1e3 * f64::EPSILON * all.fold(1.0, f64::max)
}

/// The Cholesky factors of the regimes' residual covariances at a deviation.
pub(super) fn covariance_factors(
    pooled: &Pooled,
    blocks: &[Block],
    deviation: &Matrix,
) -> Result<Vec<Matrix>> {
    let factor = |(regime, block): (usize, &Block)| {
        factor_of(&scaled(&pooled.cross_product(regime, deviation), block.count.recip()), regime)
    };
    blocks.iter().enumerate().map(factor).collect()
}
