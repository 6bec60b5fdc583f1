//! The part of a sphere that lies in a polyhedron, and the exact maximum of a function on it.
//!
//! A linear function's maximum on the polyhedron's part of the ball is a convex problem, and
//! solves ours if it lies on the sphere. If not, the sphere's multiplier at our maximum is negative,
//! and the second-order condition puts that maximum where an edge of the polyhedron meets the
//! sphere. For a cone that is an extreme ray.

use super::generators::Generators;
use super::polyhedron::{Conflict, Polyhedron, Projector};
use crate::orthonormal::{Orthonormal, dot, length, normalise};
use dense::{Matrix, add_scaled};
use std::cell::OnceCell;

/// A normal with less than this share of its length along the sphere's axes says nothing there.
const NULL: f64 = 1e-10;
/// A strict inequality with a constant must hold by this much.
const STRICT: f64 = 1e-9;

/// The points `centre + radius * axes * y`, for unit vectors `y`.
#[derive(Clone)]
pub struct Sphere {
    pub centre: Vec<f64>,
    pub radius: f64,
    pub axes: Orthonormal,
}

#[derive(Clone)]
pub struct HalfSpace {
    pub normal: Vec<f64>,
    pub offset: f64,
    pub strict: bool,
}

/// A maximum. Without a `point` that attains it, the `value` is only an upper bound.
#[derive(Clone)]
pub struct Extreme {
    pub value: f64,
    pub point: Option<Vec<f64>>,
}

pub struct Section {
    pub sphere: Sphere,
    /// In the sphere's coordinates `y`.
    polyhedron: Polyhedron,
    /// Whether no inequality has a constant there.
    pub is_cone: bool,
    /// A point at least 1 from every wall of a cone; otherwise the point nearest the origin.
    inside: Vec<f64>,
    /// Of the cone, or else of the cone over the polyhedron, whose last coordinate is the scale.
    generators: OnceCell<Option<Generators>>,
    crossings: OnceCell<Vec<Vec<f64>>>,
    faces: OnceCell<Option<Vec<Orthonormal>>>,
}

impl Sphere {
    fn point(&self, unit: &[f64]) -> Vec<f64> {
        let mut point = self.centre.clone();
        for (axis, y) in self.axes.iter().zip(unit) {
            add_scaled(&mut point, self.radius * y, axis);
        }
        point
    }

    /// The half-spaces in its coordinates, and the number of each that says something there.
    fn pose(&self, half_spaces: &[HalfSpace]) -> Result<(Polyhedron, Vec<usize>), Conflict> {
        let (mut polyhedron, mut kept) = (Polyhedron::new(self.axes.count()), Vec::new());
        for (index, HalfSpace { normal, offset, strict }) in half_spaces.iter().enumerate() {
            let noise = NULL * (length(normal) + offset.abs());
            let (own, offset) = (self.axes.coordinates(normal), offset + dot(normal, &self.centre));
            if self.radius * length(&own) > noise {
                polyhedron
                    .push(&own, if offset.abs() > noise { offset / self.radius } else { 0.0 });
                kept.push(index);
            } else if offset < -noise || (*strict && offset <= noise) {
                return Err(vec![index]);
            }
        }
        Ok((polyhedron, kept))
    }
}

/// The eigenvector of the largest eigenvalue of the quadratic form `matrix` on the span of `axes`.
fn top_eigenvector(matrix: &[f64], axes: &Orthonormal) -> Option<(f64, Vec<f64>)> {
    let times = |axis: &[f64]| matrix.chunks_exact(axes.order).map(|row| dot(row, axis)).collect();
    let (images, d): (Vec<Vec<f64>>, _) = (axes.iter().map(times).collect(), axes.count());
    if d == 1 {
        return Some((dot(&images[0], axes.get(0)), axes.get(0).to_vec()));
    }
    let restricted = Matrix::from_fn(d, d, |i, j| dot(axes.get(i), &images[j]));
    let (values, vectors) = dense::symmetric_eigen(restricted.as_ref())?;
    Some((values[d - 1], axes.combine(vectors.col_as_slice(d - 1))))
}

