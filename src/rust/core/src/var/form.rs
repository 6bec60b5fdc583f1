//! Reduced-form parameters and the moving average that they imply.

use crate::error::{Error, Result};
use crate::orthonormal::dot;
use dense::{Matrix, View};

#[derive(Debug, Clone)]
pub struct ReducedForm {
    /// One covariance matrix per regime.
    pub sigma: Vec<Matrix>,
    /// Variables by regressors, the lags first: one matrix, or one per regime.
    pub coefficients: Vec<Matrix>,
    pub lags: usize,
    /// Proxies by variables; it has no rows without proxies.
    pub proxy_cov: Matrix,
}

/// A smaller singular value of `I - B(1)`, in units of the residuals' deviations, is a unit root.
const UNIT_ROOT: f64 = 1e-10;

impl ReducedForm {
    pub fn variables(&self) -> usize {
        self.sigma[0].nrows()
    }

    pub fn regimes(&self) -> usize {
        self.sigma.len()
    }

    pub fn coefficients_in(&self, regime: usize) -> &Matrix {
        &self.coefficients[regime.min(self.coefficients.len() - 1)]
    }

    /// The coefficients on lag `lag`, which starts at 1.
    pub fn lag(&self, regime: usize, lag: usize) -> View<'_> {
        let n = self.variables();
        self.coefficients_in(regime).subcols((lag - 1) * n, n)
    }

    pub fn cholesky(&self, regime: usize) -> Result<Matrix> {
        dense::cholesky(self.sigma[regime].as_ref()).ok_or(Error::NotPositiveDefinite { regime })
    }

    /// The responses at horizons 0 to `horizon` to the columns of `impact`, stacked downwards:
    /// `IR_h = B_1 IR_(h-1) + … + B_p IR_(h-p)`, from `IR_0 = impact`.
    pub fn responses(&self, regime: usize, impact: View, horizon: usize) -> Matrix {
        let n = self.variables();
        let coefficients = self.coefficients_in(regime);
        let mut stacked = Matrix::zeros(n * (horizon + 1), impact.ncols());
        // Each equation's coefficients, the longest lag first, meet the path in one dot product.
        let width = n * self.lags.min(horizon);
        let mut rows = Vec::with_capacity(n * width);
        for (i, lag) in (0..n).flat_map(|i| (0..width / n).rev().map(move |lag| (i, lag))) {
            rows.extend((0..n).map(|k| coefficients[(i, lag * n + k)]));
        }
        for shock in 0..impact.ncols() {
            let path = stacked.col_as_slice_mut(shock);
            (0..n).for_each(|i| path[i] = impact[(i, shock)]);
            for step in (1..=horizon).filter(|_| width > 0) {
                let (past, present) = path.split_at_mut(step * n);
                let past = &past[past.len().saturating_sub(width)..];
                for (response, row) in present.iter_mut().zip(rows.chunks_exact(width)) {
                    *response = dot(&row[width - past.len()..], past);
                }
            }
        }
        stacked
    }

    /// The sum of the lag matrices with these weights, in units of the residuals' deviations.
    fn lag_sum(&self, regime: usize, weight: impl Fn(usize) -> f64) -> Matrix {
        let (n, sigma) = (self.variables(), &self.sigma[regime]);
        Matrix::from_fn(n, n, |i, j| {
            let sum: f64 =
                (1..=self.lags).map(|lag| weight(lag) * self.lag(regime, lag)[(i, j)]).sum();
            sum * sigma[(j, j)].sqrt() / sigma[(i, i)].sqrt()
        })
    }

    /// The long-run effects of the residuals, and the number of unit roots.
    ///
    /// Without one they are the sum of all moving-average matrices, `(I - B(1))⁻¹`. With one they
    /// are the limit of those matrices, by Granger's representation (Johansen, 1995, theorem 4.2).
    pub fn long_run_effects(&self, regime: usize) -> Result<(Matrix, usize)> {
        let (n, sigma) = (self.variables(), &self.sigma[regime]);
        let mut gap = self.lag_sum(regime, |_| -1.0);
        (0..n).for_each(|i| gap[(i, i)] += 1.0);
        let invert = |matrix: Matrix| {
            dense::inverse(matrix.as_ref())
                .filter(|inverse| inverse.norm_max() * UNIT_ROOT * (n as f64) < 1.0)
        };
        let (effects, roots) = match invert(gap.clone()) {
            Some(inverse) => (inverse, 0),
            None => {
                let svd = dense::svd(gap.as_ref()).ok_or(Error::UnitRoot)?;
                let roots = svd.values.iter().filter(|&&value| value < UNIT_ROOT).count();
                let [left, right] =
                    [&svd.left, &svd.right].map(|own| own.subcols(n - roots, roots));
                let mean_lag =
                    dense::product(self.lag_sum(regime, |lag| lag as f64).as_ref(), right);
                let inner = invert(dense::product(left.transpose(), mean_lag.as_ref()));
                let inner = inner.filter(|_| roots > 0).ok_or(Error::UnitRoot)?;
                (
                    dense::product(
                        dense::product(right, inner.as_ref()).as_ref(),
                        left.transpose(),
                    ),
                    roots,
                )
            }
        };
        let in_units = |i, j| effects[(i, j)] * sigma[(i, i)].sqrt() / sigma[(j, j)].sqrt();
        Ok((Matrix::from_fn(n, n, in_units), roots))
    }

    pub fn long_run_multiplier(&self, regime: usize) -> Result<Matrix> {
        Ok(self.long_run_effects(regime)?.0)
    }
}

/// Many reduced forms, borrowed from arrays whose last dimension is the draw.
#[derive(Debug, Clone, Copy, Default)]
pub struct Forms<'a> {
    pub variables: usize,
    pub regressors: usize,
    pub lags: usize,
    pub regimes: usize,
    pub coefficient_sets: usize,
    pub proxies: usize,
    pub draws: usize,
    /// `[variable, variable, regime, draw]`
    pub sigma: &'a [f64],
    /// `[variable, regressor, coefficient set, draw]`
    pub coefficients: &'a [f64],
    /// `[proxy, variable, draw]`
    pub proxy_cov: &'a [f64],
}

impl Forms<'_> {
    /// The Cholesky factor of one covariance, without a copy of the draw's coefficients.
    pub fn cholesky(&self, draw: usize, regime: usize) -> Result<Matrix> {
        let n = self.variables;
        let entries = &self.sigma[(draw * self.regimes + regime) * n * n..][..n * n];
        dense::cholesky(View::from_column_major_slice(entries, n, n))
            .ok_or(Error::NotPositiveDefinite { regime })
    }

    pub fn get(&self, draw: usize) -> ReducedForm {
        let n = self.variables;
        let slab = |values: &[f64], rows: usize, columns: usize, index: usize| {
            Matrix::from_fn(rows, columns, |i, j| values[(index * columns + j) * rows + i])
        };
        let sets = self.coefficient_sets;
        ReducedForm {
            sigma: (0..self.regimes)
                .map(|regime| slab(self.sigma, n, n, draw * self.regimes + regime))
                .collect(),
            coefficients: (0..sets)
                .map(|set| slab(self.coefficients, n, self.regressors, draw * sets + set))
                .collect(),
            lags: self.lags,
            proxy_cov: slab(self.proxy_cov, self.proxies, n, draw),
        }
    }
}
