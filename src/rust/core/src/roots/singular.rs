//! Looks for a real root where a path ended singular: a multiple root, or a continuum.

use super::point::{complex, distance};
use super::system::System;
use dense::Matrix;

/// A real point with a smaller residual is a root to working precision.
const RESIDUAL: f64 = 2e-14;
/// Rounding blurs a double root over the square root of that residual.
pub const SAME_SINGULAR_ROOT: f64 = 1e-6;
const PROBE: f64 = 1e-2;

/// The Jacobian, with minus the residual as one more column. Each group has unit length.
fn linearise(system: &System, member: &[f64], x: &[f64]) -> Matrix {
    let size = x.len();
    let mut table = Matrix::zeros(size, size + 1);
    for (index, (row, place)) in system.placed_rows().enumerate() {
        for (unknown, coefficient) in system.groups[row.group].clone().zip(&member[place]) {
            table[(index, unknown)] = *coefficient;
            table[(index, size)] -= coefficient * x[unknown];
        }
    }
    for (index, quadric) in (system.rows.len()..).zip(&system.quadrics) {
        for (u, v, sign) in quadric.terms() {
            table[(index, u)] += sign * x[v];
            table[(index, v)] += sign * x[u];
            table[(index, size)] -= sign * x[u] * x[v];
        }
    }
    for (index, group) in (size - system.groups.len()..).zip(&system.groups) {
        group.clone().for_each(|unknown| table[(index, unknown)] = x[unknown]);
        table[(index, size)] = 0.5 * (1.0 - dense::dot(&x[group.clone()], &x[group.clone()]));
    }
    table
}

/// The real root that Levenberg-Marquardt steps reach from `x`, if they reach one.
pub fn refine(system: &System, member: &[f64], mut x: Vec<f64>) -> Option<Vec<f64>> {
    let size = x.len();
    let residual = |table: &Matrix| dense::norm(table.col_as_slice(size));
    let mut table = linearise(system, member, &x);
    let mut damping = 1.0;
    for _ in 0..120 {
        let current = residual(&table);
        let ridge = damping * current;
        let stacked = Matrix::from_fn(2 * size + 1, size + 1, |i, j| match i.checked_sub(size) {
            None => table[(i, j)],
            Some(i) => f64::from(i == j && j < size) * ridge,
        });
        let triangle = dense::qr_triangle(stacked.as_ref());
        let step = dense::solve_upper(triangle.get(..size, ..size), triangle.get(..size, size..));
        let trial: Vec<f64> = x.iter().zip(step.col_as_slice(0)).map(|(x, dx)| x + dx).collect();
        let next = linearise(system, member, &trial);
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
    (residual(&table) < RESIDUAL).then_some(x)
}

/// Whether real roots run on from `root` along a direction in which the Jacobian is singular.
pub fn on_continuum(system: &System, member: &[f64], root: &[f64]) -> bool {
    let size = root.len();
    let Some(svd) = dense::svd(linearise(system, member, root).get(.., ..size)) else {
        return false;
    };
    let leads_on = |direction: usize, reach: f64| {
        let direction = svd.right.col_as_slice(direction);
        let start = root.iter().zip(direction).map(|(x, dx)| x + reach * dx).collect();
        refine(system, member, start).is_some_and(|end| {
            let moved = distance(system, &complex(root), &complex(&end), false);
            (0.5 * reach..2.0 * reach).contains(&moved)
        })
    };
    // Two reaches, so that a second isolated root nearby is not taken for a continuum.
    (0..size).any(|k| svd.values[k] < 1e-5 && leads_on(k, PROBE) && leads_on(k, PROBE / 8.0))
}
