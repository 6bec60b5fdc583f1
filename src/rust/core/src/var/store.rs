//! Reduced forms kept in flat arrays, and a source that hands such draws out again.

use super::{Draw, Forms, ReducedForm, Source};
use crate::error::Result;
use crate::monitor::Monitor;
use std::ops::Range;

/// The owner of the arrays that [`Forms`] borrows. It takes its shape from the forms pushed.
#[derive(Debug, Clone, Default)]
pub struct FormStore {
    /// The extents; its arrays are empty.
    shape: Forms<'static>,
    sigma: Vec<f64>,
    coefficients: Vec<f64>,
    proxy_cov: Vec<f64>,
}

impl FormStore {
    pub fn push(&mut self, form: &ReducedForm) {
        self.shape = Forms {
            variables: form.variables(),
            regressors: form.coefficients[0].ncols(),
            lags: form.lags,
            regimes: form.regimes(),
            coefficient_sets: form.coefficients.len(),
            proxies: form.proxy_cov.nrows(),
            draws: self.shape.draws + 1,
            ..self.shape
        };
        self.sigma.extend(form.sigma.iter().flat_map(dense::entries));
        for own in &form.coefficients {
            (0..own.ncols()).for_each(|j| self.coefficients.extend_from_slice(own.col_as_slice(j)));
        }
        self.proxy_cov.extend(dense::entries(&form.proxy_cov));
    }

    pub fn forms(&self) -> Forms<'_> {
        let Self { shape, sigma, coefficients, proxy_cov } = self;
        Forms { sigma, coefficients, proxy_cov, ..*shape }
    }
}

impl From<Forms<'_>> for FormStore {
    fn from(forms: Forms) -> Self {
        Self {
            shape: Forms { sigma: &[], coefficients: &[], proxy_cov: &[], ..forms },
            sigma: forms.sigma.to_vec(),
            coefficients: forms.coefficients.to_vec(),
            proxy_cov: forms.proxy_cov.to_vec(),
        }
    }
}

/// Draws made elsewhere.
pub struct Given {
    pub store: FormStore,
    /// One per draw, or none if unknown.
    pub log_density: Vec<f64>,
}

impl Source for Given {
    fn draws(&mut self, numbers: Range<usize>, _: &Monitor) -> Result<Vec<Option<Draw>>> {
        let forms = self.store.forms();
        let draw = |number: usize| Draw {
            form: forms.get(number),
            log_density: self.log_density.get(number).copied().unwrap_or(f64::NAN),
        };
        Ok(numbers.map(|number| (number < forms.draws).then(|| draw(number))).collect())
    }

    fn supply(&self) -> Option<usize> {
        Some(self.store.forms().draws)
    }
}
