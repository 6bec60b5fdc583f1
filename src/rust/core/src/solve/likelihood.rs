//! Maximum likelihood under the equalities, with the lag coefficients held where they are.
//!
//! The search for the maximum is local and from many starts, so it is not guaranteed. What is
//! equivalent to the best point found then comes from the all-roots solver.

use super::admit::Rotation;
use super::affine::AffineModel;
use super::equalities::EqualitySolver;
use super::partial::Roots;
use crate::error::{Error, Result};
use crate::identify::{Site, Variety};
use crate::monitor::Monitor;
use crate::random::{orthogonal_matrix, stream};
use crate::var::ReducedForm;
use dense::{Matrix, dot};
use rayon::prelude::*;
use std::sync::OnceLock;

const SEED: u64 = 0x6d61_7869;
const MOST_STEPS: usize = 150;
const CONVERGED: f64 = 1e-11;

/// A local maximum.
#[derive(Debug, Clone)]
pub struct Maximum {
    /// The log likelihood per observation below that of the unrestricted model.
    pub shortfall: f64,
    /// `L⁻¹ impact` for each regime, with `L` the Cholesky factor of the unrestricted covariance.
    pub whitened: Vec<Matrix>,
    /// How many starts led to it.
    pub starts: usize,
}

pub struct Fit {
    /// With the covariance that the best maximum implies.
    pub form: ReducedForm,
    pub roots: Roots,
    /// The best first; no two are observationally equivalent.
    pub maxima: Vec<Maximum>,
}

struct Climb<'a> {
    variety: &'a Variety,
    /// Each regime's share of the observations.
    shares: &'a [f64],
}

/// Axes of the directions that the unit `normals` leave free, and the multipliers that take from
/// `gradient` its part along the normals.
fn split_gradient(normals: &Matrix, gradient: &[f64]) -> Option<(Matrix, Matrix)> {
    const REDUNDANT: f64 = 1e-8;
    let (size, count) = normals.shape();
    if (1..=size).contains(&count) {
        let (axes, triangle) = dense::full_qr(normals.as_ref());
        if (0..count).all(|k| triangle[(k, k)].abs() > REDUNDANT.sqrt()) {
            let along = dense::product(axes.subcols(0, count).transpose(), dense::column(gradient));
            let multipliers = dense::solve_upper(triangle.as_ref(), along.as_ref());
            return Some((axes.subcols(count, size - count).to_owned(), multipliers));
        }
    }
    let svd = dense::svd(normals.as_ref())?;
    let rank = svd.values.iter().filter(|&&value| value > REDUNDANT).count();
    let along =
        Matrix::from_fn(rank, 1, |k, _| dot(svd.left.col_as_slice(k), gradient) / svd.values[k]);
    let multipliers = dense::product(svd.right.subcols(0, rank), along.as_ref());
    Some((svd.left.subcols(rank, size - rank).to_owned(), multipliers))
}

/// The inverse of `hessian` times `slope`. Taking the sizes of the curvatures turns a saddle's pull
/// into a push, and a ridge holds flat ones.
fn descent(hessian: Matrix, slope: &Matrix) -> Option<Matrix> {
    let ridge = 1e-5 + 0.3 * slope.norm_l2();
    if dense::cholesky(hessian.as_ref()).is_some() {
        return dense::solve_ridge(hessian, ridge, slope.as_ref());
    }
    let (values, vectors) = dense::symmetric_eigen(hessian.as_ref())?;
    let step = |k: usize, _| {
        dot(vectors.col_as_slice(k), slope.col_as_slice(0)) / (values[k].abs() + ridge)
    };
    Some(dense::product(vectors.as_ref(), Matrix::from_fn(values.len(), 1, step).as_ref()))
}

