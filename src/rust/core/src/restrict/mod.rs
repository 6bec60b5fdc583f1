//! Restrictions as equations and inequalities in the columns of `Q`.

mod basis;
mod consistency;
mod equation;
mod narrative;
mod scheme;
mod shares;
mod term;

pub use basis::{Basis, Reach};
pub use equation::{Combination, Equation, linked_groups};
pub use narrative::History;
pub use scheme::{AbPattern, Changes, Normalisation, ProxySample, Scheme, ZERO_ENTRY};
pub use term::{Atom, Column, Linear, Quantity, Relation, Restriction, Term, Value};
