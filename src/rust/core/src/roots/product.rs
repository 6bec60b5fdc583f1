//! The roots of a random member, from a start system whose quadrics are products of linear forms.

use super::certify::is_well_conditioned;
use super::pace::{Fate, Pace};
use super::point::{Point, merge, normalise};
use super::route::{MANY_PATHS, StartSet, follow_one};
use super::system::{Factors, System, complex_vector};
use super::tracker::Tracker;
use crate::error::Result;
use crate::monitor::Monitor;
use crate::random::Generator;
use dense::Complex;
use rayon::prelude::*;

const MOST_ROUTES: usize = 6;
/// With many paths, routes go on until fewer roots than this are expected to have escaped them all.
const EXPECTED_HIDDEN: f64 = 1e-3;

/// The regular roots of `member`, and whether every path was accounted for. Unless the roots reach
/// a bound, a second route must agree, since a singular end is a judgement and a root is not.
///
/// Routes need not agree on isotropic ends: these often lie on a continuum, where each route ends
/// somewhere else, and they never become real. `bound` is on the others.
pub fn roots_by_products(
    tracker: &Tracker,
    (member, bound): (&[Complex], f64),
    generator: &mut Generator,
) -> Result<(Vec<Point>, bool)> {
    let system = tracker.system;
    let (mut roots, mut counts) = (Vec::new(), Vec::new());
    for route in 0..MOST_ROUTES {
        let mut form = |group: usize| complex_vector(generator, system.groups[group].len());
        let factors: Vec<Factors> =
            system.quadrics.iter().map(|quadric| quadric.groups.map(&mut form)).collect();
        let start =
            StartSet { member: member.to_vec(), roots: start_roots(tracker, member, &factors)? };
        let paths: Vec<_> = start.paths(member, Complex::ONE).collect();
        let care = if route < 2 || paths.len() >= MANY_PATHS { Pace::CAREFUL } else { Pace::TIMID };
        let mut arrival =
            follow_one(&Tracker { factors: Some(&factors), ..*tracker }, &paths, &care)?;
        if arrival.regular.len() < paths.len() {
            arrival = arrival.without_isotropic(system);
        }
        arrival.regular = simple_roots(tracker, member, arrival.regular, generator)?;
        if arrival.regular.len() == paths.len() {
            return Ok((arrival.regular, true));
        }
        let found = arrival.without_isotropic(system).regular;
        let (before, count) = (roots.len(), found.len());
        merge(system, &mut roots, found);
        counts.push(count);
        let agree = roots.len() == before && count == before
            || paths.len() >= MANY_PATHS && expected_hidden(roots.len(), &counts) < EXPECTED_HIDDEN;
        if roots.len() as f64 >= bound || (route > 0 && agree) {
            return Ok((roots, true));
        }
    }
    Ok((roots, false))
}

/// By capture and recapture: independent routes each found `counts` of the `known` roots.
fn expected_hidden(known: usize, counts: &[usize]) -> f64 {
    let missed = |&count: &usize| (known + 1 - count) as f64 / (known + 1) as f64;
    known as f64 * counts.iter().map(missed).product::<f64>()
}

/// Rounding can make a multiple root look regular, but no path can leave it. Those in doubt are
/// kept if they reach another random member, which an ill-conditioned simple root does.
fn simple_roots(
    tracker: &Tracker,
    member: &[Complex],
    roots: Vec<Point>,
    generator: &mut Generator,
) -> Result<Vec<Point>> {
    let system = tracker.system;
    let (mut simple, mut doubtful): (Vec<_>, Vec<_>) =
        roots.into_par_iter().partition(|root| is_well_conditioned(system, member, root));
    for care in [Pace::CAREFUL, Pace::TIMID] {
        let start = StartSet { member: member.to_vec(), roots: std::mem::take(&mut doubtful) };
        let other = system.random_member(generator, 1.0);
        let ends = tracker.track(&start.paths(&other, Complex::ONE).collect::<Vec<_>>(), &care)?;
        for (root, end) in start.roots.into_iter().zip(ends) {
            if end.fate == Fate::Regular { simple.push(root) } else { doubtful.push(root) }
        }
    }
    Ok(simple)
}

/// One root for each way to pick a factor of every quadric that leaves each group one point.
fn start_roots(tracker: &Tracker, member: &[Complex], factors: &[Factors]) -> Result<Vec<Point>> {
    let system = tracker.system;
    let groups = system.groups.len();
    let mut offers = vec![0; groups];
    system.quadrics.iter().flat_map(|quadric| quadric.groups).for_each(|group| offers[group] += 1);
    let needs = (0..groups).map(|group| system.freedom(group)).collect();
    let picked = vec![Vec::new(); groups];
    let mut search = Search { system, member, factors, needs, offers, picked, roots: Vec::new() };
    search.pick(0, tracker.monitor)?;
    Ok(search.roots)
}

struct Search<'a> {
    system: &'a System,
    member: &'a [Complex],
    factors: &'a [Factors],
    /// Per group: the factors it still needs, those still on offer, and those it has.
    needs: Vec<usize>,
    offers: Vec<usize>,
    picked: Vec<Vec<&'a [Complex]>>,
    roots: Vec<Point>,
}

impl Search<'_> {
    fn pick(&mut self, index: usize, monitor: &Monitor) -> Result<()> {
        let Some(quadric) = self.system.quadrics.get(index) else {
            self.roots.push(self.intersect());
            return monitor.check();
        };
        quadric.groups.iter().for_each(|&group| self.offers[group] -= 1);
        for (&group, form) in quadric.groups.iter().zip(&self.factors[index]) {
            if self.needs[group] > 0 {
                self.needs[group] -= 1;
                self.picked[group].push(form);
                if quadric.groups.iter().all(|&group| self.needs[group] <= self.offers[group]) {
                    self.pick(index + 1, monitor)?;
                }
                self.picked[group].pop();
                self.needs[group] += 1;
            }
        }
        quadric.groups.iter().for_each(|&group| self.offers[group] += 1);
        Ok(())
    }

    fn intersect(&self) -> Point {
        let mut point = Vec::with_capacity(self.system.unknowns());
        for (group, picked) in self.picked.iter().enumerate() {
            let size = self.system.groups[group].len();
            let rows = self.system.coefficients_of(group, self.member).chunks_exact(size);
            let patch: Vec<_> = (0..size).map(|k| Complex::from_polar(1.0, k as f64)).collect();
            let rows: Vec<&[Complex]> =
                rows.chain(picked.iter().copied()).chain([&*patch]).collect();
            let matrix: Vec<_> =
                (0..size).flat_map(|k| rows.iter().map(move |row| row[k])).collect();
            let mut right = vec![Complex::ZERO; size];
            right[size - 1] = Complex::ONE;
            dense::solve_complex(size, &matrix, &mut right);
            point.extend(right);
        }
        normalise(self.system, &mut point);
        point
    }
}
