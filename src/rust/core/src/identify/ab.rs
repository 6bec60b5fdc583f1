//! An AB-model as a system for the root finder.
//!
//! With `u = L' a` for each row `a` of `A`, the model `A Σ A' = B B'` reads `uᵢ · uₖ = bᵢ · bₖ`,
//! and the fixed entries are linear equations in one row's `(u, h, b)`, where `h` carries constants.

use super::span::Span;
use crate::random::{normal, orthogonal_matrix, stream};
use crate::restrict::{AbPattern, Atom, Basis, Quantity};
use crate::roots::{Dot, Part, Quadric, RootFinder, Row, Source, System};
use dense::{Matrix, dot, norm};
use rand::seq::SliceRandom;

/// How many orders of the rows are tried for an exactly identified model around a given one.
const ORDERS: usize = 24;
/// No other is sought beside one with this few paths.
const FEW_PATHS: f64 = 4.0;

pub struct AbSystem {
    pub system: System,
    pattern: AbPattern,
    /// For each row of `B`, the columns whose entries are unknowns, the fixed ones first.
    columns: Vec<Vec<usize>>,
    /// For each row, a free entry that is alone in its column. Only its square enters, in that
    /// row's own equation, so both are left out and the entry is found afterwards.
    lone: Vec<Option<usize>>,
    /// For each of the system's rows, the entry `(row, column)` of `[A B]` that it fixes.
    entries: Vec<(usize, usize)>,
    /// `u` is turned by this, so that no coordinate is special to the tracker.
    turn: Matrix,
}

/// An entry of `[A B]`.
fn entry(pattern: &AbPattern, row: usize, column: usize) -> f64 {
    let n = pattern.a.nrows();
    if column < n { pattern.a[(row, column)] } else { pattern.b[(row, column - n)] }
}

/// The direction in which each entry of `[A B]` moves the shocks' covariance, by row and column, at
/// random values of the free entries. `None` if these make either matrix nearly singular.
fn covariance_slopes(pattern: &AbPattern, seed: u64) -> Option<Vec<Vec<Vec<f64>>>> {
    let (n, generator) = (pattern.a.nrows(), &mut stream(0, seed));
    let [a, b] =
        [&pattern.a, &pattern.b].map(|own| {
            Matrix::from_fn(n, n, |i, j| {
                if own[(i, j)].is_nan() { normal(generator) } else { own[(i, j)] }
            })
        });
    let invert = |own: &Matrix| {
        dense::inverse(own.as_ref()).filter(|inverse| inverse.norm_max() * own.norm_max() < 1e3)
    };
    let (impact, b_inverse) = (dense::product(invert(&a)?.as_ref(), b.as_ref()), invert(&b)?);
    let slope = |i: usize, column: usize| {
        let left = b_inverse.col_as_slice(i);
        let right =
            |k: usize| if column < n { impact[(column, k)] } else { f64::from(k + n == column) };
        let pairs = (0..n).flat_map(|k| (k..n).map(move |l| (k, l)));
        let slope: Vec<f64> = pairs.map(|(k, l)| left[k] * right(l) + left[l] * right(k)).collect();
        let length = norm(&slope);
        slope.iter().map(|x| x / length).collect()
    };
    Some((0..n).map(|i| (0..2 * n).map(|column| slope(i, column)).collect()).collect())
}

/// `pattern` with zeros of `A` set free, in this order of the rows, until it is exactly identified.
fn widened(pattern: &AbPattern, slopes: &[Vec<Vec<f64>>], rows: &[usize]) -> Option<AbPattern> {
    let (n, mut span, mut wider) = (rows.len(), Span::default(), pattern.clone());
    let entries =
        |columns: usize| rows.iter().flat_map(move |&i| (0..columns).map(move |k| (i, k)));
    let mut free = entries(2 * n).filter(|&(i, k)| entry(pattern, i, k).is_nan());
    free.all(|(i, k)| span.add(&slopes[i][k])).then_some(())?;
    for (i, k) in entries(n).chain(entries(2 * n).filter(|own| own.1 >= n)) {
        if entry(pattern, i, k) == 0.0 && span.add(&slopes[i][k]) {
            *(if k < n { &mut wider.a[(i, k)] } else { &mut wider.b[(i, k - n)] }) = f64::NAN;
        }
    }
    (span.rank() == n * (n + 1) / 2).then_some(wider)
}

