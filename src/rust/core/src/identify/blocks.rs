//! Splits a square set of equations into blocks of columns that can be solved one after another.

use crate::restrict::{Column, Combination, Equation, linked_groups};
use crate::roots::{FrameVector, Frames, Part, Row, Source};
use pathfinding::prelude::strongly_connected_components;

/// Columns that must be solved together, once those of the earlier blocks are known.
#[derive(Debug, Clone)]
pub struct Block {
    pub columns: Vec<Column>,
    /// Columns that equations link, and whether they are anchored.
    pub groups: Vec<(Vec<Column>, bool)>,
    /// One per regime that it has columns in.
    pub spaces: Vec<Space>,
    /// The equations that are not common to a space, in the order of their groups.
    pub rows: Vec<BlockRow>,
    /// Restrictions that it lacks. Its columns are then one choice among many.
    pub lacking: usize,
    pub frames: Frames,
}

/// The block's columns in one regime are orthogonal to `earlier` columns and to `common` rows.
#[derive(Debug, Clone)]
pub struct Space {
    pub regime: usize,
    pub earlier: Vec<usize>,
    pub common: Vec<Combination>,
    pub dimension: usize,
}

#[derive(Debug, Clone)]
pub struct BlockRow {
    /// On the block's columns, by their place in it.
    pub inner: Vec<(usize, Combination)>,
    /// On earlier columns.
    pub outer: Vec<(Column, Combination)>,
    pub constant: f64,
    pub group: usize,
}

/// Gives each pair of columns an equation that touches one of the two, by augmenting paths.
/// `None` if there is no such matching, which the rank condition rules out.
fn match_pairs(pairs: &[[Column; 2]], touched: &[Vec<Column>]) -> Option<Vec<usize>> {
    fn place(
        pair: usize,
        options: &[Vec<usize>],
        owners: &mut [Option<usize>],
        seen: &mut [bool],
    ) -> bool {
        let vacant = options[pair].iter().copied().find(|&equation| owners[equation].is_none());
        let found = vacant.or_else(|| {
            options[pair].iter().copied().find(|&equation| {
                !std::mem::replace(&mut seen[equation], true)
                    && owners[equation].is_some_and(|owner| place(owner, options, owners, seen))
            })
        });
        found.inspect(|&equation| owners[equation] = Some(pair)).is_some()
    }
    let of_pair = |pair: &[Column; 2]| {
        (0..touched.len())
            .filter(|&k| pair.iter().any(|column| touched[k].contains(column)))
            .collect()
    };
    let options: Vec<Vec<usize>> = pairs.iter().map(of_pair).collect();
    let mut owners = vec![None; touched.len()];
    for pair in 0..pairs.len() {
        place(pair, &options, &mut owners, &mut vec![false; touched.len()]).then_some(())?;
    }
    owners.into_iter().collect()
}

/// The blocks, in an order of solution. `lacking` names a column once for each restriction that
/// it would need on top of `equations`.
pub fn split(
    variables: usize,
    columns: &[Column],
    pairs: &[[Column; 2]],
    equations: &[Equation],
    lacking: &[Column],
) -> Option<Vec<Block>> {
    let real = equations.iter().map(|equation| equation.columns().collect());
    let touched: Vec<Vec<Column>> =
        real.chain(lacking.iter().map(|&column| vec![column])).collect();
    let owners = match_pairs(pairs, &touched)?;
    // Both columns of a pair wait for all the columns of the equation that settles their angle.
    let needs = |column: &Column| {
        let settling =
            owners.iter().zip(&touched).filter(|(pair, _)| pairs[**pair].contains(column));
        settling.flat_map(|(_, columns)| columns.iter().copied()).collect::<Vec<_>>()
    };
    let mut waiting = strongly_connected_components(columns, needs);
    waiting.iter_mut().for_each(|component| component.sort_unstable());
    waiting.sort_unstable();
    let (mut solved, mut blocks) = (Vec::new(), Vec::new());
    while !waiting.is_empty() {
        let ready = |own: &Vec<Column>| {
            own.iter().flat_map(needs).all(|c| solved.contains(&c) || own.contains(&c))
        };
        let own = waiting.remove(waiting.iter().position(ready)?);
        let completed = equations.iter().filter(|equation| {
            equation.columns().any(|c| own.contains(&c))
                && equation.columns().all(|c| own.contains(&c) || solved.contains(&c))
        });
        let completed = completed.map(|equation| equation.scaled_for(&own)).collect();
        blocks.push(Block::new(variables, &own, &solved, completed, lacking));
        solved.extend(own);
    }
    Some(blocks)
}

