//! The solutions at every draw.

use crate::arguments::Arguments;
use crate::failure::Outcome;
use crate::forms::forms_to_r;
use crate::solve::{Problem, account_to_r, completeness_name, solutions_to_r};
use crate::source::{SourceBuilder, read_source};
use crate::structural::StructuralSource;
use crate::worker;
use extendr_api::prelude::*;
use locsvar_core::error::{Error, Result as CoreResult};
use locsvar_core::infer::{Request, Sample, SolvedDraws, collect};
use locsvar_core::monitor::Monitor;
use locsvar_core::restrict::Scheme;
use locsvar_core::roots::lane_width;
use locsvar_core::solve::{Estimate, Solutions, Solver};
use locsvar_core::var::FormStore;

enum Sampler {
    /// Whether the draws are estimates, which can be made again under the restrictions.
    Reduced {
        build: SourceBuilder,
        estimates: bool,
    },
    Structural(Box<StructuralSource>),
}

fn read_sampler(source: &Arguments, seed: u64) -> Outcome<Sampler> {
    let kind = source.text("kind")?;
    if kind != "structural" {
        return Ok(Sampler::Reduced {
            build: read_source(source, seed)?,
            estimates: kind == "bootstrap",
        });
    }
    Ok(Sampler::Structural(Box::new(StructuralSource::read(source, seed)?)))
}

struct Run {
    sample: Sample,
    estimate: Estimate,
    /// The solutions at the parameters that a bootstrap simulates from.
    population: Option<Estimate>,
    solver: Solver,
}

fn run(
    problem: &Problem,
    sampler: Sampler,
    request: &Request,
    monitor: &Monitor,
) -> CoreResult<Run> {
    let scheme = &problem.scheme;
    let selected = match sampler {
        Sampler::Reduced { .. } => scheme.selected.clone(),
        Sampler::Structural(_) => (0..scheme.variables).collect(),
    };
    let mut solver =
        Solver::new(Scheme { selected, ..scheme.clone() }, &problem.settings, monitor)?;
    if solver.overidentifying() > 0 && matches!(sampler, Sampler::Reduced { estimates: false, .. })
    {
        return Err(Error::OverIdentified { count: solver.overidentifying() });
    }
    let estimate = problem.estimate(&solver, monitor)?;
    solver.settle_near(&estimate.form, monitor)?;
    let mut population = None;
    let sample = match sampler {
        Sampler::Reduced { build, .. } => {
            let (hints, shares) = (&estimate.maxima, problem.likelihood(&solver));
            let source = build(monitor)?;
            population = (source.population())
                .and_then(|form| solver.estimate(form, shares, (hints, 0), monitor).ok());
            let trials = &mut SolvedDraws { source, solver: &solver, hints, shares };
            collect(trials, scheme, request, monitor)
        }
        Sampler::Structural(source) => {
            let chain = &mut source.chain(&solver, &estimate, &scheme.selected, monitor)?;
            collect(chain, scheme, request, monitor)
        }
    };
    Ok(Run { sample: sample?, estimate, population, solver })
}

/// One reduced form with its solutions, each once on the shocks of interest.
fn point_to_r(point: &Estimate, scheme: &Scheme) -> Outcome<List> {
    let (mut store, mut solutions) = (FormStore::default(), Solutions::default());
    store.push(&point.form);
    let columns: Vec<_> = scheme.columns_of(&scheme.selected).collect();
    let mut set = point.set.clone();
    set.rotations.clear();
    for rotation in &point.set.rotations {
        if set.rotations.iter().all(|other| other.distance(rotation, &columns) > 1e-14) {
            set.rotations.push(rotation.clone());
        }
    }
    solutions.push(scheme, &set);
    Ok(list!(forms = forms_to_r(store)?, solutions = solutions_to_r(solutions, scheme)?))
}

pub fn read_request(arguments: &Arguments) -> Outcome<Request> {
    let first = arguments.count("skip")?;
    Ok(Request {
        tries: first..first.saturating_add(arguments.count("tries")?),
        wanted: arguments.count("wanted")?,
        patience: arguments.number("patience")?,
        tries_per_draw: arguments.number("tries_per_draw")?,
        drop_explosive: arguments.flag("drop_explosive")?,
    })
}

/// The fields of every batch, and after them those in `more`.
pub fn sample_to_r(sample: Sample, scheme: &Scheme, more: List) -> Outcome<Robj> {
    let tally = &sample.tally;
    let common = list!(
        forms = forms_to_r(sample.forms)?,
        solutions = solutions_to_r(sample.solutions, scheme)?,
        weight = sample.weights,
        counts = sample.counts.iter().map(|&count| count as i32).collect::<Vec<_>>(),
        log_density = sample.log_density,
        completeness = sample.completeness.iter().map(completeness_name).collect::<Vec<_>>(),
        tally = list!(
            tried = tally.tried as f64,
            unusable = tally.unusable as f64,
            without_root = tally.without_root as f64,
            explosive = tally.explosive as f64,
            incomplete = tally.incomplete as f64,
            proved_empty = tally.proved_empty as f64,
            none_found = tally.none_found as f64,
            light = tally.light as f64
        ),
        account = account_to_r(&tally.account)
    );
    Ok(List::from_pairs(common.iter().chain(more.iter()).collect::<Vec<_>>()).into())
}

pub fn sample(arguments: &Arguments) -> Outcome<Robj> {
    let problem = Problem::read(&arguments.list("problem")?)?;
    let sampler = read_sampler(&arguments.list("source")?, arguments.seed()?)?;
    let request = read_request(arguments)?;
    let Run { sample, estimate, population, solver } =
        worker::run(arguments, |monitor| run(&problem, sampler, &request, monitor))?;
    let scheme = &problem.scheme;
    let (references, admissible) = estimate.references(scheme);
    let [paths, corrections, operations] = solver.workload();
    let more = list!(
        references = list!(Q = references.rotations, admissible = admissible as i32),
        estimate = point_to_r(&estimate, scheme)?,
        population = match population {
            Some(point) => point_to_r(&point, scheme)?.into(),
            None => Robj::from(()),
        },
        workload = list!(
            lanes = lane_width(problem.settings.lanes) as i32,
            paths_per_draw = solver.paths() as f64,
            paths = paths as f64,
            corrections = corrections as f64,
            operations = operations as f64
        )
    );
    sample_to_r(sample, scheme, more)
}