/// Where the segment between two points, each with its scale last, meets the unit sphere.
fn sphere_crossings(from: &[f64], to: &[f64]) -> Vec<Vec<f64>> {
    let d = from.len() - 1;
    let form = |a: &[f64], b: &[f64]| dot(&a[..d], &b[..d]) - a[d] * b[d];
    let step: Vec<f64> = to.iter().zip(from).map(|(to, from)| to - from).collect();
    let (a, b, c) = (form(&step, &step), form(from, &step), form(from, from));
    let root = -(b + (b * b - a * c).sqrt().copysign(b));
    let point = |share: f64| {
        let mut point = from[..d].to_vec();
        add_scaled(&mut point, share, &step);
        normalise(&mut point);
        point
    };
    let on_segment = |share: &f64| (-1e-12..=1.0 + 1e-12).contains(share);
    [root / a, c / root].into_iter().filter(on_segment).map(point).collect()
}

impl Section {
    /// An empty section is an error that numbers half-spaces in conflict. Inequalities that can
    /// hold only as equalities are taken out of the sphere's axes.
    pub fn new(mut sphere: Sphere, half_spaces: &[HalfSpace]) -> Result<Self, Conflict> {
        let (mut projector, mut forced) = (Projector::default(), Conflict::new());
        let (mut polyhedron, kept) = loop {
            let (polyhedron, kept) =
                sphere.pose(half_spaces).map_err(|rows| [rows, forced.clone()].concat())?;
            let d = polyhedron.dimension;
            let central: Vec<usize> =
                (0..kept.len()).filter(|&row| polyhedron.offsets[row] == 0.0).collect();
            let mut shrunk = Polyhedron::new(d);
            central.iter().for_each(|&row| shrunk.push(polyhedron.normal(row), -1.0));
            let conflict = projector.project(&shrunk, &vec![0.0; d]).err().unwrap_or_default();
            if conflict.is_empty() {
                break (polyhedron, kept);
            }
            // A positive combination of these normals is zero, so each must vanish on the cone.
            let mut normals = Orthonormal::new(d);
            for row in conflict {
                normals.push(shrunk.normal(row));
                forced.push(kept[central[row]]);
            }
            if normals.count() == d {
                return Err(forced);
            }
            sphere.axes = sphere.axes.without(&normals);
        };
        let is_cone = polyhedron.offsets.iter().all(|&offset| offset == 0.0);
        let blame =
            |rows: &[usize]| rows.iter().map(|&row| kept[row]).chain(forced.clone()).collect();
        if !is_cone {
            for (offset, &index) in polyhedron.offsets.iter_mut().zip(&kept) {
                *offset -= if half_spaces[index].strict { STRICT } else { 0.0 };
            }
            match projector.project(&polyhedron, &vec![0.0; polyhedron.dimension]) {
                Err(conflict) if !conflict.is_empty() => return Err(blame(&conflict)),
                Ok(()) if length(&projector.point) > 1.0 + 1e-12 => {
                    return Err(blame(&projector.active));
                }
                _ => {}
            }
        }
        let (generators, crossings, faces) = Default::default();
        let inside = projector.point.clone();
        let section = Self { sphere, polyhedron, is_cone, inside, generators, crossings, faces };
        let direction = section.sphere.axes.get(0);
        if !is_cone && section.maximise(direction, &mut projector).value == f64::NEG_INFINITY {
            // The polyhedron lies wholly inside the sphere.
            return Err(blame(&(0..kept.len()).collect::<Vec<_>>()));
        }
        Ok(section)
    }

    fn generators(&self) -> Option<&Generators> {
        let Self { polyhedron, inside, .. } = self;
        let find = || {
            // Walls near the middle come first, as they make most of the others redundant.
            let mut rows: Vec<usize> = (0..polyhedron.rows()).collect();
            rows.sort_by(|&a, &b| {
                polyhedron.slack(a, inside).total_cmp(&polyhedron.slack(b, inside))
            });
            let d = polyhedron.dimension;
            if self.is_cone {
                return Generators::new(d, rows.iter().map(|&row| polyhedron.normal(row).to_vec()));
            }
            let lifted = |&row: &usize| {
                let mut normal = [polyhedron.normal(row), &[polyhedron.offsets[row]]].concat();
                normalise(&mut normal);
                normal
            };
            let scale = (0..=d).map(|k| f64::from(k == d)).collect();
            Generators::new(d + 1, std::iter::once(scale).chain(rows.iter().map(lifted)))
        };
        self.generators.get_or_init(find).as_ref()
    }

    /// The maximum of `direction · x`.
    pub fn maximise(&self, direction: &[f64], projector: &mut Projector) -> Extreme {
        let mut own = self.sphere.axes.coordinates(direction);
        let size = normalise(&mut own);
        if size == 0.0 {
            own[0] = 1.0;
        }
        let Extreme { value, point } = match self.is_cone {
            true => self.maximise_on_cone(&own, projector),
            false => self.maximise_on_polyhedron(&own, projector),
        };
        let value = if value.is_finite() { self.sphere.radius * size * value } else { value };
        Extreme {
            value: value + dot(direction, &self.sphere.centre),
            point: point.map(|unit| self.sphere.point(&unit)),
        }
    }

