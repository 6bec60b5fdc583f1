//! Summaries over draws. Each returns a matrix with a column for each row of R's data frame: the
//! position of its cell, and then its numbers.

use crate::arguments::{Arguments, positions, with_dim};
use crate::failure::Outcome;
use crate::forms::read_starts;
use crate::worker;
use extendr_api::prelude::*;
use locsvar_core::error::Result as CoreResult;
use locsvar_core::infer::summaries::{self, Band, Cell, Draws, Interval, Labelled, SetKind};

fn read_draws(arguments: &Arguments) -> Outcome<Draws<'_>> {
    Ok(Draws {
        starts: read_starts(arguments)?,
        labels: arguments.indices("labels")?,
        weights: arguments.reals("weight")?,
        kind: if arguments.flag("intervals")? { SetKind::Intervals } else { SetKind::Points },
    })
}

fn summarise<const WIDTH: usize>(
    arguments: &Arguments,
    rows: impl Fn(&Cell) -> Vec<[f64; WIDTH]> + Sync,
) -> Outcome<Robj> {
    let (draws, table) = (read_draws(arguments)?, arguments.reals("values")?);
    let cells = arguments.indices("cells")?;
    let found = worker::run(arguments, |monitor| {
        summaries::summarise(&draws, table, &cells, monitor, &rows)
    })?;
    let mut numbers = Vec::new();
    for (&cell, rows) in cells.iter().zip(found) {
        numbers.extend(rows.into_iter().flat_map(|row| [position(cell)].into_iter().chain(row)));
    }
    let dim = [WIDTH + 1, numbers.len() / (WIDTH + 1)];
    with_dim(numbers, &dim)
}

fn position(index: usize) -> f64 {
    (index + 1) as f64
}

fn ends(interval: Interval) -> [f64; 2] {
    [interval.lower, interval.upper]
}

pub fn hpd_regions(arguments: &Arguments) -> Outcome<Robj> {
    let levels = arguments.reals("levels")?;
    summarise(arguments, |cell| {
        let regions = levels.iter().zip(summaries::hpd_regions(cell, levels));
        let rows = regions.flat_map(|(&level, pieces)| {
            pieces.into_iter().map(move |piece| [level, piece.lower, piece.upper])
        });
        rows.collect()
    })
}

pub fn solution_bands(arguments: &Arguments) -> Outcome<Robj> {
    let levels = arguments.reals("levels")?;
    let row = |Band { label, level, mean, median, interval }| {
        [position(label), mean, median, interval.lower, interval.upper, level]
    };
    summarise(arguments, |cell| {
        summaries::solution_bands(cell, levels).into_iter().map(row).collect()
    })
}

/// `centres` is labels by cells. Each run of `family` cells in a row shares one tail probability.
pub fn confidence_sets(arguments: &Arguments) -> Outcome<Robj> {
    let (draws, table) = (read_draws(arguments)?, arguments.reals("values")?);
    let (centres, level) = (arguments.matrix("centres")?.to_owned(), arguments.number("level")?);
    let cells = arguments.indices("cells")?;
    let families = cells.chunks(arguments.count("family")?);
    let tails = worker::run(arguments, |monitor| {
        let tail = |family: &[usize]| {
            let each =
                summaries::summarise(&draws, table, family, monitor, summaries::least_tails)?;
            let least = |draw: usize| each.iter().map(|tails| tails[draw]).fold(0.5, f64::min);
            let tail = summaries::common_tail((0..draws.count()).map(least).collect(), level);
            Ok(vec![tail; family.len()])
        };
        Ok(families.map(tail).collect::<CoreResult<Vec<_>>>()?.concat())
    })?;
    summarise(arguments, |cell| {
        let tail = tails[cell.index];
        let row =
            |Labelled { label, interval }| [position(label), interval.lower, interval.upper, tail];
        let centres = centres.col_as_slice(cell.index);
        summaries::confidence_intervals(cell, centres, tail).into_iter().map(row).collect()
    })
}

pub fn bias_scores(arguments: &Arguments) -> Outcome<Robj> {
    let centres = arguments.matrix("centres")?.to_owned();
    summarise(arguments, |cell| {
        let scores = summaries::bias_scores(cell, centres.col_as_slice(cell.index)).into_iter();
        scores.enumerate().map(|(label, (_, score))| [position(label), score]).collect()
    })
}

pub fn projection_sets(arguments: &Arguments) -> Outcome<Robj> {
    let (kept, switching) = (arguments.indices("kept")?, arguments.flag("switching")?);
    let row = |Labelled { label, interval }| [position(label), interval.lower, interval.upper];
    summarise(arguments, |cell| {
        let ranges = if switching {
            summaries::switching_projection(cell, &kept)
        } else {
            summaries::fixed_projection(cell, &cell.draws.labels, &kept)
        };
        ranges.into_iter().map(row).collect()
    })
}

pub fn mean_range(arguments: &Arguments) -> Outcome<Robj> {
    summarise(arguments, |cell| vec![ends(summaries::mean_range(cell))])
}

pub fn probability_range(arguments: &Arguments) -> Outcome<Robj> {
    let (lower, upper) = (arguments.number("lower")?, arguments.number("upper")?);
    summarise(arguments, |cell| {
        vec![ends(summaries::probability_range(cell, Interval { lower, upper }))]
    })
}

pub fn robust_interval(arguments: &Arguments) -> Outcome<Robj> {
    let needed = arguments.count("needed")?;
    summarise(arguments, |cell| vec![ends(summaries::shortest_interval(cell, needed))])
}

pub fn robust_union(arguments: &Arguments) -> Outcome<Robj> {
    let (needed, kept) = (arguments.count("needed")?, arguments.indices("kept")?);
    summarise(arguments, |cell| {
        summaries::short_union(cell, needed, &kept).into_iter().map(ends).collect()
    })
}

/// The labels that the paper's rule gives the solutions from the one column in `values`.
pub fn anchor_labels(arguments: &Arguments) -> Outcome<Robj> {
    let draws = read_draws(arguments)?;
    let cell = Cell::new(&draws, arguments.reals("values")?);
    Ok(positions(summaries::cluster_labels(&cell, &arguments.indices("kept")?)).into())
}
