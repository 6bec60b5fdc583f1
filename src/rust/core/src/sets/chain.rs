//! Markov moves that leave the uniform distribution on a region unchanged, for regions too thin
//! for rejection. Each is a slice sampler that shrinks its bracket (Neal, 2003).

use super::region::{ROUNDING, Region};
use super::sequence::Sequence;
use crate::error::Result;
use crate::monitor::Monitor;
use crate::orthonormal::{Orthonormal, dot, length, normalise};
use crate::random::{Generator, normal};
use crate::var::effective_sample_size;
use dense::add_scaled;
use rand::RngExt;
use rand_distr::Exp1;
use std::f64::consts::TAU;

/// After this many rejections a bracket is far below rounding error, and the move stays put.
const MOST_SHRINKS: usize = 100;
/// A chain has forgotten its start once every entry of its columns has this many effective draws.
const ENOUGH_EFFECTIVE: f64 = 10.0;
const FIRST_RUN: usize = 48;
/// Bounds the sweeps times the entries of a point.
const LONGEST_RUN: usize = 100_000;

/// Tries steps from `bracket`, which holds 0, until `accepts` takes one.
fn shrink(
    (mut low, mut high): (f64, f64),
    generator: &mut Generator,
    mut accepts: impl FnMut(f64) -> bool,
) -> Option<f64> {
    for _ in 0..MOST_SHRINKS {
        let step = low + (high - low) * generator.random::<f64>();
        if accepts(step) {
            return Some(step);
        }
        *(if step < 0.0 { &mut low } else { &mut high }) = step;
    }
    None
}

fn whole_circle(generator: &mut Generator) -> (f64, f64) {
    let cut = TAU * generator.random::<f64>();
    (cut - TAU, cut)
}

pub struct Chain<'a> {
    region: &'a Region,
    sequence: Sequence<'a>,
    /// For each column, normals of its walls, from the direction in which it is thinnest. Moves
    /// along the later ones keep their distance from the earlier walls.
    walls: Vec<Vec<&'a [f64]>>,
    /// Columns in one subspace, which can turn together.
    pairs: Vec<(usize, usize)>,
    /// Whether some column is hemmed in by others with which it cannot turn.
    moves_in_sequence: bool,
    frame: Orthonormal,
    /// Every inequality keeps more slack than this.
    pub floor: f64,
    /// If not, the moves keep the distribution of `Sequence::draw()` in place of the uniform one.
    pub is_uniform: bool,
}

impl<'a> Chain<'a> {
    pub fn new(region: &'a Region) -> Self {
        let subspace = |place: usize| &region.free[place].subspace;
        let all = (0..region.free.len()).flat_map(|a| region.earlier(a).map(move |b| (a, b)));
        let (pairs, others): (Vec<_>, Vec<_>) = all.partition(|&(a, b)| {
            subspace(a).lies_in(subspace(b)) && subspace(b).lies_in(subspace(a))
        });
        Self {
            region,
            sequence: Sequence::new(region),
            walls: vec![Vec::new(); region.free.len()],
            pairs,
            moves_in_sequence: others.iter().any(|&(a, b)| !subspace(a).is_apart_from(subspace(b))),
            frame: Orthonormal::new(region.variables),
            floor: -ROUNDING,
            is_uniform: true,
        }
    }

