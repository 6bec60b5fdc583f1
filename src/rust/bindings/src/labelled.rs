//! The labellings of shocks that are known up to order and sign, at the estimate and in draws.

use crate::arguments::Arguments;
use crate::failure::{Failure, Outcome};
use crate::sample::{read_request, sample_to_r};
use crate::separate::{fit_to_r, read_fit, read_model};
use crate::solve::{Problem, account_to_r, completeness_name, one_form, solutions_to_r};
use crate::source::read_source;
use crate::worker;
use dense::Matrix;
use extendr_api::prelude::*;
use locsvar_core::error::Result as CoreResult;
use locsvar_core::identify::Verdict;
use locsvar_core::infer::{LabelledDraws, Plan, Replications, collect};
use locsvar_core::monitor::Monitor;
use locsvar_core::restrict::Scheme;
use locsvar_core::separate::{Fit, Maxima, Model};
use locsvar_core::solve::{Labelling, SolutionSet, Solutions};
use locsvar_core::var::ReducedForm;

/// A problem whose scheme labels shocks.
struct Labelled {
    problem: Problem,
    /// The estimate's, unless a single break gives it.
    impact: Option<Matrix>,
    /// Where shocks can be estimated again: how, and the estimate followed by its lower maxima.
    estimated: Option<(Model, Vec<Fit>)>,
}

type Point = (ReducedForm, SolutionSet);

impl Labelled {
    fn read(arguments: &Arguments) -> Outcome<Self> {
        let problem = arguments.list("problem")?;
        let estimated = |own: Arguments| -> Outcome<_> {
            let model = read_model(&own)?;
            let fits = own
                .lists("maxima")?
                .iter()
                .map(|fit| read_fit(fit, &*model.law))
                .collect::<Outcome<_>>()?;
            Ok((model, fits))
        };
        Ok(Self {
            impact: problem.matrix("impact").ok().map(|own| own.to_owned()),
            estimated: problem.list("estimator").ok().map(estimated).transpose()?,
            problem: Problem::read(&problem)?,
        })
    }

    fn labelling(&self) -> Labelling<'_> {
        let Problem { scheme, settings, .. } = &self.problem;
        Labelling { scheme, settings, reference: self.impact.as_ref() }
    }

    /// The maxima under the equalities, where these are estimated, and the estimate's labellings.
    fn estimate(&self, monitor: &Monitor) -> CoreResult<(Option<Maxima>, Point)> {
        let (labelling, form) = (self.labelling(), &self.problem.form);
        Verdict::new(labelling.scheme, monitor)?;
        let estimated =
            self.estimated.as_ref().filter(|_| !labelling.scheme.equations().is_empty());
        let maxima = estimated
            .map(|(model, fits)| labelling.restrict(model, &fits[0], monitor))
            .transpose()?;
        let (form, impact) = match &maxima {
            Some(Maxima { fits, .. }) => (&fits[0].form, Some(&fits[0].impact)),
            None => (form, self.impact.as_ref()),
        };
        let point = (form.clone(), labelling.of(form, impact)?);
        Ok((maxima, point))
    }

    fn replications<'a>(
        &'a self,
        restricted: &'a Option<Maxima>,
        plan: Plan,
        monitor: &Monitor,
    ) -> Option<CoreResult<Replications<'a>>> {
        let (model, fits) = self.estimated.as_ref()?;
        let restricted = restricted.as_ref().map_or(&[][..], |own| &own.fits);
        Some(Replications::new(model, self.labelling(), (&fits[0], restricted), plan, monitor))
    }
}

fn point_to_r((form, set): &Point, scheme: &Scheme) -> Outcome<List> {
    let mut solutions = Solutions::default();
    solutions.push(scheme, set);
    Ok(list!(forms = one_form(form)?, solutions = solutions_to_r(solutions, scheme)?))
}

/// A maximum with its admissible labellings, or failing any, with the first that the equalities allow.
fn labelled_maximum(labelling: Labelling, fit: &Fit) -> CoreResult<Point> {
    let mut set = labelling.of(&fit.form, Some(&fit.impact))?;
    if set.rotations.is_empty() {
        let scheme = &labelling.equalities_only(labelling.scheme.selected.clone());
        set = Labelling { scheme, ..labelling }.of(&fit.form, Some(&fit.impact))?;
    }
    set.rotations.truncate(1);
    set.chosen.truncate(1);
    Ok((fit.form.clone(), set))
}

/// How many labellings the equalities leave at their maximum: of each shock, and then of the shocks
/// of interest together. Infinite where they are too many to count.
fn labellings_left(labelling: Labelling, fit: &Fit) -> Vec<f64> {
    let count = |selected: Vec<usize>| {
        let scheme = &labelling.equalities_only(selected);
        let set = Labelling { scheme, ..labelling }.of(&fit.form, Some(&fit.impact));
        set.map_or(f64::INFINITY, |own| own.rotations.len() as f64)
    };
    let alone = (0..labelling.scheme.variables).map(|shock| vec![shock]);
    alone.chain([labelling.scheme.selected.clone()]).map(count).collect()
}

