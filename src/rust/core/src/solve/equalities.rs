//! All solutions of a scheme of equalities (the paper's Algorithms 1 and 3, block by block).

use super::admit::{Account, Rotation, SolutionSet, distinct};
use super::orient::{SignGroup, orient_all};
use super::partial::{Roots, Settings};
use super::stage::Stage;
use crate::error::{Error, Result};
use crate::identify::{AbSystem, Block, Outline, Variety};
use crate::monitor::Monitor;
use crate::restrict::{Column, Equation, Reach, Scheme, linked_groups};
use crate::roots::{Completeness, RootFinder};
use crate::var::ReducedForm;
use rayon::prelude::*;

/// Solutions closer than this are one. A root that an optimiser found may be double, and is then
/// blurred over the wider distance.
const SAME_SOLUTION: f64 = 1e-7;
const SAME_AS_KNOWN: f64 = 1e-5;

enum Method {
    Blocks(Vec<Stage>),
    Ab(Box<(AbSystem, RootFinder)>),
}

pub struct EqualitySolver {
    /// The restrictions after the first `given` only pin shocks that are not of interest.
    pub scheme: Scheme,
    given: usize,
    pub outline: Outline,
    method: Method,
    /// The groups that can flip in a whole solution.
    signs: Vec<SignGroup>,
    /// Equalities that the method does not impose or whose denominators it ignores; inequalities.
    leftover: Vec<usize>,
    inequalities: Vec<usize>,
    pub(super) equations: Vec<Equation>,
    pub(super) reach: Reach,
    prove: bool,
}

/// Columns that move stand for any of their values only if each can always be found, one at a
/// time, and nothing else asks anything of it. Otherwise a choice could lose real solutions.
fn check_free_shocks(scheme: &Scheme, outline: &Outline) -> Result<()> {
    let moving = outline.moving_shocks();
    if scheme.selected.iter().any(|shock| moving.contains(shock)) {
        return Err(Error::NotIdentified);
    }
    let moves = |column: &Column| outline.moving.contains(column);
    let coupled = outline.blocks.iter().any(|block| {
        block.links().any(|column| moves(&column))
            || (block.columns.iter().any(moves) && !block.is_recursive())
    });
    let restricted = scheme.restrictions.iter().enumerate().find(|(_, restriction)| {
        !restriction.is_equation() && restriction.terms().any(|term| moving.contains(&term.shock))
    });
    if coupled || outline.mixed || restricted.is_some() {
        return Err(Error::FreeShocksConstrained {
            restriction: restricted.map(|(index, _)| index),
        });
    }
    Ok(())
}

/// Pins the columns that move where they cannot be left open, if that loses no solution.
fn outline_to_solve(scheme: &mut Scheme, monitor: &Monitor) -> Result<Outline> {
    let outline = Outline::new(scheme, monitor)?;
    let Err(refusal) = check_free_shocks(scheme, &outline) else { return Ok(outline) };
    if let Error::FreeShocksConstrained { restriction: None } = refusal
        && !outline.mixed
        && let Some(pins) = outline.harmless_pins(scheme)
    {
        scheme.restrictions.extend(pins);
        let pinned = Outline::new(scheme, monitor)?;
        if pinned.moving.is_empty() && pinned.overidentifying == outline.overidentifying {
            return Ok(pinned);
        }
    }
    Err(refusal)
}

/// Whether the shocks of interest have isolated solutions that no free shock has a say in.
pub fn has_finite_set(mut scheme: Scheme, monitor: &Monitor) -> Result<bool> {
    if scheme.variables > 1 && scheme.ab.is_none() && scheme.equations().is_empty() {
        return Ok(false);
    }
    match outline_to_solve(&mut scheme, monitor) {
        Err(Error::NotIdentified | Error::FreeShocksConstrained { .. }) => Ok(false),
        outline => outline.map(|_| true),
    }
}

/// The blocks up to the last that a shock of interest or a restriction needs.
fn needed_blocks<'a>(scheme: &Scheme, outline: &'a Outline) -> &'a [Block] {
    let wanted = |shock: usize| {
        scheme.selected.contains(&shock)
            || scheme.restrictions.iter().any(|r| r.terms().any(|term| term.shock == shock))
    };
    let last =
        outline.blocks.iter().rposition(|block| block.columns.iter().any(|c| wanted(c.shock)));
    &outline.blocks[..last.map_or(0, |last| last + 1)]
}

