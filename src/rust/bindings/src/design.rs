//! Estimation of the reduced form, its tests, and the search for a break.

use crate::arguments::{Arguments, matrix_to_r, with_dim};
use crate::failure::{Failure, Outcome};
use crate::forms::{forms_to_r, read_forms};
use crate::worker;
use extendr_api::prelude::*;
use locsvar_core::var::{
    self, Block, Cointegration, Design, FormStore, Johansen, Method, ReducedForm,
};

fn read_cointegration(own: Arguments) -> Outcome<Cointegration> {
    let restricted = own.has("restricted").then(|| own.count("restricted")).transpose()?;
    Ok(Cointegration { rank: own.count("rank")?, restricted: restricted.map(|place| place - 1) })
}

fn read_estimate(arguments: &Arguments) -> Outcome<ReducedForm> {
    Ok(read_forms(&arguments.list("forms")?)?.get(0))
}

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
        omitted: if design.has("omitted") { design.indices("omitted")? } else { Vec::new() },
        cointegration: design.list("cointegration").ok().map(read_cointegration).transpose()?,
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

pub fn proxy_covariance(arguments: &Arguments) -> Outcome<Robj> {
    let (proxies, residuals) = (arguments.matrix("proxies")?, arguments.matrix("residuals")?);
    matrix_to_r(&var::proxy_covariance(&proxies.to_owned(), &residuals.to_owned())?)
}

pub fn break_profile(arguments: &Arguments) -> Outcome<Robj> {
    let design = read_design(&arguments.list("design")?)?;
    let method = read_method(arguments)?;
    let starts = arguments.count("first")? - 1..arguments.count("last")?;
    let profile = |monitor: &_| var::break_profile(&design, starts, method, monitor);
    Ok(worker::run(arguments, profile)?.into())
}

pub fn coefficient_errors(arguments: &Arguments) -> Outcome<Robj> {
    let design = read_design(&arguments.list("design")?)?;
    let found = var::coefficient_errors(&design, &read_estimate(arguments)?)?;
    let (errors, degrees): (Vec<_>, Vec<_>) =
        found.iter().map(|own| (own.error, own.degrees)).unzip();
    Ok(list!(errors = errors, degrees = degrees).into())
}

pub fn cointegration(arguments: &Arguments) -> Outcome<Robj> {
    let design = read_design(&arguments.list("design")?)?;
    let fit = Johansen::of(&design, &design.data)?;
    let (alpha, beta) = fit.relations(design.cointegration.map_or(0, |own| own.rank))?;
    let (alpha, beta) = (matrix_to_r(&alpha)?, matrix_to_r(&beta)?);
    Ok(list!(eigenvalues = fit.eigenvalues, alpha = alpha, beta = beta).into())
}

/// The effects in the first regime, and the most unit roots in any.
pub fn long_run_effects(arguments: &Arguments) -> Outcome<Robj> {
    let form = read_estimate(arguments)?;
    let regimes = (0..form.regimes()).map(|regime| form.long_run_effects(regime));
    let found = regimes.collect::<Result<Vec<_>, _>>()?;
    let roots = found.iter().map(|own| own.1 as i32).max();
    Ok(list!(effects = matrix_to_r(&found[0].0)?, unit_roots = roots).into())
}

pub fn marginal_likelihood(arguments: &Arguments) -> Outcome<Robj> {
    let design = read_design(&arguments.list("design")?)?;
    let dummies =
        Block::new(arguments.matrix("rows")?, design.regressors(), arguments.number("count")?);
    Ok(var::log_marginal_likelihood(&design, &dummies).into())
}

/// A column for each rank: the eigenvalue, the two statistics and their p-values.
pub fn rank_tests(arguments: &Arguments) -> Outcome<Robj> {
    let design = read_design(&arguments.list("design")?)?;
    let (draws, seed) = (arguments.count("draws")?, arguments.seed()?);
    let tests = worker::run(arguments, |monitor| var::rank_tests(&design, draws, seed, monitor))?;
    let column =
        |own: &var::RankTest| [&[own.eigenvalue][..], &own.statistics, &own.p_values].concat();
    with_dim(tests.iter().flat_map(column).collect::<Vec<_>>(), &[5, tests.len()])
}

/// A column for each test in each regime: the statistic and its two degrees of freedom, or NaN.
pub fn residual_tests(arguments: &Arguments) -> Outcome<Robj> {
    let (design, form) = (read_design(&arguments.list("design")?)?, read_estimate(arguments)?);
    let tests =
        var::residual_tests(&design, &form.coefficients, arguments.count("lags")?)?.concat();
    let column = |test: &Option<var::ResidualTest>| {
        test.map_or([f64::NAN; 3], |own| [own.statistic, own.degrees, own.residual_degrees])
    };
    with_dim(tests.iter().flat_map(column).collect::<Vec<_>>(), &[3, tests.len()])
}
