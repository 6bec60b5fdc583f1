//! Copies of the chain at falling powers of the posterior, which swap their states.
//!
//! The flatter copies cross between maxima that are not observationally equivalent (Geyer, 1991).
//! A posterior with one maximum needs only the first.

use super::hamilton;
use super::rows::RowSampler;
use super::target::Target;
use crate::error::Result;
use crate::monitor::Monitor;
use crate::random::Generator;
use dense::Matrix;
use rand::RngExt;

/// The flattest copy is worth this many observations.
const FLATTEST: f64 = 8.0;
/// Neighbours differ by this many deviations of the log density, so that about half the swaps pass.
const SPACING: f64 = 1.1;
/// The most sweeps of all copies for one draw: some ten milliseconds' worth for six variables.
const MOST_GIBBS_SWEEPS: usize = 6000;
const MOST_TRAJECTORIES: usize = 200;
/// Gibbs sweeps cost less than a round of swaps.
const GIBBS_SWEEPS_PER_SWAP: usize = 4;

struct Rung {
    heat: f64,
    w: Matrix,
    stride: f64,
}

pub(super) struct Ladder {
    rows: Option<RowSampler>,
    rungs: Vec<Rung>,
    rounds: usize,
}

impl Ladder {
    pub fn new(target: &Target, start: &Matrix, tempered: bool) -> Self {
        let parameters = (target.coordinates() - target.variables()).max(1) as f64;
        let ratio = (-SPACING * (2.0 / parameters).sqrt()).exp();
        let next =
            |heat: &f64| (tempered && heat * target.degrees > FLATTEST).then_some(heat * ratio);
        let rung = |heat: f64| Rung { heat, w: start.clone(), stride: 0.3 };
        let rungs = std::iter::successors(Some(1.0), next).map(rung).collect();
        Self { rows: RowSampler::new(target), rungs, rounds: 0 }
    }

    /// The state of the copy that follows the posterior itself.
    pub fn state(&mut self) -> &mut Matrix {
        &mut self.rungs[0].w
    }

    pub fn most_sweeps(&self) -> usize {
        let total = if self.rows.is_some() { MOST_GIBBS_SWEEPS } else { MOST_TRAJECTORIES };
        (total / self.rungs.len()).max(1)
    }

    pub fn advance(
        &mut self,
        target: &Target,
        (mut sweeps, tune): (usize, bool),
        generator: &mut Generator,
        monitor: &Monitor,
    ) -> Result<()> {
        let per_round = match (self.rungs.len(), &self.rows) {
            (1, _) => sweeps,
            (_, Some(_)) => GIBBS_SWEEPS_PER_SWAP,
            (_, None) => 1,
        };
        while sweeps > 0 {
            monitor.check()?;
            let count = per_round.min(sweeps);
            for Rung { heat, w, stride } in &mut self.rungs {
                match &self.rows {
                    Some(rows) => rows.advance(target, w, (*heat, count), generator)?,
                    None => {
                        hamilton::advance(target, (w, stride), (*heat, count, tune), generator)?
                    }
                }
            }
            self.swap(target, generator);
            sweeps -= count;
        }
        Ok(())
    }

    /// Even and odd pairs take turns, so that a state keeps its direction along the ladder.
    fn swap(&mut self, target: &Target, generator: &mut Generator) {
        self.rounds += 1;
        for pair in self.rungs[self.rounds % 2..].chunks_exact_mut(2) {
            let [sharp, flat] = pair else { continue };
            let gap = target.log_density(&flat.w) - target.log_density(&sharp.w);
            if generator.random::<f64>().ln() < (sharp.heat - flat.heat) * gap {
                std::mem::swap(&mut sharp.w, &mut flat.w);
            }
        }
    }
}
