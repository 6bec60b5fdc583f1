//! New samples from a fit: its standardised shocks are drawn again, and given variances by its law.
//!
//! The lag coefficients take up part of each regime's shocks, so fitted variances are too small.
//! Samples are simulated from variances without that bias, and replications are corrected alike.

use super::law::Paths;
use super::sample::{Fit, Model, Sample, covariances};
use crate::error::{Error, Result};
use crate::monitor::Monitor;
use crate::random::Generator;
use crate::var::{
    Design, Method, ReducedForm, Resampler, estimate_sample, proxy_covariance, recolour,
    with_covariance,
};
use dense::Matrix;

#[derive(Debug, Clone, Copy)]
pub struct Resampling {
    pub block_length: usize,
    /// Whether shocks may grow by what the coefficients took. A calibrated value forbids it.
    pub corrected: bool,
    /// Whether the samples must meet the fit's hypothesis exactly, as for a test.
    pub under_null: bool,
}

pub struct Replicator<'a> {
    model: &'a Model,
    design: Design,
    /// The original data, as `[X Y]`.
    table: Matrix,
    fit: Fit,
    shocks: Matrix,
    paths: Paths,
    /// Periods by shocks: what simulated shocks are multiplied by.
    stretch: Matrix,
    resampling: Resampling,
    /// For the fitted variances, unless each sample draws its own.
    resampler: Resampler,
}

/// One simulated sample.
pub struct Replication<'a> {
    replicator: &'a Replicator<'a>,
    table: Matrix,
    proxies: Matrix,
    /// By the reduced form's own estimator.
    pub form: ReducedForm,
}

/// Shocks by regimes: an unbiased variance over the fitted one.
fn inflation(sample: &Sample, paths: &Paths, corrected: bool) -> Result<Matrix> {
    let absorbed = sample.absorbed(paths).ok_or(Error::Unbounded)?;
    let factor = |j, regime| {
        if corrected { (1.0 - f64::min(absorbed[(j, regime)], 0.9)).recip() } else { 1.0 }
    };
    Ok(Matrix::from_fn(absorbed.nrows(), absorbed.ncols(), factor))
}

/// The reduced form and the impact of `fit`, with unbiased variances. `residuals` are its own.
fn unbiased(
    sample: &Sample,
    fit: &Fit,
    residuals: &Matrix,
    corrected: bool,
) -> Result<(ReducedForm, Matrix)> {
    // A measure of dependence rotates a covariance that allows for the regressors already.
    let (law, n) = (sample.law(), fit.impact.nrows());
    let paths = law.paths(&fit.shocks(residuals)?, &fit.parameters);
    let factors = inflation(sample, &paths, corrected && law.is_likelihood())?;
    let impact = Matrix::from_fn(n, n, |i, j| fit.impact[(i, j)] * factors[(j, 0)].sqrt());
    let ratio = |j, r| paths.ratios[(j, r)] * factors[(j, r)] / factors[(j, 0)];
    let sigma = covariances(&impact, &Matrix::from_fn(n, factors.ncols(), ratio));
    Ok((ReducedForm { sigma, ..fit.form.clone() }, impact))
}

fn resampler(
    model: &Model,
    design: &Design,
    (shocks, variances): (&Matrix, &Matrix),
    resampling: Resampling,
) -> Result<Resampler> {
    let (periods, n) = shocks.shape();
    let mut innovations =
        Matrix::from_fn(periods, n, |t, j| shocks[(t, j)] / variances[(t, j)].sqrt());
    // Where variances separate the shocks, the model says that these are uncorrelated.
    if !model.law.evidence().is_non_normality() {
        innovations =
            recolour(design, &innovations, &vec![Matrix::identity(n, n); design.regimes.len()])?;
    }
    let mut proxies = design.proxies.clone();
    if resampling.under_null && proxies.ncols() > 0 {
        let covariance = proxy_covariance(&proxies, shocks)?;
        let deviation = |j: usize| {
            variances.col_as_slice(j).iter().map(|h| h.sqrt()).sum::<f64>() / periods as f64
        };
        let wanted =
            Matrix::from_fn(proxies.ncols(), n, |proxy, j| covariance[(proxy, j)] / deviation(j));
        proxies = with_covariance(&proxies, &innovations, &wanted)?;
    }
    Ok(Resampler::new(design, &innovations, proxies, resampling.block_length))
}

