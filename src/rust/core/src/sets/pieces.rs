//! One column's own linear restrictions, as a union of sections of the sphere.
//!
//! `a - |b| >= 0` is two half-spaces. A ratio, or `|a| - b >= 0`, is linear once a sign is known,
//! so each such sign splits the set in two.

use super::expression::{Expression, Smooth};
use super::geometry::{HalfSpace, Section, Sphere};
use super::region::{Free, Inequality};
use crate::orthonormal::{Orthonormal, dot, length};
use dense::add_scaled;

const MOST_BRANCHES: usize = 256;
/// An inequality with this many absolute values makes 2 to that power half-spaces.
const MOST_ABSOLUTES: usize = 8;

pub struct Pieces {
    pub sections: Vec<Section>,
    /// How many inequalities they impose.
    pub imposed: usize,
}

/// The restrictions to blame for an empty set.
pub type Blame = Vec<usize>;

fn is_piecewise_linear(inequality: &Inequality, place: usize) -> bool {
    let ratio = &inequality.ratio;
    inequality.places == [place]
        && ratio.parts().all(|part| part.quadratic.is_empty())
        && ratio.numerator.absolutes.len() <= MOST_ABSOLUTES
        && ratio.denominator.as_ref().is_none_or(|below| below.is_linear() || is_absolute(below))
}

fn is_absolute(expression: &Expression) -> bool {
    expression.smooth == Smooth::default() && expression.absolutes.iter().all(|own| own.0 > 0.0)
}

/// The sphere that the column's own equalities with constants leave.
fn sphere_of(own: &Free, place: usize) -> Result<Sphere, Blame> {
    let axes = &own.subspace.axes;
    let (mut normals, mut centre) = (Orthonormal::new(axes.count()), vec![0.0; axes.count()]);
    let links: Vec<_> =
        own.links.iter().filter(|link| link.smooth.places().all(|own| own == place)).collect();
    for link in &links {
        let normal = axes.coordinates(&link.smooth.linear[0].1);
        if let Some(outside) = normals.push(&normal) {
            let step = -(link.smooth.constant + dot(&normal, &centre)) / outside;
            add_scaled(&mut centre, step, normals.get(normals.count() - 1));
        }
    }
    let square = 1.0 - dot(&centre, &centre);
    if square <= 0.0 || normals.count() == axes.count() {
        return Err(links.iter().map(|link| link.restriction).collect());
    }
    let axes_left = if links.is_empty() { axes.clone() } else { axes.without(&normals) };
    Ok(Sphere { centre: axes.combine(&centre), radius: square.sqrt(), axes: axes_left })
}

#[derive(Clone, Default)]
struct Branch<'a> {
    half_spaces: Vec<HalfSpace>,
    /// The restriction behind each half-space.
    origins: Vec<Option<usize>>,
    signs: Vec<(&'a Smooth, f64)>,
    imposed: usize,
}

impl<'a> Branch<'a> {
    fn push(&mut self, smooth: &Smooth, size: f64, strict: bool, origin: Option<usize>, n: usize) {
        let normal = smooth.linear.first().map(|(_, vector)| vector.clone());
        let normal = normal.filter(|normal| length(normal) > 1e-12 * size);
        let offset = if smooth.constant.abs() > 1e-12 * size { smooth.constant } else { 0.0 };
        self.half_spaces.push(HalfSpace { normal: normal.unwrap_or(vec![0.0; n]), offset, strict });
        self.origins.push(origin);
    }

    /// Adds the inequality, or returns the expression whose sign it needs first, and whether that
    /// may be zero.
    fn impose(&mut self, inequality: &'a Inequality, n: usize) -> Result<(), (&'a Smooth, bool)> {
        let sign_of = |smooth: &'a Smooth, may_vanish: bool| {
            let known = self.signs.iter().find(|(other, _)| *other == smooth);
            known.map(|(_, sign)| *sign).ok_or((smooth, may_vanish))
        };
        let numerator = &inequality.ratio.numerator;
        let side = match &inequality.ratio.denominator {
            Some(below) if below.is_linear() => sign_of(&below.smooth, false)?,
            _ => 1.0,
        };
        let mut sums = vec![Smooth::default()];
        sums[0].add(side, &numerator.smooth);
        for (sign, inner) in &numerator.absolutes {
            if side * sign > 0.0 {
                let known = sign_of(inner, true)?;
                sums.iter_mut().for_each(|sum| sum.add(known, inner));
            } else {
                let mut mirrored = sums.clone();
                sums.iter_mut().for_each(|sum| sum.add(1.0, inner));
                mirrored.iter_mut().for_each(|sum| sum.add(-1.0, inner));
                sums.extend(mirrored);
            }
        }
        for sum in &sums {
            self.push(sum, numerator.size, inequality.strict, inequality.restriction, n);
        }
        self.imposed += 1;
        Ok(())
    }

    fn section(&self, sphere: &Sphere) -> Result<Section, Blame> {
        Section::new(sphere.clone(), &self.half_spaces)
            .map_err(|rows| rows.iter().filter_map(|&row| self.origins[row]).collect())
    }
}

pub fn pieces(own: &Free, place: usize, inequalities: &[Inequality]) -> Result<Pieces, Blame> {
    let sphere = sphere_of(own, place)?;
    let n = sphere.centre.len();
    let usable = own.touching.iter().map(|&index| &inequalities[index]);
    let mut trunk = Branch::default();
    let splitting: Vec<&Inequality> = usable
        .filter(|own| is_piecewise_linear(own, place) && trunk.impose(own, n).is_err())
        .collect();
    let unsplit = Pieces { sections: vec![trunk.section(&sphere)?], imposed: trunk.imposed };
    if splitting.is_empty() {
        return Ok(unsplit);
    }
    let (mut sections, mut blame, mut waiting) = (Vec::new(), Blame::new(), vec![trunk]);
    for _ in 0..MOST_BRANCHES {
        let Some(mut branch) = waiting.pop() else {
            let imposed = unsplit.imposed + splitting.len();
            return if sections.is_empty() { Err(blame) } else { Ok(Pieces { sections, imposed }) };
        };
        let mut left = splitting[branch.imposed - unsplit.imposed..].iter();
        let open = left.find_map(|own| branch.impose(own, n).err().map(|open| (open, own)));
        match (branch.section(&sphere), open) {
            (Err(conflict), _) => blame.extend(conflict),
            (Ok(section), None) => sections.push(section),
            (Ok(_), Some(((smooth, may_vanish), inequality))) => {
                for sign in [-1.0, 1.0] {
                    let (mut side, mut signed) = (branch.clone(), Smooth::default());
                    signed.add(sign, smooth);
                    side.push(&signed, 0.0, sign < 0.0 || !may_vanish, inequality.restriction, n);
                    side.signs.push((smooth, sign));
                    waiting.push(side);
                }
            }
        }
    }
    Ok(unsplit)
}
