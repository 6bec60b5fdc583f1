//! A model, its whitened residuals, and its fits in the user's units.

use super::law::{Law, Paths};
use super::support::{Separated, support};
use crate::error::{Error, Result};
use crate::monitor::Monitor;
use crate::var::{Design, ReducedForm, add_scaled, outer_square, proxy_covariance, scaled};
use dense::Matrix;

pub struct Model {
    pub law: Box<dyn Law>,
    /// There is none where the regimes' covariances are given.
    pub design: Option<Design>,
    /// Whether the lag coefficients are estimated with the shocks, by iterated GLS.
    pub gls: bool,
}

/// A local maximum.
#[derive(Debug, Clone)]
pub struct Fit {
    /// With the covariance of each regime that the structure implies.
    pub form: ReducedForm,
    /// Variables by shocks, which have unit variance in the first regime.
    pub impact: Matrix,
    pub parameters: Vec<f64>,
    pub log_likelihood: f64,
    /// How many starts led to it.
    pub starts: usize,
    pub converged: bool,
}

impl Fit {
    /// Periods by shocks.
    pub fn shocks(&self, residuals: &Matrix) -> Result<Matrix> {
        Ok(dense::product(residuals.as_ref(), invert(&self.impact)?.transpose()))
    }

    /// Its log likelihood for these residuals.
    pub fn score(&self, law: &dyn Law, residuals: &Matrix) -> Result<f64> {
        let shocks = self.shocks(residuals)?;
        let (mut slopes, mut gradient) = (shocks.clone(), self.parameters.clone());
        let density = law.log_density(&shocks, &self.parameters, &mut slopes, &mut gradient);
        let volume =
            if law.is_likelihood() { dense::log_abs_det(self.impact.as_ref()) } else { 0.0 };
        Ok(density - shocks.nrows() as f64 * volume)
    }
}

/// The inverse of a matrix whose rows may be in any units.
pub(super) fn invert(matrix: &Matrix) -> Result<Matrix> {
    let n = matrix.nrows();
    let units: Vec<f64> = (0..n).map(|i| matrix.row(i).norm_l2()).collect();
    let inverse = dense::inverse(Matrix::from_fn(n, n, |i, j| matrix[(i, j)] / units[i]).as_ref())
        .ok_or(Error::NotPositiveDefinite { regime: 0 })?;
    Ok(Matrix::from_fn(n, n, |i, j| inverse[(i, j)] / units[j]))
}

/// The covariance in each regime, given the shocks' variances as shocks by regimes.
pub(super) fn covariances(impact: &Matrix, ratios: &Matrix) -> Vec<Matrix> {
    let n = impact.nrows();
    let sized = |r: usize| Matrix::from_fn(n, n, |i, j| impact[(i, j)] * ratios[(j, r)].sqrt());
    (0..ratios.ncols()).map(|regime| outer_square(sized(regime).as_ref())).collect()
}

pub struct Sample<'a> {
    pub(super) model: &'a Model,
    /// The reduced form whose residuals these are.
    pub(super) form: ReducedForm,
    /// Periods by variables, times the transposed `whitener`.
    pub(super) residuals: Matrix,
    pub(super) whitener: Matrix,
    /// Its inverse.
    pub(super) colourer: Matrix,
    /// `Q` and `R` of the regressors, if the coefficients move.
    pub(super) regressors: Option<(Matrix, Matrix)>,
    proxies: Option<&'a Matrix>,
}

/// Axes for white residuals that depend on neither the order nor the units of the variables, so
/// that no start does: the eigenvectors of Cardoso's (1989) fourth moments, each skewed to the right.
fn natural_axes(white: &Matrix) -> Option<Matrix> {
    let (periods, n) = white.shape();
    let lengths: Vec<f64> = (0..periods).map(|t| white.row(t).norm_l2()).collect();
    let weighted = Matrix::from_fn(n, periods, |i, t| white[(t, i)] * lengths[t]);
    let (_, axes) = dense::symmetric_eigen(outer_square(weighted.as_ref()).as_ref())?;
    let turned = dense::product(white.as_ref(), axes.as_ref());
    let skew = |j: usize| turned.col_as_slice(j).iter().map(|z| z.powi(3)).sum::<f64>().signum();
    let signs: Vec<f64> = (0..n).map(skew).collect();
    Some(Matrix::from_fn(n, n, |i, j| axes[(i, j)] * signs[j]))
}

impl Model {
    /// The model's own data at the coefficients of `form`. Given covariances stand as `n` periods
    /// each that have them.
    pub fn residuals(&self, form: &ReducedForm) -> Result<Matrix> {
        if let Some(design) = &self.design {
            return Ok(design.residuals(&form.coefficients));
        }
        let n = form.variables();
        let factors = (0..form.regimes()).map(|r| form.cholesky(r)).collect::<Result<Vec<_>>>()?;
        let entry = |t: usize, i| factors[t / n][(i, t % n)] * (n as f64).sqrt();
        Ok(Matrix::from_fn(n * factors.len(), n, entry))
    }

