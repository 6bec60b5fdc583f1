//! Shocks that their own distribution separates, and that are then known up to order and sign.
//!
//! The residuals are `u = B e`. A [`Law`] scores the shocks `e = B⁻¹u`, a [`Search`] climbs that
//! score from many starts, and the best [`Fit`] gives the [`Candidates`] that restrictions label.

mod bfgs;
mod bootstrap;
mod candidates;
mod chart;
mod climb;
mod equalities;
mod law;
pub mod laws;
mod sample;
mod search;
mod starts;
mod support;
#[cfg(test)]
mod tests;

pub use bootstrap::{Replication, Replicator, Resampling};
pub use candidates::{Candidates, central_impact};
pub use equalities::Equalities;
pub use law::{Evidence, Law, Named, Paths};
pub use sample::{Fit, Model, Sample};
pub use search::{Maxima, Search};
pub use support::{Separated, support};
