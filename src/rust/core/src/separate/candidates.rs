//! Shocks that are known up to order and sign, whatever separated them.

use super::sample::invert;
use crate::error::{Error, Result};
use crate::identify::Candidate;
use crate::restrict::{Atom, Basis, ProxySample, Quantity, Value};
use crate::var::{ReducedForm, add_scaled, outer_square, scaled};
use dense::Matrix;
use pathfinding::prelude::{Matrix as Scores, kuhn_munkres};

/// With two regimes they are numbered by rising variance ratio, which is then what identifies them.
/// Otherwise draws take the numbers of the estimate's.
#[derive(Debug, Clone)]
pub struct Candidates {
    /// Orthogonal. The impacts are the first regime's Cholesky factor times it.
    pub vectors: Matrix,
    /// Candidates by later regimes: their variances, which are 1 in the first.
    pub ratios: Matrix,
}

/// Each later regime's covariance, whitened by the first.
fn relative_covariances(form: &ReducedForm) -> Result<Vec<Matrix>> {
    let first = form.cholesky(0)?;
    let relative = |regime: usize| {
        Ok(outer_square(
            dense::solve_lower(first.as_ref(), form.cholesky(regime)?.as_ref()).as_ref(),
        ))
    };
    (1..form.regimes()).map(relative).collect()
}

/// For each shock of a reference whose `A0` is `equations`, the column of `impact` that it is, and
/// that column's sign. The assignment has the largest sum of squared correlations.
fn matching(equations: &Matrix, impact: &Matrix) -> Vec<(usize, f64)> {
    let (n, loadings) = (impact.ncols(), dense::product(equations.as_ref(), impact.as_ref()));
    let score = |(i, j): (usize, usize)| {
        (1e12 * (loadings[(i, j)] / loadings.col(j).norm_l2()).powi(2)) as i64
    };
    let (_, columns) = kuhn_munkres(&Scores::from_fn(n, n, score));
    columns.into_iter().enumerate().map(|(i, j)| (j, loadings[(i, j)].signum())).collect()
}

/// The mean of these impact matrices, once their columns have one order and one sign.
pub fn central_impact(impacts: &[Matrix]) -> Result<Matrix> {
    let mut centre = impacts[impacts.len() / 2].clone();
    let n = centre.nrows();
    for _ in 0..5 {
        let (equations, mut sum) = (invert(&centre)?, Matrix::zeros(n, n));
        for impact in impacts {
            let own = matching(&equations, impact);
            add_scaled(
                &mut sum,
                &Matrix::from_fn(n, n, |i, j| own[j].1 * impact[(i, own[j].0)]),
                1.0,
            );
        }
        centre = scaled(&sum, (impacts.len() as f64).recip());
    }
    Ok(centre)
}

impl Candidates {
    /// As they come, from orthogonal `vectors`.
    pub fn from_vectors(form: &ReducedForm, vectors: Matrix) -> Result<Self> {
        let relative = relative_covariances(form)?;
        let ratios = Matrix::from_fn(vectors.ncols(), relative.len(), |j, later| {
            let image = dense::product(relative[later].as_ref(), vectors.subcols(j, 1));
            dense::dot(image.col_as_slice(0), vectors.col_as_slice(j))
        });
        Ok(Self { vectors, ratios })
    }

    /// The columns of `impact`, which factors the first covariance.
    pub fn new(form: &ReducedForm, impact: &Matrix, reference: Option<&Matrix>) -> Result<Self> {
        let vectors = dense::solve_lower(form.cholesky(0)?.as_ref(), impact.as_ref());
        Self::from_vectors(form, vectors)?.numbered(form, reference)
    }

    /// The shocks that are uncorrelated in every regime (the paper's Algorithm 2). With more than
    /// two regimes, the covariances must have such shocks.
    pub fn of_regimes(form: &ReducedForm, reference: Option<&Matrix>) -> Result<Self> {
        let (n, relative) = (form.variables(), relative_covariances(form)?);
        // Under unrelated weights, two shocks tie in the sum only if they do in every regime.
        let mut sum = Matrix::zeros(n, n);
        for (later, covariance) in relative.iter().enumerate() {
            add_scaled(
                &mut sum,
                covariance,
                (0.7 * later as f64).cos().exp() / covariance.norm_l2(),
            );
        }
        let (_, vectors) =
            dense::symmetric_eigen(sum.as_ref()).ok_or(Error::NotPositiveDefinite { regime: 1 })?;
        Self::from_vectors(form, vectors)?.numbered(form, reference)
    }

