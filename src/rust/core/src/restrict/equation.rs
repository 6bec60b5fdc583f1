//! Equalities, sorted by the columns of `Q` that they touch.

use super::term::{Atom, Column, Linear, Quantity, Term};

/// A weighted sum of atoms of one regime.
pub type Combination = Vec<(Atom, f64)>;

/// The sum over `parts` of the combination's vector times the column, plus `constant`, is zero:
/// one row of the paper's `F(φ) vec Q = c`.
#[derive(Debug, Clone)]
pub struct Equation {
    /// The restriction that it comes from.
    pub restriction: usize,
    pub parts: Vec<(Column, Combination)>,
    pub constant: f64,
}

impl Equation {
    /// Writes `linear` in atoms with no linear ties among them. `dynamic` is false without lags.
    pub fn new(restriction: usize, linear: &Linear, dynamic: bool) -> Self {
        let untied = |term: &Term| {
            let responses = |variable, horizons: std::ops::RangeInclusive<usize>| {
                let horizons = horizons.filter(|&horizon| dynamic || horizon == 0);
                horizons.map(|horizon| Quantity::Response { variable, horizon }).collect()
            };
            let quantities: Vec<_> = match term.atom.quantity {
                Quantity::Response { variable, horizon } => responses(variable, horizon..=horizon),
                Quantity::Cumulative { variable, horizon } => responses(variable, 0..=horizon),
                Quantity::LongRun { variable } if !dynamic => responses(variable, 0..=0),
                quantity => vec![quantity],
            };
            let term = *term;
            quantities
                .into_iter()
                .map(move |quantity| Term { atom: Atom { quantity, ..term.atom }, ..term })
        };
        let Linear { terms, constant, .. } =
            Linear::new(linear.terms.iter().flat_map(untied).collect(), linear.constant);
        let part =
            |run: &[Term]| (run[0].column(), run.iter().map(|t| (t.atom, t.weight)).collect());
        let parts = terms.chunk_by(|a, b| a.column() == b.column()).map(part).collect();
        Self { restriction, parts, constant }
    }

    pub fn columns(&self) -> impl Iterator<Item = Column> + '_ {
        self.parts.iter().map(|(column, _)| *column)
    }

    pub fn touches(&self, column: Column) -> bool {
        self.columns().any(|own| own == column)
    }

    /// A zero restriction on one shock, which says nothing of that shock's sign.
    pub fn is_plain_zero(&self) -> bool {
        self.parts.len() == 1 && self.constant == 0.0
    }

    /// The same equation with a first weight of 1 on the first of `columns` that it touches, so
    /// that restrictions which share a row have equal combinations.
    pub fn scaled_for(&self, columns: &[Column]) -> Self {
        let first = self.parts.iter().find(|(column, _)| columns.contains(column));
        let scale = first.map_or(1.0, |(_, atoms)| atoms[0].1);
        let mut scaled = self.clone();
        scaled.constant /= scale;
        scaled
            .parts
            .iter_mut()
            .flat_map(|(_, atoms)| atoms)
            .for_each(|(_, weight)| *weight /= scale);
        scaled
    }
}

/// Splits `columns` into groups that `equations` link, each with whether it is anchored: held by a
/// constant or by a column from outside, so that it cannot flip sign as a whole.
pub fn linked_groups(columns: &[Column], equations: &[Equation]) -> Vec<(Vec<Column>, bool)> {
    let mut groups: Vec<_> = columns.iter().map(|&column| (vec![column], false)).collect();
    for equation in equations {
        let touched = |group: &(Vec<Column>, bool)| group.0.iter().any(|&c| equation.touches(c));
        let Some(first) = groups.iter().position(touched) else { continue };
        let joined: Vec<_> = groups.extract_if(first + 1.., |group| touched(group)).collect();
        for (members, anchored) in joined {
            groups[first].0.extend(members);
            groups[first].1 |= anchored;
        }
        groups[first].1 |=
            equation.constant != 0.0 || equation.columns().any(|c| !columns.contains(&c));
    }
    groups
}
