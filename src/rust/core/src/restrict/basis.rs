//! For one reduced form, the vector `v` of each quantity, whose value for a shock is `v · q`.

use super::term::{Atom, Quantity, Term, Value};
use crate::error::{Error, Result};
use crate::var::ReducedForm;
use dense::Matrix;

/// Which quantities are asked for, so that no others are computed.
#[derive(Debug, Clone, Copy, Default)]
pub struct Reach {
    horizon: usize,
    lag: usize,
    cumulative: bool,
    long_run: bool,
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
}

impl Basis {
    /// With `one_structure`, every regime is rotated from the first regime's Cholesky factor.
    pub fn new(form: &ReducedForm, reach: Reach, one_structure: bool) -> Result<Self> {
        let n = form.variables();
        let vectors = |regime: usize| {
            let factor = form.cholesky(if one_structure { 0 } else { regime })?;
            let lags = form.coefficients_in(regime);
            let right = Matrix::from_fn(n, n * (1 + reach.lag), |i, j| match j.checked_sub(n) {
                None => f64::from(i == j),
                Some(j) => lags[(i, j)],
            });
            let responses = form.responses(regime, factor.as_ref(), reach.horizon);
            if !responses.is_all_finite() || responses.norm_max() > 1e150 {
                let message = "The responses overflow before the horizon of a restriction.";
                return Err(Error::BadData(message.into()));
            }
            let responses = responses.transpose().to_owned();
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
        Ok(Self { regimes: (0..regimes).map(vectors).collect::<Result<_>>()?, variables: n })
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
        let vector = self.vector(atom);
        Value { value: dense::dot(vector, column), size: dense::norm(vector) }
    }
}
