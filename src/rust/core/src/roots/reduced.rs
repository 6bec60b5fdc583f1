//! A real member's quadrics in coordinates of the spaces that its rows leave, with a bound on
//! what rounding has changed.

use super::ball::{Ball, above};
use super::system::System;
use dense::Matrix;
use std::ops::Range;

/// Bounds hold for coordinates up to this size.
pub const REACH: f64 = 3.0;
/// The relative error of a sum of a hundred products, with room to spare.
pub const SUM_ERROR: f64 = 1e-13;

/// The sum of `weight * y[u] * y[v]`, with each pair of coordinates once.
pub struct Form {
    pub terms: Vec<(usize, usize, f64)>,
    /// Bounds the error of its value, and of each derivative, as computed from `terms`.
    pub slack: f64,
}

/// The solutions of one group's rows: `x = basis * y`, where `x[free] = triangle * y`.
struct Space {
    basis: Vec<Vec<Ball>>,
    free: Vec<usize>,
    triangle: Matrix,
}

pub struct Reduced {
    /// The coordinates of each group.
    pub groups: Vec<Range<usize>>,
    pub forms: Vec<Form>,
    spaces: Vec<Space>,
}

/// Gauss-Jordan elimination on the largest entries. Gives each unknown in terms of the free ones.
fn eliminate(rows: &[f64], size: usize) -> Option<(Vec<Vec<Ball>>, Vec<usize>)> {
    let exact = |row: &[f64]| row.iter().map(|&entry| Ball::exact(entry)).collect();
    let mut rows: Vec<Vec<Ball>> = rows.chunks_exact(size).map(exact).collect();
    let (mut free, mut pivots): (Vec<usize>, _) = ((0..size).collect(), Vec::new());
    for step in 0..rows.len() {
        let places = (step..rows.len()).flat_map(|row| free.iter().map(move |&k| (row, k)));
        let weight = |&(row, k): &(usize, usize)| rows[row][k].centre.re.abs();
        let (row, pivot) = places.max_by(|a, b| weight(a).total_cmp(&weight(b)))?;
        rows.swap(step, row);
        let inverse = rows[step][pivot].reciprocal()?;
        let scaled: Vec<Ball> = rows[step].iter().map(|&entry| entry * inverse).collect();
        for row in &mut rows {
            let factor = row[pivot];
            row.iter_mut().zip(&scaled).for_each(|(entry, &own)| *entry = *entry - factor * own);
        }
        rows[step] = scaled;
        free.retain(|&k| k != pivot);
        pivots.push(pivot);
    }
    let entry = |unknown: usize, k: usize| match pivots.iter().position(|&own| own == unknown) {
        Some(row) => Ball::exact(0.0) - rows[row][k],
        None => Ball::exact(f64::from(unknown == k)),
    };
    Some(((0..size).map(|x| free.iter().map(|&k| entry(x, k)).collect()).collect(), free))
}

impl Space {
    /// Any invertible triangle would do. This one makes the basis nearly orthonormal, so that a
    /// cube of coordinates is not a sliver.
    fn new(rows: &[f64], size: usize) -> Option<Self> {
        let (plain, free) = eliminate(rows, size)?;
        let centres = Matrix::from_fn(size, free.len(), |i, j| plain[i][j].centre.re);
        let identity = Matrix::identity(free.len(), free.len());
        let triangle =
            dense::solve_upper(dense::qr_triangle(centres.as_ref()).as_ref(), identity.as_ref());
        let turned = |row: &Vec<Ball>| {
            let entry = |j: usize| (0..=j).map(|k| row[k] * Ball::exact(triangle[(k, j)])).sum();
            (0..free.len()).map(entry).collect()
        };
        Some(Self { basis: plain.iter().map(turned).collect(), free, triangle })
    }

    fn coordinates(&self, x: &[Ball]) -> Option<Vec<Ball>> {
        let mut y: Vec<Ball> = self.free.iter().map(|&k| x[k]).collect();
        for i in (0..y.len()).rev() {
            let known = (i + 1..y.len()).map(|k| Ball::exact(self.triangle[(i, k)]) * y[k]).sum();
            y[i] = (y[i] - known) * Ball::exact(self.triangle[(i, i)]).reciprocal()?;
        }
        Some(y)
    }
}

impl Reduced {
    /// `None` unless each group's rows are provably independent.
    pub fn new(system: &System, member: &[f64]) -> Option<Self> {
        let (mut spaces, mut groups) = (Vec::new(), Vec::<Range<usize>>::new());
        for (group, range) in system.groups.iter().enumerate() {
            spaces.push(Space::new(system.coefficients_of(group, member), range.len())?);
            let start = groups.last().map_or(0, |last| last.end);
            groups.push(start..start + system.freedom(group) + 1);
        }
        let mut forms = Vec::new();
        for quadric in &system.quadrics {
            let [first, second] = quadric.groups;
            let row = |group: usize, x: usize| &spaces[group].basis[x - system.groups[group].start];
            let weight = |i: usize, j: usize| -> Ball {
                let term = |(u, v, sign)| Ball::exact(sign) * row(first, u)[i] * row(second, v)[j];
                quadric.terms().map(term).sum()
            };
            let (mut terms, mut error) = (Vec::new(), 0.0);
            for (i, u) in groups[first].clone().enumerate() {
                for (j, v) in groups[second].clone().enumerate() {
                    let ball = match first == second {
                        true if j < i => continue,
                        true if j > i => weight(i, j) + weight(j, i),
                        _ => weight(i, j),
                    };
                    terms.push((u, v, ball.centre.re));
                    error = above(error + ball.radius + SUM_ERROR * ball.largest());
                }
            }
            forms.push(Form { terms, slack: above(REACH * REACH * error) });
        }
        Some(Self { groups, forms, spaces })
    }

    /// Encloses the coordinates of a point that meets the rows.
    pub fn coordinates(&self, system: &System, x: &[Ball]) -> Option<Vec<Ball>> {
        let own = |(space, group): (&Space, &Range<usize>)| space.coordinates(&x[group.clone()]);
        let groups: Option<Vec<_>> = self.spaces.iter().zip(&system.groups).map(own).collect();
        Some(groups?.concat())
    }
}