impl Block {
    fn new(
        variables: usize,
        columns: &[Column],
        solved: &[Column],
        mut equations: Vec<Equation>,
        lacking: &[Column],
    ) -> Self {
        let groups = linked_groups(columns, &equations);
        let group_of =
            |column: Column| groups.iter().position(|g| g.0.contains(&column)).unwrap_or_default();
        let space = |own: &[Column]| {
            let is_zero = |equation: &Equation, column: Column, atoms: &Combination| {
                equation.is_plain_zero()
                    && equation.parts[0].0 == column
                    && equation.parts[0].1 == *atoms
            };
            let zeros = equations.iter().filter(|e| e.is_plain_zero() && e.touches(own[0]));
            let common: Vec<Combination> = zeros
                .map(|equation| equation.parts[0].1.clone())
                .filter(|atoms| {
                    own.iter().all(|&column| equations.iter().any(|e| is_zero(e, column, atoms)))
                })
                .collect();
            equations.retain(|e| {
                !own.iter().any(|&column| common.iter().any(|atoms| is_zero(e, column, atoms)))
            });
            let regime = own[0].regime;
            let earlier: Vec<_> =
                solved.iter().filter(|c| c.regime == regime).map(|c| c.shock).collect();
            Space { regime, dimension: variables - earlier.len() - common.len(), earlier, common }
        };
        let spaces: Vec<Space> = columns.chunk_by(|a, b| a.regime == b.regime).map(space).collect();
        let row = |equation: Equation| {
            let (mut inner, mut outer) = (Vec::new(), Vec::new());
            for (column, atoms) in equation.parts {
                match columns.iter().position(|&own| own == column) {
                    Some(place) => inner.push((place, atoms)),
                    None => outer.push((column, atoms)),
                }
            }
            BlockRow {
                group: group_of(columns[inner[0].0]),
                inner,
                outer,
                constant: equation.constant,
            }
        };
        let mut rows: Vec<BlockRow> = equations.into_iter().map(row).collect();
        rows.sort_by_key(|row| row.group);

        let vector = |&column: &Column| FrameVector {
            space: spaces
                .iter()
                .position(|space| space.regime == column.regime)
                .unwrap_or_default(),
            group: group_of(column),
        };
        let anchored: Vec<bool> = groups.iter().map(|group| group.1).collect();
        let dimensions = spaces.iter().map(|space| space.dimension).collect();
        let mut frames = Frames::new(dimensions, columns.iter().map(vector).collect(), &anchored);
        let lacking: Vec<usize> = (0..columns.len())
            .flat_map(|place| {
                lacking.iter().filter(move |&&c| c == columns[place]).map(move |_| place)
            })
            .collect();
        let mut family: Vec<Row> = rows.iter().map(|row| row.family(&rows, &frames)).collect();
        family.extend(lacking.iter().map(|&place| Row {
            group: group_of(columns[place]),
            parts: vec![Part { unknowns: frames.places[place].clone(), source: Source::Free }],
        }));
        family.sort_by_key(|row| row.group);
        frames.set_rows(family);
        Self { columns: columns.to_vec(), groups, spaces, rows, lacking: lacking.len(), frames }
    }

    /// The earlier columns that its equations touch.
    pub fn links(&self) -> impl Iterator<Item = Column> + '_ {
        self.rows.iter().flat_map(|row| row.outer.iter().map(|(column, _)| *column))
    }

    /// One column, whose sign no equation fixes. A model of such blocks alone is globally
    /// identified (Proposition 1); lone columns with constants are triangular (Proposition 3).
    pub fn is_recursive(&self) -> bool {
        self.columns.len() == 1 && !self.groups[0].1
    }
}

impl BlockRow {
    pub fn has_constant(&self) -> bool {
        self.constant != 0.0 || !self.outer.is_empty()
    }

    /// Rows on one column that restrict the same quantity share their coefficients. That is often
    /// why a scheme has far fewer roots than its bound.
    fn family(&self, rows: &[Self], frames: &Frames) -> Row {
        let same = |other: &Self| other.inner.len() == 1 && other.inner[0].1 == self.inner[0].1;
        let source = match rows.iter().position(same) {
            Some(first) if self.inner.len() == 1 => Source::Shared(first),
            _ => Source::Free,
        };
        let part = |&(place, _): &(usize, _)| Part {
            unknowns: frames.places[place].clone(),
            source: source.clone(),
        };
        let anchor = frames.anchors[self.group].filter(|_| self.has_constant());
        let constant = anchor.map(|h| Part { unknowns: h..h + 1, source: Source::Free });
        Row { group: self.group, parts: self.inner.iter().map(part).chain(constant).collect() }
    }
}