impl Climb<'_> {
    fn shortfall(&self, site: &Site) -> f64 {
        let of_regime = |((x, inverse), share): ((&Matrix, &Matrix), &f64)| {
            share
                * (dense::log_abs_det(x.as_ref())
                    + 0.5 * (inverse.squared_norm_l2() - x.nrows() as f64))
        };
        site.impact.iter().zip(&site.inverse).zip(self.shares).map(of_regime).sum()
    }

    fn gradient(&self, site: &Site) -> Vec<f64> {
        let mut gradient = Vec::new();
        for (inverse, share) in site.inverse.iter().zip(self.shares) {
            let (n, shocks) =
                (inverse.nrows(), dense::product(inverse.as_ref(), inverse.transpose()));
            gradient.extend(
                (0..n * n).map(|k| share * (f64::from(k / n == k % n) - shocks[(k % n, k / n)])),
            );
        }
        gradient.resize(gradient.len() + site.unknowns.len(), 0.0);
        gradient
    }

    /// Of the shortfall, whose second-order part is `tr(E G E')/2 + tr(E² (G - I/2))` in each
    /// regime, with `G` the covariance of the shocks.
    fn hessian(&self, site: &Site) -> Matrix {
        let size = self.variety.matrix_entries() + site.unknowns.len();
        let mut hessian = Matrix::zeros(size, size);
        for (regime, (inverse, share)) in site.inverse.iter().zip(self.shares).enumerate() {
            let (n, shocks) =
                (inverse.nrows(), dense::product(inverse.as_ref(), inverse.transpose()));
            let place = |row: usize, column: usize| self.variety.place(regime, row, column);
            for (a, b, c) in (0..n * n * n).map(|k| (k % n, k / n % n, k / (n * n))) {
                hessian[(place(a, b), place(a, c))] += share * shocks[(b, c)];
                let twice = share * (shocks[(c, a)] - 0.5 * f64::from(a == c));
                hessian[(place(a, b), place(b, c))] += twice;
                hessian[(place(b, c), place(a, b))] += twice;
            }
        }
        hessian
    }

    /// Newton's direction along the variety, and the length of the gradient there. Fisher scoring
    /// would not do: where the plain estimate has no root, its matrix is singular at the maximum.
    fn direction(&self, site: &Site) -> Option<(Vec<f64>, f64)> {
        let (here, gradient) = (self.variety.linearise(site), self.gradient(site));
        let (tangents, multipliers) = split_gradient(&here.gradients, &gradient)?;
        if tangents.ncols() == 0 {
            return Some((vec![0.0; gradient.len()], 0.0));
        }
        let slope = dense::product(tangents.transpose(), dense::column(&gradient));
        let weights: Vec<f64> = dense::entries(&multipliers)
            .zip(&here.lengths)
            .map(|(m, length)| -m / length)
            .collect();
        let mut hessian = self.hessian(site);
        self.variety.add_curvature(site, &weights, &mut hessian);
        let half = dense::product(hessian.as_ref(), tangents.as_ref());
        let hessian = dense::product(tangents.transpose(), half.as_ref());
        let step = descent(hessian, &slope)?;
        let direction = dense::product(tangents.as_ref(), step.as_ref());
        Some((dense::entries(&direction).map(|entry| -entry).collect(), slope.norm_l2()))
    }

    fn run(&self, start: Vec<Matrix>, monitor: &Monitor) -> Option<Maximum> {
        let mut site = self.variety.project(self.variety.site(start)?)?;
        let mut shortfall = self.shortfall(&site);
        let mut steepness = f64::INFINITY;
        for _ in 0..MOST_STEPS {
            monitor.check().ok()?;
            let direction;
            (direction, steepness) = self.direction(&site)?;
            let longest = (0.7 / dense::norm(&direction)).min(1.0);
            let mut trials = (0..20).filter_map(|halvings| {
                let next = self.variety.project(self.variety.moved(
                    &site,
                    &direction,
                    longest * 0.5f64.powi(halvings),
                )?)?;
                Some((self.shortfall(&next), next))
            });
            match (steepness > CONVERGED)
                .then(|| trials.find(|trial| trial.0 < shortfall + 1e-13))
                .flatten()
            {
                Some(trial) => (shortfall, site) = trial,
                None => break,
            }
        }
        (steepness < 1e-7).then_some(Maximum { shortfall, whitened: site.impact, starts: 1 })
    }
}

