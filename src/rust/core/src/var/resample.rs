//! New samples from a VAR, with its own residuals drawn again in blocks within their strata.

use super::block::{factor_of, outer_square, scaled};
use super::design::rows_of;
use super::strata::{Stratum, strata};
use super::{Design, proxy};
use crate::error::{Error, Result};
use crate::random::Generator;
use dense::Matrix;
use rand::RngExt;

pub(crate) struct Resampler {
    /// Variables by observations.
    residuals: Matrix,
    /// Observations by proxies.
    proxies: Matrix,
    /// Each with the mean, over all its blocks, of the residual at each place in a block.
    strata: Vec<(Stratum, Matrix)>,
}

/// The linear map of each regime's `residuals` that gives them the covariance `sigma` and is
/// symmetric where theirs is the identity, so that the order of the variables plays no part.
pub(crate) fn recolour(design: &Design, residuals: &Matrix, sigma: &[Matrix]) -> Result<Matrix> {
    let mut recoloured = residuals.clone();
    for (regime, rows) in design.regimes.iter().enumerate() {
        let measured = design.sigma_rows.as_ref().unwrap_or(rows);
        let squares = outer_square(rows_of(residuals, measured).transpose());
        let factor = factor_of(&scaled(&squares, (measured.len() as f64).recip()), regime)?;
        let half = dense::solve_lower(factor.as_ref(), factor_of(&sigma[regime], regime)?.as_ref());
        let (values, vectors) = dense::symmetric_eigen(outer_square(half.as_ref()).as_ref())
            .ok_or(Error::NotPositiveDefinite { regime })?;
        let n = values.len();
        let stretched = Matrix::from_fn(n, n, |i, j| vectors[(i, j)] * values[j].sqrt());
        let root = dense::product(stretched.as_ref(), vectors.transpose());
        let white = dense::solve_lower(factor.as_ref(), rows_of(residuals, rows).transpose());
        let map = dense::product(factor.as_ref(), root.as_ref());
        let target = recoloured.as_mut().subrows_mut(rows.start, rows.len());
        dense::set_product(target, white.transpose(), map.transpose());
    }
    Ok(recoloured)
}

/// The proxies plus the multiple of the residuals that gives them the covariance `wanted`.
pub(crate) fn with_covariance(
    proxies: &Matrix,
    residuals: &Matrix,
    wanted: &Matrix,
) -> Result<Matrix> {
    let (n, mut shifted) = (residuals.ncols(), proxies.clone());
    if proxies.ncols() == 0 {
        return Ok(shifted);
    }
    let present = proxy::covariance(proxies, residuals)?;
    for column in 0..proxies.ncols() {
        let seen = proxy::seen_rows(proxies, column);
        let mean =
            |i: usize| seen.iter().map(|&t| residuals[(t, i)]).sum::<f64>() / seen.len() as f64;
        let means: Vec<f64> = (0..n).map(mean).collect();
        let own = Matrix::from_fn(n, seen.len(), |i, t| residuals[(seen[t], i)] - means[i]);
        let covariance = scaled(&outer_square(own.as_ref()), (seen.len() as f64 - 1.0).recip());
        let gap = Matrix::from_fn(n, 1, |i, _| wanted[(column, i)] - present[(column, i)]);
        let slope = dense::solve_ridge(covariance, 0.0, gap.as_ref())
            .ok_or_else(|| Error::BadData("A proxy has too few observations.".into()))?;
        for (place, &t) in seen.iter().enumerate() {
            shifted[(t, column)] += dense::dot(slope.col_as_slice(0), own.col_as_slice(place));
        }
    }
    Ok(shifted)
}

impl Resampler {
    /// No regime may be shorter than a block. A regime that proxies cut into strata has shorter
    /// blocks in each, so that each has as many blocks to choose from as the whole would.
    pub fn new(design: &Design, residuals: &Matrix, proxies: Matrix, block_length: usize) -> Self {
        let residuals = residuals.transpose().to_owned();
        let with_centres = |stratum: Stratum| {
            let (rows, whole) = (&stratum.rows, design.regimes[stratum.regime].len());
            let length = ((block_length * rows.len() + whole / 2) / whole).max(1);
            // Brüggemann, Jentsch and Trenkler (2016): rows near the ends enter fewer blocks.
            let starts = rows.start..rows.end + 1 - length;
            let centres = Matrix::from_fn(design.variables(), length, |i, place| {
                starts.clone().map(|t| residuals[(i, t + place)]).sum::<f64>() / starts.len() as f64
            });
            (stratum, centres)
        };
        let strata = strata(design).into_iter().map(with_centres).collect();
        Self { residuals, proxies, strata }
    }

    /// New data from the original presample on, and the proxies that go with their residuals.
    /// `coefficients` has one matrix, or one per regime.
    pub fn simulate(
        &self,
        design: &Design,
        coefficients: &[Matrix],
        generator: &mut Generator,
    ) -> (Matrix, Matrix) {
        let (errors, proxies) = self.resample(design, generator);
        (design.generate(coefficients, &errors), proxies)
    }

    /// Errors, variables by observations, and their proxies.
    pub fn resample(&self, design: &Design, generator: &mut Generator) -> (Matrix, Matrix) {
        let mut sources = Vec::with_capacity(design.observations());
        let mut errors = Matrix::zeros(design.variables(), design.observations());
        for (Stratum { rows, .. }, centres) in &self.strata {
            let length = centres.ncols();
            for first in rows.clone().step_by(length) {
                let start = generator.random_range(rows.start..=rows.end - length);
                for (place, t) in (first..rows.end.min(first + length)).enumerate() {
                    sources.push(start + place);
                    for (i, error) in errors.col_as_slice_mut(t).iter_mut().enumerate() {
                        *error = self.residuals[(i, start + place)] - centres[(i, place)];
                    }
                }
            }
        }
        let proxies = &self.proxies;
        (errors, Matrix::from_fn(sources.len(), proxies.ncols(), |t, j| proxies[(sources[t], j)]))
    }
}
