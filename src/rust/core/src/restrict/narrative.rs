//! The vectors of narrative terms (Antolín-Díaz and Rubio-Ramírez, 2018), from a draw's residuals.

use super::term::Quantity;
use crate::var::ReducedForm;
use dense::Matrix;
use std::collections::{BTreeMap, BTreeSet};

#[derive(Debug, Clone)]
pub struct History {
    /// Periods by variables, the presample first.
    pub data: Matrix,
    /// The regressors that follow the lags, and the regime, in each period after the presample.
    pub exogenous: Matrix,
    pub regime: Vec<usize>,
}

impl History {
    fn residual(&self, form: &ReducedForm, period: usize) -> Vec<f64> {
        let (n, row) = (form.variables(), period + form.lags);
        let lagged = (0..n * form.lags).map(|k| self.data[(row - 1 - k / n, k % n)]);
        let regressors = lagged.chain(self.exogenous.row(period).iter().copied());
        let coefficients = form.coefficients_in(self.regime[period]);
        let mut residual: Vec<f64> = self.data.row(row).iter().copied().collect();
        for (k, regressor) in regressors.enumerate() {
            dense::add_scaled(&mut residual, -regressor, coefficients.col_as_slice(k));
        }
        residual
    }

    /// The responses of `variable` at `until` to the residuals of each period back to `first`, the
    /// latest first. Each period passes them on with the lag coefficients of its own regime.
    fn sensitivities(
        &self,
        form: &ReducedForm,
        variable: usize,
        (first, until): (usize, usize),
    ) -> Vec<Vec<f64>> {
        let n = form.variables();
        let mut rows: Vec<Vec<f64>> = vec![(0..n).map(|i| f64::from(i == variable)).collect()];
        for period in (first..until).rev() {
            let entry = |k: usize| {
                let through = |(later, lag): (&Vec<f64>, usize)| {
                    let coefficients = form.coefficients_in(self.regime[period + lag]);
                    dense::dot(later, coefficients.col_as_slice((lag - 1) * n + k))
                };
                rows.iter().rev().zip(1..=form.lags).map(through).sum()
            };
            rows.push((0..n).map(entry).collect());
        }
        rows
    }
}

#[derive(Default)]
pub struct Narrative {
    /// By period, `L⁻¹u`; empty where no term asks for it.
    shocks: Vec<Vec<f64>>,
    effects: BTreeMap<Quantity, Vec<f64>>,
}

impl Narrative {
    /// `factors` has the Cholesky factor that is rotated in each regime.
    pub fn new(
        history: &History,
        form: &ReducedForm,
        factors: &[Matrix],
        wanted: &BTreeSet<Quantity>,
    ) -> Self {
        let factor = |period: usize| &factors[history.regime[period]];
        let mut shocks = vec![Vec::new(); history.regime.len()];
        let (mut paths, mut effects) = (BTreeMap::new(), BTreeMap::new());
        for &quantity in wanted {
            let Some(period) = quantity.period() else { continue };
            if shocks[period].is_empty() {
                let residual = history.residual(form, period);
                let shock = dense::solve_lower(factor(period).as_ref(), dense::column(&residual));
                shocks[period] = shock.col_as_slice(0).to_vec();
            }
            if let Quantity::Contribution { variable, until, .. } = quantity {
                // A variable's earliest period comes first, so its path serves the later ones.
                let path = paths
                    .entry((variable, until))
                    .or_insert_with(|| history.sensitivities(form, variable, (period, until)));
                let entry = |k| dense::dot(&path[until - period], factor(period).col_as_slice(k));
                effects.insert(quantity, (0..form.variables()).map(entry).collect());
            }
        }
        Self { shocks, effects }
    }

    pub fn shock(&self, period: usize) -> &[f64] {
        &self.shocks[period]
    }

    pub fn effect(&self, contribution: Quantity) -> &[f64] {
        &self.effects[&contribution]
    }
}
