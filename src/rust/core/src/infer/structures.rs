//! Reduced forms with all their admissible rotations: what every model and sampler ends in.

use crate::error::Result;
use crate::separate::Candidates;
use crate::var::{Forms, ReducedForm};
use dense::View;
use std::ops::Range;

#[derive(Debug, Clone)]
pub struct Structures<'a> {
    pub forms: Forms<'a>,
    /// The number of shocks of interest.
    pub shocks: usize,
    /// 1, or the number of regimes where each has its own structure.
    pub rotation_sets: usize,
    /// `[variable, shock, rotation set, solution]`. Set `r` rotates regime `r`'s Cholesky factor.
    pub rotations: &'a [f64],
    /// `[shock, later regime, solution]`. Empty unless only the variances change.
    pub variance_ratios: &'a [f64],
    /// `[variable, candidate, draw]`, where shocks are labelled. Draws of format 1 lack them.
    pub candidates: &'a [f64],
    /// Draw `d` owns the solutions `starts[d]..starts[d + 1]`.
    pub starts: Vec<usize>,
}

impl Structures<'_> {
    pub fn solutions_of(&self, draw: usize) -> Range<usize> {
        self.starts[draw]..self.starts[draw + 1]
    }

    /// A shock's variance, which is 1 unless only the variances change.
    pub fn variance(&self, solution: usize, shock: usize, regime: usize) -> f64 {
        let place = |later| (solution * (self.forms.regimes - 1) + later) * self.shocks + shock;
        regime
            .checked_sub(1)
            .and_then(|later| self.variance_ratios.get(place(later)))
            .map_or(1.0, |own| *own)
    }

    pub fn candidates_of(&self, draw: usize, form: &ReducedForm) -> Result<Candidates> {
        let n = self.forms.variables;
        match self.candidates.chunks_exact(n * n).nth(draw) {
            Some(own) => {
                Candidates::from_vectors(form, View::from_column_major_slice(own, n, n).to_owned())
            }
            None => Candidates::of_regimes(form, None),
        }
    }

    pub fn rotation(&self, solution: usize, set: usize) -> View<'_> {
        let size = self.forms.variables * self.shocks;
        let start = (solution * self.rotation_sets + set) * size;
        let entries = &self.rotations[start..start + size];
        View::from_column_major_slice(entries, self.forms.variables, self.shocks)
    }
}
