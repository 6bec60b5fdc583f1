//! The structures that satisfy the equalities, with the covariance left free to move.
//!
//! An impact matrix `X` moves as `X (I + E)`. A skew `E` is a rotation, which leaves the
//! covariance as it is, so the derivative along skew `E` is the paper's rank matrix.

use super::span::Span;
use super::ties::Ties;
use crate::restrict::{Atom, Basis, Column, Quantity, Scheme};
use dense::{Matrix, dot, norm};
use std::collections::HashMap;

#[derive(Debug, Clone)]
pub(super) enum Vector {
    Known(Vec<f64>),
    /// Starts at this place among the site's unknowns.
    Unknown(usize),
}

/// `weight * factor * (vector' X)[shock]`, or with `X⁻¹ vector` for a dual atom.
#[derive(Debug, Clone)]
pub(super) struct Summand {
    pub column: Column,
    pub atom: Atom,
    pub vector: Vector,
    pub weight: f64,
    /// A free entry of an AB-model's `A`, by its place among the unknowns.
    pub factor: Option<usize>,
}

impl Summand {
    fn weight_at(&self, site: &Site) -> f64 {
        self.weight * self.factor.map_or(1.0, |place| site.unknowns[place])
    }
}

#[derive(Debug, Clone)]
pub(super) struct Constraint {
    pub summands: Vec<Summand>,
    pub constant: f64,
}

#[derive(Debug, Clone)]
pub struct Variety {
    pub(super) variables: usize,
    pub(super) regimes: usize,
    /// The free entries of `A` come first among the unknowns, then the entries of unknown vectors.
    pub(super) factors: usize,
    pub(super) unknowns: usize,
    /// In the order of the scheme's equations, or of the fixed entries of `B`.
    pub(super) constraints: Vec<Constraint>,
    /// The first constraint of each row of an AB-model that has any.
    pub(super) ab_rows: Vec<usize>,
    /// One for each set of lag matrices whose unknown vectors are tied.
    pub(super) ties: Vec<Ties>,
}

/// A structure on or near the variety, with one impact matrix for each regime.
#[derive(Debug, Clone)]
pub struct Site {
    pub impact: Vec<Matrix>,
    pub inverse: Vec<Matrix>,
    pub unknowns: Vec<f64>,
}

/// Residuals, and one gradient per column; each constraint is divided by its gradient's length.
/// The identities of the ties follow the constraints.
pub struct Linearised {
    pub residuals: Vec<f64>,
    pub gradients: Matrix,
    pub lengths: Vec<f64>,
}

/// In a projection, a change of the covariance weighs this little against a rotation.
const RELUCTANCE: f64 = 0.2;

impl Variety {
    /// At one reduced form, in coordinates where its covariance is the identity.
    pub fn at(scheme: &Scheme, basis: &Basis) -> Self {
        Self::build(scheme, |atom, _| Vector::Known(basis.vector(atom).to_vec()))
    }

    /// Over all reduced forms: every vector that depends on the lags or on a proxy is unknown.
    pub(super) fn generic(scheme: &Scheme) -> Self {
        let (n, mut places) = (scheme.variables, HashMap::new());
        let variety = Self::build(scheme, |atom, count| match atom.quantity {
            Quantity::Coefficient { variable, lag: 0 }
            | Quantity::Response { variable, horizon: 0 } => {
                Vector::Known((0..n).map(|k| f64::from(k == variable)).collect())
            }
            quantity => {
                let key = (quantity, if scheme.lags_break { atom.regime } else { 0 });
                Vector::Unknown(
                    *places.entry(key).or_insert_with(|| std::mem::replace(count, *count + n)),
                )
            }
        });
        let ties =
            |regime| Ties::new(n, scheme.lags, |quantity| places.get(&(quantity, regime)).copied());
        Self { ties: (0..scheme.regimes).filter_map(ties).collect(), ..variety }
    }

