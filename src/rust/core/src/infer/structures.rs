//! Reduced forms with all their admissible rotations: what every model and sampler ends in.

use crate::var::Forms;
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
    /// `[shock, solution]`: the variances in the second regime. Empty unless heteroskedastic.
    pub variance_ratios: &'a [f64],
    /// Draw `d` owns the solutions `starts[d]..starts[d + 1]`.
    pub starts: Vec<usize>,
}

impl Structures<'_> {
    pub fn solutions_of(&self, draw: usize) -> Range<usize> {
        self.starts[draw]..self.starts[draw + 1]
    }

    pub fn rotation(&self, solution: usize, set: usize) -> View<'_> {
        let size = self.forms.variables * self.shocks;
        let start = (solution * self.rotation_sets + set) * size;
        let entries = &self.rotations[start..start + size];
        View::from_column_major_slice(entries, self.forms.variables, self.shocks)
    }
}
