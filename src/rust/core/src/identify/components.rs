//! Random points that satisfy the equalities, and the ranks there.

use super::span::Span;
use super::variety::{Site, Summand, Variety, Vector};
use crate::error::Result;
use crate::monitor::Monitor;
use crate::random::{normal, normal_matrix, orthogonal_matrix, stream};
use crate::restrict::{Linear, Quantity, Scheme, Term, ZERO_ENTRY};
use dense::Matrix;
use rayon::prelude::*;

/// Verdicts are reproducible: the points never vary.
const SEED: u64 = 0x7261_6e6b;
/// Starts per round, where one round may find no point.
const ROUND: usize = 2;
const ROUNDS: usize = 8;

/// A generic point of one component of the variety.
#[derive(Debug, Clone)]
pub struct Sample {
    pub site: Site,
    /// The rank matrix, by rows, and their span.
    pub rows: Vec<Vec<f64>>,
    pub span: Span,
    /// Constraints that follow from those before them.
    pub redundant: Vec<usize>,
}

impl Sample {
    /// The number of restrictions that the component puts on the reduced form.
    pub fn overidentifying(&self) -> usize {
        (self.rows.len() - self.redundant.len()).saturating_sub(self.span.rank())
    }
}

fn random_point(variety: &Variety, index: usize) -> Option<Site> {
    let (n, mut generator) = (variety.variables, stream(SEED, index as u64));
    let spread = [0.25, 0.5][index % 2] / (n as f64).sqrt();
    let impact = (0..variety.regimes).map(|_| {
        let noise = normal_matrix(&mut generator, n, n);
        let factor = Matrix::from_fn(n, n, |i, j| f64::from(i == j) + spread * noise[(i, j)]);
        dense::product(factor.as_ref(), orthogonal_matrix(&mut generator, n).as_ref())
    });
    let mut site = variety.site(impact.collect())?;
    site.unknowns.iter_mut().for_each(|value| *value = normal(&mut generator));
    variety.project(site)
}

/// A point near the identity, if the constraints are zeros off the diagonal of one matrix. It needs
/// no projection, which takes many seconds with thirty variables.
fn patterned_point(variety: &Variety) -> Option<Site> {
    let (n, generator) = (variety.variables, &mut stream(SEED, u64::MAX));
    let is_dual = variety.constraints.first()?.summands.first()?.atom.quantity.is_dual();
    let mut noise: Vec<Matrix> =
        (0..variety.regimes).map(|_| normal_matrix(generator, n, n)).collect();
    for constraint in &variety.constraints {
        let [Summand { column, atom, .. }] = constraint.summands[..] else { return None };
        let entry = match atom.quantity {
            Quantity::Coefficient { variable, lag: 0 } if is_dual => (column.shock, variable),
            Quantity::Response { variable, horizon: 0 } if !is_dual => (variable, column.shock),
            _ => return None,
        };
        if constraint.constant != 0.0 || entry.0 == entry.1 {
            return None;
        }
        noise[column.regime][entry] = 0.0;
    }
    let spread = 0.25 / (n as f64).sqrt();
    let impact = noise.iter().map(|own| {
        let matrix = Matrix::from_fn(n, n, |i, j| f64::from(i == j) + spread * own[(i, j)]);
        if is_dual { dense::inverse(matrix.as_ref()) } else { Some(matrix) }
    });
    variety.site(impact.collect::<Option<_>>()?)
}

/// `order` lists the constraints so that recursive ones come in the order of their solution, which
/// keeps each far from the span of those before.
fn measure(variety: &Variety, site: Site, order: &[usize]) -> Sample {
    let gradients = variety.linearise(&site).gradients;
    let rows = variety.rank_rows(&gradients);
    let mut span = Span::default();
    order.iter().for_each(|&index| _ = span.add(&rows[index]));
    let mut whole = Span::default();
    (rows.len()..gradients.ncols()).for_each(|tie| _ = whole.add(gradients.col_as_slice(tie)));
    let independent = span.rank() == rows.len();
    let follows = |&index: &usize| !independent && !whole.add(gradients.col_as_slice(index));
    Sample { redundant: (0..rows.len()).filter(follows).collect(), site, rows, span }
}

