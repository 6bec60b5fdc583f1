//! Follows many paths, each in a vector lane of its own.
//!
//! Every round makes one Newton correction in every lane, and a lane whose path has ended takes
//! the next. No lane's result depends on its neighbours, so neither does it on batches or threads.

use super::lanes::{Arithmetic, MOST_LANES, Pack};
use super::newton::{Newton, Position};
use super::pace::{Fate, Move, Pace, Stepper};
use super::plan::Plan;
use super::point::{Point, normalise};
use super::system::{Factors, System};
use crate::error::Result;
use crate::monitor::Monitor;
use dense::Complex;
use pulp::{Arch, Simd, WithSimd};
use rayon::prelude::*;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// Paths per piece of work that a thread takes.
const PATHS_PER_TASK: usize = 256;
/// A point this far beyond unit length per group is near its patch's horizon and gets a new patch.
const PATCH_SLACK: f64 = 8.0;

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
            Arithmetic::<S>::WIDTH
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

/// The points of all lanes: the one being corrected, and the last two kept with their tangents.
struct Points<S: Simd> {
    trial: Vec<Pack<S>>,
    kept: Vec<[Pack<S>; 4]>,
}

/// What the lanes' steppers ask of the next vector operations.
#[derive(Default)]
struct Orders {
    keep: [f64; MOST_LANES],
    predict: [f64; MOST_LANES],
    weights: [[f64; MOST_LANES]; 4],
}

impl WithSimd for Task<'_> {
    type Output = Result<Vec<End>>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Self::Output {
        let (math, width, plan) = (Arithmetic(simd), Arithmetic::<S>::WIDTH, self.tracker.plan);
        let size = plan.unknowns.len();
        let mut newton = Newton::new(math, plan, self.tracker.factors);
        let mut points =
            Points { trial: vec![math.zero(); size], kept: vec![[math.zero(); 4]; size] };
        let mut ends = vec![End { point: Vec::new(), fate: Fate::Lost }; self.paths.len()];
        let mut lanes: [Option<(usize, Stepper)>; MOST_LANES] = [None; MOST_LANES];
        let mut waiting = 0..self.paths.len();
        let mut corrections = 0;
        loop {
            // The arc is `along = bend * s / (1 + (bend - 1) * s)`, exact near the target at 0.
            let (mut s, mut bend) = ([0.0; MOST_LANES], [[1.0; MOST_LANES], [0.0; MOST_LANES]]);
            for lane in 0..width {
                if lanes[lane].is_none()
                    && let Some(index) = waiting.next()
                {
                    self.tracker.monitor.check()?;
                    self.load_rows(&mut newton, lane, &self.paths[index]);
                    self.load_point(&mut newton, &mut points, lane, self.paths[index].start);
                    lanes[lane] = Some((index, Stepper::new(self.pace)));
                }
                if let Some((index, stepper)) = &lanes[lane] {
                    s[lane] = stepper.trial;
                    (bend[0][lane], bend[1][lane]) =
                        (self.paths[*index].bend.re, self.paths[*index].bend.im);
                }
            }
            if lanes[..width].iter().all(Option::is_none) {
                break;
            }
            let (s, bend) = (math.gather(&s), [math.gather(&bend[0]), math.gather(&bend[1])]);
            let one = math.splat(Complex::ONE);
            let inverse = math.reciprocal(math.add_scaled(one, math.sub(bend, one), s));
            let ratio = math.mul(bend, inverse);
            let position =
                Position { along: math.scale(ratio, s), speed: math.mul(ratio, inverse) };

            let pivot = simd.sqrt_f64s(newton.step(&points.trial, position));
            let (mut change, mut length) = (simd.splat_f64s(0.0), simd.splat_f64s(0.0));
            for (x, correction) in points.trial.iter_mut().zip(&newton.correction) {
                *x = math.add(*x, *correction);
                change = simd.add_f64s(change, math.square_size(*correction));
                length = simd.add_f64s(length, math.square_size(*x));
            }
            let change = simd.sqrt_f64s(change);

            let mut orders = Orders::default();
            for (lane, state) in lanes[..width].iter_mut().enumerate() {
                let Some((index, stepper)) = state else { continue };
                corrections += 1;
                let read = |values| Arithmetic::<S>::real(values, lane);
                match stepper.judge(self.pace, read(&change), read(&pivot)) {
                    Move::Correct => {}
                    Move::Stop { fate, kept } => {
                        ends[*index] = End { point: self.unload(&points, lane, kept), fate };
                        *state = None;
                    }
                    Move::Advance if read(&length) > plan.groups.len() as f64 + PATCH_SLACK => {
                        let point = self.unload(&points, lane, false);
                        self.load_point(&mut newton, &mut points, lane, &point);
                        stepper.restart();
                    }
                    step => {
                        orders.keep[lane] = f64::from(step == Move::Advance);
                        orders.predict[lane] = 1.0;
                        for (row, weight) in orders.weights.iter_mut().zip(stepper.weights()) {
                            row[lane] = weight;
                        }
                    }
                }
            }
            points.obey(math, &orders, &newton.tangent);
        }
        self.tracker.monitor.count_paths(self.paths.len());
        let workload = self.tracker.workload;
        workload.paths.fetch_add(self.paths.len() as u64, Relaxed);
        workload.corrections.fetch_add(corrections, Relaxed);
        workload.operations.fetch_add(corrections * plan.operations() as u64, Relaxed);
        Ok(ends)
    }
}

