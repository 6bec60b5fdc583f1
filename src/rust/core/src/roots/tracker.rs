//! Follows many paths, each in a vector lane of its own.
//!
//! Every round makes one Newton correction in every lane, and a lane whose path has ended takes
//! the next. No lane's result depends on its neighbours, so neither does it on batches or threads.

use super::core_row::Position;
use super::lanes::{Arithmetic, MOST_LANES};
use super::newton::Newton;
use super::pace::{Fate, Move, Pace, Stepper};
use super::plan::Plan;
use super::point::{Point, normalise};
use super::system::{Factors, System};
use super::trail::{Orders, Trails};
use super::vectors::{Double, Single, Vectors};
use crate::error::Result;
use crate::monitor::Monitor;
use dense::Complex;
use pulp::{Arch, Simd, WithSimd};
use rayon::prelude::*;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// Paths per piece of work that a thread takes.
const PATHS_PER_TASK: usize = 256;
/// With fewer quadrics, paths are too short for single precision to pay for the change-over.
const FEWEST_FOR_SINGLE: usize = 6;

/// Whether to use the processor's widest vectors, or one path at a time.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Lanes {
    Widest,
    One,
}

impl Lanes {
    fn arch(self) -> Arch {
        if self == Self::Widest { Arch::new() } else { Arch::Scalar }
    }
}

pub fn lane_width(lanes: Lanes) -> usize {
    struct Width;
    impl WithSimd for Width {
        type Output = usize;
        fn with_simd<S: Simd>(self, _: S) -> usize {
            Double::<S>::WIDTH
        }
    }
    lanes.arch().dispatch(Width)
}

/// Running totals of the tracker's work.
#[derive(Debug, Default)]
pub struct Workload {
    paths: AtomicU64,
    corrections: AtomicU64,
    operations: AtomicU64,
}

impl Workload {
    pub fn totals(&self) -> [u64; 3] {
        [&self.paths, &self.corrections, &self.operations].map(|total| total.load(Relaxed))
    }
}

/// A root of the member `from`, to follow to the member `to` along the arc that `bend` picks.
#[derive(Clone, Copy)]
pub struct Path<'a> {
    pub start: &'a [Complex],
    pub from: &'a [Complex],
    pub to: &'a [Complex],
    /// 1 gives the straight line.
    pub bend: Complex,
}

#[derive(Debug, Clone)]
pub struct End {
    pub point: Point,
    pub fate: Fate,
    /// The smallest pivot of the last correction.
    pub pivot: f64,
}

#[derive(Clone, Copy)]
pub struct Tracker<'a> {
    pub system: &'a System,
    pub plan: &'a Plan,
    pub factors: Option<&'a [Factors]>,
    pub lanes: Lanes,
    pub workload: &'a Workload,
    pub monitor: &'a Monitor,
}

impl Tracker<'_> {
    pub fn track(&self, paths: &[Path], pace: &Pace) -> Result<Vec<End>> {
        let run = |paths| self.lanes.arch().dispatch(Task { tracker: self, paths, pace });
        if paths.is_empty() {
            return Ok(Vec::new());
        }
        if paths.len() <= PATHS_PER_TASK {
            return run(paths);
        }
        let pieces: Result<Vec<_>> = paths.par_chunks(PATHS_PER_TASK).map(run).collect();
        Ok(pieces?.into_iter().flatten().collect())
    }
}

struct Task<'a> {
    tracker: &'a Tracker<'a>,
    paths: &'a [Path<'a>],
    pace: &'a Pace,
}

impl WithSimd for Task<'_> {
    type Output = Result<Vec<End>>;

    /// Single precision has twice the lanes, and takes a bold path as far as it can. Double
    /// precision always has the last word.
    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Self::Output {
        let mut rough = None;
        if const { Double::<S>::WIDTH > 1 }
            && self.pace.is_bold()
            && self.tracker.plan.quadrics.len() >= FEWEST_FOR_SINGLE
        {
            rough = Some(self.follow(Single(simd), &Pace::ROUGH, None, 1)?);
        }
        let ends = self.follow(Double(simd), self.pace, rough.as_deref(), 2)?;
        self.tracker.monitor.count_paths(self.paths.len());
        self.tracker.workload.paths.fetch_add(self.paths.len() as u64, Relaxed);
        Ok(ends.into_iter().map(|(end, _)| end).collect())
    }
}

