//! Draws whose identified set is a continuum: one rotation from each, and ranges over each.

use super::Structures;
use super::trials::{Fate, Trial, Trials, tolerate};
use crate::error::Result;
use crate::monitor::Monitor;
use crate::random::stream;
use crate::restrict::{Linear, Reach, Restriction};
use crate::roots::Completeness;
use crate::sets::{self, Continuum, Effort, Outcome, Regions, Sampler};
use crate::solve::{Rotation, SolutionSet};
use crate::var::{Draw, Source};
use rand::RngExt;
use rayon::prelude::*;
use std::ops::Range;

/// Rotations take the random streams from here on, which no source of reduced forms uses.
const ROTATION_STREAMS: u64 = 1 << 63;

pub struct SetDraws<'a> {
    pub source: Box<dyn Source>,
    pub sampler: &'a Sampler,
    pub seed: u64,
    /// A draw of less weight is kept with probability in proportion to it, and then has this
    /// weight. That is rejection control (Liu, Chen and Wong, 1998).
    pub least_weight: f64,
}

impl Trials for SetDraws<'_> {
    fn run(&mut self, numbers: Range<usize>, monitor: &Monitor) -> Result<Vec<Option<Trial>>> {
        let Self { sampler, seed, least_weight, .. } = *self;
        let draws = self.source.draws(numbers.clone(), monitor)?;
        let trial = |(draw, number): (Option<Draw>, usize)| {
            monitor.check()?;
            let generator = &mut stream(seed, ROTATION_STREAMS + number as u64);
            let Some(draw) = draw else { return Ok(None) };
            let Some((outcome, Regions { account, completeness, .. })) =
                tolerate(sampler.draw(&draw.form, generator, monitor))?
            else {
                return Ok(None);
            };
            let (fate, rotations, weights) = match outcome {
                Outcome::ProvedEmpty => (Fate::ProvedEmpty, vec![], vec![]),
                Outcome::NoneFound => (Fate::NoneFound, vec![], vec![]),
                Outcome::Drawn { rotation, volume, method } => {
                    match volume > least_weight * generator.random::<f64>() {
                        true => {
                            (Fate::Drawn(method), vec![rotation], vec![volume.max(least_weight)])
                        }
                        false => (Fate::Light, vec![], vec![]),
                    }
                }
            };
            monitor.advance(rotations.len());
            let set =
                SolutionSet { rotations, chosen: vec![], candidates: None, completeness, account };
            Ok(Some(Trial { fate: Some(fate), ..Trial::new(draw, set, weights) }))
        };
        draws.into_par_iter().zip(numbers).with_max_len(8).map(trial).collect()
    }
}

/// By draw, piece of its set and ratio. `known` has one whole admissible rotation for each draw.
pub fn ranges_by_draw(
    continuum: &Continuum,
    known: &Structures,
    ratios: &[(Linear, Option<Linear>)],
    effort: &Effort,
    monitor: &Monitor,
) -> Result<Vec<Vec<Vec<sets::Range>>>> {
    let scheme = &continuum.scheme;
    let asked = ratios.iter().flat_map(|(above, below)| std::iter::once(above).chain(below));
    let restricted = scheme.restrictions.iter().flat_map(Restriction::terms);
    let reach = Reach::of(asked.flat_map(Linear::all_terms).chain(restricted));
    let of_draw = |draw: usize| {
        let form = known.forms.get(draw);
        let basis = scheme.basis(&form, &reach)?;
        let set = continuum.regions(&form, &basis, monitor)?;
        let regimes = 0..scheme.regimes;
        let rotation = Rotation(regimes.map(|own| known.rotation(draw, own).to_owned()).collect());
        let generator = &mut stream(0, ROTATION_STREAMS);
        let mut pieces =
            sets::ranges(&set, (&basis, ratios), &rotation, (effort, generator), monitor)?;
        if set.completeness == Completeness::Incomplete {
            pieces.iter_mut().flatten().for_each(|own| own.outer = [-f64::INFINITY, f64::INFINITY]);
        }
        monitor.advance(1);
        Ok(pieces)
    };
    (0..known.forms.draws).into_par_iter().with_max_len(4).map(of_draw).collect()
}
