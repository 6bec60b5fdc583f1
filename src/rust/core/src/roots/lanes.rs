//! Complex arithmetic on several independent numbers at once, one per vector lane.
//!
//! Everything is inlined into the caller, which is what is compiled for the processor at hand.

use dense::Complex;
use pulp::Simd;

/// Real parts, then imaginary parts.
pub type Pack<S> = [<S as Simd>::f64s; 2];

pub const MOST_LANES: usize = 8;

#[derive(Clone, Copy)]
pub struct Arithmetic<S>(pub S);

impl<S: Simd> Arithmetic<S> {
    pub const WIDTH: usize = size_of::<S::f64s>() / size_of::<f64>();

    #[inline(always)]
    pub fn splat(self, value: Complex) -> Pack<S> {
        [self.0.splat_f64s(value.re), self.0.splat_f64s(value.im)]
    }

    #[inline(always)]
    pub fn zero(self) -> Pack<S> {
        self.splat(Complex::ZERO)
    }

    #[inline(always)]
    pub fn add(self, a: Pack<S>, b: Pack<S>) -> Pack<S> {
        [self.0.add_f64s(a[0], b[0]), self.0.add_f64s(a[1], b[1])]
    }

    #[inline(always)]
    pub fn sub(self, a: Pack<S>, b: Pack<S>) -> Pack<S> {
        [self.0.sub_f64s(a[0], b[0]), self.0.sub_f64s(a[1], b[1])]
    }

    #[inline(always)]
    pub fn scale(self, a: Pack<S>, factor: S::f64s) -> Pack<S> {
        [self.0.mul_f64s(a[0], factor), self.0.mul_f64s(a[1], factor)]
    }

    /// `sum + a * factor`
    #[inline(always)]
    pub fn add_scaled(self, sum: Pack<S>, a: Pack<S>, factor: S::f64s) -> Pack<S> {
        [self.0.mul_add_e_f64s(a[0], factor, sum[0]), self.0.mul_add_e_f64s(a[1], factor, sum[1])]
    }

    #[inline(always)]
    pub fn mul(self, a: Pack<S>, b: Pack<S>) -> Pack<S> {
        let [re, im] = self.scale(a, b[0]);
        [self.0.negate_mul_add_e_f64s(a[1], b[1], re), self.0.mul_add_e_f64s(a[0], b[1], im)]
    }

    /// `sum + a * b`
    #[inline(always)]
    pub fn add_mul(self, sum: Pack<S>, a: Pack<S>, b: Pack<S>) -> Pack<S> {
        let [re, im] = self.add_scaled(sum, a, b[0]);
        [self.0.negate_mul_add_e_f64s(a[1], b[1], re), self.0.mul_add_e_f64s(a[0], b[1], im)]
    }

    /// `sum - a * b`
    #[inline(always)]
    pub fn sub_mul(self, sum: Pack<S>, a: Pack<S>, b: Pack<S>) -> Pack<S> {
        let re = self.0.negate_mul_add_e_f64s(a[0], b[0], sum[0]);
        let im = self.0.negate_mul_add_e_f64s(a[1], b[0], sum[1]);
        [self.0.mul_add_e_f64s(a[1], b[1], re), self.0.negate_mul_add_e_f64s(a[0], b[1], im)]
    }

    #[inline(always)]
    pub fn square_size(self, a: Pack<S>) -> S::f64s {
        self.0.mul_add_e_f64s(a[0], a[0], self.0.mul_f64s(a[1], a[1]))
    }

    #[inline(always)]
    pub fn reciprocal(self, a: Pack<S>) -> Pack<S> {
        let factor = self.0.div_f64s(self.0.splat_f64s(1.0), self.square_size(a));
        self.scale([a[0], self.0.neg_f64s(a[1])], factor)
    }

    #[inline(always)]
    pub fn select(self, mask: S::m64s, yes: Pack<S>, no: Pack<S>) -> Pack<S> {
        [self.0.select_f64s(mask, yes[0], no[0]), self.0.select_f64s(mask, yes[1], no[1])]
    }

    #[inline(always)]
    pub fn any(self, mask: S::m64s) -> bool {
        self.0.first_true_m64s(mask) < Self::WIDTH
    }

    #[inline(always)]
    pub fn gather(self, values: &[f64; MOST_LANES]) -> S::f64s {
        bytemuck::pod_read_unaligned(bytemuck::cast_slice(&values[..Self::WIDTH]))
    }

    /// The lanes where `flags` is positive.
    #[inline(always)]
    pub fn mask(self, flags: &[f64; MOST_LANES]) -> S::m64s {
        self.0.greater_than_f64s(self.gather(flags), self.0.splat_f64s(0.0))
    }

    #[inline(always)]
    pub fn real(values: &S::f64s, lane: usize) -> f64 {
        bytemuck::cast_slice(std::slice::from_ref(values))[lane]
    }

    #[inline(always)]
    pub fn get(pack: &Pack<S>, lane: usize) -> Complex {
        Complex::new(Self::real(&pack[0], lane), Self::real(&pack[1], lane))
    }

    #[inline(always)]
    pub fn set(pack: &mut Pack<S>, lane: usize, value: Complex) {
        let numbers: &mut [f64] = bytemuck::cast_slice_mut(pack);
        numbers[lane] = value.re;
        numbers[Self::WIDTH + lane] = value.im;
    }
}
