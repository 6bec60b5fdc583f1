//! Terms at one reduced form, as functions of the columns that are still free.
//!
//! A point holds those columns one after another, and `place` numbers them.

use crate::orthonormal::{Orthonormal, dot, length};
use crate::restrict::{Basis, Column, Linear, Term};
use crate::solve::Rotation;
use dense::add_scaled;

/// What is left of a combination is rounding error if it is below this share of its terms.
const CANCELLED: f64 = 1e-10;

/// A constant, plus `vector · q` and `q' matrix q` for the columns `q` in some places.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Smooth {
    pub constant: f64,
    pub linear: Vec<(usize, Vec<f64>)>,
    pub quadratic: Vec<(usize, Vec<f64>)>,
}

#[derive(Debug, Clone, Default)]
pub struct Expression {
    pub smooth: Smooth,
    /// Absolute values, each with its sign.
    pub absolutes: Vec<(f64, Smooth)>,
    /// A bound on its absolute value.
    pub size: f64,
}

#[derive(Debug, Clone)]
pub struct Ratio {
    pub numerator: Expression,
    pub denominator: Option<Expression>,
}

fn part(parts: &mut Vec<(usize, Vec<f64>)>, place: usize, entries: usize) -> &mut [f64] {
    let index = parts.iter().position(|own| own.0 == place).unwrap_or_else(|| {
        parts.push((place, vec![0.0; entries]));
        parts.len() - 1
    });
    &mut parts[index].1
}

impl Smooth {
    pub fn add_linear(&mut self, place: usize, weight: f64, vector: &[f64]) {
        add_scaled(part(&mut self.linear, place, vector.len()), weight, vector);
    }

    /// `self += weight * other`, for one without quadratic parts.
    pub fn add(&mut self, weight: f64, other: &Self) {
        self.constant += weight * other.constant;
        other.linear.iter().for_each(|(place, vector)| self.add_linear(*place, weight, vector));
    }

    /// The sign of the factor, if it is a multiple of `other`. Neither has quadratic parts.
    pub fn sign_beside(&self, other: &Self) -> Option<f64> {
        [1.0, -1.0].into_iter().find(|sign| {
            let mut gap = self.clone();
            gap.add(-sign * self.size() / other.size(), other);
            gap.size() < CANCELLED * self.size()
        })
    }

    fn negate(&mut self) {
        let parts = self.linear.iter_mut().chain(&mut self.quadratic);
        parts.flat_map(|own| &mut own.1).chain([&mut self.constant]).for_each(|x| *x = -*x);
    }

    pub fn places(&self) -> impl Iterator<Item = usize> + '_ {
        self.linear.iter().chain(&self.quadratic).map(|(place, _)| *place)
    }

    fn size(&self) -> f64 {
        let parts = self.linear.iter().chain(&self.quadratic);
        self.constant.abs() + parts.map(|(_, entries)| length(entries)).sum::<f64>()
    }

    #[inline]
    pub fn value(&self, point: &[f64], n: usize) -> f64 {
        let mut value = self.constant;
        for (place, vector) in &self.linear {
            value += dot(vector, &point[place * n..][..n]);
        }
        for (place, matrix) in &self.quadratic {
            let column = &point[place * n..][..n];
            let rows = matrix.chunks_exact(n).zip(column);
            value += rows.map(|(row, x)| x * dot(row, column)).sum::<f64>();
        }
        value
    }

    /// Adds `factor` times the gradient to `sum`, which has the layout of a point.
    pub fn add_gradient(&self, point: &[f64], n: usize, factor: f64, sum: &mut [f64]) {
        for (place, vector) in &self.linear {
            add_scaled(&mut sum[place * n..], factor, vector);
        }
        for (place, matrix) in &self.quadratic {
            for (row, x) in matrix.chunks_exact(n).zip(&point[place * n..]) {
                add_scaled(&mut sum[place * n..], 2.0 * factor * x, row);
            }
        }
    }
}

impl Expression {
    /// `smooth` translates a combination without absolute values.
    pub fn new(linear: &Linear, smooth: &impl Fn(&Linear) -> Smooth) -> Self {
        let mut expression = Self::from(smooth(linear));
        for (sign, inner) in &linear.absolutes {
            let inner = smooth(inner);
            expression.size += inner.size();
            match inner.places().next() {
                None => expression.smooth.constant += sign * inner.constant.abs(),
                Some(_) => expression.absolutes.push((*sign, inner.clone())),
            }
        }
        expression
    }

    pub fn parts(&self) -> impl Iterator<Item = &Smooth> {
        std::iter::once(&self.smooth).chain(self.absolutes.iter().map(|(_, inner)| inner))
    }

    pub fn negate(&mut self) {
        self.smooth.negate();
        self.absolutes.iter_mut().for_each(|(sign, _)| *sign = -*sign);
    }

    pub fn is_linear(&self) -> bool {
        self.absolutes.is_empty() && self.smooth.quadratic.is_empty()
    }

    #[inline]
    pub fn value(&self, point: &[f64], n: usize) -> f64 {
        let add = |sum, (sign, inner): &(f64, Smooth)| sum + sign * inner.value(point, n).abs();
        self.absolutes.iter().fold(self.smooth.value(point, n), add)
    }