impl AbSystem {
    /// The system with the fewest paths among exactly identified models that hold `pattern`, of
    /// which `square` is one. Free entries of `A` keep `B` sparse, and so cost far fewer paths.
    pub fn around(pattern: &AbPattern, square: &AbPattern) -> Self {
        let (n, mut best) = (pattern.a.nrows(), Self::new(square));
        let count_free =
            |own: &AbPattern, i| (0..2 * n).filter(|&k| entry(own, i, k).is_nan()).count();
        if (0..n).all(|i| count_free(pattern, i) == count_free(square, i)) {
            return best;
        }
        let Some(slopes) = (0..20).find_map(|seed| covariance_slopes(pattern, seed)) else {
            return best;
        };
        let (mut fewest, generator) = (RootFinder::paths_for(&best.system), &mut stream(1, 0));
        // The fullest rows first, which leads to a recursive model if there is one.
        let mut rows: Vec<usize> = (0..n).rev().collect();
        rows.sort_by_key(|&i| std::cmp::Reverse(count_free(pattern, i)));
        for order in 0..ORDERS {
            if order > 0 && fewest <= FEW_PATHS {
                break;
            }
            if let Some(rival) = widened(pattern, &slopes, &rows).map(|own| Self::new(&own)) {
                let paths = RootFinder::paths_for(&rival.system);
                if paths < fewest {
                    (best, fewest) = (rival, paths);
                }
            }
            rows.shuffle(generator);
        }
        best
    }

    fn new(pattern: &AbPattern) -> Self {
        let (n, b) = (pattern.a.nrows(), &pattern.b);
        let is_lone = |i: usize, j: usize| {
            b[(i, j)].is_nan() && (0..n).all(|other| other == i || b[(other, j)] == 0.0)
        };
        let lone: Vec<_> = (0..n).map(|i| (0..n).find(|&j| is_lone(i, j))).collect();
        let (mut columns, mut groups) = (Vec::new(), Vec::<std::ops::Range<usize>>::new());
        for i in 0..n {
            let mut own: Vec<usize> =
                (0..n).filter(|&j| b[(i, j)] != 0.0 && lone[i] != Some(j)).collect();
            own.sort_by_key(|&j| b[(i, j)].is_nan());
            let start = groups.last().map_or(0, |group| group.end);
            groups.push(start..start + n + 1 + own.len());
            columns.push(own);
        }
        let lengths = groups.iter().map(|group| group.start..group.start + n).collect();
        let mut ab = Self {
            system: System { groups, rows: Vec::new(), quadrics: Vec::new(), lengths },
            pattern: pattern.clone(),
            columns,
            lone,
            entries: Vec::new(),
            turn: orthogonal_matrix(&mut stream(0, 0), n),
        };
        for i in 0..n {
            let first = i + usize::from(ab.lone[i].is_some());
            let quadrics: Vec<_> = (first..n).map(|k| ab.quadric(i, k)).collect();
            ab.system.quadrics.extend(quadrics);
            ab.add_rows(i);
        }
        ab
    }

    /// The unknown of an entry of `B`, if it is one.
    fn unknown(&self, row: usize, shock: usize) -> Option<std::ops::Range<usize>> {
        let place = self.columns[row].iter().position(|&own| own == shock)?;
        let unknown = self.system.lengths[row].end + 1 + place;
        Some(unknown..unknown + 1)
    }

    fn quadric(&self, i: usize, k: usize) -> Quadric {
        let u = &self.system.lengths;
        let mut dots = vec![Dot { left: u[i].clone(), right: u[k].clone(), sign: 1.0 }];
        dots.extend((0..u.len()).filter_map(|shock| {
            Some(Dot { left: self.unknown(i, shock)?, right: self.unknown(k, shock)?, sign: -1.0 })
        }));
        Quadric { groups: [i, k], dots }
    }