    fn build(scheme: &Scheme, mut vector: impl FnMut(Atom, &mut usize) -> Vector) -> Self {
        let n = scheme.variables;
        let (mut constraints, mut ab_rows, mut unknowns) = (Vec::new(), Vec::new(), 0);
        if let Some(pattern) = &scheme.ab {
            for i in 0..n {
                let mut row = Vec::new();
                for variable in (0..n).filter(|&k| pattern.a[(i, k)] != 0.0) {
                    let atom =
                        Atom { regime: 0, quantity: Quantity::Response { variable, horizon: 0 } };
                    let free = pattern.a[(i, variable)].is_nan();
                    let weight = if free { 1.0 } else { pattern.a[(i, variable)] };
                    row.push((atom, vector(atom, &mut 0), weight, free.then_some(unknowns)));
                    unknowns += usize::from(free);
                }
                if (0..n).any(|j| !pattern.b[(i, j)].is_nan()) {
                    ab_rows.push(constraints.len());
                }
                for shock in (0..n).filter(|&j| !pattern.b[(i, j)].is_nan()) {
                    let column = Column { regime: 0, shock };
                    let summand = |(atom, vector, weight, factor)| Summand {
                        column,
                        atom,
                        vector,
                        weight,
                        factor,
                    };
                    let summands = row.iter().cloned().map(summand).collect();
                    constraints.push(Constraint { summands, constant: -pattern.b[(i, shock)] });
                }
            }
        }
        let factors = unknowns;
        for equation in scheme.equations() {
            let atoms = equation
                .parts
                .iter()
                .flat_map(|(column, atoms)| atoms.iter().map(move |a| (*column, a)));
            let summands = atoms.map(|(column, &(atom, weight))| Summand {
                column,
                atom,
                vector: vector(atom, &mut unknowns),
                weight,
                factor: None,
            });
            constraints
                .push(Constraint { summands: summands.collect(), constant: equation.constant });
        }
        let mut variety = Self {
            variables: n,
            regimes: scheme.regimes,
            factors,
            unknowns,
            constraints,
            ab_rows,
            ties: Vec::new(),
        };
        variety.scale_factors();
        variety
    }

    /// Gives the free entries of `A` the size of the known terms beside them, whatever the units.
    pub(super) fn scale_factors(&mut self) {
        let length = |summand: &Summand| match &summand.vector {
            Vector::Known(vector) => norm(vector),
            Vector::Unknown(_) => 1.0,
        };
        for constraint in &mut self.constraints {
            let known = constraint.summands.iter().filter(|summand| summand.factor.is_none());
            let size = known.map(|summand| summand.weight.abs() * length(summand)).reduce(f64::max);
            for summand in constraint.summands.iter_mut().filter(|summand| summand.factor.is_some())
            {
                summand.weight = size.unwrap_or(1.0) / length(summand);
            }
        }
    }

    /// The site with these impact matrices, and the entries of `A` that fit them best.
    pub fn site(&self, impact: Vec<Matrix>) -> Option<Site> {
        let inverse = impact.iter().map(|x| dense::inverse(x.as_ref())).collect::<Option<_>>()?;
        let mut site = Site { impact, inverse, unknowns: vec![0.0; self.unknowns] };
        if self.factors > 0 {
            let Linearised { residuals, gradients, .. } = self.linearise(&site);
            let slopes = gradients.subrows(self.matrix_entries(), self.factors);
            let right = dense::product(slopes, dense::column(&residuals));
            let step = dense::solve_ridge(
                dense::product(slopes, slopes.transpose()),
                1e-14,
                right.as_ref(),
            )?;
            site.unknowns
                .iter_mut()
                .zip(step.col_as_slice(0))
                .for_each(|(value, step)| *value = -step);
        }
        Some(site)
    }

    pub fn contains(&self, impact: Vec<Matrix>) -> bool {
        self.site(impact).is_some_and(|site| norm(&self.linearise(&site).residuals) < 1e-6)
    }

    /// Directions are the entries of each regime's `E`, by column, and then the unknowns.
    pub fn matrix_entries(&self) -> usize {
        self.regimes * self.variables * self.variables
    }

    pub fn place(&self, regime: usize, row: usize, column: usize) -> usize {
        (regime * self.variables + column) * self.variables + row
    }

    /// A summand's values for all shocks, before its weight.
    pub(super) fn values(&self, summand: &Summand, site: &Site) -> Vec<f64> {
        let (n, regime) = (self.variables, summand.column.regime);
        let vector = match &summand.vector {
            Vector::Known(vector) => vector,
            Vector::Unknown(start) => &site.unknowns[*start..start + n],
        };
        let dual = |j: usize| (0..n).map(|k| site.inverse[regime][(j, k)] * vector[k]).sum();
        let primal = |j: usize| dot(site.impact[regime].col_as_slice(j), vector);
        (0..n).map(|j| if summand.atom.quantity.is_dual() { dual(j) } else { primal(j) }).collect()
    }

