//! The weights that turn a uniform rotation and its set's volume into the joint posterior of
//! Arias, Rubio-Ramírez and Waggoner (2018) and Antolín-Díaz and Rubio-Ramírez (2018).

use super::continuum::Continuum;
use super::expression::{Ratio, Smooth};
use super::region::ROUNDING;
use super::sequence::{Row, gradient_volume, root_determinant};
use crate::orthonormal::dot;
use crate::random::{Generator, normal};
use crate::restrict::{Atom, Basis, Equation, Linear, Quantity, Restriction, Scheme, Term};
use crate::solve::Rotation;
use dense::add_scaled;

/// Histories are simulated until this many meet the restrictions, or until the limit.
const SUCCESSES: usize = 12;
const MOST_NORMALS: usize = 3_000_000;

/// The gradient of an equation in `A0, A1, ..., Ap`, with the equations' index rotated by `Q`.
///
/// The responses are `Ψ(L) = (A0 - Σ Al Lˡ)⁻¹`, so `dΨ = -Ψ (dA0 - Σ dAl Lˡ) Ψ`.
fn structural_gradient(
    equation: &Equation,
    scheme: &Scheme,
    basis: &Basis,
    rotation: &Rotation,
) -> Vec<f64> {
    let n = scheme.variables;
    let mut gradient = vec![0.0; (scheme.lags + 1) * n * n];
    let vector = |quantity| basis.vector(Atom { regime: 0, quantity });
    let sign = |lag: usize| if lag == 0 { -1.0 } else { 1.0 };
    for (column, atoms) in &equation.parts {
        let q = rotation.column(*column);
        for &(atom, weight) in atoms {
            let mut add = |lag: usize, variable: usize, factor: f64, vector: &[f64]| {
                add_scaled(&mut gradient[(lag * n + variable) * n..], weight * factor, vector);
            };
            let entries = |last: usize| (0..=last).flat_map(move |l| (0..n).map(move |k| (l, k)));
            match atom.quantity {
                Quantity::Coefficient { variable, lag } => add(lag, variable, 1.0, q),
                Quantity::Response { variable, horizon } => {
                    let response =
                        |variable, horizon| vector(Quantity::Response { variable, horizon });
                    for (lag, k) in entries(horizon.min(scheme.lags)) {
                        for early in 0..=horizon - lag {
                            let factor = sign(lag) * dot(response(k, early), q);
                            add(lag, k, factor, response(variable, horizon - lag - early));
                        }
                    }
                }
                Quantity::LongRun { .. } => {
                    for (lag, k) in entries(scheme.lags) {
                        let factor = sign(lag) * dot(vector(Quantity::LongRun { variable: k }), q);
                        add(lag, k, factor, basis.vector(atom));
                    }
                }
                _ => unreachable!("the joint prior refuses equalities on proxies"),
            }
        }
    }
    gradient
}

/// The importance weight of ARW's Algorithm 3, relative to surface measure on the rotations.
///
/// Their prior is a density on the surface that the equalities cut from the structural parameters.
/// By the coarea formula, it and ours differ by the volumes that the equalities' gradients span in
/// those parameters and in the rotations.
pub fn volume_element(continuum: &Continuum, basis: &Basis, rotation: &Rotation) -> f64 {
    let equations = &continuum.independent;
    if equations.is_empty() {
        return 1.0;
    }
    let gradient = |own| structural_gradient(own, &continuum.scheme, basis, rotation);
    let gradients: Vec<_> = equations.iter().map(gradient).collect();
    let vectors = |own: &Equation| -> Vec<_> {
        own.parts.iter().map(|(column, atoms)| (*column, basis.combine(atoms))).collect()
    };
    let vectors: Vec<_> = equations.iter().map(vectors).collect();
    let rows: Vec<Row> = vectors
        .iter()
        .map(|own| own.iter().map(|(column, v)| (*column, &v[..])).collect())
        .collect();
    root_determinant(equations.len(), |i, j| dot(&gradients[i], &gradients[j]))
        / gradient_volume(&rows, rotation)
}

/// Narrative restrictions that share shocks, with the `(shock, period)` of each of those.
pub struct Episode {
    restrictions: Vec<usize>,
    shocks: Vec<(usize, usize)>,
}

fn dated_shock(term: &Term) -> Option<(usize, usize)> {
    term.atom.quantity.period().map(|period| (term.shock, period))
}

impl Episode {
    /// Episodes are independent. Those on the shocks alone have the same probability at all
    /// parameters, and are left out.
    pub fn all(restrictions: &[Restriction]) -> Vec<Self> {
        let mut episodes: Vec<Self> = Vec::new();
        for (index, restriction) in restrictions.iter().enumerate() {
            let shocks: Vec<_> = restriction.terms().filter_map(dated_shock).collect();
            let shares = |other: &mut Self| shocks.iter().any(|own| other.shocks.contains(own));
            let joined: Vec<Self> = episodes.extract_if(.., shares).collect();
            let mut own = Self { restrictions: vec![index], shocks };
            for other in joined {
                own.restrictions.extend(other.restrictions);
                own.shocks.extend(other.shocks);
            }
            own.shocks.sort_unstable();
            own.shocks.dedup();
            episodes.extend((!own.shocks.is_empty()).then_some(own));
        }
        episodes.retain(|episode| {
            let mut terms = episode.restrictions.iter().flat_map(|&k| restrictions[k].terms());
            terms.any(|term| !matches!(term.atom.quantity, Quantity::Shock { .. }))
        });
        episodes
    }

    /// One over the probability that standard normal shocks meet the restrictions at these
    /// parameters. The number of histories per success estimates that without bias.
    pub fn weight(
        &self,
        scheme: &Scheme,
        basis: &Basis,
        rotation: &Rotation,
        generator: &mut Generator,
    ) -> f64 {
        // Each shock is a place of one entry.
        let in_shocks = |linear: &Linear| {
            let mut smooth = Smooth { constant: linear.constant, ..Smooth::default() };
            for term in &linear.terms {
                let (column, quantity) = (rotation.column(term.column()), term.atom.quantity);
                match dated_shock(term).and_then(|own| self.shocks.binary_search(&own).ok()) {
                    None => smooth.constant += term.weight * basis.value(term.atom, column).value,
                    Some(place) if quantity.is_linear() => {
                        smooth.add_linear(place, term.weight, &[1.0])
                    }
                    Some(place) => {
                        smooth.add_linear(
                            place,
                            term.weight,
                            &[dot(basis.effect(quantity), column)],
                        );
                    }
                }
            }
            smooth
        };
        let ratio = |&index: &usize| {
            let Restriction { numerator, denominator, .. } = &scheme.restrictions[index];
            Ratio::new(numerator, denominator.as_ref(), &in_shocks)
        };
        let ratios: Vec<Ratio> = self.restrictions.iter().map(ratio).collect();
        let mut shocks = vec![0.0; self.shocks.len()];
        let (mut histories, mut successes) = (0, 0);
        while successes < SUCCESSES && histories * shocks.len() < MOST_NORMALS {
            shocks.fill_with(|| normal(generator));
            histories += 1;
            successes += usize::from(ratios.iter().all(|own| own.slack(&shocks, 1) > -ROUNDING));
        }
        histories as f64 / successes.max(1) as f64
    }
}