impl<'a> Replicator<'a> {
    /// `coefficients` are those to simulate from, if not the fit's own.
    pub fn new(
        model: &'a Model,
        fit: &Fit,
        coefficients: Option<Vec<Matrix>>,
        resampling: Resampling,
    ) -> Result<Self> {
        let mut design = model.design.clone().ok_or(Error::NoMaximum)?;
        // The search takes the steps of GLS itself. A test also needs the reduced form's maximum.
        if model.gls && !resampling.under_null {
            design.method = Method::LeastSquares;
        }
        let shocks = fit.shocks(&model.residuals(&fit.form)?)?;
        let paths = model.law.paths(&shocks, &fit.parameters);
        let factors = inflation(&model.sample(&fit.form)?, &paths, resampling.corrected)?;
        let mean = dense::product(paths.shares.as_ref(), factors.transpose());
        let mut fit = fit.clone();
        fit.form.coefficients = coefficients.unwrap_or(fit.form.coefficients);
        Ok(Self {
            resampler: resampler(model, &design, (&shocks, &paths.variances), resampling)?,
            stretch: Matrix::from_fn(mean.nrows(), mean.ncols(), |t, j| mean[(t, j)].sqrt()),
            table: design.table(&design.data),
            model,
            design,
            fit,
            shocks,
            paths,
            resampling,
        })
    }

    /// The reduced form and the impact that samples come from.
    pub fn population(&self) -> Result<(ReducedForm, Matrix)> {
        let residuals = dense::product(self.shocks.as_ref(), self.fit.impact.transpose());
        unbiased(
            &self.model.sample(&self.fit.form)?,
            &self.fit,
            &residuals,
            self.resampling.corrected,
        )
    }

    /// The log likelihood of the original data at a replication's fit.
    pub fn log_density(&self, fit: &Fit) -> f64 {
        let residuals = self.design.residuals_in(&self.table, &fit.form.coefficients);
        let score =
            self.model.law.is_likelihood().then(|| fit.score(&*self.model.law, &residuals).ok());
        score.flatten().unwrap_or(f64::NAN)
    }

    /// Draws each shock from periods of its own, which makes them independent. The proxies follow
    /// by their regression on the shocks.
    fn unlink(
        &self,
        innovations: &mut Matrix,
        proxies: &mut Matrix,
        generator: &mut Generator,
    ) -> Result<()> {
        let (periods, n) = self.shocks.shape();
        let covariance = proxy_covariance(&self.design.proxies, &self.shocks)?;
        for j in 1..n {
            let (other, _) = self.resampler.resample(&self.design, generator);
            let variance = self.shocks.col(j).squared_norm_l2() / periods as f64;
            for t in 0..periods {
                let change =
                    other[(j, t)] - std::mem::replace(&mut innovations[(t, j)], other[(j, t)]);
                (0..proxies.ncols())
                    .for_each(|k| proxies[(t, k)] += covariance[(k, j)] / variance * change);
            }
        }
        Ok(())
    }

    pub fn replicate(
        &self,
        generator: &mut Generator,
        monitor: &Monitor,
    ) -> Result<Replication<'_>> {
        let (law, design, fit) = (&self.model.law, &self.design, &self.fit);
        let drawn = law.draw_variances(&self.shocks, &fit.parameters, generator);
        let own = drawn
            .as_ref()
            .map(|own| resampler(self.model, design, (&self.shocks, own), self.resampling));
        let (innovations, mut proxies) =
            own.transpose()?.as_ref().unwrap_or(&self.resampler).resample(design, generator);
        let mut shocks = innovations.transpose().to_owned();
        if self.resampling.under_null && law.evidence().is_non_normality() {
            self.unlink(&mut shocks, &mut proxies, generator)?;
        }
        law.scale_innovations(
            &mut shocks,
            drawn.as_ref().unwrap_or(&self.paths.variances),
            &fit.parameters,
        );
        let stretched = Matrix::from_fn(shocks.ncols(), shocks.nrows(), |j, t| {
            shocks[(t, j)] * self.stretch[(t, j)]
        });
        let errors = dense::product(fit.impact.as_ref(), stretched.as_ref());
        let table = design.table(&design.generate(&fit.form.coefficients, &errors));
        let form = estimate_sample(design, &table, &proxies, monitor)?;
        Ok(Replication { replicator: self, table, proxies, form })
    }
}

impl Replication<'_> {
    /// At the coefficients of `form`.
    pub fn sample(&self, form: &ReducedForm) -> Result<Sample<'_>> {
        self.replicator.model.sample_of(&self.replicator.design, &self.table, &self.proxies, form)
    }

    /// The reduced form and the impact of a `fit` to `sample`, with unbiased variances.
    pub fn unbiased(&self, sample: &Sample, fit: &Fit) -> Result<(ReducedForm, Matrix)> {
        let residuals = self.replicator.design.residuals_in(&self.table, &fit.form.coefficients);
        unbiased(sample, fit, &residuals, self.replicator.resampling.corrected)
    }

    /// The Gaussian log likelihood with a free covariance in each regime.
    pub fn unrestricted(&self) -> Result<f64> {
        let design = &self.replicator.design;
        crate::var::log_likelihood(&design.blocks(&self.table), &self.form)
    }
}
