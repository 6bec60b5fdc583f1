//! The order of elimination, fixed in advance so that all lanes can follow it together.

use super::gauss::PANEL;
use super::system::{Quadric, System};
use dense::Complex;
use std::ops::Range;

/// Calls `$call` with the sizes as literals where they are common, so that its loops unroll.
macro_rules! with_sizes {
    ($sizes:expr, $names:pat => $call:expr, [$($common:tt),*]) => {
        match $sizes {
            $($common => { let $names = $common; $call })*
            $names => $call,
        }
    };
}

macro_rules! with_group_sizes {
    ($group:expr, $names:pat => $call:expr) => {
        with_sizes!(($group.pivots, $group.free), $names => $call,
            [(2, 1), (2, 2), (3, 1), (3, 2), (3, 3), (4, 2), (4, 3), (4, 4), (5, 3)])
    };
}

pub(super) use {with_group_sizes, with_sizes};

#[derive(Debug, Clone, Copy)]
pub struct GroupPlan {
    /// The first slot. A group's slots hold the unknowns that its rows and its scale eliminate,
    /// then those that stay free.
    pub start: usize,
    pub pivots: usize,
    pub free: usize,
    /// Where its coefficients, its elimination table and its columns of the core begin.
    pub coefficients: usize,
    pub table: usize,
    pub core: usize,
}

/// The gradient of a quadric on one group: slot `i` has `x[partners[i]]`.
#[derive(Debug, Clone)]
pub struct Side {
    pub group: GroupPlan,
    pub partners: Vec<usize>,
}

#[derive(Debug, Clone)]
pub struct QuadricPlan {
    /// Its place in the system.
    pub index: usize,
    /// One side for a quadric within a group, otherwise two.
    pub sides: Vec<Side>,
    /// Its value, as a share of a side's gradient times that side's unknowns.
    pub share: f64,
    /// The zeros in its row of the core that the elimination reads.
    pub gaps: Vec<Range<usize>>,
}

impl QuadricPlan {
    /// Its two groups, which may be one.
    #[inline]
    pub fn ends(&self) -> [&GroupPlan; 2] {
        [&self.sides[0].group, &self.sides[self.sides.len() - 1].group]
    }
}

#[derive(Debug, Clone)]
pub struct Plan {
    pub groups: Vec<GroupPlan>,
    /// In the order of their first groups, which keeps the core's lower left corner empty.
    pub quadrics: Vec<QuadricPlan>,
    /// The unknown in each slot.
    pub unknowns: Vec<usize>,
    /// For each coefficient in slot order, its place in a member.
    pub coefficients: Vec<usize>,
    /// Multiples of slots that gradients need. They stand after the slots.
    pub multiples: Vec<(usize, f64)>,
    pub table_size: usize,
    /// For each panel of the core, the row from which on it is zero throughout the elimination.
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
            table += pivots * (free + 2);
            core += free;
        }
        let mut slots = vec![0; unknowns.len()];
        unknowns.iter().enumerate().for_each(|(slot, &unknown)| slots[unknown] = slot);
        let mut multiples = Vec::new();
        let mut place = |multiple: (usize, f64)| {
            if multiple.1 == 1.0 {
                return multiple.0;
            }
            let known = multiples.iter().position(|own| *own == multiple);
            slots.len()
                + known.unwrap_or_else(|| {
                    multiples.push(multiple);
                    multiples.len() - 1
                })
        };
        let mut sides = |quadric: &Quadric| {
            let mut gradient = vec![(0, 0.0); slots.len()];
            for (u, v, sign) in quadric.terms() {
                gradient[slots[u]] = (slots[v], sign);
                gradient[slots[v]] = (slots[u], if u == v { 2.0 * sign } else { sign });
            }
            let distinct = if quadric.groups[0] == quadric.groups[1] { 1 } else { 2 };
            let side = |&group: &usize| Side {
                group: groups[group],
                partners: gradient[system.groups[group].clone()]
                    .iter()
                    .copied()
                    .map(&mut place)
                    .collect(),
            };
            quadric.groups[..distinct].iter().map(side).collect()
        };
        let first_column =
            |quadric: &Quadric| groups[quadric.groups[0].min(quadric.groups[1])].core;
        let mut sorted: Vec<_> = system.quadrics.iter().enumerate().collect();
        sorted.sort_by_key(|(_, quadric)| first_column(quadric));
        let front = |first: usize| {
            let end = core.min(first + PANEL);
            sorted.partition_point(|(_, quadric)| first_column(quadric) < end).max(end)
        };
        let fronts: Vec<usize> = (0..core).step_by(PANEL).map(front).collect();
        let plan_quadric = |(row, &(index, quadric)): (usize, &(usize, &Quadric))| {
            let sides: Vec<Side> = sides(quadric);
            let gaps = gaps(&sides, PANEL * fronts.partition_point(|&front| front <= row)..core);
            QuadricPlan { index, share: 0.5 * sides.len() as f64, sides, gaps }
        };
        let quadrics = sorted.iter().enumerate().map(plan_quadric).collect();
        Self { groups, quadrics, unknowns, coefficients, multiples, table_size: table, fronts }
    }

    /// The real operations in one lane of one Newton step.
    pub fn operations(&self) -> usize {
        let per_group = |group: &GroupPlan| {
            let (pivots, size) = (group.pivots, group.pivots + group.free);
            let eliminating: usize = (0..pivots).map(|pivot| (size + 1 - pivot) * pivots).sum();
            3 * (pivots - 1) * size + eliminating + 2 * pivots * group.free
        };
        let per_quadric = |QuadricPlan { sides, .. }: &QuadricPlan| {
            let reducing = sides.iter().map(|side| side.group.pivots * (side.group.free + 2));
            sides[0].partners.len() + reducing.sum::<usize>()
        };
        let order = self.quadrics.len();
        let per_column = |step: usize| {
            (self.fronts[step / PANEL] - step - 1) * (order + 2 - step) + 2 * step + 2
        };
        let groups: usize = self.groups.iter().map(per_group).sum();
        let core: usize = (0..order).map(per_column).sum();
        8 * (groups + self.quadrics.iter().map(per_quadric).sum::<usize>() + core)
    }
}

/// The runs of `columns` that belong to none of `sides`.
fn gaps(sides: &[Side], columns: Range<usize>) -> Vec<Range<usize>> {
    let span = |side: &Side| side.group.core..side.group.core + side.group.free;
    let mut spans: Vec<_> = sides.iter().map(span).collect();
    spans.sort_by_key(|span| (span.start, span.end));
    let starts = std::iter::once(columns.start).chain(spans.iter().map(|span| span.end));
    let ends = spans.iter().map(|span| span.start).chain([columns.end]);
    starts.zip(ends).map(|(start, end)| start..end).filter(|gap| !gap.is_empty()).collect()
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
    // The scale takes the next, and a group's first unknowns are those in general position.
    order[rows.len() / size..].sort_unstable();
    order
}
