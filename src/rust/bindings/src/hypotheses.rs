//! Tests of hypotheses, and the confidence sets that invert one.

use crate::arguments::{Arguments, positions, with_dim};
use crate::design::read_design;
use crate::failure::Outcome;
use crate::forms::read_forms;
use crate::solve::Problem;
use crate::worker;
use extendr_api::prelude::*;
use locsvar_core::infer;
use locsvar_core::solve::Solver;
use locsvar_core::var::{self, Bootstrap, WeakProxyRequest};

pub fn ratio_tests(arguments: &Arguments) -> Outcome<Robj> {
    let form = read_forms(&arguments.list("forms")?)?.get(0);
    let tests = var::ratio_tests(&read_design(&arguments.list("design")?)?)?;
    Ok(list!(
        ratios = var::variance_ratios(&form.sigma)?.0,
        from = positions(tests.iter().map(|test| test.from)),
        to = positions(tests.iter().map(|test| test.to)),
        statistic = tests.iter().map(|test| test.statistic).collect::<Vec<_>>(),
        df = tests.iter().map(|test| test.degrees as i32).collect::<Vec<_>>()
    )
    .into())
}

/// The problem's reduced form is the one that the restrictions fit.
pub fn null_shortfalls(arguments: &Arguments) -> Outcome<Robj> {
    let problem = Problem::read(&arguments.list("problem")?)?;
    let (design, seed) = (read_design(&arguments.list("design")?)?, arguments.seed()?);
    let limits = (arguments.number("observed")?, arguments.count("draws")?);
    let shortfalls = worker::run(arguments, |monitor| {
        let mut solver = Solver::new(problem.scheme.clone(), &problem.settings, monitor)?;
        solver.settle_near(&problem.form, monitor)?;
        let bootstrap = &mut Bootstrap::under(design, problem.form.clone(), seed)?;
        infer::null_shortfalls(&solver, bootstrap, &problem.shares, limits, monitor)
    })?;
    Ok(shortfalls.into())
}

/// `pieces` has a column for each: its variable, its horizon, the estimate and its ends.
pub fn weak_proxy_sets(arguments: &Arguments) -> Outcome<Robj> {
    let design = read_design(&arguments.list("design")?)?;
    let form = read_forms(&arguments.list("forms")?)?.get(0);
    let request = WeakProxyRequest {
        proxy: arguments.count("proxy")? - 1,
        unit: arguments.count("unit")? - 1,
        horizon: arguments.count("horizon")?,
        cumulated: arguments.indices("cumulated")?,
        level: arguments.number("level")?,
        small_sample: arguments.flag("small_sample")?,
    };
    let (sets, leverage) =
        worker::run(arguments, |monitor| var::weak_proxy_sets(&design, &form, &request, monitor))?;
    let (n, mut numbers) = (design.variables(), Vec::new());
    for (cell, set) in sets.iter().enumerate() {
        let place = [(cell % n + 1) as f64, (cell / n) as f64, set.estimate];
        numbers.extend(set.pieces.iter().flat_map(|ends| place.into_iter().chain(*ends)));
    }
    let dim = [5, numbers.len() / 5];
    Ok(list!(pieces = with_dim(numbers, &dim)?, leverage = leverage).into())
}
