//! Tests that a set of shocks is normal, and that it looks the same from every direction.
//!
//! Normal shocks with a common volatility have fat tails, yet can be rotated. Only the second test
//! can tell, but it has far less power, so it is kept for shocks that are large together.

use super::simulated::{SAMPLES, SEED, p_value, p_value_of_largest, standardised};
use crate::random::{normal_matrix, stream};
use crate::var::outer_square;
use dense::Matrix;
use std::f64::consts::SQRT_2;

/// The moments of longer normal samples have about the same distribution.
const LONGEST_SIMULATED: usize = 600;
/// In standard errors of the mean correlation of sizes: a one-sided test of independence at 5%.
const LARGE_TOGETHER: f64 = 1.645;

/// How far the third and the fourth moments of `white` are from those of a sphere: the squared
/// norms of their harmonics of degree 4 and 2, and of the third moments. Each period is damped as
/// a Student-t score damps it, so that one outlier does not decide.
fn anisotropy(white: &Matrix) -> [f64; 3] {
    let (m, periods) = white.shape();
    let size = m as f64;
    let factors = white.col_iter().map(|own| 1.0 + own.squared_norm_l2() / (2.0 * size + 4.0));
    let factors: Vec<f64> = factors.map(|own| own.sqrt().recip()).collect();
    let damped = Matrix::from_fn(m, periods, |i, t| white[(i, t)] * factors[t]);
    let squares: Vec<f64> = damped.col_iter().map(|own| own.squared_norm_l2()).collect();
    let entries: Vec<_> = (0..m).flat_map(|i| (0..=i).map(move |j| (i, j))).collect();
    let products = Matrix::from_fn(entries.len(), periods, |k, t| {
        let (i, j) = entries[k];
        damped[(i, t)] * damped[(j, t)] * if i == j { 1.0 } else { SQRT_2 }
    });
    let trace: f64 = squares.iter().map(|own| own * own).sum();
    let second = dense::product(products.as_ref(), dense::column(&squares)).squared_norm_l2()
        - trace * trace / size;
    let fourth = outer_square(products.as_ref()).squared_norm_l2()
        - 6.0 * second / (size + 4.0)
        - 3.0 * trace * trace / (size * (size + 2.0));
    [fourth, second, dense::product(products.as_ref(), damped.transpose()).squared_norm_l2()]
}

/// Against samples in which each period keeps its length and gets a uniform direction. A symmetric
/// law cannot use `skewness`.
fn sphericity_test(white: &Matrix, skewness: bool) -> f64 {
    let ((m, periods), generator) = (white.shape(), &mut stream(SEED, 0));
    let lengths: Vec<f64> = white.col_iter().map(|own| own.norm_l2()).collect();
    let statistics = |own: &Matrix| anisotropy(own)[..2 + usize::from(skewness)].to_vec();
    let all: Vec<usize> = (0..m).collect();
    let turned = |_| {
        let normal = normal_matrix(generator, m, periods);
        let factor = |t: usize| lengths[t] / dense::norm(normal.col_as_slice(t));
        let factors: Vec<f64> = (0..periods).map(factor).collect();
        let sample = Matrix::from_fn(periods, m, |t, i| normal[(i, t)] * factors[t]);
        standardised(&sample, &all).map(|own| statistics(&own))
    };
    p_value_of_largest(&statistics(white), &Vec::from_iter((0..SAMPLES).filter_map(turned)))
}

/// The excess kurtosis of each direction that has any, from the eigenvalues of Cardoso's (1989)
/// fourth moments, squared and added up.
fn fatness(white: &Matrix) -> f64 {
    let (m, periods) = white.shape();
    let lengths: Vec<f64> = white.col_iter().map(|own| own.norm_l2()).collect();
    let weighted = Matrix::from_fn(m, periods, |i, t| white[(i, t)] * lengths[t]);
    let (count, normal) = (periods as f64, m as f64 + 2.0);
    let values = dense::symmetric_eigen(outer_square(weighted.as_ref()).as_ref());
    let excesses = values.into_iter().flat_map(|own| own.0).map(|own| own / count - normal);
    count * excesses.map(|own| own.max(0.0).powi(2)).sum::<f64>()
}

