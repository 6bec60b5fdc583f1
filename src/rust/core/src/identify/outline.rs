//! The structure of a scheme of equalities: what its ranks are, and how to solve it.

use super::balance::balance;
use super::blocks::{Block, split};
use super::components::{Sample, first_impossible, sample_components};
use super::span::Span;
use super::variety::Variety;
use crate::error::{Error, Result};
use crate::monitor::Monitor;
use crate::random::{normal, stream};
use crate::restrict::{
    AbPattern, Atom, Column, Equation, Linear, Quantity, Relation, Restriction, Scheme, Term,
};
use std::cmp::Reverse;

/// What holds for a scheme at almost every reduced form: the rank condition of the paper's
/// Proposition 2, the shocks that it leaves free, and the blocks in which the others are solved.
pub struct Outline {
    /// The rank of the rank matrix on the worst component, and the rank that isolates every root.
    pub rank: usize,
    pub full_rank: usize,
    pub overidentifying: usize,
    /// Restrictions that follow from earlier ones.
    pub redundant: Vec<usize>,
    /// Columns that can move along a continuum of solutions.
    pub moving: Vec<Column>,
    /// A column for each further restriction that would stop that.
    pub lacking: Vec<Column>,
    /// Whether components differ in which columns move.
    pub mixed: bool,
    /// The equations that the blocks solve; the rest are checked afterwards.
    pub used: Vec<Equation>,
    pub blocks: Vec<Block>,
    /// The outline of the components on which these blocks do not hold.
    pub(super) rest: Option<Box<Outline>>,
    pub(super) variety: Variety,
    pub(super) samples: Vec<Sample>,
}

/// Whether the null space of the rank matrix turns `column`. That is the test for one shock in
/// Corollary 2, on the whole matrix, since restrictions on other shocks can identify this one.
fn moves(span: &Span, pairs: &[[Column; 2]], column: Column) -> bool {
    pairs.iter().enumerate().any(|(axis, pair)| pair.contains(&column) && span.leaves_free(axis))
}

/// Plain zeros on the most restricted columns first, so that a recursive subset is found if there
/// is one.
fn recursive_order(equations: &[Equation]) -> Vec<usize> {
    let key = |&index: &usize| {
        let equation = &equations[index];
        let load = |column| {
            (equations.iter().filter(|other| other.touches(column)).count(), Reverse(column))
        };
        (Reverse(equation.columns().map(load).min()), !equation.is_plain_zero())
    };
    let mut order: Vec<usize> = (0..equations.len()).collect();
    order.sort_by_cached_key(key);
    order
}

/// Constraints, taken in `order`, that are independent at all of `samples`.
fn independent_subset(samples: &[&Sample], order: &[usize]) -> Vec<usize> {
    let mut spans = vec![Span::default(); samples.len()];
    let adds = |&index: &usize| {
        let new = spans
            .iter()
            .zip(samples)
            .all(|(span, sample)| span.outside(&sample.rows[index]).is_some());
        new && spans.iter_mut().zip(samples).all(|(span, sample)| span.add(&sample.rows[index]))
    };
    order.iter().copied().filter(adds).collect()
}

/// Pins the moving columns with random zeros, the most restricted column first, as a recursive
/// scheme would.
fn lacking_restrictions(
    span: &Span,
    pairs: &[[Column; 2]],
    moving: &[Column],
    used: &[Equation],
) -> Vec<Column> {
    let (mut span, mut lacking, mut generator) = (span.clone(), Vec::new(), stream(0, 0));
    let mut moving = moving.to_vec();
    moving.sort_by_cached_key(|&column| Reverse(used.iter().filter(|e| e.touches(column)).count()));
    for column in moving {
        let mut zero = || -> Vec<f64> {
            pairs
                .iter()
                .map(|pair| if pair.contains(&column) { normal(&mut generator) } else { 0.0 })
                .collect()
        };
        while span.rank() < pairs.len() && moves(&span, pairs, column) && span.add(&zero()) {
            lacking.push(column);
        }
    }
    lacking
}

impl Outline {
    pub fn new(scheme: &Scheme, monitor: &Monitor) -> Result<Self> {
        scheme.check()?;
        let equations = scheme.equations();
        let generic = Variety::generic(scheme);
        let order = match scheme.ab {
            Some(_) => (0..generic.constraints.len()).collect(),
            None => recursive_order(&equations),
        };
        let sample = |mut variety: Variety| {
            balance(&mut variety);
            sample_components(scheme, &variety, &order, monitor).map(|samples| (variety, samples))
        };
        let (mut variety, mut samples) = sample(generic.clone())?;
        // Ties fix the units of the lags, and constants that need huge ones are then out of reach.
        if samples.is_empty() && !generic.ties.is_empty() {
            (variety, samples) = sample(Variety { ties: Vec::new(), ..generic })?;
        }
        Self::of_samples(scheme, variety, &order, samples)
    }

