//! Identities between unknown vectors that come from the same lag matrices `B`.
//!
//! A long-run vector is a row of `(I - ΣB)⁻¹`, and that of a response after one period a row of
//! `B₁`. The vector of a lagged coefficient is a column of its `B`.

use super::span::Span;
use crate::restrict::Quantity;
use dense::{dot, norm};

/// A long-run vector, or a column of `I - ΣB`, that is shorter than this has vanished.
const VANISHED: f64 = 1e-4;

/// Each list has variables, with where their vectors start among the unknowns.
#[derive(Debug, Clone)]
pub(super) struct Ties {
    variables: usize,
    long_run: Vec<(usize, usize)>,
    /// Only variables with all their lags restricted: a lag that is left out absorbs the identity.
    all_lags: Vec<(usize, Vec<usize>)>,
    first_responses: Vec<(usize, usize)>,
    first_lags: Vec<(usize, usize)>,
}

impl Ties {
    /// `start` finds a quantity's vector, if a restriction has it. `None` if nothing is tied.
    pub fn new(
        variables: usize,
        lags: usize,
        start: impl Fn(Quantity) -> Option<usize>,
    ) -> Option<Self> {
        let present = |quantity: fn(usize) -> Quantity| -> Vec<_> {
            (0..variables).filter_map(|k| Some((k, start(quantity(k))?))).collect()
        };
        let first_lags = present(|variable| Quantity::Coefficient { variable, lag: 1 });
        let with_all_lags = |&(variable, _): &(usize, usize)| {
            let starts = (1..=lags).map(|lag| start(Quantity::Coefficient { variable, lag }));
            Some((variable, starts.collect::<Option<_>>()?))
        };
        let ties = Self {
            variables,
            long_run: present(|variable| Quantity::LongRun { variable }),
            all_lags: first_lags.iter().filter_map(with_all_lags).collect(),
            first_responses: present(|variable| Quantity::Response { variable, horizon: 1 }),
            first_lags,
        };
        (ties.count() > 0).then_some(ties)
    }

    fn count(&self) -> usize {
        self.long_run.len() * self.all_lags.len()
            + self.first_responses.len() * self.first_lags.len()
    }

    /// A column of `I - ΣB`.
    fn column(&self, (variable, starts): &(usize, Vec<usize>), unknowns: &[f64]) -> Vec<f64> {
        let sum = |k: usize| starts.iter().map(|start| unknowns[start + k]).sum::<f64>();
        (0..self.variables).map(|k| f64::from(k == *variable) - sum(k)).collect()
    }

    /// Each identity's residual, and its gradient in the unknowns.
    pub fn linearise(&self, unknowns: &[f64]) -> Vec<(f64, Vec<f64>)> {
        let (n, mut identities) = (self.variables, Vec::with_capacity(self.count()));
        for &(variable, start) in &self.long_run {
            let row = &unknowns[start..start + n];
            for lagged in &self.all_lags {
                let (column, mut gradient) =
                    (self.column(lagged, unknowns), vec![0.0; unknowns.len()]);
                gradient[start..start + n].copy_from_slice(&column);
                for lag in &lagged.1 {
                    (0..n).for_each(|k| gradient[lag + k] = -row[k]);
                }
                identities.push((dot(row, &column) - f64::from(variable == lagged.0), gradient));
            }
        }
        for &(i, row) in &self.first_responses {
            for &(k, column) in &self.first_lags {
                let mut gradient = vec![0.0; unknowns.len()];
                (gradient[row + k], gradient[column + i]) = (1.0, -1.0);
                identities.push((unknowns[row + k] - unknowns[column + i], gradient));
            }
        }
        identities
    }

    /// The identities also hold at some points where `I - ΣB` or its inverse would be singular.
    pub fn is_regular(&self, unknowns: &[f64]) -> bool {
        let independent = |vectors: Vec<Vec<f64>>| {
            let mut span = Span::default();
            vectors.iter().all(|vector| {
                span.outside(vector).is_some_and(|rest| norm(&rest) > VANISHED) && span.add(vector)
            })
        };
        let row = |&(_, start): &(usize, usize)| unknowns[start..][..self.variables].to_vec();
        self.long_run.is_empty()
            || (independent(self.long_run.iter().map(row).collect())
                && independent(self.all_lags.iter().map(|k| self.column(k, unknowns)).collect()))
    }
}
