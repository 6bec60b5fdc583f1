//! Turns normalised roots into the admissible set: filtered, each once, and in a fixed order.

use crate::restrict::{Atom, Basis, Column, Quantity, Scheme, Term, ZERO_ENTRY, linked_groups};
use crate::roots::Completeness;
use crate::separate::Candidates;
use dense::{Matrix, dot};

/// One matrix per regime with a structure of its own. Columns that nobody needs may be zero.
#[derive(Debug, Clone)]
pub struct Rotation(pub Vec<Matrix>);

/// An account of the real roots: how many each step removed, to say why a set is empty.
#[derive(Debug, Clone, Default)]
pub struct Account {
    /// Roots, or partial roots where columns are solved in sequence, that the normalisation removed.
    pub normalised_away: usize,
    /// Roots that it kept.
    pub normalised: usize,
    /// How many of those fail each restriction. One root can fail several.
    pub removed: Vec<usize>,
}

impl Account {
    pub fn add(&mut self, other: &Self) {
        self.normalised_away += other.normalised_away;
        self.normalised += other.normalised;
        self.removed.resize(other.removed.len(), 0);
        self.removed.iter_mut().zip(&other.removed).for_each(|(sum, count)| *sum += count);
    }
}

#[derive(Debug, Clone)]
pub struct SolutionSet {
    pub rotations: Vec<Rotation>,
    /// Where shocks are labelled: for each solution, the candidate of each shock of interest.
    pub chosen: Vec<Vec<usize>>,
    pub candidates: Option<Candidates>,
    pub completeness: Completeness,
    pub account: Account,
}

impl Rotation {
    pub fn zeros(scheme: &Scheme) -> Self {
        Self(vec![Matrix::zeros(scheme.variables, scheme.variables); scheme.regimes])
    }

    pub fn column(&self, column: Column) -> &[f64] {
        self.0[column.regime].col_as_slice(column.shock)
    }

    pub fn column_mut(&mut self, column: Column) -> &mut [f64] {
        self.0[column.regime].col_as_slice_mut(column.shock)
    }

    pub fn flip(&mut self, columns: &[Column]) {
        columns
            .iter()
            .for_each(|&column| self.column_mut(column).iter_mut().for_each(|x| *x = -*x));
    }

    /// Gives each group of columns that can flip the sign that its first column prefers.
    pub fn prefer_signs(&mut self, scheme: &Scheme, basis: &Basis) {
        for (columns, anchored) in linked_groups(&scheme.columns(), &scheme.equations()) {
            if !anchored && scheme.preferred_sign(basis, columns[0], self.column(columns[0])) < 0.0
            {
                self.flip(&columns);
            }
        }
    }

    /// With the columns that were left out filled in, so that every matrix is orthogonal.
    pub fn completed(&self) -> Self {
        let complete = |q: &Matrix| {
            let (known, missing): (Vec<usize>, Vec<usize>) =
                (0..q.ncols()).partition(|&j| dense::norm(q.col_as_slice(j)) > 0.5);
            let (rest, _) = dense::full_qr(
                Matrix::from_fn(q.nrows(), known.len(), |i, j| q[(i, known[j])]).as_ref(),
            );
            let mut full = q.clone();
            for (place, &shock) in (known.len()..).zip(&missing) {
                full.col_as_slice_mut(shock).copy_from_slice(rest.col_as_slice(place));
            }
            full
        };
        Self(self.0.iter().map(complete).collect())
    }

    /// The squared distance on `columns`, up to their signs.
    pub fn distance(&self, other: &Self, columns: &[Column]) -> f64 {
        columns
            .iter()
            .map(|&column| dense::distance_up_to_sign(self.column(column), other.column(column)))
            .sum()
    }

    /// The restrictions that it fails.
    pub fn failures<'a>(
        &'a self,
        scheme: &'a Scheme,
        basis: &'a Basis,
        among: &'a [usize],
    ) -> impl Iterator<Item = usize> {
        let value_of = |term: &Term| basis.value(term.atom, self.column(term.column()));
        among.iter().copied().filter(move |&index| !scheme.restrictions[index].holds(&value_of))
    }
}

/// The logarithm of the product of the own entries of `A0` in `columns`, free of units.
pub fn own_entries(basis: &Basis, rotation: &Rotation, columns: &[Column]) -> f64 {
    let own = |&column: &Column| {
        let quantity = Quantity::Coefficient { variable: column.shock, lag: 0 };
        let entry = basis.value(Atom { regime: column.regime, quantity }, rotation.column(column));
        (entry.value.abs() / entry.size).max(ZERO_ENTRY).ln()
    };
    columns.iter().map(own).sum()
}

/// Keeps one of each set of rotations that agree on `columns` up to sign, the one whose signs the
/// fall-back rule prefers, and sorts by falling product of the own entries of `A0`.
pub fn distinct(
    scheme: &Scheme,
    basis: &Basis,
    rotations: Vec<Rotation>,
    columns: &[Column],
    tolerance: f64,
) -> Vec<Rotation> {
    if rotations.len() < 2 {
        return rotations;
    }
    // Equal rotations have equal marks, so only neighbours in this order need comparing.
    let probe: Vec<f64> = (0..scheme.variables).map(|k| 1.0 / (k as f64 + 1.7)).collect();
    let mark = |rotation: &Rotation| -> f64 {
        let squares = columns.iter().map(|&column| dot(&probe, rotation.column(column)).powi(2));
        squares.zip(1..).map(|(square, place)| square / f64::from(place)).sum()
    };
    let mut marked: Vec<_> =
        rotations.into_iter().map(|rotation| (mark(&rotation), rotation)).collect();
    marked.sort_by(|a, b| b.0.total_cmp(&a.0));
    let preference = |rotation: &Rotation| -> Vec<bool> {
        columns
            .iter()
            .map(|&column| scheme.preferred_sign(basis, column, rotation.column(column)) > 0.0)
            .collect()
    };
    let mut kept: Vec<(f64, Rotation)> = Vec::new();
    for (mark, rotation) in marked {
        let mut near = kept.iter_mut().rev().take_while(|other| other.0 - mark < 4.0 * tolerance);
        match near.find(|other| other.1.distance(&rotation, columns) < tolerance * tolerance) {
            Some(other) if preference(&rotation) > preference(&other.1) => other.1 = rotation,
            Some(_) => {}
            None => kept.push((mark, rotation)),
        }
    }
    for (key, rotation) in &mut kept {
        *key = own_entries(basis, rotation, columns);
    }
    kept.sort_by(|a, b| b.0.total_cmp(&a.0));
    kept.into_iter().map(|(_, rotation)| rotation).collect()
}
