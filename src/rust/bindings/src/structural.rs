//! The sampler for a prior on the structure, from its description in R.

use crate::arguments::Arguments;
use crate::design::read_design;
use crate::failure::Outcome;
use locsvar_core::error::Result as CoreResult;
use locsvar_core::infer::{StructuralChain, StructuralPrior};
use locsvar_core::monitor::Monitor;
use locsvar_core::solve::{Estimate, Solver};
use locsvar_core::var::{Conjugate, Design, Prior};

pub struct StructuralSource {
    design: Design,
    prior: StructuralPrior,
    seed: u64,
}

impl StructuralSource {
    /// Reads what `structural_source()` returns.
    pub fn read(source: &Arguments, seed: u64) -> Outcome<Self> {
        let normals = |equation: &Arguments| Ok(equation.matrix("normals")?.to_owned());
        let prior = StructuralPrior {
            normals: source.lists("equations")?.iter().map(normals).collect::<Outcome<_>>()?,
            precision: source.matrix("precision")?.to_owned(),
            start: source.matrix("start").ok().map(|start| start.to_owned()),
            burn: source.count("burn")?,
        };
        Ok(Self { design: read_design(&source.list("design")?)?, prior, seed })
    }

    pub fn chain<'a>(
        self,
        solver: &'a Solver,
        estimate: &Estimate,
        selected: &[usize],
        monitor: &Monitor,
    ) -> CoreResult<StructuralChain<'a>> {
        let conjugate = Conjugate::new(&self.design, &Prior::default(), monitor)?;
        StructuralChain::new(
            (&solver.0, estimate),
            selected,
            (conjugate, self.prior),
            self.seed,
            monitor,
        )
    }
}