impl EqualitySolver {
    pub fn new(mut scheme: Scheme, settings: &Settings, monitor: &Monitor) -> Result<Self> {
        let given = scheme.restrictions.len();
        let outline = outline_to_solve(&mut scheme, monitor)?;
        let check_size = |paths: f64| {
            if paths > settings.max_paths { Err(Error::TooManyPaths { paths }) } else { Ok(()) }
        };
        let mut groups = linked_groups(&scheme.columns(), &scheme.equations());
        let method = if let Some(pattern) = &scheme.ab {
            let ab = AbSystem::around(pattern, &outline.square_pattern(pattern));
            check_size(RootFinder::paths_for(&ab.system))?;
            groups
                .iter_mut()
                .for_each(|(columns, anchored)| *anchored = !ab.sign_is_free(columns[0].shock));
            let finder = RootFinder::for_system(&ab.system, settings.lanes, monitor)?;
            Method::Ab(Box::new((ab, finder)))
        } else {
            let blocks = needed_blocks(&scheme, &outline);
            // A block is solved once for each root of those before it.
            let (mut branches, mut paths) = (1.0, 0.0f64);
            for block in blocks {
                paths = paths.max(branches * Stage::paths(block));
                branches *= block.frames.bound();
            }
            check_size(paths.max(branches))?;
            Method::Blocks(
                blocks
                    .iter()
                    .map(|block| Stage::new(&scheme, block, settings, monitor))
                    .collect::<Result<_>>()?,
            )
        };
        let imposed =
            |index: usize| outline.used.iter().any(|equation| equation.restriction == index);
        let (mut leftover, inequalities): (Vec<usize>, _) = (0..scheme.restrictions.len())
            .partition(|&index| scheme.restrictions[index].is_equation());
        leftover
            .retain(|&index| !imposed(index) || scheme.restrictions[index].denominator.is_some());
        let signs = groups
            .iter()
            .map(|(columns, anchored)| SignGroup::new(&scheme, columns, !anchored))
            .collect();
        Ok(Self {
            equations: scheme.equations(),
            reach: scheme.reach(),
            prove: settings.prove,
            scheme,
            given,
            outline,
            method,
            signs,
            leftover,
            inequalities,
        })
    }

    pub fn finders(&self) -> Vec<&RootFinder> {
        match &self.method {
            Method::Blocks(stages) => {
                stages.iter().filter_map(|stage| stage.finder.as_ref()).collect()
            }
            Method::Ab(ab) => vec![&ab.1],
        }
    }

    fn start(&self, form: &ReducedForm) -> Result<Roots> {
        Ok(Roots {
            basis: self.scheme.basis(form, &self.reach)?,
            rotations: vec![Rotation::zeros(&self.scheme)],
            completeness: if self.prove { Completeness::Proved } else { Completeness::Generic },
            on_continuum: Vec::new(),
            normalised_away: 0,
            tolerance: SAME_SOLUTION,
        })
    }

    /// Prepares for many reduced forms near `centre`.
    pub fn settle_near(&mut self, centre: &ReducedForm, monitor: &Monitor) -> Result<()> {
        let mut roots = [self.start(centre)?];
        match &mut self.method {
            Method::Ab(ab) => ab.1.settle_near(&ab.0.member(&roots[0].basis), monitor)?,
            Method::Blocks(stages) => {
                for stage in stages {
                    if let Some(partial) = roots[0].rotations.first() {
                        stage.settle_near(&roots[0].basis, partial, monitor)?;
                    }
                    stage.extend(&self.scheme, &mut roots, false, monitor)?;
                }
            }
        }
        Ok(())
    }

