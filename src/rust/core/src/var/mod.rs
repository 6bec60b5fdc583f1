//! The reduced form: its parameters, their estimation, and streams of draws of them.

mod block;
mod bootstrap;
mod breaks;
mod conjugate;
mod design;
mod estimate;
mod form;
mod gibbs;
mod mixing;
mod pooled;
mod prior;
mod proxy;
mod source;
mod stability;
mod store;
#[cfg(test)]
mod tests;

pub use block::Block;
pub use bootstrap::Bootstrap;
pub use breaks::{RatioTest, break_profile, ratio_tests};
pub use conjugate::{Conjugate, Posterior};
pub use design::{Design, Method};
pub use estimate::estimate;
pub use form::{Forms, ReducedForm};
pub use gibbs::Gibbs;
pub use mixing::effective_sample_size;
pub use prior::Prior;
pub use source::{Draw, Source};
pub use stability::is_explosive;
pub use store::{FormStore, Given};
