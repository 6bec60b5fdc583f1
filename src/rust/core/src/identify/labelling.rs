//! Labels shocks that are known up to order and sign: which candidate may each one be?

use crate::error::{Error, Result};
use crate::restrict::{Restriction, Scheme, Term, Value};
use std::collections::BTreeMap;

/// One of those shocks, by its number, with a sign.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Candidate {
    pub number: usize,
    pub sign: f64,
}

/// Assigns candidates to the shocks of interest and to others only where they are restricted.
pub struct Labeller<'a> {
    /// The shocks to assign, those of interest first.
    shocks: Vec<usize>,
    selected: usize,
    /// For each of them, the restrictions on it alone, and those that it is the last shock of.
    own: Vec<Vec<(usize, &'a Restriction)>>,
    joint: Vec<Vec<(usize, &'a Restriction)>>,
}

pub struct Labellings {
    /// A candidate for each shock of interest, by rising numbers.
    pub found: Vec<Vec<Candidate>>,
    /// How many candidates each restriction turned down.
    pub removed: Vec<usize>,
}

/// Dead ends may take this many steps for each labelling allowed.
const STEPS_PER_LABELLING: f64 = 50.0;

impl<'a> Labeller<'a> {
    /// Uses only the restrictions that `applies` accepts.
    pub fn new(
        scheme: &'a Scheme,
        selected: &[usize],
        applies: impl Fn(&Restriction) -> bool,
    ) -> Self {
        let restrictions: Vec<_> =
            scheme.restrictions.iter().enumerate().filter(|(_, r)| applies(r)).collect();
        let restricted =
            |shock: &usize| restrictions.iter().any(|(_, r)| r.terms().any(|t| t.shock == *shock));
        let others =
            (0..scheme.variables).filter(|shock| !selected.contains(shock)).filter(restricted);
        let shocks: Vec<usize> = selected.iter().copied().chain(others).collect();
        let (mut own, mut joint) = (vec![Vec::new(); shocks.len()], vec![Vec::new(); shocks.len()]);
        for (index, restriction) in restrictions {
            let touches = |shock: &usize| restriction.terms().any(|term| term.shock == *shock);
            if let Some(last) = shocks.iter().rposition(touches) {
                let list = if shocks[..last].iter().any(touches) { &mut joint } else { &mut own };
                list[last].push((index, restriction));
            }
        }
        Self { shocks, selected: selected.len(), own, joint }
    }

    /// For each shock, the candidates that pass the restrictions on it alone. `signs` lists the
    /// signs that a shock may give a candidate, the preferred first.
    pub fn domains(
        &self,
        count: usize,
        signs: &impl Fn(usize, usize) -> Vec<f64>,
        value_of: &impl Fn(&Term, Candidate) -> Value,
        removed: &mut [usize],
    ) -> Vec<Vec<Candidate>> {
        let mut domains = vec![Vec::new(); self.shocks.len()];
        for (place, &shock) in self.shocks.iter().enumerate() {
            let sign_matters = self.joint.iter().flatten().any(|(_, r)| r.depends_on_sign(shock));
            for number in 0..count {
                let judge = |sign| {
                    let candidate = Candidate { number, sign };
                    let failed = self.own[place]
                        .iter()
                        .filter(|(_, r)| !r.holds(&|term| value_of(term, candidate)));
                    (candidate, failed.map(|(index, _)| *index).collect::<Vec<_>>())
                };
                let mut judged: Vec<_> = signs(shock, number).into_iter().map(judge).collect();
                judged.sort_by_key(|(_, failed)| failed.len());
                judged[0].1.iter().for_each(|&index| removed[index] += 1);
                let passed = judged.iter().filter(|(_, failed)| failed.is_empty());
                domains[place].extend(
                    passed.take(1 + usize::from(sign_matters)).map(|(candidate, _)| *candidate),
                );
            }
        }
        domains
    }

    /// The most labellings that these domains allow.
    pub fn bound(&self, domains: &[Vec<Candidate>], count: usize) -> f64 {
        let mut sizes: Vec<usize> = domains[..self.selected].iter().map(Vec::len).collect();
        sizes.sort_unstable();
        sizes.iter().enumerate().map(|(taken, &size)| size.min(count - taken) as f64).product()
    }

    /// Every labelling of the shocks of interest that the others can complete.
    pub fn labellings(
        &self,
        domains: &[Vec<Candidate>],
        count: usize,
        value_of: &impl Fn(&Term, Candidate) -> Value,
        (limit, removed): (f64, Vec<usize>),
    ) -> Result<Labellings> {
        let (found, chosen) = (BTreeMap::new(), Vec::new());
        let steps = STEPS_PER_LABELLING * limit.max(1e3);
        let mut search =
            Search { labeller: self, domains, value_of, chosen, found, removed, limit, steps };
        if domains.iter().all(|domain| !domain.is_empty()) && search.extend().is_none() {
            return Err(Error::TooManyLabellings { count: self.bound(domains, count) });
        }
        Ok(Labellings { found: search.found.into_values().collect(), removed: search.removed })
    }
}

struct Search<'a, F> {
    labeller: &'a Labeller<'a>,
    domains: &'a [Vec<Candidate>],
    value_of: &'a F,
    chosen: Vec<Candidate>,
    found: BTreeMap<Vec<usize>, Vec<Candidate>>,
    removed: Vec<usize>,
    limit: f64,
    steps: f64,
}

impl<F: Fn(&Term, Candidate) -> Value> Search<'_, F> {
    /// Whether the choices so far can be completed; `None` past the limit.
    fn extend(&mut self) -> Option<bool> {
        let (labeller, place) = (self.labeller, self.chosen.len());
        if place == labeller.shocks.len() {
            let chosen = &self.chosen[..labeller.selected];
            self.found
                .entry(chosen.iter().map(|c| c.number).collect())
                .or_insert_with(|| chosen.to_vec());
            return (self.found.len() as f64 <= self.limit).then_some(true);
        }
        let mut completed = false;
        for &candidate in &self.domains[place] {
            if self.chosen.iter().any(|other| other.number == candidate.number) {
                continue;
            }
            self.steps -= 1.0;
            (self.steps > 0.0).then_some(())?;
            self.chosen.push(candidate);
            let value_of = |term: &Term| {
                let place = labeller.shocks.iter().position(|&shock| shock == term.shock);
                (self.value_of)(term, self.chosen[place.unwrap_or_default()])
            };
            match labeller.joint[place]
                .iter()
                .find(|(_, restriction)| !restriction.holds(&value_of))
            {
                Some((index, _)) => self.removed[*index] += 1,
                None => completed |= self.extend()?,
            }
            self.chosen.pop();
            if completed && place >= labeller.selected {
                break;
            }
        }
        Some(completed)
    }
}
