//! The processor's vectors of real numbers, in double or single precision.
//!
//! Everything is inlined into the caller, which is what is compiled for the processor at hand.

use bytemuck::{NoUninit, Pod};
use pulp::Simd;

/// A mask as bits that the compiler cannot see through. It would otherwise write a choice back to
/// memory by masked stores, which take many times longer on AMD's processors.
#[derive(Clone, Copy)]
pub struct Stencil<V: Vectors>(pub V::Reals);

pub trait Vectors: Copy {
    type Reals: Pod;
    type Mask: NoUninit;
    const WIDTH: usize;

    fn all(self, value: f64) -> Self::Reals;
    fn plus(self, a: Self::Reals, b: Self::Reals) -> Self::Reals;
    fn minus(self, a: Self::Reals, b: Self::Reals) -> Self::Reals;
    fn times(self, a: Self::Reals, b: Self::Reals) -> Self::Reals;
    fn over(self, a: Self::Reals, b: Self::Reals) -> Self::Reals;
    fn plus_times(self, sum: Self::Reals, a: Self::Reals, b: Self::Reals) -> Self::Reals;
    fn minus_times(self, sum: Self::Reals, a: Self::Reals, b: Self::Reals) -> Self::Reals;
    fn negated(self, a: Self::Reals) -> Self::Reals;
    fn root(self, a: Self::Reals) -> Self::Reals;
    fn least(self, a: Self::Reals, b: Self::Reals) -> Self::Reals;
    fn most(self, a: Self::Reals, b: Self::Reals) -> Self::Reals;
    fn exceeds(self, a: Self::Reals, b: Self::Reals) -> Self::Mask;
    fn either(self, mask: Self::Mask, yes: Self::Reals, no: Self::Reals) -> Self::Reals;
    fn and(self, a: Self::Reals, b: Self::Reals) -> Self::Reals;
    fn xor(self, a: Self::Reals, b: Self::Reals) -> Self::Reals;
    fn stencil(self, mask: Self::Mask) -> Stencil<Self>;
    fn read(values: &Self::Reals, lane: usize) -> f64;
    fn write(values: &mut Self::Reals, lane: usize, value: f64);

    #[inline(always)]
    fn any(self, mask: Self::Mask) -> bool {
        match bytemuck::try_cast_slice::<_, u64>(std::slice::from_ref(&mask)) {
            Ok(words) => words.iter().fold(0, |all, word| all | word) != 0,
            Err(_) => bytemuck::bytes_of(&mask).iter().any(|&byte| byte != 0),
        }
    }
}

macro_rules! vectors {
    ($name:ident, $number:ty, $reals:ident, $mask:ident,
     [$splat:ident, $fused:ident, $negated_fused:ident, $greater:ident, $select:ident],
     [$($unary:ident = $their_unary:ident),*], [$($binary:ident = $their_binary:ident),*]) => {
        #[derive(Clone, Copy)]
        pub struct $name<S>(pub S);

        impl<S: Simd> Vectors for $name<S> {
            type Reals = S::$reals;
            type Mask = S::$mask;
            const WIDTH: usize = size_of::<S::$reals>() / size_of::<$number>();

            $(#[inline(always)]
            fn $unary(self, a: S::$reals) -> S::$reals {
                self.0.$their_unary(a)
            })*

            $(#[inline(always)]
            fn $binary(self, a: S::$reals, b: S::$reals) -> S::$reals {
                self.0.$their_binary(a, b)
            })*

            #[inline(always)]
            fn all(self, value: f64) -> S::$reals {
                self.0.$splat(value as $number)
            }

            #[inline(always)]
            fn plus_times(self, sum: S::$reals, a: S::$reals, b: S::$reals) -> S::$reals {
                self.0.$fused(a, b, sum)
            }

            #[inline(always)]
            fn minus_times(self, sum: S::$reals, a: S::$reals, b: S::$reals) -> S::$reals {
                self.0.$negated_fused(a, b, sum)
            }

            #[inline(always)]
            fn exceeds(self, a: S::$reals, b: S::$reals) -> S::$mask {
                self.0.$greater(a, b)
            }

            #[inline(always)]
            fn either(self, mask: S::$mask, yes: S::$reals, no: S::$reals) -> S::$reals {
                self.0.$select(mask, yes, no)
            }

            #[inline(always)]
            fn stencil(self, mask: S::$mask) -> Stencil<Self> {
                let ones = self.0.$splat(bytemuck::cast([u8::MAX; size_of::<$number>()]));
                Stencil(std::hint::black_box(self.either(mask, ones, self.all(0.0))))
            }

            #[inline(always)]
            fn read(values: &S::$reals, lane: usize) -> f64 {
                bytemuck::cast_slice::<_, $number>(std::slice::from_ref(values))[lane].into()
            }

            #[inline(always)]
            fn write(values: &mut S::$reals, lane: usize, value: f64) {
                bytemuck::cast_slice_mut(std::slice::from_mut(values))[lane] = value as $number;
            }
        }
    };
}

vectors!(
    Double,
    f64,
    f64s,
    m64s,
    [splat_f64s, mul_add_e_f64s, negate_mul_add_e_f64s, greater_than_f64s, select_f64s],
    [negated = neg_f64s, root = sqrt_f64s],
    [
        plus = add_f64s,
        minus = sub_f64s,
        times = mul_f64s,
        over = div_f64s,
        least = min_f64s,
        most = max_f64s,
        and = and_f64s,
        xor = xor_f64s
    ]
);
vectors!(
    Single,
    f32,
    f32s,
    m32s,
    [splat_f32s, mul_add_e_f32s, negate_mul_add_e_f32s, greater_than_f32s, select_f32s],
    [negated = neg_f32s, root = sqrt_f32s],
    [
        plus = add_f32s,
        minus = sub_f32s,
        times = mul_f32s,
        over = div_f32s,
        least = min_f32s,
        most = max_f32s,
        and = and_f32s,
        xor = xor_f32s
    ]
);
