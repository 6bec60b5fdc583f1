//! For one reduced form, the vector `v` of each quantity, whose value for a shock is `v · q`, or
//! the quadratic form in `q` that takes its place.

use super::narrative::{History, Narrative};
use super::shares::Shares;
use super::term::{Atom, Quantity, Term, Value};
use crate::error::{Error, Result};
use crate::var::ReducedForm;
use dense::Matrix;
use std::collections::BTreeSet;

/// How far the terms reach, in horizons, lags and kinds, so that nothing beyond is computed.
#[derive(Debug, Clone, Default)]
pub struct Reach {
    horizon: usize,
    lag: usize,
    cumulative: bool,
    long_run: bool,
    share_horizon: usize,
    narrative: BTreeSet<Quantity>,
}

impl Reach {
    pub fn of<'a>(terms: impl Iterator<Item = &'a Term>) -> Self {
        let mut reach = Self::default();
        for term in terms {
            match term.atom.quantity {
                Quantity::Coefficient { lag, .. } => reach.lag = reach.lag.max(lag),
                Quantity::Response { horizon, .. } => reach.horizon = reach.horizon.max(horizon),
                Quantity::Cumulative { horizon, .. } => {
                    (reach.horizon, reach.cumulative) = (reach.horizon.max(horizon), true);
                }
                Quantity::LongRun { .. } => reach.long_run = true,
                Quantity::VarianceShare { horizon, .. } => {
                    reach.share_horizon = reach.share_horizon.max(horizon);
                }
                quantity if quantity.period().is_some() => drop(reach.narrative.insert(quantity)),
                _ => {}
            }
        }
        reach
    }
}

/// Each matrix has one vector per column.
struct Vectors {
    coefficients: Matrix,
    responses: Matrix,
    cumulative: Matrix,
    long_run: Matrix,
    proxies: Matrix,
}

pub struct Basis {
    /// Only one, if the regimes share their structure and their lags.
    regimes: Vec<Vectors>,
    variables: usize,
    /// One for each regime, if any share is asked for.
    shares: Vec<Shares>,
    narrative: Narrative,
}

/// The vectors of the responses to the shocks `factor * q`, by horizon and then by variable.
fn response_vectors(
    form: &ReducedForm,
    regime: usize,
    factor: &Matrix,
    horizon: usize,
) -> Result<Matrix> {
    let responses = form.responses(regime, factor.as_ref(), horizon);
    if !responses.is_all_finite() || responses.norm_max() > 1e150 {
        let message = "The responses overflow before the horizon of a restriction.";
        return Err(Error::BadData(message.into()));
    }
    Ok(responses.transpose().to_owned())
}

impl Basis {
    /// With `one_structure`, every regime is rotated from the first regime's Cholesky factor.
    pub fn new(
        form: &ReducedForm,
        reach: &Reach,
        one_structure: bool,
        history: Option<&History>,
    ) -> Result<Self> {
        let n = form.variables();
        let vectors = |regime: usize| {
            let factor = form.cholesky(if one_structure { 0 } else { regime })?;
            let lags = form.coefficients_in(regime);
            let right = Matrix::from_fn(n, n * (1 + reach.lag), |i, j| match j.checked_sub(n) {
                None => f64::from(i == j),
                Some(j) => lags[(i, j)],
            });
            let responses = response_vectors(form, regime, &factor, reach.horizon)?;
            let mut cumulative = if reach.cumulative { responses.clone() } else { Matrix::new() };
            for (j, i) in (n..cumulative.ncols()).flat_map(|j| (0..n).map(move |i| (j, i))) {
                cumulative[(i, j)] += cumulative[(i, j - n)];
            }
            let long_run = match reach.long_run {
                true => dense::product(
                    factor.transpose(),
                    form.long_run_multiplier(regime)?.transpose(),
                ),
                false => Matrix::new(),
            };
            let proxies = match form.proxy_cov.nrows() {
                0 => Matrix::new(),
                _ => dense::solve_lower(factor.as_ref(), form.proxy_cov.transpose()),
            };
            let coefficients = dense::solve_lower(factor.as_ref(), right.as_ref());
            Ok(Vectors { coefficients, responses, cumulative, long_run, proxies })
        };
        let regimes = if one_structure { form.coefficients.len() } else { form.regimes() };
        let rotated = |regime: usize| form.cholesky(if one_structure { 0 } else { regime });
        let shares = |regime: usize| {
            let (factor, own) = (rotated(regime)?, form.cholesky(regime)?);
            let vectors = |factor| response_vectors(form, regime, factor, reach.share_horizon - 1);
            let scaled = (one_structure && regime > 0)
                .then(|| dense::solve_lower(factor.as_ref(), own.as_ref()));
            Ok(Shares::new(vectors(&factor)?, &vectors(&own)?, scaled))
        };
        let with_shares = if reach.share_horizon > 0 { form.regimes() } else { 0 };
        let narrative = match history.filter(|_| !reach.narrative.is_empty()) {
            Some(history) => {
                let factors: Vec<_> = (0..form.regimes()).map(rotated).collect::<Result<_>>()?;
                Narrative::new(history, form, &factors, &reach.narrative)
            }
            None => Narrative::default(),
        };
        Ok(Self {
            regimes: (0..regimes).map(vectors).collect::<Result<_>>()?,
            variables: n,
            shares: (0..with_shares).map(shares).collect::<Result<_>>()?,
            narrative,
        })
    }

