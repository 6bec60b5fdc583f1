//! Polyhedra, and the nearest point of one by the dual active-set method of Goldfarb and Idnani
//! (1983).

use crate::orthonormal::{dot, length, normalise};
use dense::add_scaled;

/// A row is met if it fails by less than this share of the lengths involved.
const MET: f64 = 1e-13;
/// A unit normal with less than this outside the span of the active ones depends on them.
const DEPENDENT: f64 = 1e-10;
const DEPENDENT_EQUALITY: f64 = 1e-7;

/// The points with `normal · x + offset` zero in the first `equalities` rows, and at least zero in
/// the others. Normals have unit length or none.
#[derive(Debug, Clone, Default)]
pub struct Polyhedron {
    pub dimension: usize,
    pub equalities: usize,
    normals: Vec<f64>,
    pub offsets: Vec<f64>,
}

impl Polyhedron {
    pub fn new(dimension: usize) -> Self {
        Self { dimension, ..Self::default() }
    }

    pub fn clear(&mut self, dimension: usize) {
        (self.dimension, self.equalities) = (dimension, 0);
        self.normals.clear();
        self.offsets.clear();
    }

    pub fn push(&mut self, normal: &[f64], offset: f64) {
        let start = self.normals.len();
        self.normals.extend_from_slice(normal);
        let size = normalise(&mut self.normals[start..]);
        self.offsets.push(if size > 0.0 { offset / size } else { offset });
    }

    pub fn rows(&self) -> usize {
        self.offsets.len()
    }

    pub fn normal(&self, row: usize) -> &[f64] {
        &self.normals[row * self.dimension..][..self.dimension]
    }

    pub fn slack(&self, row: usize, point: &[f64]) -> f64 {
        dot(self.normal(row), point) + self.offsets[row]
    }

    /// The inequality with the least slack, and that slack.
    pub fn tightest(&self, point: &[f64]) -> (usize, f64) {
        let slacks = (self.equalities..self.rows()).map(|row| (row, self.slack(row, point)));
        slacks.fold((0, f64::INFINITY), |least, own| if own.1 < least.1 { own } else { least })
    }
}

/// Rows that cannot hold together, and of which none can be spared. It is empty if rounding kept
/// the method from ending, which proves nothing.
pub type Conflict = Vec<usize>;

/// The method's state. It is kept between calls only to save allocations.
#[derive(Default)]
pub struct Projector {
    pub point: Vec<f64>,
    pub active: Vec<usize>,
    multipliers: Vec<f64>,
    /// The active normals are `frame * triangle`, both stored by column.
    frame: Vec<f64>,
    triangle: Vec<f64>,
    /// A new normal's part outside the frame, its coordinates in it, and in the active normals.
    outside: Vec<f64>,
    within: Vec<f64>,
    weights: Vec<f64>,
}

impl Projector {
    /// Leaves the point of `polyhedron` that is nearest to `target` in `self.point`.
    pub fn project(&mut self, polyhedron: &Polyhedron, target: &[f64]) -> Result<(), Conflict> {
        let d = polyhedron.dimension;
        self.point.clear();
        self.point.extend_from_slice(target);
        self.active.clear();
        self.multipliers.clear();
        self.frame.clear();
        self.triangle.resize(d * d, 0.0);
        for row in 0..polyhedron.equalities {
            let size = self.split(polyhedron.normal(row));
            if size > DEPENDENT_EQUALITY {
                let step = -polyhedron.slack(row, &self.point) / (size * size);
                add_scaled(&mut self.point, step, &self.outside);
                self.activate(row, size, 0.0);
            }
        }
        let size = length(target);
        for _ in 0..20 * (d + 5) + polyhedron.rows() {
            let (row, slack) = polyhedron.tightest(&self.point);
            if slack >= -MET * (size + length(&self.point)) - 1e-15 || self.active.contains(&row) {
                return Ok(());
            }
            self.meet(polyhedron, row)?;
        }
        Err(Conflict::new())
    }

    /// The part of `vector` that is orthogonal to the active normals.
    pub fn free_part(&mut self, vector: &[f64]) -> &[f64] {
        self.split(vector);
        &self.outside
    }

    fn split(&mut self, normal: &[f64]) -> f64 {
        self.outside.clear();
        self.outside.extend_from_slice(normal);
        self.within.clear();
        self.within.resize(self.active.len(), 0.0);
        let mut size = 0.0;
        for _ in 0..2 {
            for (axis, within) in self.frame.chunks_exact(normal.len().max(1)).zip(&mut self.within)
            {
                let part = dot(axis, &self.outside);
                add_scaled(&mut self.outside, -part, axis);
                *within += part;
            }
            size = length(&self.outside);
            if size > 0.1 {
                break;
            }
        }
        if self.active.len() == normal.len() { 0.0 } else { size }
    }

