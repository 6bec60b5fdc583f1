//! Waggoner and Zha's (2003) Gibbs sampler, for homogeneous restrictions within rows of `A0`.

use super::target::{Target, singular};
use crate::error::Result;
use crate::random::{Generator, normal};
use dense::{Matrix, dot, norm, product};
use rand::RngExt;
use rand_distr::ChiSquared;

/// The inverse is updated row by row, and computed afresh after this many sweeps.
const SWEEPS_PER_INVERSE: usize = 32;

pub(super) struct RowSampler {
    /// Each shock, with axes of its row in which the posterior's quadratic form is `‖x‖²`.
    axes: Vec<(usize, Matrix)>,
}

impl RowSampler {
    /// `None` unless every equation is one shock's row.
    pub fn new(target: &Target) -> Option<Self> {
        let n = target.variables();
        let axes = |equation: usize| {
            let shock = target.lone_shock(equation)?;
            let free = target.spaces[equation].ncols() - 1;
            let span = dense::svd(target.on_variables(equation))?.left.subcols(0, free).to_owned();
            let in_units = product(target.whitener.transpose(), span.as_ref());
            let weighted =
                Matrix::from_fn(n, free, |k, j| target.precision[(shock, k)] * in_units[(k, j)]);
            let mut metric = product(in_units.transpose(), weighted.as_ref());
            (0..free).for_each(|k| metric[(k, k)] += target.degrees);
            let factor = dense::cholesky(metric.as_ref())?;
            Some((
                shock,
                dense::solve_lower(factor.as_ref(), span.transpose()).transpose().to_owned(),
            ))
        };
        Some(Self { axes: (0..n).map(axes).collect::<Option<_>>()? })
    }

    /// Given the other rows, the determinant is linear in one. Along its gradient the row's square
    /// is chi-squared, and across it the row is normal. The density is raised to the power `heat`.
    pub fn advance(
        &self,
        target: &Target,
        w: &mut Matrix,
        (heat, sweeps): (f64, usize),
        generator: &mut Generator,
    ) -> Result<()> {
        let n = w.nrows();
        let radius = ChiSquared::new(heat * target.degrees + 1.0).map_err(|_| singular())?;
        let [mut gradient, mut point, mut row, mut own] = [(); 4].map(|()| Vec::with_capacity(n));
        let mut impact = Matrix::new();
        for sweep in 0..sweeps {
            if sweep % SWEEPS_PER_INVERSE == 0 {
                impact = dense::inverse(w.as_ref()).ok_or_else(singular)?;
            }
            for (shock, axes) in &self.axes {
                impact.col_as_slice(*shock).clone_into(&mut own);
                gradient.clear();
                gradient.extend((0..axes.ncols()).map(|k| dot(axes.col_as_slice(k), &own)));
                point.clear();
                point.extend(gradient.iter().map(|_| normal(generator)));
                let length = norm(&gradient);
                let shift = generator.sample(radius).sqrt() - dot(&point, &gradient) / length;
                row.clear();
                row.resize(n, 0.0);
                for (k, (x, slope)) in point.iter().zip(&gradient).enumerate() {
                    let weight = (x + shift * slope / length) / heat.sqrt();
                    row.iter_mut().zip(axes.col_as_slice(k)).for_each(|(r, a)| *r += weight * a);
                }
                // Sherman and Morrison's update of the inverse.
                let pivot = dot(&row, &own);
                for j in 0..n {
                    let column = impact.col_as_slice_mut(j);
                    let change = (dot(&row, column) - f64::from(j == *shock)) / pivot;
                    column.iter_mut().zip(&own).for_each(|(x, y)| *x -= change * y);
                    w[(*shock, j)] = row[j];
                }
            }
        }
        w.is_all_finite().then_some(()).ok_or_else(singular)
    }
}
