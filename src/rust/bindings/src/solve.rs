//! Verdicts, and the solutions at a point estimate.

use crate::arguments::{Arguments, positions, with_dim};
use crate::failure::Outcome;
use crate::forms::{forms_to_r, read_forms};
use crate::scheme::read_scheme;
use crate::worker;
use extendr_api::prelude::*;
use locsvar_core::error::Result as CoreResult;
use locsvar_core::identify::{BlockSummary, Verdict};
use locsvar_core::monitor::Monitor;
use locsvar_core::restrict::Scheme;
use locsvar_core::roots::{Completeness, Lanes};
use locsvar_core::solve::{Account, Estimate, Maximum, Settings, Solutions, Solver};
use locsvar_core::var::{FormStore, ReducedForm};

/// What `new_problem()` returns: a scheme, an estimate, and how to solve.
pub struct Problem {
    pub scheme: Scheme,
    pub form: ReducedForm,
    pub settings: Settings,
    /// The regimes' shares of the observations.
    pub shares: Vec<f64>,
    pub maximise: bool,
}

impl Problem {
    pub fn read(problem: &Arguments) -> Outcome<Self> {
        let lanes = if problem.flag("vectorise")? { Lanes::Widest } else { Lanes::One };
        Ok(Self {
            scheme: read_scheme(&problem.list("scheme")?)?,
            form: read_forms(&problem.list("forms")?)?.get(0),
            settings: Settings {
                max_paths: problem.number("max_paths")?,
                prove: problem.flag("prove")?,
                lanes,
            },
            shares: problem.numbers("shares")?,
            maximise: problem.flag("maximise")?,
        })
    }

    /// The shares, if `solver` is to maximise the likelihood where it needs to.
    pub fn likelihood(&self, solver: &Solver) -> Option<&[f64]> {
        (self.maximise || solver.overidentifying() > 0).then_some(&self.shares)
    }

    pub fn estimate(&self, solver: &Solver, monitor: &Monitor) -> CoreResult<Estimate> {
        solver.estimate(&self.form, self.likelihood(solver), (&[], solver.ample_starts()), monitor)
    }
}

/// Counts as doubles, since a long run's can pass R's integers.
pub fn doubles(counts: &[usize]) -> Vec<f64> {
    counts.iter().map(|&count| count as f64).collect()
}

pub fn completeness_name(completeness: &Completeness) -> &'static str {
    match completeness {
        Completeness::Incomplete => "incomplete",
        Completeness::Generic => "generic",
        Completeness::Proved => "proved",
    }
}

pub fn account_to_r(account: &Account) -> List {
    list!(
        normalised_away = account.normalised_away as f64,
        normalised = account.normalised as f64,
        removed = doubles(&account.removed)
    )
}

pub fn solutions_to_r(solutions: Solutions, scheme: &Scheme) -> Outcome<List> {
    let (shocks, count) = (scheme.selected.len(), solutions.count);
    let q = with_dim(solutions.rotations, &[scheme.variables, shocks, scheme.regimes, count])?;
    if solutions.candidates.is_empty() {
        return Ok(list!(Q = q));
    }
    let (n, ratios) = (scheme.variables, solutions.variance_ratios);
    let (rows, draws) = (ratios.len() / count.max(1), solutions.candidates.len() / (n * n));
    let mut fields = vec![
        ("Q", q),
        ("ranks", with_dim(positions(solutions.chosen), &[shocks, count])?),
        ("candidates", with_dim(solutions.candidates, &[n, n, draws])?),
    ];
    if rows > 0 {
        fields.push(("lambda", with_dim(ratios, &[rows, count])?));
    }
    Ok(List::from_pairs(fields))
}

pub fn verdict(arguments: &Arguments) -> Outcome<Robj> {
    let scheme = read_scheme(&arguments.list("scheme")?)?;
    let verdict = worker::run(arguments, |monitor| Verdict::new(&scheme, monitor))?;
    let block = |BlockSummary { shocks, anchored, bound }| {
        list!(shocks = positions(shocks), anchored = anchored, bound = bound)
    };
    Ok(list!(
        shock_bounds = verdict.shock_bounds,
        max_solutions = verdict.max_solutions,
        rank = verdict.rank as i32,
        full_rank = verdict.full_rank as i32,
        overidentifying = verdict.overidentifying as i32,
        redundant = positions(verdict.redundant),
        lacking = doubles(&verdict.lacking),
        mixed = verdict.mixed,
        blocks = List::from_values(verdict.blocks.into_iter().map(block))
    )
    .into())
}

pub fn one_form(form: &ReducedForm) -> Outcome<Robj> {
    let mut store = FormStore::default();
    store.push(form);
    forms_to_r(store)
}

pub fn solve(arguments: &Arguments) -> Outcome<Robj> {
    let problem = Problem::read(&arguments.list("problem")?)?;
    let scheme = &problem.scheme;
    let (estimate, margins, overidentifying) = worker::run(arguments, |monitor| {
        let solver = Solver::new(scheme.clone(), &problem.settings, monitor)?;
        let estimate = problem.estimate(&solver, monitor)?;
        let margins = solver.rank_margins(&estimate)?;
        Ok((estimate, margins, solver.overidentifying()))
    })?;
    let maximum = |maximum: &Maximum| -> Outcome<List> {
        let (form, mut rotation) = maximum.at(&problem.form)?;
        rotation.prefer_signs(scheme, &scheme.basis(&form, &scheme.reach())?);
        let mut solutions = Solutions::default();
        solutions.push_rotation(scheme, &rotation);
        Ok(list!(
            shortfall = maximum.shortfall,
            starts = maximum.starts as i32,
            forms = one_form(&form)?,
            solutions = solutions_to_r(solutions, scheme)?
        ))
    };
    let maxima = estimate.maxima.iter().map(maximum).collect::<Outcome<Vec<_>>>()?;
    let mut solutions = Solutions::default();
    solutions.push(scheme, &estimate.set);
    Ok(list!(
        forms = one_form(&estimate.form)?,
        solutions = solutions_to_r(solutions, scheme)?,
        completeness = completeness_name(&estimate.set.completeness),
        account = account_to_r(&estimate.set.account),
        rank_margins = margins,
        overidentifying = overidentifying as i32,
        maxima = List::from_values(maxima)
    )
    .into())
}
