//! The equation that one quadric gives in the unknowns that the linear rows leave free.

use super::lanes::{Arithmetic, Pack};
use super::plan::{GroupPlan, QuadricPlan, Side, with_group_sizes, with_sizes};
use super::vectors::Vectors;
use dense::Complex;

/// How many sums stay in registers.
const SUMS: usize = 6;

/// Where on its homotopy each lane stands: the rows are `target + along * slope`.
#[derive(Clone, Copy)]
pub struct Position<V: Vectors> {
    pub along: Pack<V>,
    /// The derivative of `along` in the path's own parameter.
    pub speed: Pack<V>,
}

pub struct CoreRow<'a, V: Vectors> {
    pub math: V,
    pub row: &'a mut [Pack<V>],
    pub tables: &'a [Pack<V>],
}

impl<V: Vectors> CoreRow<'_, V> {
    #[inline(always)]
    pub fn write_quadric(mut self, quadric: &QuadricPlan, x: &[Pack<V>]) {
        let mut sides = [self.math.zero(); 2];
        for (number, side) in quadric.sides.iter().enumerate() {
            with_group_sizes!(side.group, (pivots, free) => {
                if number == 0 {
                    let value = self.value(side, pivots + free, x);
                    sides[0] = self.math.scale(value, self.math.all(-quadric.share));
                }
                let partners = &side.partners[..pivots + free];
                self.reduce(|k| x[partners[k]], &side.group, (pivots, free), &mut sides);
            });
        }
        self.finish(sides);
    }

    /// `(1 - along) * quadric + along * (first · x) * (second · x)`.
    #[inline(always)]
    pub fn write_moving_quadric(
        mut self,
        quadric: &QuadricPlan,
        forms: &[Vec<Pack<V>>; 2],
        x: &[Pack<V>],
        at: Position<V>,
        gradient: &mut [Pack<V>],
    ) {
        let (math, first) = (self.math, &quadric.sides[0]);
        let mut values = [math.zero(); 2];
        for (end, group) in quadric.ends().into_iter().enumerate() {
            for (form, x) in forms[end].iter().zip(&x[group.start..]) {
                values[end] = math.add(values[end], math.mul(*form, *x));
            }
        }
        let value = math.scale(self.value(first, first.partners.len(), x), math.all(quadric.share));
        let gap = math.sub_mul(value, values[0], values[1]);
        let mut sides = [math.sub(math.mul(at.along, gap), value), math.mul(at.speed, gap)];
        let rest = math.sub(math.splat(Complex::ONE), at.along);
        let weights = [math.mul(at.along, values[1]), math.mul(at.along, values[0])];
        for (end, Side { group, partners }) in quadric.sides.iter().enumerate() {
            for ((entry, &partner), form) in gradient.iter_mut().zip(partners).zip(&forms[end]) {
                *entry = math.add_mul(math.mul(rest, x[partner]), weights[end], *form);
            }
            if quadric.sides.len() == 1 {
                for (entry, form) in gradient.iter_mut().zip(&forms[1]) {
                    *entry = math.add_mul(*entry, weights[1], *form);
                }
            }
            with_sizes!((group.pivots, group.free),
                sizes => self.reduce(|k| gradient[k], group, sizes, &mut sides),
                [(4, 3), (4, 4), (5, 3)]);
        }
        self.finish(sides);
    }

    /// A side's gradient times its unknowns.
    #[inline(always)]
    fn value(&self, side: &Side, size: usize, x: &[Pack<V>]) -> Pack<V> {
        let (partners, own) = (&side.partners[..size], &x[side.group.start..][..size]);
        let mut sums = [self.math.zero(); 2];
        for k in 0..size {
            sums[k % 2] = self.math.add_mul(sums[k % 2], x[partners[k]], own[k]);
        }
        self.math.add(sums[0], sums[1])
    }

    /// Writes `gradient · dx` in the free unknowns of `group`, and takes its constants to `sides`.
    #[inline(always)]
    fn reduce(
        &mut self,
        gradient: impl Fn(usize) -> Pack<V>,
        group: &GroupPlan,
        (pivots, free): (usize, usize),
        sides: &mut [Pack<V>; 2],
    ) {
        let (math, width) = (self.math, free + 2);
        let table = &self.tables[group.table..][..pivots * width];
        let row = &mut self.row[group.core..][..free];
        for part in 0..width.div_ceil(SUMS) {
            let (first, count) = (part * SUMS, SUMS.min(width - part * SUMS));
            let mut sums = [math.zero(); SUMS];
            for k in first..first + count {
                sums[k - first] = if k < free { gradient(pivots + k) } else { sides[k - free] };
            }
            for pivot in 0..pivots {
                let entry = gradient(pivot);
                for k in 0..count {
                    sums[k] = math.sub_mul(sums[k], entry, table[pivot * width + first + k]);
                }
            }
            for k in first..first + count {
                *(if k < free { &mut row[k] } else { &mut sides[k - free] }) = sums[k - first];
            }
        }
    }

    #[inline(always)]
    fn finish(self, sides: [Pack<V>; 2]) {
        let order = self.row.len() - 2;
        [self.row[order], self.row[order + 1]] = sides;
    }
}
