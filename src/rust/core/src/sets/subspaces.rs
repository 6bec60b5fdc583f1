//! The subspace that zeros and identified shocks leave to each free column.

use crate::orthonormal::Orthonormal;
use crate::restrict::Column;

#[derive(Clone)]
pub struct Subspace {
    pub column: Column,
    /// What the column is orthogonal to, and a basis of the rest.
    pub normals: Orthonormal,
    pub axes: Orthonormal,
}

impl Subspace {
    pub fn new(column: Column, normals: Orthonormal) -> Self {
        Self { column, axes: normals.complement(), normals }
    }

    pub fn lies_in(&self, other: &Self) -> bool {
        self.column.regime == other.column.regime && self.normals.spans(&other.normals)
    }

    /// Whether nothing is asked of the two columns together.
    pub fn is_apart_from(&self, other: &Self) -> bool {
        self.column.regime != other.column.regime || self.normals.spans(&other.axes)
    }

    /// Whether it lost a dimension.
    pub fn exclude(&mut self, directions: &Orthonormal) -> bool {
        let added = directions.iter().filter(|own| self.normals.push(own).is_some()).count() > 0;
        if added {
            self.axes = self.normals.complement();
        }
        added
    }
}

/// Where as many columns lie in a subspace as it has dimensions, they fill it, and all others are
/// orthogonal to it. That is how zeros on the other shocks confine those that proxies measure.
/// Returns a column that has no room, if there is one.
pub fn share_out(subspaces: &mut [Subspace]) -> Option<Column> {
    loop {
        let mut changed = false;
        for place in 0..subspaces.len() {
            let own = &subspaces[place];
            let within: Vec<bool> = subspaces.iter().map(|other| other.lies_in(own)).collect();
            let count = within.iter().filter(|&&within| within).count();
            if count > own.axes.count() {
                return Some(own.column);
            }
            if count == own.axes.count() && own.normals.count() > 0 {
                let Subspace { column, axes, .. } = own.clone();
                for (other, _) in subspaces.iter_mut().zip(within).filter(|(_, within)| !within) {
                    changed |= other.column.regime == column.regime && other.exclude(&axes);
                }
            }
        }
        if !changed {
            return None;
        }
    }
}

/// Drops the columns that nobody asks about and that can be completed, in the same number of ways,
/// whatever the others are.
pub fn drop_idle(subspaces: &mut Vec<Subspace>, is_needed: impl Fn(Column) -> bool) {
    let is_idle = |own: &Subspace, all: &[Subspace]| {
        !is_needed(own.column)
            && all.iter().all(|other| other.lies_in(own) || other.is_apart_from(own))
    };
    while let Some(place) = subspaces.iter().position(|own| is_idle(own, subspaces)) {
        subspaces.remove(place);
    }
}

/// Whether any two are nested or apart. Rotations that keep every subspace then carry any solution
/// of the zeros to any other, so drawing the columns in turn, the smallest subspace first, is
/// uniform.
pub fn are_nested(subspaces: &[Subspace]) -> bool {
    let fits = |a: &Subspace, b: &Subspace| a.lies_in(b) || b.lies_in(a) || a.is_apart_from(b);
    subspaces.iter().enumerate().all(|(place, a)| subspaces[..place].iter().all(|b| fits(a, b)))
}