    fn activate(&mut self, row: usize, size: f64, multiplier: f64) {
        let (d, k) = (self.point.len(), self.active.len());
        self.frame.extend(self.outside.iter().map(|x| x / size));
        self.triangle[k * d..][..k].copy_from_slice(&self.within);
        self.triangle[k * d + k] = size;
        self.active.push(row);
        self.multipliers.push(multiplier);
    }

    /// Moves until `row` holds, releasing the active rows whose multipliers reach zero on the way.
    fn meet(&mut self, polyhedron: &Polyhedron, row: usize) -> Result<(), Conflict> {
        let (d, mut multiplier) = (polyhedron.dimension, 0.0);
        loop {
            let size = self.split(polyhedron.normal(row));
            self.weights.clone_from(&self.within);
            for k in (0..self.active.len()).rev() {
                self.weights[k] /= self.triangle[k * d + k];
                let (above, own) = self.weights.split_at_mut(k);
                add_scaled(above, -own[0], &self.triangle[k * d..]);
            }
            let releasable = (0..self.active.len()).filter(|&k| {
                self.active[k] >= polyhedron.equalities && self.weights[k] > DEPENDENT
            });
            let release = releasable
                .map(|k| (k, self.multipliers[k] / self.weights[k]))
                .min_by(|a, b| a.1.total_cmp(&b.1));
            let full =
                (size > DEPENDENT).then(|| -polyhedron.slack(row, &self.point) / (size * size));
            let release = release.filter(|(_, step)| full.is_none_or(|full| *step < full));
            let Some(step) = release.map(|(_, step)| step).or(full) else {
                let involved = self.active.iter().zip(&self.weights);
                let involved = involved.filter(|(_, weight)| weight.abs() > DEPENDENT);
                return Err(involved.map(|(&other, _)| other).chain([row]).collect());
            };
            if full.is_some() {
                add_scaled(&mut self.point, step, &self.outside);
            }
            add_scaled(&mut self.multipliers, -step, &self.weights);
            multiplier += step;
            let Some((place, _)) = release else {
                self.activate(row, size, multiplier);
                return Ok(());
            };
            self.release(place);
        }
    }

    /// Drops an active row, and restores the triangle by plane rotations.
    fn release(&mut self, place: usize) {
        let (d, left) = (self.point.len(), self.active.len() - 1);
        self.active.remove(place);
        self.multipliers.remove(place);
        self.triangle.copy_within((place + 1) * d..(left + 1) * d, place * d);
        for k in place..left {
            let (a, b) = (self.triangle[k * d + k], self.triangle[k * d + k + 1]);
            let size = (a * a + b * b).sqrt();
            let (cos, sin) = (a / size, b / size);
            let turn = |values: &mut [f64], i: usize, j: usize| {
                (values[i], values[j]) =
                    (cos * values[i] + sin * values[j], cos * values[j] - sin * values[i]);
            };
            (k..left).for_each(|j| turn(&mut self.triangle, j * d + k, j * d + k + 1));
            (0..d).for_each(|i| turn(&mut self.frame, k * d + i, (k + 1) * d + i));
        }
        self.frame.truncate(left * d);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::{normal, stream};

    /// Dykstra's alternating projections, which share nothing with the method.
    fn alternate(polyhedron: &Polyhedron, target: &[f64]) -> Vec<f64> {
        let (mut point, mut pushes) = (target.to_vec(), vec![0.0; polyhedron.rows()]);
        for (row, _) in (0..polyhedron.rows()).cycle().zip(0..200_000) {
            let push = f64::max(pushes[row] - polyhedron.slack(row, &point), 0.0);
            add_scaled(&mut point, push - pushes[row], polyhedron.normal(row));
            pushes[row] = push;
        }
        point
    }

    #[test]
    fn finds_the_nearest_point_or_a_conflict_of_which_no_row_can_be_spared() {
        let (generator, mut projector, mut conflicts) =
            (&mut stream(1, 0), Projector::default(), 0);
        for case in 0..200 {
            let mut vector = |d| (0..d).map(|_| normal(generator)).collect::<Vec<_>>();
            let (d, rows) = (2 + case % 4, 1 + case % 11);
            let mut polyhedron = Polyhedron::new(d);
            (0..rows).for_each(|_| polyhedron.push(&vector(d), vector(1)[0]));
            let target = vector(d);
            let Err(conflict) = projector.project(&polyhedron, &target) else {
                assert!(polyhedron.tightest(&projector.point).1 > -1e-10);
                let mut gap = alternate(&polyhedron, &target);
                add_scaled(&mut gap, -1.0, &projector.point);
                assert!(length(&gap) < 1e-6 || length(&projector.point) > 10.0, "{case}");
                continue;
            };
            conflicts += 1;
            for spared in 0..=conflict.len() {
                let mut part = Polyhedron::new(d);
                for (_, &row) in conflict.iter().enumerate().filter(|(k, _)| *k != spared) {
                    part.push(polyhedron.normal(row), polyhedron.offsets[row]);
                }
                assert_eq!(projector.project(&part, &target).is_ok(), spared < conflict.len());
            }
        }
        assert!(conflicts > 20);
    }
}
