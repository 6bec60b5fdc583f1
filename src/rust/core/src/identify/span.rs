//! A subspace that grows one vector at a time, for ranks that say which row added nothing.

use dense::{dot, norm};

/// A row of unit size that lies this near the span is in it.
const DEPENDENT: f64 = 1e-7;

#[derive(Debug, Clone, Default)]
pub struct Span {
    orthonormal: Vec<Vec<f64>>,
}

impl Span {
    pub fn rank(&self) -> usize {
        self.orthonormal.len()
    }

    /// The part of `vector` outside the span, unless there is none.
    pub fn outside(&self, vector: &[f64]) -> Option<Vec<f64>> {
        let mut rest = vector.to_vec();
        // The second pass removes what rounding left of the first.
        for basis in self.orthonormal.iter().chain(&self.orthonormal) {
            let overlap = dot(basis, &rest);
            rest.iter_mut().zip(basis).for_each(|(value, basis)| *value -= overlap * basis);
        }
        Some(rest).filter(|rest| norm(rest) > DEPENDENT)
    }

    /// Whether `vector` raised the rank.
    pub fn add(&mut self, vector: &[f64]) -> bool {
        let Some(rest) = self.outside(vector) else { return false };
        let length = norm(&rest);
        self.orthonormal.push(rest.iter().map(|value| value / length).collect());
        true
    }

    /// Whether some vector orthogonal to the span has a nonzero entry at `axis`.
    pub fn leaves_free(&self, axis: usize) -> bool {
        1.0 - self.orthonormal.iter().map(|basis| basis[axis] * basis[axis]).sum::<f64>() > 1e-11
    }
}
