//! The reference solutions, without R, so that they can be checked for a processor that has none.

use dense::Matrix;
use locsvar_core::monitor::Monitor;
use locsvar_core::restrict::{
    Atom, Changes, Linear, Normalisation, Quantity, Relation, Restriction, Scheme, Term,
};
use locsvar_core::roots::{Completeness, Lanes};
use locsvar_core::solve::{Rotation, Settings, Solver};
use locsvar_core::var::ReducedForm;
use serde_json::Value;

fn items(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

fn matrix(rows: &Value, columns: usize) -> Matrix {
    Matrix::from_fn(items(rows).len(), columns, |i, j| rows[i][j].as_f64().unwrap())
}

/// Reads a term such as `-0.5 * irf[3,1,1]` or `impact[1,3, regime = 2]`.
fn term(text: &str, sign: f64) -> Term {
    let (weight, text) = text.split_once(" * ").unwrap_or(("1", text));
    let (name, indices) = text.trim_end_matches(']').split_once('[').unwrap();
    let (indices, regime) = indices.split_once(", regime = ").unwrap_or((indices, "1"));
    let index: Vec<usize> = indices.split(',').map(|number| number.parse().unwrap()).collect();
    let (first, second, step) = (index[0] - 1, index[1] - 1, index.get(2).copied().unwrap_or(0));
    let (shock, quantity) = match name {
        "A0" | "A" => (first, Quantity::Coefficient { variable: second, lag: step }),
        "impact" | "irf" => (second, Quantity::Response { variable: first, horizon: step }),
        "cum_irf" => (second, Quantity::Cumulative { variable: first, horizon: step }),
        "long_run" => (second, Quantity::LongRun { variable: first }),
        "proxy" => (second, Quantity::Proxy { proxy: first }),
        _ => panic!("the cases have a new term, {name}"),
    };
    let atom = Atom { regime: regime.parse::<usize>().unwrap() - 1, quantity };
    Term { shock, atom, weight: sign * weight.parse::<f64>().unwrap() }
}

fn restriction(text: &Value) -> Restriction {
    let text = text.as_str().unwrap();
    let (sign, relation, (left, right)) = match text.split_once(" == ") {
        Some(sides) => (1.0, Relation::Zero, sides),
        None => (-1.0, Relation::AtLeastZero, text.split_once(" <= ").unwrap()),
    };
    let terms = left.split(" + ").flat_map(|sum| {
        sum.split(" - ").enumerate().map(|(k, part)| term(part, if k == 0 { sign } else { -sign }))
    });
    let numerator = Linear::new(terms.collect(), -sign * right.parse::<f64>().unwrap());
    Restriction { numerator, denominator: None, relation }
}

fn problem(case: &Value) -> (ReducedForm, Scheme) {
    let n = items(&case["Sigma"][0]).len();
    let lags = items(&case["lags"]);
    let coefficient = |i: usize, j: usize| lags[j / n][i][j % n].as_f64().unwrap();
    let form = ReducedForm {
        sigma: items(&case["Sigma"]).iter().map(|rows| matrix(rows, n)).collect(),
        coefficients: vec![Matrix::from_fn(n, n * lags.len(), coefficient)],
        lags: lags.len(),
        proxy_cov: matrix(&case["proxy_cov"], n),
    };
    let scheme = Scheme {
        variables: n,
        regimes: form.regimes(),
        lags: form.lags,
        lags_break: false,
        restrictions: items(&case["restrictions"]).iter().map(restriction).collect(),
        ab: None,
        selected: (0..n).collect(),
        normalisation: Normalisation::A0,
        set_normalisation: Normalisation::Signs,
        changes: Changes::Structure,
        history: None,
    };
    (form, scheme)
}

/// The largest difference between two structures' impacts, in units of the residuals' deviations.
fn distance(form: &ReducedForm, found: &Rotation, expected: &Value) -> f64 {
    let in_regime = |(regime, rotation): (usize, &Matrix)| {
        let factor = form.cholesky(regime).unwrap();
        let impact = matrix(&expected[regime], form.variables());
        (dense::solve_lower(factor.as_ref(), impact.as_ref()) - rotation).norm_max()
    };
    found.0.iter().enumerate().map(in_regime).fold(0.0, f64::max)
}

fn check(case: &Value, lanes: Lanes) {
    let (name, expected) = (&case["name"], items(&case["impact"]));
    let (form, scheme) = problem(case);
    let monitor = &Monitor::default();
    let solver = Solver::new(scheme, &Settings { max_paths: 1e6, prove: true, lanes }, monitor);
    let set = solver.unwrap().solve(&[&form], monitor).unwrap().remove(0).unwrap();
    assert_ne!(set.completeness, Completeness::Incomplete, "{name}");
    assert_eq!(set.rotations.len(), expected.len(), "{name}");
    for impact in expected {
        let found = set.rotations.iter().any(|rotation| distance(&form, rotation, impact) < 1e-6);
        assert!(found, "{name} misses a solution");
    }
}

#[test]
fn every_reference_solution_is_found_with_and_without_vector_lanes() {
    let beside = concat!(env!("CARGO_MANIFEST_DIR"), "/../../../../shared");
    let shared = std::env::var("LOCSVAR_SHARED").unwrap_or_else(|_| beside.into());
    let Ok(text) = std::fs::read_to_string(format!("{shared}/cases/solutions.json")) else {
        assert!(std::env::var_os("LOCSVAR_REQUIRE_SHARED").is_none(), "{shared} lacks the cases");
        // The test harness would hide what `eprintln!` writes.
        let note = b"Skipped: the reference cases are not in LOCSVAR_SHARED.\n";
        return std::io::Write::write_all(&mut std::io::stderr(), note).unwrap();
    };
    let cases: Value = serde_json::from_str(&text).unwrap();
    assert!(!items(&cases).is_empty());
    for case in items(&cases) {
        check(case, Lanes::Widest);
        check(case, Lanes::One);
    }
}