    pub fn linearise(&self, site: &Site) -> Linearised {
        let (n, entries) = (self.variables, self.matrix_entries());
        let identities: Vec<_> =
            self.ties.iter().flat_map(|ties| ties.linearise(&site.unknowns)).collect();
        let mut gradients =
            Matrix::zeros(entries + self.unknowns, self.constraints.len() + identities.len());
        let (mut residuals, mut lengths) = (Vec::new(), Vec::new());
        for (index, constraint) in self.constraints.iter().enumerate() {
            let gradient = gradients.col_as_slice_mut(index);
            let mut residual = constraint.constant;
            for summand in &constraint.summands {
                let (Column { regime, shock }, dual) =
                    (summand.column, summand.atom.quantity.is_dual());
                let values = self.values(summand, site);
                let weight = summand.weight_at(site);
                residual += weight * values[shock];
                summand
                    .factor
                    .inspect(|place| gradient[entries + place] += summand.weight * values[shock]);
                for (k, value) in values.iter().enumerate() {
                    if dual {
                        gradient[self.place(regime, shock, k)] -= weight * value;
                    } else {
                        gradient[self.place(regime, k, shock)] += weight * value;
                    }
                }
                if let Vector::Unknown(start) = summand.vector {
                    let entry = |k| {
                        if dual {
                            site.inverse[regime][(shock, k)]
                        } else {
                            site.impact[regime][(k, shock)]
                        }
                    };
                    (0..n).for_each(|k| gradient[entries + start + k] += weight * entry(k));
                }
            }
            residuals.push(residual);
        }
        for (residual, gradient) in identities {
            gradients.col_as_slice_mut(residuals.len())[entries..].copy_from_slice(&gradient);
            residuals.push(residual);
        }
        for (index, residual) in residuals.iter_mut().enumerate() {
            let gradient = gradients.col_as_slice_mut(index);
            let length = norm(gradient).max(f64::MIN_POSITIVE);
            gradient.iter_mut().for_each(|value| *value /= length);
            *residual /= length;
            lengths.push(length);
        }
        Linearised { residuals, gradients, lengths }
    }

    /// Adds to `hessian` the second derivatives of the constraints times `weights`, for a variety
    /// at one reduced form. A dual term moves as `(I - E + E²) X⁻¹ v`; one with a factor is bilinear.
    pub fn add_curvature(&self, site: &Site, weights: &[f64], hessian: &mut Matrix) {
        let mut add = |i: usize, j: usize, value: f64| {
            hessian[(i, j)] += value;
            hessian[(j, i)] += value;
        };
        for (constraint, weight) in self.constraints.iter().zip(weights) {
            for summand in &constraint.summands {
                let Column { regime, shock } = summand.column;
                for (k, value) in self.values(summand, site).into_iter().enumerate() {
                    let value = weight * summand.weight * value;
                    if let Some(factor) = summand.factor {
                        add(self.place(regime, k, shock), self.matrix_entries() + factor, value);
                    } else if summand.atom.quantity.is_dual() {
                        for middle in 0..self.variables {
                            add(
                                self.place(regime, shock, middle),
                                self.place(regime, middle, k),
                                value,
                            );
                        }
                    }
                }
            }
        }
    }

    pub fn moved(&self, site: &Site, direction: &[f64], length: f64) -> Option<Site> {
        let n = self.variables;
        let (matrices, unknowns) = direction.split_at(self.matrix_entries());
        let advance = |(x, e): (&Matrix, &[f64])| {
            let mut next = x.clone();
            dense::add_product(
                next.as_mut(),
                x.as_ref(),
                dense::View::from_column_major_slice(e, n, n),
                length,
            );
            next
        };
        let impact: Vec<_> = site.impact.iter().zip(matrices.chunks(n * n)).map(advance).collect();
        let inverse = impact.iter().map(|x| dense::inverse(x.as_ref())).collect::<Option<_>>()?;
        let unknowns = site.unknowns.iter().zip(unknowns).map(|(x, dx)| x + length * dx).collect();
        Some(Site { impact, inverse, unknowns })
    }

