//! One Newton correction, and the tangent of the path, for every lane at once.
//!
//! Each group's linear rows are eliminated first. What is left, the *core*, has one equation per
//! quadric. faer cannot put separate systems in the lanes, which is what makes these tiny solves
//! fast; `bench/lanes.R` measures the gain.

use super::lanes::{Arithmetic, Pack};
use super::plan::{GroupPlan, Plan, Side};
use super::system::Factors;
use dense::Complex;
use pulp::Simd;

/// Rows are swapped only for a pivot eight times the size, since a swap costs every lane.
const SWAP_GAIN: f64 = 64.0;

/// Calls `$call` with the sizes as literals where they are common, so that its loops unroll.
macro_rules! with_sizes {
    ($sizes:expr, $names:pat => $call:expr, [$($common:tt),*]) => {
        match $sizes {
            $($common => { let $names = $common; $call })*
            $names => $call,
        }
    };
}

macro_rules! with_group_sizes {
    ($group:expr, $names:pat => $call:expr) => {
        with_sizes!(($group.pivots, $group.free), $names => $call,
            [(2, 1), (2, 2), (3, 1), (3, 2), (3, 3), (4, 2), (4, 3), (4, 4), (5, 3)])
    };
}

/// Where on its homotopy each lane stands: the rows are `target + along * slope`.
#[derive(Clone, Copy)]
pub struct Position<S: Simd> {
    pub along: Pack<S>,
    /// The derivative of `along` in the path's own parameter.
    pub speed: Pack<S>,
}

pub struct Newton<'a, S: Simd> {
    math: Arithmetic<S>,
    plan: &'a Plan,
    /// With these, the quadrics too move: from products of linear forms, at `along = 1`.
    factors: Option<&'a [Factors]>,
    pub target: Vec<Pack<S>>,
    pub slope: Vec<Pack<S>>,
    /// Each group is scaled so that `patch · x = 1`.
    pub patch: Vec<Pack<S>>,
    pub correction: Vec<Pack<S>>,
    pub tangent: Vec<Pack<S>>,
    /// Per group, its rows and patch, each followed by the two right-hand sides.
    tables: Vec<Pack<S>>,
    core: Vec<Pack<S>>,
    gradient: Vec<Pack<S>>,
}

impl<'a, S: Simd> Newton<'a, S> {
    #[inline(always)]
    pub fn new(math: Arithmetic<S>, plan: &'a Plan, factors: Option<&'a [Factors]>) -> Self {
        let (zero, size, order) = (math.zero(), plan.unknowns.len(), plan.quadrics.len());
        Self {
            math,
            plan,
            factors,
            target: vec![zero; plan.coefficients.len()],
            slope: vec![zero; plan.coefficients.len()],
            patch: vec![zero; size],
            correction: vec![zero; size],
            tangent: vec![zero; size],
            tables: vec![zero; plan.table_size],
            core: vec![zero; order * (order + 2)],
            gradient: vec![zero; size],
        }
    }

    /// Fills `correction` and `tangent` at `x`, and returns the core's smallest squared pivot.
    #[inline(always)]
    pub fn step(&mut self, x: &[Pack<S>], position: Position<S>) -> S::f64s {
        let plan = self.plan;
        for group in &plan.groups {
            with_group_sizes!(group, sizes => self.eliminate(group, sizes, x, position));
        }
        self.core.fill(self.math.zero());
        for (index, sides) in plan.quadrics.iter().enumerate() {
            match self.factors {
                None => self.add_quadric(index, sides, x),
                Some(factors) => self.add_moving_quadric(index, &factors[index], x, position),
            }
        }
        let smallest =
            with_sizes!(plan.quadrics.len(), order => self.solve_core(order), [3, 6, 10]);
        for group in &plan.groups {
            with_group_sizes!(group, sizes => self.substitute(group, sizes));
        }
        smallest
    }