pub fn solve(arguments: &Arguments) -> Outcome<Robj> {
    let own = Labelled::read(arguments)?;
    let labelling = own.labelling();
    let (restricted, point, maxima, left) = worker::run(arguments, |monitor| {
        let (restricted, point) = own.estimate(monitor)?;
        let free = own.estimated.as_ref().map_or(&[][..], |(_, fits)| fits);
        let fits = restricted.as_ref().map_or(free, |maxima| &maxima.fits);
        let labelled = |fit: &Fit| (fit.clone(), labelled_maximum(labelling, fit).ok());
        let maxima: Vec<_> = fits.iter().map(labelled).collect();
        let left = restricted.as_ref().map(|own| labellings_left(labelling, &own.fits[0]));
        Ok((restricted, point, maxima, left.unwrap_or_default()))
    })?;
    let (scheme, set) = (labelling.scheme, &point.1);
    let mut listed = Vec::new();
    for ((fit, point), (model, _)) in maxima.iter().zip(own.estimated.iter().cycle()) {
        let point = point.as_ref().map(|own| point_to_r(own, scheme)).transpose()?;
        listed.push(list!(fit = fit_to_r(fit, &*model.law)?, point = point.unwrap_or_default()));
    }
    let with_ratios = set.candidates.as_ref().filter(|own| own.ratios.ncols() > 0);
    let margins = with_ratios.into_iter().flat_map(|all| {
        set.chosen.iter().map(|chosen| chosen.iter().map(|&k| all.gap(k)).fold(1.0, f64::min))
    });
    let search = restricted.as_ref().map(|Maxima { starts, degenerate, highest, .. }| {
        list!(starts = *starts as i32, degenerate = *degenerate as i32, highest = *highest)
    });
    Ok(list!(
        search = search.unwrap_or_default(),
        point = point_to_r(&point, scheme)?,
        completeness = completeness_name(&set.completeness),
        account = account_to_r(&set.account),
        rank_margins = margins.collect::<Vec<_>>(),
        equalities = restricted.map_or(0, |own| own.restrictions as i32),
        labellings_left = left,
        maxima = List::from_values(listed)
    )
    .into())
}

fn read_plan(source: &Arguments, seed: u64, under_null: bool) -> Outcome<Plan> {
    let (block_length, bias_correct) =
        (source.count("block_length")?, source.flag("bias_correct")?);
    Ok(Plan { block_length, bias_correct, under_null, seed })
}

pub fn sample(arguments: &Arguments) -> Outcome<Robj> {
    let (own, source) = (Labelled::read(arguments)?, arguments.list("source")?);
    let (request, seed, labelling) = (read_request(arguments)?, arguments.seed()?, own.labelling());
    let is_bootstrap = source.text("kind")? == "bootstrap";
    let plan = is_bootstrap.then(|| read_plan(&source, seed, false)).transpose()?;
    let build = read_source(&source, seed)?;
    let impacts =
        source.list("draws").and_then(|draws| draws.matrices("impact")).unwrap_or_default();
    let (sample, estimate, population) = worker::run(arguments, |monitor| {
        let (restricted, estimate) = own.estimate(monitor)?;
        let labelled = |(form, impact): (ReducedForm, Option<Matrix>)| {
            labelling.of(&form, impact.as_ref()).ok().map(|set| (form, set))
        };
        if let Some(replications) =
            plan.and_then(|plan| own.replications(&restricted, plan, monitor))
        {
            let mut replications = replications?;
            let (form, impact) = replications.population()?;
            let sample = collect(&mut replications, labelling.scheme, &request, monitor)?;
            return Ok((sample, estimate, labelled((form, Some(impact)))));
        }
        let source = build(monitor)?;
        let population = source.population().and_then(|form| labelled((form.clone(), None)));
        let trials = &mut LabelledDraws { source, labelling, impacts: &impacts };
        Ok((collect(trials, labelling.scheme, &request, monitor)?, estimate, population))
    })?;
    let scheme = labelling.scheme;
    let population = population.map(|own| point_to_r(&own, scheme)).transpose()?;
    let more = list!(
        estimate = point_to_r(&estimate, scheme)?,
        population = population.map_or(Robj::from(()), Robj::from)
    );
    sample_to_r(sample, scheme, more)
}

/// The likelihood ratio in samples from the restricted estimate.
pub fn null_statistics(arguments: &Arguments) -> Outcome<Robj> {
    let own = Labelled::read(arguments)?;
    let plan =
        Plan { block_length: 1, bias_correct: false, under_null: true, seed: arguments.seed()? };
    let limits = (arguments.number("observed")?, arguments.count("draws")?);
    let statistics = worker::run(arguments, |monitor| {
        let (restricted, _) = own.estimate(monitor)?;
        let replications = own.replications(&restricted, plan, monitor);
        replications.map(|own| own?.null_statistics(limits, monitor)).transpose()
    })?;
    Ok(statistics.ok_or_else(|| Failure::Internal("the test has no likelihood".into()))?.into())
}
