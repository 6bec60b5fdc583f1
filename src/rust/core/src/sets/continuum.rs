//! A scheme that leaves some shocks free to rotate, and its regions at a reduced form.

use super::bearings::Bearings;
use super::expression::{Expression, Ratio, Smooth, Translator};
use super::pieces::{Blame, pieces};
use super::region::{Free, Inequality, Link, ROUNDING, Region, clear_denominators};
use super::subspaces::{Subspace, are_nested, drop_idle, share_out};
use crate::error::{Error, Obstacle, Result};
use crate::identify::Outline;
use crate::monitor::Monitor;
use crate::orthonormal::{Orthonormal, length};
use crate::restrict::{
    Atom, Basis, Changes, Column, Equation, Linear, Normalisation, Quantity, Relation, Restriction,
    Scheme, Term,
};
use crate::roots::Completeness;
use crate::solve::{Account, EqualitySolver, Rotation, Settings};
use crate::var::ReducedForm;

pub struct Continuum {
    pub scheme: Scheme,
    /// The shocks that the equalities leave free.
    pub moving: Vec<usize>,
    /// Equations of which none follows from the others.
    pub independent: Vec<Equation>,
    /// Whether the solutions of the equalities fall into components of different kinds.
    pub mixed: bool,
    /// Whether to keep every column that an equality touches.
    pub keeps_equalities: bool,
    equations: Vec<Equation>,
    /// Solves for the identified shocks that matter, which are its shocks of interest.
    identified: Option<EqualitySolver>,
    bearings: Option<Bearings>,
}

/// The identified set at one reduced form: a union of regions, none of them yet proved empty.
pub struct Regions {
    pub regions: Vec<Region>,
    /// `removed` counts the restrictions to blame for each region that is left out.
    pub account: Account,
    pub completeness: Completeness,
}

fn touches(restriction: &Restriction, column: Column) -> bool {
    restriction.terms().any(|term| term.column() == column)
}

/// The first tries the equalities on these shocks alone, and then those on the others too.
fn solver_for(
    shocks: Vec<usize>,
    scheme: &Scheme,
    settings: &Settings,
    monitor: &Monitor,
) -> Result<Option<EqualitySolver>> {
    for with_others in [false, true].into_iter().filter(|_| !shocks.is_empty()) {
        let mut part = Scheme { selected: shocks.clone(), ..scheme.clone() };
        // A restriction that always holds keeps the place of one that is left out.
        for own in &mut part.restrictions {
            let inside = own.terms().all(|term| shocks.contains(&term.shock));
            if !(inside || with_others && own.is_equation()) {
                let relation = Relation::AtLeastZero;
                *own = Restriction { numerator: Linear::default(), denominator: None, relation };
            }
        }
        match EqualitySolver::new(part, settings, monitor) {
            Err(Error::NotIdentified | Error::FreeShocksConstrained { .. }) => {}
            solver => return solver.map(Some),
        }
    }
    Ok(None)
}

impl Continuum {
    pub fn new(scheme: Scheme, settings: &Settings, monitor: &Monitor) -> Result<Self> {
        if scheme.ab.is_some() || scheme.changes != Changes::Structure {
            return Err(Error::NotIdentified);
        }
        scheme.check()?;
        let (n, equations) = (scheme.variables, scheme.equations());
        let (mut moving, mut independent, mut mixed) = ((0..n).collect(), Vec::new(), false);
        if !equations.is_empty() {
            let outline = Outline::new(&scheme, monitor)?;
            if outline.overidentifying > 0 {
                return Err(Error::Unsupported(Obstacle::OverIdentifiedPart));
            }
            (moving, mixed) = (outline.moving_shocks(), outline.mixed);
            independent = outline.used;
        }
        let matters = |shock: &usize| {
            let restricted = scheme.restrictions.iter().flat_map(Restriction::terms);
            scheme.selected.contains(shock) || restricted.into_iter().any(|t| t.shock == *shock)
        };
        let shocks = (0..n).filter(|shock| !mixed && !moving.contains(shock)).filter(matters);
        let identified = solver_for(shocks.collect(), &scheme, settings, monitor)?;
        let (keeps_equalities, bearings) = (false, None);
        Ok(Self {
            scheme,
            moving,
            independent,
            mixed,
            keeps_equalities,
            equations,
            identified,
            bearings,
        })
    }

