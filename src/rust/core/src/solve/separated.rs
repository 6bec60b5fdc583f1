//! The estimate of a model whose shocks' distribution separates them, under a scheme's equalities.

use super::admit::SolutionSet;
use super::equalities::EqualitySolver;
use super::labelled::label;
use super::partial::Settings;
use crate::error::{Error, Result};
use crate::monitor::Monitor;
use crate::restrict::{Changes, Normalisation, Restriction, Scheme};
use crate::separate::{Candidates, Equalities, Fit, Maxima, Model, Search};
use crate::var::ReducedForm;
use dense::Matrix;

/// The roots of the equalities serve as starts where they take no more paths than this.
const PATHS_FOR_STARTS: f64 = 3000.0;
const MOST_ROOTS: usize = 200;

/// Labels fits with the numbers that the candidates have in the estimate without equalities.
#[derive(Clone, Copy)]
pub struct Labelling<'a> {
    pub scheme: &'a Scheme,
    pub settings: &'a Settings,
    /// The impact of that estimate.
    pub reference: Option<&'a Matrix>,
}

impl Labelling<'_> {
    /// Without an `impact`, the regimes' covariances give the shocks.
    pub fn of(&self, form: &ReducedForm, impact: Option<&Matrix>) -> Result<SolutionSet> {
        let candidates = match impact {
            Some(impact) => Candidates::new(form, impact, self.reference)?,
            None => Candidates::of_regimes(form, self.reference)?,
        };
        label(self.scheme, form, candidates, self.settings.max_paths)
    }

    /// Drops the maxima above the best one that has an admissible labelling, if any has.
    pub fn drop_inadmissible(&self, maxima: &mut Maxima) -> Result<()> {
        for place in 0..maxima.fits.len() {
            let fit = &maxima.fits[place];
            if !self.of(&fit.form, Some(&fit.impact))?.rotations.is_empty() {
                maxima.fits.drain(..place);
                break;
            }
        }
        Ok(())
    }

    /// The scheme without its inequalities and ranks, for these shocks.
    pub fn equalities_only(&self, selected: Vec<usize>) -> Scheme {
        let restrictions =
            self.scheme.restrictions.iter().filter(|own| Restriction::is_equation(own));
        let restrictions = restrictions.cloned().collect();
        Scheme {
            restrictions,
            selected,
            normalisation: Normalisation::Signs,
            ..self.scheme.clone()
        }
    }

    /// The structures that meet the equalities and fit the residuals' covariance, where these are
    /// isolated. Normal shocks could not choose among them, and each has a maximum nearby.
    fn roots(&self, model: &Model, free: &Fit, monitor: &Monitor) -> Result<Vec<Matrix>> {
        let residuals = model.residuals(&free.form)?;
        let mut pooled = Matrix::zeros(residuals.ncols(), residuals.ncols());
        let share = (residuals.nrows() as f64).recip();
        dense::add_product(pooled.as_mut(), residuals.transpose(), residuals.as_ref(), share);
        let form = ReducedForm { sigma: vec![pooled], ..free.form.clone() };
        let all = self.equalities_only((0..self.scheme.variables).collect());
        let scheme = Scheme { changes: Changes::Structure, ..all };
        let settings = Settings { max_paths: PATHS_FOR_STARTS, prove: false, ..*self.settings };
        let roots =
            EqualitySolver::new(scheme, &settings, monitor)?.roots(&[&form], monitor)?.remove(0)?;
        let (factor, rotations) = (form.cholesky(0)?, roots.rotations.iter().take(MOST_ROOTS));
        Ok(rotations
            .map(|own| dense::product(factor.as_ref(), own.completed().0[0].as_ref()))
            .collect())
    }

    /// The maxima under the scheme's equalities, given the `free` one.
    pub fn restrict(&self, model: &Model, free: &Fit, monitor: &Monitor) -> Result<Maxima> {
        let roots =
            match (free.form.coefficients.len() == 1).then(|| self.roots(model, free, monitor)) {
                Some(Err(fault @ (Error::Impossible { .. } | Error::Contradictory { .. }))) => {
                    return Err(fault);
                }
                other => other.and_then(Result::ok),
            };
        let sample = model.sample(&free.form)?;
        let equalities = Equalities::new(self.scheme, &sample)?;
        let search = Search::new(&sample, Some(&equalities), monitor);
        let mut maxima = search.restricted(free, &roots.unwrap_or_default())?;
        self.drop_inadmissible(&mut maxima)?;
        Ok(maxima)
    }
}
