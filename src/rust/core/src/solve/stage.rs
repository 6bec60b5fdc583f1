//! Solves one block for many partial solutions at once, so that their paths fill the lanes. It is
//! the paper's Algorithm 1 in the space that earlier columns leave, or one step of Algorithm 3.

use super::admit::Rotation;
use super::closed_form::{DEPENDENT, lone_column};
use super::orient::{SignGroup, orient_all};
use super::partial::{Roots, Settings};
use crate::error::Result;
use crate::identify::{Block, BlockRow};
use crate::monitor::Monitor;
use crate::orthonormal::Orthonormal;
use crate::random::{orthogonal_matrix, stream};
use crate::restrict::{Basis, Scheme};
use crate::roots::{Completeness, RootFinder};
use dense::{Matrix, dot, norm};

pub struct Stage {
    block: Block,
    signs: Vec<SignGroup>,
    /// `None` for a lone column, which has a closed form.
    pub finder: Option<RootFinder>,
    /// Each space's axes are chosen near these: random at first, so that no coordinate is special,
    /// and then those at the centre of the draws, so that paths are short.
    guides: Vec<Matrix>,
    centre: Vec<f64>,
}

/// The block's problem at one partial solution.
enum Problem {
    /// Orthonormal axes of each space, and the rows in them.
    Posed { axes: Vec<Matrix>, member: Vec<f64> },
    /// A constant is out of any unit vector's reach.
    Unreachable,
    /// A restriction says nothing at this reduced form.
    Degenerate,
}

impl Stage {
    pub fn paths(block: &Block) -> f64 {
        if block.columns.len() == 1 { 1.0 } else { RootFinder::paths_for_frames(&block.frames) }
    }

    pub fn new(
        scheme: &Scheme,
        block: &Block,
        settings: &Settings,
        monitor: &Monitor,
    ) -> Result<Self> {
        let finder = (block.columns.len() > 1)
            .then(|| RootFinder::for_frames(&block.frames, settings.lanes, monitor));
        let turn =
            orthogonal_matrix(&mut stream(0, block.columns[0].shock as u64), scheme.variables);
        Ok(Self {
            signs: block
                .groups
                .iter()
                .map(|(columns, anchored)| SignGroup::new(scheme, columns, !anchored))
                .collect(),
            finder: finder.transpose()?,
            guides: block
                .spaces
                .iter()
                .map(|space| turn.subcols(0, space.dimension).to_owned())
                .collect(),
            centre: Vec::new(),
            block: block.clone(),
        })
    }

    pub fn settle_near(
        &mut self,
        basis: &Basis,
        partial: &Rotation,
        monitor: &Monitor,
    ) -> Result<()> {
        if self.finder.is_some()
            && let Problem::Posed { axes, member } = self.pose(basis, partial)
        {
            self.finder.iter_mut().try_for_each(|finder| finder.settle_near(&member, monitor))?;
            (self.guides, self.centre) = (axes, member);
        }
        Ok(())
    }

    fn axes(&self, index: usize, basis: &Basis, partial: &Rotation) -> Option<Matrix> {
        let (space, guide) = (&self.block.spaces[index], &self.guides[index]);
        let (n, known) = (guide.nrows(), guide.nrows() - space.dimension);
        if known == 0 {
            return Some(guide.clone());
        }
        let mut frame = Orthonormal::new(n);
        for &shock in &space.earlier {
            frame.push(partial.0[space.regime].col_as_slice(shock))?;
        }
        for atoms in &space.common {
            frame.push_sized(&basis.combine(atoms), basis.size(atoms))?;
        }
        for k in 0..space.dimension {
            if frame.push(guide.col_as_slice(k)).is_none() {
                frame.push_any();
            }
        }
        let mut axes = Matrix::zeros(n, space.dimension);
        (0..space.dimension)
            .for_each(|k| axes.col_as_slice_mut(k).copy_from_slice(frame.get(known + k)));
        Some(axes)
    }

