//! A scheme of equalities as inference uses it: reduced forms in, admissible sets out.

use super::admit::{Rotation, SolutionSet};
use super::equalities::EqualitySolver;
use super::likelihood::Maximum;
use super::partial::Settings;
use super::solutions::Solutions;
use crate::error::Result;
use crate::monitor::Monitor;
use crate::restrict::Scheme;
use crate::var::ReducedForm;

pub struct Solver(pub EqualitySolver);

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
        EqualitySolver::new(scheme, settings, monitor).map(Self)
    }

    pub fn scheme(&self) -> &Scheme {
        &self.0.scheme
    }

    pub fn overidentifying(&self) -> usize {
        self.0.outline.overidentifying
    }

    /// The paths for one reduced form, if each block is solved once.
    pub fn paths(&self) -> usize {
        self.0.finders().iter().map(|finder| finder.generic_count()).sum()
    }

    /// The paths, Newton corrections and arithmetic operations so far.
    pub fn workload(&self) -> [u64; 3] {
        let totals = self.0.finders().into_iter().map(|finder| finder.workload.totals());
        totals.fold([0; 3], |sum, own| std::array::from_fn(|k| sum[k] + own[k]))
    }

    pub fn settle_near(&mut self, centre: &ReducedForm, monitor: &Monitor) -> Result<()> {
        self.0.settle_near(centre, monitor)
    }

    /// The admissible set of each of `forms`, taken as it is.
    pub fn solve(
        &self,
        forms: &[&ReducedForm],
        monitor: &Monitor,
    ) -> Result<Vec<Result<SolutionSet>>> {
        let roots = self.0.roots(forms, monitor)?;
        Ok(roots.into_iter().map(|roots| self.0.admit(&mut roots?)).collect())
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
        let solver = &self.0;
        let (mut form, mut maxima) = (form.clone(), Vec::new());
        let mut roots = solver.roots(&[&form], monitor)?.remove(0)?;
        if let Some(shares) = shares
            && (self.overidentifying() > 0 || roots.rotations.is_empty())
        {
            let fit = solver.maximise(&form, &roots, shares, starts, monitor)?;
            (form, roots, maxima) = (fit.form, fit.roots, fit.maxima);
        }
        let selected: Vec<_> = solver.scheme.columns_of(&solver.scheme.selected).collect();
        let all = solver.distinct_on(&roots, roots.rotations.clone(), &selected);
        Ok(Estimate { set: solver.admit(&mut roots)?, form, roots: all, maxima })
    }

    /// For each solution, how near it is to failing the rank condition: 0 where it does.
    pub fn rank_margins(&self, Estimate { form, set, .. }: &Estimate) -> Result<Vec<f64>> {
        self.0.rank_margins(form, &set.rotations)
    }
}
