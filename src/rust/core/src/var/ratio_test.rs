//! Tests that variance ratios are equal (Lütkepohl, Meitz, Netšunajev and Saikkonen, 2021).
//!
//! Their statistic takes the residuals for the errors, and rejects far too often once a regime is
//! short beside the number of regressors. This one has the same limit. It is the likelihood ratio
//! for two Wishart matrices, with the unbiased covariances and the degrees of freedom that the
//! coefficients and the kurtosis leave, and with Bartlett's correction as in Box (1949).

use super::Design;
use super::block::{factor_of, outer_square, scaled};
use super::design::rows_of;
use super::pooled::relative_eigen;
use super::unbiased::unbiased;
use crate::error::{Error, Result};
use dense::{Matrix, View};

/// The test that the variance ratios with the ranks `from` to `to`, inclusive, are equal.
#[derive(Debug, Clone, Copy)]
pub struct RatioTest {
    pub from: usize,
    pub to: usize,
    pub statistic: f64,
    /// Of the statistic's chi-squared distribution.
    pub degrees: usize,
}

/// The rising variance ratios of two covariances, and the rows of `A0` as columns.
pub fn variance_ratios(sigma: &[Matrix]) -> Result<(Vec<f64>, Matrix)> {
    let factors = [factor_of(&sigma[0], 0)?, factor_of(&sigma[1], 1)?];
    let (ratios, vectors) =
        relative_eigen(&factors).ok_or(Error::NotPositiveDefinite { regime: 1 })?;
    Ok((ratios, dense::solve_upper(factors[0].transpose(), vectors.as_ref())))
}

/// A test for each run of neighbouring ratios, in a design with two regimes.
pub fn ratio_tests(design: &Design) -> Result<Vec<RatioTest>> {
    let (n, table) = (design.variables(), design.table(&design.data));
    let blocks = design.blocks(&table);
    let fit = unbiased(&blocks, design.is_pooled())?;
    let (ratios, equations) = variance_ratios(&fit.sigma)?;
    let residuals = design.residuals_in(&table, &fit.coefficients);
    let shocks = dense::product(residuals.as_ref(), equations.as_ref());
    let counts = [blocks[0].count, blocks[1].count];
    let test = |(from, to): (usize, usize)| {
        let run = &ratios[from..=to];
        let free = match design.is_pooled() {
            true => shared_degrees(counts, &fit.shares, geometric_mean(run)),
            false => counts.map(|count| count - design.regressors() as f64),
        };
        let own = [0, 1].map(|regime| {
            kurtosis(rows_of(&shocks, &design.regimes[regime]).subcols(from, run.len()))
        });
        // A short regime seldom shows how fat its tails are.
        let common = (counts[0] * own[0] + counts[1] * own[1]) / (counts[0] + counts[1]);
        let degrees = [0, 1].map(|regime| free[regime] / own[regime].max(common));
        let usable = degrees.iter().all(|degrees| *degrees > 0.0);
        let statistic = if usable { corrected_ratio(run, degrees) } else { 0.0 };
        RatioTest { from, to, statistic, degrees: (run.len() + 2) * (run.len() - 1) / 2 }
    };
    Ok((0..n).flat_map(|from| (from + 1..n).map(move |to| (from, to))).map(test).collect())
}

fn geometric_mean(values: &[f64]) -> f64 {
    (values.iter().map(|value| value.ln()).sum::<f64>() / values.len() as f64).exp()
}

/// The degrees of freedom of two Wishart matrices that say as much about `ratio` as regimes with
/// common coefficients do. The first regime has these `shares` of the orthogonal regressors.
fn shared_degrees(counts: [f64; 2], shares: &[f64], ratio: f64) -> [f64; 2] {
    let leverages = || shares.iter().map(|share| share / (share + (1.0 - share) / ratio));
    let spent: f64 = leverages().sum();
    let free = [counts[0] - spent, counts[1] - (shares.len() as f64 - spent)];
    let overlap: f64 = leverages().map(|leverage| leverage * (1.0 - leverage)).sum();
    free.map(|own| own * (1.0 - overlap * (free[0].recip() + free[1].recip())))
}

/// Twice the log likelihood ratio for proportional Wishart matrices, over its mean under the null
/// relative to the limit.
fn corrected_ratio(run: &[f64], [first, second]: [f64; 2]) -> f64 {
    let total = first + second;
    let mut common = geometric_mean(run);
    // Each step raises the likelihood in the common ratio.
    for _ in 0..200 {
        let relative = run.iter().map(|ratio| total * ratio / (first * common + second * ratio));
        common *= relative.sum::<f64>() / run.len() as f64;
    }
    let term = |ratio: &f64| {
        total * ((first + second * ratio / common) / total).ln() - second * (ratio / common).ln()
    };
    let size = run.len() as f64;
    let bartlett = (2.0 * size * size + 3.0 * size - 1.0) / (6.0 * (size + 1.0))
        * (first.recip() + second.recip() - total.recip());
    run.iter().map(term).sum::<f64>().max(0.0) / (1.0 + bartlett)
}

/// Mardia's (1970) kurtosis of these columns, over its mean in a normal sample. It is infinite
/// where there is no estimate, which leaves no evidence against equality.
fn kurtosis(shocks: View) -> f64 {
    let (count, size) = (shocks.nrows() as f64, shocks.ncols() as f64);
    let covariance = scaled(&outer_square(shocks.transpose()), count.recip());
    let Ok(factor) = factor_of(&covariance, 0) else { return f64::INFINITY };
    let white = dense::solve_lower(factor.as_ref(), shocks.transpose());
    let fourth: f64 = (0..white.ncols()).map(|t| white.col(t).squared_norm_l2().powi(2)).sum();
    fourth / count / (size * (size + 2.0) * count / (count + 2.0))
}