impl Task<'_> {
    #[inline(always)]
    fn load_rows<S: Simd>(&self, newton: &mut Newton<S>, lane: usize, path: &Path) {
        let places = &self.tracker.plan.coefficients;
        for ((target, slope), &place) in newton.target.iter_mut().zip(&mut newton.slope).zip(places)
        {
            Arithmetic::<S>::set(target, lane, path.to[place]);
            Arithmetic::<S>::set(slope, lane, path.from[place] - path.to[place]);
        }
    }

    /// `point` has unit length in each group, so its conjugate is the best patch for it.
    #[inline(always)]
    fn load_point<S: Simd>(
        &self,
        newton: &mut Newton<S>,
        points: &mut Points<S>,
        lane: usize,
        point: &[Complex],
    ) {
        for (slot, &unknown) in self.tracker.plan.unknowns.iter().enumerate() {
            Arithmetic::<S>::set(&mut points.trial[slot], lane, point[unknown]);
            Arithmetic::<S>::set(&mut newton.patch[slot], lane, point[unknown].conj());
            // These become the point before last. Its weight is zero, but zero times NaN is not.
            Arithmetic::<S>::set(&mut points.kept[slot][0], lane, Complex::ZERO);
            Arithmetic::<S>::set(&mut points.kept[slot][1], lane, Complex::ZERO);
        }
    }

    #[inline(always)]
    fn unload<S: Simd>(&self, points: &Points<S>, lane: usize, kept: bool) -> Point {
        let mut point = vec![Complex::ZERO; points.trial.len()];
        for (slot, &unknown) in self.tracker.plan.unknowns.iter().enumerate() {
            let pack = if kept { &points.kept[slot][0] } else { &points.trial[slot] };
            point[unknown] = Arithmetic::<S>::get(pack, lane);
        }
        normalise(self.tracker.system, &mut point);
        point
    }
}

impl<S: Simd> Points<S> {
    #[inline(always)]
    fn obey(&mut self, math: Arithmetic<S>, orders: &Orders, tangent: &[Pack<S>]) {
        let (keep, predict) = (math.mask(&orders.keep), math.mask(&orders.predict));
        let [a, b, c, d] = &orders.weights;
        let weights = [math.gather(a), math.gather(b), math.gather(c), math.gather(d)];
        for ((x, kept), tangent) in self.trial.iter_mut().zip(&mut self.kept).zip(tangent) {
            let shifted = [*x, *tangent, kept[0], kept[1]];
            let mut prediction = math.zero();
            for k in 0..4 {
                kept[k] = math.select(keep, shifted[k], kept[k]);
                prediction = math.add_scaled(prediction, kept[k], weights[k]);
            }
            *x = math.select(predict, prediction, *x);
        }
    }
}
