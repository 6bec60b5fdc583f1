//! Points of a product of projective spaces, and how they compare.

use super::system::System;
use dense::Complex;

/// Coordinates with unit length in each group.
pub type Point = Vec<Complex>;

/// Two polished regular roots closer than this are one.
pub const SAME_ROOT: f64 = 2e-8;

pub fn normalise(system: &System, point: &mut [Complex]) {
    for group in &system.groups {
        let values = &mut point[group.clone()];
        let scale = values.iter().map(Complex::norm_sqr).sum::<f64>().sqrt().recip();
        values.iter_mut().for_each(|value| *value *= scale);
    }
}

pub fn complex(values: &[f64]) -> Vec<Complex> {
    values.iter().map(Complex::from).collect()
}

/// The distance from `a` to `b`, or with `mirrored` to its conjugate, whatever their phases.
pub fn distance(system: &System, a: &[Complex], b: &[Complex], mirrored: bool) -> f64 {
    let image = |value: &Complex| if mirrored { value.conj() } else { *value };
    let squared = |group: &std::ops::Range<usize>| {
        let pairs = || a[group.clone()].iter().zip(b[group.clone()].iter().map(image));
        let phase: Complex = pairs().map(|(a, b)| a * b.conj()).sum();
        pairs().map(|(a, b)| (a - phase * b).norm_sqr()).sum::<f64>()
    };
    system.groups.iter().map(squared).sum::<f64>().sqrt()
}

/// The smallest `|v · v|` among the system's lengths: 0 for an isotropic point.
pub fn realness(system: &System, point: &[Complex]) -> f64 {
    let share = |vector: &std::ops::Range<usize>| {
        let square: Complex = point[vector.clone()].iter().map(|value| value * value).sum();
        square.norm_sqr().sqrt()
    };
    system.lengths.iter().map(share).fold(1.0, f64::min)
}

/// Whether a simple root is isotropic to rounding. Proper roots of large systems come much nearer
/// than 1e-6 by chance, so nothing looser may decide what is left out of a start set.
pub fn is_isotropic(system: &System, point: &[Complex]) -> bool {
    let vanishes = |vector: &std::ops::Range<usize>| {
        let square: Complex = point[vector.clone()].iter().map(|value| value * value).sum();
        // The square of one coordinate is small twice over.
        square.norm_sqr().sqrt() < if vector.len() == 1 { 1e-20 } else { 1e-11 }
    };
    system.lengths.iter().any(vanishes)
}

/// Whether a point might be a multiple isotropic root that rounding has blurred.
pub fn may_be_isotropic(system: &System, point: &[Complex]) -> bool {
    realness(system, point) < 1e-6
}

/// Whether a point is so near to isotropic that paths to it stall, and rounding decides their fate.
/// It is then far from every real solution.
pub fn is_nearly_isotropic(system: &System, point: &[Complex]) -> bool {
    realness(system, point) < 1e-4
}

/// The nearest real point.
pub fn real_part(system: &System, point: &[Complex]) -> Vec<f64> {
    let mut real = Vec::with_capacity(point.len());
    for values in system.groups.iter().map(|group| &point[group.clone()]) {
        let turn = values.iter().map(|value| value * value).sum::<Complex>().sqrt().conj();
        real.extend(values.iter().map(|value| (value * turn).re));
        let start = real.len() - values.len();
        let length = dense::norm(&real[start..]);
        real[start..].iter_mut().for_each(|value| *value /= length);
    }
    real
}

/// A number that ignores phases and conjugation, and moves by less than the point does.
fn fingerprint(system: &System, point: &[Complex]) -> f64 {
    let of_group = |group: &std::ops::Range<usize>| {
        // Weights spread by the golden ratio, so that symmetric roots get different values.
        let weight = |index: usize| ((index as u32 + 1).wrapping_mul(0x9E37_79B9)) as i32 as f64;
        let sum: Complex = group.clone().map(|index| point[index] * weight(index)).sum();
        sum.norm_sqr() / (2f64.powi(63) * group.len() as f64)
    };
    system.groups.iter().map(of_group).sum::<f64>() / system.groups.len() as f64
}

/// The pairs of points that can lie within `reach` of each other or of each other's conjugate.
pub fn near_pairs(system: &System, points: &[&[Complex]], reach: f64) -> Vec<(usize, usize)> {
    let mut order: Vec<_> =
        points.iter().map(|point| fingerprint(system, point)).zip(0..).collect();
    order.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    let mut pairs = Vec::with_capacity(points.len());
    for (place, &(mark, first)) in order.iter().enumerate() {
        let near = order[place + 1..].iter().take_while(|other| other.0 - mark <= reach);
        pairs.extend(near.map(|&(_, second)| (first, second)));
    }
    pairs
}

/// For each point, the first that is within `reach`.
pub fn first_within(system: &System, points: &[&[Complex]], reach: f64) -> Vec<usize> {
    let mut first: Vec<usize> = (0..points.len()).collect();
    for (a, b) in near_pairs(system, points, reach) {
        if distance(system, points[a], points[b], false) < reach {
            first[a.max(b)] = first[a.max(b)].min(a.min(b));
        }
    }
    first
}

/// Adds to `known` those of `found` that are new, and says for each of `found` which root it is.
pub fn merge(system: &System, known: &mut Vec<Point>, found: Vec<Point>) -> Vec<usize> {
    merge_within(system, known, found, SAME_ROOT)
}

/// The same, where points within `reach` are one root.
pub fn merge_within(
    system: &System,
    known: &mut Vec<Point>,
    found: Vec<Point>,
    reach: f64,
) -> Vec<usize> {
    let all: Vec<&[Complex]> = known.iter().chain(&found).map(Vec::as_slice).collect();
    let first = first_within(system, &all, reach);
    let mut places: Vec<usize> = (0..known.len()).collect();
    let old = known.len();
    for (index, point) in (old..).zip(found) {
        if first[index] == index {
            places.push(known.len());
            known.push(point);
        } else {
            places.push(places[first[index]]);
        }
    }
    places.split_off(old)
}
