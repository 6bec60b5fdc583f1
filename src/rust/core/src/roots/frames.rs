//! The system whose roots are orthonormal vectors, in one space or several.

use super::bound::{bezout_number, orthogonal_degree};
use super::system::{Dot, Quadric, Row, System};
use crate::random::{Generator, orthogonal_matrix};
use std::ops::Range;

#[derive(Debug, Clone, Copy)]
pub struct FrameVector {
    pub space: usize,
    pub group: usize,
}

/// The equations of an orthonormal *frame* in each space: unit vectors at right angles.
///
/// Vectors of one group share a scale. An *anchored* group has one more unknown, `h`, that carries
/// the constants of its rows; its unit vectors are `x / h`. The others can flip sign as a whole.
#[derive(Debug, Clone)]
pub struct Frames {
    pub system: System,
    /// The unknowns of each vector.
    pub places: Vec<Range<usize>>,
    /// The unknown `h` of each group.
    pub anchors: Vec<Option<usize>>,
    vectors: Vec<FrameVector>,
    dimensions: Vec<usize>,
}

impl Frames {
    /// The quadrics; rows follow with [`Self::set_rows`].
    pub fn new(dimensions: Vec<usize>, vectors: Vec<FrameVector>, anchored: &[bool]) -> Self {
        let mut places = vec![0..0; vectors.len()];
        let (mut groups, mut anchors, mut lengths) = (Vec::new(), Vec::new(), Vec::new());
        let mut quadrics = Vec::new();
        let dot = |left: &Range<usize>, right: &Range<usize>, sign| Dot {
            left: left.clone(),
            right: right.clone(),
            sign,
        };
        let mut next = 0;
        for (group, &anchored) in anchored.iter().enumerate() {
            let start = next;
            let members: Vec<_> =
                (0..vectors.len()).filter(|&v| vectors[v].group == group).collect();
            for &member in &members {
                places[member] = next..next + dimensions[vectors[member].space];
                next = places[member].end;
            }
            anchors.push(anchored.then_some(next));
            let unit = if anchored { next..next + 1 } else { places[members[0]].clone() };
            next += usize::from(anchored);
            for place in members.iter().map(|&member| &places[member]).filter(|&p| *p != unit) {
                let dots = vec![dot(place, place, 1.0), dot(&unit, &unit, -1.0)];
                quadrics.push(Quadric { groups: [group; 2], dots });
            }
            groups.push(start..next);
            lengths.push(unit);
        }
        for (i, first) in vectors.iter().enumerate() {
            for (k, second) in vectors.iter().enumerate().skip(i + 1) {
                if first.space == second.space {
                    let dots = vec![dot(&places[i], &places[k], 1.0)];
                    quadrics.push(Quadric { groups: [first.group, second.group], dots });
                }
            }
        }
        let system = System { groups, rows: Vec::new(), quadrics, lengths };
        Self { system, places, anchors, vectors, dimensions }
    }

    pub fn set_rows(&mut self, rows: Vec<Row>) {
        debug_assert!(rows.is_sorted_by_key(|row| row.group));
        self.system.rows = rows;
    }

    /// A bound on the isolated roots that are not isotropic, whatever the rows: the degree of the
    /// orthogonal groups, less the flips of free groups and of the vectors that complete a frame.
    pub fn degree_bound(&self) -> f64 {
        let degree: f64 = self.dimensions.iter().map(|&d| orthogonal_degree(d)).product();
        let missing = self.dimensions.iter().sum::<usize>() - self.vectors.len();
        let free = self.anchors.iter().filter(|anchor| anchor.is_none()).count();
        (degree / 2f64.powi((missing + free) as i32)).floor()
    }

    /// Another such bound: the Bézout number with every unit vector as a group of its own. Where
    /// rows link vectors, it sees that most equations still touch only one or two of them.
    fn bound_by_vector(&self) -> Option<f64> {
        (self.vectors.len() > self.anchors.len()).then_some(())?;
        let between = |first, second| Quadric { groups: [first, second], dots: Vec::new() };
        let all = 0..self.vectors.len();
        let pairs = all.clone().flat_map(|v| (v..all.end).map(move |w| (v, w)));
        let pairs = pairs.filter(|&(v, w)| self.space_of(v) == self.space_of(w));
        let mut quadrics: Vec<_> = pairs.map(|(v, w)| between(v, w)).collect();
        let mut rows = Vec::new();
        for row in &self.system.rows {
            let is_touched =
                |&v: &usize| row.parts.iter().any(|own| own.unknowns == self.places[v]);
            match all.clone().filter(is_touched).collect::<Vec<_>>()[..] {
                [group] => rows.push(Row { group, parts: Vec::new() }),
                // Its degree in each of the two is 1, as is that of their dot product.
                [first, second] => quadrics.push(between(first, second)),
                _ => return None,
            }
        }
        // Only their sizes matter, and each has one more unknown for the constants.
        let groups = self.places.iter().map(|place| 0..place.len() + 1).collect();
        let count = bezout_number(&System { groups, rows, quadrics, lengths: Vec::new() });
        let free = self.anchors.iter().filter(|anchor| anchor.is_none()).count();
        Some((count / 2f64.powi(free as i32)).floor())
    }

    /// The least of those bounds on the roots that are not isotropic.
    pub fn bound(&self) -> f64 {
        let by_vector = self.bound_by_vector().unwrap_or(f64::INFINITY);
        bezout_number(&self.system).min(self.degree_bound()).min(by_vector)
    }

    /// Random real points on the quadrics, one for each choice of the frames' orientations.
    pub(super) fn seeds(&self, generator: &mut Generator) -> Vec<Vec<f64>> {
        let frames: Vec<_> =
            self.dimensions.iter().map(|&order| orthogonal_matrix(generator, order)).collect();
        let seed = |flips: usize| {
            let mut point = vec![1.0; self.system.unknowns()];
            let mut used = vec![0; frames.len()];
            for (vector, place) in self.vectors.iter().zip(&self.places) {
                let column = used[vector.space];
                let sign = if column == 0 && flips >> vector.space & 1 == 1 { -1.0 } else { 1.0 };
                let values = frames[vector.space].col_as_slice(column);
                point[place.clone()].iter_mut().zip(values).for_each(|(x, v)| *x = sign * v);
                used[vector.space] += 1;
            }
            point
        };
        (0..1 << frames.len()).map(seed).collect()
    }

    pub fn space_of(&self, vector: usize) -> usize {
        self.vectors[vector].space
    }

    /// The unit vector `vector` of a real root.
    pub fn unit_vector(&self, root: &[f64], vector: usize) -> impl Iterator<Item = f64> {
        let values = &root[self.places[vector].clone()];
        let sign = self.anchors[self.vectors[vector].group].map_or(1.0, |h| root[h].signum());
        let scale = sign / dense::norm(values);
        values.iter().map(move |value| value * scale)
    }
}
