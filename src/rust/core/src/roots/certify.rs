//! Krawczyk's test: proves that approximate roots stand for true, distinct roots, real or not.

use super::ball::{Ball, above};
use super::bound::bezout_number;
use super::point::{Point, complex, near_pairs, normalise};
use super::system::System;
use dense::Complex;
use rayon::prelude::*;

/// Enclosures are refused beyond this radius, so that only near neighbours can overlap.
const WIDEST: f64 = 1e-6;
const DOUBTFUL: f64 = 1e4;

/// Discs that hold exactly one root, with the coordinate `units[g]` of each group fixed at 1.
struct Enclosure {
    discs: Vec<Ball>,
    units: Vec<usize>,
}

/// The residuals, and the Jacobian's entries as `(equation, unknown, value)`.
fn evaluate(
    system: &System,
    member: &[impl Into<Complex> + Copy],
    x: &[Ball],
) -> (Vec<Ball>, Vec<(usize, usize, Ball)>) {
    let mut values = vec![Ball::exact(0.0); system.rows.len() + system.quadrics.len()];
    let mut jacobian = Vec::new();
    for (index, (row, place)) in system.placed_rows().enumerate() {
        for (unknown, &coefficient) in system.groups[row.group].clone().zip(&member[place]) {
            values[index] = values[index] + Ball::exact(coefficient) * x[unknown];
            jacobian.push((index, unknown, Ball::exact(coefficient)));
        }
    }
    for (index, quadric) in (system.rows.len()..).zip(&system.quadrics) {
        for (u, v, sign) in quadric.terms() {
            let signed = |ball: Ball| Ball { centre: ball.centre * sign, ..ball };
            values[index] = values[index] + signed(x[u]) * x[v];
            jacobian.extend([(index, u, signed(x[v])), (index, v, signed(x[u]))]);
        }
    }
    (values, jacobian)
}

/// Whether the inverse of the Jacobian is so small that `root` is plainly simple.
pub fn is_well_conditioned(system: &System, member: &[Complex], root: &[Complex]) -> bool {
    let (size, point) = (root.len(), root.iter().map(|&x| Ball::exact(x)).collect::<Vec<_>>());
    let (values, jacobian) = evaluate(system, member, &point);
    let mut matrix = vec![Complex::ZERO; size * size];
    for (equation, unknown, entry) in jacobian {
        matrix[unknown * size + equation] += entry.centre;
    }
    for (equation, group) in (values.len()..).zip(&system.groups) {
        group.clone().for_each(|unknown| matrix[unknown * size + equation] = root[unknown].conj());
    }
    let mut probe: Vec<_> = (0..size).map(|k| Complex::from_polar(1.0, (k * k) as f64)).collect();
    dense::solve_complex(size, &matrix, &mut probe);
    probe.iter().all(|entry| entry.norm_sqr() < DOUBTFUL * DOUBTFUL)
}

/// With `Y` an approximate inverse of the Jacobian, `x - Y F(x)` maps the discs of radius `r` into
/// themselves and contracts if `|Y F(centre)| + |I - Y J(discs)| r < r`. Its fixed point is then
/// the only root in them. Discs around a real centre hold its conjugate too, so that root is real.
fn enclose(system: &System, member: &[f64], root: &[Complex], real: bool) -> Option<Enclosure> {
    let mut discs = Vec::with_capacity(root.len());
    let mut units = Vec::new();
    for group in &system.groups {
        let unit =
            group.clone().max_by(|&a, &b| root[a].norm_sqr().total_cmp(&root[b].norm_sqr()))?;
        discs.extend(group.clone().map(|k| match root[k] / root[unit] {
            _ if k == unit => Ball::exact(1.0),
            value if real => Ball::exact(value.re),
            value => Ball::exact(value),
        }));
        units.push(unit);
    }
    let mut free = 0..;
    let columns: Vec<_> =
        (0..root.len()).map(|k| if units.contains(&k) { None } else { free.next() }).collect();
    let (values, jacobian) = evaluate(system, member, &discs);
    let order = values.len();
    let mut matrix = vec![Complex::ZERO; order * order];
    for (equation, unknown, entry) in jacobian {
        columns[unknown].inspect(|column| matrix[column * order + equation] += entry.centre);
    }
    let mut inverse = vec![Complex::ZERO; order * order];
    inverse.iter_mut().step_by(order + 1).for_each(|entry| *entry = Complex::ONE);
    dense::solve_complex(order, &matrix, &mut inverse);
    let weight = |row: usize, equation: usize| Ball::exact(inverse[equation * order + row]);

    let shift = |row| (0..order).map(|k| weight(row, k) * values[k]).sum::<Ball>();
    let shifts: Vec<f64> = (0..order).map(|row| shift(row).largest()).collect();
    let radius = 3.0 * shifts.iter().sum::<f64>();
    for (disc, column) in discs.iter_mut().zip(&columns) {
        disc.radius = column.map_or(0.0, |_| radius);
    }
    let (_, jacobian) = evaluate(system, member, &discs);
    let contracts = |row: usize| {
        let mut gap: Vec<_> = (0..order).map(|k| Ball::exact(f64::from(k == row))).collect();
        for &(equation, unknown, entry) in &jacobian {
            columns[unknown].inspect(|&k| gap[k] = gap[k] - weight(row, equation) * entry);
        }
        let rate = gap.iter().fold(0.0, |sum, entry| above(sum + entry.largest()));
        above(shifts[row] + rate * radius) < radius
    };
    let settled = real || discs.iter().any(|disc| disc.centre.im.abs() > disc.radius);
    (radius < WIDEST && settled && (0..order).all(contracts)).then_some(Enclosure { discs, units })
}

