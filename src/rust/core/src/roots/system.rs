//! The shape of a system, and the family of linear equations that it ranges over.

use crate::random::{Generator, normal};
use dense::Complex;
use std::collections::HashMap;
use std::ops::Range;

/// `sign * x[left] · x[right]`, without conjugation.
#[derive(Debug, Clone)]
pub struct Dot {
    pub left: Range<usize>,
    pub right: Range<usize>,
    pub sign: f64,
}

/// A sum of dot products that must vanish. Every `left` lies in the first group and every `right`
/// in the second, and no unknown is in two of the products.
#[derive(Debug, Clone)]
pub struct Quadric {
    pub groups: [usize; 2],
    pub dots: Vec<Dot>,
}

/// A linear form on each of a quadric's two groups.
pub type Factors = [Vec<Complex>; 2];

/// How a run of coefficients varies over the family.
#[derive(Debug, Clone)]
pub enum Source {
    Free,
    /// Free, but the same in every part with this key.
    Shared(usize),
    Fixed(Vec<f64>),
}

#[derive(Debug, Clone)]
pub struct Part {
    pub unknowns: Range<usize>,
    pub source: Source,
}

/// A homogeneous linear equation in the unknowns of one group.
#[derive(Debug, Clone)]
pub struct Row {
    pub group: usize,
    pub parts: Vec<Part>,
}

/// A square system. A member of its family is a flat vector of coefficients: for each row in
/// turn, one per unknown of its group.
#[derive(Debug, Clone)]
pub struct System {
    /// Consecutive ranges of unknowns.
    pub groups: Vec<Range<usize>>,
    /// In the order of their groups.
    pub rows: Vec<Row>,
    pub quadrics: Vec<Quadric>,
    /// A root is *isotropic*, and never a real solution, where `v · v = 0` for one of these.
    pub lengths: Vec<Range<usize>>,
}

pub fn complex_normal(generator: &mut Generator) -> Complex {
    Complex::new(normal(generator), normal(generator))
}

/// A random complex vector of about unit length.
pub fn complex_vector(generator: &mut Generator, length: usize) -> Vec<Complex> {
    let scale = (2.0 * length as f64).sqrt();
    (0..length).map(|_| complex_normal(generator) / scale).collect()
}

impl System {
    pub fn unknowns(&self) -> usize {
        self.groups.last().map_or(0, |group| group.end)
    }

    pub fn rows_in(&self, group: usize) -> usize {
        self.rows.iter().filter(|row| row.group == group).count()
    }

    /// The dimension of the projective space that a group's rows leave.
    pub fn freedom(&self, group: usize) -> usize {
        self.groups[group].len() - self.rows_in(group) - 1
    }

    /// Each row with the place of its coefficients in a member.
    pub fn placed_rows(&self) -> impl Iterator<Item = (&Row, Range<usize>)> {
        self.rows.iter().scan(0, |start, row| {
            let place = *start..*start + self.groups[row.group].len();
            *start = place.end;
            Some((row, place))
        })
    }

    /// The coefficients of one group's rows, one row after another.
    pub fn coefficients_of<'a, T>(&self, group: usize, member: &'a [T]) -> &'a [T] {
        let size = |group: usize| self.rows_in(group) * self.groups[group].len();
        &member[(0..group).map(size).sum()..][..size(group)]
    }

    /// A member of the family, with `values` giving the coefficients of each part.
    pub fn member<T: Copy + Default>(
        &self,
        mut values: impl FnMut(usize, &Part) -> Vec<T>,
    ) -> Vec<T> {
        let mut member = Vec::new();
        for (index, (row, place)) in self.placed_rows().enumerate() {
            member.resize(place.end, T::default());
            for part in &row.parts {
                let start = place.start + part.unknowns.start - self.groups[row.group].start;
                member[start..][..part.unknowns.len()].copy_from_slice(&values(index, part));
            }
        }
        member
    }

    /// A random complex member; `fixed` scales the parts that do not vary.
    pub fn random_member(&self, generator: &mut Generator, fixed: f64) -> Vec<Complex> {
        let mut shared = HashMap::new();
        self.member(|_, part| {
            let mut fresh = || complex_vector(generator, part.unknowns.len());
            match &part.source {
                Source::Free => fresh(),
                Source::Shared(key) => shared.entry(*key).or_insert_with(fresh).clone(),
                Source::Fixed(values) => values.iter().map(|v| Complex::from(v * fixed)).collect(),
            }
        })
    }
}

impl Quadric {
    /// The terms `(u, v, sign)` of the sum of `sign * x[u] * x[v]`.
    pub fn terms(&self) -> impl Iterator<Item = (usize, usize, f64)> + '_ {
        self.dots
            .iter()
            .flat_map(|dot| dot.left.clone().zip(dot.right.clone()).map(|(u, v)| (u, v, dot.sign)))
    }
}
