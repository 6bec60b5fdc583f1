//! The separation of shocks by their distribution.

use crate::arguments::{Arguments, matrix_to_r};
use crate::design::read_design;
use crate::failure::{Failure, Outcome};
use crate::forms::read_forms;
use crate::solve::one_form;
use crate::worker;
use dense::Matrix;
use extendr_api::prelude::*;
use locsvar_core::separate::laws::{
    DistanceCovariance, Garch, Markov, Regimes, StudentT, Transition,
};
use locsvar_core::separate::{self, Evidence, Fit, Law, Maxima, Model, Search, Separated};

/// Reads what `separation_design()` returns.
pub fn read_model(model: &Arguments) -> Outcome<Model> {
    let design = model.list("design").ok().as_ref().map(read_design).transpose()?;
    let law: Box<dyn Law> = match model.text("by")? {
        "student_t" => Box::new(StudentT),
        "distance_covariance" => Box::new(DistanceCovariance),
        "garch" => Box::new(Garch),
        "markov" => Box::new(Markov { states: model.count("regimes")? }),
        "transition" => Box::new(Transition::new(&model.numbers("variable")?)),
        "breaks" => {
            let (n, regimes) = (model.count("variables")?, 0..model.count("regimes")?);
            let given = || regimes.map(|regime| regime * n..(regime + 1) * n).collect();
            Box::new(Regimes(design.as_ref().map_or_else(given, |own| own.regimes.clone())))
        }
        other => return Err(Failure::Internal(format!("no shocks are separated by {other}"))),
    };
    Ok(Model { law, design, gls: model.flag("gls")? })
}

/// Reads what [`fit_to_r`] writes. A fit from elsewhere has no likelihood yet.
pub fn read_fit(fit: &Arguments, law: &dyn Law) -> Outcome<Fit> {
    let parameters = fit.list("parameters")?;
    Ok(Fit {
        form: read_forms(&fit.list("forms")?)?.get(0),
        impact: fit.matrix("impact")?.to_owned(),
        parameters: law.unnamed(&|name| parameters.numbers(name).unwrap_or_default()),
        log_likelihood: fit.number("log_likelihood").unwrap_or(f64::NAN),
        starts: fit.count("starts").unwrap_or(1),
        converged: fit.flag("converged").unwrap_or(true),
    })
}

pub fn fit_to_r(fit: &Fit, law: &dyn Law) -> Outcome<List> {
    let named = law.named(&fit.parameters);
    Ok(list!(
        forms = one_form(&fit.form)?,
        impact = matrix_to_r(&fit.impact)?,
        parameters = List::from_pairs(
            named
                .iter()
                .map(|(name, own)| (name.as_str(), Robj::from(own.clone())))
                .collect::<Vec<_>>()
        ),
        log_likelihood = fit.log_likelihood,
        starts = fit.starts as i32,
        converged = fit.converged,
        bound = law.reached_bound(&fit.parameters).map_or(Robj::from(()), Robj::from)
    ))
}

/// The maxima; or with `given`, that fit and the highest likelihood found beside it.
pub fn separate_shocks(arguments: &Arguments) -> Outcome<Robj> {
    let model = read_model(&arguments.list("model")?)?;
    let (law, form) = (&*model.law, read_forms(&arguments.list("forms")?)?.get(0));
    let given = arguments.list("given").ok().map(|fit| read_fit(&fit, law)).transpose()?;
    let (maxima, given, residuals, paths, p_values) = worker::run(arguments, |monitor| {
        let search = || Search::new(&model.sample(&form)?, None, monitor).free();
        let (maxima, given) = match given {
            None => (search()?, None),
            Some(fit) => {
                let log_likelihood = fit.score(law, &model.residuals(&fit.form)?)?;
                let (fit, own) = (Fit { log_likelihood, ..fit }, law.is_likelihood().then(search));
                let (fits, highest) = (vec![fit.clone()], log_likelihood);
                let alone = Maxima { fits, starts: 1, degenerate: 0, restrictions: 0, highest };
                (own.and_then(|own| own.ok()).unwrap_or(alone), Some(fit))
            }
        };
        let fit = given.as_ref().unwrap_or(&maxima.fits[0]);
        let residuals = model.residuals(&fit.form)?;
        let shocks = fit.shocks(&residuals)?;
        let paths = law.paths(&shocks, &fit.parameters);
        let p_values = model.support(&shocks, &fit.parameters, monitor)?;
        Ok((maxima, given, residuals, paths, p_values))
    })?;
    let fits = maxima.fits.iter().map(|fit| fit_to_r(fit, law)).collect::<Outcome<Vec<_>>>()?;
    Ok(list!(
        fit = fit_to_r(given.as_ref().unwrap_or(&maxima.fits[0]), law)?,
        maxima = List::from_values(fits),
        starts = maxima.starts as i32,
        degenerate = maxima.degenerate as i32,
        residuals = matrix_to_r(&residuals)?,
        shares = matrix_to_r(&paths.shares)?,
        variances = matrix_to_r(&paths.variances)?,
        p_values = p_values,
        dependence_weight = DistanceCovariance::WEIGHT
    )
    .into())
}

/// The centre of the impact matrices of draws made elsewhere.
pub fn central_impact(arguments: &Arguments) -> Outcome<Robj> {
    let impacts = arguments.matrices("impacts")?;
    matrix_to_r(&separate::central_impact(&impacts)?)
}

/// The p-values for shocks that were separated elsewhere, by their tails or by their `variances`.
pub fn shock_support(arguments: &Arguments) -> Outcome<Robj> {
    let shocks: Matrix = arguments.matrix("shocks")?.to_owned();
    let variances = arguments.matrix("variances").ok().map(|own| own.to_owned());
    let evidence = if variances.is_some() { Evidence::Drift(None) } else { Evidence::FatTails };
    let variances = &variances.unwrap_or_else(|| Matrix::ones(shocks.nrows(), shocks.ncols()));
    let blind_paths = &|_: &[usize]| None;
    let separated = Separated {
        evidence,
        shocks: &shocks,
        variances,
        regressors: None,
        spent: 0.0,
        blind_paths,
    };
    Ok(worker::run(arguments, |monitor| separate::support(&separated, monitor))?.into())
}
