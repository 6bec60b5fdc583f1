//! An AB-model as a system for the root finder.
//!
//! With `u = L' a` for each row `a` of `A`, the model `A Σ A' = B B'` reads `uᵢ · uₖ = bᵢ · bₖ`,
//! and the fixed entries are linear equations in one row's `(u, b, h)`.

use crate::random::{orthogonal_matrix, stream};
use crate::restrict::{AbPattern, Atom, Basis, Quantity};
use crate::roots::{Dot, Part, Quadric, Row, Source, System};
use dense::{Matrix, dot, norm};

pub struct AbSystem {
    pub system: System,
    pattern: AbPattern,
    /// For each of the system's rows, the entry `(row, column)` of `[A B]` that it fixes.
    entries: Vec<(usize, usize)>,
    /// `u` and `b` are turned by this, so that no coordinate is special to the tracker.
    turn: Matrix,
}

impl AbSystem {
    pub fn new(pattern: &AbPattern) -> Self {
        let n = pattern.a.nrows();
        let turn = orthogonal_matrix(&mut stream(0, 0), n);
        let half = |row: usize, second: usize| {
            let start = row * (2 * n + 1) + second * n;
            start..start + n
        };
        let mut ab = Self {
            system: System {
                groups: (0..n).map(|row| half(row, 0).start..half(row, 1).end + 1).collect(),
                rows: Vec::new(),
                quadrics: Vec::new(),
                lengths: (0..n).map(|row| half(row, 0)).collect(),
            },
            pattern: pattern.clone(),
            entries: Vec::new(),
            turn,
        };
        for i in 0..n {
            for k in i..n {
                let dots = [(0, 1.0), (1, -1.0)].map(|(side, sign)| Dot {
                    left: half(i, side),
                    right: half(k, side),
                    sign,
                });
                ab.system.quadrics.push(Quadric { groups: [i, k], dots: dots.to_vec() });
            }
            for column in 0..2 * n {
                let value = ab.entry(i, column);
                if value.is_nan() {
                    continue;
                }
                let source = match column.checked_sub(n) {
                    None => Source::Shared(column),
                    Some(shock) => Source::Fixed(ab.turn.col_as_slice(shock).to_vec()),
                };
                let mut parts = vec![Part { unknowns: half(i, column / n), source }];
                if value != 0.0 {
                    parts.push(Part {
                        unknowns: half(i, 1).end..half(i, 1).end + 1,
                        source: Source::Free,
                    });
                }
                ab.system.rows.push(Row { group: i, parts });
                ab.entries.push((i, column));
            }
        }
        ab
    }

    fn entry(&self, row: usize, column: usize) -> f64 {
        let n = self.turn.nrows();
        if column < n { self.pattern.a[(row, column)] } else { self.pattern.b[(row, column - n)] }
    }

    /// Whether the column of `B` for `shock` can flip sign.
    pub fn sign_is_free(&self, shock: usize) -> bool {
        self.pattern.b.col_as_slice(shock).iter().all(|entry| entry.is_nan() || *entry == 0.0)
    }

    pub fn member(&self, basis: &Basis) -> Vec<f64> {
        let n = self.turn.nrows();
        let vector = |variable| {
            basis.vector(Atom { regime: 0, quantity: Quantity::Coefficient { variable, lag: 0 } })
        };
        let constant =
            |i: usize, k: usize| self.entry(i, k) / if k < n { norm(vector(k)) } else { 1.0 };
        self.system.member(|index, part| {
            let (i, column) = self.entries[index];
            match &part.source {
                Source::Fixed(values) => values.clone(),
                Source::Shared(_) => {
                    let turned = dense::product(self.turn.as_ref(), dense::column(vector(column)));
                    dense::entries(&turned).map(|value| value / norm(vector(column))).collect()
                }
                // `h` is scaled to the row's largest constant, so that units drop out.
                Source::Free => {
                    let largest = (0..2 * n).map(|k| constant(i, k).abs()).fold(0.0, f64::max);
                    vec![-constant(i, column) / largest]
                }
            }
        })
    }

    /// The rotation `(A L)⁻¹ B` of a real root; `None` if `A` is singular or infinite there.
    pub fn rotation(&self, root: &[f64]) -> Option<Matrix> {
        let n = self.turn.nrows();
        let rows: Vec<&[f64]> = root.chunks(2 * n + 1).collect();
        let half = |start: usize| {
            Matrix::from_fn(n, n, |i, j| dot(&rows[i][start..start + n], self.turn.col_as_slice(j)))
        };
        let inverse =
            dense::inverse(half(0).as_ref()).filter(|inverse| inverse.norm_max() < 1e6)?;
        let finite = rows.iter().all(|row| row[2 * n].abs() > 1e-9);
        finite.then(|| dense::product(inverse.as_ref(), half(n).as_ref()))
    }
}
