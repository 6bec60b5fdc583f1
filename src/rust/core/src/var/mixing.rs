//! How well a Markov chain mixes.

/// Bounds the work on a chain that does not mix at all.
const MOST_LAGS: usize = 5000;

/// The number of independent draws that would estimate the mean as well as `series` does, by
/// Geyer's (1992) initial monotone sequence. It is at most the length of the series.
pub fn effective_sample_size(series: &[f64]) -> f64 {
    let count = series.len();
    if series.iter().all(|value| *value == series[0]) {
        return count as f64;
    }
    let mean = series.iter().sum::<f64>() / count as f64;
    let centred: Vec<f64> = series.iter().map(|value| value - mean).collect();
    let autocovariance = |lag: usize| dense::dot(&centred, &centred[lag..]);
    let (mut sum, mut ceiling) = (0.0, f64::INFINITY);
    for lag in (0..MOST_LAGS.min(count - 1)).step_by(2) {
        ceiling = ceiling.min(autocovariance(lag) + autocovariance(lag + 1));
        if ceiling <= 0.0 {
            break;
        }
        sum += ceiling;
    }
    count as f64 / (2.0 * sum / autocovariance(0) - 1.0).max(1.0)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::{normal, stream};

    #[test]
    fn matches_the_formula_for_an_autoregression() {
        for persistence in [0.0, 0.5, 0.9] {
            let generator = &mut stream(2, 0);
            let step = |last: &f64| Some(persistence * last + normal(generator));
            let series: Vec<f64> = std::iter::successors(Some(0.0), step).take(100_000).collect();
            let expected = 1e5 * (1.0 - persistence) / (1.0 + persistence);
            assert!((effective_sample_size(&series) / expected - 1.0).abs() < 0.1);
        }
    }

    #[test]
    fn a_constant_series_counts_in_full() {
        assert_eq!(effective_sample_size(&[0.1; 7]), 7.0);
        assert_eq!(effective_sample_size(&[]), 0.0);
    }
}
