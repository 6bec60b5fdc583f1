//! Shares of forecast-error variance in one regime, as functions of a column of `Q`.

use dense::{Matrix, dot};

pub struct Shares {
    /// The vectors of the responses, by horizon and then by variable.
    responses: Matrix,
    /// The forecast errors' variances, in the same order.
    totals: Vec<f64>,
    /// `S` such that the shock's variance is `|S'q|²`, where that is not 1.
    scale: Option<Matrix>,
}

impl Shares {
    /// `own` holds the responses to shocks that have unit variance in this regime.
    pub fn new(responses: Matrix, own: &Matrix, scale: Option<Matrix>) -> Self {
        let mut totals: Vec<f64> = Vec::with_capacity(own.ncols());
        for place in 0..own.ncols() {
            let earlier = place.checked_sub(own.nrows()).map_or(0.0, |place| totals[place]);
            totals.push(earlier + dot(own.col_as_slice(place), own.col_as_slice(place)));
        }
        Self { responses, totals, scale }
    }

    /// For a shock of unit variance, the share is the sum of `weight (vector · q)²`.
    pub fn squares(&self, variable: usize, horizon: usize) -> impl Iterator<Item = (f64, &[f64])> {
        let n = self.responses.nrows();
        let weight = self.totals[(horizon - 1) * n + variable].recip();
        (0..horizon).map(move |step| (weight, self.responses.col_as_slice(step * n + variable)))
    }

    pub fn value(&self, variable: usize, horizon: usize, column: &[f64]) -> f64 {
        let variance = self.scale.as_ref().map_or(1.0, |scale| {
            (0..scale.ncols()).map(|k| dot(scale.col_as_slice(k), column).powi(2)).sum()
        });
        let squares = self.squares(variable, horizon);
        variance * squares.map(|(weight, vector)| weight * dot(vector, column).powi(2)).sum::<f64>()
    }
}
