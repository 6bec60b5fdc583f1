//! Linear combinations of the terms that restrictions are written in.

use super::table::{Factored, Table};
use crate::error::Result;
use crate::identify::Candidate;
use crate::restrict::{Basis, History, Linear, Quantity, Reach, Term, Value};
use crate::solve::{Decomposition, decompose};

/// A value below this share of what it could be is the rounding error of a zero restriction.
const ZERO: f64 = 1e-11;

/// One cell for each of `combinations`, whose shocks count among those of interest.
/// `proxy_shares` is as in [`crate::restrict::Changes::Variances`].
pub fn parameters(
    table: Table,
    combinations: &[Linear],
    proxy_shares: &[f64],
    history: Option<&History>,
) -> Result<()> {
    let terms = || combinations.iter().flat_map(Linear::all_terms);
    let reach = Reach::of(terms());
    let on_variances = terms().any(|term| term.atom.quantity.is_heteroskedastic());
    let prepare = |draw: &Factored| -> Result<(Basis, Option<Decomposition>)> {
        let basis = Basis::new(&draw.form, &reach, draw.structures.rotation_sets == 1, history)?;
        Ok((basis, on_variances.then(|| decompose(&draw.form)).transpose()?))
    };
    table.fill(prepare, |draw, prepared, solution| {
        let (basis, eigen) = prepared.as_ref().map_err(Clone::clone)?;
        let value_of = |term: &Term| {
            let set = draw.rotation_set(term.atom.regime);
            let column = draw.structures.rotation(solution, set).col(term.shock);
            let column: Vec<f64> = column.iter().copied().collect();
            match (eigen, term.atom.quantity) {
                (
                    Some(eigen),
                    Quantity::VarianceRatio | Quantity::VarianceRank | Quantity::ProxyRank { .. },
                ) => eigen.value(basis, proxy_shares, term.atom, candidate(eigen, &column)),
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

/// The eigenvector that a heteroskedastic shock's `column` is. Its sign is immaterial here.
fn candidate(eigen: &Decomposition, column: &[f64]) -> Candidate {
    let overlap = |rank: &usize| dense::dot(eigen.vectors.col_as_slice(*rank), column).abs();
    let rank = (0..column.len()).max_by(|a, b| overlap(a).total_cmp(&overlap(b))).unwrap_or(0);
    Candidate { rank, sign: 1.0 }
}