impl Task<'_> {
    /// Each path's end and the parameter there. It sets out from its start, or goes on from where
    /// it was `left`. An operation counts as `halves` halves of one in double precision.
    #[inline(always)]
    fn follow<V: Vectors>(
        &self,
        math: V,
        pace: &Pace,
        left: Option<&[(End, f64)]>,
        halves: u64,
    ) -> Result<Vec<(End, f64)>> {
        let Tracker { system, plan, factors, workload, monitor, .. } = *self.tracker;
        let mut newton = Newton::new(math, plan, factors, pace.swap_gain);
        let mut trails = Trails::new(math, plan);
        let lost = End { point: Vec::new(), fate: Fate::Lost, pivot: 0.0 };
        let mut ends = vec![(lost, 1.0); self.paths.len()];
        let mut lanes: [Option<(usize, Stepper)>; MOST_LANES] = [None; MOST_LANES];
        let (mut waiting, mut corrections) = (0..self.paths.len(), 0);
        let (mut s, mut bend) = (math.all(1.0), math.splat(Complex::ONE));
        loop {
            for (lane, state) in lanes[..V::WIDTH].iter_mut().enumerate() {
                if state.is_none()
                    && let Some(index) = waiting.next()
                {
                    monitor.check()?;
                    let path = &self.paths[index];
                    for ([target, slope], &place) in newton.rows.iter_mut().zip(&plan.coefficients)
                    {
                        V::set(target, lane, path.to[place]);
                        V::set(slope, lane, path.from[place] - path.to[place]);
                    }
                    V::set(&mut bend, lane, path.bend);
                    let (point, at) = match left.map(|left| &left[index]) {
                        Some((end, at)) if *at < 1.0 => (&end.point[..], *at),
                        _ => (path.start, 1.0),
                    };
                    trails.load(lane, point);
                    *state = Some((index, Stepper::new(pace, at)));
                }
                if let Some((_, stepper)) = state {
                    V::write(&mut s, lane, stepper.trial);
                }
            }
            if lanes[..V::WIDTH].iter().all(Option::is_none) {
                break;
            }
            // The arc is `along = bend * s / (1 + (bend - 1) * s)`, exact near the target at 0.
            let one = math.splat(Complex::ONE);
            let inverse = math.reciprocal(math.add_scaled(one, math.sub(bend, one), s));
            let ratio = math.mul(bend, inverse);
            let position =
                Position { along: math.scale(ratio, s), speed: math.mul(ratio, inverse) };
            let pivots = math.root(newton.step(&mut trails.trial, position));
            let change = trails.correct(&newton.moves);

            let mut orders = Orders::new(math);
            for (lane, state) in lanes[..V::WIDTH].iter_mut().enumerate() {
                let Some((index, stepper)) = state else { continue };
                corrections += 1;
                let pivot = V::read(&pivots, lane);
                match stepper.judge(pace, V::read(&change, lane), pivot) {
                    Move::Correct => {}
                    Move::Stop { fate, kept } => {
                        let mut point = trails.unload(lane, kept);
                        normalise(system, &mut point);
                        ends[*index] = (End { point, fate, pivot }, stepper.parameter(kept));
                        *state = None;
                    }
                    step => orders.predict(lane, step == Move::Advance, stepper.weights(pace)),
                }
            }
            trails.obey(&orders, &newton.moves);
        }
        workload.corrections.fetch_add(corrections, Relaxed);
        workload.operations.fetch_add(corrections * plan.operations() as u64 * halves / 2, Relaxed);
        Ok(ends)
    }
}