    fn of_samples(
        scheme: &Scheme,
        variety: Variety,
        order: &[usize],
        samples: Vec<Sample>,
    ) -> Result<Self> {
        let equations = scheme.equations();
        let restriction = |index: usize| equations.get(index).map(|equation| equation.restriction);
        let Some(worst) = samples.iter().min_by_key(|sample| sample.span.rank()) else {
            let restrictions = restriction(first_impossible(&variety)).into_iter().collect();
            return Err(Error::Impossible { restrictions });
        };
        let (pairs, columns) = (variety.pairs(), scheme.columns());
        // Proposition 2(i): the roots are isolated if the rank is the number of angles in `Q`.
        let (rank, full_rank) = (worst.span.rank(), pairs.len() + variety.factors);
        let moving_at = |sample: &Sample| -> Vec<Column> {
            // An AB-model is solved as a whole, so any freedom leaves all of it open.
            let loose = scheme.ab.is_some() && sample.span.rank() < full_rank;
            columns
                .iter()
                .copied()
                .filter(|&column| loose || moves(&sample.span, &pairs, column))
                .collect()
        };
        let each: Vec<Vec<Column>> = samples.iter().map(moving_at).collect();
        let moving: Vec<_> =
            columns.iter().copied().filter(|c| each.iter().any(|own| own.contains(c))).collect();
        let mixed =
            each.iter().any(|own| *own != moving) || samples.iter().any(|s| s.span.rank() != rank);
        let (mut used, mut lacking, mut blocks) = (Vec::new(), Vec::new(), Vec::new());
        let mut rest = None;
        if scheme.ab.is_none() {
            let mut subset = order.to_vec();
            if rank < order.len() {
                subset = independent_subset(&samples.iter().collect::<Vec<_>>(), order);
            }
            if subset.len() < rank || mixed {
                subset = independent_subset(&[worst], order);
                let alike = |sample: &Sample| {
                    sample.span.rank() == rank
                        && moving_at(sample) == moving_at(worst)
                        && independent_subset(&[sample], &subset).len() == subset.len()
                };
                let others: Vec<Sample> =
                    samples.iter().filter(|sample| !alike(sample)).cloned().collect();
                if (1..samples.len()).contains(&others.len()) {
                    rest =
                        Some(Box::new(Self::of_samples(scheme, variety.clone(), order, others)?));
                }
            }
            used = subset.into_iter().map(|index| equations[index].clone()).collect();
            lacking = lacking_restrictions(&worst.span, &pairs, &moving, &used);
            let unclear =
                || Error::BadArgument("The restrictions are too ill-conditioned to rank.".into());
            blocks =
                split(scheme.variables, &columns, &pairs, &used, &lacking).ok_or_else(unclear)?;
        }
        let (overidentifying, redundant) = (worst.overidentifying(), worst.redundant.iter());
        let redundant = redundant.filter_map(|&index| restriction(index)).collect();
        Ok(Self {
            rank,
            full_rank,
            overidentifying,
            redundant,
            moving,
            lacking,
            mixed,
            used,
            blocks,
            rest,
            variety,
            samples,
        })
    }

    /// Whether the solver imposes every equality.
    pub fn is_square(&self) -> bool {
        self.rank == self.variety.constraints.len()
    }

    /// `pattern` with the fixed entries of `B` that over-identify or follow from others set free.
    pub fn square_pattern(&self, pattern: &AbPattern) -> AbPattern {
        let n = pattern.b.nrows();
        let entries = (0..n).flat_map(|i| (0..n).map(move |j| (i, j)));
        let fixed: Vec<_> = entries.filter(|&entry| !pattern.b[entry].is_nan()).collect();
        // Entries that are not zero come first, since they may be all that fixes a row's scale.
        let mut order: Vec<usize> = (0..fixed.len()).collect();
        order.sort_by_key(|&index| pattern.b[fixed[index]] == 0.0);
        let kept = independent_subset(&[&self.samples[0]], &order);
        let mut square = pattern.clone();
        order
            .iter()
            .filter(|index| !kept.contains(index))
            .for_each(|&index| square.b[fixed[index]] = f64::NAN);
        square
    }

    /// Recursive zeros on the impacts of the moving columns, if these all have the same zeros and
    /// nothing else. Every rotation among them is then a solution, so the pins lose none.
    pub fn harmless_pins(&self, scheme: &Scheme) -> Option<Vec<Restriction>> {
        let equations = scheme.equations();
        let on = |column: Column| {
            let own = equations.iter().filter(|equation| equation.touches(column));
            own.map(|e| e.is_plain_zero().then(|| e.scaled_for(&[column]).parts.remove(0).1))
                .collect::<Option<Vec<_>>>()
        };
        let mut pins = Vec::new();
        for columns in self.moving.chunk_by(|a, b| a.regime == b.regime) {
            let zeros = columns.iter().map(|&column| on(column)).collect::<Option<Vec<_>>>()?;
            if !zeros.iter().flatten().all(|zero| zeros.iter().all(|own| own.contains(zero))) {
                return None;
            }
            let (regime, mut span) = (columns[0].regime, Span::default());
            let impact = &self.samples[0].site.impact[regime];
            let moved = |&variable: &usize| {
                span.add(&columns.iter().map(|c| impact[(variable, c.shock)]).collect::<Vec<_>>())
            };
            for (place, variable) in (0..scheme.variables).filter(moved).enumerate() {
                let atom = Atom { regime, quantity: Quantity::Response { variable, horizon: 0 } };
                pins.extend(columns[place + 1..].iter().map(|&Column { shock, .. }| Restriction {
                    numerator: Linear::new(vec![Term { shock, atom, weight: 1.0 }], 0.0),
                    denominator: None,
                    relation: Relation::Zero,
                }));
            }
        }
        Some(pins)
    }

    /// The shocks that are only set-identified, in some regime.
    pub fn moving_shocks(&self) -> Vec<usize> {
        let mut shocks: Vec<usize> = self.moving.iter().map(|column| column.shock).collect();
        shocks.sort_unstable();
        shocks.dedup();
        shocks
    }
}