    fn best_of(direction: &[f64], points: &[Vec<f64>]) -> Extreme {
        let values = points.iter().map(|point| (dot(direction, point), point));
        let best = values.max_by(|a, b| a.0.total_cmp(&b.0));
        Extreme {
            value: best.map_or(f64::NEG_INFINITY, |best| best.0),
            point: best.map(|best| best.1.clone()),
        }
    }

    fn maximise_on_cone(&self, direction: &[f64], projector: &mut Projector) -> Extreme {
        if projector.project(&self.polyhedron, direction).is_err() {
            return Extreme { value: 1.0, point: None };
        }
        let value = normalise(&mut projector.point);
        if value > 1e-9 {
            return Extreme { value, point: Some(projector.point.clone()) };
        }
        match self.generators() {
            Some(cone) if !cone.lines.is_empty() => {
                Extreme { value: 0.0, point: Some(cone.lines[0].clone()) }
            }
            Some(cone) if !cone.rays.is_empty() => Self::best_of(direction, &cone.rays),
            _ => Extreme { value: 0.0, point: None },
        }
    }

    /// The maximiser on the ball is the projection of `t * direction`, at the `t` that gives it
    /// unit length. That projection is linear in `t` while the active rows stay the same.
    fn maximise_on_ball(&self, direction: &[f64], projector: &mut Projector) -> Option<Vec<f64>> {
        let (mut low, mut high, mut t) = (0.0, f64::INFINITY, 1.0);
        for _ in 0..200 {
            let target: Vec<f64> = direction.iter().map(|x| t * x).collect();
            projector.project(&self.polyhedron, &target).ok()?;
            let (square, point) =
                (dot(&projector.point, &projector.point), projector.point.clone());
            if (square - 1.0).abs() < 1e-12 * t.max(1.0) || (square < 1.0 && t > 1e6) {
                return Some(point);
            }
            *(if square < 1.0 { &mut low } else { &mut high }) = t;
            let slope = length(projector.free_part(direction));
            let guess = (t * t + (1.0 - square) / (slope * slope)).sqrt();
            let otherwise = if high.is_finite() { low.midpoint(high) } else { 40.0 * t };
            t = if low < guess && guess < high.min(40.0 * t) { guess } else { otherwise };
        }
        None
    }

    fn maximise_on_polyhedron(&self, direction: &[f64], projector: &mut Projector) -> Extreme {
        let Some(mut point) = self.maximise_on_ball(direction, projector) else {
            return Extreme { value: 1.0, point: None };
        };
        let value = dot(direction, &point);
        if length(&point) > 1.0 - 1e-9 {
            return Extreme { value, point: Some(point) };
        }
        let Some(cone) = self.generators() else { return Extreme { value, point: None } };
        let d = point.len();
        point.push(1.0);
        // The best face of the polyhedron may reach the sphere without any of its edges doing so.
        let level = |ray: &&Vec<f64>| dot(direction, &ray[..d]) >= value * ray[d] - 1e-9;
        let along_face = cone.lines.iter().chain(cone.rays.iter().filter(level));
        if let Some(tied) = along_face.flat_map(|far| sphere_crossings(&point, far)).next() {
            return Extreme { value: dot(direction, &tied), point: Some(tied) };
        }
        let crossings = || cone.edges().flat_map(|(a, b)| sphere_crossings(a, b)).collect();
        Self::best_of(direction, self.crossings.get_or_init(crossings))
    }

    /// The maximum of `x' matrix x`. On a cone of at most `most_faces` faces it is exact: within a
    /// face, a local maximum is the top eigenvector on that face's span.
    pub fn maximise_quadratic(&self, matrix: &[f64], most_faces: usize) -> Extreme {
        let Sphere { axes, radius, .. } = &self.sphere;
        let anywhere = |axes: &Orthonormal| Extreme {
            value: top_eigenvector(matrix, axes).map_or(f64::INFINITY, |top| top.0),
            point: None,
        };
        if *radius != 1.0 {
            return anywhere(&Orthonormal::new(axes.order).complement());
        }
        let find = || {
            let faces = self.generators().filter(|_| self.is_cone)?.faces(most_faces)?;
            Some(faces.iter().map(|face| axes.without(&face.complement())).collect())
        };
        let Some(faces) = self.faces.get_or_init(find) else { return anywhere(axes) };
        let mut best = Extreme { value: f64::NEG_INFINITY, point: None };
        for (value, mut point) in faces.iter().filter_map(|face| top_eigenvector(matrix, face)) {
            for _ in 0..2 {
                if value > best.value
                    && self.polyhedron.tightest(&axes.coordinates(&point)).1 > -1e-9
                {
                    best = Extreme { value, point: Some(point.clone()) };
                }
                point.iter_mut().for_each(|x| *x = -*x);
            }
        }
        if best.point.is_some() { best } else { anywhere(axes) }
    }

