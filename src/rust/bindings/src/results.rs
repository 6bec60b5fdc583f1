//! Responses, decompositions and shocks, written straight into the arrays that R keeps.

use crate::arguments::{Arguments, matrix_to_r, with_dim};
use crate::failure::{Failure, Outcome};
use crate::forms::{read_forms, read_structures};
use crate::scheme::{read_history, read_proxy_samples, read_ratios};
use crate::worker;
use extendr_api::prelude::*;
use extendr_api::rtype_to_sxp;
use locsvar_core::error::Result as CoreResult;
use locsvar_core::infer::results::{
    self, Observations, Selection, Size, StructuralMatrices, Table,
};

/// The array gets its `dim` and `dimnames` here, because R would copy it to set them.
pub fn tabulate(
    arguments: &Arguments,
    fill: impl FnOnce(Table) -> CoreResult<()> + Send,
) -> Outcome<Robj> {
    let list = arguments.list("structures")?;
    let forms = list.list("forms")?;
    let structures = &read_structures(&list, &forms)?;
    let dim = arguments.counts("dim")?;
    // `fill` writes every entry. Zeroing them first would touch all pages on R's one thread.
    let blank = Robj::alloc_vector(rtype_to_sxp(Rtype::Doubles), dim.iter().product());
    let mut array = with_dim(blank, &dim)?;
    array
        .set_attrib(dimnames_symbol(), arguments.get("dimnames")?)
        .map_err(|error| Failure::Internal(error.to_string()))?;
    if let Some(values) = array.as_real_slice_mut() {
        worker::run(arguments, |monitor| fill(Table { structures, values, monitor }))?;
    }
    Ok(array)
}

/// Those of one `regime`, for its rotation `Q`.
pub fn structural_matrices(arguments: &Arguments) -> Outcome<Robj> {
    let form = read_forms(&arguments.list("forms")?)?.get(0);
    let own =
        StructuralMatrices::new(&form, arguments.count("regime")? - 1, arguments.matrix("Q")?)?;
    Ok(list!(
        impact = matrix_to_r(&own.impact)?,
        A0 = matrix_to_r(&own.contemporaneous)?,
        Aplus = matrix_to_r(&own.lagged)?
    )
    .into())
}

fn read_selection(arguments: &Arguments) -> Outcome<Selection> {
    Ok(Selection {
        horizons: arguments.counts("horizons")?,
        responses: arguments.indices("responses")?,
        shocks: arguments.indices("shocks")?,
        regimes: arguments.count("regimes")?,
    })
}

pub fn impulse_responses(arguments: &Arguments) -> Outcome<Robj> {
    let selection = read_selection(arguments)?;
    let cumulated = arguments.indices("cumulated")?;
    let sizes = arguments.indices("scale_by")?.into_iter().zip(arguments.numbers("scale_to")?);
    let sizes: Vec<_> = sizes.map(|(variable, impact)| Size { variable, impact }).collect();
    tabulate(arguments, |table| results::impulse_responses(table, &selection, &cumulated, &sizes))
}

pub fn variance_shares(arguments: &Arguments) -> Outcome<Robj> {
    let selection = read_selection(arguments)?;
    tabulate(arguments, |table| results::variance_shares(table, &selection))
}

/// R passes a denominator as a combination of its own, and divides.
pub fn parameters(arguments: &Arguments) -> Outcome<Robj> {
    let history = read_history(arguments)?;
    let ratios = read_ratios(arguments, history.as_ref())?;
    let combinations: Vec<_> = ratios.into_iter().map(|(numerator, _)| numerator).collect();
    let proxies = read_proxy_samples(&arguments.list("structures")?.list("scheme")?)?;
    tabulate(arguments, |table| {
        results::parameters(table, &combinations, &proxies, history.as_ref())
    })
}

fn over_sample(
    arguments: &Arguments,
    fill: fn(Table, &Observations) -> CoreResult<()>,
) -> Outcome<Robj> {
    let sample = Observations {
        data: arguments.matrix("data")?,
        exogenous: arguments.matrix("exogenous")?,
        regime: arguments.indices("regime")?,
    };
    tabulate(arguments, |table| fill(table, &sample))
}

pub fn structural_shocks(arguments: &Arguments) -> Outcome<Robj> {
    over_sample(arguments, results::structural_shocks)
}

pub fn contributions(arguments: &Arguments) -> Outcome<Robj> {
    over_sample(arguments, results::contributions)
}

pub fn baseline(arguments: &Arguments) -> Outcome<Robj> {
    over_sample(arguments, results::baseline)
}