    /// A shock of interest that is free and that nothing restricts, if there is one.
    pub fn unrestricted_shock(&self) -> Option<usize> {
        let Scheme { restrictions, selected, .. } = &self.scheme;
        // A proxy singles out its shocks by zeros on the others.
        let restricts = |term: &Term, shock: usize| {
            term.shock == shock || matches!(term.atom.quantity, Quantity::Proxy { .. })
        };
        let mut free = selected.iter().copied().filter(|shock| self.moving.contains(shock));
        free.find(|&shock| {
            !restrictions.iter().flat_map(Restriction::terms).any(|term| restricts(term, shock))
        })
    }

    pub fn settle_near(&mut self, centre: &ReducedForm, monitor: &Monitor) -> Result<()> {
        self.identified.iter_mut().try_for_each(|solver| solver.settle_near(centre, monitor))
    }

    /// From now on, identified shocks whose signs are open point as they do at `estimate`.
    pub fn orient_as(&mut self, estimate: &ReducedForm, monitor: &Monitor) -> Result<()> {
        if let Some(solver) = &self.identified {
            let roots =
                solver.admit(&mut solver.roots(&[estimate], monitor)?.remove(0)?)?.rotations;
            let shocks = &solver.scheme.selected;
            self.bearings = Some(Bearings::new(&self.scheme, shocks, estimate, roots)?);
        }
        Ok(())
    }

    fn identified_shocks(&self) -> &[usize] {
        self.identified.as_ref().map_or(&[], |solver| &solver.scheme.selected)
    }

    /// Both signs of each identified column that only restrictions across shocks orient.
    fn with_open_signs(&self, part: &Scheme, mut rotations: Vec<Rotation>) -> Vec<Rotation> {
        for column in part.columns_of(&part.selected) {
            let shock = column.shock;
            if self.scheme.oriented_by_signs(shock)
                && !part.oriented_by_signs(shock)
                && self.equations.iter().all(|own| own.is_plain_zero() || !own.touches(column))
            {
                let mut flipped = rotations.clone();
                flipped.iter_mut().for_each(|rotation| rotation.flip(&[column]));
                rotations.extend(flipped);
            }
        }
        rotations
    }

    pub fn regions(&self, form: &ReducedForm, basis: &Basis, monitor: &Monitor) -> Result<Regions> {
        let removed = vec![0; self.scheme.restrictions.len()];
        let mut account = Account { normalised_away: 0, normalised: 1, removed };
        let (mut roots, mut completeness) =
            (vec![Rotation::zeros(&self.scheme)], Completeness::Proved);
        if let Some(solver) = &self.identified {
            let set = solver.admit(&mut solver.roots(&[form], monitor)?.remove(0)?)?;
            (account, completeness) = (set.account, set.completeness);
            roots = self.with_open_signs(&solver.scheme, set.rotations);
            self.bearings.iter().try_for_each(|own| own.orient(form, &mut roots))?;
        }
        let mut regions = Vec::new();
        for root in roots {
            match self.region(basis, &root) {
                Ok(region) => regions.push(region),
                Err(mut blame) => {
                    blame.sort_unstable();
                    blame.dedup();
                    blame.into_iter().for_each(|restriction| account.removed[restriction] += 1);
                }
            }
        }
        Ok(Regions { regions, account, completeness })
    }

