//! Shocks identified by a change in their variances (the paper's Algorithm 2).

use super::admit::{Account, Rotation, SolutionSet};
use crate::error::{Error, Result};
use crate::identify::{Candidate, Labeller};
use crate::restrict::{Atom, Basis, Column, Quantity, Restriction, Scheme, Term, Value};
use crate::roots::Completeness;
use crate::var::ReducedForm;
use dense::Matrix;

/// Variance ratios this close, relative to the largest, leave their eigenvectors undetermined.
const TIED: f64 = 1e-9;

/// `L₁⁻¹ Σ₂ L₁⁻¹' = Q Λ Q'`, with the ratios rising.
pub struct Decomposition {
    pub ratios: Vec<f64>,
    pub vectors: Matrix,
}

pub fn decompose(form: &ReducedForm) -> Result<Decomposition> {
    let half = dense::solve_lower(form.cholesky(0)?.as_ref(), form.cholesky(1)?.as_ref());
    let (ratios, vectors) =
        dense::symmetric_eigen(dense::product(half.as_ref(), half.transpose()).as_ref())
            .ok_or(Error::NotPositiveDefinite { regime: 1 })?;
    Ok(Decomposition { ratios, vectors })
}

impl Decomposition {
    /// The gap to the nearest other ratio, as a share of the larger of the two.
    pub fn gap(ratios: &[f64], rank: usize) -> f64 {
        let others = (0..ratios.len()).filter(|&other| other != rank);
        others
            .map(|other| (ratios[other] - ratios[rank]).abs() / ratios[other].max(ratios[rank]))
            .fold(1.0, f64::min)
    }

    /// The value of `atom` for the shock that is this eigenvector.
    pub fn value(
        &self,
        basis: &Basis,
        proxy_shares: &[f64],
        atom: Atom,
        Candidate { rank, sign }: Candidate,
    ) -> Value {
        let plain = |value: f64| Value { value, size: value };
        match atom.quantity {
            Quantity::VarianceRatio => plain(self.ratios[rank]),
            Quantity::VarianceRank => plain(rank as f64 + 1.0),
            Quantity::ProxyRank { proxy } => {
                let correlation = |rank: usize| {
                    let atom = Atom { regime: 0, quantity: Quantity::Proxy { proxy } };
                    let variance = 1.0 + proxy_shares[proxy] * (self.ratios[rank] - 1.0);
                    basis.value(atom, self.vectors.col_as_slice(rank)).value.abs() / variance.sqrt()
                };
                let own = correlation(rank);
                plain(
                    1.0 + (0..self.ratios.len()).filter(|&other| correlation(other) > own).count()
                        as f64,
                )
            }
            quantity => {
                let Value { value, size } = basis.value(atom, self.vectors.col_as_slice(rank));
                Value { value: if quantity.is_linear() { sign * value } else { value }, size }
            }
        }
    }
}

pub fn solve(
    scheme: &Scheme,
    proxy_shares: &[f64],
    form: &ReducedForm,
    limit: f64,
) -> Result<SolutionSet> {
    let (n, basis, eigen) =
        (scheme.variables, scheme.basis(form, &scheme.reach())?, decompose(form)?);
    let value_of = |term: &Term, candidate| eigen.value(&basis, proxy_shares, term.atom, candidate);
    let signs = |shock: usize, rank: usize| {
        let sign = scheme.preferred_sign(
            &basis,
            Column { regime: 0, shock },
            eigen.vectors.col_as_slice(rank),
        );
        if scheme.oriented_by_signs(shock) { vec![sign, -sign] } else { vec![sign] }
    };
    let mut removed = vec![0; scheme.restrictions.len()];
    let tied = |candidate: &Candidate| Decomposition::gap(&eigen.ratios, candidate.rank) < TIED;
    if (0..n).any(|rank| tied(&Candidate { rank, sign: 1.0 })) {
        // Any mixture of tied eigenvectors might pass the other restrictions.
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
    let labellings = labeller.labellings(&domains, n, &value_of, (limit, removed))?;
    let rotation = |chosen: &Vec<Candidate>| {
        let mut rotation = Rotation::zeros(scheme);
        for (&shock, Candidate { rank, sign }) in scheme.selected.iter().zip(chosen) {
            let column = rotation.column_mut(Column { regime: 0, shock });
            column
                .iter_mut()
                .zip(eigen.vectors.col_as_slice(*rank))
                .for_each(|(x, value)| *x = sign * value);
        }
        rotation
    };
    Ok(SolutionSet {
        rotations: labellings.found.iter().map(rotation).collect(),
        ranks: labellings
            .found
            .iter()
            .map(|chosen| chosen.iter().map(|c| c.rank).collect())
            .collect(),
        // A symmetric matrix has no eigenvectors but these, as their ratios were checked distinct.
        completeness: Completeness::Proved,
        account: Account { normalised_away: 0, normalised: n, removed: labellings.removed },
        ratios: eigen.ratios,
    })
}
