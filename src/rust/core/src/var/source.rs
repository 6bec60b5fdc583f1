//! What every supplier of reduced-form draws offers.

use super::ReducedForm;
use crate::error::Result;
use crate::monitor::Monitor;
use crate::random::{Generator, stream};
use rayon::prelude::*;
use std::ops::Range;

/// Random streams from here on serve a source's set-up; those before it belong to single draws.
pub(super) const SET_UP_STREAMS: u64 = 1 << 61;

#[derive(Debug, Clone)]
pub struct Draw {
    pub form: ReducedForm,
    /// Up to a constant; NaN where it is unknown.
    pub log_density: f64,
}

pub trait Source: Send {
    /// The draws with these numbers; `None` for one that could not be estimated.
    ///
    /// A draw depends only on the seed and its number. Ranges come in rising order and may skip,
    /// in which case a Markov chain runs through the gap. Work may spread over the current pool.
    fn draws(&mut self, numbers: Range<usize>, monitor: &Monitor) -> Result<Vec<Option<Draw>>>;

    /// The log density that a draw of `form` would carry, where it can be told.
    fn log_density(&self, _form: &ReducedForm) -> f64 {
        f64::NAN
    }

    /// The parameters that a bootstrap simulates from.
    fn population(&self) -> Option<&ReducedForm> {
        None
    }

    /// How many draws there are, if they can run out.
    fn supply(&self) -> Option<usize> {
        None
    }
}

/// Calls `draw` once per number, over the current pool, each time on the stream `first + number`.
pub(super) fn independent_draws<T: Send>(
    seed: u64,
    first: u64,
    numbers: Range<usize>,
    monitor: &Monitor,
    draw: impl Fn(&mut Generator) -> T + Sync,
) -> Result<Vec<T>> {
    let one =
        |number: usize| monitor.check().map(|()| draw(&mut stream(seed, first + number as u64)));
    numbers.into_par_iter().map(one).collect()
}
