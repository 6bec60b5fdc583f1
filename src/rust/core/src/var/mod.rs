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
mod proxy_law;
mod ratio_test;
mod resample;
mod source;
mod stability;
mod store;
mod strata;
mod stratified;
#[cfg(test)]
mod tests;
mod unbiased;
mod weak_proxy;

pub use block::Block;
pub use bootstrap::Bootstrap;
pub use breaks::break_profile;
pub use conjugate::{Conjugate, Posterior};
pub use design::{Design, Method};
pub use estimate::estimate;
pub use form::{Forms, ReducedForm};
pub use gibbs::Gibbs;
pub use mixing::effective_sample_size;
pub use prior::Prior;
pub use ratio_test::{RatioTest, ratio_tests, variance_ratios};
pub use source::{Draw, Source};
pub use stability::is_explosive;
pub use store::{FormStore, Given};
pub use strata::proxy_window;
pub use stratified::StratifiedPosterior;
pub use weak_proxy::{WeakProxyRequest, WeakProxySet, weak_proxy_sets};