    /// Orders the walls by a pivoted Gram-Schmidt on their normals over their slack at `points`.
    pub fn adapt<'p>(&mut self, points: impl Iterator<Item = &'p [f64]>) {
        let region = self.region;
        let mut slacks = vec![ROUNDING; region.inequalities.len()];
        for point in points {
            for (index, sum) in slacks.iter_mut().enumerate() {
                *sum += region.slack(index, point) - self.floor;
            }
        }
        for (place, own) in region.free.iter().enumerate() {
            let mut waiting = Vec::new();
            for &index in &own.touching {
                let numerator = &region.inequalities[index].ratio.numerator;
                let scale = (slacks[index] * numerator.size).recip();
                let normals = numerator.parts().flat_map(|part| &part.linear);
                waiting.extend(normals.filter(|own| own.0 == place).map(|(_, normal)| {
                    (&normal[..], normal.iter().map(|x| scale * x).collect::<Vec<_>>())
                }));
            }
            self.walls[place].clear();
            while self.walls[place].len() < own.subspace.axes.count() {
                let lengths = waiting.iter().map(|own| length(&own.1)).enumerate();
                let Some((index, _)) = lengths.max_by(|a, b| a.1.total_cmp(&b.1)) else { break };
                let (normal, mut direction) = waiting.swap_remove(index);
                normalise(&mut direction);
                for (_, rest) in &mut waiting {
                    let along = dot(rest, &direction);
                    add_scaled(rest, -along, &direction);
                }
                self.walls[place].push(normal);
            }
        }
    }

    pub fn sweep(&mut self, point: &mut [f64], generator: &mut Generator) {
        let region = self.region;
        if region.is_nested {
            (0..region.free.len()).for_each(|place| self.move_column(point, place, generator));
            // Columns with room to move alone need few turns.
            let has_room = 3 * region.free.len() < region.variables;
            for &pair in &self.pairs {
                if !has_room || generator.random_range(0..self.pairs.len()) == 0 {
                    self.turn_pair(point, pair, generator);
                }
            }
        }
        if !region.is_nested || self.moves_in_sequence {
            self.move_sources(point, generator);
        }
        for (place, own) in region.free.iter().enumerate().filter(|(_, own)| !own.is_linked) {
            let flip = |point: &mut [f64]| {
                region.column_mut(point, place).iter_mut().for_each(|x| *x = -*x);
            };
            if generator.random() {
                flip(point);
                if !region.passes(&own.touching, point, self.floor) {
                    flip(point);
                }
            }
        }
    }

    /// Given the others, a column is the direction of a truncated normal vector. This draws that
    /// vector's length, and then one coordinate after another.
    fn move_column(&mut self, point: &mut [f64], place: usize, generator: &mut Generator) {
        let (region, own) = (self.region, &self.region.free[place]);
        self.frame.clone_from(&own.subspace.normals);
        for other in region.neighbours(place) {
            self.frame.push(region.column(point, other));
        }
        let (n, taken) = (region.variables, self.frame.count());
        if n < taken + 2 {
            return;
        }
        let radius = (taken..n).map(|_| normal(generator).powi(2)).sum::<f64>().sqrt();
        let mut vector: Vec<f64> = region.column(point, place).iter().map(|x| radius * x).collect();
        self.frame.remove_from(&mut vector);
        for wall in &self.walls[place] {
            self.frame.push(wall);
        }
        let mut noise = vec![0.0; n];
        for index in taken..self.frame.count() {
            self.slide(point, place, &mut vector, self.frame.get(index), generator);
        }
        if self.frame.count() < n {
            // The coordinates that no flat wall bounds are offered a fresh draw all at once.
            noise.iter_mut().zip(&vector).for_each(|(x, old)| *x = normal(generator) - old);
            self.frame.remove_from(&mut noise);
            if self.admits(point, place, &vector, 1.0, &noise) {
                add_scaled(&mut vector, 1.0, &noise);
            }
            let curved =
                own.touching.iter().any(|&k| region.inequalities[k].half_space().is_none());
            for _ in (self.frame.count()..n).filter(|_| curved) {
                noise.fill_with(|| normal(generator));
                self.frame.remove_from(&mut noise);
                normalise(&mut noise);
                self.slide(point, place, &mut vector, &noise, generator);
            }
        }
        normalise(&mut vector);
        region.column_mut(point, place).copy_from_slice(&vector);
    }

    /// Puts the direction of `vector + step * direction` in `place`, and tests it.
    fn admits(
        &self,
        point: &mut [f64],
        place: usize,
        vector: &[f64],
        step: f64,
        direction: &[f64],
    ) -> bool {
        let column = self.region.column_mut(point, place);
        column.copy_from_slice(vector);
        add_scaled(column, step, direction);
        normalise(column);
        self.region.passes(&self.region.free[place].touching, point, self.floor)
    }

    fn slide(
        &self,
        point: &mut [f64],
        place: usize,
        vector: &mut [f64],
        direction: &[f64],
        generator: &mut Generator,
    ) {
        let along = dot(vector, direction);
        let reach = (along * along + 2.0 * generator.sample::<f64, _>(Exp1)).sqrt();
        let (mut low, mut high) = (-reach - along, reach - along);
        // Flat walls through the origin cut the bracket at once, unless they are relaxed.
        let mut is_cut_exactly = self.floor >= -ROUNDING;
        for &index in self.region.free[place].touching.iter().filter(|_| self.floor >= -ROUNDING) {
            let Some((_, wall)) = self.region.inequalities[index].half_space() else {
                is_cut_exactly = false;
                continue;
            };
            let (height, slope) = (dot(wall, vector).max(0.0), dot(wall, direction));
            if slope > 0.0 {
                low = low.max(-height / slope);
            } else if slope < 0.0 {
                high = high.min(-height / slope);
            }
        }
        let accepts = |step| is_cut_exactly || self.admits(point, place, vector, step, direction);
        let step = shrink((low, high), generator, accepts);
        add_scaled(vector, step.unwrap_or(0.0), direction);
    }

    fn turn_pair(&self, point: &mut [f64], (a, b): (usize, usize), generator: &mut Generator) {
        let (region, n) = (self.region, self.region.variables);
        let old = [region.column(point, a), region.column(point, b)].concat();
        let mut turn = |angle: f64| {
            let (sin, cos) = angle.sin_cos();
            for i in 0..n {
                point[a * n + i] = cos * old[i] + sin * old[n + i];
                point[b * n + i] = cos * old[n + i] - sin * old[i];
            }
            [a, b].iter().all(|&own| region.passes(&region.free[own].touching, point, self.floor))
        };
        if shrink(whole_circle(generator), generator, &mut turn).is_none() {
            turn(0.0);
        }
    }

    /// Elliptical slice steps (Murray, Adams and MacKay, 2010) on the normal vectors that the
    /// columns are made from. The later columns follow, so this serves any equalities.
    fn move_sources(&mut self, point: &mut [f64], generator: &mut Generator) {
        let (region, n) = (self.region, self.region.variables);
        let Self { sequence, floor, is_uniform, .. } = self;
        let mut sources = sequence.draw_sources(point, generator);
        let mut trial = point.to_vec();
        for place in 0..region.free.len() {
            let least =
                if *is_uniform { sequence.weight(point) * generator.random::<f64>() } else { 0.0 };
            let old = region.column(&sources, place).to_vec();
            let fresh: Vec<f64> = (0..n).map(|_| normal(generator)).collect();
            let accepts = |angle: f64| {
                let (sin, cos) = angle.sin_cos();
                (0..n).for_each(|i| sources[place * n + i] = cos * old[i] + sin * fresh[i]);
                trial[place * n..].copy_from_slice(&sources[place * n..]);
                let fits = (place..region.free.len()).all(|later| {
                    sequence.settle(&mut trial, later)
                        && region.passes(&region.free[later].closing, &trial, *floor)
                });
                fits && (!*is_uniform || sequence.weight(&trial) > least)
            };
            if shrink(whole_circle(generator), generator, accepts).is_some() {
                point.copy_from_slice(&trial);
            } else {
                trial.copy_from_slice(point);
                region.column_mut(&mut sources, place).copy_from_slice(&old);
            }
        }
    }

    fn run(&mut self, point: &mut [f64], sweeps: usize, generator: &mut Generator) -> Vec<f64> {
        let mut visited = Vec::with_capacity(sweeps * point.len());
        for _ in 0..sweeps {
            self.sweep(point, generator);
            visited.extend_from_slice(point);
        }
        visited
    }

    /// Runs on from `point` until that is forgotten, and says whether it was within the limit.
    pub fn mix(
        &mut self,
        point: &mut [f64],
        generator: &mut Generator,
        monitor: &Monitor,
    ) -> Result<bool> {
        let (entries, start) = (point.len(), point.to_vec());
        let mut visited = start.clone();
        for sweeps in [2, 4] {
            self.adapt(visited.chunks_exact(entries));
            visited = self.run(point, sweeps, generator);
        }
        let mut sweeps = FIRST_RUN;
        loop {
            monitor.check()?;
            self.adapt(visited.chunks_exact(entries));
            visited = self.run(point, sweeps, generator);
            let has_mixed = (0..entries).all(|entry| {
                let trace: Vec<f64> = visited[entry..].iter().step_by(entries).copied().collect();
                let is_fixed = trace.iter().all(|x| (x - trace[0]).abs() < ROUNDING);
                is_fixed || effective_sample_size(&trace) >= ENOUGH_EFFECTIVE
            });
            if has_mixed || sweeps * entries > LONGEST_RUN {
                // The test looked at the last state, so the draw is one that it did not choose.
                self.run(point, sweeps / 6, generator);
                let moved = point.iter().zip(&start).any(|(a, b)| (a - b).abs() > ROUNDING);
                return Ok(has_mixed && moved);
            }
            sweeps *= 2;
        }
    }
}