    fn numbered(self, form: &ReducedForm, reference: Option<&Matrix>) -> Result<Self> {
        let (n, later) = self.ratios.shape();
        let mut order: Vec<usize> = (0..n).collect();
        match reference {
            Some(reference) if later != 1 => {
                let impact = dense::product(form.cholesky(0)?.as_ref(), self.vectors.as_ref());
                order = matching(&invert(reference)?, &impact).iter().map(|own| own.0).collect();
            }
            _ if later > 0 => {
                order.sort_by(|&a, &b| self.ratios[(a, 0)].total_cmp(&self.ratios[(b, 0)]))
            }
            _ => {}
        }
        Ok(Self {
            vectors: Matrix::from_fn(n, n, |i, j| self.vectors[(i, order[j])]),
            ratios: Matrix::from_fn(n, later, |j, regime| self.ratios[(order[j], regime)]),
        })
    }

    /// How far the ratios of `candidate` are from those of the nearest other one: in the regime
    /// where they differ most, as a share of the larger. It is 1 without regimes.
    pub fn gap(&self, candidate: usize) -> f64 {
        let apart = |other: usize| {
            let gaps = self
                .ratios
                .col_iter()
                .map(|own| (own[other] - own[candidate]).abs() / own[other].max(own[candidate]));
            gaps.reduce(f64::max).unwrap_or(1.0)
        };
        (0..self.ratios.nrows()).filter(|&other| other != candidate).map(apart).fold(1.0, f64::min)
    }

    /// The one that a solution's `column` is.
    pub fn find(&self, column: &[f64]) -> Candidate {
        let overlap = |k: &usize| dense::dot(self.vectors.col_as_slice(*k), column);
        let number = (0..column.len())
            .max_by(|a, b| overlap(a).abs().total_cmp(&overlap(b).abs()))
            .unwrap_or(0);
        Candidate { number, sign: overlap(&number).signum() }
    }

    /// The variance of candidate `number` where a proxy is observed.
    fn variance_in(&self, sample: &ProxySample, basis: &Basis, number: usize) -> f64 {
        match sample {
            ProxySample::Shares(shares) => {
                let excess =
                    |(later, share): (usize, &f64)| share * (self.ratios[(number, later)] - 1.0);
                1.0 + shares.iter().enumerate().map(excess).sum::<f64>()
            }
            ProxySample::Covariance(sigma) => {
                let entry = |variable: usize| {
                    let atom =
                        Atom { regime: 0, quantity: Quantity::Coefficient { variable, lag: 0 } };
                    basis.value(atom, self.vectors.col_as_slice(number)).value
                };
                let row: Vec<f64> = (0..sigma.nrows()).map(entry).collect();
                (0..row.len()).map(|k| row[k] * dense::dot(sigma.col_as_slice(k), &row)).sum()
            }
        }
    }

    /// The value of `atom` for the shock that is this candidate.
    pub fn value(
        &self,
        basis: &Basis,
        proxies: &[ProxySample],
        atom: Atom,
        Candidate { number, sign }: Candidate,
    ) -> Value {
        let plain = |value: f64| Value { value, size: value };
        let rank = |key: &dyn Fn(usize) -> f64| {
            let own = (key(number), number);
            plain(
                1.0 + (0..self.vectors.ncols()).filter(|&other| (key(other), other) < own).count()
                    as f64,
            )
        };
        // A term that names no regime means the second.
        let ratio = |number: usize| self.ratios[(number, atom.regime.saturating_sub(1))];
        match atom.quantity {
            Quantity::VarianceRatio => plain(ratio(number)),
            Quantity::VarianceRank => rank(&ratio),
            Quantity::ProxyRank { proxy } => rank(&|number| {
                let atom = Atom { regime: 0, quantity: Quantity::Proxy { proxy } };
                let covariance = basis.value(atom, self.vectors.col_as_slice(number)).value;
                -covariance.abs() / self.variance_in(&proxies[proxy], basis, number).sqrt()
            }),
            quantity => {
                let Value { value, size } = basis.value(atom, self.vectors.col_as_slice(number));
                Value { value: if quantity.is_linear() { sign * value } else { value }, size }
            }
        }
    }
}
