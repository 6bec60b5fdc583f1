//! Anderson-Rubin sets for the responses to a proxy's shock (Montiel Olea, Stock and Watson, 2021).
//!
//! With `Γ` the proxy's covariance with the residuals, a response is `λ = (C_h Γ)_i / Γ_j`. The set
//! holds each `λ` at which a Wald test accepts `(C_h Γ)_i - λ Γ_j = 0`. That test divides by no
//! estimate, so it keeps its size however weak the proxy is.

use super::proxy::{estimator_rows, net_of_regressors, seen_rows, weights};
use super::{Design, ReducedForm};
use crate::error::{Error, Result};
use crate::monitor::Monitor;
use dense::{Matrix, dot};
use statrs::distribution::{ContinuousCDF, Normal};

pub struct WeakProxyRequest {
    pub proxy: usize,
    /// The variable that the shock moves by one on impact.
    pub unit: usize,
    pub horizon: usize,
    pub cumulated: Vec<usize>,
    pub level: f64,
    /// Whether to scale each residual by its leverage, and to leave the moments uncentred, which
    /// imposes the null on their variance.
    pub small_sample: bool,
}

pub struct WeakProxySet {
    pub estimate: f64,
    /// One interval or two rays, whose ends may be infinite.
    pub pieces: Vec<[f64; 2]>,
}

/// Where `a x² - 2 b x + c` is not positive, given that it is so somewhere.
fn not_positive(a: f64, b: f64, c: f64) -> Vec<[f64; 2]> {
    let discriminant = b * b - a * c;
    if a <= 0.0 && discriminant <= 0.0 {
        return vec![[f64::NEG_INFINITY, f64::INFINITY]];
    }
    // This form of the roots has no cancellation.
    let far = b + discriminant.max(0.0).sqrt().copysign(b);
    let roots = if far == 0.0 { [0.0; 2] } else { [far / a, c / far] };
    let [low, high] = [roots[0].min(roots[1]), roots[0].max(roots[1])];
    if a >= 0.0 { vec![[low, high]] } else { vec![[f64::NEG_INFINITY, low], [high, f64::INFINITY]] }
}

fn cumulate(stacked: &mut [f64], variables: usize, cumulated: &[usize]) {
    for &variable in cumulated {
        let later = (variables + variable..stacked.len()).step_by(variables);
        later.for_each(|i| stacked[i] += stacked[i - variables]);
    }
}

/// The sets as `[variable, horizon]`, for a VAR without breaks or restrictions. Also the mean
/// leverage of the periods that carry the proxy, the share of their variance that residuals lack.
pub fn weak_proxy_sets(
    design: &Design,
    form: &ReducedForm,
    request: &WeakProxyRequest,
    monitor: &Monitor,
) -> Result<(Vec<WeakProxySet>, f64)> {
    let &WeakProxyRequest { proxy, unit, horizon, .. } = request;
    let (n, k, table) = (design.variables(), design.regressors(), design.table(&design.data));
    let (residuals, rows) = (design.residuals_in(&table, &form.coefficients), table.nrows());
    let net = net_of_regressors(&weights(&design.proxies)?, &table, k);
    let (net, seen) = (net.col_as_slice(proxy), seen_rows(&design.proxies, proxy).len() as f64);
    let covariance: Vec<f64> = form.proxy_cov.row(proxy).iter().copied().collect();
    let mut path = form.responses(0, dense::column(&covariance), horizon).col_as_slice(0).to_vec();
    let states = Matrix::from_fn(k, horizon + 1, |place, step| {
        let lag = place / n + 1;
        if lag <= form.lags.min(step) { path[(step - lag) * n + place % n] } else { 0.0 }
    });
    let estimator = estimator_rows(&table, k);
    // Observation `t` moves the coefficients by `u x'(X'X)⁻¹`, which meets the path at each step.
    let through_lags = dense::product(states.transpose(), estimator.transpose());
    cumulate(&mut path, n, &request.cumulated);

    let [mut own, mut cross] = [(); 2].map(|()| vec![0.0; path.len()]);
    let (mut below, mut influence) = (0.0, vec![0.0; path.len()]);
    let mut carried = 0.0;
    for t in 0..rows {
        monitor.check()?;
        let error: Vec<f64> = residuals.row(t).iter().copied().collect();
        let leverage: f64 = (0..k).map(|j| table[(t, j)] * estimator[(t, j)]).sum();
        carried += leverage * net[t] * net[t];
        let (scale, centring) = match request.small_sample {
            true => ((1.0 - leverage).max(1e-12).sqrt().recip(), 0.0),
            false => (1.0, f64::from(!design.proxies[(t, proxy)].is_nan()) / seen),
        };
        for step in 0..=horizon {
            let (past, present) = influence.split_at_mut(step * n);
            for (i, value) in present[..n].iter_mut().enumerate() {
                *value =
                    scale * error[i] * if step == 0 { net[t] } else { through_lags[(step, t)] };
                *value -= if step == 0 { centring * covariance[i] } else { 0.0 };
            }
            for (lag, earlier) in past.rchunks_exact(n).take(form.lags).enumerate() {
                for (j, change) in earlier.iter().enumerate() {
                    let column = form.coefficients[0].col_as_slice(lag * n + j);
                    present.iter_mut().zip(column).for_each(|(sum, b)| *sum += b * change);
                }
            }
        }
        cumulate(&mut influence, n, &request.cumulated);
        below += influence[unit].powi(2);
        for (cell, value) in influence.iter().enumerate() {
            own[cell] += value * value;
            cross[cell] += value * influence[unit];
        }
    }
    if !(dot(&own, &own) + dot(&path, &path).powi(2)).is_finite() {
        let message = "The responses are too large for a number. Ask for a shorter horizon.";
        return Err(Error::BadArgument(message.into()));
    }
    let critical = Normal::standard().inverse_cdf(0.5 * (1.0 + request.level)).powi(2);
    let divisor = covariance[unit];
    let set = |(cell, value): (usize, &f64)| WeakProxySet {
        estimate: value / divisor,
        pieces: match cell == unit {
            true => vec![[1.0; 2]],
            false => not_positive(
                divisor * divisor - critical * below,
                value * divisor - critical * cross[cell],
                value * value - critical * own[cell],
            ),
        },
    };
    Ok((path.iter().enumerate().map(set).collect(), carried / dot(net, net)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    proptest! {
        #[test]
        fn the_pieces_are_where_the_quadratic_is_not_positive(
            a in -3..4, b in -3..4, c in -3..1, x in -9.0..9.0f64,
        ) {
            let [a, b, c] = [a, b, c].map(f64::from);
            let inside = not_positive(a, b, c).iter().any(|[low, high]| (low..=high).contains(&&x));
            prop_assert_eq!(inside, a * x * x - 2.0 * b * x + c <= 0.0);
        }
    }
}
