//! Adaptive multilevel splitting (Bréhier and others, 2016): a population of rotations is led into
//! the set by tightening relaxed inequalities. Unlike a chain it shares itself among separate
//! pieces by their volume, and its estimate of the whole volume is unbiased.

use super::chain::Chain;
use super::region::{ROUNDING, Region};
use super::sequence::Sequence;
use crate::error::Result;
use crate::monitor::Monitor;
use crate::random::Generator;
use rand::RngExt;

const SWEEPS: usize = 3;
const MOST_LEVELS: usize = 400;
/// A population whose slacks differ by less than this share is closing in on a point outside.
const STALLED: f64 = 2e-3;

/// A point of one region, and the volume of all regions in units of each one's whole.
pub struct Weighted {
    pub region: usize,
    pub point: Vec<f64>,
    pub volume: f64,
}

/// Keeps one of many points, with probability proportional to its weight.
#[derive(Default)]
pub struct Reservoir(pub Option<Weighted>);

impl Reservoir {
    pub fn offer(&mut self, region: usize, point: &[f64], weight: f64, generator: &mut Generator) {
        let volume = weight + self.0.as_ref().map_or(0.0, |kept| kept.volume);
        if weight > volume * generator.random::<f64>() {
            self.0 = Some(Weighted { region, point: point.to_vec(), volume });
        }
        self.0.iter_mut().for_each(|kept| kept.volume = volume);
    }
}

#[derive(Clone)]
struct Particle {
    region: usize,
    point: Vec<f64>,
    slack: f64,
}

/// `None` if the population died out, which estimates the volume as zero.
pub fn split(
    regions: &[Region],
    population: usize,
    generator: &mut Generator,
    monitor: &Monitor,
) -> Result<Option<Weighted>> {
    let mut sequences: Vec<_> = regions.iter().map(Sequence::new).collect();
    let mut chains: Vec<_> = regions.iter().map(Chain::new).collect();
    let mut particles = Vec::with_capacity(population);
    for _ in 0..population {
        let region = generator.random_range(0..regions.len());
        let mut point = vec![0.0; regions[region].entries()];
        let drawn = sequences[region].draw(&mut point, (false, -2.0), generator);
        let slack = if drawn { regions[region].least_slack(&point) } else { -2.0 };
        particles.push(Particle { region, point, slack });
    }
    let mut volume = regions.len() as f64;
    for _ in 0..MOST_LEVELS {
        monitor.check()?;
        particles.sort_by(|a, b| b.slack.total_cmp(&a.slack));
        let level = particles[population / 2].slack;
        if level > -ROUNDING {
            let mut reservoir = Reservoir::default();
            for Particle { region, point, .. } in particles.iter().filter(|p| p.slack > -ROUNDING) {
                let weight = volume * sequences[*region].weight(point) / population as f64;
                reservoir.offer(*region, point, weight, generator);
            }
            return Ok(reservoir.0);
        }
        if particles[0].slack - level <= -STALLED * level {
            break;
        }
        particles.retain(|particle| particle.slack > level);
        let survivors = particles.len();
        volume *= survivors as f64 / population as f64;
        for (region, chain) in chains.iter_mut().enumerate() {
            (chain.floor, chain.is_uniform) = (level, false);
            chain.adapt(particles.iter().filter(|p| p.region == region).map(|p| &p.point[..]));
        }
        // Each survivor has as equal a number of copies as can be, which keeps the pieces' shares.
        let first = generator.random_range(0..survivors);
        for parent in (first..).take(population - survivors).map(|k| k % survivors) {
            let mut copy = particles[parent].clone();
            (0..SWEEPS).for_each(|_| chains[copy.region].sweep(&mut copy.point, generator));
            copy.slack = regions[copy.region].least_slack(&copy.point);
            particles.push(copy);
        }
    }
    Ok(None)
}
