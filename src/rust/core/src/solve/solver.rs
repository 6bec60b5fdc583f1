//! One face for all model classes: reduced forms in, admissible sets out.

use super::admit::SolutionSet;
use super::equalities::{EqualitySolver, Settings};
use super::heteroskedastic::{self, Decomposition};
use super::likelihood::Maximum;
use crate::error::Result;
use crate::identify::Verdict;
use crate::monitor::Monitor;
use crate::restrict::{Changes, Scheme};
use crate::var::ReducedForm;

pub enum Solver {
    Equalities(Box<EqualitySolver>),
    Variances { scheme: Scheme, proxy_shares: Vec<f64>, limit: f64 },
}

/// The solutions at a point estimate.
pub struct Estimate {
    /// With the covariance that the solutions fit.
    pub form: ReducedForm,
    pub set: SolutionSet,
    /// Every normalised root, admissible or not, for labelling draws.
    pub roots: Vec<super::Rotation>,
    /// Empty unless the likelihood was maximised.
    pub maxima: Vec<Maximum>,
}

impl Solver {
    pub fn new(scheme: Scheme, settings: &Settings, monitor: &Monitor) -> Result<Self> {
        match scheme.changes.clone() {
            Changes::Structure => Ok(Self::Equalities(Box::new(EqualitySolver::new(scheme, settings, monitor)?))),
            Changes::Variances { proxy_shares } => {
                Verdict::new(&scheme, monitor)?;
                Ok(Self::Variances { scheme, proxy_shares, limit: settings.max_paths })
            }
        }
    }

    pub fn scheme(&self) -> &Scheme {
        match self {
            Self::Equalities(solver) => &solver.scheme,
            Self::Variances { scheme, .. } => scheme,
        }
    }

    pub fn equalities(&self) -> Option<&EqualitySolver> {
        match self {
            Self::Equalities(solver) => Some(solver),
            Self::Variances { .. } => None,
        }
    }

    pub fn overidentifying(&self) -> usize {
        self.equalities().map_or(0, |solver| solver.outline.overidentifying)
    }

    pub fn settle_near(&mut self, centre: &ReducedForm, monitor: &Monitor) -> Result<()> {
        match self {
            Self::Equalities(solver) => solver.settle_near(centre, monitor),
            Self::Variances { .. } => Ok(()),
        }
    }

    /// The admissible set of each of `forms`, taken as it is.
    pub fn solve(&self, forms: &[&ReducedForm], monitor: &Monitor) -> Result<Vec<Result<SolutionSet>>> {
        Ok(match self {
            Self::Equalities(solver) => {
                solver.roots(forms, monitor)?.into_iter().map(|roots| solver.admit(&mut roots?)).collect()
            }
            Self::Variances { scheme, proxy_shares, limit } => {
                forms.iter().map(|form| heteroskedastic::solve(scheme, proxy_shares, form, *limit)).collect()
            }
        })
    }

    /// Maximises the likelihood first if the scheme over-identifies, or if `maximise` is set and
    /// `form` has no root. `shares` are the regimes' shares of the observations.
    pub fn estimate(&self, form: &ReducedForm, shares: &[f64], maximise: bool, monitor: &Monitor) -> Result<Estimate> {
        let Some(solver) = self.equalities() else {
            let set = self.solve(&[form], monitor)?.remove(0)?;
            return Ok(Estimate { form: form.clone(), set, roots: Vec::new(), maxima: Vec::new() });
        };
        let (mut form, mut maxima) = (form.clone(), Vec::new());
        let mut roots = solver.roots(&[&form], monitor)?.remove(0)?;
        if self.overidentifying() > 0 || (maximise && roots.rotations.is_empty()) {
            let size = solver.scheme.variables * solver.scheme.regimes;
            let fit = solver.maximise(&form, shares, (&[], (8000 / size.pow(2)).clamp(12, 100)), monitor)?;
            (form, roots, maxima) = (fit.form, fit.roots, fit.maxima);
        }
        let selected: Vec<_> = solver.scheme.columns_of(&solver.scheme.selected).collect();
        let all = solver.distinct_on(&roots, roots.rotations.clone(), &selected);
        Ok(Estimate { set: solver.admit(&mut roots)?, form, roots: all, maxima })
    }

    /// For each solution, how near it is to failing the rank condition: 0 where it does.
    pub fn rank_margins(&self, Estimate { form, set, .. }: &Estimate) -> Result<Vec<f64>> {
        let least_gap = |ranks: &Vec<usize>| ranks.iter().map(|&rank| Decomposition::gap(&set.ratios, rank)).fold(1.0, f64::min);
        match self.equalities() {
            Some(solver) => solver.rank_margins(form, &set.rotations),
            None => Ok(set.ranks.iter().map(least_gap).collect()),
        }
    }
}
