//! Forecasts, scenarios and counterfactuals.

use crate::arguments::Arguments;
use crate::failure::{Failure, Outcome};
use extendr_api::prelude::*;

pub fn route(routine: &str, _arguments: &Arguments) -> Outcome<Robj> {
    Err(Failure::Internal(format!("there is no routine {routine}")))
}
