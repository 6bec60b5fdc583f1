//! A lone column: a line, from linear algebra, meets the unit sphere (the paper's Algorithm 3).

use crate::roots::{Completeness, Frames, RealRoots, certify_closed_form};
use dense::{Complex, Matrix, dot};

/// Rows of unit length are dependent if one comes this near to the span of the others.
pub const DEPENDENT: f64 = 1e-9;

/// The roots of a block of one column, in the layout of `frames`. A column that lacks
/// restrictions has no rows, and takes the first direction of its space.
pub fn lone_column(frames: &Frames, member: &[f64], prove: bool) -> RealRoots {
    let dimension = frames.places[0].len();
    let mut roots = RealRoots {
        isolated: Vec::new(),
        on_continuum: Vec::new(),
        completeness: Completeness::Generic,
    };
    if frames.anchors[0].is_none() {
        roots.isolated.push((0..dimension).map(|k| f64::from(k == 0)).collect());
        // The space was found with a margin on every pivot, and a line holds one root up to sign.
        if prove {
            roots.completeness = Completeness::Proved;
        }
        return roots;
    }
    let count = dimension - 1;
    let rows = dense::View::from_column_major_slice(member, dimension + 1, count);
    let (q, r) = dense::full_qr(rows.subrows(0, dimension));
    let constants = Matrix::from_fn(count, 1, |i, _| -rows[(dimension, i)]);
    let pivot = (0..count).map(|k| r[(k, k)].abs()).fold(1.0, f64::min);
    if pivot < DEPENDENT {
        let normals = rows.subrows(0, dimension);
        let weights = dense::solve_ridge(
            dense::product(normals.transpose(), normals),
            1e-12,
            constants.as_ref(),
        );
        let nearest = weights.map(|weights| dense::product(normals, weights.as_ref()));
        let meets = |x: &Matrix| {
            let misses = dense::product(normals.transpose(), x.as_ref());
            x.norm_l2() < 1.0
                && (0..count).all(|i| (misses[(i, 0)] - constants[(i, 0)]).abs() < 1e-6)
        };
        roots
            .on_continuum
            .extend(nearest.filter(meets).map(|x| dense::entries(&x).chain([1.0]).collect()));
        return roots;
    }
    let weights = dense::solve_lower(r.transpose(), constants.as_ref());
    let nearest = dense::product(q.subcols(0, count), weights.as_ref());
    let (nearest, direction) = (nearest.col_as_slice(0), q.col_as_slice(count));
    let at = |offset: Complex| -> Vec<Complex> {
        nearest.iter().zip(direction).map(|(x, z)| x + offset * z).chain([Complex::ONE]).collect()
    };
    // The quadratic of Algorithm 3: two roots, one at a tangency, or none.
    let discriminant = 1.0 - dot(nearest, nearest);
    let tangent = discriminant.abs() < 1e-14 / pivot;
    let offset = Complex::from(discriminant).sqrt();
    let points = if tangent { vec![at(Complex::ZERO)] } else { vec![at(offset), at(-offset)] };
    if tangent || discriminant > 0.0 {
        roots.isolated.extend(points.iter().map(|point| point.iter().map(|x| x.re).collect()));
    }
    if prove && certify_closed_form(&frames.system, member, points) {
        roots.completeness = Completeness::Proved;
    }
    roots
}