    /// Gauss-Jordan elimination, after which row `i` reads `dx[i] + table · dx[free] = sides`.
    #[inline(always)]
    fn eliminate(
        &mut self,
        group: &GroupPlan,
        (pivots, free): (usize, usize),
        x: &[Pack<S>],
        position: Position<S>,
    ) {
        let math = self.math;
        let (size, width) = (pivots + free, pivots + free + 2);
        let x = &x[group.start..][..size];
        let table = &mut self.tables[group.table..][..pivots * width];
        let target = &self.target[group.coefficients..][..(pivots - 1) * size];
        let slope = &self.slope[group.coefficients..][..(pivots - 1) * size];
        for row in 0..pivots - 1 {
            let (mut residual, mut drift) = (math.zero(), math.zero());
            for k in 0..size {
                let entry =
                    math.add_mul(target[row * size + k], position.along, slope[row * size + k]);
                table[row * width + k] = entry;
                residual = math.sub_mul(residual, entry, x[k]);
                drift = math.sub_mul(drift, slope[row * size + k], x[k]);
            }
            table[row * width + size] = residual;
            table[row * width + size + 1] = math.mul(drift, position.speed);
        }
        let patch = &self.patch[group.start..][..size];
        let last = (pivots - 1) * width;
        let mut residual = math.splat(Complex::ONE);
        for k in 0..size {
            table[last + k] = patch[k];
            residual = math.sub_mul(residual, patch[k], x[k]);
        }
        table[last + size] = residual;
        table[last + size + 1] = math.zero();
        for pivot in 0..pivots {
            let inverse = math.reciprocal(table[pivot * width + pivot]);
            for k in pivot + 1..width {
                let entry = math.mul(table[pivot * width + k], inverse);
                for row in 0..pivots {
                    let factor = table[row * width + pivot];
                    let place = &mut table[row * width + k];
                    *place = if row == pivot { entry } else { math.sub_mul(*place, factor, entry) };
                }
            }
        }
    }

    #[inline(always)]
    fn add_quadric(&mut self, index: usize, sides: &[Side], x: &[Pack<S>]) {
        // Each side's gradient times its unknowns is the value, or twice it within one group.
        let share = if sides.len() == 1 { 0.5 } else { 1.0 };
        for (number, side) in sides.iter().enumerate() {
            with_group_sizes!(side.group, (pivots, free) => {
                self.load_gradient(side, pivots + free, x);
                if number == 0 {
                    let value = self.along_gradient(side.group.start, pivots + free, x);
                    let order = self.plan.quadrics.len();
                    self.core[index * (order + 2) + order] =
                        self.math.scale(value, self.math.0.splat_f64s(-share));
                }
                self.reduce_gradient(index, &side.group, (pivots, free));
            });
        }
    }

    /// `(1 - along) * quadric + along * (first · x) * (second · x)`.
    #[inline(always)]
    fn add_moving_quadric(
        &mut self,
        index: usize,
        forms: &Factors,
        x: &[Pack<S>],
        at: Position<S>,
    ) {
        let (math, plan) = (self.math, self.plan);
        let sides = &plan.quadrics[index];
        let ends = [&sides[0].group, &sides[sides.len() - 1].group];
        let mut values = [math.zero(); 2];
        for end in 0..2 {
            for slot in ends[end].start..ends[end].start + forms[end].len() {
                let form = forms[end][plan.unknowns[slot] - ends[end].start];
                values[end] = math.add_mul(values[end], math.splat(form), x[slot]);
            }
        }
        let rest = math.sub(math.splat(Complex::ONE), at.along);
        for (number, side) in sides.iter().enumerate() {
            let group = &side.group;
            let size = group.pivots + group.free;
            self.load_gradient(side, size, x);
            if number == 0 {
                let share = math.0.splat_f64s(if sides.len() == 1 { 0.5 } else { 1.0 });
                let value = math.scale(self.along_gradient(group.start, size, x), share);
                let gap = math.sub_mul(value, values[0], values[1]);
                let sides_start = (index + 1) * (plan.quadrics.len() + 2) - 2;
                self.core[sides_start] = math.sub(math.mul(at.along, gap), value);
                self.core[sides_start + 1] = math.mul(at.speed, gap);
            }
            for k in 0..size {
                let mut entry = math.mul(rest, self.gradient[k]);
                for end in 0..2 {
                    if sides.len() == 1 || end == number {
                        let form = forms[end][plan.unknowns[group.start + k] - group.start];
                        let weight = math.mul(at.along, values[1 - end]);
                        entry = math.add_mul(entry, weight, math.splat(form));
                    }
                }
                self.gradient[k] = entry;
            }
            self.reduce_gradient(index, group, (group.pivots, group.free));
        }
    }

    #[inline(always)]
    fn load_gradient(&mut self, side: &Side, size: usize, x: &[Pack<S>]) {
        let (gradient, partners) = (&mut self.gradient[..size], &side.partners[..size]);
        for k in 0..size {
            gradient[k] = self.math.scale(x[partners[k].0], self.math.0.splat_f64s(partners[k].1));
        }
    }

    #[inline(always)]
    fn along_gradient(&self, start: usize, size: usize, x: &[Pack<S>]) -> Pack<S> {
        let (gradient, x) = (&self.gradient[..size], &x[start..][..size]);
        let mut sum = self.math.zero();
        for k in 0..size {
            sum = self.math.add_mul(sum, gradient[k], x[k]);
        }
        sum
    }

