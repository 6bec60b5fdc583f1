//! All real roots of fixed quadrics cut by moving linear equations, by homotopy continuation.
//!
//! The unknowns fall into groups, each taken up to scale. Roots therefore never run off to
//! infinity, and a group whose sign is free is tracked once. Nothing here knows of econometrics.

mod ball;
mod bound;
mod boxes;
mod certify;
mod conjugates;
mod core_row;
mod finder;
mod frames;
mod gauss;
mod lanes;
mod monodromy;
mod newton;
mod pace;
mod plan;
mod point;
mod product;
mod real;
mod reduced;
mod route;
mod singular;
mod system;
mod tracker;
mod trail;
mod vectors;

pub use certify::certify_closed_form;
pub use finder::RootFinder;
pub use frames::{FrameVector, Frames};
pub use real::{Completeness, RealRoots};
pub use system::{Dot, Part, Quadric, Row, Source, System};
pub use tracker::{Lanes, Workload, lane_width};

#[cfg(test)]
mod tests;
