//! Finds a family's complex roots once, and from them the real roots of any member.

use super::bound::bezout_number;
use super::boxes::proves_no_other;
use super::certify::{Bounds, proves_complete};
use super::conjugates::{PairedStart, add_conjugates};
use super::frames::Frames;
use super::monodromy::roots_by_loops;
use super::pace::Pace;
use super::plan::Plan;
use super::point::{
    Point, complex, is_isotropic, is_nearly_isotropic, may_be_isotropic, merge, merge_within,
};
use super::product::roots_by_products;
use super::real::{Completeness, RealRoots, add_overlooked, collect_real, real_or_paired};
use super::route::{Arrival, StartSet, follow, follow_one, random_bend};
use super::singular::SAME_SINGULAR_ROOT;
use super::system::System;
use super::tracker::{Lanes, Tracker, Workload};
use crate::error::Result;
use crate::monitor::Monitor;
use crate::random::stream;
use dense::Complex;

/// The finder's own random choices never vary, so its results depend on the member alone.
const SEED: u64 = 0x726f_6f74;
/// Loops cost about this many times more per root than a path from a product.
const LOOP_COST: f64 = 3.0;
/// How far off the real axis the base stands. On it, its roots could nearly coincide.
const BASE_OFFSET: f64 = 0.12;
/// A random member can be unlucky, with a root too ill-conditioned to find.
const MOST_MEMBERS: u64 = 4;
const MOST_ROUTES: u64 = 5;
/// With fewer roots, a complex base saves more than following half of them does.
const FEWEST_TO_PAIR: usize = 8;

/// Where the paths to members near a centre start.
enum Base {
    Complex(StartSet),
    Real(PairedStart),
}

pub struct RootFinder {
    system: System,
    bounds: Bounds,
    generic: StartSet,
    /// Roots that are isotropic throughout the family. Only a proof needs them.
    isotropic: Vec<Point>,
    /// Whether the search for the generic roots ran to its end.
    exhaustive: bool,
    /// A member near the coming targets, with a plan for them.
    base: Option<(Base, Plan)>,
    lanes: Lanes,
    pub workload: Workload,
}

impl RootFinder {
    /// How many paths the first search follows, or how many roots it may find.
    pub fn paths_for_frames(frames: &Frames) -> f64 {
        if Self::prefers_loops(frames) { frames.bound() } else { bezout_number(&frames.system) }
    }

    pub fn paths_for(system: &System) -> f64 {
        bezout_number(system)
    }

    fn prefers_loops(frames: &Frames) -> bool {
        frames.places.len() > frames.anchors.len()
            && bezout_number(&frames.system) > LOOP_COST * frames.degree_bound()
    }

    pub fn for_frames(frames: &Frames, lanes: Lanes, monitor: &Monitor) -> Result<Self> {
        let loops = Self::prefers_loops(frames).then_some(frames);
        Self::search(&frames.system, loops, frames.bound(), lanes, monitor)
    }

    pub fn for_system(system: &System, lanes: Lanes, monitor: &Monitor) -> Result<Self> {
        Self::search(system, None, f64::INFINITY, lanes, monitor)
    }

    fn search(
        system: &System,
        loops: Option<&Frames>,
        not_isotropic: f64,
        lanes: Lanes,
        monitor: &Monitor,
    ) -> Result<Self> {
        let workload = Workload::default();
        let (mut member, mut roots, mut exhaustive) = (Vec::new(), Vec::new(), false);
        for attempt in 0..MOST_MEMBERS {
            let generator = &mut stream(SEED, attempt);
            member = system.random_member(generator, 1.0);
            let plan = &Plan::new(system, &member);
            let tracker =
                Tracker { system, plan, factors: None, lanes, workload: &workload, monitor };
            (roots, exhaustive) = match loops {
                Some(frames) => roots_by_loops(&tracker, frames, &member, generator)?,
                None => roots_by_products(&tracker, (&member, not_isotropic), generator)?,
            };
            if exhaustive {
                break;
            }
        }
        let (isotropic, roots) = roots.into_iter().partition(|root| is_isotropic(system, root));
        Ok(Self {
            system: system.clone(),
            bounds: Bounds { all: bezout_number(system), not_isotropic },
            generic: StartSet { member, roots },
            isotropic,
            exhaustive,
            base: None,
            lanes,
            workload,
        })
    }

