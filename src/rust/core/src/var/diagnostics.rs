//! Tests of a VAR's residuals, one regime at a time.

use super::Design;
use super::block::{Block, factor_of, log_det, outer_square, scaled};
use super::design::rows_of;
use crate::error::Result;
use dense::{Matrix, View};

#[derive(Debug, Clone, Copy)]
pub struct ResidualTest {
    pub statistic: f64,
    pub degrees: f64,
    /// Infinite where the statistic is chi-squared, and otherwise the second degrees of an F.
    pub residual_degrees: f64,
}

/// For each regime, the tests of autocorrelation up to `order` and of normality. The first is
/// missing where the regime is too short for it.
pub fn residual_tests(
    design: &Design,
    coefficients: &[Matrix],
    order: usize,
) -> Result<Vec<[Option<ResidualTest>; 2]>> {
    let table = design.table(&design.data);
    let residuals = design.residuals_in(&table, coefficients);
    let periods = design.observed_periods();
    let tests = |rows: &std::ops::Range<usize>| {
        let own = rows_of(&residuals, rows);
        let regressors = rows_of(&table, rows).subcols(0, design.regressors());
        let serial = autocorrelation(own, regressors, &periods[rows.clone()], order);
        Ok([serial, Some(normality(own)?)])
    };
    design.regimes.iter().map(tests).collect()
}

/// An orthonormal basis of the columns' span. A dummy may be idle within a regime.
fn span_of(columns: View) -> Matrix {
    let mut basis: Vec<Vec<f64>> = Vec::new();
    for j in 0..columns.ncols() {
        let mut rest: Vec<f64> = columns.col(j).iter().copied().collect();
        let length = dense::norm(&rest);
        for known in basis.iter().chain(&basis) {
            let overlap = dense::dot(known, &rest);
            rest.iter_mut().zip(known).for_each(|(value, known)| *value -= overlap * known);
        }
        let left = dense::norm(&rest);
        if left > 1e-11 * length {
            basis.push(rest.iter().map(|value| value / left).collect());
        }
    }
    Matrix::from_fn(columns.nrows(), basis.len(), |t, j| basis[j][t])
}

/// The Breusch-Godfrey test in the F form of Edgerton and Shukur (1999): the residuals on the
/// regressors and their own lags, which are zero before the sample and in omitted periods.
fn autocorrelation(
    residuals: View,
    regressors: View,
    periods: &[usize],
    order: usize,
) -> Option<ResidualTest> {
    let basis = span_of(regressors);
    let ((count, n), k) = (residuals.shape(), basis.ncols());
    let added = n * order;
    if count < k + added + 2 * n {
        return None;
    }
    // Under constraints or GLS the residuals are not yet orthogonal to the regressors.
    let mut own = residuals.to_owned();
    let overlap = dense::product(basis.transpose(), residuals);
    dense::add_product(own.as_mut(), basis.as_ref(), overlap.as_ref(), -1.0);
    let lagged = |t: usize, column: usize| {
        let period = periods[t].checked_sub(column / n + 1)?;
        Some(own[(periods.binary_search(&period).ok()?, column % n)])
    };
    let rows = Matrix::from_fn(count, k + added + n, |t, j| match j.checked_sub(k) {
        None => basis[(t, j)],
        Some(j) if j < added => lagged(t, j).unwrap_or(0.0),
        Some(j) => own[(t, j - added)],
    });
    let block = Block::new(rows.as_ref(), k + added, count as f64);
    let size = |squares: Matrix| factor_of(&squares, 0).ok().map(|factor| log_det(&factor));
    let gain =
        size(outer_square(own.transpose()))? - size(block.cross_product(&block.regress().ok()?))?;
    // Rao's approximation to the distribution of Wilks' lambda.
    let (n, m) = (n as f64, added as f64);
    let power = ((n * n * m * m - 4.0) / (n * n + m * m - 5.0)).sqrt();
    let effective = (count - k) as f64 - m - 0.5 * (n - m + 1.0);
    let (degrees, residual_degrees) = (n * m, effective * power - 0.5 * n * m + 1.0);
    let statistic = (gain / power).exp_m1() * residual_degrees / degrees;
    Some(ResidualTest { statistic, degrees, residual_degrees })
}

/// The multivariate Jarque-Bera test of Lütkepohl (2005, section 4.5).
fn normality(residuals: View) -> Result<ResidualTest> {
    let (count, n) = (residuals.nrows() as f64, residuals.ncols());
    let means: Vec<f64> = (0..n).map(|j| residuals.col(j).iter().sum::<f64>() / count).collect();
    let centred = Matrix::from_fn(n, residuals.nrows(), |j, t| residuals[(t, j)] - means[j]);
    let factor = factor_of(&scaled(&outer_square(centred.as_ref()), count.recip()), 0)?;
    let shocks = dense::solve_lower(factor.as_ref(), centred.as_ref());
    let moment = |j: usize, power| shocks.row(j).iter().map(|e| e.powi(power)).sum::<f64>() / count;
    let term = |j| moment(j, 3).powi(2) / 6.0 + (moment(j, 4) - 3.0).powi(2) / 24.0;
    Ok(ResidualTest {
        statistic: count * (0..n).map(term).sum::<f64>(),
        degrees: 2.0 * n as f64,
        residual_degrees: f64::INFINITY,
    })
}
