//! The date of a break in the covariance.

use super::block::{Block, factor_of, log_det, outer_square, scaled};
use super::design::rows_of;
use super::estimate::common_coefficients;
use super::{Design, Method};
use crate::error::Result;
use crate::monitor::Monitor;
use dense::Matrix;
use rayon::prelude::*;
use std::f64::consts::TAU;
use std::ops::Range;

/// The log likelihood when the second regime starts at each of the observations `starts`; NaN
/// where it cannot be computed. The common coefficients are estimated by `method` each time.
pub fn break_profile(
    design: &Design,
    starts: Range<usize>,
    method: Method,
    monitor: &Monitor,
) -> Result<Vec<f64>> {
    let (n, k, end) = (design.variables(), design.regressors(), design.observations());
    let table = design.table(&design.data);
    let block = |rows: Range<usize>| Block::new(rows_of(&table, &rows), k, rows.len() as f64);
    let at_covariance = |covariance: &Matrix, count: f64| -> Result<f64> {
        let factor = factor_of(&scaled(covariance, count.recip()), 0)?;
        Ok(-0.5 * count * (n as f64 * (1.0 + TAU.ln()) + log_det(&factor)))
    };
    let residuals = design.residuals_in(&table, &[block(0..end).regress()?]);
    let likelihood = |start: usize| -> Result<f64> {
        monitor.check()?;
        let regimes = [0..start, start..end];
        if method == Method::LeastSquares {
            let squares = |rows| outer_square(rows_of(&residuals, rows).transpose());
            return regimes
                .iter()
                .map(|rows| at_covariance(&squares(rows), rows.len() as f64))
                .sum();
        }
        let blocks = regimes.map(block);
        let coefficients = common_coefficients(&blocks, method, monitor)?;
        blocks.iter().map(|own| at_covariance(&own.cross_product(&coefficients), own.count)).sum()
    };
    let profile =
        starts.into_par_iter().map(|start| likelihood(start).unwrap_or(f64::NAN)).collect();
    monitor.check().map(|()| profile)
}
