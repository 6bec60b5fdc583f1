//! Waggoner and Zha's (2003) Gibbs sampler for zeros in `A0`, with a jump between equivalent modes.
//!
//! With a flat prior on `A+`, the rows `a` of `A0` have the density
//! `|det A0|^T exp(-½ Σ a'(S + P)a)`, for residual cross-product `S` and prior precision `P`.

use super::trials::{Trial, Trials, tolerate};
use crate::error::{Error, Result};
use crate::monitor::Monitor;
use crate::random::{Generator, normal, normal_matrix, stream};
use crate::restrict::{Column, Quantity, Scheme};
use crate::solve::{EqualitySolver, Rotation};
use crate::var::{Conjugate, Draw};
use dense::{Matrix, dot, norm, product};
use rand::RngExt;
use rand_distr::ChiSquared;
use std::ops::Range;

pub struct StructuralPrior {
    /// The prior precision of each entry of `A0`; zero is flat.
    pub precision: Matrix,
    pub start: Option<Matrix>,
    pub burn: usize,
}

pub struct StructuralChain<'a> {
    /// For every shock, since a jump moves them all.
    solver: &'a EqualitySolver,
    selected: Vec<Column>,
    conjugate: Conjugate,
    precision: Matrix,
    /// For each row, axes of its space in which `a'(S + P)a` is the squared length.
    axes: Vec<Matrix>,
    radius: ChiSquared<f64>,
    a0: Matrix,
    burn: usize,
    generator: Generator,
}

fn singular() -> Error {
    Error::BadData("The structural sampler met a singular A0.".into())
}

/// Axes of the rows that meet `shock`'s zeros, orthonormal under `metric`.
fn row_axes(scheme: &Scheme, shock: usize, metric: &Matrix) -> Option<Matrix> {
    let (n, equations) = (scheme.variables, scheme.equations());
    let own: Vec<_> = equations.iter().filter(|e| e.touches(Column { regime: 0, shock })).collect();
    let mut normals = Matrix::zeros(n, own.len());
    for (place, equation) in own.iter().enumerate() {
        for (atom, weight) in &equation.parts[0].1 {
            let Quantity::Coefficient { variable, lag: 0 } = atom.quantity else { return None };
            normals[(variable, place)] = *weight;
        }
    }
    let factor = dense::cholesky(metric.as_ref())?;
    let normals = dense::solve_lower(factor.as_ref(), normals.as_ref());
    let unit =
        Matrix::from_fn(n, own.len(), |i, j| normals[(i, j)] / norm(normals.col_as_slice(j)));
    let svd = dense::svd(unit.as_ref())?;
    let rank = svd.values.iter().filter(|&&value| value > 1e-9).count();
    Some(dense::solve_upper(factor.transpose(), svd.left.subcols(rank, n - rank)))
}

impl<'a> StructuralChain<'a> {
    /// Every equality of the solver's scheme must be a plain zero in one row of `A0`.
    pub fn new(
        solver: &'a EqualitySolver,
        selected: &[usize],
        conjugate: Conjugate,
        prior: StructuralPrior,
        seed: u64,
    ) -> Result<Self> {
        let (n, mut generator) = (solver.scheme.variables, stream(seed, 0));
        let axes = |shock: usize| {
            let mut metric = conjugate.cross_product(0).clone();
            (0..n).for_each(|k| metric[(k, k)] += prior.precision[(shock, k)]);
            row_axes(&solver.scheme, shock, &metric)
        };
        let axes: Vec<Matrix> = (0..n).map(axes).collect::<Option<_>>().ok_or_else(singular)?;
        let observations = conjugate.observations(0);
        let a0 = prior.start.unwrap_or_else(|| {
            let mut row = |axes: &Matrix| {
                product(axes.as_ref(), normal_matrix(&mut generator, axes.ncols(), 1).as_ref())
            };
            let rows: Vec<Matrix> = axes.iter().map(&mut row).collect();
            Matrix::from_fn(n, n, |i, k| observations.sqrt() * rows[i][(k, 0)])
        });
        let radius = ChiSquared::new(observations + 1.0).map_err(|_| singular())?;
        let selected = solver.scheme.columns_of(selected).collect();
        Ok(Self {
            solver,
            selected,
            conjugate,
            precision: prior.precision,
            axes,
            radius,
            a0,
            burn: prior.burn,
            generator,
        })
    }

    /// Given the other rows, the determinant is linear in this one. Along its gradient the row's
    /// square is chi-squared, and across it the row is normal.
    fn draw_row(&mut self, shock: usize) -> Result<()> {
        let impact = dense::inverse(self.a0.as_ref()).ok_or_else(singular)?;
        let axes = self.axes[shock].as_ref();
        let gradient = product(axes.transpose(), impact.subcols(shock, 1));
        let (gradient, length) = (gradient.col_as_slice(0), gradient.norm_l2());
        let mut point: Vec<f64> = gradient.iter().map(|_| normal(&mut self.generator)).collect();
        let shift = self.generator.sample(self.radius).sqrt() - dot(&point, gradient) / length;
        point.iter_mut().zip(gradient).for_each(|(x, g)| *x += shift * g / length);
        self.a0.subrows_mut(shock, 1).copy_from(product(axes, dense::column(&point)).transpose());
        Ok(())
    }

