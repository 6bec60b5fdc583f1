//! Finds restrictions that contradict each other whatever the data.

use super::term::{Relation, Restriction, Value};
use crate::error::{Error, Result};
use std::collections::HashMap;

/// One end of the range that a combination of terms may take, and the restriction that set it.
#[derive(Clone, Copy)]
struct Limit {
    value: f64,
    strict: bool,
    restriction: usize,
}

/// Refuses a false comparison of numbers, and two limits on one combination that leave no room.
pub fn check_ranges(restrictions: &[Restriction]) -> Result<()> {
    // The lower limits of each combination and of its negative.
    let mut ranges: HashMap<Vec<_>, [Option<Limit>; 2]> = HashMap::new();
    for (index, restriction) in restrictions.iter().enumerate() {
        let linear = &restriction.numerator;
        if restriction.terms().next().is_none()
            && !restriction.holds(&|_| Value { value: 0.0, size: 0.0 })
        {
            return Err(Error::Contradictory { restrictions: vec![index] });
        }
        if !linear.absolutes.is_empty() {
            continue;
        }
        let Some(first) = linear.terms.first().map(|term| term.weight) else { continue };
        let signs = match restriction.relation {
            Relation::Zero => &[1.0, -1.0][..],
            Relation::AtLeastZero | Relation::AboveZero if restriction.denominator.is_none() => {
                &[1.0]
            }
            _ => continue,
        };
        let key = linear.terms.iter().map(|t| (t.shock, t.atom, (t.weight / first).to_bits()));
        let range = ranges.entry(key.collect()).or_default();
        for sign in signs {
            let strict = restriction.relation == Relation::AboveZero;
            let limit =
                Limit { value: -sign * linear.constant / first.abs(), strict, restriction: index };
            let side = &mut range[usize::from(sign * first < 0.0)];
            if side.is_none_or(|old| (limit.value, limit.strict) > (old.value, old.strict)) {
                *side = Some(limit);
            }
        }
        if let [Some(lower), Some(upper)] = *range {
            let (overlap, rounding) = (-upper.value - lower.value, 1e-12 * lower.value.abs());
            if overlap < -rounding || (overlap <= rounding && (lower.strict || upper.strict)) {
                let earlier = lower.restriction.min(upper.restriction);
                return Err(Error::Contradictory { restrictions: vec![earlier, index] });
            }
        }
    }
    Ok(())
}
