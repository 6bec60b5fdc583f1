//! What each solution implies. Every result fills a table with one row per solution.

mod history;
mod matrices;
mod parameters;
mod responses;
mod table;

pub use history::{Observations, baseline, contributions, structural_shocks};
pub use matrices::StructuralMatrices;
pub use parameters::parameters;
pub use responses::{Selection, Size, impulse_responses, variance_shares};
pub use table::{Factored, Table};
