//! Identified sets that are a continuum: their geometry, draws from them, and ranges over them.
//! `docs/sets.md` gives the methods.

mod bearings;
mod chain;
mod continuum;
mod expression;
mod geometry;
mod joint;
mod pieces;
mod ranges;
mod region;
mod relaxation;
mod sampler;
mod search;
mod sequence;
mod splitting;
mod subspaces;
mod uniform;

pub use continuum::{Continuum, Regions};
pub use ranges::{Effort, Range, ranges};
pub use sampler::{RotationPrior, Sampler};
pub use uniform::{Method, Outcome};
