//! Every way to name shocks that are known up to order and sign (the paper's Algorithm 2).

use super::admit::{Account, Rotation, SolutionSet, own_entries};
use crate::error::{Error, Result};
use crate::identify::{Candidate, Labeller};
use crate::restrict::{Column, Quantity, Restriction, Scheme, Term};
use crate::roots::Completeness;
use crate::separate::Candidates;
use crate::var::ReducedForm;

/// Variance ratios this close, relative to the larger, leave their shocks undetermined. With more
/// than one break they come from an optimiser, which knows them less well.
const TIED: f64 = 1e-9;
const TIED_BY_SEARCH: f64 = 1e-6;

/// The labellings of `candidates` that meet the restrictions, if there are at most `limit`.
pub fn label(
    scheme: &Scheme,
    form: &ReducedForm,
    candidates: Candidates,
    limit: f64,
) -> Result<SolutionSet> {
    let (n, basis) = (scheme.variables, scheme.basis(form, &scheme.reach())?);
    let value_of = |term: &Term, candidate| {
        candidates.value(&basis, scheme.proxy_samples(), term.atom, candidate)
    };
    let signs = |shock: usize, number: usize| {
        let vector = candidates.vectors.col_as_slice(number);
        let sign = scheme.preferred_sign(&basis, Column { regime: 0, shock }, vector);
        if scheme.signs_choose(shock) { vec![sign, -sign] } else { vec![sign] }
    };
    let mut removed = vec![0; scheme.restrictions.len()];
    let tolerance = if form.regimes() > 2 { TIED_BY_SEARCH } else { TIED };
    let tied = |candidate: &Candidate| candidates.gap(candidate.number) < tolerance;
    if (0..n).any(|number| tied(&Candidate { number, sign: 1.0 })) {
        // Any mixture of tied shocks might pass the other restrictions.
        let on_variances = |term: &Term| {
            matches!(term.atom.quantity, Quantity::VarianceRatio | Quantity::VarianceRank)
        };
        let others = scheme.restrictions.iter().filter(|own| !own.terms().all(on_variances));
        let mut watched = scheme.selected.clone();
        watched.extend(others.flat_map(Restriction::terms).map(|term| term.shock));
        watched.sort_unstable();
        watched.dedup();
        let labeller =
            Labeller::new(scheme, &watched, |restriction| restriction.terms().all(on_variances));
        let domains = labeller.domains(n, &signs, &value_of, &mut removed.clone());
        let open = watched.iter().zip(domains).filter(|(_, domain)| domain.iter().any(tied));
        let shocks: Vec<usize> = open.map(|(shock, _)| *shock).collect();
        if !shocks.is_empty() {
            return Err(Error::TiedRatios { shocks });
        }
    }
    let labeller = Labeller::new(scheme, &scheme.selected, |_| true);
    let domains = labeller.domains(n, &signs, &value_of, &mut removed);
    let mut labellings = labeller.labellings(&domains, n, &value_of, (limit, removed))?;
    // An equality that was imposed only says which candidate is which, and removes nothing.
    if !labellings.found.is_empty() {
        scheme.equations().iter().for_each(|own| labellings.removed[own.restriction] = 0);
    }
    let columns: Vec<Column> = scheme.columns_of(&scheme.selected).collect();
    let solution = |chosen: &Vec<Candidate>| {
        let mut rotation = Rotation::zeros(scheme);
        for (&column, Candidate { number, sign }) in columns.iter().zip(chosen) {
            dense::add_scaled(
                rotation.column_mut(column),
                *sign,
                candidates.vectors.col_as_slice(*number),
            );
        }
        // With variance ratios, the order of the candidates stands.
        let key = if form.regimes() > 1 { 0.0 } else { own_entries(&basis, &rotation, &columns) };
        (key, (rotation, chosen.iter().map(|own| own.number).collect()))
    };
    let mut solutions: Vec<_> = labellings.found.iter().map(solution).collect();
    solutions.sort_by(|a, b| b.0.total_cmp(&a.0));
    let (rotations, chosen) = solutions.into_iter().map(|(_, solution)| solution).unzip();
    Ok(SolutionSet {
        rotations,
        chosen,
        candidates: Some(candidates),
        // Every assignment was tried, and no candidate is tied with another.
        completeness: Completeness::Proved,
        account: Account { normalised_away: 0, normalised: n, removed: labellings.removed },
    })
}
