//! Complex discs whose arithmetic rounds outwards: the true result always lies inside.

use dense::Complex;
use std::iter::Sum;
use std::ops::{Add, Mul, Sub};

/// Twice the unit roundoff, which bounds the relative error of a complex sum; a complex product
/// errs by at most √5 units.
const ROUNDING: f64 = f64::EPSILON;

/// An upper bound on a value computed from non-negative numbers in at most a dozen operations.
/// The constant term covers underflow without being subnormal itself, which would be slow.
pub fn above(value: f64) -> f64 {
    value * (1.0 + 8.0 * ROUNDING) + 1e-150
}

#[derive(Debug, Clone, Copy)]
pub struct Ball {
    pub centre: Complex,
    pub radius: f64,
}

impl Ball {
    pub fn exact(centre: impl Into<Complex>) -> Self {
        Self { centre: centre.into(), radius: 0.0 }
    }

    pub fn largest(self) -> f64 {
        above(self.centre.l1_norm() + self.radius)
    }

    pub fn excludes_zero(self) -> bool {
        self.centre.re.abs().max(self.centre.im.abs()) > self.radius
    }

    /// `None` if the ball comes near zero. With `g` the guess and `self * g = 1 + e`, the true
    /// reciprocal is `g / (1 + e)`, which is within `2 |g e|` of `g` for `|e| < 1/2`.
    pub fn reciprocal(self) -> Option<Self> {
        let guess = Self::exact(self.centre.inv());
        let error = (self * guess - Self::exact(1.0)).largest();
        (error < 0.5).then(|| Self { radius: above(2.0 * error * guess.largest()), ..guess })
    }
}

impl Add for Ball {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        let centre = self.centre + other.centre;
        Self { centre, radius: above(self.radius + other.radius + ROUNDING * centre.l1_norm()) }
    }
}

impl Sum for Ball {
    fn sum<I: Iterator<Item = Self>>(balls: I) -> Self {
        balls.fold(Self::exact(0.0), Add::add)
    }
}

impl Sub for Ball {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        self.add(Self { centre: -other.centre, ..other })
    }
}

impl Mul for Ball {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        let (a, b) = (self.centre.l1_norm(), other.centre.l1_norm());
        let spread = a * other.radius + (b + other.radius) * self.radius;
        Self { centre: self.centre * other.centre, radius: above(spread + 2.0 * ROUNDING * a * b) }
    }
}
