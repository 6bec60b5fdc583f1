//! Impulse responses and forecast-error variance shares.

use super::table::{Factored, Table};
use crate::error::{Error, Result};
use dense::{Matrix, View};

/// A response below this share of the shock's largest, both in residual deviations, is the
/// rounding error of a zero restriction.
const ZERO: f64 = 1e-11;

/// The cells of a result, in the order `[horizon, response, shock, regime]`.
pub struct Selection {
    /// Rising.
    pub horizons: Vec<usize>,
    pub responses: Vec<usize>,
    pub shocks: Vec<usize>,
    pub regimes: usize,
}

impl Selection {
    fn last(&self) -> usize {
        self.horizons.last().copied().unwrap_or_default()
    }
}

/// Sizes a shock so that it moves `variable` by `impact`.
pub struct Size {
    pub variable: usize,
    pub impact: f64,
}

/// The responses `[variable, horizon]` to the impact in `column`, with exact zeros.
fn path(draw: &Factored, regime: usize, column: View, horizon: usize, sum: &[usize]) -> Vec<f64> {
    let n = draw.form.variables();
    let mut path = draw.form.responses(regime, column, horizon).col_as_slice(0).to_vec();
    for &variable in sum {
        (n + variable..path.len()).step_by(n).for_each(|i| path[i] += path[i - n]);
    }
    let units: Vec<f64> = (0..n).map(|i| draw.form.sigma[regime][(i, i)].sqrt()).collect();
    for period in path.chunks_exact_mut(n) {
        let sizes = period.iter().zip(&units).map(|(value, unit)| value.abs() / unit);
        let noise = ZERO * sizes.fold(0.0, f64::max).min(1.0);
        for (value, unit) in period.iter_mut().zip(&units) {
            if value.abs() < noise * unit {
                *value = 0.0;
            }
        }
    }
    path
}

/// Horizons start at 0. The variables in `cumulated` are summed over them. `sizes` has an entry
/// for each selected shock, or none for shocks of unit variance.
pub fn impulse_responses(
    table: Table,
    selection: &Selection,
    cumulated: &[usize],
    sizes: &[Size],
) -> Result<()> {
    let row = |draw: &Factored, _: &(), solution: usize| {
        let n = draw.form.variables();
        let mut row = Vec::new();
        for regime in 0..selection.regimes {
            let impact = draw.impact(solution, regime);
            for (place, &shock) in selection.shocks.iter().enumerate() {
                let column = impact.subcols(shock, 1);
                let mut path = path(draw, regime, column, selection.last(), cumulated);
                if let Some(&Size { variable, impact }) = sizes.get(place) {
                    let own = path[variable];
                    if own == 0.0 {
                        return Err(Error::ZeroImpact { variable, shock });
                    }
                    path.iter_mut().for_each(|value| *value = *value / own * impact);
                }
                for &response in &selection.responses {
                    row.extend(selection.horizons.iter().map(|step| path[step * n + response]));
                }
            }
        }
        Ok(row)
    };
    table.fill(|_| (), row)
}

/// The standard deviations `[variable, horizon]` of the forecast errors, from all shocks.
fn forecast_errors(draw: &Factored, regime: usize, last: usize) -> Vec<f64> {
    let n = draw.form.variables();
    let responses: Matrix = draw.form.responses(regime, draw.factors[regime].as_ref(), last);
    let mut deviations: Vec<f64> = Vec::with_capacity(responses.nrows());
    for i in 0..responses.nrows() {
        let earlier = i.checked_sub(n).map_or(0.0, |i| deviations[i]);
        deviations.push(earlier.hypot(responses.row(i).norm_l2()));
    }
    deviations
}

/// Horizons start at 1. Shares are of the total variance, also with fewer shocks than variables.
pub fn variance_shares(table: Table, selection: &Selection) -> Result<()> {
    let last = selection.last() - 1;
    let totals = |draw: &Factored| -> Vec<Vec<f64>> {
        (0..selection.regimes).map(|regime| forecast_errors(draw, regime, last)).collect()
    };
    let row = |draw: &Factored, totals: &Vec<Vec<f64>>, solution: usize| {
        let n = draw.form.variables();
        let mut row = Vec::new();
        for (regime, totals) in totals.iter().enumerate() {
            let impact = draw.impact(solution, regime);
            for &shock in &selection.shocks {
                let variance = draw.structures.variance(solution, shock, regime);
                let path = path(draw, regime, impact.subcols(shock, 1), last, &[]);
                for &response in &selection.responses {
                    // Updating the share, not a sum of squares, cannot overflow.
                    let (mut share, mut earlier, mut shares) = (0.0, 0.0, Vec::new());
                    for (value, &total) in path.iter().zip(totals).skip(response).step_by(n) {
                        share *= f64::powi(earlier / total, 2);
                        share += variance * (value / total).powi(2);
                        earlier = total;
                        shares.push(share.clamp(0.0, 1.0));
                    }
                    row.extend(selection.horizons.iter().map(|step| shares[step - 1]));
                }
            }
        }
        Ok(row)
    };
    table.fill(totals, row)
}
