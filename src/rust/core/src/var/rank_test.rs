//! Johansen's tests of the cointegration rank, with the bootstrap of Cavaliere, Rahbek and Taylor
//! (2012), which simulates from the estimates under each rank.

use super::resample::Resampler;
use super::source::independent_draws;
use super::{Design, Johansen};
use crate::error::Result;
use crate::monitor::Monitor;
use crate::random::Generator;

/// Each pair is for the trace and then for the largest eigenvalue.
pub struct RankTest {
    pub eigenvalue: f64,
    pub statistics: [f64; 2],
    pub p_values: [f64; 2],
}

/// A test for each rank below the full one. The design's own rank plays no part.
pub fn rank_tests(
    design: &Design,
    draws: usize,
    seed: u64,
    monitor: &Monitor,
) -> Result<Vec<RankTest>> {
    let fit = Johansen::of(design, &design.data)?;
    let test = |rank: usize| {
        let (statistics, null) = (fit.statistics(rank), [fit.coefficients(rank)?]);
        let resampler = Resampler::new(design, &design.residuals(&null), design.proxies.clone(), 1);
        let replicate = |generator: &mut Generator| {
            let (data, _) = resampler.simulate(design, &null, generator);
            // A sample too explosive to estimate is no evidence against the rank.
            Johansen::of(design, &data).map_or([f64::NAN; 2], |own| own.statistics(rank))
        };
        let found = independent_draws(seed, (rank * draws) as u64, 0..draws, monitor, replicate)?;
        let p_value = |k: usize| {
            let below = found.iter().filter(|own| own[k] < statistics[k]).count();
            (draws - below + 1) as f64 / (draws + 1) as f64
        };
        Ok(RankTest {
            eigenvalue: fit.eigenvalues[rank],
            statistics,
            p_values: [0, 1].map(p_value),
        })
    };
    (0..design.variables()).map(test).collect()
}
