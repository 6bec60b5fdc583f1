//! The shocks that hit the sample, and what each added to the data.

use super::table::{Factored, Table};
use crate::error::Result;
use crate::var::ReducedForm;
use dense::{Matrix, View};

pub struct Observations<'a> {
    /// Periods by variables, the presample first.
    pub data: View<'a>,
    /// The regressors that follow the lags, and the regime, in each period after the presample.
    pub exogenous: View<'a>,
    pub regime: Vec<usize>,
}

impl Observations<'_> {
    fn periods(&self) -> usize {
        self.regime.len()
    }

    /// What the lags in `series`, which starts with the presample, add to `variable` in period `t`.
    fn lagged(&self, form: &ReducedForm, series: View, t: usize, variable: usize) -> f64 {
        let (n, coefficients) = (form.variables(), form.coefficients_in(self.regime[t]));
        let term = |lag: usize, k: usize| {
            coefficients[(variable, lag * n + k)] * series[(t + form.lags - 1 - lag, k)]
        };
        (0..form.lags).map(|lag| (0..n).map(|k| term(lag, k)).sum::<f64>()).sum()
    }

    /// What the deterministic terms and exogenous regressors add.
    fn given(&self, form: &ReducedForm, t: usize, variable: usize) -> f64 {
        let coefficients = form.coefficients_in(self.regime[t]);
        let first = form.variables() * form.lags;
        let term = |k: usize| coefficients[(variable, first + k)] * self.exogenous[(t, k)];
        (0..self.exogenous.ncols()).map(term).sum()
    }

    /// Variables by periods.
    pub fn residuals(&self, form: &ReducedForm) -> Matrix {
        Matrix::from_fn(form.variables(), self.periods(), |i, t| {
            let fitted = self.lagged(form, self.data, t, i) + self.given(form, t, i);
            self.data[(t + form.lags, i)] - fitted
        })
    }

    /// Runs the VAR on from the presample in `series`, adding `input(period, variable)`.
    /// Returns `[period, variable]`.
    pub fn run(
        &self,
        form: &ReducedForm,
        mut series: Matrix,
        input: impl Fn(usize, usize) -> f64,
    ) -> Vec<f64> {
        for t in 0..self.periods() {
            for i in 0..form.variables() {
                series[(t + form.lags, i)] = self.lagged(form, series.as_ref(), t, i) + input(t, i);
            }
        }
        (0..form.variables()).flat_map(|i| &series.col_as_slice(i)[form.lags..]).copied().collect()
    }

    /// Periods by shocks.
    pub fn shocks(&self, draw: &Factored, residuals: &Matrix, solution: usize) -> Matrix {
        let regimes = 0..draw.form.regimes();
        let equations: Vec<_> = regimes.map(|regime| draw.equations(solution, regime)).collect();
        Matrix::from_fn(self.periods(), draw.structures.shocks, |t, shock| {
            dense::dot(equations[self.regime[t]].col_as_slice(shock), residuals.col_as_slice(t))
        })
    }
}

/// Cells are `[period, shock]`.
pub fn structural_shocks(table: Table, sample: &Observations) -> Result<()> {
    table.fill(
        |draw| sample.residuals(&draw.form),
        |draw, residuals, solution| {
            Ok(dense::entries(&sample.shocks(draw, residuals, solution)).collect())
        },
    )
}

/// The effect of each shock's values up to each period. Cells are `[period, variable, shock]`.
pub fn contributions(table: Table, sample: &Observations) -> Result<()> {
    let row = |draw: &Factored, residuals: &Matrix, solution: usize| {
        let shocks = sample.shocks(draw, residuals, solution);
        let regimes = 0..draw.form.regimes();
        let impacts: Vec<_> = regimes.map(|regime| draw.impact(solution, regime)).collect();
        let effect = |shock: usize| {
            let at_rest = Matrix::zeros(sample.data.nrows(), sample.data.ncols());
            let input = |t: usize, i| impacts[sample.regime[t]][(i, shock)] * shocks[(t, shock)];
            sample.run(&draw.form, at_rest, input)
        };
        Ok((0..shocks.ncols()).flat_map(effect).collect())
    };
    table.fill(|draw| sample.residuals(&draw.form), row)
}

/// The path from the presample had no shock come. Cells are `[period, variable]`.
pub fn baseline(table: Table, sample: &Observations) -> Result<()> {
    table.fill(
        |draw| {
            sample.run(&draw.form, sample.data.to_owned(), |t, i| sample.given(&draw.form, t, i))
        },
        |_, path, _| Ok(path.clone()),
    )
}
