//! From one reduced form to its admissible rotations, for every kind of model.

mod admit;
mod affine;
mod closed_form;
mod equalities;
mod labelled;
mod likelihood;
mod orient;
mod partial;
mod separated;
mod solutions;
mod solver;
mod stage;

pub use admit::{Account, Rotation, SolutionSet};
pub use equalities::{EqualitySolver, has_finite_set};
pub use likelihood::{Fit, Maximum};
pub use partial::{Roots, Settings};
pub use separated::Labelling;
pub use solutions::Solutions;
pub use solver::{Estimate, Solver};