    /// `A impact = B` also holds where both matrices are singular, which is no AB-model.
    fn has_independent_rows(&self, site: &Site) -> bool {
        let mut span = Span::default();
        self.ab_rows.iter().filter_map(|&first| self.constraints.get(first)).all(|constraint| {
            let mut row = vec![0.0; self.variables];
            for summand in &constraint.summands {
                let weight = summand.weight_at(site);
                row.iter_mut()
                    .zip(self.values(summand, site))
                    .for_each(|(sum, v)| *sum += weight * v);
            }
            span.add(&row.iter().map(|value| value / norm(&row)).collect::<Vec<_>>())
        })
    }

    /// A point of the variety near `site`, by damped Gauss-Newton steps. Singular matrices are
    /// infinitely far away in these coordinates, so the steps do not drift to them.
    pub fn project(&self, mut site: Site) -> Option<Site> {
        let (n, entries) = (self.variables, self.matrix_entries());
        let mut previous = f64::INFINITY;
        for _ in 0..100 {
            let Linearised { residuals, gradients, .. } = self.linearise(&site);
            let size = norm(&residuals);
            if size < 1e-15 || (size < 1e-12 && size > 0.2 * previous) {
                let condition =
                    site.impact.iter().zip(&site.inverse).map(|(x, y)| x.norm_max() * y.norm_max());
                let regular = condition.fold(0.0, f64::max) < 1e6
                    && self.has_independent_rows(&site)
                    && self.ties.iter().all(|ties| ties.is_regular(&site.unknowns));
                return regular.then_some(site);
            }
            previous = size;
            let steps = Matrix::from_fn(gradients.nrows(), gradients.ncols(), |place, index| {
                if place >= entries {
                    return gradients[(place, index)]
                        * if place < entries + self.factors { 1.0 } else { RELUCTANCE };
                }
                let mirror =
                    gradients[(self.place(place / (n * n), place / n % n, place % n), index)];
                0.5 * ((1.0 + RELUCTANCE) * gradients[(place, index)] - (1.0 - RELUCTANCE) * mirror)
            });
            let gram = dense::product(gradients.transpose(), steps.as_ref());
            let ridge = 1e-13 + 1e-2 * size.min(1.0).powi(2);
            let weights = dense::solve_ridge(gram, ridge, dense::column(&residuals))?;
            let direction = dense::product(steps.as_ref(), weights.as_ref());
            let direction = direction.col_as_slice(0);
            let reach = (0.5 * (n as f64).sqrt() / norm(direction)).min(1.0);
            site = self.moved(&site, direction, -reach)?;
        }
        None
    }

    /// The pairs of shocks that can be rotated into each other, regime by regime.
    pub(super) fn pairs(&self) -> Vec<[Column; 2]> {
        let n = self.variables;
        let in_regime = |regime| {
            let column = move |shock| Column { regime, shock };
            (0..n).flat_map(move |a| (a + 1..n).map(move |b| [column(a), column(b)]))
        };
        (0..self.regimes).flat_map(in_regime).collect()
    }

    /// The rank matrix of Proposition 2: each constraint's derivative in every rotation, and in
    /// every free entry of `A`.
    pub(super) fn rank_rows(&self, gradients: &Matrix) -> Vec<Vec<f64>> {
        let pairs = self.pairs();
        let row = |index: usize| {
            let gradient = gradients.col_as_slice(index);
            let entry = |a: Column, b: Column| gradient[self.place(a.regime, a.shock, b.shock)];
            let rotations = pairs.iter().map(|&[a, b]| entry(a, b) - entry(b, a));
            rotations
                .chain(gradient[self.matrix_entries()..][..self.factors].iter().copied())
                .collect()
        };
        (0..self.constraints.len()).map(row).collect()
    }

    /// The singular value number `rank` of the rank matrix: 0 where the rank condition fails.
    pub fn rank_margin(&self, site: &Site, rank: usize) -> Option<f64> {
        let rows = self.rank_rows(&self.linearise(site).gradients);
        let Some(last) = rank.checked_sub(1) else { return Some(1.0) };
        let matrix = Matrix::from_fn(rows.len(), rows[0].len(), |i, j| rows[i][j]);
        dense::singular_values(matrix.as_ref())?.get(last).copied()
    }
}