    pub fn add_gradient(&self, point: &[f64], n: usize, factor: f64, sum: &mut [f64]) {
        self.smooth.add_gradient(point, n, factor, sum);
        for (sign, inner) in &self.absolutes {
            inner.add_gradient(point, n, factor * sign * inner.value(point, n).signum(), sum);
        }
    }
}

impl From<Smooth> for Expression {
    fn from(smooth: Smooth) -> Self {
        Self { size: smooth.size(), smooth, absolutes: Vec::new() }
    }
}

/// Below this share of its size a denominator is zero.
pub const ZERO_DENOMINATOR: f64 = 1e-9;

impl Ratio {
    pub fn new(
        numerator: &Linear,
        denominator: Option<&Linear>,
        smooth: &impl Fn(&Linear) -> Smooth,
    ) -> Self {
        let denominator = denominator.map(|linear| Expression::new(linear, smooth));
        Self { numerator: Expression::new(numerator, smooth), denominator }
    }

    pub fn parts(&self) -> impl Iterator<Item = &Smooth> {
        self.numerator.parts().chain(self.denominator.iter().flat_map(Expression::parts))
    }

    /// The places that it depends on, rising.
    pub fn places(&self) -> Vec<usize> {
        let mut places: Vec<usize> = self.parts().flat_map(Smooth::places).collect();
        places.sort_unstable();
        places.dedup();
        places
    }

    /// The size of its values where the denominator is not small.
    pub fn size(&self) -> f64 {
        self.numerator.size / self.denominator.as_ref().map_or(1.0, |below| below.size)
    }

    /// NaN where the denominator is zero.
    pub fn value(&self, point: &[f64], n: usize) -> f64 {
        let above = self.numerator.value(point, n);
        let Some(denominator) = &self.denominator else { return above };
        let below = denominator.value(point, n);
        if below.abs() > ZERO_DENOMINATOR * denominator.size { above / below } else { f64::NAN }
    }

    /// A number from -1 to 1 with the ratio's sign.
    #[inline]
    pub fn slack(&self, point: &[f64], n: usize) -> f64 {
        let above = self.numerator.value(point, n) / self.numerator.size.max(f64::MIN_POSITIVE);
        let Some(denominator) = &self.denominator else { return above };
        let below = denominator.value(point, n);
        // Rounding must not choose the sign of a denominator, and with it the side of the bound.
        if below.abs() > ZERO_DENOMINATOR * denominator.size {
            above * below.signum()
        } else {
            -1.0
        }
    }

    pub fn add_gradient(&self, point: &[f64], n: usize, factor: f64, sum: &mut [f64]) {
        let below = self.denominator.as_ref().map_or(1.0, |below| below.value(point, n));
        self.numerator.add_gradient(point, n, factor / below, sum);
        if let Some(denominator) = &self.denominator {
            denominator.add_gradient(point, n, -factor * self.value(point, n) / below, sum);
        }
    }
}

/// Gives terms their meaning: the columns in `free` vary, each orthogonal to its normals, and the
/// others are those of `fixed`.
pub struct Translator<'a> {
    pub basis: &'a Basis,
    pub fixed: &'a Rotation,
    pub free: Vec<(Column, &'a Orthonormal)>,
}

impl Translator<'_> {
    /// Leaves out what the normals make zero, so that a restriction that they settle has no part.
    pub fn smooth(&self, linear: &Linear) -> Smooth {
        let mut smooth = Smooth { constant: linear.constant, ..Smooth::default() };
        let mut size = linear.constant.abs();
        for term @ Term { atom, weight, .. } in &linear.terms {
            let Some(place) = self.free.iter().position(|own| own.0 == term.column()) else {
                let value = self.basis.value(*atom, self.fixed.column(term.column()));
                smooth.constant += weight * value.value;
                size += weight.abs() * value.size;
                continue;
            };
            if atom.quantity.is_linear() {
                smooth.add_linear(place, *weight, self.basis.vector(*atom));
                size += weight.abs() * length(self.basis.vector(*atom));
            }
            for (factor, a, b) in self.basis.products(*atom) {
                size += (weight * factor).abs() * length(a) * length(b);
                let (mut a, mut b, n) = (a.to_vec(), b.to_vec(), a.len());
                self.free[place].1.remove_from(&mut a);
                self.free[place].1.remove_from(&mut b);
                for (i, row) in part(&mut smooth.quadratic, place, n * n).chunks_mut(n).enumerate()
                {
                    add_scaled(row, 0.5 * weight * factor * a[i], &b);
                    add_scaled(row, 0.5 * weight * factor * b[i], &a);
                }
            }
        }
        for (place, vector) in &mut smooth.linear {
            self.free[*place].1.remove_from(vector);
        }
        smooth.linear.retain(|(_, vector)| length(vector) > CANCELLED * size);
        smooth.quadratic.retain(|(_, matrix)| length(matrix) > CANCELLED * size);
        if smooth.constant.abs() <= CANCELLED * size {
            smooth.constant = 0.0;
        }
        smooth
    }

    pub fn ratio(&self, numerator: &Linear, denominator: Option<&Linear>) -> Ratio {
        Ratio::new(numerator, denominator, &|linear| self.smooth(linear))
    }
}
