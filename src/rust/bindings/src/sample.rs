//! The solutions at every draw, and their labels.

use crate::arguments::{Arguments, positions};
use crate::design::read_design;
use crate::failure::Outcome;
use crate::forms::{forms_to_r, read_starts};
use crate::solve::{Problem, account_to_r, completeness_name, solutions_to_r};
use crate::source::{SourceBuilder, read_source};
use crate::worker;
use extendr_api::prelude::*;
use locsvar_core::error::{Error, Result as CoreResult};
use locsvar_core::infer::{
    self, Request, Sample, SolvedDraws, StructuralChain, StructuralPrior, collect,
};
use locsvar_core::monitor::Monitor;
use locsvar_core::restrict::Scheme;
use locsvar_core::roots::lane_width;
use locsvar_core::solve::{Estimate, Solver};
use locsvar_core::var::{Conjugate, Design, Prior};

enum Sampler {
    /// Whether the draws are estimates, which can be made again under the restrictions.
    Reduced {
        build: SourceBuilder,
        estimates: bool,
    },
    Structural(Box<(Design, StructuralPrior, u64)>),
}

fn read_sampler(source: &Arguments, seed: u64) -> Outcome<Sampler> {
    let kind = source.text("kind")?;
    if kind != "structural" {
        return Ok(Sampler::Reduced {
            build: read_source(source, seed)?,
            estimates: kind == "bootstrap",
        });
    }
    let prior = StructuralPrior {
        precision: source.matrix("precision")?.to_owned(),
        start: source.matrix("start").ok().map(|start| start.to_owned()),
        burn: source.count("burn")?,
    };
    Ok(Sampler::Structural(Box::new((read_design(&source.list("design")?)?, prior, seed))))
}

fn run(
    problem: &Problem,
    sampler: Sampler,
    request: &Request,
    monitor: &Monitor,
) -> CoreResult<(Sample, Estimate, Solver)> {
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
    let sample = match sampler {
        Sampler::Reduced { build, .. } => {
            let (hints, shares) = (&estimate.maxima, problem.likelihood(&solver));
            collect(
                &mut SolvedDraws { source: build(monitor)?, solver: &solver, hints, shares },
                scheme,
                request,
                monitor,
            )
        }
        Sampler::Structural(parts) => {
            let (design, prior, seed) = *parts;
            let conjugate = Conjugate::new(&design, &Prior::default(), monitor)?;
            let equalities = solver.equalities().ok_or(Error::NotIdentified)?;
            collect(
                &mut StructuralChain::new(equalities, &scheme.selected, conjugate, prior, seed)?,
                scheme,
                request,
                monitor,
            )
        }
    };
    Ok((sample?, estimate, solver))
}

pub fn sample(arguments: &Arguments) -> Outcome<Robj> {
    let problem = Problem::read(&arguments.list("problem")?)?;
    let sampler = read_sampler(&arguments.list("source")?, arguments.seed()?)?;
    let first = arguments.count("skip")?;
    let request = Request {
        tries: first..first.saturating_add(arguments.count("tries")?),
        wanted: arguments.count("wanted")?,
        patience: arguments.number("patience")?,
        tries_per_draw: arguments.number("tries_per_draw")?,
        drop_explosive: arguments.flag("drop_explosive")?,
    };
    let (sample, estimate, solver) =
        worker::run(arguments, |monitor| run(&problem, sampler, &request, monitor))?;
    let (scheme, tally) = (&problem.scheme, &sample.tally);
    let (references, admissible) = estimate.references(scheme);
    let [paths, corrections, operations] = solver.workload();
    Ok(list!(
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
            incomplete = tally.incomplete as f64
        ),
        account = account_to_r(&tally.account),
        references = list!(Q = references.rotations, admissible = admissible as i32),
        workload = list!(
            lanes = lane_width(problem.settings.lanes) as i32,
            paths_per_draw = solver.paths() as f64,
            paths = paths as f64,
            corrections = corrections as f64,
            operations = operations as f64
        )
    )
    .into())
}

pub fn label_draws(arguments: &Arguments) -> Outcome<Robj> {
    let [variables, shocks, regimes, _] = arguments.dim("Q")?;
    let (rotations, references) = (arguments.reals("Q")?, arguments.reals("references")?);
    let (starts, shape) = (read_starts(arguments)?, (variables, variables * shocks * regimes));
    let labels = |monitor: &_| infer::label_draws(rotations, &starts, references, shape, monitor);
    Ok(positions(worker::run(arguments, labels)?).into())
}
