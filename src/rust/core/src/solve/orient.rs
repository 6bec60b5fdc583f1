//! Applies the paper's sign normalisation to a group of columns that can only flip together.

use super::admit::Rotation;
use crate::restrict::{Basis, Column, Scheme, ZERO_ENTRY};

#[derive(Debug, Clone)]
pub struct SignGroup {
    columns: Vec<Column>,
    can_flip: bool,
    /// The columns whose own entry must not be negative.
    normalised: Vec<Column>,
    /// Whether its sign matters to another column, so that it cannot be chosen here.
    entangled: bool,
    /// The inequalities that orient a lone column.
    orienting: Vec<usize>,
}

impl SignGroup {
    pub fn new(scheme: &Scheme, columns: &[Column], can_flip: bool) -> Self {
        let (mut entangled, mut orienting) = (columns.len() > 1, Vec::new());
        for (index, restriction) in scheme.restrictions.iter().enumerate() {
            if restriction.terms().any(|term| columns.contains(&term.column())) {
                if restriction.terms().any(|term| !columns.contains(&term.column())) {
                    entangled = true;
                } else if restriction.orients(columns[0].shock) {
                    orienting.push(index);
                }
            }
        }
        let normalised =
            columns.iter().copied().filter(|c| !scheme.oriented_by_signs(c.shock)).collect();
        Self { columns: columns.to_vec(), can_flip, normalised, entangled, orienting }
    }

    /// Adds to `kept` the orientations of `rotation` that the normalisation allows. A zero own
    /// entry allows both; the sign restrictions, and then the fall-back rule, choose between them.
    pub fn orient(
        &self,
        scheme: &Scheme,
        basis: &Basis,
        mut rotation: Rotation,
        kept: &mut Vec<Rotation>,
    ) {
        let (mut as_is, mut flipped) = (true, self.can_flip);
        for &column in &self.normalised {
            let own = basis.value(scheme.own_entry(column), rotation.column(column));
            as_is &= own.value >= -ZERO_ENTRY * own.size;
            flipped &= own.value <= ZERO_ENTRY * own.size;
        }
        if as_is && flipped {
            let mut mirror = rotation.clone();
            mirror.flip(&self.columns);
            if self.entangled {
                return kept.extend([rotation, mirror]);
            }
            let column = self.columns[0];
            let faults = |rotation: &Rotation| {
                let failures = rotation.failures(scheme, basis, &self.orienting).count();
                (failures, scheme.preferred_sign(basis, column, rotation.column(column)) < 0.0)
            };
            return kept.push(if faults(&mirror) < faults(&rotation) { mirror } else { rotation });
        }
        if flipped {
            rotation.flip(&self.columns);
        }
        if as_is || flipped {
            kept.push(rotation);
        }
    }
}

/// The orientations of `rotation` that all of `groups` allow.
pub fn orient_all(
    groups: &[SignGroup],
    scheme: &Scheme,
    basis: &Basis,
    rotation: Rotation,
) -> Vec<Rotation> {
    groups.iter().fold(vec![rotation], |rotations, group| {
        let mut kept = Vec::with_capacity(rotations.len());
        rotations.into_iter().for_each(|rotation| group.orient(scheme, basis, rotation, &mut kept));
        kept
    })
}