    /// The p-values of [`support`] for a fit with these shocks; none without data.
    pub fn support(
        &self,
        shocks: &Matrix,
        parameters: &[f64],
        monitor: &Monitor,
    ) -> Result<Vec<f64>> {
        let Some(design) = &self.design else { return Ok(Vec::new()) };
        let (table, k) = (design.table(&design.data), design.regressors());
        let is_free = design.free.is_none() && design.cointegration.is_none() && !design.lags_break;
        let shortest =
            design.regimes.iter().map(|rows| rows.len()).min().filter(|_| design.lags_break);
        let separated = Separated {
            evidence: self.law.evidence(),
            shocks,
            variances: &self.law.paths(shocks, parameters).variances,
            blind_paths: &|set| self.law.blind_paths(shocks, parameters, set),
            regressors: is_free.then(|| table.subcols(0, k)),
            spent: k as f64 / shortest.unwrap_or(design.observations()) as f64,
        };
        support(&separated, monitor)
    }

    pub fn sample(&self, form: &ReducedForm) -> Result<Sample<'_>> {
        match &self.design {
            Some(design) => {
                self.sample_of(design, &design.table(&design.data), &design.proxies, form)
            }
            None => self.whitened(&self.residuals(form)?, form),
        }
    }

    pub(super) fn sample_of<'a>(
        &'a self,
        design: &Design,
        table: &Matrix,
        proxies: &'a Matrix,
        form: &ReducedForm,
    ) -> Result<Sample<'a>> {
        Ok(Sample {
            regressors: self.gls.then(|| dense::thin_qr(table.subcols(0, design.regressors()))),
            proxies: Some(proxies).filter(|own| own.ncols() > 0),
            ..self.whitened(&design.residuals_in(table, &form.coefficients), form)?
        })
    }

    fn whitened(&self, residuals: &Matrix, form: &ReducedForm) -> Result<Sample<'_>> {
        let singular = || Error::NotPositiveDefinite { regime: 0 };
        let pooled =
            scaled(&outer_square(residuals.transpose()), (residuals.nrows() as f64).recip());
        let covariance = if self.law.is_likelihood() { &pooled } else { &form.sigma[0] };
        let factor = dense::cholesky(covariance.as_ref()).ok_or_else(singular)?;
        let white =
            dense::solve_lower(factor.as_ref(), residuals.transpose()).transpose().to_owned();
        let axes = natural_axes(&white).ok_or_else(singular)?;
        Ok(Sample {
            model: self,
            form: form.clone(),
            residuals: dense::product(white.as_ref(), axes.as_ref()),
            whitener: dense::solve_upper(factor.transpose(), axes.as_ref()).transpose().to_owned(),
            colourer: dense::product(factor.as_ref(), axes.as_ref()),
            regressors: None,
            proxies: None,
        })
    }
}

