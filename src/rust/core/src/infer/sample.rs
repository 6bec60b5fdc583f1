//! Keeps the tries with an admissible solution until there are enough, and accounts for the rest.

use super::trials::{Fate, Trial, Trials};
use crate::error::Result;
use crate::monitor::Monitor;
use crate::restrict::Scheme;
use crate::roots::Completeness;
use crate::sets::Method;
use crate::solve::{Account, Solutions};
use crate::var::FormStore;
use rayon::prelude::*;
use std::ops::Range;

/// Bounds the memory that tries in the making take.
const LARGEST_BATCH: usize = 2048;

#[derive(Debug, Clone)]
pub struct Request {
    pub tries: Range<usize>,
    pub wanted: usize,
    /// The run gives up after this many tries, plus `tries_per_draw` for each draw that it kept.
    pub patience: f64,
    pub tries_per_draw: f64,
    pub drop_explosive: bool,
}

/// The counts of the tries, by what became of them.
#[derive(Debug, Clone, Default)]
pub struct Tally {
    pub tried: usize,
    pub unusable: usize,
    pub without_root: usize,
    /// Tries with an admissible solution and an explosive root, whether they were kept or not.
    pub explosive: usize,
    pub incomplete: usize,
    /// Tries with a continuous set, by their fate.
    pub proved_empty: usize,
    pub none_found: usize,
    pub light: usize,
    pub account: Account,
}

#[derive(Default)]
pub struct Sample {
    pub forms: FormStore,
    pub solutions: Solutions,
    /// One per solution.
    pub weights: Vec<f64>,
    /// One per draw.
    pub counts: Vec<usize>,
    pub log_density: Vec<f64>,
    pub completeness: Vec<Completeness>,
    /// One per draw from a continuous set.
    pub methods: Vec<Method>,
    pub tally: Tally,
}

impl Sample {
    fn take(&mut self, scheme: &Scheme, trial: Option<&Trial>, drop_explosive: bool) {
        let tally = &mut self.tally;
        tally.tried += 1;
        let Some(Trial { draw, set, weights, explosive, fate }) = trial else {
            return tally.unusable += 1;
        };
        tally.without_root +=
            usize::from(set.account.normalised + set.account.normalised_away == 0);
        tally.incomplete += usize::from(set.completeness == Completeness::Incomplete);
        tally.explosive += usize::from(*explosive);
        tally.proved_empty += usize::from(*fate == Some(Fate::ProvedEmpty));
        tally.none_found += usize::from(*fate == Some(Fate::NoneFound));
        tally.light += usize::from(*fate == Some(Fate::Light));
        tally.account.add(&set.account);
        let count = set.rotations.len();
        if count == 0 || (*explosive && drop_explosive) {
            return;
        }
        self.forms.push(&draw.form);
        self.solutions.push(scheme, set);
        self.weights
            .extend((0..count).map(|k| weights.get(k).copied().unwrap_or(1.0 / count as f64)));
        if let Some(Fate::Drawn(method)) = fate {
            self.methods.push(*method);
        }
        self.counts.push(count);
        self.log_density.push(draw.log_density);
        self.completeness.push(set.completeness);
    }
}

/// Tries are taken strictly in order, so the size of the batches leaves no trace in the result.
pub fn collect(
    trials: &mut dyn Trials,
    scheme: &Scheme,
    request: &Request,
    monitor: &Monitor,
) -> Result<Sample> {
    let mut sample = Sample::default();
    let room = |sample: &Sample| {
        let (kept, tried) = (sample.counts.len(), sample.tally.tried);
        let allowed = (request.patience + request.tries_per_draw * kept as f64) as usize;
        if kept < request.wanted {
            allowed.min(request.tries.len()).saturating_sub(tried)
        } else {
            0
        }
    };
    while room(&sample) > 0 {
        let (kept, tried) = (sample.counts.len(), sample.tally.tried);
        let expected = (request.wanted - kept).saturating_mul(tried + 1) / (kept + 1);
        let first = request.tries.start + tried;
        let size = expected.min(room(&sample)).min(LARGEST_BATCH);
        let batch = trials.run(first..first + size, monitor)?;
        for trial in &batch {
            if room(&sample) > 0 {
                sample.take(scheme, trial.as_ref(), request.drop_explosive);
            }
        }
        // Freeing the many small matrices takes longer than copying them did.
        batch.into_par_iter().for_each(drop);
    }
    Ok(sample)
}
