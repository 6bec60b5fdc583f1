//! One Newton correction, and the tangent of the path, for every lane at once.
//!
//! Both are taken at right angles to each group's vector, which fixes its scale. Each group's linear
//! rows are eliminated first. What is left, the *core*, has one equation per quadric.

use super::core_row::{CoreRow, Position};
use super::gauss::Table;
use super::lanes::{Arithmetic, Pack};
use super::plan::{GroupPlan, Plan, with_group_sizes, with_sizes};
use super::system::Factors;
use super::vectors::Vectors;

pub struct Newton<'a, V: Vectors> {
    math: V,
    plan: &'a Plan,
    /// With these, the quadrics too move: from products of linear forms, at `along = 1`.
    /// Each quadric has two, by slot.
    factors: Vec<[Vec<Pack<V>>; 2]>,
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
    pub fn new(math: V, plan: &'a Plan, factors: Option<&[Factors]>, swap_gain: f64) -> Self {
        let (zero, size, order) = (math.zero(), plan.unknowns.len(), plan.quadrics.len());
        let scratch = plan.groups.iter().map(|own| own.pivots * (own.pivots + own.free + 2)).max();
        let mut packed = Vec::new();
        for quadric in factors.map_or(&[][..], |_| &plan.quadrics) {
            let mut pair = [Vec::new(), Vec::new()];
            for (end, group) in quadric.ends().into_iter().enumerate() {
                let form = factors.map_or(&[][..], |all| &all[quadric.index][end]);
                for unknown in &plan.unknowns[group.start..][..form.len()] {
                    pair[end].push(math.splat(form[unknown - group.start]));
                }
            }
            packed.push(pair);
        }
        Self {
            math,
            plan,
            factors: packed,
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
        let mut factors = self.factors.iter();
        for (row, quadric) in self.core.chunks_exact_mut(order + 2).zip(&plan.quadrics) {
            for gap in &quadric.gaps {
                row[gap.clone()].fill(math.zero());
            }
            let core = CoreRow { math, row, tables: &self.tables };
            match factors.next() {
                None => core.write_quadric(quadric, x),
                Some(own) => {
                    core.write_moving_quadric(quadric, own, x, position, &mut self.gradient)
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
