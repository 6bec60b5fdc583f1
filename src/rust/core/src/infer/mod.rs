//! Inference: solving over draws, and summaries of the solutions.

mod continuous;
mod labelled;
mod labels;
mod null;
mod orient;
pub mod results;
mod sample;
mod structural;
mod structures;
pub mod summaries;
mod trials;

pub use continuous::{SetDraws, ranges_by_draw};
pub use labelled::{LabelledDraws, Plan, Replications};
pub use labels::label_draws;
pub use null::null_shortfalls;
pub use orient::{LabelledStructures, orient_draws};
pub use sample::{Request, Sample, Tally, collect};
pub use structural::{StructuralChain, StructuralPrior};
pub use structures::Structures;
pub use trials::{SolvedDraws, Trials};
