//! The range of a function over an identified set: values that are attained, and proved bounds.

use super::continuum::Regions;
use super::expression::Ratio;
use super::region::{ROUNDING, Region};
use super::relaxation::{Bound, Relaxation};
use super::search::{Precision, Search};
use super::sequence::Sequence;
use crate::error::Result;
use crate::monitor::Monitor;
use crate::random::Generator;
use crate::restrict::{Basis, Linear};
use crate::solve::Rotation;
use rand::RngExt;

/// How hard to look where there is no exact method.
#[derive(Clone, Copy)]
pub struct Effort {
    /// Attempts to find a point by search, and the most points to take from it and from rejection.
    pub attempts: usize,
    searched: usize,
    sampled: usize,
    /// Climbs from random points for each bound, beside that from the best point known.
    restarts: usize,
    most_faces: usize,
    precision: Precision,
}

impl Effort {
    pub const FOR_ESTIMATE: Self = Self {
        attempts: 400,
        searched: 64,
        sampled: 1000,
        restarts: 16,
        most_faces: 20_000,
        precision: Precision { steps: 400, gain: 1e-12 },
    };
    pub const FOR_DRAW: Self = Self {
        attempts: 24,
        searched: 8,
        sampled: 64,
        restarts: 0,
        most_faces: 32,
        precision: Precision { steps: 30, gain: 1e-5 },
    };

    /// Fewer attempts in a large region, where each costs much more.
    pub fn attempts_in(&self, region: &Region) -> usize {
        (self.attempts * 30 / region.dimension().max(30)).max(3)
    }
}

/// The least and the greatest value.
#[derive(Debug, Clone, Copy)]
pub struct Range {
    pub attained: [f64; 2],
    pub outer: [f64; 2],
}

/// The restriction that fails everywhere on the region's relaxation, if one can be shown to.
pub fn refute(region: &Region) -> Option<usize> {
    let mut relaxation = Relaxation::new(region, 256);
    let mut plain = region.inequalities.iter().filter(|own| own.ratio.denominator.is_none());
    let failing = plain.find(|own| {
        let numerator = &own.ratio.numerator;
        own.half_space().is_none()
            && relaxation.expression(numerator, 1.0).value < -1e3 * ROUNDING * numerator.size
    });
    failing.and_then(|own| own.restriction)
}

/// Points from all over the region: by rejection, which also finds small separate pieces, and by
/// local search.
pub fn explore(
    region: &Region,
    effort: &Effort,
    generator: &mut Generator,
    monitor: &Monitor,
) -> Result<Vec<Vec<f64>>> {
    let (mut sequence, mut search) = (Sequence::new(region), Search::new(region));
    let (mut points, mut point) = (Vec::new(), vec![0.0; region.entries()]);
    let tries = if sequence.is_possible(generator) { 200 * effort.attempts } else { 0 };
    for _ in 0..tries {
        if points.len() < effort.sampled && sequence.draw(&mut point, (true, 0.0), generator) {
            points.push(point.clone());
        }
    }
    let enough = points.len() + effort.searched;
    for _ in 0..effort.attempts_in(region) {
        monitor.check()?;
        if points.len() < enough {
            points.extend(search.find(generator));
        }
    }
    Ok(points)
}

struct Climber<'a> {
    region: &'a Region,
    search: Search<'a>,
    effort: &'a Effort,
    /// The first `explored` are the starting points, and the rest are maxima of some function.
    points: Vec<Vec<f64>>,
    explored: usize,
}

impl Climber<'_> {
    fn value(&self, function: &Ratio, sense: f64, point: &[f64]) -> f64 {
        (sense * function.value(point, self.region.variables)).max(f64::NEG_INFINITY)
    }

    fn reaches(function: &Ratio, value: f64, bound: f64) -> bool {
        match bound.is_finite() {
            true => value >= bound - 1e-9 * function.size().max(bound.abs()),
            false => value > 1e7 * function.size(),
        }
    }

    /// The highest value found, if a known point offers more than the value `known`.
    fn improve(
        &mut self,
        (function, sense): (&Ratio, f64),
        bound: &Bound,
        known: Option<f64>,
        generator: &mut Generator,
    ) -> f64 {
        let values = self.points.iter().map(|point| (self.value(function, sense, point), point));
        let Some((start, best)) = values.max_by(|a, b| a.0.total_cmp(&b.0)) else {
            return f64::NEG_INFINITY;
        };
        let noise = self.effort.precision.gain * function.size();
        if let Some(known) = known.filter(|known| start <= known + noise) {
            return known.max(start);
        }
        let (mut highest, mut best) = (start, best.clone());
        if let (Some(target), [place]) = (&bound.point, &function.places()[..])
            && let Some(carried) = self.search.carry(&best, *place, target)
        {
            (highest, best) = (self.value(function, sense, &carried), carried);
        }
        for restart in 0..=if known.is_none() { self.effort.restarts } else { 0 } {
            if Self::reaches(function, highest, bound.value) {
                break;
            }
            // The best of a few random points, and of ever more, tries both far and promising starts.
            let picks = (0..1 << (restart / 2)).map(|_| generator.random_range(0..self.explored));
            let picks = picks.map(|k| (self.value(function, sense, &self.points[k]), k));
            let pick = picks.max_by(|a, b| a.0.total_cmp(&b.0)).filter(|_| restart > 0);
            let from = pick.map_or(&best, |(_, k)| &self.points[k]);
            let top = self.search.climb(function, sense, from.clone(), self.effort.precision);
            if self.value(function, sense, &top) > highest {
                (highest, best) = (self.value(function, sense, &top), top);
            }
        }
        if highest > start + noise {
            self.points.push(best);
        }
        if Self::reaches(function, highest, bound.value) { bound.value } else { highest }
    }
}