    /// Empty for a quantity that is not linear.
    pub fn vector(&self, atom: Atom) -> &[f64] {
        let (vectors, n) = (&self.regimes[atom.regime.min(self.regimes.len() - 1)], self.variables);
        let (matrix, column) = match atom.quantity {
            Quantity::Coefficient { variable, lag } => (&vectors.coefficients, lag * n + variable),
            Quantity::Response { variable, horizon } => {
                (&vectors.responses, horizon * n + variable)
            }
            Quantity::Cumulative { variable, horizon } => {
                (&vectors.cumulative, horizon * n + variable)
            }
            Quantity::LongRun { variable } => (&vectors.long_run, variable),
            Quantity::Proxy { proxy } => (&vectors.proxies, proxy),
            Quantity::Shock { period } => return self.narrative.shock(period),
            _ => return &[],
        };
        matrix.col_as_slice(column)
    }

    /// The weighted sum of these atoms' vectors.
    pub fn combine(&self, atoms: &[(Atom, f64)]) -> Vec<f64> {
        let mut sum = vec![0.0; self.variables];
        for &(atom, weight) in atoms {
            sum.iter_mut().zip(self.vector(atom)).for_each(|(sum, value)| *sum += weight * value);
        }
        sum
    }

    /// The length of that sum if nothing in it cancelled.
    pub fn size(&self, atoms: &[(Atom, f64)]) -> f64 {
        atoms.iter().map(|&(atom, weight)| weight.abs() * dense::norm(self.vector(atom))).sum()
    }

    pub fn value(&self, atom: Atom, column: &[f64]) -> Value {
        let linear =
            |vector| Value { value: dense::dot(vector, column), size: dense::norm(vector) };
        match atom.quantity {
            Quantity::VarianceShare { variable, horizon } => Value {
                value: self.shares[atom.regime].value(variable, horizon, column),
                size: 1.0,
            },
            quantity @ Quantity::Contribution { period, .. } => {
                let (effect, shock) =
                    (self.narrative.effect(quantity), self.narrative.shock(period));
                let (effect, shock) = (linear(effect), linear(shock));
                Value { value: effect.value * shock.value, size: effect.size * shock.size }
            }
            _ => linear(self.vector(atom)),
        }
    }

    /// The vector of what a shock of size 1 would make of a contribution.
    pub fn effect(&self, contribution: Quantity) -> &[f64] {
        self.narrative.effect(contribution)
    }

    /// Pairs `(weight, a, b)`, with which a quadratic quantity is the sum of `weight (a·q) (b·q)`.
    /// Not for a heteroskedastic model.
    pub fn products(&self, atom: Atom) -> Vec<(f64, &[f64], &[f64])> {
        match atom.quantity {
            Quantity::VarianceShare { variable, horizon } => {
                let squares = self.shares[atom.regime].squares(variable, horizon);
                squares.map(|(weight, vector)| (weight, vector, vector)).collect()
            }
            quantity @ Quantity::Contribution { period, .. } => {
                vec![(1.0, self.narrative.effect(quantity), self.narrative.shock(period))]
            }
            _ => Vec::new(),
        }
    }
}
