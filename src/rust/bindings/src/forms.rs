//! Reduced forms and their rotations, in the arrays that R keeps.

use crate::arguments::Arguments;
use crate::failure::Outcome;
use locsvar_core::infer::Structures;
use locsvar_core::var::Forms;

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
        starts: read_starts(list)?,
    })
}
