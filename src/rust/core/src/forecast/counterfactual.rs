//! The past as it would have been without some of its shocks.

use crate::error::Result;
use crate::infer::results::{Factored, Observations, Table};
use dense::Matrix;
use std::ops::Range;

/// The data less the effect of the shocks `without` in `periods`. Cells are `[period, variable]`.
pub fn counterfactual(
    table: Table,
    sample: &Observations,
    without: &[usize],
    periods: Range<usize>,
) -> Result<()> {
    let row = |draw: &Factored, residuals: &Matrix, solution: usize| {
        let shocks = sample.shocks(draw, residuals, solution);
        let impacts: Vec<_> = (0..draw.form.regimes()).map(|r| draw.impact(solution, r)).collect();
        let removed = |t: usize, i: usize| match periods.contains(&t) {
            true => {
                without.iter().map(|&j| impacts[sample.regime[t]][(i, j)] * shocks[(t, j)]).sum()
            }
            false => 0.0,
        };
        let (rows, n) = sample.data.shape();
        let effects = sample.run(&draw.form, Matrix::zeros(rows, n), removed);
        let data = (0..n).flat_map(|i| (draw.form.lags..rows).map(move |t| sample.data[(t, i)]));
        Ok(data.zip(effects).map(|(value, effect)| value - effect).collect())
    };
    table.fill(|draw| sample.residuals(&draw.form), row)
}
