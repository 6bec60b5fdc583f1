//! A kernel density in which every mode has its own bandwidth and its own grid.
//!
//! One bandwidth for all draws would smear narrow, distant modes together, and one grid could not
//! resolve them.

use super::bands::quantile;
use super::cell::{Cell, by_label};
use super::interval::Interval;
use statrs::statistics::Statistics;

/// Fewer values than this say too little about their own spread.
const SMALL: usize = 20;
/// Values are two modes if a cut explains this share of their variance. It explains 0.64 of a
/// normal distribution's and 0.75 of a uniform one's.
const SEPARATED: f64 = 0.82;
/// Grid points in one bandwidth, and in the half-width at which the kernel is cut off.
const RESOLUTION: usize = 4;
const REACH: usize = 4 * RESOLUTION;

#[derive(Debug, Clone, Copy)]
pub struct Point {
    pub value: f64,
    pub weight: f64,
}

pub fn sort(points: &mut [Point]) {
    points.sort_by(|a, b| a.value.total_cmp(&b.value));
}

/// The points that have weight, in rising order, for each label.
pub fn points_by_label(cell: &Cell) -> Vec<Vec<Point>> {
    let point = |i: usize| Point { value: cell.values[i], weight: cell.draws.weights[i] };
    let mut groups = by_label(&cell.draws.labels, point);
    for points in &mut groups {
        points.retain(|point| point.weight > 0.0);
        sort(points);
    }
    groups.retain(|points| !points.is_empty());
    groups
}

fn range(points: &[Point]) -> Interval {
    Interval { lower: points[0].value, upper: points[points.len() - 1].value }
}

/// The values moved and scaled onto [0, 1], where no square overflows.
fn standardised(points: &[Point]) -> Vec<f64> {
    let range = range(points);
    points.iter().map(|point| (point.value - range.lower) / range.length()).collect()
}

/// Splits a label's points where they form distinct modes, as when a normalisation flips a sign.
fn split<'a>(cell: &Cell, points: &'a [Point]) -> Vec<&'a [Point]> {
    if points.len() < 2 * SMALL || cell.is_point(range(points)) {
        return vec![points];
    }
    let values = standardised(points);
    let (n, mean) = (values.len(), values.iter().mean());
    let mut below = 0.0;
    let between = values.iter().zip(1..n).map(|(value, size)| {
        below += value - mean;
        (size, below * below / (size * (n - size)) as f64)
    });
    let large = between.filter(|&(size, _)| size.min(n - size) >= SMALL);
    match large.max_by(|a, b| a.1.total_cmp(&b.1)) {
        Some((size, variance)) if variance > SEPARATED * values.iter().population_variance() => {
            [split(cell, &points[..size]), split(cell, &points[size..])].concat()
        }
        _ => vec![points],
    }
}

/// Silverman's measure of spread; zero for a value that a restriction fixes.
fn spread(cell: &Cell, points: &[Point]) -> f64 {
    if cell.is_point(range(points)) {
        return 0.0;
    }
    let (values, length) = (standardised(points), range(points).length());
    let deviation = length * values.iter().std_dev();
    let quartiles = length * (quantile(&values, 0.75) - quantile(&values, 0.25)) / 1.349;
    let tied = quartiles <= cell.noise(points[points.len() / 2].value);
    if tied { deviation } else { deviation.min(quartiles) }
}

/// Adds to `density` the Gaussian kernels of a run of points, binned linearly on a grid.
fn add_run(points: &[Point], bandwidth: f64, places: &[f64], density: &mut [f64]) {
    let (range, step) = (range(points), bandwidth / RESOLUTION as f64);
    let position = |value: f64| (value - range.lower) / step + REACH as f64;
    let mut bins = vec![0.0; (range.length() / step) as usize + 2 * REACH + 3];
    for point in points {
        let at = position(point.value);
        bins[at as usize] += point.weight * (1.0 - at.fract());
        bins[at as usize + 1] += point.weight * at.fract();
    }
    let kernel: [f64; 2 * REACH + 1] = std::array::from_fn(|k| {
        (-0.5 * ((k as f64 - REACH as f64) / RESOLUTION as f64).powi(2)).exp() / bandwidth
    });
    let mut grid = vec![0.0; bins.len()];
    for (bin, mass) in bins.iter().enumerate().filter(|(_, mass)| **mass > 0.0) {
        grid[bin - REACH..].iter_mut().zip(kernel).for_each(|(sum, k)| *sum += mass * k);
    }
    let first = places.partition_point(|&place| position(place) < 0.0);
    for (place, sum) in places[first..].iter().zip(&mut density[first..]) {
        let at = position(*place);
        let Some(&[below, above, ..]) = grid.get(at as usize..) else { break };
        *sum += below + at.fract() * (above - below);
    }
}

/// The density, up to a factor, at the rising `places`. It is infinite at a point mass.
pub fn density(cell: &Cell, groups: &[Vec<Point>], places: &[f64]) -> Vec<f64> {
    let modes: Vec<&[Point]> = groups.iter().flat_map(|points| split(cell, points)).collect();
    let spreads: Vec<f64> = modes.iter().map(|points| spread(cell, points)).collect();
    let usual = modes.iter().zip(&spreads).filter(|(_, spread)| **spread > 0.0);
    let (most, usual) =
        usual.max_by_key(|mode| mode.0.len()).map_or((0, 0.0), |m| (m.0.len(), *m.1));

    let mut density = vec![0.0; places.len()];
    for (points, own) in modes.into_iter().zip(spreads) {
        let spread = if points.len() < SMALL.min(most) { own.max(usual) } else { own };
        let bandwidth = 1.06 * spread * (points.len() as f64).powf(-0.2);
        if !bandwidth.is_normal() {
            let mass = places.iter().zip(&mut density).filter(|at| range(points).contains(*at.0));
            mass.for_each(|(_, density)| *density = f64::INFINITY);
            continue;
        }
        // Outliers get grids of their own, so no grid is long and empty.
        let reach = bandwidth * (REACH / RESOLUTION) as f64;
        for run in points.chunk_by(|a, b| b.value - a.value < reach) {
            add_run(run, bandwidth, places, &mut density);
        }
    }
    density
}

#[cfg(test)]
mod tests {
    use super::super::Draws;
    use super::*;
    use crate::random::{normal, stream};

    #[test]
    fn binning_agrees_with_a_sum_of_kernels() {
        let mut generator = stream(1, 0);
        let values: Vec<f64> = (0..500).map(|_| normal(&mut generator)).collect();
        let draws = Draws::with_counts(&[1; 500]);
        let cell = Cell::new(&draws, &values);
        let groups = points_by_label(&cell);
        let bandwidth = 1.06 * spread(&cell, &groups[0]) * 500f64.powf(-0.2);
        let places = [-2.0, -0.3, 0.0, 1.1, 2.0];
        for (place, found) in places.iter().zip(density(&cell, &groups, &places)) {
            let kernel = |value: &f64| (-0.5 * ((value - place) / bandwidth).powi(2)).exp();
            let exact = values.iter().map(kernel).sum::<f64>() / bandwidth;
            assert!((found / exact - 1.0).abs() < 0.01, "{found} against {exact}");
        }
    }
}
