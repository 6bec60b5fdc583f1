//! Proven bounds on how many values each shock can take. They tighten those of the paper's
//! Proposition 4 and Corollary 4, which multiply the degrees of all equations.

use super::blocks::{Block, Space};
use super::outline::Outline;
use super::span::Span;
use super::variety::Site;
use crate::restrict::{Column, Combination, Normalisation, Scheme};
use std::collections::{BTreeSet, HashMap};

const STRUCTURAL_ZERO: f64 = 1e-9;

/// For each block, the most roots that it has after normalisation, given the earlier columns.
pub fn block_bounds(scheme: &Scheme, outline: &Outline) -> Vec<f64> {
    let sites = || outline.samples.iter().map(|sample| &sample.site);
    let bound = |block: &Block| {
        // A sign that the normalisation leaves open gives the blocks that use it two problems.
        let open = |&column: &Column| {
            let own_is_zero =
                |site| own_entries(scheme, site, column)[column.shock].abs() < STRUCTURAL_ZERO;
            scheme.oriented_by_signs(column.shock) || sites().any(own_is_zero)
        };
        let linked =
            |column: &Column| outline.blocks.iter().flat_map(Block::links).any(|c| c == *column);
        let doubled = block.groups.iter().filter(|(columns, anchored)| {
            !anchored && columns.iter().all(open) && columns.iter().any(linked)
        });
        let single = block.columns.len() == 1 && block.lacking == 0 && !block.is_recursive();
        if single
            && !open(&block.columns[0])
            && sites().all(|site| roots_are_opposed(scheme, outline, block, site))
        {
            return 1.0;
        }
        block.frames.bound() * 2f64.powi(doubled.count() as i32)
    };
    outline.blocks.iter().map(bound).collect()
}

/// For every shock, the entry that the normalisation looks at for `column`.
fn own_entries(scheme: &Scheme, site: &Site, Column { regime, shock }: Column) -> Vec<f64> {
    let entry = |j: usize| match scheme.normalisation {
        Normalisation::Impact => site.impact[regime][(shock, j)],
        _ => site.inverse[regime][(j, shock)],
    };
    (0..scheme.variables).map(entry).collect()
}

/// Whether a lone column's two roots have own entries of opposite sign, so that one is removed.
/// They are mirror images, and so they do if the own entry is zero midway between them.
fn roots_are_opposed(scheme: &Scheme, outline: &Outline, block: &Block, site: &Site) -> bool {
    let (n, column, variety) = (scheme.variables, block.columns[0], &outline.variety);
    let axis = |shock: usize| (0..n).map(|k| f64::from(k == shock)).collect::<Vec<_>>();
    let mut fixed = Span::default();
    block.spaces[0].earlier.iter().for_each(|&shock| _ = fixed.add(&axis(shock)));
    let earlier = outline.blocks.iter().take_while(|other| other.columns != block.columns);
    let known: Vec<Column> =
        earlier.flat_map(|other| other.columns.clone()).chain([column]).collect();
    for (constraint, equation) in variety.constraints.iter().zip(scheme.equations()) {
        let used = outline.used.iter().any(|used| used.restriction == equation.restriction);
        if used && equation.columns().all(|other| known.contains(&other)) {
            let mut row = vec![0.0; n];
            for summand in constraint.summands.iter().filter(|summand| summand.column == column) {
                row.iter_mut()
                    .zip(variety.values(summand, site))
                    .for_each(|(sum, v)| *sum += summand.weight * v);
            }
            fixed.add(&row);
        }
    }
    let Some(offset) = fixed.outside(&axis(column.shock)) else { return false };
    let own = own_entries(scheme, site, column);
    fixed.rank() == n - 1 && (own[column.shock] - dense::dot(&own, &offset)).abs() < STRUCTURAL_ZERO
}

/// For each column, the blocks whose choice of root decides it.
///
/// A block depends on earlier ones through their span, and through the columns that its equations
/// touch. Blocks that together fill the space which their shared zeros leave have the same span at
/// all their roots, which is why the shocks after a cycle or a calibration can still be unique.
fn deciders(scheme: &Scheme, outline: &Outline) -> HashMap<Column, Vec<usize>> {
    let mut spans = vec![Vec::new(); scheme.regimes];
    // For each regime, the runs of blocks up to here: what decides the span before one, and the
    // zeros that all its columns share.
    let mut runs: Vec<Vec<(Vec<usize>, Vec<Combination>)>> = vec![Vec::new(); scheme.regimes];
    let mut deciders: HashMap<Column, Vec<usize>> = HashMap::new();
    for (index, block) in outline.blocks.iter().enumerate() {
        let mut own = vec![index];
        own.extend(block.spaces.iter().flat_map(|space| &spans[space.regime]));
        own.extend(block.links().flat_map(|column| &deciders[&column]));
        own.sort_unstable();
        own.dedup();
        for Space { regime, earlier, common, .. } in &block.spaces {
            let runs = &mut runs[*regime];
            runs.iter_mut().for_each(|(_, shared)| shared.retain(|zero| common.contains(zero)));
            runs.push((spans[*regime].clone(), common.clone()));
            let solved = earlier.len()
                + block.columns.iter().filter(|column| column.regime == *regime).count();
            let filled = runs.iter().find(|(_, shared)| solved + shared.len() == scheme.variables);
            spans[*regime].clone_from(filled.map_or(&own, |(before, _)| before));
        }
        deciders.extend(block.columns.iter().map(|&column| (column, own.clone())));
    }
    deciders
}

/// The most values that each shock can take, and that the shocks of interest can take together.
///
/// Components that are solved in different ways each add their own values, unless the same
/// equations decide the shocks on both.
pub fn bounds_by_shock(scheme: &Scheme, outline: &Outline) -> (Vec<f64>, f64) {
    let outlines = std::iter::successors(Some(outline), |outline| outline.rest.as_deref());
    let ways: Vec<_> =
        outlines.map(|own| (own, block_bounds(scheme, own), deciders(scheme, own))).collect();
    let count = |shocks: &[usize]| {
        let mut counts = HashMap::new();
        for (outline, bounds, deciders) in &ways {
            let decides = |block: &usize| {
                scheme.columns_of(shocks).any(|column| deciders[&column].contains(block))
            };
            let deciding: Vec<usize> = (0..bounds.len()).filter(decides).collect();
            let before = &outline.blocks[..deciding.last().map_or(0, |last| last + 1)];
            let known = |column: Column| before.iter().any(|block| block.columns.contains(&column));
            let equations = outline.used.iter().filter(|equation| equation.columns().all(known));
            let equations: BTreeSet<usize> =
                equations.map(|equation| equation.restriction).collect();
            let lacking: Vec<Column> =
                outline.lacking.iter().copied().filter(|&column| known(column)).collect();
            counts
                .entry((equations, lacking))
                .or_insert(deciding.iter().map(|&block| bounds[block]).product::<f64>());
        }
        counts.values().sum::<f64>()
    };
    ((0..scheme.variables).map(|shock| count(&[shock])).collect(), count(&scheme.selected))
}
