//! Hamiltonian Monte Carlo (Neal, 2011) on the equations of any AB-model.
//!
//! Each equation's scale `‖b‖` is an auxiliary normal variable around one, which makes the target a
//! smooth density on a linear space.

use super::target::{Target, singular};
use crate::error::Result;
use crate::random::{Generator, normal};
use dense::{Matrix, product};
use rand::RngExt;

const MOST_LEAPS: usize = 24;
const AIMED_ACCEPTANCE: f64 = 0.85;

/// One vector of coordinates for each equation.
type Points = Vec<Vec<f64>>;

struct Height {
    w: Matrix,
    log_density: f64,
    gradient: Points,
}

fn height(target: &Target, points: &Points, heat: f64) -> Option<Height> {
    let (n, degrees) = (target.variables(), heat * target.degrees);
    let [a, b] = target.matrices(points);
    let unmix = dense::inverse(b.as_ref())?;
    let w = product(unmix.as_ref(), a.as_ref());
    let (impact, a0) = (dense::inverse(w.as_ref())?, product(w.as_ref(), target.whitener.as_ref()));
    let mut on_w = Matrix::from_fn(n, n, |i, j| degrees * (impact[(j, i)] - w[(i, j)]));
    let pull = Matrix::from_fn(n, n, |i, j| target.precision[(i, j)] * a0[(i, j)]);
    dense::add_product(on_w.as_mut(), pull.as_ref(), target.whitener.transpose(), -heat);
    let on_a = product(unmix.transpose(), on_w.as_ref());
    let against_b = product(on_a.as_ref(), w.transpose());
    let mut log_density = heat * target.log_density(&w);
    let mut gradient = Vec::with_capacity(n);
    for (i, space) in target.spaces.iter().enumerate() {
        let (scale, spare) = (b.row(i).norm_l2(), space.ncols() as f64 - 1.0);
        log_density -= spare * scale.ln() + 0.5 * degrees * (scale - 1.0).powi(2);
        let inwards = (spare / scale + degrees * (scale - 1.0)) / scale;
        let along = |k: usize| {
            let on_b = |j: usize| -against_b[(i, j)] - inwards * b[(i, j)];
            (0..n).map(|j| space[(j, k)] * on_a[(i, j)] + space[(n + j, k)] * on_b(j)).sum()
        };
        gradient.push((0..space.ncols()).map(along).collect());
    }
    log_density.is_finite().then_some(Height { w, log_density, gradient })
}

fn add(target: &mut Points, other: &Points, factor: f64) {
    target.iter_mut().flatten().zip(other.iter().flatten()).for_each(|(x, y)| *x += factor * y);
}

fn energy(momenta: &Points, height: &Height) -> f64 {
    0.5 * momenta.iter().flatten().map(|p| p * p).sum::<f64>() - height.log_density
}

/// Runs `trajectories` from `w` with steps of up to `stride` posterior deviations of a scale, which
/// moves towards the usual acceptance rate if `tune` is set.
pub(super) fn advance(
    target: &Target,
    (w, stride): (&mut Matrix, &mut f64),
    (heat, trajectories, tune): (f64, usize, bool),
    generator: &mut Generator,
) -> Result<()> {
    let deviation = (heat * target.degrees).sqrt().recip();
    let mut points = target.locate(&dense::inverse(w.as_ref()).ok_or_else(singular)?)?;
    for point in &mut points {
        let scales = std::iter::repeat_with(|| 1.0 + deviation * normal(generator));
        let scale = scales.into_iter().find(|scale| *scale > 0.0).unwrap_or(1.0);
        point.iter_mut().for_each(|x| *x *= scale);
    }
    let mut here = height(target, &points, heat).ok_or_else(singular)?;
    for _ in 0..trajectories {
        // Short steps now and then get the chain out of places where it is stiff.
        let step = *stride * deviation * generator.random_range(0.2..1.0);
        let draw = |point: &Vec<f64>| point.iter().map(|_| normal(generator)).collect();
        let mut momenta: Points = points.iter().map(draw).collect();
        let (before, mut moved) = (energy(&momenta, &here), points.clone());
        let mut reached: Option<Height> = None;
        for _ in 0..generator.random_range(1..=MOST_LEAPS) {
            add(&mut momenta, &reached.as_ref().unwrap_or(&here).gradient, 0.5 * step);
            add(&mut moved, &momenta, step);
            reached = height(target, &moved, heat);
            let Some(there) = &reached else { break };
            add(&mut momenta, &there.gradient, 0.5 * step);
        }
        let gain = reached.as_ref().map(|there| before - energy(&momenta, there));
        let chance = gain.filter(|gain| gain.is_finite()).map_or(0.0, |gain| gain.exp().min(1.0));
        if let Some(there) = reached.filter(|_| generator.random::<f64>() < chance) {
            (points, here) = (moved, there);
        }
        if tune {
            *stride *= (0.1 * (chance - AIMED_ACCEPTANCE)).exp();
        }
    }
    *w = here.w;
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::{normal_matrix, stream};

    #[test]
    fn the_gradient_is_that_of_the_density() {
        let generator = &mut stream(1, 0);
        let normals: Vec<Matrix> = (0..3).map(|i| normal_matrix(generator, 6, 2 + i)).collect();
        let root = normal_matrix(generator, 3, 5);
        let squares = product(root.as_ref(), root.transpose());
        let precision = Matrix::from_fn(3, 3, |i, j| (i + j) as f64);
        let target = Target::new(&squares, 7.0, &normals, precision).unwrap();
        let point = |space: &Matrix| (0..space.ncols()).map(|_| normal(generator)).collect();
        let points: Points = target.spaces.iter().map(point).collect();
        let here = height(&target, &points, 0.6).unwrap();
        for (i, k) in (0..3).flat_map(|i| (0..4 - i).map(move |k| (i, k))) {
            let at = |shift: f64| {
                let mut moved = points.clone();
                moved[i][k] += shift;
                height(&target, &moved, 0.6).unwrap().log_density
            };
            assert!(((at(1e-6) - at(-1e-6)) / 2e-6 / here.gradient[i][k] - 1.0).abs() < 1e-5);
        }
    }
}
