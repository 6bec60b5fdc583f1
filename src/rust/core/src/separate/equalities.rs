//! A scheme's equalities as equations in the unmixing matrix `W` of whitened residuals.

use super::sample::Sample;
use crate::error::Result;
use crate::restrict::{Equation, Quantity, Scheme};
use crate::var::{add_scaled, scaled};
use dense::Matrix;

/// An equality of unit size holds when it is this near to zero.
const MET: f64 = 1e-13;
const MOST_STEPS: usize = 60;

/// `⟨on_rows, W⟩ + ⟨on_columns, W⁻¹⟩ + constant = 0`.
struct Equality {
    on_rows: Matrix,
    on_columns: Matrix,
    constant: f64,
}

pub struct Equalities {
    all: Vec<Equality>,
    /// Whether they involve no lag coefficient and no proxy, and so let the coefficients move.
    pub are_static: bool,
}

fn inner(left: &Matrix, right: &Matrix) -> f64 {
    dense::entries(left).zip(dense::entries(right)).map(|(a, b)| a * b).sum()
}

impl Equalities {
    pub fn new(scheme: &Scheme, sample: &Sample) -> Result<Self> {
        let (n, equations) = (scheme.variables, scheme.equations());
        let basis = scheme.basis(&sample.form, &scheme.reach())?;
        // A shock's column of `Q` is `to_rows'` times its row of `W`, and `to_columns'` times its
        // column of the inverse.
        let factor = sample.form.cholesky(0)?;
        let to_rows = dense::product(sample.whitener.as_ref(), factor.as_ref());
        let to_columns =
            dense::solve_lower(factor.as_ref(), sample.colourer.as_ref()).transpose().to_owned();
        let equality = |equation: &Equation| {
            let (mut on_rows, mut on_columns) = (Matrix::zeros(n, n), Matrix::zeros(n, n));
            for (column, atoms) in &equation.parts {
                for &(atom, weight) in atoms {
                    let (target, map) = match atom.quantity.is_dual() {
                        true => (on_rows.as_mut().transpose_mut(), &to_rows),
                        false => (on_columns.as_mut(), &to_columns),
                    };
                    let (own, vector) = (target.subcols_mut(column.shock, 1), basis.vector(atom));
                    dense::add_product(own, map.as_ref(), dense::column(vector), weight);
                }
            }
            let unit = on_rows.norm_l2().hypot(on_columns.norm_l2()).max(1e-300).recip();
            let (on_rows, on_columns) = (scaled(&on_rows, unit), scaled(&on_columns, unit));
            Equality { on_rows, on_columns, constant: equation.constant * unit }
        };
        let mut atoms = equations.iter().flat_map(|own| &own.parts).flat_map(|(_, atoms)| atoms);
        let are_static = atoms.all(|(atom, _)| {
            use Quantity::{Coefficient, Response};
            matches!(atom.quantity, Coefficient { lag: 0, .. } | Response { horizon: 0, .. })
        });
        Ok(Self { all: equations.iter().map(equality).collect(), are_static })
    }

    pub(super) fn are_linear(&self) -> bool {
        self.all.iter().all(|own| own.on_columns.norm_max() == 0.0)
    }

    /// Their values as a column, and their gradients as columns with the entries of `W` downwards.
    pub(super) fn linearise(&self, unmixing: &Matrix) -> Option<(Matrix, Matrix)> {
        let (n, inverse) = (unmixing.nrows(), dense::inverse(unmixing.as_ref())?);
        let mut values = Matrix::zeros(self.all.len(), 1);
        let mut gradients = Matrix::zeros(n * n, self.all.len());
        for (k, Equality { on_rows, on_columns, constant }) in self.all.iter().enumerate() {
            values[(k, 0)] = inner(on_rows, unmixing) + inner(on_columns, &inverse) + constant;
            let half = dense::product(inverse.transpose(), on_columns.as_ref());
            let mut gradient = on_rows.clone();
            dense::add_product(gradient.as_mut(), half.as_ref(), inverse.transpose(), -1.0);
            let entries = gradients.col_as_slice_mut(k).iter_mut();
            entries.zip(dense::entries(&gradient)).for_each(|(entry, value)| *entry = value);
        }
        Some((values, gradients))
    }

    /// How far `unmixing` is from meeting them.
    pub(super) fn violation(&self, unmixing: &Matrix) -> f64 {
        self.linearise(unmixing).map_or(f64::INFINITY, |(values, _)| values.norm_l2())
    }

    /// Gauss-Newton steps onto the equalities, within the span of `ways` if there is one.
    pub(super) fn project(&self, mut unmixing: Matrix, ways: Option<&Matrix>) -> Option<Matrix> {
        let n = unmixing.nrows();
        for _ in 0..if ways.is_some() { MOST_STEPS / 5 } else { MOST_STEPS } {
            let (values, mut gradients) = self.linearise(&unmixing)?;
            if values.norm_max() < MET {
                return Some(unmixing);
            }
            if let Some(ways) = ways {
                let along = dense::product(ways.transpose(), gradients.as_ref());
                gradients = dense::product(ways.as_ref(), along.as_ref());
            }
            let step = dense::product(gradients.as_ref(), nearest(&gradients, &values)?.as_ref());
            let step = Matrix::from_fn(n, n, |i, j| step[(j * n + i, 0)]);
            let share = (0.3 * unmixing.norm_l2() / step.norm_l2()).min(1.0);
            add_scaled(&mut unmixing, &step, -share);
        }
        None
    }
}

/// `(M'M)⁻¹ right`, with a ridge for columns of `M` that repeat others.
pub(super) fn nearest(matrix: &Matrix, right: &Matrix) -> Option<Matrix> {
    let gram = dense::product(matrix.transpose(), matrix.as_ref());
    let ridge = 1e-12 * gram.norm_max();
    dense::solve_ridge(gram, ridge, right.as_ref())
}
