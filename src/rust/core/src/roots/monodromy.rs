//! The roots of a random member, by carrying known roots round random loops.
//!
//! The rows that vanish at a given frame form a linear space of constant dimension, so pairs of
//! member and root form one irreducible variety per orientation, and loops reach every root from
//! one seed on each. This serves where linked vectors would make the Bézout number wasteful.

use super::frames::Frames;
use super::pace::{Fate, Pace};
use super::point::{Point, complex, is_isotropic, merge, normalise};
use super::route::{StartSet, follow_one};
use super::system::{Source, System};
use super::tracker::{End, Path, Tracker};
use crate::error::Result;
use crate::random::Generator;
use dense::{Complex, Matrix};

/// Loops go on until the chance that they all passed over some root is estimated below this.
const MISS_CHANCE: f64 = 1e-10;
const MOST_LOOPS: usize = 400;
/// A member at which this many loops end singular has a root that cannot be reached.
const MOST_BLOCKED: usize = 4;

/// The regular roots of `member` that are not isotropic, and whether the search ran to its end.
pub fn roots_by_loops(
    tracker: &Tracker,
    frames: &Frames,
    member: &[Complex],
    generator: &mut Generator,
) -> Result<(Vec<Point>, bool)> {
    let (system, bound) = (tracker.system, frames.bound());
    let mut home = StartSet { member: member.to_vec(), roots: Vec::new() };
    let (mut miss_chance, mut blocked) = (1.0, 0);
    for _ in 0..MOST_LOOPS {
        let before = home.roots.len();
        // Fresh seeds land on roots at random, which also guards against a seed that was lost.
        for seed in frames.seeds(generator) {
            let from = member_through(system, &seed, generator);
            let mut start = complex(&seed);
            normalise(system, &mut start);
            let path = Path { start: &start, from: &from, to: member, bend: Complex::ONE };
            merge(
                system,
                &mut home.roots,
                follow_one(tracker, &[path], &Pace::CAREFUL)?.without_isotropic(system).regular,
            );
        }
        if home.roots.len() as f64 >= bound {
            return Ok((home.roots, true));
        }
        let corners = [system.random_member(generator, 1.0), system.random_member(generator, 1.0)];
        let mut travellers: Vec<(usize, Point)> = home.roots.iter().cloned().enumerate().collect();
        let route = [member, &corners[0], &corners[1], member];
        for (number, leg) in route.windows(2).enumerate() {
            let (from, to, bend) = (leg[0], leg[1], Complex::ONE);
            let paths: Vec<_> =
                travellers.iter().map(|(_, start)| Path { start, from, to, bend }).collect();
            let mut ends = tracker.track(&paths, &Pace::BOLD)?;
            let ends_singular = look_again(tracker, &paths, &mut ends)?;
            blocked += usize::from(ends_singular && number == corners.len());
            let arrived = ends
                .into_iter()
                .zip(&travellers)
                .filter(|(end, _)| end.fate == Fate::Regular && !is_isotropic(system, &end.point));
            travellers = arrived.map(|(end, (origin, _))| (*origin, end.point)).collect();
        }
        if blocked == MOST_BLOCKED {
            break;
        }
        let (origins, points): (Vec<_>, Vec<_>) = travellers.into_iter().unzip();
        let places = merge(system, &mut home.roots, points);
        let count = home.roots.len() as f64;
        // A missing root stays hidden if the loop leaves it in place or loses the path into it.
        let mut reached: Vec<_> =
            origins.iter().zip(places).filter(|(a, b)| *a != b).map(|x| x.1).collect();
        reached.sort_unstable();
        reached.dedup();
        let hidden = ((count - reached.len() as f64 + 1.0) / (count + 1.0)).min(0.8);
        miss_chance = if home.roots.len() > before { count } else { miss_chance * hidden };
        if miss_chance < MISS_CHANCE {
            let found = !home.roots.is_empty();
            return Ok((home.roots, found));
        }
    }
    Ok((home.roots, false))
}

/// Follows carefully the paths that did not arrive, since a bold pace would turn down an
/// ill-conditioned root in every loop, and each path lost makes more loops needed. Says
/// whether one still ends singular.
fn look_again(tracker: &Tracker, paths: &[Path], ends: &mut [End]) -> Result<bool> {
    let failed: Vec<usize> = (0..ends.len()).filter(|&k| ends[k].fate != Fate::Regular).collect();
    let again: Vec<Path> = failed.iter().map(|&k| paths[k]).collect();
    for (&k, end) in failed.iter().zip(tracker.track(&again, &Pace::CAREFUL)?) {
        ends[k] = end;
    }
    Ok(ends.iter().any(|end| end.fate == Fate::Singular))
}

/// A random member that has the real `point` as a root.
fn member_through(system: &System, point: &[f64], generator: &mut Generator) -> Vec<Complex> {
    // Number the family's parameters; each row at `point` is then a linear equation in them.
    let mut shared = std::collections::HashMap::new();
    let mut count = 0;
    let parameters: Vec<Option<usize>> = system.member(|_, part| {
        let mut fresh = || {
            count += part.unknowns.len();
            count - part.unknowns.len()
        };
        let first = match part.source {
            Source::Shared(key) => *shared.entry(key).or_insert_with(fresh),
            _ => fresh(),
        };
        (first..first + part.unknowns.len()).map(Some).collect()
    });
    let mut equations = Matrix::zeros(count, system.rows.len());
    for (index, (row, place)) in system.placed_rows().enumerate() {
        for (parameter, x) in parameters[place].iter().zip(&point[system.groups[row.group].clone()])
        {
            parameter.inspect(|&parameter| equations[(parameter, index)] += x);
        }
    }
    let (normals, _) = dense::thin_qr(equations.as_ref());
    let mut values = crate::random::normal_matrix(generator, count, 2);
    let excess = dense::product(normals.transpose(), values.as_ref());
    dense::add_product(values.as_mut(), normals.as_ref(), excess.as_ref(), -1.0);
    let value =
        |parameter: usize| Complex::new(values[(parameter, 0)], values[(parameter, 1)]) / 3.0;
    parameters.into_iter().map(|parameter| parameter.map_or(Complex::ZERO, value)).collect()
}