/// Mardia's (1970) skewness and kurtosis, and the spread of the kurtosis over directions
/// (Nordhausen, Oja, Tyler and Virta, 2017), each scaled to be chi-squared in the limit.
fn departure(white: &Matrix) -> f64 {
    let (m, periods) = white.shape();
    let (size, count) = (m as f64, periods as f64);
    let weighted = |weight: &dyn Fn(usize) -> f64| {
        let weights: Vec<f64> = (0..periods).map(|t| weight(t) / count).collect();
        let left = Matrix::from_fn(m, periods, |i, t| white[(i, t)] * weights[t]);
        dense::product(left.as_ref(), white.transpose())
    };
    let skewness: f64 = (0..m).map(|k| weighted(&|t| white[(k, t)]).squared_norm_l2()).sum();
    let fourth = weighted(&|t| white.col(t).squared_norm_l2());
    let kurtosis: f64 = (0..m).map(|i| fourth[(i, i)]).sum();
    let (normal, spread) =
        (size * (size + 2.0), fourth.squared_norm_l2() - kurtosis.powi(2) / size);
    let excess = kurtosis - normal * (count - 1.0) / (count + 1.0);
    count * (skewness / 6.0 + excess * excess / (8.0 * normal) + spread / (4.0 * (size + 4.0)))
}

fn normality_test(white: &Matrix, any_departure: bool) -> f64 {
    let ((m, periods), statistic) =
        (white.shape(), if any_departure { departure } else { fatness });
    let (generator, all): (_, Vec<usize>) = (&mut stream(SEED, m as u64), (0..m).collect());
    let sample =
        |_| standardised(&normal_matrix(generator, periods.min(LONGEST_SIMULATED), m), &all);
    p_value(statistic(white), (0..SAMPLES).filter_map(sample).map(|own| statistic(&own)))
}

/// The p-value of the hypothesis that the shocks can be rotated. A law that cannot use
/// `any_departure` from the normal needs fat tails.
pub fn rotation_test(white: &Matrix, any_departure: bool) -> f64 {
    let (m, periods) = white.shape();
    let alone: Vec<Matrix> = (0..m).map(|j| white.subrows(j, 1).to_owned()).collect();
    let pairs = (0..m).flat_map(|i| (0..i).map(move |j| (i, j)));
    let total: f64 = pairs.map(|(i, j)| common_volatility(&alone[i], &alone[j])).sum();
    let score = total * (2.0 * periods as f64 / (m * (m - 1)) as f64).sqrt();
    let normal = normality_test(white, any_departure);
    if score > LARGE_TOGETHER { normal.max(sphericity_test(white, any_departure)) } else { normal }
}

/// How far one standardised shock is from the normal: by its kurtosis, or if the law can use any
/// departure, by the statistic of Jarque and Bera.
pub fn non_normality(shock: &Matrix, any_departure: bool) -> f64 {
    let moment =
        |power| dense::entries(shock).map(|z| z.powi(power)).sum::<f64>() / shock.ncols() as f64;
    if any_departure { 4.0 * moment(3).powi(2) + (moment(4) - 3.0).powi(2) } else { moment(4) }
}

/// The correlation of the sizes of two standardised shocks, which a common volatility raises.
pub fn common_volatility(first: &Matrix, second: &Matrix) -> f64 {
    let centred = |shock: &Matrix| {
        let mean = dense::entries(shock).map(f64::abs).sum::<f64>() / shock.ncols() as f64;
        dense::entries(shock).map(|z| z.abs() - mean).collect::<Vec<_>>()
    };
    let (first, second) = (centred(first), centred(second));
    dense::dot(&first, &second) / (dense::norm(&first) * dense::norm(&second))
}
