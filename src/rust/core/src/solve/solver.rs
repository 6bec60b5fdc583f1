//! One face for all model classes: reduced forms in, admissible sets out.

use super::admit::{Rotation, SolutionSet};
use super::equalities::{EqualitySolver, Settings};
use super::heteroskedastic::{self, Decomposition};
use super::likelihood::Maximum;
use super::solutions::Solutions;
use crate::error::Result;
use crate::identify::Verdict;
use crate::monitor::Monitor;
use crate::restrict::{Changes, Scheme};
use crate::roots::RootFinder;
use crate::var::ReducedForm;

pub enum Solver {
    Equalities(Box<EqualitySolver>),
    Variances { scheme: Box<Scheme>, proxy_shares: Vec<f64>, limit: f64 },
}

/// The solutions at a point estimate.
pub struct Estimate {
    /// With the covariance that the solutions fit.
    pub form: ReducedForm,
    pub set: SolutionSet,
    /// Every normalised root, admissible or not, for labelling draws.
    pub roots: Vec<Rotation>,
    /// Empty unless the likelihood was maximised.
    pub maxima: Vec<Maximum>,
}

impl Estimate {
    /// What draws are labelled by: the solutions, then the roots that a sign restriction removed.
    /// Also says how many the solutions are.
    pub fn references(&self, scheme: &Scheme) -> (Solutions, usize) {
        let columns: Vec<_> = scheme.columns_of(&scheme.selected).collect();
        let mut kept: Vec<&Rotation> = Vec::new();
        let mut admissible = 0;
        for (place, rotation) in self.set.rotations.iter().chain(&self.roots).enumerate() {
            if kept.iter().all(|other| other.distance(rotation, &columns) > 1e-14) {
                kept.push(rotation);
                admissible += usize::from(place < self.set.rotations.len());
            }
        }
        let mut references = Solutions::default();
        kept.into_iter().for_each(|rotation| references.push_rotation(scheme, rotation));
        (references, admissible)
    }
}

impl Solver {
    pub fn new(scheme: Scheme, settings: &Settings, monitor: &Monitor) -> Result<Self> {
        match scheme.changes.clone() {
            Changes::Structure => {
                Ok(Self::Equalities(Box::new(EqualitySolver::new(scheme, settings, monitor)?)))
            }
            Changes::Variances { proxy_shares } => {
                Verdict::new(&scheme, monitor)?;
                Ok(Self::Variances {
                    scheme: Box::new(scheme),
                    proxy_shares,
                    limit: settings.max_paths,
                })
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

    fn finders(&self) -> Vec<&RootFinder> {
        self.equalities().map(EqualitySolver::finders).unwrap_or_default()
    }

    /// The paths for one reduced form, if each block is solved once.
    pub fn paths(&self) -> usize {
        self.finders().iter().map(|finder| finder.generic_count()).sum()
    }

    /// The paths, Newton corrections and arithmetic operations so far.
    pub fn workload(&self) -> [u64; 3] {
        let totals = self.finders().into_iter().map(|finder| finder.workload.totals());
        totals.fold([0; 3], |sum, own| std::array::from_fn(|k| sum[k] + own[k]))
    }

    pub fn settle_near(&mut self, centre: &ReducedForm, monitor: &Monitor) -> Result<()> {
        match self {
            Self::Equalities(solver) => solver.settle_near(centre, monitor),
            Self::Variances { .. } => Ok(()),
        }
    }

    /// The admissible set of each of `forms`, taken as it is.
    pub fn solve(
        &self,
        forms: &[&ReducedForm],
        monitor: &Monitor,
    ) -> Result<Vec<Result<SolutionSet>>> {
        Ok(match self {
            Self::Equalities(solver) => solver
                .roots(forms, monitor)?
                .into_iter()
                .map(|roots| solver.admit(&mut roots?))
                .collect(),
            Self::Variances { scheme, proxy_shares, limit } => forms
                .iter()
                .map(|form| heteroskedastic::solve(scheme, proxy_shares, form, *limit))
                .collect(),
        })
    }

    /// How many random starts the likelihood gets at the point estimate.
    pub fn ample_starts(&self) -> usize {
        let size = self.scheme().variables * self.scheme().regimes;
        (8000 / size.pow(2)).clamp(12, 100)
    }

    /// Given the regimes' `shares` of the observations, it first maximises the likelihood from
    /// `starts` if the scheme over-identifies or `form` has no root.
    pub fn estimate(
        &self,
        form: &ReducedForm,
        shares: Option<&[f64]>,
        starts: (&[Maximum], usize),
        monitor: &Monitor,
    ) -> Result<Estimate> {
        let Some(solver) = self.equalities() else {
            let set = self.solve(&[form], monitor)?.remove(0)?;
            return Ok(Estimate { form: form.clone(), set, roots: Vec::new(), maxima: Vec::new() });
        };
        let (mut form, mut maxima) = (form.clone(), Vec::new());
        let mut roots = solver.roots(&[&form], monitor)?.remove(0)?;
        if let Some(shares) = shares
            && (self.overidentifying() > 0 || roots.rotations.is_empty())
        {
            let fit = solver.maximise(&form, shares, starts, monitor)?;
            (form, roots, maxima) = (fit.form, fit.roots, fit.maxima);
        }
        let selected: Vec<_> = solver.scheme.columns_of(&solver.scheme.selected).collect();
        let all = solver.distinct_on(&roots, roots.rotations.clone(), &selected);
        Ok(Estimate { set: solver.admit(&mut roots)?, form, roots: all, maxima })
    }

    /// For each solution, how near it is to failing the rank condition: 0 where it does.
    pub fn rank_margins(&self, Estimate { form, set, .. }: &Estimate) -> Result<Vec<f64>> {
        let least_gap = |ranks: &Vec<usize>| {
            ranks.iter().map(|&rank| Decomposition::gap(&set.ratios, rank)).fold(1.0, f64::min)
        };
        match self.equalities() {
            Some(solver) => solver.rank_margins(form, &set.rotations),
            None => Ok(set.ranks.iter().map(least_gap).collect()),
        }
    }
}
