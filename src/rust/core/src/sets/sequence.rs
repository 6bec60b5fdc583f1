//! Makes a rotation that meets the equalities from normal vectors, a column at a time (Arias,
//! Rubio-Ramírez and Waggoner, 2018, Algorithm 2), and gives the density that this has.

use super::region::{ROUNDING, Region};
use crate::orthonormal::{Orthonormal, dot, length, normalise};
use crate::random::{Generator, normal};
use crate::restrict::Column;
use crate::solve::Rotation;
use dense::{Matrix, add_scaled};

/// An equality's vector on each column that it touches.
pub type Row<'a> = Vec<(Column, &'a [f64])>;

/// The square root of the determinant of a Gram matrix.
pub fn root_determinant(order: usize, entry: impl FnMut(usize, usize) -> f64) -> f64 {
    let factor = dense::cholesky(Matrix::from_fn(order, order, entry).as_ref());
    factor.map_or(0.0, |factor| (0..order).map(|k| factor[(k, k)]).product())
}

/// The volume that the gradients of equalities span, along turns of pairs of columns.
pub fn gradient_volume(rows: &[Row], rotation: &Rotation) -> f64 {
    root_determinant(rows.len(), |i, j| {
        let pairs = rows[i].iter().flat_map(|&a| rows[j].iter().map(move |&b| (a, b)));
        let products = pairs.filter(|(a, b)| a.0.regime == b.0.regime).map(|((p, v), (q, w))| {
            let own = if p == q { dot(v, w) } else { 0.0 };
            own - dot(v, rotation.column(q)) * dot(w, rotation.column(p))
        });
        products.sum()
    })
}

/// Given the earlier columns, one lies at `centre` plus a vector orthogonal to `normals`.
pub struct Sequence<'a> {
    pub region: &'a Region,
    normals: Orthonormal,
    centre: Vec<f64>,
    /// The zeros, and after them the links, that added a normal, and the length that each added.
    binding: Vec<(usize, f64)>,
}

impl<'a> Sequence<'a> {
    pub fn new(region: &'a Region) -> Self {
        let n = region.variables;
        Self { region, normals: Orthonormal::new(n), centre: vec![0.0; n], binding: Vec::new() }
    }

    /// Sets the normals and the centre for `place`, and returns the square of the radius.
    fn pose(&mut self, point: &[f64], place: usize) -> f64 {
        let (region, own) = (self.region, &self.region.free[place]);
        self.normals.clear();
        self.binding.clear();
        self.centre.fill(0.0);
        for other in region.earlier(place) {
            self.normals.push(region.column(point, other));
        }
        let zeros = &own.subspace.normals;
        for (index, zero) in zeros.iter().enumerate() {
            self.binding.extend(self.normals.push(zero).map(|outside| (index, outside)));
        }
        for (index, link) in (zeros.count()..).zip(&own.links) {
            let (mut value, mut normal) = (link.smooth.constant, &[][..]);
            for (other, vector) in &link.smooth.linear {
                if *other == place {
                    (value, normal) = (value + dot(vector, &self.centre), vector);
                } else {
                    value += dot(vector, region.column(point, *other));
                }
            }
            if let Some(outside) = self.normals.push(normal) {
                let newest = self.normals.get(self.normals.count() - 1);
                add_scaled(&mut self.centre, -value / outside, newest);
                self.binding.push((index, outside));
            } else if value.abs() > 1e3 * ROUNDING {
                return -1.0;
            }
        }
        1.0 - dot(&self.centre, &self.centre)
    }

    fn has_room(&self) -> bool {
        self.normals.count() < self.region.variables
    }

    /// Turns the vector in `place` into a column. False if the equalities leave it no room.
    #[inline]
    pub fn settle(&mut self, point: &mut [f64], place: usize) -> bool {
        let (region, n) = (self.region, self.region.variables);
        if region.is_nested {
            let (earlier, rest) = point.split_at_mut(place * n);
            let column = &mut rest[..n];
            // A short remainder is mostly rounding error until it is projected again.
            for _ in 0..3 {
                region.free[place].subspace.normals.remove_from(column);
                for other in region.earlier(place).map(|other| region.column(earlier, other)) {
                    add_scaled(column, -dot(other, column), other);
                }
                if normalise(column) > 0.01 {
                    return true;
                }
            }
            return false;
        }
        let square = self.pose(point, place);
        let column = region.column_mut(point, place);
        for _ in 0..2 {
            self.normals.remove_from(column);
            normalise(column);
        }
        column
            .iter_mut()
            .zip(&self.centre)
            .for_each(|(x, centre)| *x = centre + square.sqrt() * *x);
        square > 0.0 && self.has_room()
    }

    /// Whether the equalities can be met a column at a time.
    pub fn is_possible(&mut self, generator: &mut Generator) -> bool {
        let region = self.region;
        let mut point: Vec<f64> = (0..region.entries()).map(|_| normal(generator)).collect();
        region.is_nested
            || (0..region.free.len()).all(|place| {
                self.pose(&point, place);
                let column = region.column_mut(&mut point, place);
                self.normals.remove_from(column);
                normalise(column);
                self.has_room()
            })
    }

    /// Draws columns until one fails an inequality by `floor`, and says whether none did. With
    /// `orient`, a column that only one sign can suit is given that sign.
    #[inline]
    pub fn draw(
        &mut self,
        point: &mut [f64],
        (orient, floor): (bool, f64),
        generator: &mut Generator,
    ) -> bool {
        let region = self.region;
        region.free.iter().enumerate().all(|(place, own)| {
            region.column_mut(point, place).fill_with(|| normal(generator));
            let settled = self.settle(point, place);
            if orient {
                region.orient(point, place);
            }
            settled && region.passes(&own.closing, point, floor)
        })
    }

    /// Draws the normal vectors anew, given that they lead to `point`.
    pub fn draw_sources(&mut self, point: &[f64], generator: &mut Generator) -> Vec<f64> {
        let region = self.region;
        let mut sources: Vec<f64> = point.iter().map(|_| normal(generator)).collect();
        for place in 0..region.free.len() {
            self.pose(point, place);
            let source = region.column_mut(&mut sources, place);
            let (mut free, mut direction) = (source.to_vec(), region.column(point, place).to_vec());
            self.normals.remove_from(&mut free);
            add_scaled(&mut direction, -1.0, &self.centre);
            normalise(&mut direction);
            add_scaled(source, -1.0, &free);
            add_scaled(source, length(&free), &direction);
        }
        sources
    }

    /// The uniform distribution's density over that of these draws, up to a constant.
    ///
    /// Weighing each column by `radius^(dimension - 2)` over the volume of its equalities gives
    /// Haar measure conditioned on them, and the coarea formula turns that into surface measure.
    pub fn weight(&mut self, point: &[f64]) -> f64 {
        let region = self.region;
        if region.is_nested {
            return 1.0;
        }
        let (mut weight, mut rows) = (1.0, Vec::<Row>::new());
        for (place, own) in region.free.iter().enumerate() {
            let radius = self.pose(point, place).sqrt();
            weight *= radius.powi((region.variables - self.normals.count()) as i32 - 2);
            let zeros = &own.subspace.normals;
            for &(index, outside) in &self.binding {
                weight /= outside;
                rows.push(match index.checked_sub(zeros.count()) {
                    None => vec![(own.subspace.column, zeros.get(index))],
                    Some(link) => (own.links[link].smooth.linear.iter())
                        .map(|(other, vector)| (region.free[*other].subspace.column, &vector[..]))
                        .collect(),
                });
            }
        }
        weight * gradient_volume(&rows, &region.rotation(point))
    }
}