    /// The number of roots of a random complex member that are not isotropic.
    pub fn generic_count(&self) -> usize {
        self.generic.roots.len()
    }

    fn tracker<'a>(&'a self, plan: &'a Plan, monitor: &'a Monitor) -> Tracker<'a> {
        let Self { system, lanes, workload, .. } = self;
        Tracker { system, plan, factors: None, lanes: *lanes, workload, monitor }
    }

    /// Moves the roots next to `centre`, so that paths to members near it are short.
    pub fn settle_near(&mut self, centre: &[f64], monitor: &Monitor) -> Result<()> {
        let member = complex(centre);
        let plan = Plan::new(&self.system, &member);
        if self.generic_count() >= FEWEST_TO_PAIR {
            let roots = self.route_to(&member, 0, monitor)?.regular;
            if roots.len() == self.generic_count()
                && let Some(paired) = PairedStart::new(&self.system, StartSet { member, roots })
            {
                self.base = Some((Base::Real(paired), plan));
                return Ok(());
            }
        }
        for route in 0..MOST_ROUTES {
            let offset = self.system.random_member(&mut stream(SEED, 100 + route), 0.0);
            let member: Vec<_> = centre
                .iter()
                .zip(offset)
                .map(|(&re, im)| Complex::new(re, BASE_OFFSET * im.im))
                .collect();
            let paths: Vec<_> = self.generic.paths(&member, Complex::ONE).collect();
            let arrival = follow_one(&self.tracker(&plan, monitor), &paths, &Pace::CAREFUL)?;
            let roots = arrival.without_isotropic(&self.system).regular;
            if roots.len() == self.generic_count() && !roots.is_empty() {
                self.base = Some((Base::Complex(StartSet { member, roots }), plan));
                break;
            }
        }
        Ok(())
    }

    /// The real roots of each of `members`; with `prove`, certified where the count allows it.
    pub fn real_roots(
        &self,
        members: &[Vec<f64>],
        prove: bool,
        monitor: &Monitor,
    ) -> Result<Vec<RealRoots>> {
        let targets: Vec<_> = members.iter().map(|member| complex(member)).collect();
        let mut arrivals = vec![None; members.len()];
        if let Some((base, plan)) = &self.base {
            let tracker = &self.tracker(plan, monitor);
            let near = match base {
                Base::Real(base) => base.follow(tracker, &targets)?,
                Base::Complex(base) => {
                    let paths = targets.iter().flat_map(|to| base.paths(to, Complex::ONE));
                    follow(tracker, &paths.collect::<Vec<_>>(), base.roots.len(), &Pace::CAREFUL)?
                }
            };
            arrivals = near.into_iter().map(Some).collect();
        }
        let finish = |((member, target), arrival): ((&Vec<f64>, &Vec<Complex>), _)| {
            let (mut arrival, mut real, mut roots) =
                self.account(member, target, arrival, monitor)?;
            let is_short = arrival.regular.len() < self.generic_count();
            if prove && roots.completeness == Completeness::Generic && arrival.singular.is_empty() {
                if (arrival.regular.len() as f64) < self.bounds.not_isotropic {
                    arrival.regular.extend(self.isotropic_roots(target, monitor)?);
                }
                real.resize(arrival.regular.len(), false);
                if proves_complete(&self.system, member, (&arrival.regular, &real), self.bounds) {
                    roots.completeness = Completeness::Proved;
                }
            }
            if prove && is_short && roots.completeness != Completeness::Proved {
                add_overlooked(&self.system, member, &mut roots, &mut stream(SEED, 400), monitor)?;
            }
            if prove
                && roots.completeness != Completeness::Proved
                && roots.on_continuum.is_empty()
                && proves_no_other(&self.system, member, &roots.isolated, monitor)?
            {
                roots.completeness = Completeness::Proved;
            }
            Ok(roots)
        };
        members.iter().zip(&targets).zip(arrivals).map(finish).collect()
    }

    /// Gathers the isotropic roots of `target` over as many routes as it takes to find them all.
    fn isotropic_roots(&self, target: &[Complex], monitor: &Monitor) -> Result<Vec<Point>> {
        let mut roots = Vec::new();
        // Short of the Bézout number they would prove nothing.
        let known = self.generic_count() + self.isotropic.len();
        if self.isotropic.is_empty() || (known as f64) < self.bounds.all {
            return Ok(roots);
        }
        let start = StartSet { member: self.generic.member.clone(), roots: self.isotropic.clone() };
        let plan = Plan::new(&self.system, target);
        for route in 0..MOST_ROUTES {
            let bend = random_bend(&mut stream(SEED, 300 + route));
            let paths: Vec<_> = start.paths(target, bend).collect();
            let mut found =
                follow_one(&self.tracker(&plan, monitor), &paths, &Pace::CAREFUL)?.regular;
            found.retain(|root| is_isotropic(&self.system, root));
            merge(&self.system, &mut roots, found);
            if roots.len() >= self.isotropic.len() {
                break;
            }
        }
        Ok(roots)
    }

    /// Follows the generic roots to the real `target`, each route on an arc of its own.
    fn route_to(&self, target: &[Complex], route: u64, monitor: &Monitor) -> Result<Arrival> {
        let bend = random_bend(&mut stream(SEED, 200 + route));
        let paths: Vec<_> = self.generic.paths(target, bend).collect();
        let care = if route < 2 { Pace::CAREFUL } else { Pace::TIMID };
        let plan = Plan::new(&self.system, target);
        let mut arrival = follow_one(&self.tracker(&plan, monitor), &paths, &care)?;
        add_conjugates(&self.system, target, &mut arrival.regular);
        Ok(self.sorted(arrival))
    }

    /// Leaves as regular the ends that may count towards the generic number.
    fn sorted(&self, arrival: Arrival) -> Arrival {
        let system = &self.system;
        let mut arrival = arrival.without_isotropic(system).with_twins_singular(system);
        // Blurred roots differ from route to route, and must not add up to the generic count.
        if arrival.regular.len() < self.generic_count() {
            arrival.regular.retain(|root| !may_be_isotropic(system, root));
        }
        arrival
    }

    /// Takes further routes from the generic roots until one accounts for every path. Returns the
    /// complex roots, which of the regular ones are real, and the real roots.
    fn account(
        &self,
        member: &[f64],
        target: &[Complex],
        mut first: Option<Arrival>,
        monitor: &Monitor,
    ) -> Result<(Arrival, Vec<bool>, RealRoots)> {
        let mut all = Arrival::default();
        let mut route = 0;
        loop {
            let arrival = match first.take() {
                Some(arrival) => self.sorted(arrival),
                None => self.route_to(target, route, monitor)?,
            };
            let plain = |roots: &[Point]| {
                roots.iter().filter(|root| !is_nearly_isotropic(&self.system, root)).count()
            };
            let before = plain(&all.regular);
            let found = if route > 0 { plain(&arrival.regular) } else { 0 };
            if route == 0 || arrival.regular.len() >= self.generic_count() {
                all = arrival;
            } else {
                // An ill-conditioned root differs from route to route, and must not count twice.
                merge_within(&self.system, &mut all.regular, arrival.regular, SAME_SINGULAR_ROOT);
                (all.singular, all.unaccounted) = (arrival.singular, arrival.unaccounted);
            }
            let full = all.regular.len() >= self.generic_count();
            if full {
                all.singular.clear();
            }
            let (real, paired) = real_or_paired(&self.system, &all.regular);
            let (mut roots, explained) = collect_real(&self.system, member, &all, &real);
            // Short of the generic count the rest is a judgement, on which two routes must agree.
            // They need not on nearly isotropic roots, which the last digits make or lose.
            let accounted = route > 0
                && found == before
                && all.unaccounted == 0
                && found == plain(&all.regular)
                && explained;
            route += 1;
            if ((full || accounted) && paired) || route == MOST_ROUTES {
                // With singular ends, a conjugate may just have been judged on the other side.
                if self.exhaustive && ((full && paired) || (!full && accounted)) {
                    roots.completeness = Completeness::Generic;
                }
                return Ok((all, real, roots));
            }
        }
    }
}
