//! Identification schemes, from what `compile_restrictions()` returns.

use crate::arguments::Arguments;
use crate::failure::{Failure, Outcome};
use extendr_api::prelude::*;
use locsvar_core::restrict::{
    AbPattern, Atom, Changes, Linear, Normalisation, Quantity, Relation, Restriction, Scheme, Term,
};

fn unknown(what: &str) -> Failure {
    Failure::Internal(format!("the scheme has an unknown {what}"))
}

/// The numerator's and the denominator's terms of each of `count` restrictions.
pub fn read_terms(terms: &Arguments, count: usize) -> Outcome<Vec<[Vec<Term>; 2]>> {
    let (below, codes, steps) =
        (terms.counts("below")?, terms.counts("quantity")?, terms.counts("step")?);
    let (shocks, regimes, indices) =
        (terms.indices("shock")?, terms.indices("regime")?, terms.indices("index")?);
    let weights = terms.numbers("weight")?;
    let mut sides = vec![[Vec::new(), Vec::new()]; count];
    for (k, restriction) in terms.indices("restriction")?.into_iter().enumerate() {
        let (variable, proxy, step) = (indices[k], indices[k], steps[k]);
        let quantity = match codes[k] {
            1 => Quantity::Coefficient { variable, lag: step },
            2 => Quantity::Response { variable, horizon: step },
            3 => Quantity::Cumulative { variable, horizon: step },
            4 => Quantity::LongRun { variable },
            5 => Quantity::Proxy { proxy },
            6 => Quantity::VarianceRatio,
            7 => Quantity::VarianceRank,
            8 => Quantity::ProxyRank { proxy },
            _ => return Err(unknown("term")),
        };
        let atom = Atom { regime: regimes[k], quantity };
        sides[restriction][below[k]].push(Term { shock: shocks[k], atom, weight: weights[k] });
    }
    Ok(sides)
}

fn read_restrictions(scheme: &Arguments) -> Outcome<Vec<Restriction>> {
    let (constants, denominators) = (scheme.numbers("constant")?, scheme.numbers("denominator")?);
    if constants.is_empty() {
        return Ok(Vec::new());
    }
    let relations = scheme.get("relation")?.as_str_vector().ok_or_else(|| unknown("relation"))?;
    let allowed = scheme.get("allowed")?.as_list().ok_or_else(|| unknown("set of ranks"))?;
    let restriction = |(k, [above, below]): (usize, [Vec<Term>; 2])| {
        let relation = match relations[k] {
            "zero" => Relation::Zero,
            "at_least" => Relation::AtLeastZero,
            "above" => Relation::AboveZero,
            "one_of" => {
                Relation::OneOf(allowed[k].as_real_vector().ok_or_else(|| unknown("rank"))?)
            }
            _ => return Err(unknown("relation")),
        };
        let denominator = denominators[k].is_finite().then(|| Linear::new(below, denominators[k]));
        Ok(Restriction { numerator: Linear::new(above, constants[k]), denominator, relation })
    };
    read_terms(&scheme.list("terms")?, constants.len())?
        .into_iter()
        .enumerate()
        .map(restriction)
        .collect()
}

pub fn read_scheme(scheme: &Arguments) -> Outcome<Scheme> {
    let pattern = |ab: Arguments| -> Outcome<_> {
        Ok(AbPattern { a: ab.matrix("a")?.to_owned(), b: ab.matrix("b")?.to_owned() })
    };
    Ok(Scheme {
        variables: scheme.get("variables")?.len(),
        regimes: scheme.count("regimes")?,
        lags: scheme.count("lags")?,
        lags_break: scheme.flag("lags_break")?,
        restrictions: read_restrictions(scheme)?,
        ab: scheme.list("ab").ok().map(pattern).transpose()?,
        selected: scheme.indices("selected")?,
        normalisation: match scheme.text("normalize")? {
            "A0" => Normalisation::A0,
            "impact" => Normalisation::Impact,
            "signs" => Normalisation::Signs,
            _ => return Err(unknown("normalisation")),
        },
        changes: match scheme.text("changes")? {
            "variances" => Changes::Variances { proxy_shares: scheme.numbers("proxy_shares")? },
            _ => Changes::Structure,
        },
    })
}
