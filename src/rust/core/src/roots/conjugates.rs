//! Carries the roots of one real member to others, by one path for each conjugate pair.
//!
//! The conjugate of a real member's root is a root too, and along real members the two stay
//! conjugate until they meet. Where that fails, an end is real, lost or reached twice, and the
//! partner's path is followed as well. Only the number of distinct roots says that none is missing.

use super::certify::is_well_conditioned;
use super::pace::{Fate, Pace};
use super::point::{Point, SAME_ROOT, distance, is_isotropic, may_be_isotropic, near_pairs};
use super::route::{Arrival, StartSet};
use super::singular::SAME_SINGULAR_ROOT;
use super::system::System;
use super::tracker::{Path, Tracker};
use crate::error::Result;
use dense::Complex;

/// A root this far from its conjugate is not a real one with rounding errors.
const PLAINLY_COMPLEX: f64 = 1e-4;
/// The arc leaves the real axis to pass the points where two roots meet. A wider one is faster to
/// follow but breaks more pairs, so its angle is this over the square root of the number of roots.
const DETOUR: f64 = 0.5;

fn conjugate(root: &Point) -> Point {
    root.iter().map(Complex::conj).collect()
}

fn is_plainly_complex(system: &System, root: &[Complex]) -> bool {
    distance(system, root, root, true) > PLAINLY_COMPLEX
}

/// For each root, the one at its conjugate, which for a real root is itself.
fn partners(system: &System, roots: &[Point]) -> Vec<Option<usize>> {
    let points: Vec<&[Complex]> = roots.iter().map(Vec::as_slice).collect();
    let mut partners = vec![None; roots.len()];
    let pairs = near_pairs(system, &points, SAME_SINGULAR_ROOT);
    for (a, b) in pairs.into_iter().chain((0..roots.len()).map(|k| (k, k))) {
        if distance(system, points[a], points[b], true) < SAME_SINGULAR_ROOT {
            (partners[a], partners[b]) = (Some(b), Some(a));
        }
    }
    partners
}

/// Adds the conjugates that `roots` of the real `member` lack, of those that are plainly simple.
pub fn add_conjugates(system: &System, member: &[Complex], roots: &mut Vec<Point>) {
    let lone = partners(system, roots).into_iter().zip(&*roots).filter(|own| own.0.is_none());
    let simple = lone.filter(|(_, root)| {
        is_plainly_complex(system, root) && is_well_conditioned(system, member, root)
    });
    let added: Vec<Point> = simple.map(|(_, root)| conjugate(root)).collect();
    roots.extend(added);
}

/// All the roots of a real member, in pairs.
pub struct PairedStart {
    start: StartSet,
    partners: Vec<usize>,
}

/// How far the work on one path has gone.
#[derive(Clone, Copy, PartialEq)]
enum Care {
    Waiting,
    Bold,
    Careful,
}

#[derive(Clone)]
struct Progress {
    care: Care,
    /// The regular root that it reached, and whether that is plainly complex.
    end: Option<(Point, bool)>,
}

/// What the ends of one target's paths amount to.
struct Census {
    /// The paths whose end is the first at its root or at its conjugate.
    firsts: Vec<usize>,
    roots: usize,
    /// Paths that say nothing of their partner's, and those among them that went wrong themselves.
    unpaired: Vec<usize>,
    astray: Vec<usize>,
}

impl PairedStart {
    /// `None` unless the roots pair off, and most of them are complex.
    pub fn new(system: &System, start: StartSet) -> Option<Self> {
        let partners: Vec<usize> =
            partners(system, &start.roots).into_iter().collect::<Option<_>>()?;
        let real = (0..partners.len()).filter(|&k| partners[k] == k).count();
        (2 * real < partners.len()).then_some(Self { start, partners })
    }

