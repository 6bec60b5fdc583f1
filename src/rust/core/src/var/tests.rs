use super::block::outer_square;
use super::prior::InverseWishart;
use super::*;
use crate::monitor::Monitor;
use crate::random::{normal_matrix, stream};
use dense::Matrix;

const PERSISTENCE: f64 = 0.6;

/// Two autoregressions. Halfway, the second's deviation triples.
fn design(observations: usize, bounds: &[usize], method: Method) -> Design {
    let mut data = normal_matrix(&mut stream(1, 0), observations + 1, 2);
    for t in 1..=observations {
        data[(t, 1)] *= if t > observations / 2 { 3.0 } else { 1.0 };
        (0..2).for_each(|i| data[(t, i)] += PERSISTENCE * data[(t - 1, i)]);
    }
    Design {
        data,
        exogenous: Matrix::from_fn(observations, 1, |_, _| 1.0),
        proxies: Matrix::zeros(observations, 0),
        lags: 1,
        regimes: bounds.windows(2).map(|pair| pair[0]..pair[1]).collect(),
        lags_break: false,
        method,
        free: None,
        omitted: Vec::new(),
        cointegration: None,
        sigma_rows: None,
    }
}

fn largest_gap(left: &Matrix, right: &Matrix) -> f64 {
    dense::entries(left).zip(dense::entries(right)).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max)
}

#[test]
fn iterated_gls_sets_the_score_to_zero_over_two_regimes_and_three() {
    for bounds in [&[0, 100, 200][..], &[0, 40, 100, 200]] {
        let design = design(200, bounds, Method::IteratedGls);
        let form = estimate(&design, &Monitor::default()).unwrap();
        let (table, residuals) = (design.table(&design.data), design.residuals(&form.coefficients));
        let mut score = Matrix::zeros(2, 3);
        for (rows, sigma) in design.regimes.iter().zip(&form.sigma) {
            let own = residuals.subrows(rows.start, rows.len());
            let precision = dense::inverse(sigma.as_ref()).unwrap();
            let weighted = dense::product(precision.as_ref(), own.transpose());
            let regressors = table.submatrix(rows.start, 0, rows.len(), 3);
            dense::add_product(score.as_mut(), weighted.as_ref(), regressors, 1.0);
        }
        assert!(score.norm_max() < 1e-6);
    }
}

#[test]
fn the_planted_break_and_ratios_are_found() {
    let design = design(4000, &[0, 4000], Method::LeastSquares);
    let monitor = &Monitor::default();
    let profile = break_profile(&design, 1900..2100, Method::LeastSquares, monitor).unwrap();
    let best = (0..profile.len()).max_by(|&a, &b| profile[a].total_cmp(&profile[b])).unwrap();
    assert!(best.abs_diff(100) <= 10);

    let design = Design { regimes: vec![0..2000, 2000..4000], ..design };
    let (ratios, _) = variance_ratios(&estimate(&design, monitor).unwrap().sigma).unwrap();
    let tests = ratio_tests(&design).unwrap();
    assert!((ratios[0] - 1.0).abs() < 0.15 && (ratios[1] / 9.0 - 1.0).abs() < 0.15);
    assert!(tests[0].statistic > 100.0);
}

#[test]
fn inverse_wishart_draws_have_their_known_mean() {
    let factor = Matrix::from_fn(3, 3, |i, j| if j <= i { 1.0 / (1 + i + j) as f64 } else { 0.0 });
    let (distribution, generator) = (InverseWishart::new(3, 12.0).unwrap(), &mut stream(2, 0));
    let mut mean = Matrix::zeros(3, 3);
    for _ in 0..40_000 {
        let draw = outer_square(distribution.draw(factor.clone(), generator).0.as_ref());
        block::add_scaled(&mut mean, &draw, (12.0 - 4.0) / 40_000.0);
    }
    assert!(largest_gap(&mean, &outer_square(factor.as_ref())) < 0.015);
}

#[test]
fn a_chain_that_skips_draws_arrives_at_the_same_ones() {
    let (design, monitor) = (design(200, &[0, 100, 200], Method::OneGlsStep), &Monitor::default());
    let last = |numbers| {
        let mut chain = Gibbs::new(&design, &Prior::default(), 10, 3, monitor).unwrap();
        chain.draws(numbers, monitor).unwrap().pop().flatten().unwrap().form
    };
    assert_eq!(largest_gap(&last(0..20).sigma[1], &last(19..20).sigma[1]), 0.0);
}

#[test]
fn unbiased_covariances_are_the_same_by_either_route() {
    // A regime cut in two takes the dense route, and must absorb what it did whole.
    let absorbed = |bounds: &[usize], deviations: &[f64]| {
        let design = design(60, bounds, Method::LeastSquares);
        let factor = |size: &f64| Matrix::from_fn(2, 2, |i, j| [[1.0, 0.0], [0.4, *size]][i][j]);
        let factors: Vec<Matrix> = deviations.iter().map(factor).collect();
        let pooled = pooled::Pooled::new(&design.blocks(&design.table(&design.data))).unwrap();
        pooled.absorbed(&factors).unwrap()
    };
    let (two, mut three) =
        (absorbed(&[0, 20, 60], &[1.0, 3.0]), absorbed(&[0, 20, 45, 60], &[1.0, 3.0, 3.0]));
    let last = three.remove(2);
    block::add_scaled(&mut three[1], &last, 1.0);
    assert!(largest_gap(&two[0], &three[0]) < 1e-10 && largest_gap(&two[1], &three[1]) < 1e-10);
}
