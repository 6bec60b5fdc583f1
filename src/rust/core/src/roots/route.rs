//! Carries a whole set of roots to another member, and accounts for every path.

use super::pace::{Fate, Pace};
use super::point::{
    Point, SAME_ROOT, distance, first_within, is_isotropic, is_nearly_isotropic, may_be_isotropic,
    near_pairs,
};
use super::singular::SAME_SINGULAR_ROOT;
use super::system::System;
use super::tracker::{End, Path, Tracker};
use crate::error::Result;
use crate::random::Generator;
use dense::Complex;
use rand::RngExt;

/// Among this many paths some are always lost, so two routes never agree to the last root.
pub const MANY_PATHS: usize = 10_000;
/// Rounding can leave a double root with a pivot this large, at which it passes for regular.
const BLURRED_PIVOT: f64 = 1e-5;

/// All the regular roots of one member.
#[derive(Debug, Clone)]
pub struct StartSet {
    pub member: Vec<Complex>,
    pub roots: Vec<Point>,
}

impl StartSet {
    pub fn paths<'a>(&'a self, to: &'a [Complex], bend: Complex) -> impl Iterator<Item = Path<'a>> {
        self.roots.iter().map(move |start| Path { start, from: &self.member, to, bend })
    }
}

/// A bend that keeps the arc well away from the detour through infinity at -1.
pub fn random_bend(generator: &mut Generator) -> Complex {
    Complex::from_polar(1.0, generator.random_range(-1.5..1.5))
}

#[derive(Debug, Clone, Default)]
pub struct Arrival {
    /// Distinct from each other.
    pub regular: Vec<Point>,
    pub singular: Vec<Point>,
    /// Paths that were lost or ran into another. With none, no isolated root is missing.
    pub unaccounted: usize,
}

impl Arrival {
    /// Isotropic roots are no part of a generic count, so they must not fill the place of one.
    pub fn without_isotropic(mut self, system: &System) -> Self {
        self.regular.retain(|root| !is_isotropic(system, root));
        self
    }

    /// Rounding can split a double root into two that look regular, whether real or conjugate.
    pub fn with_twins_singular(mut self, system: &System) -> Self {
        let ends: Vec<&[Complex]> =
            self.regular.iter().chain(&self.singular).map(Vec::as_slice).collect();
        let mut pairs = near_pairs(system, &ends, SAME_SINGULAR_ROOT);
        pairs.retain(|&(a, b)| distance(system, ends[a], ends[b], false) < SAME_SINGULAR_ROOT);
        let mut places = 0..;
        let mut is_twin =
            || places.next().is_some_and(|k| pairs.iter().any(|&(a, b)| k == a || k == b));
        self.singular.extend(self.regular.extract_if(.., |_| is_twin()));
        self
    }
}

/// For each end, the first that is the same regular root.
fn twins(system: &System, ends: &[End]) -> Vec<usize> {
    let regular: Vec<usize> = (0..ends.len()).filter(|&i| ends[i].fate == Fate::Regular).collect();
    let points: Vec<&[Complex]> = regular.iter().map(|&i| ends[i].point.as_slice()).collect();
    let mut twins: Vec<usize> = (0..ends.len()).collect();
    for (&end, first) in regular.iter().zip(first_within(system, &points, SAME_ROOT)) {
        twins[end] = regular[first];
    }
    twins
}

/// Follows sets of `size` paths boldly, then carefully those that failed, share an end, or
/// crossed over to or from an isotropic root.
///
/// Bold ends that are distinct and regular need no second look even if paths swapped: a path that
/// is carefully found singular is one regular root fewer, so the count leaves no room for another.
pub fn follow(tracker: &Tracker, paths: &[Path], size: usize, care: &Pace) -> Result<Vec<Arrival>> {
    let mut ends = tracker.track(paths, &Pace::BOLD)?;
    // Half of such a start system ends on isotropic continua, and its caller counts the losses.
    let is_hasty = tracker.factors.is_some() && size >= MANY_PATHS;
    let strayed = |path: &Path, end: &End| {
        let crossed = || match is_isotropic(tracker.system, path.start) {
            true => !is_isotropic(tracker.system, &end.point),
            false => may_be_isotropic(tracker.system, &end.point),
        };
        match end.fate {
            Fate::Regular => tracker.factors.is_none() && crossed(),
            Fate::Singular => !(is_hasty && is_nearly_isotropic(tracker.system, &end.point)),
            Fate::Lost => true,
        }
    };
    let mut careful = vec![false; paths.len()];
    let mut firsts = vec![Vec::new(); paths.len() / size];
    let mut open: Vec<usize> = (0..firsts.len()).collect();
    while !open.is_empty() {
        let mut suspects = Vec::new();
        for &set in &open {
            let start = set * size;
            firsts[set] = twins(tracker.system, &ends[start..start + size]);
            for (index, &first) in firsts[set].iter().enumerate() {
                if first != index || strayed(&paths[start + index], &ends[start + index]) {
                    for suspect in [start + first, start + index] {
                        if !std::mem::replace(&mut careful[suspect], true) {
                            suspects.push(suspect);
                        }
                    }
                }
            }
        }
        open = suspects.iter().map(|suspect| suspect / size).collect();
        open.dedup();
        if !suspects.is_empty() {
            let again: Vec<Path> = suspects.iter().map(|&suspect| paths[suspect]).collect();
            for (suspect, end) in suspects.into_iter().zip(tracker.track(&again, care)?) {
                ends[suspect] = end;
            }
        }
    }
    for (ends, firsts) in ends.chunks_exact_mut(size).zip(&firsts) {
        for (index, &first) in firsts.iter().enumerate() {
            if first != index && ends[index].pivot < BLURRED_PIVOT {
                (ends[first].fate, ends[index].fate) = (Fate::Singular, Fate::Singular);
            }
        }
    }
    let mut ends = ends.into_iter();
    let sort = |firsts: Vec<usize>| {
        let mut arrival = Arrival { regular: Vec::with_capacity(size), ..Arrival::default() };
        for ((index, first), end) in firsts.into_iter().enumerate().zip(ends.by_ref()) {
            match end.fate {
                Fate::Regular if first == index => arrival.regular.push(end.point),
                Fate::Singular => arrival.singular.push(end.point),
                _ if is_nearly_isotropic(tracker.system, &end.point) => {
                    arrival.singular.push(end.point)
                }
                _ => arrival.unaccounted += 1,
            }
        }
        arrival
    };
    Ok(firsts.into_iter().map(sort).collect())
}

/// [`follow`] for one set, which may be empty.
pub fn follow_one(tracker: &Tracker, paths: &[Path], care: &Pace) -> Result<Arrival> {
    Ok(follow(tracker, paths, paths.len().max(1), care)?.pop().unwrap_or_default())
}
