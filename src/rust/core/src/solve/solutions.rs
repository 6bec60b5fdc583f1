//! The shocks of interest of many solutions, in flat arrays.

use super::admit::{Rotation, SolutionSet};
use crate::restrict::Scheme;

#[derive(Debug, Clone, Default)]
pub struct Solutions {
    pub count: usize,
    /// `[variable, shock, regime, solution]`
    pub rotations: Vec<f64>,
    /// Where shocks are labelled: their candidates as `[shock, solution]`, their variances as
    /// `[shock, later regime, solution]`, and all candidates as `[variable, candidate, draw]`.
    pub chosen: Vec<usize>,
    pub variance_ratios: Vec<f64>,
    pub candidates: Vec<f64>,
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
        let Some(candidates) = &set.candidates else { return };
        self.candidates.extend(dense::entries(&candidates.vectors));
        for chosen in &set.chosen {
            self.chosen.extend(chosen);
            for ratios in candidates.ratios.col_iter() {
                self.variance_ratios.extend(chosen.iter().map(|&number| ratios[number]));
            }
        }
    }
}
