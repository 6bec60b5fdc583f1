//! Restrictions as equations and inequalities in the columns of `Q`.

mod basis;
mod consistency;
mod equation;
mod scheme;
mod term;

pub use basis::{Basis, Reach};
pub use equation::{Column, Combination, Equation, linked_groups};
pub use scheme::{AbPattern, Changes, Normalisation, Scheme, ZERO_ENTRY};
pub use term::{Atom, Linear, Quantity, Relation, Restriction, Term, Value};