    fn region(&self, basis: &Basis, root: &Rotation) -> std::result::Result<Region, Blame> {
        let scheme = &self.scheme;
        let mut fixed = Rotation::zeros(scheme);
        for column in scheme.columns_of(self.identified_shocks()) {
            fixed.column_mut(column).copy_from_slice(root.column(column));
        }
        let mut subspaces = self.subspaces(basis, &fixed);
        let mut is_flattened = false;
        loop {
            if let Some(column) = share_out(&mut subspaces) {
                let all = 0..scheme.restrictions.len();
                return Err(all.filter(|&k| touches(&scheme.restrictions[k], column)).collect());
            }
            let mut region = self.assemble(basis, &fixed, subspaces.clone())?;
            let mut changed = false;
            for Free { subspace, sections, links, .. } in &region.free {
                if let [only] = &sections[..]
                    && links.is_empty()
                    && only.sphere.axes.count() < subspace.axes.count()
                    && let Some(own) = subspaces.iter_mut().find(|s| s.column == subspace.column)
                {
                    changed |= own.exclude(&only.sphere.axes.complement());
                }
            }
            if !changed {
                region.is_flattened = is_flattened;
                return Ok(region);
            }
            is_flattened = true;
        }
    }

    /// Of every column that is not identified, and that is of interest or is restricted.
    fn subspaces(&self, basis: &Basis, fixed: &Rotation) -> Vec<Subspace> {
        let scheme = &self.scheme;
        let matters = |column: &Column| {
            !self.identified_shocks().contains(&column.shock)
                && (scheme.selected.contains(&column.shock)
                    || scheme.restrictions.iter().any(|own| touches(own, *column)))
        };
        let subspace = |column: Column| {
            let mut normals = Orthonormal::new(scheme.variables);
            for &shock in self.identified_shocks() {
                normals.push(fixed.column(Column { shock, ..column }));
            }
            for zero in self.equations.iter().filter(|e| e.is_plain_zero() && e.touches(column)) {
                normals.push_sized(&basis.combine(&zero.parts[0].1), basis.size(&zero.parts[0].1));
            }
            Subspace::new(column, normals)
        };
        scheme.columns().into_iter().filter(matters).map(subspace).collect()
    }

    /// The inequality that the normalisation adds for a free column, if any.
    fn normalising(&self, column: Column, translator: &Translator) -> Option<Ratio> {
        let (scheme, Column { regime, shock }) = (&self.scheme, column);
        let is_free = self.moving.contains(&shock);
        let rule = if is_free { scheme.set_normalisation } else { scheme.normalisation };
        let orienting =
            || scheme.restrictions.iter().filter(|own| own.orients(shock) && touches(own, column));
        // The two sides of a bound on a magnitude hold for the mirror image too.
        let oriented = orienting().any(|own| !orienting().any(|other| own.mirrors(other, shock)));
        let linked = self.equations.iter().any(|own| !own.is_plain_zero() && own.touches(column));
        let matters = oriented || linked || scheme.selected.contains(&shock);
        if !matters || (oriented && rule == Normalisation::Signs) {
            return None;
        }
        let impact = |variable| Quantity::Response { variable, horizon: 0 };
        let mut entries = vec![Quantity::Coefficient { variable: shock, lag: 0 }, impact(shock)];
        if rule == Normalisation::Impact {
            entries.reverse();
        }
        // Where the own entry is zero, sign restrictions come before the fall-back entries.
        entries.extend((0..scheme.variables).map(impact));
        entries.truncate(if oriented { 1 } else { usize::MAX });
        let entry = |quantity| {
            let term = Term { shock, atom: Atom { regime, quantity }, weight: 1.0 };
            translator.ratio(&Linear::new(vec![term], 0.0), None)
        };
        entries.into_iter().map(entry).find(|ratio| ratio.numerator.size > 0.0)
    }

    fn inequalities(&self, translator: &Translator) -> std::result::Result<Vec<Inequality>, Blame> {
        let n = self.scheme.variables;
        let inequality = |ratio: Ratio, strict, restriction| Inequality {
            places: ratio.places(),
            ratio,
            strict,
            restriction,
        };
        let mut inequalities = Vec::new();
        for (index, own) in self.scheme.restrictions.iter().enumerate() {
            if own.is_equation() {
                continue;
            }
            let ratio = translator.ratio(&own.numerator, own.denominator.as_ref());
            let own = inequality(ratio, own.relation == Relation::AboveZero, Some(index));
            let floor = if own.strict { ROUNDING } else { -ROUNDING };
            let undefined = own.ratio.denominator.as_ref().is_some_and(|below| below.size == 0.0);
            if undefined || (own.places.is_empty() && own.ratio.slack(&[], n) <= floor) {
                return Err(vec![index]);
            }
            if !own.places.is_empty() {
                inequalities.push(own);
            }
        }
        let added = translator.free.iter().filter_map(|own| self.normalising(own.0, translator));
        inequalities.extend(added.map(|ratio| inequality(ratio, false, None)));
        clear_denominators(&mut inequalities);
        Ok(inequalities)
    }

