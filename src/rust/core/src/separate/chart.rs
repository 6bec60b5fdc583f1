//! Coordinates for the unmixing matrices near one of them.

use super::equalities::{Equalities, nearest};
use crate::var::add_scaled;
use dense::Matrix;

/// A gradient below this share of the largest belongs to an equality that repeats others.
const REDUNDANT: f64 = 1e-8;

/// The matrices that a search may visit.
#[derive(Clone, Copy)]
pub(super) enum Space<'a> {
    Invertible,
    Orthogonal,
    Restricted(&'a Equalities),
}

pub(super) enum Chart<'a> {
    /// Each row moves in units of its length.
    Free { origin: Matrix, lengths: Vec<f64> },
    /// Cayley's transform `(I - S/2)⁻¹ (I + S/2)` of a skew `S` turns the origin.
    Cayley { origin: Matrix },
    /// A step along the tangents, and back onto the equalities along the normals.
    Tangent { origin: Matrix, equalities: &'a Equalities, tangents: Matrix, normals: Matrix },
}

pub(super) fn pairs(n: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..n).flat_map(|i| (0..i).map(move |j| (i, j)))
}

/// `(I - S/2)⁻¹`, of which the transform is twice less the identity.
fn resolvent(x: &[f64], n: usize) -> Option<Matrix> {
    let mut matrix = Matrix::identity(n, n);
    for ((i, j), angle) in pairs(n).zip(x) {
        (matrix[(i, j)], matrix[(j, i)]) = (-0.5 * angle, 0.5 * angle);
    }
    dense::inverse(matrix.as_ref())
}

impl<'a> Chart<'a> {
    /// Around the point of `space` that is nearest to `start`.
    pub fn new(space: Space<'a>, start: Matrix) -> Option<Self> {
        let n = start.nrows();
        Some(match space {
            Space::Invertible => Self::Free {
                lengths: (0..n).map(|j| start.row(j).norm_l2()).collect(),
                origin: start,
            },
            Space::Orthogonal => {
                let svd = dense::svd(start.as_ref())?;
                Self::Cayley { origin: dense::product(svd.left.as_ref(), svd.right.transpose()) }
            }
            Space::Restricted(equalities) => {
                let origin = equalities.project(start, None)?;
                let svd = dense::svd(equalities.linearise(&origin)?.1.as_ref())?;
                let rank =
                    svd.values.iter().filter(|own| **own > REDUNDANT * svd.values[0]).count();
                let tangents = svd.left.subcols(rank, n * n - rank).to_owned();
                Self::Tangent {
                    origin,
                    equalities,
                    tangents,
                    normals: svd.left.subcols(0, rank).to_owned(),
                }
            }
        })
    }

    pub fn dimension(&self) -> usize {
        match self {
            Self::Free { lengths, .. } => lengths.len().pow(2),
            Self::Cayley { origin } => pairs(origin.nrows()).count(),
            Self::Tangent { tangents, .. } => tangents.ncols(),
        }
    }

    /// How far each coordinate can be trusted.
    pub fn reach(&self) -> f64 {
        match self {
            Self::Cayley { .. } => 0.9,
            Self::Tangent { equalities, .. } if !equalities.are_linear() => 0.4,
            _ => f64::INFINITY,
        }
    }

    pub fn at(&self, x: &[f64]) -> Option<Matrix> {
        match self {
            Self::Free { origin, lengths } => {
                let n = lengths.len();
                Some(Matrix::from_fn(n, n, |j, i| origin[(j, i)] + lengths[j] * x[i * n + j]))
            }
            Self::Cayley { origin } => {
                let half = dense::product(resolvent(x, origin.nrows())?.as_ref(), origin.as_ref());
                let n = origin.nrows();
                Some(Matrix::from_fn(n, n, |i, j| 2.0 * half[(i, j)] - origin[(i, j)]))
            }
            Self::Tangent { origin, equalities, tangents, normals } => {
                let (n, step) =
                    (origin.nrows(), dense::product(tangents.as_ref(), dense::column(x)));
                let moved = Matrix::from_fn(n, n, |i, j| origin[(i, j)] + step[(j * n + i, 0)]);
                equalities.project(moved, Some(normals))
            }
        }
    }

    /// The gradient in the coordinates `x` of `unmixing`, from the `slopes` in its entries.
    pub fn pull_back(&self, x: &[f64], unmixing: &Matrix, slopes: &Matrix) -> Option<Vec<f64>> {
        let n = unmixing.nrows();
        Some(match self {
            Self::Free { lengths, .. } => {
                dense::entries(slopes).zip(lengths.iter().cycle()).map(|(a, b)| a * b).collect()
            }
            Self::Cayley { origin } => {
                let resolvent = resolvent(x, n)?;
                let half = dense::product(resolvent.as_ref(), origin.as_ref());
                let left = dense::product(resolvent.transpose(), slopes.as_ref());
                let skew = dense::product(left.as_ref(), half.transpose());
                pairs(n).map(|(i, j)| skew[(i, j)] - skew[(j, i)]).collect()
            }
            Self::Tangent { equalities, tangents, normals, .. } => {
                // The multipliers that leave no slope along the normals give the implicit function's.
                let gradients = equalities.linearise(unmixing)?.1;
                let mut rest = Matrix::from_fn(n * n, 1, |k, _| slopes[(k % n, k / n)]);
                let across = dense::product(gradients.transpose(), normals.as_ref());
                let wanted = dense::product(normals.transpose(), rest.as_ref());
                let multipliers =
                    dense::product(across.as_ref(), nearest(&across, &wanted)?.as_ref());
                add_scaled(
                    &mut rest,
                    &dense::product(gradients.as_ref(), multipliers.as_ref()),
                    -1.0,
                );
                dense::entries(&dense::product(tangents.transpose(), rest.as_ref())).collect()
            }
        })
    }
}
