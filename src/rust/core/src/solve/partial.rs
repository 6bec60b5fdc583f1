//! What the stages of a solver share: its settings, and the roots that they extend.

use super::admit::Rotation;
use crate::restrict::{Basis, Column};
use crate::roots::{Completeness, Lanes};

#[derive(Debug, Clone, Copy)]
pub struct Settings {
    pub max_paths: f64,
    pub prove: bool,
    pub lanes: Lanes,
}

/// The normalised roots of one reduced form, whole or in the making.
pub struct Roots {
    pub basis: Basis,
    pub rotations: Vec<Rotation>,
    pub completeness: Completeness,
    /// Columns that were found on a continuum.
    pub on_continuum: Vec<Column>,
    pub(super) normalised_away: usize,
    pub(super) tolerance: f64,
}

impl Roots {
    /// Takes the orientations of one root that the normalisation left.
    pub(super) fn add(&mut self, orientations: Vec<Rotation>) {
        self.normalised_away += usize::from(orientations.is_empty());
        self.rotations.extend(orientations);
    }
}
