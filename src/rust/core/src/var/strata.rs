//! Stretches of the sample whose residuals may differ in covariance.
//!
//! These are the regimes, cut again where a proxy starts or ends. A proxy often covers a calmer or
//! a wilder time than the VAR does, and what it identifies rests on that time's residuals.

use super::Design;
use dense::Matrix;
use std::ops::Range;

/// A stratum has at least this many more observations than the VAR has variables.
const SPARE_OBSERVATIONS: usize = 8;

#[derive(Debug, Clone)]
pub(super) struct Stratum {
    pub regime: usize,
    pub rows: Range<usize>,
}

/// From each proxy's first observation to its last.
fn windows(proxies: &Matrix) -> impl Iterator<Item = Range<usize>> + '_ {
    (0..proxies.ncols()).filter_map(|proxy| {
        let values = proxies.col_as_slice(proxy);
        let seen = |value: &f64| !value.is_nan();
        Some(values.iter().position(seen)?..values.iter().rposition(seen)? + 1)
    })
}

/// From the first observation of any proxy to the last.
pub fn proxy_window(proxies: &Matrix) -> Option<Range<usize>> {
    windows(proxies).reduce(|a, b| a.start.min(b.start)..a.end.max(b.end))
}

pub(super) fn strata(design: &Design) -> Vec<Stratum> {
    let shortest = design.variables() + SPARE_OBSERVATIONS;
    let mut cuts: Vec<usize> = windows(&design.proxies).flat_map(|w| [w.start, w.end]).collect();
    cuts.sort_unstable();
    let mut strata = Vec::new();
    for (regime, rows) in design.regimes.iter().enumerate() {
        let mut start = rows.start;
        for &cut in &cuts {
            if cut >= start + shortest && cut + shortest <= rows.end {
                strata.push(Stratum { regime, rows: start..cut });
                start = cut;
            }
        }
        strata.push(Stratum { regime, rows: start..rows.end });
    }
    strata
}