    fn add_rows(&mut self, i: usize) {
        let (n, u) = (self.lone.len(), self.system.lengths[i].clone());
        for column in 0..2 * n {
            let value = entry(&self.pattern, i, column);
            let part = match column.checked_sub(n) {
                None => Some(Part { unknowns: u.clone(), source: Source::Shared(column) }),
                Some(shock) => (self.unknown(i, shock))
                    .map(|unknowns| Part { unknowns, source: Source::Fixed(vec![1.0]) }),
            };
            let Some(part) = part.filter(|_| !value.is_nan()) else { continue };
            let constant = Part { unknowns: u.end..u.end + 1, source: Source::Free };
            let parts = [part].into_iter().chain((value != 0.0).then_some(constant)).collect();
            self.system.rows.push(Row { group: i, parts });
            self.entries.push((i, column));
        }
    }

    /// Whether the column of `B` for `shock` can flip sign.
    pub fn sign_is_free(&self, shock: usize) -> bool {
        self.pattern.b.col_as_slice(shock).iter().all(|entry| entry.is_nan() || *entry == 0.0)
    }

    /// The most solutions that there can be, up to the signs that are free.
    pub fn bound(&self) -> f64 {
        let is_tracked_twice = |&j: &usize| self.sign_is_free(j) && !self.lone.contains(&Some(j));
        let flips = (0..self.lone.len()).filter(is_tracked_twice).count();
        (RootFinder::paths_for(&self.system) / 2f64.powi(flips as i32)).floor()
    }

    pub fn member(&self, basis: &Basis) -> Vec<f64> {
        let n = self.turn.nrows();
        let vector = |variable| {
            basis.vector(Atom { regime: 0, quantity: Quantity::Coefficient { variable, lag: 0 } })
        };
        let turned = |variable: usize| {
            let turned = dense::product(self.turn.as_ref(), dense::column(vector(variable)));
            dense::entries(&turned).map(|value| value / norm(vector(variable))).collect()
        };
        let turned: Vec<Vec<f64>> = (0..n).map(turned).collect();
        let constant = |i: usize, k: usize| {
            entry(&self.pattern, i, k) / if k < n { norm(vector(k)) } else { 1.0 }
        };
        self.system.member(|index, part| {
            let (i, column) = self.entries[index];
            match &part.source {
                Source::Fixed(values) => values.clone(),
                Source::Shared(_) => turned[column].clone(),
                // `h` is scaled to the row's largest constant, so that units drop out.
                Source::Free => {
                    let largest = (0..2 * n).map(|k| constant(i, k).abs()).fold(0.0, f64::max);
                    vec![-constant(i, column) / largest]
                }
            }
        })
    }

    /// The rotation `(A L)⁻¹ B` of a real root; `None` if `A` is singular or infinite there, or an
    /// entry of `B` is imaginary.
    pub fn rotation(&self, root: &[f64]) -> Option<Matrix> {
        let (n, System { groups, lengths, .. }) = (self.turn.nrows(), &self.system);
        let mut b = Matrix::zeros(n, n);
        for i in 0..n {
            let (u, rest) = root[groups[i].clone()].split_at(n);
            (rest[0].abs() > 1e-9).then_some(())?;
            self.columns[i].iter().zip(&rest[1..]).for_each(|(&j, &value)| b[(i, j)] = value);
            if let Some(j) = self.lone[i] {
                let square = dot(u, u) - dot(&rest[1..], &rest[1..]);
                b[(i, j)] = (square > 0.0).then(|| square.sqrt())?;
            }
        }
        let a =
            Matrix::from_fn(n, n, |i, j| dot(&root[lengths[i].clone()], self.turn.col_as_slice(j)));
        let inverse = dense::inverse(a.as_ref()).filter(|inverse| inverse.norm_max() < 1e6)?;
        Some(dense::product(inverse.as_ref(), b.as_ref()))
    }
}
