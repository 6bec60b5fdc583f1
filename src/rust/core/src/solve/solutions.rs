//! The shocks of interest of many solutions, in flat arrays.

use super::admit::{Rotation, SolutionSet};
use crate::restrict::Scheme;

#[derive(Debug, Clone, Default)]
pub struct Solutions {
    pub count: usize,
    /// `[variable, shock, regime, solution]`
    pub rotations: Vec<f64>,
    /// `[shock, solution]`; both are empty unless the model is heteroskedastic.
    pub ranks: Vec<usize>,
    pub variance_ratios: Vec<f64>,
}

impl Solutions {
    pub fn push_rotation(&mut self, scheme: &Scheme, rotation: &Rotation) {
        self.count += 1;
        scheme
            .columns_of(&scheme.selected)
            .for_each(|column| self.rotations.extend(rotation.column(column)));
    }

    pub fn push(&mut self, scheme: &Scheme, set: &SolutionSet) {
        set.rotations.iter().for_each(|rotation| self.push_rotation(scheme, rotation));
        self.ranks.extend(set.ranks.iter().flatten());
        self.variance_ratios.extend(set.ranks.iter().flatten().map(|&rank| set.ratios[rank]));
    }
}
