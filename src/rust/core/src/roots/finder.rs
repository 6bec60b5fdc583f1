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
    Point, complex, distance, is_isotropic, is_nearly_isotropic, may_be_isotropic, merge,
    merge_within, near_pairs, real_part, realness,
};
use super::product::roots_by_products;
use super::route::{Arrival, StartSet, follow, follow_one, random_bend};
use super::singular::{SAME_SINGULAR_ROOT, complex_root_from, on_continuum, real_root_from};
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
/// A singular end this near to isotropic is too far from the reals to look there.
const NEARLY_ISOTROPIC: f64 = 1e-3;
/// A root this near to a singular end is where its path was heading.
const OWN_ROOT: f64 = 0.05;
/// A random member can be unlucky, with a root too ill-conditioned to find.
const MOST_MEMBERS: u64 = 4;
const MOST_ROUTES: u64 = 5;
/// With fewer roots, a complex base saves more than following half of them does.
const FEWEST_TO_PAIR: usize = 8;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Completeness {
    Incomplete,
    /// Every path from the roots of a random complex member was accounted for.
    Generic,
    /// Certified, distinct roots reached a proven bound, or all other real points were excluded.
    Proved,
}

#[derive(Debug, Clone)]
pub struct RealRoots {
    pub isolated: Vec<Vec<f64>>,
    /// Roots that lie on a continuum of real roots.
    pub on_continuum: Vec<Vec<f64>>,
    pub completeness: Completeness,
}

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
            if prove && roots.completeness == Completeness::Generic && arrival.singular.is_empty() {
                if (arrival.regular.len() as f64) < self.bounds.not_isotropic {
                    arrival.regular.extend(self.isotropic_roots(target, monitor)?);
                }
                real.resize(arrival.regular.len(), false);
                if proves_complete(&self.system, member, (&arrival.regular, &real), self.bounds) {
                    roots.completeness = Completeness::Proved;
                }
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
            let (real, paired) = self.real_or_paired(&all.regular);
            let (mut roots, explained) = self.collect_real(member, &all, &real);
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

    /// A root is real if no other root is nearer to its conjugate than it is itself, which needs
    /// no fixed cut on imaginary parts. Also says whether every root's conjugate is there.
    fn real_or_paired(&self, roots: &[Point]) -> (Vec<bool>, bool) {
        let system = &self.system;
        let own: Vec<f64> = roots.iter().map(|root| distance(system, root, root, true)).collect();
        let mut nearest = own.clone();
        let points: Vec<&[Complex]> = roots.iter().map(Vec::as_slice).collect();
        for (a, b) in near_pairs(system, &points, SAME_SINGULAR_ROOT) {
            let gap = distance(system, &roots[a], &roots[b], true);
            (nearest[a], nearest[b]) = (nearest[a].min(gap), nearest[b].min(gap));
        }
        let mirrored = |k: usize| nearest[k] < SAME_SINGULAR_ROOT;
        let real = (0..roots.len()).map(|k| mirrored(k) && own[k] <= nearest[k]).collect();
        (real, (0..roots.len()).all(|k| mirrored(k) || is_nearly_isotropic(system, &roots[k])))
    }

    /// The real roots, and whether each singular end lay close to a root, real or not.
    fn collect_real(&self, member: &[f64], arrival: &Arrival, real: &[bool]) -> (RealRoots, bool) {
        let system = &self.system;
        let regular = arrival.regular.iter().zip(real).filter(|(_, real)| **real);
        let mut roots = RealRoots {
            isolated: regular.map(|(root, _)| real_part(system, root)).collect(),
            on_continuum: Vec::new(),
            completeness: Completeness::Incomplete,
        };
        let mut explained = true;
        for end in arrival.singular.iter().filter(|end| realness(system, end) > NEARLY_ISOTROPIC) {
            let is_own = |root: &[Complex]| distance(system, root, end, false) < OWN_ROOT;
            let is_new = |root: &Vec<f64>| {
                let gap = |other| distance(system, &complex(root), &complex(other), false);
                roots.isolated.iter().all(|other| gap(other) >= SAME_SINGULAR_ROOT)
            };
            match real_root_from(system, member, end).filter(is_new) {
                Some(root) if on_continuum(system, member, &root) => roots.on_continuum.push(root),
                Some(root) => {
                    explained &= is_own(&complex(&root));
                    roots.isolated.push(root);
                }
                // A path can stall far short of an ill-conditioned root, which may be real.
                None => {
                    explained = explained
                        && complex_root_from(system, member, end).is_some_and(|root| is_own(&root))
                }
            }
        }
        (roots, explained)
    }
}
