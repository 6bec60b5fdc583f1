//! Linear combinations of the terms that restrictions are written in.

use super::table::{Factored, Table};
use crate::error::Result;
use crate::restrict::{Basis, History, Linear, ProxySample, Reach, Term, Value};
use crate::separate::Candidates;

/// A value below this share of what it could be is the rounding error of a zero restriction.
pub(super) const ZERO: f64 = 1e-11;

/// One cell for each of `combinations`, whose shocks count among those of interest.
pub fn parameters(
    table: Table,
    combinations: &[Linear],
    proxies: &[ProxySample],
    history: Option<&History>,
) -> Result<()> {
    let terms = || combinations.iter().flat_map(Linear::all_terms);
    let reach = Reach::of(terms());
    let on_variances = terms().any(|term| term.atom.quantity.is_heteroskedastic());
    let prepare = |draw: &Factored| -> Result<(Basis, Option<Candidates>)> {
        let basis = Basis::new(&draw.form, &reach, draw.structures.rotation_sets == 1, history)?;
        Ok((
            basis,
            on_variances
                .then(|| draw.structures.candidates_of(draw.number, &draw.form))
                .transpose()?,
        ))
    };
    table.fill(prepare, |draw, prepared, solution| {
        let (basis, candidates) = prepared.as_ref().map_err(Clone::clone)?;
        let value_of = |term: &Term| {
            let set = draw.rotation_set(term.atom.regime);
            let column = draw.structures.rotation(solution, set).col(term.shock);
            let column: Vec<f64> = column.iter().copied().collect();
            match candidates {
                Some(all) if term.atom.quantity.is_heteroskedastic() => {
                    all.value(basis, proxies, term.atom, all.find(&column))
                }
                _ => basis.value(term.atom, &column),
            }
        };
        let cell = |linear: &Linear| {
            let Value { value, size } = linear.evaluate(&value_of);
            if value.abs() < ZERO * size { 0.0 } else { value }
        };
        Ok(combinations.iter().map(cell).collect())
    })
}
