//! The reduced form: its parameters, their estimation, and streams of draws of them.

mod form;
mod source;

pub use form::{Forms, ReducedForm};
pub use source::{Draw, Source};
