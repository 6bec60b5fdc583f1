//! Proven bounds on how many values each shock can take.

use super::blocks::Block;
use super::outline::Outline;
use super::span::Span;
use super::variety::Site;
use crate::restrict::{Column, Normalisation, Scheme};
use std::collections::HashMap;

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

/// The most values that each column can take, and that the columns of interest can take together.
///
/// A block depends on earlier ones through their span, and through the columns that its equations
/// touch. A block that fills its space has the same span at all its roots, which is why the shocks
/// after a cycle can still be unique.
pub fn column_bounds(
    scheme: &Scheme,
    outline: &Outline,
    bounds: &[f64],
) -> (HashMap<Column, f64>, f64) {
    // Each thing is decided by the roots chosen in a set of blocks.
    let mut spans = vec![Vec::new(); scheme.regimes];
    let mut deciders: HashMap<Column, Vec<usize>> = HashMap::new();
    for (index, block) in outline.blocks.iter().enumerate() {
        let mut own = vec![index];
        own.extend(block.spaces.iter().flat_map(|space| &spans[space.regime]));
        own.extend(block.links().flat_map(|column| &deciders[&column]));
        own.sort_unstable();
        own.dedup();
        for space in &block.spaces {
            if block.columns.iter().filter(|c| c.regime == space.regime).count() < space.dimension {
                spans[space.regime].clone_from(&own);
            }
        }
        deciders.extend(block.columns.iter().map(|&column| (column, own.clone())));
    }
    let count = |columns: &[Column]| {
        let decides = |block: &usize| columns.iter().any(|column| deciders[column].contains(block));
        (0..bounds.len()).filter(decides).map(|block| bounds[block]).product::<f64>()
    };
    let selected: Vec<Column> = scheme.columns_of(&scheme.selected).collect();
    (deciders.keys().map(|&column| (column, count(&[column]))).collect(), count(&selected))
}
