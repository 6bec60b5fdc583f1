//! Estimation of the reduced form, and the search for a break.

use crate::arguments::{Arguments, matrix_to_r};
use crate::failure::{Failure, Outcome};
use crate::forms::forms_to_r;
use crate::worker;
use extendr_api::prelude::*;
use locsvar_core::var::{self, Design, FormStore, Method};

fn read_method(arguments: &Arguments) -> Outcome<Method> {
    match arguments.text("method")? {
        "ols" => Ok(Method::LeastSquares),
        "fgls" => Ok(Method::OneGlsStep),
        "ml" => Ok(Method::IteratedGls),
        other => Err(Failure::Internal(format!("there is no method {other}"))),
    }
}

/// Reads what `model_design()` returns.
pub fn read_design(design: &Arguments) -> Outcome<Design> {
    let mask = design.has("free").then(|| design.matrix("free")).transpose()?;
    let free = mask.map(|mask| {
        let kept = |i: usize| (0..mask.ncols()).filter(|&j| mask[(i, j)] != 0.0).collect();
        (0..mask.nrows()).map(kept).collect()
    });
    let proxies = design.matrix("proxies")?.to_owned();
    let on_window = design.has("sigma_from") && design.text("sigma_from")? == "proxies";
    Ok(Design {
        sigma_rows: var::proxy_window(&proxies).filter(|_| on_window),
        data: design.matrix("data")?.to_owned(),
        exogenous: design.matrix("exogenous")?.to_owned(),
        proxies,
        lags: design.count("p")?,
        regimes: design.counts("bounds")?.windows(2).map(|pair| pair[0]..pair[1]).collect(),
        lags_break: design.flag("lags_break")?,
        method: read_method(design)?,
        free,
    })
}

pub fn estimate(arguments: &Arguments) -> Outcome<Robj> {
    let design = read_design(&arguments.list("design")?)?;
    let form = worker::run(arguments, |monitor| var::estimate(&design, monitor))?;
    let mut store = FormStore::default();
    store.push(&form);
    let residuals = matrix_to_r(&design.residuals(&form.coefficients))?;
    Ok(list!(forms = forms_to_r(store)?, residuals = residuals).into())
}

pub fn break_profile(arguments: &Arguments) -> Outcome<Robj> {
    let design = read_design(&arguments.list("design")?)?;
    let method = read_method(arguments)?;
    let starts = arguments.count("first")? - 1..arguments.count("last")?;
    let profile = |monitor: &_| var::break_profile(&design, starts, method, monitor);
    Ok(worker::run(arguments, profile)?.into())
}