const SENSES: [f64; 2] = [-1.0, 1.0];

fn range_of(attained: &[f64], bounds: &[Bound]) -> Range {
    Range { attained: [-attained[0], attained[1]], outer: [-bounds[0].value, bounds[1].value] }
}

/// For each piece of `region`, the range of each function. Nothing is attained on a piece where no
/// point was found.
fn ranges_on(
    region: &Region,
    functions: &[Ratio],
    known: Option<Vec<f64>>,
    (effort, generator): (&Effort, &mut Generator),
    monitor: &Monitor,
) -> Result<Vec<Vec<Range>>> {
    let mut relaxation = Relaxation::new(region, effort.most_faces);
    let tasks = || functions.iter().flat_map(|function| SENSES.map(|sense| (function, sense)));
    let mut bounds_on = |only: Option<usize>| {
        relaxation.only = only;
        let bound = |(function, sense): (&Ratio, f64)| {
            monitor.check()?;
            Ok(match function.parts().any(|part| part.places().next().is_some()) {
                true => relaxation.bound(function, sense),
                false => Bound { value: sense * function.value(&[], 0), point: None, sharp: true },
            })
        };
        tasks().map(bound).collect::<Result<Vec<Bound>>>()
    };
    let sections = if region.is_polyhedral { region.free[0].sections.len() } else { 0 };
    let mut each = (0..sections).map(|only| bounds_on(Some(only))).collect::<Result<Vec<_>>>()?;
    if region.free.is_empty() {
        each.push(bounds_on(None)?);
    }
    if !each.is_empty() && each.iter().flatten().all(|bound| bound.sharp) {
        let exact = |pair: &[Bound]| range_of(&[pair[0].value, pair[1].value], pair);
        return Ok(each.iter().map(|bounds| bounds.chunks(2).map(exact).collect()).collect());
    }
    let bounds = if each.len() == 1 { each.remove(0) } else { bounds_on(None)? };
    let mut points = explore(region, effort, generator, monitor)?;
    points.extend(known);
    if points.is_empty() && refute(region).is_some() {
        return Ok(Vec::new());
    }
    let explored = points.len();
    let mut climber = Climber { region, search: Search::new(region), effort, points, explored };
    let mut attained: Vec<Option<f64>> = vec![None; bounds.len()];
    // One function's maximum may start a better climb for another, so there is a second round.
    for _ in 0..2 {
        for ((task, bound), known) in tasks().zip(&bounds).zip(&mut attained) {
            monitor.check()?;
            let is_exact = (bound.sharp && region.is_polyhedral) || *known == Some(bound.value);
            let value = if is_exact {
                bound.value
            } else {
                climber.improve(task, bound, *known, generator)
            };
            *known = Some(value);
        }
    }
    let attained: Vec<f64> = attained.into_iter().flatten().collect();
    Ok(vec![attained.chunks(2).zip(bounds.chunks(2)).map(|(a, b)| range_of(a, b)).collect()])
}

/// For each piece of the set, the range of each ratio of terms. `known` is in the set.
pub fn ranges(
    Regions { regions, .. }: &Regions,
    (basis, ratios): (&Basis, &[(Linear, Option<Linear>)]),
    known: &Rotation,
    (effort, generator): (&Effort, &mut Generator),
    monitor: &Monitor,
) -> Result<Vec<Vec<Range>>> {
    let mut pieces = Vec::new();
    for region in regions {
        let translator = region.translator(basis);
        let functions: Vec<Ratio> =
            ratios.iter().map(|(above, below)| translator.ratio(above, below.as_ref())).collect();
        let known = region.locate(known);
        for mut piece in ranges_on(region, &functions, known, (effort, generator), monitor)? {
            // An end that a sign restriction sets is exactly zero, and on neither side of it.
            for (Range { attained, outer }, function) in piece.iter_mut().zip(&functions) {
                let is_zero = |end: &&mut f64| end.abs() <= 1e-9 * function.size();
                attained.iter_mut().chain(outer).filter(is_zero).for_each(|end| *end = 0.0);
            }
            pieces.push(piece);
        }
    }
    Ok(pieces)
}
