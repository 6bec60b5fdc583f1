//! Identification schemes, from what `compile_restrictions()` returns.

use crate::arguments::Arguments;
use crate::failure::{Failure, Outcome};
use extendr_api::prelude::*;
use locsvar_core::restrict::{
    AbPattern, Atom, Changes, History, Linear, Normalisation, ProxySample, Quantity, Relation,
    Restriction, Scheme, Term,
};
use std::collections::BTreeMap;
use std::sync::Arc;

fn unknown(what: &str) -> Failure {
    Failure::Internal(format!("the scheme has an unknown {what}"))
}

/// The data that narrative terms need, if the field `history` holds any.
pub fn read_history(list: &Arguments) -> Outcome<Option<History>> {
    let read = |history: Arguments| -> Outcome<_> {
        Ok(History {
            data: history.matrix("data")?.to_owned(),
            exogenous: history.matrix("exogenous")?.to_owned(),
            regime: history.indices("regime")?,
        })
    };
    list.list("history").ok().map(read).transpose()
}

/// The terms and the constant of the plain part of a combination, under 0, and of each absolute
/// value in it, under a number with the sign that it is added with.
type Parts = BTreeMap<i64, (Vec<Term>, f64)>;

fn combine(mut parts: Parts, constant: f64) -> Linear {
    let (plain, _) = parts.remove(&0).unwrap_or_default();
    let mut absolutes: Vec<(f64, Linear)> = Vec::new();
    for (group, (terms, constant)) in parts {
        let (sign, inner) = (group.signum() as f64, Linear::new(terms, constant));
        match absolutes.iter().position(|other| other.0 == -sign && other.1 == inner) {
            Some(cancelled) => drop(absolutes.remove(cancelled)),
            None => absolutes.push((sign, inner)),
        }
    }
    Linear { absolutes, ..Linear::new(plain, constant) }
}

/// The numerators and denominators of scalars, as `expand_side()` returns them.
pub fn read_ratios(
    scalars: &Arguments,
    history: Option<&History>,
) -> Outcome<Vec<(Linear, Option<Linear>)>> {
    let (constants, denominators) = (scalars.numbers("constant")?, scalars.numbers("denominator")?);
    if constants.is_empty() {
        return Ok(Vec::new());
    }
    let terms = scalars.list("terms")?;
    let (below, steps) = (terms.counts("below")?, terms.counts("step")?);
    let names = terms.get("quantity")?.as_str_vector().ok_or_else(|| unknown("term"))?;
    let (shocks, regimes, indices) =
        (terms.indices("shock")?, terms.indices("regime")?, terms.indices("index")?);
    let weights = terms.numbers("weight")?;
    // Schemes that were saved before there were such terms lack these two.
    let optional = |name| terms.numbers(name).unwrap_or_else(|_| vec![0.0; names.len()]);
    let (groups, ends) = (optional("group"), optional("until"));
    let mut sides = vec![[Parts::new(), Parts::new()]; constants.len()];
    for (k, restriction) in terms.indices("restriction")?.into_iter().enumerate() {
        let (variable, proxy, step) = (indices[k], indices[k], steps[k]);
        let (part, constant) = sides[restriction][below[k]].entry(groups[k] as i64).or_default();
        let mut add = |regime, quantity| {
            part.push(Term {
                shock: shocks[k],
                atom: Atom { regime, quantity },
                weight: weights[k],
            });
        };
        let quantity = match names[k] {
            "constant" => {
                *constant += weights[k];
                continue;
            }
            "A" => Quantity::Coefficient { variable, lag: step },
            "irf" => Quantity::Response { variable, horizon: step },
            "cum_irf" => Quantity::Cumulative { variable, horizon: step },
            "long_run" => Quantity::LongRun { variable },
            "proxy" => Quantity::Proxy { proxy },
            "variance_ratio" => Quantity::VarianceRatio,
            "variance_rank" => Quantity::VarianceRank,
            "proxy_rank" => Quantity::ProxyRank { proxy },
            "shock" => Quantity::Shock { period: step - 1 },
            "contribution" => {
                let (history, until) =
                    (history.ok_or_else(|| unknown("date"))?, ends[k] as usize - 1);
                for period in step - 1..=until {
                    // R gives the last regime with a structure of its own that the span reaches.
                    let regime = history.regime[period].min(regimes[k]);
                    add(regime, Quantity::Contribution { variable, period, until });
                }
                continue;
            }
            "variance_share" => Quantity::VarianceShare { variable, horizon: step },
            _ => return Err(unknown("term")),
        };
        add(regimes[k], quantity);
    }
    let ratio = |(k, [above, below]): (usize, [Parts; 2])| {
        let denominator = denominators[k].is_finite().then(|| combine(below, denominators[k]));
        (combine(above, constants[k]), denominator)
    };
    Ok(sides.into_iter().enumerate().map(ratio).collect())
}

