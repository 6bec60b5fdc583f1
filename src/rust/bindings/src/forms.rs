//! Reduced forms and their rotations, in the arrays that R keeps.

use crate::arguments::{Arguments, with_dim};
use crate::failure::Outcome;
use extendr_api::prelude::{Robj, list};
use locsvar_core::infer::Structures;
use locsvar_core::var::{FormStore, Forms};

/// Reads `list(Sigma, coefficients, proxy_cov, p)`.
pub fn read_forms(forms: &Arguments) -> Outcome<Forms<'_>> {
    let [variables, _, regimes, draws] = forms.dim("Sigma")?;
    let [_, regressors, coefficient_sets, _] = forms.dim("coefficients")?;
    let [proxies, _, _] = forms.dim("proxy_cov")?;
    Ok(Forms {
        variables,
        regressors,
        lags: forms.count("p")?,
        regimes,
        coefficient_sets,
        proxies,
        draws,
        sigma: forms.reals("Sigma")?,
        coefficients: forms.reals("coefficients")?,
        proxy_cov: forms.reals("proxy_cov")?,
    })
}

/// Writes the list that [`read_forms`] reads.
pub fn forms_to_r(store: FormStore) -> Outcome<Robj> {
    let forms = store.forms();
    let Forms { variables: n, regressors, coefficient_sets, draws, .. } = forms;
    Ok(list!(
        Sigma = with_dim(forms.sigma, &[n, n, forms.regimes, draws])?,
        coefficients = with_dim(forms.coefficients, &[n, regressors, coefficient_sets, draws])?,
        proxy_cov = with_dim(forms.proxy_cov, &[forms.proxies, n, draws])?,
        p = forms.lags as i32
    )
    .into())
}

/// Where each draw's solutions start, and where the last end, from the field `counts`.
pub fn read_starts(list: &Arguments) -> Outcome<Vec<usize>> {
    let mut starts = vec![0];
    for count in list.counts("counts")? {
        starts.push(starts[starts.len() - 1] + count);
    }
    Ok(starts)
}

/// Reads what `as_structures()` returns; `forms` is its field of that name.
pub fn read_structures<'a>(list: &'a Arguments, forms: &'a Arguments) -> Outcome<Structures<'a>> {
    let [_, shocks, rotation_sets, _] = list.dim("Q")?;
    Ok(Structures {
        forms: read_forms(forms)?,
        shocks,
        rotation_sets,
        rotations: list.reals("Q")?,
        variance_ratios: if list.has("lambda") { list.reals("lambda")? } else { &[] },
        candidates: if list.has("candidates") { list.reals("candidates")? } else { &[] },
        starts: read_starts(list)?,
    })
}