    /// A point that `wish` picks, off the walls of a cone and if it can be orthogonal to `avoided`.
    pub fn point_near<'a>(
        &self,
        wish: &[f64],
        avoided: impl Iterator<Item = &'a [f64]>,
        projector: &mut Projector,
    ) -> Vec<f64> {
        if !self.is_cone {
            return self.maximise(wish, projector).point.unwrap_or_else(|| wish.to_vec());
        }
        let axes = &self.sphere.axes;
        let mut shrunk = Polyhedron::new(axes.count());
        let avoided = avoided.map(|other| axes.coordinates(other)).filter(|own| length(own) > NULL);
        avoided.for_each(|own| shrunk.push(&own, 0.0));
        shrunk.equalities = shrunk.rows();
        (0..self.polyhedron.rows()).for_each(|row| shrunk.push(self.polyhedron.normal(row), -1.0));
        let scale = 3.0 * length(&self.inside).max(1.0) / length(wish);
        let target: Vec<f64> = axes.coordinates(wish).iter().map(|x| scale * x).collect();
        if projector.project(&shrunk, &target).is_err() || length(&projector.point) < NULL {
            (0..shrunk.equalities).for_each(|row| shrunk.offsets[row] = f64::INFINITY);
            shrunk.equalities = 0;
            projector.project(&shrunk, &target).unwrap_or_default();
        }
        normalise(&mut projector.point);
        self.sphere.point(&projector.point)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::{normal, stream};

    #[test]
    fn a_maximum_is_attained_and_no_point_of_a_fine_sample_beats_it() {
        let (generator, projector) = (&mut stream(1, 0), &mut Projector::default());
        let mut vector = |d| (0..d).map(|_| normal(generator)).collect::<Vec<_>>();
        let mut empty = 0;
        for case in 0..400 {
            let (d, shift) = (2 + case % 3, [0.0, 0.0, 0.6, 1.0, -0.3][case % 5]);
            let half_space = |_| {
                let offset = shift * vector(1)[0].abs();
                HalfSpace { normal: vector(d), offset, strict: false }
            };
            let half_spaces: Vec<_> = (0..1 + case % 7).map(half_space).collect();
            let slack = |x: &[f64]| {
                half_spaces.iter().map(|own| dot(&own.normal, x) + own.offset).fold(1.0, f64::min)
            };
            let mut sample: Vec<_> = (0..5000).map(|_| vector(d)).collect();
            sample.retain_mut(|x| normalise(x) > 0.0 && slack(x) >= 0.0);
            let axes = Orthonormal::new(d).complement();
            let sphere = Sphere { centre: vec![0.0; d], radius: 1.0, axes };
            let Ok(section) = Section::new(sphere, &half_spaces) else {
                assert!(sample.is_empty(), "{case}");
                empty += 1;
                continue;
            };
            let check = |found: Extreme, value_at: &dyn Fn(&[f64]) -> f64| {
                let point = found.point.unwrap();
                assert!(slack(&point) > -1e-8 && (length(&point) - 1.0).abs() < 1e-8, "{case}");
                assert!((value_at(&point) - found.value).abs() < 1e-8, "{case}");
                assert!(sample.iter().all(|x| value_at(x) <= found.value + 1e-8), "{case}");
            };
            let against_wall = half_spaces[0].normal.iter().map(|x| -x).collect();
            for direction in [vector(d), vector(d), vector(d), against_wall] {
                check(section.maximise(&direction, projector), &|x| dot(&direction, x));
            }
            if section.is_cone {
                let (a, b) = (vector(d), vector(d));
                let matrix: Vec<f64> =
                    (0..d * d).map(|k| (a[k / d] * b[k % d] + a[k % d] * b[k / d]) / 2.0).collect();
                check(section.maximise_quadratic(&matrix, 1000), &|x| dot(&a, x) * dot(&b, x));
            }
        }
        assert!((20..200).contains(&empty));
    }
}
