//! The least dependent shocks, by distance covariance (Matteson and Tsay, 2017).
//!
//! The objective sums, over shocks, their U-statistic for the squared distance covariance between
//! that shock and all others. With `a` and `b` the distances between two periods in each, it is
//! `mean(a b) + mean(a) mean(b) - 2 mean(a[t, r] b[t, s])`, over distinct periods.

use crate::random::Generator;
use crate::separate::law::{Evidence, Law, Named};
use dense::Matrix;
use pulp::{Arch, Simd, WithSimd};

pub struct DistanceCovariance;

impl DistanceCovariance {
    /// The objective times minus this is the score of one period. It then curves about as much as a
    /// log likelihood does.
    pub const WEIGHT: f64 = 20.0;
}

/// Pairs of periods are taken by their distance in time, so that every loop is elementwise and
/// vectorises without changing the order of any sum.
struct Pairs<'a> {
    shocks: &'a Matrix,
    slopes: &'a mut Matrix,
}

#[inline(always)]
fn squared_distances(shocks: &Matrix, gap: usize, squares: &mut [f64]) {
    squares.fill(0.0);
    for values in (0..shocks.ncols()).map(|k| shocks.col_as_slice(k)) {
        for ((square, early), late) in squares.iter_mut().zip(values).zip(&values[gap..]) {
            *square += (early - late) * (early - late);
        }
    }
}

/// The distance in the other shocks, which a rotation changes only through that in this one.
#[inline(always)]
fn rest(square: f64, own: f64) -> f64 {
    let rest = square - own * own;
    if rest > 1e-18 { rest } else { 1e-18 }.sqrt()
}

/// Adds a pair's value to its earlier period, and `sign` times it to its later one.
#[inline(always)]
fn credit(sums: &mut [f64], values: &[f64], gap: usize, sign: f64) {
    dense::add_scaled(sums, 1.0, values);
    dense::add_scaled(&mut sums[gap..], sign, values);
}

impl WithSimd for Pairs<'_> {
    type Output = f64;

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) -> f64 {
        let Self { shocks, slopes } = self;
        let (periods, n) = shocks.shape();
        let [mut own_sums, mut rest_sums] = [(); 2].map(|()| Matrix::zeros(periods, n));
        let [mut squares, mut a, mut b, mut products] = [(); 4].map(|()| vec![0.0; periods]);
        for gap in 1..periods {
            let size = periods - gap;
            let (squares, products) = (&mut squares[..size], &mut products[..size]);
            let (a, b) = (&mut a[..size], &mut b[..size]);
            squared_distances(shocks, gap, squares);
            for k in 0..n {
                let values = shocks.col_as_slice(k);
                let (early, late) = (&values[..size], &values[gap..][..size]);
                for t in 0..size {
                    a[t] = (early[t] - late[t]).abs();
                    b[t] = rest(squares[t], a[t]);
                    products[t] += a[t] * b[t];
                }
                credit(own_sums.col_as_slice_mut(k), a, gap, 1.0);
                credit(rest_sums.col_as_slice_mut(k), b, gap, 1.0);
            }
        }
        let (count, pairs) = (periods as f64, (periods * (periods - 1)) as f64);
        let weight = -DistanceCovariance::WEIGHT * count;
        let on_triples = -2.0 * weight / (pairs * (count - 2.0));
        let (on_products, on_means) = (2.0 * (weight / pairs - on_triples), weight / pairs.powi(2));
        let mut total = on_products * products.iter().sum::<f64>();
        for k in 0..n {
            let (own, rest) = (own_sums.col_as_slice_mut(k), rest_sums.col_as_slice_mut(k));
            let totals = [own.iter().sum::<f64>(), rest.iter().sum()];
            total += on_means * totals[0] * totals[1] + on_triples * dense::dot(own, rest);
            // From here on, each period's part in the derivative by a distance of the other kind.
            for (sums, total) in [own, rest].into_iter().zip(totals) {
                sums.iter_mut().for_each(|sum| *sum = on_triples * *sum + on_means * total);
            }
        }
        slopes.fill(0.0);
        for gap in 1..periods {
            let size = periods - gap;
            let (squares, pulls) = (&mut squares[..size], &mut a[..size]);
            squared_distances(shocks, gap, squares);
            for k in 0..n {
                let [values, own, others] =
                    [shocks, &own_sums, &rest_sums].map(|all| all.col_as_slice(k));
                let (early, late) = (&values[..size], &values[gap..][..size]);
                let (own_early, own_late) = (&own[..size], &own[gap..][..size]);
                let (rest_early, rest_late) = (&others[..size], &others[gap..][..size]);
                for t in 0..size {
                    let difference = early[t] - late[t];
                    let b = rest(squares[t], difference);
                    let by_a = on_products * b + rest_early[t] + rest_late[t];
                    let by_b = on_products * difference.abs() + own_early[t] + own_late[t];
                    pulls[t] = by_a * 1f64.copysign(difference) - by_b * difference / b;
                }
                credit(slopes.col_as_slice_mut(k), pulls, gap, -1.0);
            }
        }
        total
    }
}

impl Law for DistanceCovariance {
    fn own_bounds(&self) -> Vec<[f64; 2]> {
        Vec::new()
    }

    /// The slopes hold along rotations of the shocks only.
    fn log_density(&self, shocks: &Matrix, _: &[f64], slopes: &mut Matrix, _: &mut [f64]) -> f64 {
        Arch::new().dispatch(Pairs { shocks, slopes })
    }

    fn named(&self, _: &[f64]) -> Named {
        Vec::new()
    }

    fn unnamed(&self, _: &dyn Fn(&str) -> Vec<f64>) -> Vec<f64> {
        Vec::new()
    }

    fn evidence(&self) -> Evidence {
        Evidence::AnyShape
    }

    fn is_likelihood(&self) -> bool {
        false
    }

    fn own_start(&self, _: &Matrix, _: &mut Generator) -> Vec<f64> {
        Vec::new()
    }
}
