//! The rotations that meet the restrictions at one reduced form and one solution for the shocks
//! that equalities identify.

use super::expression::{Ratio, Smooth, Translator};
use super::geometry::Section;
use super::subspaces::Subspace;
use crate::orthonormal::dot;
use crate::restrict::Basis;
use crate::solve::Rotation;

/// A point on a boundary may fail it by this much.
pub const ROUNDING: f64 = 1e-11;

/// Its ratio is at least zero.
pub struct Inequality {
    pub ratio: Ratio,
    pub strict: bool,
    /// The restriction that it comes from; none for the normalisation.
    pub restriction: Option<usize>,
    pub places: Vec<usize>,
}

impl Inequality {
    /// The place and the normal, if it is a half-space through the origin in one column.
    pub fn half_space(&self) -> Option<&(usize, Vec<f64>)> {
        let Ratio { numerator, denominator } = &self.ratio;
        let plain = denominator.is_none() && numerator.is_linear() && self.places.len() == 1;
        numerator.smooth.linear.first().filter(|_| plain && numerator.smooth.constant == 0.0)
    }
}

/// Multiplies out each ratio whose denominator has its sign from another inequality. That one
/// becomes strict, since a denominator must not vanish.
pub fn clear_denominators(inequalities: &mut [Inequality]) {
    for own in 0..inequalities.len() {
        let Some(below) = &inequalities[own].ratio.denominator else { continue };
        let signing = inequalities.iter().enumerate().find_map(|(index, other)| {
            let Ratio { numerator, denominator } = &other.ratio;
            let is_plain = denominator.is_none() && numerator.is_linear() && below.is_linear();
            Some((index, is_plain.then(|| below.smooth.sign_beside(&numerator.smooth))??))
        });
        let cleared = Ratio { denominator: None, ..inequalities[own].ratio.clone() };
        let places = cleared.places();
        if let Some((index, sign)) = signing.filter(|_| !places.is_empty()) {
            inequalities[index].strict = true;
            (inequalities[own].ratio, inequalities[own].places) = (cleared, places);
            if sign < 0.0 {
                inequalities[own].ratio.numerator.negate();
            }
        }
    }
}

/// An equality with a constant or across columns: its expression is zero.
pub struct Link {
    pub smooth: Smooth,
    pub restriction: usize,
}

/// A column that is free to move.
pub struct Free {
    pub subspace: Subspace,
    /// The links of which it is the last column, and whether any link touches it.
    pub links: Vec<Link>,
    pub is_linked: bool,
    /// The inequalities that touch it, and those of which it is the last column.
    pub touching: Vec<usize>,
    pub closing: Vec<usize>,
    /// A normal that it may be flipped to agree with, as only one of its signs can.
    pub orienting: Option<Vec<f64>>,
    /// The pieces of the sphere that its own linear restrictions allow.
    pub sections: Vec<Section>,
}

pub struct Region {
    pub variables: usize,
    /// The identified columns; the others are zero.
    pub fixed: Rotation,
    /// In the order in which they are drawn.
    pub free: Vec<Free>,
    pub inequalities: Vec<Inequality>,
    /// Whether the equalities are zeros on subspaces that are nested or apart.
    pub is_nested: bool,
    /// Whether there is one free column, and its sections are the whole region.
    pub is_polyhedral: bool,
    /// Whether inequalities were found to hold only as equalities.
    pub is_flattened: bool,
}

impl Region {
    pub fn translator<'a>(&'a self, basis: &'a Basis) -> Translator<'a> {
        let free = self.free.iter().map(|own| (own.subspace.column, &own.subspace.normals));
        Translator { basis, fixed: &self.fixed, free: free.collect() }
    }

    pub fn entries(&self) -> usize {
        self.variables * self.free.len()
    }

    pub fn column<'a>(&self, point: &'a [f64], place: usize) -> &'a [f64] {
        &point[place * self.variables..][..self.variables]
    }

    pub fn column_mut<'a>(&self, point: &'a mut [f64], place: usize) -> &'a mut [f64] {
        &mut point[place * self.variables..][..self.variables]
    }

    /// The other places whose columns are orthogonal to the one in `place`.
    pub fn neighbours(&self, place: usize) -> impl Iterator<Item = usize> + '_ {
        let regime = |place: usize| self.free[place].subspace.column.regime;
        (0..self.free.len()).filter(move |&other| other != place && regime(other) == regime(place))
    }

    pub fn earlier(&self, place: usize) -> impl Iterator<Item = usize> + '_ {
        self.neighbours(place).take_while(move |&other| other < place)
    }

    /// The dimension of the rotations that meet the zeros, or a little more.
    pub fn dimension(&self) -> usize {
        let room = |(place, own): (usize, &Free)| {
            own.subspace.axes.count().saturating_sub(1 + self.earlier(place).count())
        };
        self.free.iter().enumerate().map(room).sum()
    }

    /// Whether it is one convex cone's part of the sphere, which has no separate pieces.
    pub fn is_connected(&self) -> bool {
        self.is_polyhedral && matches!(&self.free[0].sections[..], [section] if section.is_cone)
    }

    pub fn slack(&self, inequality: usize, point: &[f64]) -> f64 {
        self.inequalities[inequality].ratio.slack(point, self.variables)
    }

    pub fn least_slack(&self, point: &[f64]) -> f64 {
        (0..self.inequalities.len()).map(|index| self.slack(index, point)).fold(1.0, f64::min)
    }

    /// Whether these inequalities have more slack than `floor`.
    #[inline]
    pub fn passes(&self, inequalities: &[usize], point: &[f64], floor: f64) -> bool {
        inequalities.iter().all(|&index| self.slack(index, point) > floor)
    }

    /// How far orthonormal columns are from meeting the equalities.
    pub fn equality_error(&self, point: &[f64]) -> f64 {
        let errors = self.free.iter().enumerate().flat_map(|(place, own)| {
            let column = self.column(point, place);
            let zeros = own.subspace.normals.iter().map(|normal| dot(normal, column));
            zeros.chain(own.links.iter().map(|link| link.smooth.value(point, self.variables)))
        });
        errors.map(f64::abs).fold(0.0, f64::max)
    }

    pub fn contains(&self, point: &[f64]) -> bool {
        self.least_slack(point) > -10.0 * ROUNDING && self.equality_error(point) < 10.0 * ROUNDING
    }

    pub fn orient(&self, point: &mut [f64], place: usize) {
        let column = self.column_mut(point, place);
        if self.free[place].orienting.as_ref().is_some_and(|normal| dot(normal, column) < 0.0) {
            column.iter_mut().for_each(|x| *x = -*x);
        }
    }

    pub fn rotation(&self, point: &[f64]) -> Rotation {
        let mut rotation = self.fixed.clone();
        for (place, own) in self.free.iter().enumerate() {
            rotation.column_mut(own.subspace.column).copy_from_slice(self.column(point, place));
        }
        rotation
    }

    /// The free columns of `rotation`, if it is in the region.
    pub fn locate(&self, rotation: &Rotation) -> Option<Vec<f64>> {
        let columns = self.free.iter().flat_map(|own| rotation.column(own.subspace.column));
        let point: Vec<f64> = columns.copied().collect();
        let own = self.rotation(&point);
        let same = own.0.iter().zip(&rotation.0).all(|(a, b)| {
            dense::entries(a).zip(dense::entries(b)).all(|(a, b)| (a - b).abs() < 1e-6)
        });
        (same && self.least_slack(&point) > -1e-8).then_some(point)
    }
}