    fn links(&self, translator: &Translator) -> std::result::Result<Vec<Link>, Blame> {
        let mut links = Vec::new();
        for &Equation { restriction, .. } in self.equations.iter().filter(|e| !e.is_plain_zero()) {
            let own = &self.scheme.restrictions[restriction];
            if own.terms().all(|term| self.identified_shocks().contains(&term.shock)) {
                continue;
            }
            let Expression { smooth: plain, size, .. } = translator.smooth(&own.numerator).into();
            let mut smooth = Smooth::default();
            smooth.add(size.recip(), &plain);
            if smooth.linear.iter().any(|(_, vector)| length(vector) > 0.0) {
                links.push(Link { smooth, restriction });
            } else if plain.constant != 0.0 {
                return Err(vec![restriction]);
            }
        }
        Ok(links)
    }

    fn assemble(
        &self,
        basis: &Basis,
        fixed: &Rotation,
        mut subspaces: Vec<Subspace>,
    ) -> std::result::Result<Region, Blame> {
        let scheme = &self.scheme;
        let links_on = |column: Column| {
            self.equations.iter().filter(|own| !own.is_plain_zero() && own.touches(column)).count()
        };
        drop_idle(&mut subspaces, |column| {
            let counts = |own: &Restriction| self.keeps_equalities || !own.is_equation();
            scheme.selected.contains(&column.shock)
                || links_on(column) > 0
                || scheme.restrictions.iter().any(|own| counts(own) && touches(own, column))
        });
        // The most zeros first (Arias, Rubio-Ramírez and Waggoner, 2018), and among equals the most
        // restrictions, so that rejection comes early.
        subspaces.sort_by_cached_key(|Subspace { column, normals, .. }| {
            let alone = |own: &&Restriction| own.terms().all(|term| term.column() == *column);
            let restrictions = scheme.restrictions.iter().filter(alone).count();
            std::cmp::Reverse((normals.count() + links_on(*column), restrictions))
        });
        let free = subspaces.iter().map(|own| (own.column, &own.normals)).collect();
        let translator = Translator { basis, fixed, free };
        let (inequalities, mut links) = (self.inequalities(&translator)?, self.links(&translator)?);
        let is_nested = links.is_empty() && are_nested(&subspaces);
        let linked: Vec<usize> = links.iter().flat_map(|link| link.smooth.places()).collect();
        let (mut free, mut imposed) = (Vec::new(), 0);
        for (place, subspace) in subspaces.into_iter().enumerate() {
            let ends_here = |link: &mut Link| link.smooth.places().max() == Some(place);
            let all = 0..inequalities.len();
            let mut half_spaces = inequalities.iter().filter_map(Inequality::half_space);
            let is_linked = linked.contains(&place);
            let mut own = Free {
                subspace,
                links: links.extract_if(.., ends_here).collect(),
                is_linked,
                touching: all
                    .clone()
                    .filter(|&k| inequalities[k].places.contains(&place))
                    .collect(),
                closing: all.filter(|&k| inequalities[k].places.last() == Some(&place)).collect(),
                orienting: half_spaces
                    .find(|own| own.0 == place && !is_linked)
                    .map(|h| h.1.clone()),
                sections: Vec::new(),
            };
            let pieces = pieces(&own, place, &inequalities)?;
            (own.sections, imposed) = (pieces.sections, pieces.imposed);
            free.push(own);
        }
        Ok(Region {
            variables: scheme.variables,
            fixed: fixed.clone(),
            is_polyhedral: free.len() == 1 && imposed == inequalities.len(),
            free,
            inequalities,
            is_nested,
            is_flattened: false,
        })
    }
}