impl Enclosure {
    fn differs_from(&self, system: &System, other: &Self) -> bool {
        let cross = |k: usize, unit: usize| other.discs[k] - self.discs[k] * other.discs[unit];
        let mut groups = system.groups.iter().zip(&self.units);
        groups.any(|(group, &unit)| group.clone().any(|k| cross(k, unit).excludes_zero()))
    }

    fn is_not_isotropic(&self, system: &System) -> bool {
        system.lengths.iter().all(|vector| {
            let squares = self.discs[vector.clone()].iter().map(|&disc| disc * disc);
            squares.sum::<Ball>().excludes_zero()
        })
    }
}

/// Discs around each of `roots` that hold a real root, if these are provably distinct.
pub fn enclose_real(system: &System, member: &[f64], roots: &[Vec<f64>]) -> Option<Vec<Vec<Ball>>> {
    let enclosures = roots.iter().map(|root| enclose(system, member, &complex(root), true));
    let all: Vec<Enclosure> = enclosures.collect::<Option<_>>()?;
    let is_new = |k: usize| all[..k].iter().all(|other| other.differs_from(system, &all[k]));
    (0..all.len()).all(is_new).then(|| all.into_iter().map(|own| own.discs).collect())
}

/// The most isolated roots that a system can have.
#[derive(Debug, Clone, Copy)]
pub struct Bounds {
    pub all: f64,
    pub not_isotropic: f64,
}

/// Whether `roots` are certified, distinct, real as `real` says, and as many as a bound allows.
pub fn proves_complete(
    system: &System,
    member: &[f64],
    (roots, real): (&[Point], &[bool]),
    bounds: Bounds,
) -> bool {
    let count = roots.len() as f64;
    if count < bounds.all.min(bounds.not_isotropic) {
        return false;
    }
    let enclosures =
        roots.par_iter().zip(real).map(|(root, &real)| enclose(system, member, root, real));
    let Some(enclosures): Option<Vec<_>> = enclosures.collect() else { return false };
    let points: Vec<&[Complex]> = roots.iter().map(Vec::as_slice).collect();
    let pairs = near_pairs(system, &points, 100.0 * WIDEST * system.unknowns() as f64);
    let proper = || enclosures.iter().filter(|root| root.is_not_isotropic(system)).count() as f64;
    pairs.into_iter().all(|(a, b)| enclosures[a].differs_from(system, &enclosures[b]))
        && (count >= bounds.all || proper() >= bounds.not_isotropic)
}

/// Whether `roots`, from a formula, are provably all that `member` has. Real ones have no
/// imaginary part.
pub fn certify_closed_form(system: &System, member: &[f64], mut roots: Vec<Point>) -> bool {
    roots.iter_mut().for_each(|root| normalise(system, root));
    let real: Vec<bool> = roots.iter().map(|root| root.iter().all(|x| x.im == 0.0)).collect();
    let bounds = Bounds { all: bezout_number(system), not_isotropic: f64::INFINITY };
    proves_complete(system, member, (&roots, &real), bounds)
}
