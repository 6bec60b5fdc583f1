//! What a scheme identifies: rank conditions, the blocks of the problem, and bounds.

mod ab;
mod balance;
mod blocks;
mod bounds;
mod components;
mod labelling;
mod outline;
mod span;
mod ties;
mod variety;
mod verdict;

pub use ab::AbSystem;
pub use blocks::{Block, BlockRow};
pub use labelling::{Candidate, Labeller};
pub use outline::Outline;
pub use variety::{Site, Variety};
pub use verdict::{BlockSummary, Verdict};
