//! What every supplier of reduced-form draws offers.

use super::ReducedForm;
use crate::error::Result;
use crate::monitor::Monitor;
use std::ops::Range;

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

    /// How many draws there are, if they can run out.
    fn supply(&self) -> Option<usize> {
        None
    }
}
