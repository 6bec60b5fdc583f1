//! Complex arithmetic on several independent numbers at once, one per vector lane.

use super::vectors::{Stencil, Vectors};
use dense::Complex;

/// Real parts, then imaginary parts.
pub type Pack<V> = [<V as Vectors>::Reals; 2];

pub const MOST_LANES: usize = 16;

impl<V: Vectors> Arithmetic for V {}

pub trait Arithmetic: Vectors {
    #[inline(always)]
    fn splat(self, value: Complex) -> Pack<Self> {
        [self.all(value.re), self.all(value.im)]
    }

    #[inline(always)]
    fn zero(self) -> Pack<Self> {
        self.splat(Complex::ZERO)
    }

    #[inline(always)]
    fn conjugate(self, a: Pack<Self>) -> Pack<Self> {
        [a[0], self.negated(a[1])]
    }

    #[inline(always)]
    fn add(self, a: Pack<Self>, b: Pack<Self>) -> Pack<Self> {
        [self.plus(a[0], b[0]), self.plus(a[1], b[1])]
    }

    #[inline(always)]
    fn sub(self, a: Pack<Self>, b: Pack<Self>) -> Pack<Self> {
        [self.minus(a[0], b[0]), self.minus(a[1], b[1])]
    }

    #[inline(always)]
    fn scale(self, a: Pack<Self>, factor: Self::Reals) -> Pack<Self> {
        [self.times(a[0], factor), self.times(a[1], factor)]
    }

    /// `sum + a * factor`
    #[inline(always)]
    fn add_scaled(self, sum: Pack<Self>, a: Pack<Self>, factor: Self::Reals) -> Pack<Self> {
        [self.plus_times(sum[0], a[0], factor), self.plus_times(sum[1], a[1], factor)]
    }

    #[inline(always)]
    fn mul(self, a: Pack<Self>, b: Pack<Self>) -> Pack<Self> {
        let [re, im] = self.scale(a, b[0]);
        [self.minus_times(re, a[1], b[1]), self.plus_times(im, a[0], b[1])]
    }

    /// `sum + a * b`
    #[inline(always)]
    fn add_mul(self, sum: Pack<Self>, a: Pack<Self>, b: Pack<Self>) -> Pack<Self> {
        let [re, im] = self.add_scaled(sum, a, b[0]);
        [self.minus_times(re, a[1], b[1]), self.plus_times(im, a[0], b[1])]
    }

    /// `sum - a * b`
    #[inline(always)]
    fn sub_mul(self, sum: Pack<Self>, a: Pack<Self>, b: Pack<Self>) -> Pack<Self> {
        let (re, im) = (self.minus_times(sum[0], a[0], b[0]), self.minus_times(sum[1], a[1], b[0]));
        [self.plus_times(re, a[1], b[1]), self.minus_times(im, a[0], b[1])]
    }

    #[inline(always)]
    fn square_size(self, a: Pack<Self>) -> Self::Reals {
        self.plus_times(self.times(a[1], a[1]), a[0], a[0])
    }

    #[inline(always)]
    fn reciprocal(self, a: Pack<Self>) -> Pack<Self> {
        self.scale(self.conjugate(a), self.over(self.all(1.0), self.square_size(a)))
    }

    #[inline(always)]
    fn select(self, lanes: Stencil<Self>, yes: Pack<Self>, no: Pack<Self>) -> Pack<Self> {
        let re = self.and(self.xor(yes[0], no[0]), lanes.0);
        let im = self.and(self.xor(yes[1], no[1]), lanes.0);
        [self.xor(no[0], re), self.xor(no[1], im)]
    }

    #[inline(always)]
    fn get(pack: &Pack<Self>, lane: usize) -> Complex {
        Complex::new(Self::read(&pack[0], lane), Self::read(&pack[1], lane))
    }

    #[inline(always)]
    fn set(pack: &mut Pack<Self>, lane: usize, value: Complex) {
        Self::write(&mut pack[0], lane, value.re);
        Self::write(&mut pack[1], lane, value.im);
    }
}
