//! One Newton correction, and the tangent of the path, for every lane at once.
//!
//! Both are taken at right angles to each group's vector, which fixes its scale. Each group's linear
//! rows are eliminated first. What is left, the *core*, has one equation per quadric.

use super::gauss::Table;
use super::lanes::{Arithmetic, Pack};
use super::plan::{GroupPlan, Plan, QuadricPlan, Side};
use super::system::Factors;
use super::vectors::Vectors;
use dense::Complex;

/// How many sums stay in registers.
const SUMS: usize = 6;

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
pub struct Position<V: Vectors> {
    pub along: Pack<V>,
    /// The derivative of `along` in the path's own parameter.
    pub speed: Pack<V>,
}

pub struct Newton<'a, V: Vectors> {
    math: V,
    plan: &'a Plan,
    /// With these, the quadrics too move: from products of linear forms, at `along = 1`.
    factors: Option<&'a [Factors]>,
    swap_gain: f64,
    /// Each coefficient's target and slope.
    pub rows: Vec<[Pack<V>; 2]>,
    /// Each unknown's correction and tangent.
    pub moves: Vec<[Pack<V>; 2]>,
    /// One group's rows during their elimination, each followed by the two right-hand sides.
    scratch: Vec<Pack<V>>,
    /// Per group, what that leaves: row `i` reads `dx[i] + table · dx[free] = sides`.
    tables: Vec<Pack<V>>,
    core: Vec<Pack<V>>,
    gradient: Vec<Pack<V>>,
}

impl<'a, V: Vectors> Newton<'a, V> {
    #[inline(always)]
    pub fn new(math: V, plan: &'a Plan, factors: Option<&'a [Factors]>, swap_gain: f64) -> Self {
        let (zero, size, order) = (math.zero(), plan.unknowns.len(), plan.quadrics.len());
        let scratch = plan.groups.iter().map(|own| own.pivots * (own.pivots + own.free + 2)).max();
        Self {
            math,
            plan,
            factors,
            swap_gain,
            rows: vec![[zero; 2]; plan.coefficients.len()],
            moves: vec![[zero; 2]; size],
            scratch: vec![zero; scratch.unwrap_or(0)],
            tables: vec![zero; plan.table_size],
            core: vec![zero; order * (order + 2)],
            gradient: vec![zero; factors.map_or(0, |_| size)],
        }
    }

    /// Fills `moves` at `x`, which has room for the plan's multiples, and returns the core's smallest squared pivot.
    #[inline(always)]
    pub fn step(&mut self, x: &mut [Pack<V>], position: Position<V>) -> V::Reals {
        let (math, plan, order) = (self.math, self.plan, self.plan.quadrics.len());
        for (place, &(slot, factor)) in (plan.unknowns.len()..).zip(&plan.multiples) {
            x[place] = math.scale(x[slot], math.all(factor));
        }
        for group in &plan.groups {
            with_group_sizes!(group, sizes => self.eliminate(group, sizes, x, position));
        }
        for (row, quadric) in self.core.chunks_exact_mut(order + 2).zip(&plan.quadrics) {
            for gap in &quadric.gaps {
                row[gap.clone()].fill(math.zero());
            }
            let core = CoreRow { math, row, tables: &self.tables };
            match self.factors {
                None => core.write_quadric(quadric, x),
                Some(factors) => {
                    let forms = (&factors[quadric.index], &plan.unknowns[..]);
                    core.write_moving_quadric(quadric, forms, x, position, &mut self.gradient)
                }
            }
        }
        let (entries, fronts, swap_gain) = (&mut self.core[..], &plan.fronts[..], self.swap_gain);
        let smallest = with_sizes!(order,
            order => Table { math, entries, order, fronts, swap_gain }.solve(), [3, 6]);
        for group in &plan.groups {
            with_group_sizes!(group, sizes => self.substitute(group, sizes));
        }
        smallest
    }

