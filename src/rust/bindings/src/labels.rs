//! The labels of the solutions in draws, and the direction of each label's shocks.

use crate::arguments::{Arguments, positions};
use crate::failure::Outcome;
use crate::forms::{read_starts, read_structures};
use crate::scheme::read_scheme;
use crate::worker;
use extendr_api::prelude::*;
use locsvar_core::infer::{self, LabelledStructures};

pub fn label_draws(arguments: &Arguments) -> Outcome<Robj> {
    let [variables, shocks, regimes, _] = arguments.dim("Q")?;
    let (rotations, references) = (arguments.reals("Q")?, arguments.reals("references")?);
    let (starts, shape) = (read_starts(arguments)?, (variables, variables * shocks * regimes));
    let labels = |monitor: &_| infer::label_draws(rotations, &starts, references, shape, monitor);
    Ok(positions(worker::run(arguments, labels)?).into())
}

/// The entries of the draws' `Q`, oriented.
pub fn orient_draws(arguments: &Arguments) -> Outcome<Robj> {
    let scheme = read_scheme(&arguments.list("scheme")?)?;
    let (draws, estimate) = (arguments.list("draws")?, arguments.list("estimate")?);
    let (draw_forms, estimate_forms) = (draws.list("forms")?, estimate.list("forms")?);
    let draws = LabelledStructures {
        structures: &read_structures(&draws, &draw_forms)?,
        labels: &draws.indices("solution")?,
    };
    let estimate = LabelledStructures {
        structures: &read_structures(&estimate, &estimate_forms)?,
        labels: &estimate.indices("solution")?,
    };
    let orient = |monitor: &_| infer::orient_draws(&scheme, &draws, &estimate, monitor);
    Ok(worker::run(arguments, orient)?.into())
}
