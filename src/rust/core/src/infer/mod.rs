//! Inference: solving over draws, and summaries of the solutions.

pub mod results;
mod structures;
pub mod summaries;

pub use structures::Structures;
