//! Points the identified shocks of a draw as the estimate's point, where no restriction does.
//!
//! The rule is that of `infer::orient_draws`. A set's bounds depend on these signs, so they are
//! chosen before it is built, and the nearest of the estimate's roots stands for a label.

use crate::error::Result;
use crate::restrict::{Column, Scheme};
use crate::solve::Rotation;
use crate::var::ReducedForm;
use dense::Matrix;

pub struct Bearings {
    /// The identified columns that can flip together.
    groups: Vec<Vec<Column>>,
    /// The estimate's Cholesky factors, by regime, and its roots.
    factors: Vec<Matrix>,
    roots: Vec<Rotation>,
}

impl Bearings {
    pub fn new(
        scheme: &Scheme,
        identified: &[usize],
        estimate: &ReducedForm,
        roots: Vec<Rotation>,
    ) -> Result<Self> {
        let mut groups = scheme.free_groups();
        groups.retain(|group| group.iter().all(|column| identified.contains(&column.shock)));
        let factors = (0..scheme.regimes).map(|regime| estimate.cholesky(regime));
        Ok(Self { groups, factors: factors.collect::<Result<_>>()?, roots })
    }

    pub fn orient(&self, form: &ReducedForm, roots: &mut [Rotation]) -> Result<()> {
        let relative = |(regime, factor): (usize, &Matrix)| {
            Ok(dense::solve_lower(factor.as_ref(), form.cholesky(regime)?.as_ref()))
        };
        let relatives: Vec<Matrix> =
            self.factors.iter().enumerate().map(relative).collect::<Result<_>>()?;
        for root in roots {
            let cosine = |reference: &Rotation, column: Column| {
                let own = dense::column(root.column(column));
                let whitened = dense::product(relatives[column.regime].as_ref(), own);
                dense::dot(whitened.col_as_slice(0), reference.column(column)) / whitened.norm_l2()
            };
            let by_group = |reference: &Rotation| -> Vec<f64> {
                let sum = |group: &Vec<Column>| group.iter().map(|&c| cosine(reference, c)).sum();
                self.groups.iter().map(sum).collect()
            };
            let nearest = (self.roots.iter().map(by_group))
                .max_by(|a, b| dense::norm(a).total_cmp(&dense::norm(b)));
            for (group, agreement) in self.groups.iter().zip(nearest.unwrap_or_default()) {
                if agreement < 0.0 {
                    root.flip(group);
                }
            }
        }
        Ok(())
    }
}
