//! Continuous identified sets: at the estimate, at every draw, and the ranges of results on them.

use crate::arguments::{Arguments, positions, with_dim};
use crate::failure::Outcome;
use crate::forms::read_structures;
use crate::sample::{read_request, sample_to_r};
use crate::scheme::{read_ratios, read_scheme};
use crate::solve::{Problem, account_to_r, completeness_name, solutions_to_r};
use crate::source::read_source;
use crate::worker;
use extendr_api::prelude::*;
use locsvar_core::error::Result as CoreResult;
use locsvar_core::infer::{SetDraws, collect, ranges_by_draw};
use locsvar_core::monitor::Monitor;
use locsvar_core::random::stream;
use locsvar_core::restrict::Scheme;
use locsvar_core::sets::{self, Continuum, Effort, Method, Range, RotationPrior, Sampler};
use locsvar_core::solve::{self, Solutions};

fn continuum(problem: &Problem, orients: bool, monitor: &Monitor) -> CoreResult<Continuum> {
    let mut continuum = Continuum::new(problem.scheme.clone(), &problem.settings, monitor)?;
    continuum.settle_near(&problem.form, monitor)?;
    if orients {
        continuum.orient_as(&problem.form, monitor)?;
    }
    Ok(continuum)
}

/// R keeps whole rotations, as the search for bounds starts from them.
fn with_every_shock(scheme: &Scheme) -> Scheme {
    Scheme { selected: (0..scheme.variables).collect(), ..scheme.clone() }
}

pub fn has_finite_set(arguments: &Arguments) -> Outcome<Robj> {
    let scheme = read_scheme(&arguments.list("scheme")?)?;
    Ok(worker::run(arguments, |monitor| solve::has_finite_set(scheme, monitor))?.into())
}

pub fn find_set(arguments: &Arguments) -> Outcome<Robj> {
    let problem = Problem::read(&arguments.list("problem")?)?;
    let (outcome, account, completeness, moving, is_polyhedral) =
        worker::run(arguments, |monitor| {
            let continuum = continuum(&problem, false, monitor)?;
            let basis = problem.scheme.basis(&problem.form, &problem.scheme.reach())?;
            let mut set = continuum.regions(&problem.form, &basis, monitor)?;
            let outcome = set.witness(&mut stream(0, 0), monitor)?;
            let is_polyhedral = set.is_polyhedral();
            Ok((outcome, set.account, set.completeness, continuum.moving, is_polyhedral))
        })?;
    let (scheme, mut solutions) = (with_every_shock(&problem.scheme), Solutions::default());
    let status = match outcome {
        sets::Outcome::ProvedEmpty => "empty",
        sets::Outcome::NoneFound => "none found",
        sets::Outcome::Drawn { rotation, .. } => {
            solutions.push_rotation(&scheme, &rotation);
            "not empty"
        }
    };
    Ok(list!(
        status = status,
        solutions = solutions_to_r(solutions, &scheme)?,
        account = account_to_r(&account),
        completeness = completeness_name(&completeness),
        moving = positions(moving),
        is_polyhedral = is_polyhedral
    )
    .into())
}

pub fn sample_sets(arguments: &Arguments) -> Outcome<Robj> {
    let problem = Problem::read(&arguments.list("problem")?)?;
    let (seed, request) = (arguments.seed()?, read_request(arguments)?);
    let build = read_source(&arguments.list("source")?, seed)?;
    let (least_weight, orients) = (arguments.number("least_weight")?, arguments.flag("orients")?);
    let prior = match arguments.text("rotation_prior")? {
        "joint" => RotationPrior::Joint,
        _ => RotationPrior::Conditional,
    };
    let scheme = with_every_shock(&problem.scheme);
    let (sample, moving) = worker::run(arguments, |monitor| {
        let sampler = Sampler::new(continuum(&problem, orients, monitor)?, prior)?;
        let trials =
            &mut SetDraws { source: build(monitor)?, sampler: &sampler, seed, least_weight };
        Ok((collect(trials, &scheme, &request, monitor)?, sampler.continuum.moving.clone()))
    })?;
    let name = |method: &Method| match method {
        Method::Rejection => "rejection",
        Method::Splitting => "splitting",
        Method::Chain => "chain",
        Method::UnmixedChain => "unmixed chain",
    };
    let methods: Vec<_> = sample.methods.iter().map(name).collect();
    sample_to_r(sample, &scheme, list!(method = methods, moving = positions(moving)))
}

/// `attained` and `outer` have two rows for each piece of each draw's set, and a column for each
/// of `quantities`. A piece with no known point repeats the attained values of another.
pub fn set_ranges(arguments: &Arguments) -> Outcome<Robj> {
    let problem = Problem::read(&arguments.list("problem")?)?;
    let ratios = read_ratios(&arguments.list("quantities")?, problem.scheme.history.as_deref())?;
    let list = arguments.list("known")?;
    let forms = list.list("forms")?;
    let known = read_structures(&list, &forms)?;
    let effort = if arguments.flag("thorough")? { Effort::FOR_ESTIMATE } else { Effort::FOR_DRAW };
    let orients = arguments.flag("orients")?;
    let draws = worker::run(arguments, |monitor| {
        ranges_by_draw(&continuum(&problem, orients, monitor)?, &known, &ratios, &effort, monitor)
    })?;
    let rows = 2 * draws.iter().map(Vec::len).sum::<usize>();
    let (mut attained, mut outer) =
        (vec![0.0; rows * ratios.len()], vec![0.0; rows * ratios.len()]);
    let pieces = draws.iter().flat_map(|draw| draw.iter().map(move |piece| (draw, piece)));
    for (place, (draw, piece)) in pieces.enumerate() {
        for (cell, range) in piece.iter().enumerate() {
            let is_known = |own: &&Range| own.attained[0] < f64::INFINITY;
            let known = [range].into_iter().chain(draw.iter().map(|own| &own[cell])).find(is_known);
            let start = cell * rows + 2 * place;
            attained[start..][..2]
                .copy_from_slice(&known.map_or([f64::NAN; 2], |own| own.attained));
            outer[start..][..2].copy_from_slice(&range.outer);
        }
    }
    Ok(list!(
        pieces = draws.iter().map(|draw| draw.len() as i32).collect::<Vec<_>>(),
        attained = with_dim(attained, &[rows, ratios.len()])?,
        outer = with_dim(outer, &[rows, ratios.len()])?
    )
    .into())
}
