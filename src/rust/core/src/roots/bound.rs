//! Proven upper bounds on the number of isolated roots.

use super::system::System;
use dense::Matrix;
use statrs::function::factorial::binomial;
use std::collections::HashMap;

/// Counting stops after this many steps, a few hundredths of a second.
const STEP_BUDGET: usize = 1_000_000;

/// The multihomogeneous Bézout number: the ways to give each quadric to one of its two groups so
/// that each group gets as many as its freedom. For plain zeros it counts tournaments. Where the
/// count is too long, the product of the degrees stands in.
pub fn bezout_number(system: &System) -> f64 {
    let size = system.groups.len();
    let mut needs: Vec<i64> = (0..size).map(|group| system.freedom(group) as i64).collect();
    let mut games = vec![vec![0; size]; size];
    let mut factor = 1.0;
    for &[first, second] in system.quadrics.iter().map(|quadric| &quadric.groups) {
        if first == second {
            needs[first] -= 1;
            factor *= 2.0;
        } else {
            games[first.min(second)][first.max(second)] += 1;
        }
    }
    let alike = (0..size).all(|g| (g + 1..size).all(|h| games[g][h] == games[0][size - 1]));
    let mut counter = Counter { games, alike, known: HashMap::new(), steps: 0 };
    match counter.count(needs) {
        Some(count) => factor * count,
        None => 2f64.powi(system.quadrics.len() as i32),
    }
}

struct Counter {
    games: Vec<Vec<i64>>,
    /// Whether all pairs of groups share equally many quadrics, so that their order is immaterial.
    alike: bool,
    known: HashMap<Vec<i64>, f64>,
    steps: usize,
}

impl Counter {
    /// `needs` belongs to the last groups; the earlier ones are settled.
    fn count(&mut self, mut needs: Vec<i64>) -> Option<f64> {
        if needs.is_empty() {
            return Some(1.0);
        }
        if self.alike {
            needs.sort_unstable();
        }
        if let Some(&count) = self.known.get(&needs) {
            return Some(count);
        }
        let count = self.share(&mut needs.clone(), 1)?;
        self.known.insert(needs, count);
        Some(count)
    }

    /// Splits the quadrics between the first group and each of the others from `rival` on.
    fn share(&mut self, needs: &mut [i64], rival: usize) -> Option<f64> {
        self.steps += 1;
        if self.steps > STEP_BUDGET {
            return None;
        }
        if rival == needs.len() {
            return if needs[0] == 0 { self.count(needs[1..].to_vec()) } else { Some(0.0) };
        }
        let first = self.games.len() - needs.len();
        let games = self.games[first][first + rival];
        let mut total = 0.0;
        for won in (games - needs[rival]).max(0)..=games.min(needs[0]) {
            needs[0] -= won;
            needs[rival] -= games - won;
            total += binomial(games as u64, won as u64) * self.share(needs, rival + 1)?;
            needs[0] += won;
            needs[rival] += games - won;
        }
        Some(total)
    }
}

/// The degree of O(n), twice that of SO(n), by the determinant of Brandt, Bruce, Brysiewicz, Krone
/// and Robeva (2017). Past the orders where rounding leaves it exact, there is no bound.
pub fn orthogonal_degree(order: usize) -> f64 {
    if order > 10 {
        return f64::INFINITY;
    }
    let entry = |i: usize, j: usize| {
        binomial((2 * order - 2 * i - 2 * j - 4) as u64, (order - 2 * i - 2) as u64)
    };
    let matrix = Matrix::from_fn(order / 2, order / 2, entry);
    let determinant = if order < 2 { 1.0 } else { dense::log_abs_det(matrix.as_ref()).exp() };
    2f64.powi(order as i32) * determinant.round()
}
