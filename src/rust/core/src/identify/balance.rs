//! Chooses units in which a scheme's weights and constants are near 1, so that no verdict depends
//! on the units that the user chose.

use super::variety::{Summand, Variety, Vector};
use crate::restrict::Quantity;

const SWEEPS: usize = 400;
/// A constant far below its terms acts like a zero and does no harm, so it counts for less.
const SMALL_CONSTANT: f64 = 0.1;
/// So does a term below one whose vector has a unit of its own, and must not drag its variable's.
const SMALL_TERM: f64 = 0.01;

/// The unit that scales a summand, and whether it multiplies (1) or divides (-1). An unknown
/// vector has a unit of its own, except among `tied` ones, whose identities that would break.
fn unit(summand: &Summand, variables: usize, tied: bool) -> (usize, f64) {
    match (&summand.vector, summand.atom.quantity) {
        (Vector::Unknown(start), quantity)
            if !tied || matches!(quantity, Quantity::Proxy { .. }) =>
        {
            (variables + start, 1.0)
        }
        (_, Quantity::Coefficient { variable, .. }) => (variable, -1.0),
        (_, Quantity::Response { variable, .. } | Quantity::LongRun { variable }) => {
            (variable, 1.0)
        }
        _ => unreachable!("equations hold no other quantity"),
    }
}

/// Least squares on the logarithms of the sizes, by alternating between equations and units.
pub fn balance(variety: &mut Variety) {
    let (n, tied) = (variety.variables, !variety.ties.is_empty());
    let mut units = vec![0.0; n + variety.unknowns];
    for _ in 0..SWEEPS {
        let mut pulls = vec![(0.0, 0.0); units.len()];
        for constraint in &variety.constraints {
            let known = constraint.summands.iter().filter(|summand| summand.factor.is_none());
            let size = |summand: &Summand| {
                let (unit, power) = unit(summand, n, tied);
                summand.weight.abs().ln() + power * units[unit]
            };
            let has_own_unit = |summand: &&Summand| unit(summand, n, tied).0 >= n;
            let loose = known.clone().filter(has_own_unit).map(size).fold(f64::MIN, f64::max);
            let weight = |summand: &Summand| {
                if !has_own_unit(&summand) && size(summand) < loose { SMALL_TERM } else { 1.0 }
            };
            let mut level = known.clone().map(|s| weight(s) * size(s)).sum::<f64>()
                / known.clone().map(weight).sum::<f64>();
            if constraint.constant != 0.0 {
                let gap = constraint.constant.abs().ln() - level;
                level += gap * if gap < 0.0 { SMALL_CONSTANT } else { 0.5 };
            } else if known.clone().count() < 2 {
                continue;
            }
            for summand in known {
                let (unit, power) = unit(summand, n, tied);
                pulls[unit].0 += weight(summand) * power * (level - size(summand));
                pulls[unit].1 += weight(summand);
            }
        }
        let steps = pulls.iter().map(|&(pull, count): &(f64, f64)| pull / count.max(SMALL_TERM));
        let mut largest: f64 = 0.0;
        for (unit, step) in units.iter_mut().zip(steps) {
            *unit += step;
            largest = largest.max(step.abs());
        }
        if largest < 1e-2 {
            break;
        }
    }
    for constraint in &mut variety.constraints {
        for summand in &mut constraint.summands {
            let (unit, power) = unit(summand, n, tied);
            summand.weight *= (power * units[unit]).exp();
        }
        // Only ratios within a constraint matter, and squares of its entries must not overflow.
        if constraint.summands.iter().all(|summand| summand.factor.is_none()) {
            let largest =
                constraint.summands.iter().map(|s| s.weight.abs()).reduce(f64::max).unwrap_or(1.0);
            constraint.summands.iter_mut().for_each(|summand| summand.weight /= largest);
            constraint.constant /= largest;
        }
    }
    variety.scale_factors();
}
