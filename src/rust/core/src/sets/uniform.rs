//! A uniform draw from an identified set, and an unbiased estimate of the set's volume.
//!
//! Rejection is exact and comes first. A set too thin for it is left to a chain if it is in one
//! piece, and otherwise to splitting.

use super::chain::Chain;
use super::continuum::Regions;
use super::ranges::{Effort, explore, refute};
use super::region::{ROUNDING, Region};
use super::search::Search;
use super::sequence::Sequence;
use super::splitting::{Reservoir, Weighted, split};
use crate::error::{Error, Obstacle, Result};
use crate::monitor::Monitor;
use crate::random::Generator;
use crate::solve::Rotation;
use rand::RngExt;

/// Tries of rejection before a search for any point, and after it.
const FIRST_TRIES: usize = 2000;
const FURTHER_TRIES: usize = 150_000;
/// Where draws are not uniform by themselves, an independence sampler runs through this many.
const PROPOSALS: usize = 40;
/// Splitting takes too long in more dimensions than those of nine whole columns.
const MOST_DIMENSIONS: usize = 36;
/// The population that weighs separate pieces, and the one that estimates a volume.
const POPULATION_FOR_PIECES: usize = 192;
const POPULATION_FOR_VOLUME: usize = 48;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Method {
    Rejection,
    Splitting,
    Chain,
    /// A chain that had not forgotten its start, or that could not weigh separate pieces.
    UnmixedChain,
}

pub enum Outcome {
    ProvedEmpty,
    NoneFound,
    /// `volume` is zero where the rotation shows only that the set is not empty.
    Drawn {
        rotation: Rotation,
        volume: f64,
        method: Method,
    },
}

struct Rejection<'a> {
    sequences: Vec<Sequence<'a>>,
    point: Vec<f64>,
}

impl<'a> Rejection<'a> {
    fn new(regions: &'a [Region], generator: &mut Generator) -> Result<Self> {
        let mut sequences: Vec<_> = regions.iter().map(Sequence::new).collect();
        if !sequences.iter_mut().all(|sequence| sequence.is_possible(generator)) {
            return Err(Error::Unsupported(Obstacle::NoOrder));
        }
        Ok(Self { sequences, point: Vec::new() })
    }

    /// Uses up `tries` until a point is in the set. Its weight has the volume as its mean.
    fn next(&mut self, tries: &mut usize, generator: &mut Generator) -> Option<Weighted> {
        let count = self.sequences.len();
        while *tries > 0 {
            *tries -= 1;
            let region = if count > 1 { generator.random_range(0..count) } else { 0 };
            let sequence = &mut self.sequences[region];
            self.point.resize(sequence.region.entries(), 0.0);
            if sequence.draw(&mut self.point, (true, -ROUNDING), generator) {
                let oriented = sequence.region.free.iter().filter(|own| own.orienting.is_some());
                let share = count as f64 * 0.5_f64.powi(oriented.count() as i32);
                let volume = share * sequence.weight(&self.point);
                return Some(Weighted { region, point: self.point.clone(), volume });
            }
        }
        None
    }

    /// The last state of an independence sampler, and whether that ran its course.
    fn uniform(&mut self, mut tries: usize, generator: &mut Generator) -> Option<(Weighted, bool)> {
        let mut state = self.next(&mut tries, generator)?;
        if self.sequences.iter().all(|sequence| sequence.region.is_nested) {
            return Some((state, true));
        }
        for _ in 1..PROPOSALS {
            let Some(next) = self.next(&mut tries, generator) else { return Some((state, false)) };
            if next.volume > state.volume * generator.random::<f64>() {
                state = next;
            }
        }
        Some((state, true))
    }
}

fn drawn(regions: &[Region], found: &Weighted, method: Method) -> Outcome {
    let rotation = regions[found.region].rotation(&found.point);
    Outcome::Drawn { rotation, volume: found.volume, method }
}

impl Regions {
    /// Looks for a point by local search.
    fn search(&self, generator: &mut Generator, monitor: &Monitor) -> Result<Option<Weighted>> {
        for (index, region) in self.regions.iter().enumerate() {
            let mut search = Search::new(region);
            for _ in 0..Effort::FOR_DRAW.attempts_in(region) {
                monitor.check()?;
                if let Some(point) = search.find(generator) {
                    return Ok(Some(Weighted { region: index, point, volume: 0.0 }));
                }
            }
        }
        Ok(None)
    }

