//! The points of all lanes: the one being corrected, and the last two kept with their tangents.
//!
//! Kept points have unit length in each group, and the phase nearest to that of the point before.
//! A path is then as straight as it can be, and has no pole for a prediction to run into.

use super::lanes::{Arithmetic, Pack};
use super::plan::Plan;
use super::point::Point;
use super::vectors::Vectors;
use dense::Complex;

pub struct Trails<'a, V: Vectors> {
    math: V,
    plan: &'a Plan,
    pub trial: Vec<Pack<V>>,
    /// The latest point and its tangent, then the point before and its tangent.
    kept: Vec<[Pack<V>; 4]>,
}

/// What the lanes' steppers ask of the next vector operations.
pub struct Orders<V: Vectors> {
    keep: V::Reals,
    predict: V::Reals,
    weights: [V::Reals; 4],
}

impl<V: Vectors> Orders<V> {
    #[inline(always)]
    pub fn new(math: V) -> Self {
        let none = math.all(0.0);
        Self { keep: none, predict: none, weights: [none; 4] }
    }

    /// Asks for a new trial point in `lane`, after keeping the present one or not.
    #[inline(always)]
    pub fn predict(&mut self, lane: usize, keep: bool, weights: [f64; 4]) {
        V::write(&mut self.keep, lane, f64::from(keep));
        V::write(&mut self.predict, lane, 1.0);
        for (row, weight) in self.weights.iter_mut().zip(weights) {
            V::write(row, lane, weight);
        }
    }
}

impl<'a, V: Vectors> Trails<'a, V> {
    #[inline(always)]
    pub fn new(math: V, plan: &'a Plan) -> Self {
        let (zero, size) = (math.zero(), plan.unknowns.len());
        Self {
            math,
            plan,
            trial: vec![zero; size + plan.multiples.len()],
            kept: vec![[zero; 4]; size],
        }
    }

    /// `point` has unit length in each group.
    #[inline(always)]
    pub fn load(&mut self, lane: usize, point: &[Complex]) {
        let slots = self.trial.iter_mut().zip(&mut self.kept);
        for ((trial, kept), &unknown) in slots.zip(&self.plan.unknowns) {
            V::set(trial, lane, point[unknown]);
            V::set(&mut kept[0], lane, point[unknown]);
            // Its weight will be zero, but zero times NaN is not.
            V::set(&mut kept[1], lane, Complex::ZERO);
        }
    }

    #[inline(always)]
    pub fn unload(&self, lane: usize, kept: bool) -> Point {
        let mut point = vec![Complex::ZERO; self.kept.len()];
        for (slot, &unknown) in self.plan.unknowns.iter().enumerate() {
            point[unknown] =
                V::get(if kept { &self.kept[slot][0] } else { &self.trial[slot] }, lane);
        }
        point
    }

    /// Adds the corrections, and returns their length.
    #[inline(always)]
    pub fn correct(&mut self, moves: &[[Pack<V>; 2]]) -> V::Reals {
        let math = self.math;
        let mut change = math.all(0.0);
        for (x, [correction, _]) in self.trial.iter_mut().zip(moves) {
            *x = math.add(*x, *correction);
            change = math.plus(change, math.square_size(*correction));
        }
        math.root(change)
    }

    #[inline(always)]
    pub fn obey(&mut self, orders: &Orders<V>, moves: &[[Pack<V>; 2]]) {
        let (math, weights, none) = (self.math, orders.weights, self.math.all(0.0));
        let (keep, predict) = (math.exceeds(orders.keep, none), math.exceeds(orders.predict, none));
        if !math.any(predict) {
            return;
        }
        let (keep, predict) = (math.stencil(keep), math.stencil(predict));
        for group in &self.plan.groups {
            let slots = group.start..group.start + group.pivots + group.free;
            let (trial, kept) = (&mut self.trial[slots.clone()], &mut self.kept[slots.clone()]);
            let (mut length, mut overlap) = (none, math.zero());
            for (x, kept) in trial.iter().zip(&*kept) {
                length = math.plus(length, math.square_size(*x));
                overlap = math.add(overlap, math.mul(math.conjugate(*x), kept[0]));
            }
            let size = math.root(math.times(length, math.square_size(overlap)));
            let turn = math.scale(overlap, math.over(math.all(1.0), size));
            for ((x, kept), [_, tangent]) in trial.iter_mut().zip(kept).zip(&moves[slots]) {
                let shifted = [math.mul(*x, turn), math.mul(*tangent, turn), kept[0], kept[1]];
                let mut prediction = math.zero();
                for k in 0..4 {
                    kept[k] = math.select(keep, shifted[k], kept[k]);
                    prediction = math.add_scaled(prediction, kept[k], weights[k]);
                }
                *x = math.select(predict, prediction, *x);
            }
        }
    }
}
