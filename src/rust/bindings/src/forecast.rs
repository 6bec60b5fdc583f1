//! Forecasts, scenarios and counterfactuals.

use crate::arguments::{Arguments, with_dim};
use crate::failure::{Failure, Outcome};
use crate::forms::read_forms;
use crate::results::tabulate;
use crate::worker;
use extendr_api::prelude::*;
use locsvar_core::forecast::{self, Condition, Outlook, Predictive, Scenario};
use locsvar_core::infer::results::Observations;

pub fn scenario_paths(arguments: &Arguments) -> Outcome<Robj> {
    let scenario = read_scenario(arguments)?;
    tabulate(arguments, |table| scenario.paths(table))
}

pub fn scenario_shocks(arguments: &Arguments) -> Outcome<Robj> {
    let scenario = read_scenario(arguments)?;
    tabulate(arguments, |table| scenario.shocks(table))
}

pub fn scenario_sizes(arguments: &Arguments) -> Outcome<Robj> {
    let scenario = read_scenario(arguments)?;
    tabulate(arguments, |table| scenario.sizes(table))
}

fn read_outlook(arguments: &Arguments) -> Outcome<Outlook<'_>> {
    Ok(Outlook { data: arguments.matrix("data")?, exogenous: arguments.matrix("exogenous")? })
}

/// A column for each period and variable: the mean, then the quantiles.
pub fn predict(arguments: &Arguments) -> Outcome<Robj> {
    let list = arguments.list("forms")?;
    let (forms, outlook) = (read_forms(&list)?, read_outlook(arguments)?);
    let probabilities = arguments.numbers("probabilities")?;
    let cells = worker::run(arguments, |monitor| {
        Predictive::new(&forms, &outlook, monitor)?.summarise(&probabilities, monitor)
    })?;
    with_dim(cells.concat(), &[1 + probabilities.len(), cells.len()])
}

fn read_scenario(arguments: &Arguments) -> Outcome<Scenario<'_>> {
    let condition = |own: &Arguments| {
        Ok::<_, Failure>(Condition {
            step: own.count("horizon")? - 1,
            variable: own.count("variable")? - 1,
            value: own.number("value")?,
            label: own.text("label")?.into(),
        })
    };
    Ok(Scenario {
        outlook: read_outlook(arguments)?,
        conditions: arguments.lists("conditions")?.iter().map(condition).collect::<Outcome<_>>()?,
        driven_by: arguments
            .has("driven_by")
            .then(|| arguments.indices("driven_by"))
            .transpose()?,
        seed: arguments.has("seed").then(|| arguments.seed()).transpose()?,
    })
}

pub fn counterfactual(arguments: &Arguments) -> Outcome<Robj> {
    let sample = Observations {
        data: arguments.matrix("data")?,
        exogenous: arguments.matrix("exogenous")?,
        regime: arguments.indices("regime")?,
    };
    let without = arguments.indices("without")?;
    let periods = arguments.count("first")? - 1..arguments.count("last")?;
    tabulate(arguments, |table| forecast::counterfactual(table, &sample, &without, periods))
}
