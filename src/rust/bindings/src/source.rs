//! Sources of reduced-form draws, from their descriptions in R.

use crate::arguments::{Arguments, positions};
use crate::design::read_design;
use crate::failure::{Failure, Outcome};
use crate::forms::{forms_to_r, read_forms};
use crate::worker;
use extendr_api::prelude::*;
use locsvar_core::error::Result as CoreResult;
use locsvar_core::monitor::Monitor;
use locsvar_core::var::{
    self, Block, Bootstrap, Design, FormStore, Gibbs, Given, Posterior, Prior, Source,
    StratifiedPosterior, SubsetGibbs,
};

/// Does a source's heavy set-up. It holds nothing of R's, so it can run on the worker pool.
pub type SourceBuilder = Box<dyn FnOnce(&Monitor) -> CoreResult<Box<dyn Source>> + Send>;

fn builder<S: Source + 'static>(
    build: impl FnOnce(&Monitor) -> CoreResult<S> + Send + 'static,
) -> SourceBuilder {
    Box::new(|monitor| Ok(Box::new(build(monitor)?)))
}

fn read_prior(source: &Arguments, design: &Design) -> Outcome<Prior> {
    let block = |dummies: &Arguments| {
        Ok(Block::new(dummies.matrix("rows")?, design.regressors(), dummies.number("count")?))
    };
    Ok(Prior {
        dummies: source.lists("dummies")?.iter().map(block).collect::<Outcome<_>>()?,
        on_coefficients: source.list("on_coefficients").ok().as_ref().map(block).transpose()?,
        one_structure: source.flag("one_structure").unwrap_or(false),
    })
}

/// Reads what `posterior_source()` or `bootstrap_source()` returns.
pub fn read_source(source: &Arguments, seed: u64) -> Outcome<SourceBuilder> {
    let kind = source.text("kind")?;
    if kind == "given" {
        let draws = source.list("draws")?;
        let known = draws.has("log_density");
        let log_density = if known { draws.numbers("log_density")? } else { Vec::new() };
        let given = Given { store: read_forms(&draws)?.into(), log_density };
        return Ok(builder(|_| Ok(given)));
    }
    let design = read_design(&source.list("design")?)?;
    match kind {
        "posterior" => {
            let prior = read_prior(source, &design)?;
            Ok(if StratifiedPosterior::applies_to(&design) {
                builder(move |monitor| StratifiedPosterior::new(&design, &prior, seed, monitor))
            } else {
                builder(move |monitor| Posterior::new(&design, &prior, seed, monitor))
            })
        }
        "gibbs" => {
            let (prior, burn) = (read_prior(source, &design)?, source.count("burn")?);
            Ok(match design.free {
                Some(_) => {
                    builder(move |monitor| SubsetGibbs::new(&design, &prior, burn, seed, monitor))
                }
                None => builder(move |monitor| Gibbs::new(&design, &prior, burn, seed, monitor)),
            })
        }
        "bootstrap" => {
            let (length, correct) = (source.count("block_length")?, source.flag("bias_correct")?);
            Ok(builder(move |monitor| Bootstrap::new(design, length, correct, seed, monitor)))
        }
        _ => Err(Failure::Internal(format!("there is no source of the kind {kind}"))),
    }
}

/// A source's draws as they come, after the first `skip`, without those that failed.
pub fn source_draws(arguments: &Arguments) -> Outcome<Robj> {
    let build = read_source(&arguments.list("source")?, arguments.seed()?)?;
    let first = arguments.count("skip")?;
    let numbers = first..first + arguments.count("draws")?;
    let draws = worker::run(arguments, |monitor| build(monitor)?.draws(numbers, monitor))?;
    let mut store = FormStore::default();
    let (mut log_density, mut explosive) = (Vec::new(), Vec::new());
    for draw in draws.into_iter().flatten() {
        store.push(&draw.form);
        log_density.push(draw.log_density);
        explosive.push(var::is_explosive(&draw.form));
    }
    Ok(list!(forms = forms_to_r(store)?, log_density = log_density, explosive = explosive).into())
}

pub fn effective_sample_size(arguments: &Arguments) -> Outcome<Robj> {
    let [rows, columns] = arguments.dim("x")?;
    let values = arguments.reals("x")?;
    let sizes = (0..columns).map(|j| var::effective_sample_size(&values[j * rows..][..rows]));
    Ok(sizes.collect::<Vec<_>>().into())
}

/// The positions in `Sigma[, , draw]` of the matrices that R should look at more closely.
pub fn doubtful_covariances(arguments: &Arguments) -> Outcome<Robj> {
    let [n, _, _] = arguments.dim("Sigma")?;
    let draws = arguments.reals("Sigma")?.chunks_exact(n * n).enumerate();
    let doubtful = draws.filter(|(_, entries)| {
        let sigma = dense::View::from_column_major_slice(entries, n, n);
        let lopsided = |i: usize, j: usize| {
            (sigma[(i, j)] - sigma[(j, i)]).abs() > 1e-8 * (sigma[(i, i)] * sigma[(j, j)]).sqrt()
        };
        dense::cholesky(sigma).is_none() || (0..n).any(|i| (0..i).any(|j| lopsided(i, j)))
    });
    Ok(positions(doubtful.map(|(draw, _)| draw)).into())
}
