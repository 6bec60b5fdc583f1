//! The order of elimination, fixed in advance so that all lanes can follow it together.

use super::system::{Quadric, System};
use dense::Complex;

#[derive(Debug, Clone, Copy)]
pub struct GroupPlan {
    /// The first slot. A group's slots hold the unknowns that its rows and its patch eliminate,
    /// then those that stay free.
    pub start: usize,
    pub pivots: usize,
    pub free: usize,
    /// Where its coefficients, its elimination table and its columns of the core begin.
    pub coefficients: usize,
    pub table: usize,
    pub core: usize,
}

/// The gradient of a quadric on one group: slot `i` has `factors[i] * x[partners[i]]`.
#[derive(Debug, Clone)]
pub struct Side {
    pub group: GroupPlan,
    pub partners: Vec<(usize, f64)>,
}

#[derive(Debug, Clone)]
pub struct Plan {
    pub groups: Vec<GroupPlan>,
    /// One side for a quadric within a group, otherwise two.
    pub quadrics: Vec<Vec<Side>>,
    /// The unknown in each slot.
    pub unknowns: Vec<usize>,
    /// For each coefficient in slot order, its place in a member.
    pub coefficients: Vec<usize>,
    pub table_size: usize,
    /// For each column of the core, the row from which on it is zero throughout the elimination.
    pub fronts: Vec<usize>,
}

impl Plan {
    /// Pivots that suit `member` suit nearly every member on a path to it.
    pub fn new(system: &System, member: &[Complex]) -> Self {
        let (mut groups, mut unknowns, mut coefficients) = (Vec::new(), Vec::new(), Vec::new());
        let (mut table, mut core) = (0, 0);
        for (index, range) in system.groups.iter().enumerate() {
            let order = pivot_order(system.coefficients_of(index, member), range.len());
            let (rows, free) = (system.rows_in(index), system.freedom(index));
            let first = coefficients.len();
            let (start, pivots) = (range.start, rows + 1);
            groups.push(GroupPlan { start, pivots, free, coefficients: first, table, core });
            unknowns.extend(order.iter().map(|k| start + k));
            for row in 0..rows {
                coefficients.extend(order.iter().map(|k| first + row * range.len() + k));
            }
            table += pivots * (range.len() + 2);
            core += free;
        }
        let mut slots = vec![0; unknowns.len()];
        unknowns.iter().enumerate().for_each(|(slot, &unknown)| slots[unknown] = slot);
        let sides = |quadric: &Quadric| {
            let mut gradient = vec![(0, 0.0); slots.len()];
            for (u, v, sign) in quadric.terms() {
                gradient[slots[u]] = (slots[v], sign);
                gradient[slots[v]] = (slots[u], if u == v { 2.0 * sign } else { sign });
            }
            let distinct = if quadric.groups[0] == quadric.groups[1] { 1 } else { 2 };
            let side = |&group: &usize| Side {
                group: groups[group],
                partners: gradient[system.groups[group].clone()].to_vec(),
            };
            quadric.groups[..distinct].iter().map(side).collect()
        };
        let quadrics = system.quadrics.iter().map(sides).collect();
        let front = |column: usize| {
            let reaches = |own: &Quadric| own.groups.iter().any(|&g| groups[g].core <= column);
            system.quadrics.iter().rposition(reaches).map_or(column, |row| row.max(column)) + 1
        };
        let fronts = (0..core).map(front).collect();
        Self { groups, quadrics, unknowns, coefficients, table_size: table, fronts }
    }
}

/// The columns in the order in which Gaussian elimination, row by row, would choose them.
fn pivot_order(rows: &[Complex], size: usize) -> Vec<usize> {
    let mut rows = rows.to_vec();
    let mut order: Vec<usize> = (0..size).collect();
    for step in 0..rows.len() / size {
        let (row, later) = rows[step * size..].split_at_mut(size);
        let weight = |k: &usize| row[order[*k]].norm_sqr();
        let best = (step..size).max_by(|a, b| weight(a).total_cmp(&weight(b))).unwrap_or(step);
        order.swap(step, best);
        for other in later.chunks_exact_mut(size) {
            let factor = other[order[step]] / row[order[step]];
            other.iter_mut().zip(&*row).for_each(|(entry, pivot)| *entry -= factor * pivot);
        }
    }
    // The patch takes the next, and a group's first unknowns are those in general position.
    order[rows.len() / size..].sort_unstable();
    order
}