fn read_restrictions(scheme: &Arguments, history: Option<&History>) -> Outcome<Vec<Restriction>> {
    let ratios = read_ratios(scheme, history)?;
    if ratios.is_empty() {
        return Ok(Vec::new());
    }
    let relations = scheme.get("relation")?.as_str_vector().ok_or_else(|| unknown("relation"))?;
    let allowed = scheme.get("allowed")?.as_list().ok_or_else(|| unknown("set of ranks"))?;
    let restriction = |(k, (numerator, denominator)): (usize, _)| {
        let relation = match relations[k] {
            "zero" => Relation::Zero,
            "at_least" => Relation::AtLeastZero,
            "above" => Relation::AboveZero,
            "one_of" => {
                Relation::OneOf(allowed[k].as_real_vector().ok_or_else(|| unknown("rank"))?)
            }
            _ => return Err(unknown("relation")),
        };
        Ok(Restriction { numerator, denominator, relation })
    };
    ratios.into_iter().enumerate().map(restriction).collect()
}

fn read_normalisation(name: &str) -> Outcome<Normalisation> {
    match name {
        "A0" => Ok(Normalisation::A0),
        "impact" => Ok(Normalisation::Impact),
        "signs" => Ok(Normalisation::Signs),
        _ => Err(unknown("normalisation")),
    }
}

/// `proxy_sigma` is `[variable, variable, proxy]`. Otherwise `proxy_shares` is proxies by later
/// regimes, or a vector for one.
pub fn read_proxy_samples(scheme: &Arguments) -> Outcome<Vec<ProxySample>> {
    if scheme.has("proxy_sigma") {
        return Ok(scheme
            .matrices("proxy_sigma")?
            .into_iter()
            .map(ProxySample::Covariance)
            .collect());
    }
    let vector = || scheme.reals("proxy_shares").map(dense::column);
    let shares = scheme.matrix("proxy_shares").or_else(|_| vector())?;
    Ok(shares.row_iter().map(|row| ProxySample::Shares(row.iter().copied().collect())).collect())
}

pub fn read_scheme(scheme: &Arguments) -> Outcome<Scheme> {
    let pattern = |ab: Arguments| -> Outcome<_> {
        Ok(AbPattern { a: ab.matrix("a")?.to_owned(), b: ab.matrix("b")?.to_owned() })
    };
    let history = read_history(scheme)?;
    Ok(Scheme {
        variables: scheme.get("variables")?.len(),
        regimes: scheme.count("regimes")?,
        lags: scheme.count("lags")?,
        lags_break: scheme.flag("lags_break")?,
        restrictions: read_restrictions(scheme, history.as_ref())?,
        ab: scheme.list("ab").ok().map(pattern).transpose()?,
        selected: scheme.indices("selected")?,
        normalisation: read_normalisation(scheme.text("normalize")?)?,
        set_normalisation: read_normalisation(scheme.text("normalize_sets").unwrap_or("signs"))?,
        history: history.map(Arc::new),
        // A scheme of format 1 says so by what its break changes.
        changes: match scheme
            .flag("labelled")
            .or_else(|_| scheme.text("changes").map(|own| own == "variances"))?
        {
            true => Changes::Distribution { proxies: read_proxy_samples(scheme)? },
            false => Changes::Structure,
        },
    })
}
