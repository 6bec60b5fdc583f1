//! Short vectors, and orthonormal sets of them that grow by Gram-Schmidt steps.

use dense::add_scaled;

/// A vector lies in a span if less than this share of its length is outside it.
const DEPENDENT: f64 = 1e-9;

/// Four running sums let the processor work on them side by side.
#[inline]
pub fn dot(left: &[f64], right: &[f64]) -> f64 {
    let ((left, left_rest), (right, right_rest)) = (left.as_chunks::<4>(), right.as_chunks::<4>());
    let mut sums = [0.0; 4];
    for (a, b) in left.iter().zip(right) {
        (0..4).for_each(|k| sums[k] += a[k] * b[k]);
    }
    let whole = (sums[0] + sums[2]) + (sums[1] + sums[3]);
    left_rest.iter().zip(right_rest).fold(whole, |sum, (a, b)| sum + a * b)
}

#[inline]
pub fn length(vector: &[f64]) -> f64 {
    dot(vector, vector).sqrt()
}

/// Scales `vector` to unit length unless it is zero, and returns the length that it had.
#[inline]
pub fn normalise(vector: &mut [f64]) -> f64 {
    let size = length(vector);
    if size > 0.0 {
        let factor = size.recip();
        vector.iter_mut().for_each(|x| *x *= factor);
    }
    size
}

#[derive(Debug, Clone)]
pub struct Orthonormal {
    /// The number of entries in each vector.
    pub order: usize,
    entries: Vec<f64>,
}

impl Orthonormal {
    pub fn new(order: usize) -> Self {
        Self { order, entries: Vec::with_capacity(order * (order + 1)) }
    }

    pub fn count(&self) -> usize {
        self.entries.len() / self.order.max(1)
    }

    pub fn get(&self, index: usize) -> &[f64] {
        &self.entries[index * self.order..][..self.order]
    }

    pub fn iter(&self) -> std::slice::ChunksExact<'_, f64> {
        self.entries.chunks_exact(self.order.max(1))
    }

    /// Adds the coordinate axis that is farthest from the span.
    pub fn push_any(&mut self) {
        let inside = |k: usize| self.iter().map(|own| own[k] * own[k]).sum::<f64>();
        let sizes = (0..self.order).map(|k| (inside(k), k));
        let farthest = sizes.min_by(|a, b| a.0.total_cmp(&b.0)).map(|own| own.1);
        self.push(&(0..self.order).map(|k| f64::from(Some(k) == farthest)).collect::<Vec<_>>());
    }

    pub fn clear(&mut self) {
        self.entries.clear();
    }

    /// Takes the part in the span out of `vector`.
    #[inline]
    pub fn remove_from(&self, vector: &mut [f64]) {
        self.iter().for_each(|own| add_scaled(vector, -dot(own, vector), own));
    }

    /// Adds the direction of the part of `vector` outside the span, if there is one, and returns
    /// that part's length.
    pub fn push(&mut self, vector: &[f64]) -> Option<f64> {
        self.push_sized(vector, length(vector))
    }

    /// The same for a vector whose rounding errors are those of one of length `size`.
    pub fn push_sized(&mut self, vector: &[f64], size: f64) -> Option<f64> {
        let start = self.entries.len();
        self.entries.extend_from_slice(vector);
        let (earlier, new) = self.entries.split_at_mut(start);
        let mut outside = size;
        // Cancellation leaves errors along the span, and a second pass removes them.
        for _ in 0..2 {
            for own in earlier.chunks_exact(self.order) {
                add_scaled(new, -dot(own, new), own);
            }
            outside = length(new);
            if outside > 0.1 * size {
                break;
            }
        }
        if outside <= DEPENDENT * size || start == self.order * self.order {
            self.entries.truncate(start);
            return None;
        }
        normalise(new);
        Some(outside)
    }

    pub fn spans(&self, other: &Self) -> bool {
        let inside = |vector: &[f64]| {
            let mut rest = vector.to_vec();
            self.remove_from(&mut rest);
            length(&rest) <= DEPENDENT
        };
        other.count() <= self.count() && other.iter().all(inside)
    }

    pub fn complement(&self) -> Self {
        let mut all = self.clone();
        (self.count()..self.order).for_each(|_| all.push_any());
        Self { order: self.order, entries: all.entries.split_off(self.entries.len()) }
    }

    pub fn coordinates(&self, vector: &[f64]) -> Vec<f64> {
        self.iter().map(|own| dot(own, vector)).collect()
    }

    /// The vector with these coordinates.
    pub fn combine(&self, coordinates: &[f64]) -> Vec<f64> {
        let mut vector = vec![0.0; self.order];
        self.iter().zip(coordinates).for_each(|(own, &x)| add_scaled(&mut vector, x, own));
        vector
    }

    /// The part of the span that is orthogonal to the vectors with these coordinates.
    pub fn without(&self, normals: &Self) -> Self {
        let rest = normals.complement();
        Self { order: self.order, entries: rest.iter().flat_map(|own| self.combine(own)).collect() }
    }
}
