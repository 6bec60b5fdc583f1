//! Gaussian elimination with a system of its own in every lane.
//!
//! faer cannot put separate systems in the lanes, which is what makes these tiny solves fast;
//! `bench/lanes.R` measures the gain.

use super::lanes::{Arithmetic, Pack};
use super::vectors::Vectors;

/// The columns that are eliminated in one pass over the rest, which keeps it from waiting on memory.
pub const PANEL: usize = 3;

/// A square matrix by rows, each followed by two right-hand sides.
pub struct Table<'a, V: Vectors> {
    pub math: V,
    pub entries: &'a mut [Pack<V>],
    pub order: usize,
    /// For each panel, the row from which on it is zero throughout the elimination.
    pub fronts: &'a [usize],
    /// A swap of rows costs every lane, so it must gain this factor in the squared pivot.
    pub swap_gain: f64,
}

impl<V: Vectors> Table<'_, V> {
    /// Leaves the solutions in the last two columns, and returns the smallest squared pivot.
    #[inline(always)]
    pub fn solve(mut self) -> V::Reals {
        let (math, order, width) = (self.math, self.order, self.order + 2);
        let mut smallest = math.all(1.0);
        for panel in 0..order.div_ceil(PANEL) {
            let (first, front) = (panel * PANEL, self.fronts[panel]);
            let end = order.min(first + PANEL);
            for step in first..end {
                smallest = math.least(smallest, self.choose_pivot(first, step, front));
                self.eliminate_in_panel(step, end, front);
            }
            if first + 1 < end {
                self.update::<1>(first, end, first + 1..first + 2);
            }
            if first + 2 < end {
                self.update::<2>(first, end, first + 2..first + 3);
                self.update::<PANEL>(first, end, end..front);
            }
        }
        for step in (0..order).rev() {
            let (above, own) = self.entries[..(step + 1) * width].split_at_mut(step * width);
            let solved = [math.mul(own[order], own[step]), math.mul(own[order + 1], own[step])];
            [own[order], own[order + 1]] = solved;
            for row in above.chunks_exact_mut(width) {
                let factor = row[step];
                row[order] = math.sub_mul(row[order], factor, solved[0]);
                row[order + 1] = math.sub_mul(row[order + 1], factor, solved[1]);
            }
        }
        smallest
    }

    /// Swaps rows from column `first` on, and returns the squared pivot.
    #[inline(always)]
    fn choose_pivot(&mut self, first: usize, step: usize, front: usize) -> V::Reals {
        let (math, width) = (self.math, self.order + 2);
        let (top, below) = self.entries[step * width..front * width].split_at_mut(width);
        let mut size = math.square_size(top[step]);
        let mut best = size;
        for row in below.chunks_exact(width) {
            best = math.most(best, math.square_size(row[step]));
        }
        let is_poor = math.exceeds(best, math.times(size, math.all(self.swap_gain)));
        if math.any(is_poor) {
            // Only the first row that is as large as the best passes this bar.
            let never = math.all(f64::INFINITY);
            let mut bar = math.either(is_poor, math.times(best, math.all(0.999)), never);
            for row in below.chunks_exact_mut(width) {
                let swap = math.exceeds(math.square_size(row[step]), bar);
                if math.any(swap) {
                    bar = math.either(swap, never, bar);
                    let swap = math.stencil(swap);
                    for (a, b) in top[first..].iter_mut().zip(&mut row[first..]) {
                        (*a, *b) = (math.select(swap, *b, *a), math.select(swap, *a, *b));
                    }
                }
            }
            size = math.square_size(top[step]);
        }
        size
    }

    /// Leaves the pivot's reciprocal on the diagonal, and each row's factor below it.
    #[inline(always)]
    fn eliminate_in_panel(&mut self, step: usize, end: usize, front: usize) {
        let (math, width) = (self.math, self.order + 2);
        let (top, below) = self.entries[step * width..front * width].split_at_mut(width);
        let inverse = math.reciprocal(top[step]);
        top[step] = inverse;
        for row in below.chunks_exact_mut(width) {
            let factor = math.mul(row[step], inverse);
            row[step] = factor;
            for k in step + 1..end {
                row[k] = math.sub_mul(row[k], factor, top[k]);
            }
        }
    }

    /// Takes the `N` rows from `first` on out of `rows`, from column `end` on.
    #[inline(always)]
    fn update<const N: usize>(&mut self, first: usize, end: usize, rows: std::ops::Range<usize>) {
        let (math, width) = (self.math, self.order + 2);
        let (above, below) = self.entries[..rows.end * width].split_at_mut(rows.start * width);
        let mut pivots: [&[Pack<V>]; N] = [&[]; N];
        for (j, pivot) in pivots.iter_mut().enumerate() {
            *pivot = &above[(first + j) * width + end..][..width - end];
        }
        for row in below.chunks_exact_mut(width) {
            let mut factors = [math.zero(); N];
            factors.copy_from_slice(&row[first..first + N]);
            let rest = &mut row[end..][..width - end];
            for k in 0..width - end {
                let mut entry = rest[k];
                for j in 0..N {
                    entry = math.sub_mul(entry, factors[j], pivots[j][k]);
                }
                rest[k] = entry;
            }
        }
    }
}
