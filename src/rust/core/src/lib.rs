//! The numerical work of locsvar. A module uses only those declared before it.

pub mod error;
pub mod monitor;
mod orthonormal;
pub mod random;

pub mod var;

pub mod restrict;

pub mod roots;

pub mod identify;

pub mod separate;

pub mod solve;

pub mod sets;

pub mod infer;

pub mod forecast;