    fn log_prior(&self, a0: &Matrix) -> f64 {
        -0.5 * dense::entries(a0)
            .zip(dense::entries(&self.precision))
            .map(|(a, p)| p * a * a)
            .sum::<f64>()
    }

    /// The log of the factor by which the map from the free entries of `A0` to the covariance
    /// stretches volumes, up to a term that equivalent structures share.
    fn log_jacobian(&self, impact: &Matrix) -> f64 {
        let n = impact.nrows();
        let mut slopes = Matrix::zeros(n * n, self.axes.iter().map(Matrix::ncols).sum());
        let mut place = 0;
        for (shock, axes) in self.axes.iter().enumerate() {
            let moves = product(impact.transpose(), axes.as_ref());
            for axis in 0..axes.ncols() {
                for (other, value) in moves.col_as_slice(axis).iter().enumerate() {
                    slopes[(shock * n + other, place)] += value;
                    slopes[(other * n + shock, place)] += value;
                }
                place += 1;
            }
        }
        let triangle = dense::qr_triangle(slopes.as_ref());
        (0..triangle.nrows()).map(|k| triangle[(k, k)].abs().max(f64::MIN_POSITIVE).ln()).sum()
    }

    /// One sweep and one jump. The chain ignores the sign restrictions, and a try counts only if
    /// the structure that it visits meets them, which truncates the posterior as they ask.
    fn step(&mut self, monitor: &Monitor) -> Result<Trial> {
        let solver = self.solver;
        (0..self.axes.len()).try_for_each(|shock| self.draw_row(shock))?;
        let impact = dense::inverse(self.a0.as_ref()).ok_or_else(singular)?;
        let form = self.conjugate.complete(std::slice::from_ref(&impact), &mut self.generator);
        let factor = form.cholesky(0)?;
        let known = Rotation(vec![dense::solve_lower(factor.as_ref(), impact.as_ref())]);
        let mut roots = solver.equivalents(&form, known, monitor)?;
        let found = std::mem::take(&mut roots.rotations);
        let modes = solver.distinct_on(&roots, found, &solver.scheme.columns());
        let a0_of = |mode: &Rotation| {
            dense::solve_upper(factor.transpose(), mode.0[0].as_ref()).transpose().to_owned()
        };
        let log_priors: Vec<f64> = modes.iter().map(|mode| self.log_prior(&a0_of(mode))).collect();
        let log_weight = |(mode, prior): (&Rotation, &f64)| {
            prior - self.log_jacobian(&product(factor.as_ref(), mode.0[0].as_ref()))
        };
        let odds = relative(modes.iter().zip(&log_priors).map(log_weight).collect());
        let mut level = self.generator.random::<f64>() * odds.iter().sum::<f64>();
        let passed = |odds: &f64| {
            level -= odds;
            level <= 0.0
        };
        let visited =
            modes.get(odds.iter().position(passed).unwrap_or_default()).ok_or_else(singular)?;
        self.a0 = a0_of(visited);

        let admissible: Vec<bool> =
            modes.iter().map(|mode| solver.passes_signs(&roots, mode)).collect();
        let kept = solver.passes_signs(&roots, visited);
        roots.rotations.clone_from(&modes);
        let mut set = solver.admit(&mut roots)?;
        set.rotations = if kept {
            solver.distinct_on(&roots, set.rotations, &self.selected)
        } else {
            Vec::new()
        };
        let mut weights = vec![0.0; set.rotations.len()];
        for ((mode, odds), _) in
            modes.iter().zip(odds).zip(admissible).filter(|(_, admissible)| *admissible)
        {
            let gap = |k: &usize| mode.distance(&set.rotations[*k], &self.selected);
            (0..weights.len())
                .min_by(|a, b| gap(a).total_cmp(&gap(b)))
                .inspect(|&k| weights[k] += odds);
        }
        let total: f64 = weights.iter().sum();
        weights.iter_mut().for_each(|weight| *weight /= total);
        let log_density =
            self.conjugate.log_likelihood(&form)? + log_priors.into_iter().fold(f64::MIN, f64::max);
        Ok(Trial::new(Draw { form, log_density }, set, weights))
    }
}

/// The exponentials of `logs`, over that of the largest.
fn relative(logs: Vec<f64>) -> Vec<f64> {
    let largest = logs.iter().copied().fold(f64::MIN, f64::max);
    logs.into_iter().map(|log| (log - largest).exp()).collect()
}

impl Trials for StructuralChain<'_> {
    fn run(&mut self, numbers: Range<usize>, monitor: &Monitor) -> Result<Vec<Option<Trial>>> {
        for _ in 0..std::mem::take(&mut self.burn) {
            tolerate(self.step(monitor))?;
        }
        let trial = |_| {
            let trial = tolerate(self.step(monitor))?;
            monitor.advance(usize::from(
                trial.as_ref().is_some_and(|trial| !trial.weights.is_empty()),
            ));
            Ok(trial)
        };
        numbers.map(trial).collect()
    }
}
