//! The date of a break in the covariance, and tests on the variance ratios across it, after
//! Lütkepohl, Meitz, Netšunajev and Saikkonen (2021).

use super::block::{Block, factor_of, log_det, outer_square, scaled};
use super::design::rows_of;
use super::estimate::common_coefficients;
use super::{Design, Method};
use crate::error::{Error, Result};
use crate::monitor::Monitor;
use dense::{Matrix, View};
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

/// The test that the variance ratios with the ranks `from` to `to`, inclusive, are equal.
#[derive(Debug, Clone, Copy)]
pub struct RatioTest {
    pub from: usize,
    pub to: usize,
    pub statistic: f64,
    /// Of the statistic's chi-squared limit.
    pub degrees: usize,
}

/// The rising variance ratios of two regimes' residuals, and a test for each run of neighbours.
pub fn ratio_tests(before: View, after: View) -> Result<(Vec<f64>, Vec<RatioTest>)> {
    let covariance = |own: View| scaled(&outer_square(own.transpose()), 1.0 / own.nrows() as f64);
    let (first, second) = (factor_of(&covariance(before), 0)?, factor_of(&covariance(after), 1)?);
    let relative = dense::solve_lower(first.as_ref(), second.as_ref());
    let (ratios, _) = dense::symmetric_eigen(outer_square(relative.as_ref()).as_ref())
        .ok_or(Error::NotPositiveDefinite { regime: 1 })?;
    let variance: f64 = [before, after].iter().map(|own| kurtosis(*own) / own.nrows() as f64).sum();
    let runs =
        (0..ratios.len()).flat_map(|from| (from + 1..ratios.len()).map(move |to| (from, to)));
    let test = |(from, to): (usize, usize)| {
        let run = &ratios[from..=to];
        let mean = run.iter().sum::<f64>() / run.len() as f64;
        let distance: f64 = run.iter().map(|ratio| (mean / ratio).ln()).sum();
        let degrees = (run.len() + 2) * (run.len() - 1) / 2;
        RatioTest { from, to, statistic: distance.max(0.0) / variance, degrees }
    };
    let tests = runs.map(test).collect();
    Ok((ratios, tests))
}

/// `1 + κ` of an elliptical distribution: the kurtosis over that of the normal, averaged over
/// the variables, with the small-sample corrections of the paper.
fn kurtosis(residuals: View) -> f64 {
    let count = residuals.nrows() as f64;
    let one = |j: usize| {
        let values = || (0..residuals.nrows()).map(|t| residuals[(t, j)]);
        let mean = values().sum::<f64>() / count;
        let variance = values().map(|u| u * u).sum::<f64>() / count;
        let fourth: f64 = values().map(|u| ((u - mean).powi(2) / variance).powi(2)).sum();
        let moment = (fourth - 6.0) / (count - 4.0);
        let squared_variance = count / (count - 1.0) * (1.0 - moment / count);
        // One overwhelming outlier leaves no estimate, and so no evidence against equality.
        if moment > 0.0 && squared_variance > 0.0 {
            moment / squared_variance
        } else {
            f64::INFINITY
        }
    };
    (0..residuals.ncols()).map(one).sum::<f64>() / (3 * residuals.ncols()) as f64
}
