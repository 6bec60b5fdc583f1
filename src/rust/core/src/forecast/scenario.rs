//! Forecasts that meet conditions by means of chosen shocks, after Antolín-Díaz, Petrella and
//! Rubio-Ramírez (2021).
//!
//! With the future errors whitened to `w ~ N(0, I)`, the conditions are `M w = gap`. The driving
//! shocks are `e = D'w` for orthonormal `D`, and take the shortest step that closes the gap. The
//! other shocks keep their distribution. With all shocks this is Gaussian conditioning.

use super::Outlook;
use crate::error::{Error, Result};
use crate::infer::results::{Factored, Table};
use crate::random::{normal_matrix, stream};
use dense::Matrix;

/// A condition is out of reach if the driving shocks move it, apart from the earlier conditions,
/// by less than this share of its forecast error.
const OUT_OF_REACH: f64 = 1e-8;

pub struct Condition {
    /// Periods after the first forecast.
    pub step: usize,
    pub variable: usize,
    pub value: f64,
    /// The variable and the date in the user's words.
    pub label: String,
}

pub struct Scenario<'a> {
    pub outlook: Outlook<'a>,
    /// In order of time.
    pub conditions: Vec<Condition>,
    /// Places among the shocks of interest, or `None` for all shocks, identified or not.
    pub driven_by: Option<Vec<usize>>,
    /// With a seed, each draw also draws the future shocks. Otherwise they are at their mean.
    pub seed: Option<u64>,
}

/// A solution's shocks of interest in the last regime, as unit directions of the whitened errors.
fn directions(draw: &Factored, solution: usize) -> Matrix {
    let regime = draw.form.regimes() - 1;
    let impact = draw.impact(solution, regime);
    let mut directions = dense::solve_lower(draw.factors[regime].as_ref(), impact.as_ref());
    for shock in 0..directions.ncols() {
        let column = directions.col_as_slice_mut(shock);
        let length = dense::norm(column);
        column.iter_mut().for_each(|entry| *entry /= length);
    }
    directions
}

impl Scenario<'_> {
    fn path(&self, draw: &Factored, whitened: &Matrix) -> Matrix {
        let factor = &draw.factors[draw.form.regimes() - 1];
        self.outlook.path(&draw.form, Some(&dense::product(factor.as_ref(), whitened.as_ref())))
    }

    /// The responses to the whitened errors, stacked downwards up to the last condition.
    fn responses(&self, draw: &Factored) -> Matrix {
        let regime = draw.form.regimes() - 1;
        let last = self.conditions.last().map_or(0, |condition| condition.step);
        draw.form.responses(regime, draw.factors[regime].as_ref(), last)
    }

    /// The whitened errors, variables by periods, that bring the scenario about.
    fn errors(&self, draw: &Factored, responses: &Matrix, solution: usize) -> Result<Matrix> {
        let (n, horizon) = (draw.form.variables(), self.outlook.horizon());
        let mut errors = self.seed.map_or_else(
            || Matrix::zeros(n, horizon),
            |seed| {
                // A draw's solutions meet the same future. The streams of the draws themselves
                // count up from zero.
                let number = draw.structures.starts.partition_point(|&start| start <= solution);
                normal_matrix(&mut stream(seed, u64::MAX - number as u64), n, horizon)
            },
        );
        let Some(last) = self.conditions.last() else { return Ok(errors) };
        let drivers = self.driven_by.as_ref().map_or_else(
            || Matrix::identity(n, n),
            |shocks| {
                let all = directions(draw, solution);
                Matrix::from_fn(n, shocks.len(), |i, j| all[(i, shocks[j])])
            },
        );
        let (count, periods) = (drivers.ncols(), last.step + 1);
        let driven = dense::product(responses.as_ref(), drivers.as_ref());
        let free = self.path(draw, &errors);
        let mut effects =
            Matrix::zeros((count * periods).max(self.conditions.len()), self.conditions.len());
        let mut gaps = Vec::new();
        for (k, &Condition { step, variable, value, .. }) in self.conditions.iter().enumerate() {
            let rows = (0..=step).map(|lag| responses.row(lag * n + variable).norm_l2());
            let deviation = rows.fold(0.0, f64::hypot);
            for place in 0..count * (step + 1) {
                let row = (step - place / count) * n + variable;
                effects[(place, k)] = driven[(row, place % count)] / deviation;
            }
            gaps.push((value - free[(step, variable)]) / deviation);
        }
        let (basis, triangle) = dense::thin_qr(effects.as_ref());
        if let Some(k) = (0..gaps.len()).find(|&k| triangle[(k, k)].abs() < OUT_OF_REACH) {
            return Err(self.out_of_reach(k, effects.col(k).norm_l2() < OUT_OF_REACH));
        }
        let weights = dense::solve_lower(triangle.transpose(), dense::column(&gaps));
        let shocks = dense::product(basis.as_ref(), weights.as_ref());
        let shocks = dense::View::from_column_major_slice(
            &shocks.col_as_slice(0)[..count * periods],
            count,
            periods,
        );
        dense::add_product(errors.subcols_mut(0, periods), drivers.as_ref(), shocks, 1.0);
        Ok(errors)
    }

    fn out_of_reach(&self, condition: usize, unmoved: bool) -> Error {
        let cause = if unmoved {
            "they have no effect on it by then"
        } else {
            "the other conditions up to then already use them up"
        };
        Error::BadArgument(format!(
            "The shocks in `driven_by` cannot bring about {}: {cause}. \
             Add a shock, or leave that value free with NA.",
            self.conditions[condition].label
        ))
    }

    fn tabulate(
        &self,
        table: Table,
        cells: impl Fn(&Factored, usize, Matrix) -> Matrix + Sync,
    ) -> Result<()> {
        table.fill(
            |draw| self.responses(draw),
            |draw, responses, solution| {
                let errors = self.errors(draw, responses, solution)?;
                Ok(dense::entries(&cells(draw, solution, errors)).collect())
            },
        )
    }

    /// Cells are `[period, variable]`.
    pub fn paths(&self, table: Table) -> Result<()> {
        self.tabulate(table, |draw, _, errors| {
            let mut path = self.path(draw, &errors);
            // Rounding would otherwise give a fixed value a band.
            self.conditions.iter().for_each(|own| path[(own.step, own.variable)] = own.value);
            path
        })
    }

    /// The length of each period's vector of shocks, which no rotation changes.
    pub fn sizes(&self, table: Table) -> Result<()> {
        self.tabulate(table, |_, _, errors| {
            Matrix::from_fn(errors.ncols(), 1, |period, _| errors.col(period).norm_l2())
        })
    }

    /// The shocks of interest in units of their deviations. Cells are `[period, shock]`.
    pub fn shocks(&self, table: Table) -> Result<()> {
        self.tabulate(table, |draw, solution, errors| {
            dense::product(errors.transpose(), directions(draw, solution).as_ref())
        })
    }
}
