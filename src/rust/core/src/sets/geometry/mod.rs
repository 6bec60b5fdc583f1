//! Polyhedra and their sections of the unit sphere. It knows no econometrics.

mod generators;
mod orthonormal;
mod polyhedron;
mod section;

pub use orthonormal::{Orthonormal, dot, length, normalise};
pub use polyhedron::{Polyhedron, Projector};
pub use section::{Extreme, HalfSpace, Section, Sphere};