/// Restrictions on `A0` alone, or on the impacts alone, are linear and have one component.
fn may_have_several_components(variety: &Variety) -> bool {
    let summands = || variety.constraints.iter().flat_map(|constraint| &constraint.summands);
    let known = |dual: bool| {
        summands()
            .any(|s| matches!(s.vector, Vector::Known(_)) && s.atom.quantity.is_dual() == dual)
    };
    variety.factors > 0 || !variety.ties.is_empty() || (known(true) && known(false))
}

/// Whether a ratio divides by an entry of `A0` or of the impacts that is zero here. Such a point
/// solves the equations, but is no solution.
fn divides_by_zero(scheme: &Scheme, site: &Site) -> bool {
    let is_zero = |denominator: &Linear| {
        let [Term { shock, atom, .. }] = denominator.terms[..] else { return false };
        let entry = match atom.quantity {
            Quantity::Coefficient { variable, lag: 0 } => {
                site.inverse[atom.regime][(shock, variable)]
            }
            Quantity::Response { variable, horizon: 0 } => {
                site.impact[atom.regime][(variable, shock)]
            }
            _ => return false,
        };
        denominator.constant == 0.0 && entry.abs() < ZERO_ENTRY
    };
    let equalities = scheme.restrictions.iter().filter(|restriction| restriction.is_equation());
    equalities.filter_map(|restriction| restriction.denominator.as_ref()).any(is_zero)
}

/// Points on the components that restrict the reduced form least; none if nothing fits.
/// The other components hold only for reduced forms of measure zero among theirs.
pub fn sample_components(
    scheme: &Scheme,
    variety: &Variety,
    order: &[usize],
    monitor: &Monitor,
) -> Result<Vec<Sample>> {
    let size = variety.variables.pow(3) * variety.regimes.pow(2);
    let several = may_have_several_components(variety);
    // On a single component, full rank at any point is full rank almost everywhere.
    let is_square = scheme.ab.is_none() && order.len() == variety.pairs().len();
    if let Some(site) = (is_square && !several).then(|| patterned_point(variety)).flatten() {
        let sample = measure(variety, site, order);
        if sample.span.rank() == order.len() && !divides_by_zero(scheme, &sample.site) {
            return Ok(vec![sample]);
        }
    }
    let starts = if several { (50_000 / size).clamp(6, 25 * variety.variables) } else { ROUND };
    let mut samples: Vec<Sample> = Vec::new();
    for round in 0..ROUNDS {
        let sample = |index| {
            monitor.check()?;
            Ok(random_point(variety, index).map(|site| measure(variety, site, order)))
        };
        let numbers = if round == 0 {
            0..starts
        } else {
            starts + (round - 1) * ROUND..starts + round * ROUND
        };
        let found: Result<Vec<_>> = numbers.into_par_iter().map(sample).collect();
        samples.extend(found?.into_iter().flatten());
        if samples.len() >= ROUND {
            break;
        }
    }
    if samples.iter().any(|sample| !divides_by_zero(scheme, &sample.site)) {
        samples.retain(|sample| !divides_by_zero(scheme, &sample.site));
    }
    if !several && let Some(best) = samples.iter().map(|sample| sample.span.rank()).max() {
        samples.retain(|sample| sample.span.rank() == best);
    }
    let least = samples.iter().map(Sample::overidentifying).min();
    samples.retain(|sample| Some(sample.overidentifying()) == least);
    Ok(samples)
}

/// The first constraint that no invertible structure can meet together with those before it.
pub fn first_impossible(variety: &Variety) -> usize {
    let counts: Vec<usize> = (1..variety.constraints.len()).collect();
    counts.partition_point(|&count| {
        let start =
            Variety { constraints: variety.constraints[..count].to_vec(), ..variety.clone() };
        (0..ROUND * 2).any(|index| random_point(&start, index).is_some())
    })
}
