//! Picks the real roots of one member from the ends of its paths.

use super::point::{
    Point, complex, distance, is_nearly_isotropic, near_pairs, normalise, real_part, realness,
};
use super::route::Arrival;
use super::singular::{SAME_SINGULAR_ROOT, complex_root_from, on_continuum, real_root_from};
use super::system::System;
use crate::error::Result;
use crate::monitor::Monitor;
use crate::random::{Generator, normal};
use dense::Complex;

/// A singular end this near to isotropic is too far from the reals to look there.
const NEARLY_ISOTROPIC: f64 = 1e-3;
/// A root this near to a singular end is where its path was heading.
const OWN_ROOT: f64 = 0.05;
const LOCAL_SEARCHES: usize = 24;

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

impl RealRoots {
    /// The distance from `point` to the nearest isolated root.
    fn gap_to(&self, system: &System, point: &[Complex]) -> f64 {
        let gaps = self.isolated.iter().map(|root| distance(system, point, &complex(root), false));
        gaps.fold(f64::INFINITY, f64::min)
    }
}

/// A root is real if no other root is nearer to its conjugate than it is itself, which needs
/// no fixed cut on imaginary parts. Also says whether every root's conjugate is there.
pub fn real_or_paired(system: &System, roots: &[Point]) -> (Vec<bool>, bool) {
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
pub fn collect_real(
    system: &System,
    member: &[f64],
    arrival: &Arrival,
    real: &[bool],
) -> (RealRoots, bool) {
    let regular = arrival.regular.iter().zip(real).filter(|(_, real)| **real);
    let mut roots = RealRoots {
        isolated: regular.map(|(root, _)| real_part(system, root)).collect(),
        on_continuum: Vec::new(),
        completeness: Completeness::Incomplete,
    };
    let mut explained = true;
    for end in arrival.singular.iter().filter(|end| realness(system, end) > NEARLY_ISOTROPIC) {
        let is_own = |root: &[Complex]| distance(system, root, end, false) < OWN_ROOT;
        let is_new = |root: &Vec<f64>| roots.gap_to(system, &complex(root)) >= SAME_SINGULAR_ROOT;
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

/// Checks a judgement by local searches. A path that turns into a valley of near roots in its
/// last digits can overshoot the turn on every route, and end on an isotropic root instead.
pub fn add_overlooked(
    system: &System,
    member: &[f64],
    roots: &mut RealRoots,
    generator: &mut Generator,
    monitor: &Monitor,
) -> Result<()> {
    for _ in 0..LOCAL_SEARCHES {
        monitor.check()?;
        let mut start: Point = (0..system.unknowns()).map(|_| normal(generator).into()).collect();
        normalise(system, &mut start);
        let Some(root) = real_root_from(system, member, &start) else { continue };
        let point = complex(&root);
        if realness(system, &point) > NEARLY_ISOTROPIC
            && roots.gap_to(system, &point) > OWN_ROOT
            && !on_continuum(system, member, &root)
        {
            roots.isolated.push(root);
            roots.completeness = Completeness::Incomplete;
        }
    }
    Ok(())
}
