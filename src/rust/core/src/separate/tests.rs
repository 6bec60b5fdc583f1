//! Analytic derivatives against differences, for every law in every chart.

use super::chart::{Chart, Space};
use super::climb::Climb;
use super::laws::*;
use super::{Equalities, Law, Model};
use crate::monitor::Monitor;
use crate::random::{normal, normal_matrix, orthogonal_matrix, stream};
use crate::restrict::{
    Atom, Changes, Linear, Normalisation, Quantity, Relation, Restriction, Scheme, Term,
};
use crate::var::{Design, Method, estimate};
use dense::Matrix;

const PERIODS: usize = 60;

fn model(law: impl Law + 'static) -> Model {
    let noise = normal_matrix(&mut stream(1, 0), PERIODS + 1, 3);
    let design = Design {
        data: Matrix::from_fn(PERIODS + 1, 3, |t, i| noise[(t, i)] * (1.0 + 0.02 * (t * i) as f64)),
        exogenous: Matrix::ones(PERIODS, 1),
        omitted: Vec::new(),
        proxies: Matrix::zeros(PERIODS, 0),
        lags: 1,
        regimes: std::iter::once(0..PERIODS).collect(),
        lags_break: false,
        method: Method::LeastSquares,
        free: None,
        cointegration: None,
        sigma_rows: None,
    };
    Model { law: Box::new(law), design: Some(design), gls: false }
}

/// A zero in `A0`, a calibrated impact, and the first again.
fn scheme() -> Scheme {
    let equality = |shock, quantity, constant| Restriction {
        numerator: Linear::new(
            vec![Term { shock, atom: Atom { regime: 0, quantity }, weight: 1.0 }],
            constant,
        ),
        denominator: None,
        relation: Relation::Zero,
    };
    let zero = equality(0, Quantity::Coefficient { variable: 1, lag: 0 }, 0.0);
    Scheme {
        variables: 3,
        regimes: 1,
        lags: 1,
        lags_break: false,
        restrictions: vec![
            zero.clone(),
            equality(2, Quantity::Response { variable: 0, horizon: 0 }, -0.3),
            zero,
        ],
        ab: None,
        selected: vec![0, 1, 2],
        normalisation: Normalisation::Signs,
        set_normalisation: Normalisation::Signs,
        changes: Changes::Distribution { proxies: Vec::new() },
        history: None,
    }
}

fn check_gradient(model: &Model, parameters: &[f64]) {
    let (monitor, generator) = (&Monitor::default(), &mut stream(2, 0));
    let form = estimate(model.design.as_ref().unwrap(), monitor).unwrap();
    let sample = &model.sample(&form).unwrap();
    let equalities = Equalities::new(&scheme(), sample).unwrap();
    let spaces = match model.law.is_likelihood() {
        true => vec![(Space::Invertible, 9), (Space::Restricted(&equalities), 7)],
        false => vec![(Space::Orthogonal, 3)],
    };
    for (space, dimension) in spaces {
        let climb = Climb { sample, space, monitor };
        let chart = Chart::new(space, orthogonal_matrix(generator, 3)).unwrap();
        assert_eq!(chart.dimension(), dimension);
        let mut x: Vec<f64> = (0..dimension).map(|_| 0.05 * normal(generator)).collect();
        x.extend(parameters);
        let mut objective = climb.objective(&chart, &sample.residuals);
        let (mut gradient, mut unused) = (x.clone(), x.clone());
        objective(&x, &mut gradient);
        for (k, slope) in gradient.iter().enumerate() {
            let mut at = |step: f64| {
                let mut moved = x.clone();
                moved[k] += step;
                objective(&moved, &mut unused)
            };
            let difference = (at(1e-6) - at(-1e-6)) / 2e-6;
            assert!((difference - slope).abs() < 1e-6, "{k}: {difference} against {slope}");
        }
    }
    let named = model.law.named(parameters);
    let back = model.law.unnamed(&|name| named.iter().find(|own| own.0 == name).unwrap().1.clone());
    assert!(
        back.len() == parameters.len()
            && back.iter().zip(parameters).all(|(a, b)| (a - b).abs() < 1e-12)
    );
}

#[test]
fn every_gradient_is_the_limit_of_differences() {
    check_gradient(&model(StudentT), &[-1.5, -0.3, -0.001]);
    check_gradient(&model(DistanceCovariance), &[]);
    check_gradient(&model(Garch), &[0.9, 0.5, 0.97, 0.1, 0.6, 0.3]);
    check_gradient(
        &model(Regimes(vec![0..20, 20..45, 45..PERIODS])),
        &[0.5, -1.0, 0.2, 1.0, 0.1, -0.4],
    );
    let variable: Vec<f64> = (0..PERIODS).map(|t| (t as f64).sin() + 0.1 * t as f64).collect();
    check_gradient(&model(Transition::new(&variable)), &[0.5, -1.0, 1.2, 0.3, 1.0]);
    check_gradient(&model(Markov { states: 2 }), &[0.5, -1.0, 1.2, -2.0, -1.0]);
    let three = [0.5, -1.0, 1.2, 1.0, 0.3, -0.7, -2.0, -1.0, -3.0, 0.5, -1.5, -2.5];
    check_gradient(&model(Markov { states: 3 }), &three);
}

#[test]
fn numbering_the_states_anew_leaves_the_likelihood_alone() {
    let (law, shocks) = (Markov { states: 3 }, normal_matrix(&mut stream(3, 0), PERIODS, 2));
    let mut parameters = [-2.0, 0.5, -1.0, -1.5, -2.0, -1.0, -3.0, 0.5, -1.5, -2.5];
    let likelihood = |unmixing: &Matrix, parameters: &[f64]| {
        let own = dense::product(shocks.as_ref(), unmixing.transpose());
        law.log_density(&own, parameters, &mut own.clone(), &mut parameters.to_vec())
            + PERIODS as f64 * dense::log_abs_det(unmixing.as_ref())
    };
    let mut unmixing = Matrix::identity(2, 2);
    let before = likelihood(&unmixing, &parameters);
    law.order_regimes(&mut unmixing, &mut parameters);
    assert!((likelihood(&unmixing, &parameters) - before).abs() < 1e-10);
    assert!(
        0.0 < parameters[0] + parameters[1]
            && parameters[0] + parameters[1] < parameters[2] + parameters[3]
    );
}
