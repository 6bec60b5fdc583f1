//! Polyhedra and their sections of the unit sphere. It knows no econometrics.

mod generators;
mod polyhedron;
mod section;

pub use polyhedron::{Polyhedron, Projector};
pub use section::{Extreme, HalfSpace, Section, Sphere};