    /// Gauss-Jordan elimination of a group's rows, and of the one that fixes its scale.
    #[inline(always)]
    fn eliminate(
        &mut self,
        group: &GroupPlan,
        (pivots, free): (usize, usize),
        x: &[Pack<V>],
        position: Position<V>,
    ) {
        let math = self.math;
        let (size, width) = (pivots + free, pivots + free + 2);
        let x = &x[group.start..][..size];
        let table = &mut self.scratch[..pivots * width];
        let rows = &self.rows[group.coefficients..][..(pivots - 1) * size];
        for row in 0..pivots - 1 {
            let (mut residual, mut drift) = (math.zero(), math.zero());
            for k in 0..size {
                let [target, slope] = rows[row * size + k];
                let entry = math.add_mul(target, position.along, slope);
                table[row * width + k] = entry;
                residual = math.sub_mul(residual, entry, x[k]);
                drift = math.sub_mul(drift, slope, x[k]);
            }
            table[row * width + size] = residual;
            table[row * width + size + 1] = math.mul(drift, position.speed);
        }
        let last = (pivots - 1) * width;
        for k in 0..size {
            table[last + k] = math.conjugate(x[k]);
        }
        [table[last + size], table[last + size + 1]] = [math.zero(); 2];
        let reduced = &mut self.tables[group.table..][..pivots * (free + 2)];
        for pivot in 0..pivots {
            let inverse = math.reciprocal(table[pivot * width + pivot]);
            for k in pivot + 1..width {
                let entry = math.mul(table[pivot * width + k], inverse);
                for row in 0..pivots {
                    let (factor, old) = (table[row * width + pivot], table[row * width + k]);
                    let new = if row == pivot { entry } else { math.sub_mul(old, factor, entry) };
                    if pivot + 1 < pivots {
                        table[row * width + k] = new;
                    } else {
                        reduced[row * (free + 2) + k - pivots] = new;
                    }
                }
            }
        }
    }

    #[inline(always)]
    fn substitute(&mut self, group: &GroupPlan, (pivots, free): (usize, usize)) {
        let (math, order) = (self.math, self.plan.quadrics.len());
        let table = &self.tables[group.table..][..pivots * (free + 2)];
        let moves = &mut self.moves[group.start..][..pivots + free];
        for k in 0..free {
            let solved = &self.core[(group.core + k) * (order + 2) + order..][..2];
            moves[pivots + k] = [solved[0], solved[1]];
        }
        for pivot in 0..pivots {
            let row = &table[pivot * (free + 2)..][..free + 2];
            let mut sums = [row[free], row[free + 1]];
            for k in 0..free {
                sums[0] = math.sub_mul(sums[0], row[k], moves[pivots + k][0]);
                sums[1] = math.sub_mul(sums[1], row[k], moves[pivots + k][1]);
            }
            moves[pivot] = sums;
        }
    }
}

/// The row of the core that one quadric gives.
struct CoreRow<'a, V: Vectors> {
    math: V,
    row: &'a mut [Pack<V>],
    tables: &'a [Pack<V>],
}

impl<V: Vectors> CoreRow<'_, V> {
    #[inline(always)]
    fn write_quadric(mut self, quadric: &QuadricPlan, x: &[Pack<V>]) {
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
    fn write_moving_quadric(
        mut self,
        quadric: &QuadricPlan,
        (forms, unknowns): (&Factors, &[usize]),
        x: &[Pack<V>],
        at: Position<V>,
        gradient: &mut [Pack<V>],
    ) {
        let (math, last) = (self.math, quadric.sides.len() - 1);
        let mut values = [math.zero(); 2];
        for (end, side) in [&quadric.sides[0], &quadric.sides[last]].into_iter().enumerate() {
            let start = side.group.start;
            for slot in start..start + forms[end].len() {
                let form = math.splat(forms[end][unknowns[slot] - start]);
                values[end] = math.add_mul(values[end], form, x[slot]);
            }
        }
        let first = &quadric.sides[0];
        let value = math.scale(self.value(first, first.partners.len(), x), math.all(quadric.share));
        let gap = math.sub_mul(value, values[0], values[1]);
        let mut sides = [math.sub(math.mul(at.along, gap), value), math.mul(at.speed, gap)];
        let rest = math.sub(math.splat(Complex::ONE), at.along);
        let weights = [math.mul(at.along, values[1]), math.mul(at.along, values[0])];
        for (number, Side { group, partners }) in quadric.sides.iter().enumerate() {
            for (k, entry) in gradient[..partners.len()].iter_mut().enumerate() {
                *entry = math.mul(rest, x[partners[k]]);
                for end in 0..2 {
                    if last == 0 || end == number {
                        let form = math.splat(forms[end][unknowns[group.start + k] - group.start]);
                        *entry = math.add_mul(*entry, weights[end], form);
                    }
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