    /// What is known of a set in which no point was found.
    fn verdict(&mut self) -> Outcome {
        let blamed: Option<Vec<usize>> = self.regions.iter().map(refute).collect();
        let Some(blamed) = blamed else { return Outcome::NoneFound };
        blamed.into_iter().for_each(|restriction| self.account.removed[restriction] += 1);
        Outcome::ProvedEmpty
    }

    fn can_split(&self) -> bool {
        self.regions.iter().all(|region| region.dimension() <= MOST_DIMENSIONS)
    }

    /// Whether the bounds of linear functions on it are exact.
    pub fn is_polyhedral(&self) -> bool {
        self.regions.iter().all(|region| region.is_polyhedral || region.free.is_empty())
    }

    /// Any point, after a thorough search.
    pub fn witness(&mut self, generator: &mut Generator, monitor: &Monitor) -> Result<Outcome> {
        for region in &self.regions {
            let points = explore(region, &Effort::FOR_ESTIMATE, generator, monitor)?;
            if let Some(point) = points.into_iter().next() {
                let rotation = region.rotation(&Search::new(region).move_inside(point));
                return Ok(Outcome::Drawn { rotation, volume: 0.0, method: Method::Rejection });
            }
        }
        Ok(self.verdict())
    }

    pub fn draw(&mut self, generator: &mut Generator, monitor: &Monitor) -> Result<Outcome> {
        let regions = &self.regions[..];
        if regions.is_empty() {
            return Ok(Outcome::ProvedEmpty);
        }
        let mut rejection = Rejection::new(regions, generator)?;
        let start = match rejection.uniform(FIRST_TRIES, generator) {
            Some((found, true)) => return Ok(drawn(regions, &found, Method::Rejection)),
            Some((found, false)) => Some(found),
            None => self.search(generator, monitor)?,
        };
        let Some(mut start) = start else { return Ok(self.verdict()) };
        let is_connected = matches!(regions, [only] if only.is_connected());
        let mut method = Method::Chain;
        if !is_connected && self.can_split() {
            if let Some((found, true)) = rejection.uniform(FURTHER_TRIES, generator) {
                return Ok(drawn(regions, &found, Method::Rejection));
            }
            match split(regions, POPULATION_FOR_PIECES, generator, monitor)? {
                Some(found) => (start, method) = (found, Method::Splitting),
                None => method = Method::UnmixedChain,
            }
        } else if regions.len() > 1 || regions[0].free.iter().any(|own| own.sections.len() > 1) {
            method = Method::UnmixedChain;
        }
        let region = &regions[start.region];
        if method != Method::Splitting {
            start.point = Search::new(region).move_inside(start.point);
        }
        if !Chain::new(region).mix(&mut start.point, generator, monitor)? {
            method = Method::UnmixedChain;
        }
        Ok(drawn(regions, &start, method))
    }

    /// A rotation which, weighted by its `volume`, has the set's surface measure as its
    /// distribution. A first run chooses the method and its length, so that neither biases it.
    pub fn draw_with_volume(
        &mut self,
        generator: &mut Generator,
        monitor: &Monitor,
    ) -> Result<Outcome> {
        let regions = &self.regions[..];
        if regions.is_empty() {
            return Ok(Outcome::ProvedEmpty);
        }
        let mut rejection = Rejection::new(regions, generator)?;
        let mut left = FIRST_TRIES;
        let mut first = rejection.next(&mut left, generator);
        let mut needed = first.as_ref().map(|_| FIRST_TRIES - left);
        if first.is_none() {
            first = self.search(generator, monitor)?;
        }
        let Some(first) = first else { return Ok(self.verdict()) };
        if needed.is_none() {
            let mut left = 5 * FIRST_TRIES;
            needed = rejection.next(&mut left, generator).map(|_| 6 * FIRST_TRIES - left);
        }
        let (found, method) = if let Some(needed) = needed {
            let (tries, mut reservoir) = (4 * needed + 100, Reservoir::default());
            let mut left = tries;
            while let Some(Weighted { region, point, volume }) =
                rejection.next(&mut left, generator)
            {
                reservoir.offer(region, &point, volume / tries as f64, generator);
            }
            (reservoir.0, Method::Rejection)
        } else if self.can_split() {
            (split(regions, POPULATION_FOR_VOLUME, generator, monitor)?, Method::Splitting)
        } else {
            return Err(Error::Unsupported(Obstacle::TooThinToWeigh));
        };
        Ok(drawn(regions, &found.unwrap_or(Weighted { volume: 0.0, ..first }), method))
    }
}