    fn census(&self, system: &System, paths: &[Progress]) -> Census {
        let reached: Vec<(usize, &(Point, bool))> =
            paths.iter().enumerate().filter_map(|(k, own)| Some((k, own.end.as_ref()?))).collect();
        let points: Vec<&[Complex]> = reached.iter().map(|(_, end)| end.0.as_slice()).collect();
        let is_lost = |&k: &usize| paths[k].care != Care::Waiting && paths[k].end.is_none();
        let mut astray: Vec<usize> = (0..paths.len()).filter(is_lost).collect();
        let mut unpaired: Vec<usize> = reached.iter().filter(|r| !r.1.1).map(|r| r.0).collect();
        let mut is_first = vec![true; reached.len()];
        for (a, b) in near_pairs(system, &points, SAME_ROOT) {
            let meet = |mirrored| distance(system, points[a], points[b], mirrored) < SAME_ROOT;
            let list = if meet(false) {
                &mut astray
            } else if (reached[a].1.1 || reached[b].1.1) && meet(true) {
                &mut unpaired
            } else {
                continue;
            };
            list.extend([reached[a].0, reached[b].0]);
            is_first[a.max(b)] = false;
        }
        unpaired.extend(&astray);
        let firsts = || reached.iter().zip(&is_first).filter(|own| *own.1).map(|own| own.0);
        let roots = firsts().map(|(_, end)| 1 + usize::from(end.1)).sum();
        Census { firsts: firsts().map(|own| own.0).collect(), roots, unpaired, astray }
    }

    /// The cheapest paths that could add a root: partners, then a second look, then all the rest.
    fn next_paths(&self, paths: &[Progress], census: &Census) -> Vec<usize> {
        let at = |care: Care| move |&k: &usize| paths[k].care == care;
        let partners = census.unpaired.iter().map(|&k| self.partners[k]);
        let mut next: Vec<usize> = partners.filter(at(Care::Waiting)).collect();
        if next.is_empty() {
            next.extend(census.astray.iter().copied().filter(at(Care::Bold)));
        }
        if next.is_empty() {
            next.extend((0..paths.len()).filter(at(Care::Waiting)));
        }
        next.sort_unstable();
        next.dedup();
        next
    }

    /// The regular roots of each of the real `targets` that are not isotropic.
    pub fn follow(&self, tracker: &Tracker, targets: &[Vec<Complex>]) -> Result<Vec<Arrival>> {
        let (system, count) = (tracker.system, self.partners.len());
        let bend = Complex::from_polar(1.0, DETOUR / (count as f64).sqrt());
        let mut all = vec![vec![Progress { care: Care::Waiting, end: None }; count]; targets.len()];
        let mut arrivals = vec![Arrival::default(); targets.len()];
        let leaders = || (0..count).filter(|&k| k <= self.partners[k]);
        let mut wave: Vec<(usize, usize)> =
            (0..targets.len()).flat_map(|target| leaders().map(move |k| (target, k))).collect();
        while !wave.is_empty() {
            let mut open: Vec<usize> = wave.iter().map(|own| own.0).collect();
            open.dedup();
            let (fresh, again): (Vec<_>, Vec<_>) =
                wave.drain(..).partition(|&(target, k)| all[target][k].care == Care::Waiting);
            for (jobs, pace, care) in
                [(fresh, Pace::BOLD, Care::Bold), (again, Pace::CAREFUL, Care::Careful)]
            {
                let path = |&(target, k): &(usize, usize)| {
                    let StartSet { member, roots } = &self.start;
                    Path { start: &roots[k], from: member, to: &targets[target], bend }
                };
                let ends = tracker.track(&jobs.iter().map(path).collect::<Vec<_>>(), &pace)?;
                for ((target, k), end) in jobs.into_iter().zip(ends) {
                    let strayed = if care == Care::Bold { may_be_isotropic } else { is_isotropic };
                    let arrived = end.fate == Fate::Regular && !strayed(system, &end.point);
                    let is_complex = arrived && is_plainly_complex(system, &end.point);
                    all[target][k] =
                        Progress { care, end: arrived.then_some((end.point, is_complex)) };
                }
            }
            for target in open {
                let (paths, arrival) = (&mut all[target], &mut arrivals[target]);
                let census = self.census(system, paths);
                let before = wave.len();
                if census.roots < count {
                    wave.extend(self.next_paths(paths, &census).into_iter().map(|k| (target, k)));
                }
                if wave.len() == before {
                    arrival.unaccounted = count.saturating_sub(census.roots);
                    for (root, is_complex) in
                        census.firsts.iter().flat_map(|&k| paths[k].end.take())
                    {
                        arrival.regular.extend(is_complex.then(|| conjugate(&root)));
                        arrival.regular.push(root);
                    }
                }
            }
        }
        Ok(arrivals)
    }
}
