//! Inference: solving over draws, and summaries of the solutions.

mod structures;

pub use structures::Structures;