    fn pose(&self, basis: &Basis, partial: &Rotation) -> Problem {
        let axes = (0..self.guides.len()).map(|index| self.axes(index, basis, partial));
        let Some(axes): Option<Vec<Matrix>> = axes.collect() else { return Problem::Degenerate };
        let mut member = Vec::new();
        for row in &self.block.rows {
            if let Err(problem) = self.append_row(row, basis, partial, &axes, &mut member) {
                return problem;
            }
        }
        Problem::Posed { axes, member }
    }

    fn append_row(
        &self,
        row: &BlockRow,
        basis: &Basis,
        partial: &Rotation,
        axes: &[Matrix],
        member: &mut Vec<f64>,
    ) -> std::result::Result<(), Problem> {
        let frames = &self.block.frames;
        let (group, start) = (&frames.system.groups[row.group], member.len());
        member.resize(start + group.len(), 0.0);
        let values = &mut member[start..];
        let (mut size, mut reach) = (0.0, 0.0);
        for (place, atoms) in &row.inner {
            let (vector, axes) = (basis.combine(atoms), &axes[frames.space_of(*place)]);
            let part = &mut values[frames.places[*place].start - group.start..][..axes.ncols()];
            part.iter_mut()
                .enumerate()
                .for_each(|(k, value)| *value = dot(axes.col_as_slice(k), &vector));
            (size, reach) = (size + basis.size(atoms), reach + norm(part));
        }
        let linked = row
            .outer
            .iter()
            .map(|(column, atoms)| dot(&basis.combine(atoms), partial.column(*column)));
        let constant = row.constant + linked.sum::<f64>();
        if constant.abs() > reach + DEPENDENT * size {
            return Err(Problem::Unreachable);
        }
        if reach <= DEPENDENT * size {
            return Err(Problem::Degenerate);
        }
        // The same side as at the centre keeps the path between them away from a row of zeros.
        let side = self.centre.get(start..).map_or(1.0, |centre| dot(centre, values));
        let scale = norm(values) * if side < 0.0 { -1.0 } else { 1.0 };
        frames.anchors[row.group].inspect(|h| values[h - group.start] = constant);
        values.iter_mut().for_each(|value| *value /= scale);
        Ok(())
    }

    /// Replaces each reduced form's partial solutions by their extensions to this block.
    pub fn extend(
        &self,
        scheme: &Scheme,
        all: &mut [Roots],
        prove: bool,
        monitor: &Monitor,
    ) -> Result<()> {
        let (mut posed, mut members) = (Vec::new(), Vec::new());
        for (owner, roots) in all.iter_mut().enumerate() {
            for partial in std::mem::take(&mut roots.rotations) {
                monitor.check()?;
                match self.pose(&roots.basis, &partial) {
                    Problem::Posed { axes, member } => {
                        posed.push((owner, partial, axes));
                        members.push(member);
                    }
                    Problem::Unreachable => {}
                    Problem::Degenerate => roots.on_continuum.extend(&self.block.columns),
                }
            }
        }
        let frames = &self.block.frames;
        let found = match &self.finder {
            Some(finder) => finder.real_roots(&members, prove, monitor)?,
            None => members.iter().map(|member| lone_column(frames, member, prove)).collect(),
        };
        for ((owner, partial, axes), found) in posed.into_iter().zip(found) {
            let roots = &mut all[owner];
            roots.completeness = Completeness::min(roots.completeness, found.completeness);
            if !found.on_continuum.is_empty() {
                roots.on_continuum.extend(&self.block.columns);
            }
            for (root, mut rotation) in
                found.isolated.iter().zip(std::iter::repeat_n(partial, found.isolated.len()))
            {
                for (place, &column) in self.block.columns.iter().enumerate() {
                    let (axes, target) =
                        (&axes[frames.space_of(place)], rotation.column_mut(column));
                    for (k, weight) in frames.unit_vector(root, place).enumerate() {
                        target
                            .iter_mut()
                            .zip(axes.col_as_slice(k))
                            .for_each(|(x, axis)| *x += weight * axis);
                    }
                }
                roots.add(orient_all(&self.signs, scheme, &roots.basis, rotation));
            }
        }
        Ok(())
    }
}