    /// The normalised roots of the imposed equations, for each of `forms`.
    pub fn roots(&self, forms: &[&ReducedForm], monitor: &Monitor) -> Result<Vec<Result<Roots>>> {
        let (mut all, mut faults) = (Vec::new(), Vec::new());
        for form in forms {
            faults.push(self.start(form).map(|roots| all.push(roots)));
        }
        match &self.method {
            Method::Blocks(stages) => {
                stages.iter().try_for_each(|stage| {
                    stage.extend(&self.scheme, &mut all, self.prove, monitor)
                })?;
            }
            Method::Ab(ab) => {
                let (ab, finder) = &**ab;
                let members: Vec<_> = all.iter().map(|roots| ab.member(&roots.basis)).collect();
                for (roots, found) in
                    all.iter_mut().zip(finder.real_roots(&members, self.prove, monitor)?)
                {
                    (roots.rotations, roots.completeness) = (Vec::new(), found.completeness);
                    if found.on_continuum.iter().any(|root| ab.rotation(root).is_some()) {
                        roots.on_continuum = self.scheme.columns();
                    }
                    for q in found.isolated.iter().filter_map(|root| ab.rotation(root)) {
                        roots.add(orient_all(
                            &self.signs,
                            &self.scheme,
                            &roots.basis,
                            Rotation(vec![q]),
                        ));
                    }
                    let rotations = std::mem::take(&mut roots.rotations);
                    roots.rotations = distinct(
                        &self.scheme,
                        &roots.basis,
                        rotations,
                        &self.scheme.columns(),
                        SAME_SOLUTION,
                    );
                }
            }
        }
        let mut all = all.into_iter();
        Ok(faults.into_iter().filter_map(|fault| fault.map(|()| all.next()).transpose()).collect())
    }

    /// The roots of all the equalities at `form`, where `known` is one already.
    pub fn equivalents(
        &self,
        form: &ReducedForm,
        known: Rotation,
        monitor: &Monitor,
    ) -> Result<Roots> {
        let mut roots = self.roots(&[form], monitor)?.remove(0)?;
        let mut rotations = orient_all(&self.signs, &self.scheme, &roots.basis, known);
        rotations.append(&mut roots.rotations);
        let variety = self.scheme.ab.as_ref().map(|_| Variety::at(&self.scheme, &roots.basis));
        rotations.retain(|rotation| {
            rotation.failures(&self.scheme, &roots.basis, &self.leftover).next().is_none()
                && variety.as_ref().is_none_or(|variety| variety.contains(rotation.0.clone()))
        });
        (roots.rotations, roots.tolerance) = (rotations, SAME_AS_KNOWN);
        Ok(roots)
    }

    /// `roots` with each that differs on `columns` once.
    pub fn distinct_on(
        &self,
        roots: &Roots,
        rotations: Vec<Rotation>,
        columns: &[Column],
    ) -> Vec<Rotation> {
        distinct(&self.scheme, &roots.basis, rotations, columns, roots.tolerance)
    }

    pub fn passes_signs(&self, roots: &Roots, rotation: &Rotation) -> bool {
        rotation.failures(&self.scheme, &roots.basis, &self.inequalities).next().is_none()
    }

    /// Filters by the restrictions that are left. A continuum is an error, unless equalities that
    /// were not imposed might cut it, in which case the set is only incomplete.
    pub fn admit(&self, roots: &mut Roots) -> Result<SolutionSet> {
        let scheme = &self.scheme;
        if !roots.on_continuum.is_empty() {
            if self.outline.is_square() {
                return Err(Error::Continuum {
                    shocks: roots.on_continuum.iter().map(|c| c.shock).collect(),
                });
            }
            roots.completeness = Completeness::Incomplete;
        }
        let selected: Vec<Column> = scheme.columns_of(&scheme.selected).collect();
        let mut rotations = std::mem::take(&mut roots.rotations);
        if roots.tolerance == SAME_AS_KNOWN && self.inequalities.is_empty() {
            rotations = self.distinct_on(roots, rotations, &selected);
        }
        let removed = vec![0; scheme.restrictions.len()];
        let mut account = Account {
            normalised_away: roots.normalised_away,
            normalised: rotations.len(),
            removed,
        };
        rotations.retain(|rotation| {
            let failures = |among| rotation.failures(scheme, &roots.basis, among);
            let all = failures(&self.leftover).chain(failures(&self.inequalities));
            all.inspect(|&index| account.removed[index] += 1).count() == 0
        });
        account.removed.truncate(self.given);
        let rotations = self.distinct_on(roots, rotations, &selected);
        Ok(SolutionSet {
            rotations,
            chosen: Vec::new(),
            candidates: None,
            completeness: roots.completeness,
            account,
        })
    }

    /// How near `rotation` is to failing the rank condition: 0 where it does.
    pub fn rank_margins(&self, form: &ReducedForm, rotations: &[Rotation]) -> Result<Vec<f64>> {
        let variety = Variety::at(&self.scheme, &self.scheme.basis(form, &self.reach)?);
        let margin = |rotation: &Rotation| {
            variety.rank_margin(&variety.site(rotation.completed().0)?, self.outline.rank)
        };
        Ok(rotations.par_iter().map(|rotation| margin(rotation).unwrap_or(0.0)).collect())
    }
}