impl Maximum {
    fn is_equivalent_to(&self, other: &Self) -> bool {
        self.whitened.iter().zip(&other.whitened).all(|(a, b)| {
            let mut gap = dense::product(a.as_ref(), a.transpose());
            dense::add_product(gap.as_mut(), b.as_ref(), b.transpose(), -1.0);
            gap.norm_max() < 1e-4
        })
    }

    /// The reduced form that it implies, and its rotation there.
    pub fn at(&self, form: &ReducedForm) -> Result<(ReducedForm, Rotation)> {
        let (mut fitted, mut rotation) = (form.clone(), Vec::new());
        for (regime, x) in self.whitened.iter().enumerate() {
            let impact = dense::product(form.cholesky(regime)?.as_ref(), x.as_ref());
            fitted.sigma[regime] = dense::product(impact.as_ref(), impact.transpose());
            rotation.push(dense::solve_lower(fitted.cholesky(regime)?.as_ref(), impact.as_ref()));
        }
        Ok((fitted, Rotation(rotation)))
    }
}

impl EqualitySolver {
    /// Climbs from `hints`, from the `plain` roots of an exactly identified part at `form`,
    /// and from `random` rotations, unless there is a single hint and all those climbs agree. The
    /// best maximum is the first that the normalisation allows.
    pub fn maximise(
        &self,
        form: &ReducedForm,
        plain: &Roots,
        shares: &[f64],
        (hints, random): (&[Maximum], usize),
        monitor: &Monitor,
    ) -> Result<Fit> {
        let (n, regimes) = (self.scheme.variables, self.scheme.regimes);
        let variety = OnceLock::new();
        // The estimate, which has no hints, gets the more thorough climb.
        let affine = (!hints.is_empty())
            .then(|| AffineModel::new(&self.scheme, &self.equations, &plain.basis))
            .flatten();
        let mut starts: Vec<Vec<Matrix>> = hints.iter().map(|hint| hint.whitened.clone()).collect();
        starts.extend(
            plain.rotations.iter().take(random.max(8)).map(|rotation| rotation.completed().0),
        );
        let climb = |start: Vec<Matrix>| match affine.as_ref().and_then(|own| own.climb(&start[0]))
        {
            Some((shortfall, impact)) => {
                Some(Maximum { shortfall, whitened: vec![impact], starts: 1 })
            }
            None => {
                let variety = variety.get_or_init(|| Variety::at(&self.scheme, &plain.basis));
                Climb { variety, shares }.run(start, monitor)
            }
        };
        let climb_from = |starts: Vec<Vec<Matrix>>| -> Vec<Option<Maximum>> {
            starts.into_par_iter().map(climb).collect()
        };
        let mut ends = climb_from(starts);
        let agree =
            |pair: &[Option<Maximum>]| matches!(pair, [Some(a), Some(b)] if a.is_equivalent_to(b));
        if hints.len() != 1 || ends.len() < 2 || !ends.windows(2).all(agree) {
            let rotation = |index: usize| {
                let mut generator = stream(SEED, index as u64);
                (0..regimes).map(|_| orthogonal_matrix(&mut generator, n)).collect()
            };
            ends.extend(climb_from((0..random).map(rotation).collect()));
        }
        let mut found: Vec<Maximum> = ends.into_iter().flatten().collect();
        monitor.check()?;
        found.sort_by(|a, b| a.shortfall.total_cmp(&b.shortfall));
        let mut maxima: Vec<Maximum> = Vec::new();
        for maximum in found {
            match maxima.iter_mut().find(|known| known.is_equivalent_to(&maximum)) {
                Some(known) => known.starts += 1,
                None => maxima.push(maximum),
            }
        }
        while let Some(best) = maxima.first() {
            let (fitted, known) = best.at(form)?;
            let roots = self.equivalents(&fitted, known, monitor)?;
            if !roots.rotations.is_empty() {
                return Ok(Fit { form: fitted, roots, maxima });
            }
            maxima.remove(0);
        }
        Err(Error::NoMaximum)
    }
}
