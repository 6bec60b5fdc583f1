//! Looks for a root where a path ended singular: a multiple or ill-conditioned one, or a continuum.

use super::point::{Point, complex, distance, real_part};
use super::system::System;
use dense::{Complex, Matrix};

/// A real point with a smaller residual is a root to working precision.
const RESIDUAL: f64 = 2e-14;
/// Rounding blurs a double root over the square root of that residual.
pub const SAME_SINGULAR_ROOT: f64 = 1e-6;
const PROBE: f64 = 1e-2;
/// A descent that stalls below this residual may stand in a valley that leads on to a root.
const VALLEY: f64 = 1e-6;
/// Below this residual a stride gains nothing.
const ROUNDING: f64 = 1e-15;
const STRIDE: f64 = 0.15;
const MOST_STRIDES: usize = 40;

/// The Jacobian by rows, each with minus its residual at the end. Each group has unit length.
fn equations(system: &System, member: &[f64], x: &[Complex]) -> Vec<Vec<Complex>> {
    let size = x.len();
    let mut rows = vec![vec![Complex::ZERO; size + 1]; size];
    for (own, (row, place)) in rows.iter_mut().zip(system.placed_rows()) {
        for (unknown, coefficient) in system.groups[row.group].clone().zip(&member[place]) {
            own[unknown] = coefficient.into();
            own[size] -= coefficient * x[unknown];
        }
    }
    for (own, quadric) in rows[system.rows.len()..].iter_mut().zip(&system.quadrics) {
        for (u, v, sign) in quadric.terms() {
            own[u] += sign * x[v];
            own[v] += sign * x[u];
            own[size] -= sign * x[u] * x[v];
        }
    }
    for (own, group) in rows[size - system.groups.len()..].iter_mut().zip(&system.groups) {
        group.clone().for_each(|unknown| own[unknown] = x[unknown].conj());
        let squared: f64 = x[group.clone()].iter().map(Complex::norm_sqr).sum();
        own[size] = (0.5 * (1.0 - squared)).into();
    }
    rows
}

fn linearise(system: &System, member: &[f64], x: &[f64]) -> Matrix {
    let rows = equations(system, member, &complex(x));
    Matrix::from_fn(x.len(), x.len() + 1, |i, j| rows[i][j].re)
}

fn from_pairs(parts: &[f64]) -> Point {
    parts.chunks_exact(2).map(|pair| Complex::new(pair[0], pair[1])).collect()
}

/// The same at a complex point, whose real and imaginary `parts` alternate.
fn linearise_pairs(system: &System, member: &[f64], parts: &[f64]) -> Matrix {
    let rows = equations(system, member, &from_pairs(parts));
    Matrix::from_fn(parts.len(), parts.len() + 1, |i, j| {
        let entry = rows[i / 2][j / 2] * if j % 2 == 0 { Complex::ONE } else { Complex::I };
        if i % 2 == 0 { entry.re } else { entry.im }
    })
}

fn residual(table: &Matrix) -> f64 {
    dense::norm(table.col_as_slice(table.nrows()))
}

/// Newton's step, shortened by a `ridge`.
fn step(table: &Matrix, ridge: f64) -> Vec<f64> {
    let size = table.nrows();
    let stacked = Matrix::from_fn(2 * size + 1, size + 1, |i, j| match i.checked_sub(size) {
        None => table[(i, j)],
        Some(i) => f64::from(i == j && j < size) * ridge,
    });
    let triangle = dense::qr_triangle(stacked.as_ref());
    let step = dense::solve_upper(triangle.get(..size, ..size), triangle.get(..size, size..));
    step.col_as_slice(0).to_vec()
}

fn shifted(x: &[f64], direction: &[f64], reach: f64) -> Vec<f64> {
    x.iter().zip(direction).map(|(x, dx)| x + reach * dx).collect()
}

/// Where Levenberg-Marquardt steps from `x` stop, and the residual there.
fn descend(linearised: impl Fn(&[f64]) -> Matrix, mut x: Vec<f64>) -> (Vec<f64>, f64) {
    let mut table = linearised(&x);
    let mut damping = 1.0;
    for _ in 0..120 {
        let current = residual(&table);
        let ridge = damping * current;
        let trial = shifted(&x, &step(&table, ridge), 1.0);
        let next = linearised(&trial);
        if residual(&next) < current {
            let creeping = residual(&next) > 0.999 * current;
            (x, table, damping) = (trial, next, (damping / 4.0).max(1e-2));
            if creeping {
                break;
            }
        } else if current < RESIDUAL || ridge > 10.0 {
            break;
        } else {
            damping *= 8.0;
        }
    }
    (x, residual(&table))
}

/// The root that descent reaches from `x`, if it reaches one. It stalls in a curved valley of near
/// roots, so there each Newton step along the valley is followed by a descent back into it.
fn descend_valley(linearised: impl Fn(&[f64]) -> Matrix, x: Vec<f64>) -> Option<Vec<f64>> {
    let (mut x, mut height) = descend(&linearised, x);
    for _ in 0..MOST_STRIDES {
        if !(ROUNDING..VALLEY).contains(&height) {
            break;
        }
        let along = step(&linearised(&x), f64::EPSILON);
        let longest = (STRIDE / dense::norm(&along)).min(1.0);
        let lower = [1.0, 0.25, 0.06]
            .into_iter()
            .map(|share| descend(&linearised, shifted(&x, &along, share * longest)))
            .find(|(_, next)| *next < height);
        let Some(lower) = lower else { break };
        (x, height) = lower;
    }
    (height < RESIDUAL).then_some(x)
}

/// The real root that a search from the real part of `end` reaches, if it reaches one.
pub fn real_root_from(system: &System, member: &[f64], end: &[Complex]) -> Option<Vec<f64>> {
    descend_valley(|x| linearise(system, member, x), real_part(system, end))
}

/// The same for a complex root.
pub fn complex_root_from(system: &System, member: &[f64], end: &[Complex]) -> Option<Point> {
    let parts = end.iter().flat_map(|value| [value.re, value.im]).collect();
    descend_valley(|x| linearise_pairs(system, member, x), parts).map(|x| from_pairs(&x))
}

/// Whether real roots run on from `root` along a direction in which the Jacobian is singular.
pub fn on_continuum(system: &System, member: &[f64], root: &[f64]) -> bool {
    let size = root.len();
    let Some(svd) = dense::svd(linearise(system, member, root).get(.., ..size)) else {
        return false;
    };
    let leads_on = |direction: usize, reach: f64| {
        let start = shifted(root, svd.right.col_as_slice(direction), reach);
        let (end, height) = descend(|x| linearise(system, member, x), start);
        let moved = distance(system, &complex(root), &complex(&end), false);
        height < RESIDUAL && (0.5 * reach..2.0 * reach).contains(&moved)
    };
    // Two reaches, so that a second isolated root nearby is not taken for a continuum.
    (0..size).any(|k| svd.values[k] < 1e-5 && leads_on(k, PROBE) && leads_on(k, PROBE / 8.0))
}