impl Sample<'_> {
    pub(super) fn law(&self) -> &dyn Law {
        &*self.model.law
    }

    pub fn periods(&self) -> f64 {
        self.residuals.nrows() as f64
    }

    pub fn moves_coefficients(&self) -> bool {
        self.regressors.is_some()
    }

    /// The matrix that turns the whitened residuals into the shocks with this impact.
    pub(super) fn unmixing(&self, impact: &Matrix) -> Option<Matrix> {
        dense::inverse(dense::product(self.whitener.as_ref(), impact.as_ref()).as_ref())
    }

    /// The whitened residuals after the coefficients on the orthonormal regressors have moved by
    /// `shift`, regressors by variables.
    pub(super) fn shifted(&self, shift: Option<&Matrix>) -> Matrix {
        let mut residuals = self.residuals.clone();
        if let (Some((basis, _)), Some(shift)) = (&self.regressors, shift) {
            dense::add_product(residuals.as_mut(), basis.as_ref(), shift.as_ref(), -1.0);
        }
        residuals
    }

    /// The regressors as columns, weighted for one shock, and the factor of their cross-product.
    fn weighted(basis: &Matrix, precisions: &[f64]) -> Option<(Matrix, Matrix)> {
        let roots: Vec<f64> = precisions.iter().map(|own| own.sqrt()).collect();
        let rows = Matrix::from_fn(basis.nrows(), basis.ncols(), |t, k| basis[(t, k)] * roots[t]);
        let factor = dense::cholesky(outer_square(rows.transpose()).as_ref())?;
        Some((rows, factor))
    }

    /// The GLS step for each structural equation, which are unrelated given the unmixing matrix,
    /// and the log likelihood per period that it gains.
    ///
    /// `factors` keeps each equation's normal matrix, and is filled if empty. Those of earlier
    /// weights still give a good direction, along which the step is then exact.
    pub(super) fn gls_step(
        &self,
        shocks: &Matrix,
        paths: &Paths,
        factors: &mut Vec<Matrix>,
    ) -> Option<(Matrix, f64)> {
        let ((basis, _), precisions) = (self.regressors.as_ref()?, self.law().precisions(paths));
        let (periods, n) = shocks.shape();
        for j in factors.len()..n {
            factors.push(Self::weighted(basis, precisions.col_as_slice(j))?.1);
        }
        let weighted = Matrix::from_fn(periods, n, |t, j| shocks[(t, j)] * precisions[(t, j)]);
        let (mut step, mut gain) = (dense::product(basis.transpose(), weighted.as_ref()), 0.0);
        for (j, factor) in factors.iter().enumerate() {
            let half = dense::solve_lower(factor.as_ref(), step.subcols(j, 1));
            let way = dense::solve_upper(factor.transpose(), half.as_ref());
            let change = dense::product(basis.as_ref(), way.as_ref());
            let pairs = change.col_as_slice(0).iter().zip(precisions.col_as_slice(j));
            let curvature: f64 = pairs.map(|(own, precision)| own * own * precision).sum();
            let length = half.squared_norm_l2() / curvature.max(f64::MIN_POSITIVE);
            gain += 0.5 * length * half.squared_norm_l2() / periods as f64;
            step.subcols_mut(j, 1).copy_from(scaled(&way, length));
        }
        Some((step, gain))
    }

    /// Shocks by regimes: the share of a regime's periods that the equation's coefficients take up.
    pub(super) fn absorbed(&self, paths: &Paths) -> Option<Matrix> {
        let (n, regimes) = paths.ratios.shape();
        let counts: Vec<f64> = (0..regimes).map(|regime| paths.shares.col(regime).sum()).collect();
        let Some((basis, _)) = &self.regressors else {
            let share = |design: &Design, regime: usize| match design.lags_break {
                true => design.regressors() as f64 / counts[regime],
                false => 1.0 - design.inflation().recip(),
            };
            let design = self.model.design.as_ref();
            return Some(Matrix::from_fn(n, regimes, |_, r| {
                design.map_or(0.0, |own| share(own, r))
            }));
        };
        let (precisions, mut absorbed) = (self.law().precisions(paths), Matrix::zeros(n, regimes));
        for j in 0..n {
            let (rows, factor) = Self::weighted(basis, precisions.col_as_slice(j))?;
            let white = dense::solve_lower(factor.as_ref(), rows.transpose());
            let leverages: Vec<f64> = white.col_iter().map(|own| own.squared_norm_l2()).collect();
            for (regime, count) in counts.iter().enumerate() {
                absorbed[(j, regime)] =
                    dense::dot(&leverages, paths.shares.col_as_slice(regime)) / count;
            }
        }
        Some(absorbed)
    }

    /// The reduced form and the impact at a point of the search.
    pub(super) fn in_own_units(
        &self,
        unmixing: &Matrix,
        parameters: &[f64],
        shift: Option<&Matrix>,
    ) -> Result<(ReducedForm, Matrix)> {
        let impact = dense::product(self.colourer.as_ref(), invert(unmixing)?.as_ref());
        let residuals = self.shifted(shift);
        let shocks = dense::product(residuals.as_ref(), unmixing.transpose());
        let sigma = covariances(&impact, &self.law().paths(&shocks, parameters).ratios);
        let mut form = ReducedForm { sigma, ..self.form.clone() };
        if let (Some((_, triangle)), Some(shift)) = (&self.regressors, shift) {
            let white = dense::solve_upper(triangle.as_ref(), shift.as_ref());
            let change = dense::product(self.colourer.as_ref(), white.transpose());
            add_scaled(&mut form.coefficients[0], &change, 1.0);
            if let Some(proxies) = self.proxies {
                let white = proxy_covariance(proxies, &residuals)?;
                form.proxy_cov = dense::product(white.as_ref(), self.colourer.transpose());
            }
        }
        Ok((form, impact))
    }

    /// At most `most` periods, evenly spread.
    pub(super) fn thinned(&self, most: usize) -> Self {
        let (periods, n) = self.residuals.shape();
        let kept = most.min(periods);
        Self {
            residuals: Matrix::from_fn(kept, n, |t, i| self.residuals[(t * periods / kept, i)]),
            form: self.form.clone(),
            whitener: self.whitener.clone(),
            colourer: self.colourer.clone(),
            regressors: None,
            ..*self
        }
    }
}