    /// Writes `gradient · dx` in the free unknowns of `group` into row `index` of the core.
    #[inline(always)]
    fn reduce_gradient(&mut self, index: usize, group: &GroupPlan, (pivots, free): (usize, usize)) {
        let (order, width) = (self.plan.quadrics.len(), pivots + free + 2);
        let row = &mut self.core[index * (order + 2)..][..order + 2];
        let table = &self.tables[group.table..][..pivots * width];
        let gradient = &self.gradient[..pivots + free];
        for k in 0..free + 2 {
            let column = if k < free { group.core + k } else { order + k - free };
            let mut sum = if k < free { gradient[pivots + k] } else { row[column] };
            for pivot in 0..pivots {
                sum = self.math.sub_mul(sum, gradient[pivot], table[pivot * width + pivots + k]);
            }
            row[column] = sum;
        }
    }

    /// Leaves the solutions in the core's last two columns.
    #[inline(always)]
    fn solve_core(&mut self, order: usize) -> S::f64s {
        let (math, simd, width) = (self.math, self.math.0, order + 2);
        let core = &mut self.core[..order * width];
        let mut smallest = simd.splat_f64s(1.0);
        for step in 0..order {
            let front = self.plan.fronts[step];
            let (top, below) = core[step * width..front * width].split_at_mut(width);
            let top = &mut top[step..];
            let mut size = math.square_size(top[0]);
            for row in below.chunks_exact_mut(width) {
                let row = &mut row[step..];
                let rival = math.square_size(row[0]);
                let swap =
                    simd.greater_than_f64s(rival, simd.mul_f64s(size, simd.splat_f64s(SWAP_GAIN)));
                if math.any(swap) {
                    size = simd.select_f64s(swap, rival, size);
                    for (a, b) in top.iter_mut().zip(row) {
                        (*a, *b) = (math.select(swap, *b, *a), math.select(swap, *a, *b));
                    }
                }
            }
            smallest = simd.min_f64s(smallest, size);
            let inverse = math.reciprocal(top[0]);
            for entry in &mut top[1..] {
                *entry = math.mul(*entry, inverse);
            }
            for row in below.chunks_exact_mut(width) {
                let factor = row[step];
                if math.any(simd.greater_than_f64s(math.square_size(factor), simd.splat_f64s(0.0)))
                {
                    for (entry, pivot) in row[step + 1..].iter_mut().zip(&top[1..]) {
                        *entry = math.sub_mul(*entry, factor, *pivot);
                    }
                }
            }
        }
        for step in (1..order).rev() {
            let (above, solved) = core.split_at_mut(step * width);
            let (first, second) = (solved[order], solved[order + 1]);
            for row in above.chunks_exact_mut(width) {
                row[order] = math.sub_mul(row[order], row[step], first);
                row[order + 1] = math.sub_mul(row[order + 1], row[step], second);
            }
        }
        smallest
    }

    #[inline(always)]
    fn substitute(&mut self, group: &GroupPlan, (pivots, free): (usize, usize)) {
        let (order, size) = (self.plan.quadrics.len(), pivots + free);
        let table = &self.tables[group.table..][..pivots * (size + 2)];
        for (side, result) in [&mut self.correction, &mut self.tangent].into_iter().enumerate() {
            let result = &mut result[group.start..][..size];
            for k in 0..free {
                result[pivots + k] = self.core[(group.core + k) * (order + 2) + order + side];
            }
            for pivot in 0..pivots {
                let row = &table[pivot * (size + 2)..][..size + 2];
                let mut sum = row[size + side];
                for k in pivots..size {
                    sum = self.math.sub_mul(sum, row[k], result[k]);
                }
                result[pivot] = sum;
            }
        }
    }
}

impl Plan {
    /// The real operations in one lane of one step, with the core taken as dense.
    pub fn operations(&self) -> usize {
        let per_group = |group: &GroupPlan| {
            let (pivots, size) = (group.pivots, group.pivots + group.free);
            let eliminating: usize = (0..pivots).map(|pivot| (size + 1 - pivot) * pivots).sum();
            (3 * pivots - 2) * size + eliminating + 2 * pivots * group.free
        };
        let per_quadric = |sides: &Vec<Side>| {
            let reducing = sides.iter().map(|side| side.group.pivots * (side.group.free + 2));
            sides[0].partners.len() + reducing.sum::<usize>()
        };
        let core: usize = (1..=self.quadrics.len()).map(|k| k * (k + 1) + 2 * (k - 1)).sum();
        let groups: usize = self.groups.iter().map(per_group).sum();
        8 * (groups + self.quadrics.iter().map(per_quadric).sum::<usize>() + core)
    }
}
