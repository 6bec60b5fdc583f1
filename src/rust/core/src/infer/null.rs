//! The likelihood ratio of an over-identified model in samples where its restrictions hold.

use super::trials::tolerate;
use crate::error::{Error, Result};
use crate::monitor::Monitor;
use crate::solve::Solver;
use crate::var::{Bootstrap, Draw, Source};
use rayon::prelude::*;
use std::ops::Range;

/// Replications end early once this many pass the observed statistic, as the p-value is then large
/// and known to a seventh of itself (Besag and Clifford, 1991).
const ENOUGH_EXCEEDANCES: usize = 50;
const BATCH: usize = 64;
const RANDOM_STARTS: usize = 2;

/// The shortfalls of the likelihood in up to `most` replications; NaN where it has no maximum.
pub fn null_shortfalls(
    solver: &Solver,
    bootstrap: &mut Bootstrap,
    shares: &[f64],
    limits: (f64, usize),
    monitor: &Monitor,
) -> Result<Vec<f64>> {
    let null = bootstrap.population().ok_or(Error::NoMaximum)?;
    let mut hints = solver.estimate(null, Some(shares), (&[], 4 * RANDOM_STARTS), monitor)?.maxima;
    hints.truncate(4);
    let shortfall = |draw: Option<Draw>| {
        monitor.advance(1);
        let fit = |draw: Draw| {
            solver.estimate(&draw.form, Some(shares), (&hints, RANDOM_STARTS), monitor)
        };
        let estimate = tolerate(draw.map(fit).transpose())?.flatten();
        Ok(estimate.and_then(|own| Some(own.maxima.first()?.shortfall)).unwrap_or(f64::NAN))
    };
    until_plain(limits, |numbers| {
        bootstrap.draws(numbers, monitor)?.into_par_iter().map(shortfall).collect()
    })
}

/// The values of up to `most` replications, or fewer once enough have passed the `observed` one.
pub(super) fn until_plain(
    (observed, most): (f64, usize),
    mut batch: impl FnMut(Range<usize>) -> Result<Vec<f64>>,
) -> Result<Vec<f64>> {
    let (mut values, mut exceedances) = (Vec::new(), 0);
    for first in (0..most).step_by(BATCH) {
        for value in batch(first..most.min(first + BATCH))? {
            values.push(value);
            exceedances += usize::from(value >= observed);
            if exceedances == ENOUGH_EXCEEDANCES {
                return Ok(values);
            }
        }
    }
    Ok(values)
}
