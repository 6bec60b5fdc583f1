use super::ball::Ball;
use super::bound::{bezout_number, orthogonal_degree};
use super::boxes::proves_no_other;
use super::certify::certify_closed_form;
use super::point::{complex, distance};
use super::*;
use crate::monitor::Monitor;
use crate::random::{normal, stream};
use dense::Complex;

/// Free vectors with `zeros[j]` rows each; with `shared`, row `k` of vector `j` is atom `j + k`.
fn cyclic(zeros: &[usize], shared: bool) -> Frames {
    let n = zeros.len();
    let vectors = (0..n).map(|group| FrameVector { space: 0, group }).collect();
    let mut frames = Frames::new(vec![n], vectors, &vec![false; n]);
    let row = |group: usize, k: usize| {
        let source = if shared { Source::Shared((group + k) % n) } else { Source::Free };
        Row { group, parts: vec![Part { unknowns: frames.places[group].clone(), source }] }
    };
    let rows = (0..n).flat_map(|j| (0..zeros[j]).map(move |k| (j, k))).map(|(j, k)| row(j, k));
    frames.set_rows(rows.collect());
    frames
}

/// One anchored group whose rows touch every vector.
fn dense_frames(n: usize) -> Frames {
    let mut frames = Frames::new(vec![n], vec![FrameVector { space: 0, group: 0 }; n], &[true]);
    let part = Part { unknowns: 0..n * n + 1, source: Source::Free };
    frames.set_rows(vec![Row { group: 0, parts: vec![part] }; n * (n - 1) / 2]);
    frames
}

fn finder(frames: &Frames, lanes: Lanes) -> RootFinder {
    RootFinder::for_frames(frames, lanes, &Monitor::default()).unwrap()
}

fn real_member(frames: &Frames, index: u64) -> Vec<f64> {
    frames.system.random_member(&mut stream(7, index), 1.0).iter().map(|x| x.re).collect()
}

#[test]
fn bezout_numbers_count_tournaments() {
    let count = |zeros: &[usize]| bezout_number(&cyclic(zeros, false).system);
    assert_eq!(count(&[2, 1, 0]), 1.0);
    assert_eq!(count(&[1, 1, 1]), 2.0);
    assert_eq!(count(&[2, 2, 1, 1]), 4.0);
    assert_eq!(count(&[2; 5]), 24.0);
    assert_eq!(count(&[3, 3, 3, 2, 2, 2]), 132.0);
    assert_eq!(count(&[3; 7]), 2640.0);
    assert_eq!(count(&[4; 9]), 3_230_080.0);
    assert_eq!(count(&[3, 3, 0, 0]), 0.0);
}

#[test]
fn degrees_of_the_orthogonal_groups_are_the_published_ones() {
    let degrees: Vec<f64> = (1..=7).map(orthogonal_degree).collect();
    assert_eq!(degrees, [2.0, 4.0, 16.0, 80.0, 768.0, 9536.0, 223_232.0]);
}

#[test]
fn generic_counts_are_the_known_ones() {
    let count = |frames: Frames| finder(&frames, Lanes::Widest).generic_count();
    assert_eq!(count(cyclic(&[1, 1, 1], true)), 2);
    assert_eq!(count(cyclic(&[2; 5], false)), 24);
    assert_eq!(count(cyclic(&[2; 5], true)), 4);
    assert_eq!(count(cyclic(&[3, 3, 3, 2, 2, 2], false)), 116);
    assert_eq!(count(cyclic(&[3, 3, 3, 2, 2, 2], true)), 4);
    assert_eq!(count(dense_frames(3)), 16);
    assert_eq!(count(dense_frames(4)), 80);
}

#[test]
fn full_counts_are_proved_and_short_ones_are_not() {
    for (frames, expected) in [
        (cyclic(&[2; 5], false), Completeness::Proved),
        (cyclic(&[3, 3, 3, 2, 2, 2], false), Completeness::Proved),
        (dense_frames(3), Completeness::Proved),
        (cyclic(&[3, 3, 3, 2, 2, 2], true), Completeness::Generic),
    ] {
        let members = [real_member(&frames, 1)];
        let roots = finder(&frames, Lanes::Widest).real_roots(&members, true, &Monitor::default());
        assert_eq!(roots.unwrap()[0].completeness, expected);
    }
}

#[test]
fn a_result_does_not_depend_on_its_neighbours_or_on_the_lanes() {
    let (frames, monitor) = (cyclic(&[2; 5], false), Monitor::default());
    let members: Vec<_> = (0..9).map(|index| real_member(&frames, index)).collect();
    let solve = |lanes, members: &[Vec<f64>]| {
        let mut finder = finder(&frames, lanes);
        finder.settle_near(&real_member(&frames, 0), &monitor).unwrap();
        let roots = finder.real_roots(members, false, &monitor).unwrap();
        assert!(finder.workload.totals()[0] >= 12 * members.len() as u64);
        roots.into_iter().map(|roots| roots.isolated).collect::<Vec<_>>()
    };
    let together = solve(Lanes::Widest, &members);
    assert!(together.iter().any(|roots| !roots.is_empty()));
    for (member, roots) in members.iter().zip(&together) {
        assert_eq!(&solve(Lanes::Widest, std::slice::from_ref(member))[0], roots);
    }
    let counts = |all: &[Vec<Vec<f64>>]| all.iter().map(Vec::len).collect::<Vec<_>>();
    assert_eq!(counts(&solve(Lanes::One, &members)), counts(&together));
}

#[test]
fn a_path_that_strays_to_an_isotropic_root_loses_no_real_one() {
    // 116 of this family's 132 roots are not isotropic. Distant members make bold paths stray.
    let (frames, monitor) = (cyclic(&[3, 3, 3, 2, 2, 2], false), Monitor::default());
    let mut finder = finder(&frames, Lanes::Widest);
    finder.settle_near(&real_member(&frames, 0), &monitor).unwrap();
    let members: Vec<_> = (1..25).map(|index| real_member(&frames, index)).collect();
    for roots in finder.real_roots(&members, true, &monitor).unwrap() {
        assert_eq!(roots.completeness, Completeness::Proved);
        assert_eq!(roots.isolated.len() % 2, 0);
    }
}

#[test]
fn following_one_of_each_conjugate_pair_gives_the_proved_roots_in_fewer_paths() {
    let (frames, monitor) = (cyclic(&[3, 3, 3, 2, 2, 2], false), Monitor::default());
    let (cold, mut near) = (finder(&frames, Lanes::Widest), finder(&frames, Lanes::Widest));
    let centre = real_member(&frames, 0);
    near.settle_near(&centre, &monitor).unwrap();
    let jolted = |index| {
        centre.iter().zip(real_member(&frames, index)).map(|(x, dx)| x + 0.1 * dx).collect()
    };
    let members: Vec<Vec<f64>> = (1..=12).map(jolted).collect();
    let before = near.workload.totals()[0];
    let found = near.real_roots(&members, false, &monitor).unwrap();
    assert!(near.workload.totals()[0] - before < 100 * 12);
    for (own, proved) in found.iter().zip(cold.real_roots(&members, true, &monitor).unwrap()) {
        assert_eq!(proved.completeness, Completeness::Proved);
        assert_eq!(own.isolated.len(), proved.isolated.len());
        for root in &proved.isolated {
            let gap =
                |other: &[f64]| distance(&frames.system, &complex(root), &complex(other), false);
            assert!(own.isolated.iter().any(|other| gap(other) < 1e-9));
        }
    }
}

#[test]
fn the_certificate_refuses_what_is_not_so() {
    // The circle x² + y² = h² and the line x = 0.6 h.
    let mut frames = Frames::new(vec![2], vec![FrameVector { space: 0, group: 0 }], &[true]);
    frames.set_rows(vec![Row {
        group: 0,
        parts: vec![Part { unknowns: 0..3, source: Source::Free }],
    }]);
    let root = |x: f64, y: Complex| vec![Complex::from(x), y, Complex::ONE];
    let proves = |x: f64, ys: &[Complex]| {
        certify_closed_form(
            &frames.system,
            &[1.0, 0.0, -x],
            ys.iter().map(|&y| root(x, y)).collect(),
        )
    };
    let (up, down) = (Complex::from(0.8), Complex::from(-0.8));
    assert!(proves(0.6, &[up, down]));
    assert!(proves(1.25, &[Complex::new(0.0, 0.75), Complex::new(0.0, -0.75)]));
    assert!(!proves(0.6, &[up]), "a root is missing");
    assert!(!proves(0.6, &[up, up + 1e-13]), "one root stands twice");
    assert!(!proves(0.6, &[up, down + 0.01]), "a point is no root");
    assert!(!proves(0.6, &[up, down + Complex::new(0.0, 1e-12)]), "a real root is called complex");
    assert!(!proves(1.0, &[Complex::from(1e-9), Complex::from(-1e-9)]), "the root is double");
}

#[test]
fn boxes_prove_the_real_roots_that_a_count_proves_and_no_other_set() {
    let (monitor, mut with_roots) = (Monitor::default(), 0);
    for frames in [cyclic(&[1, 1, 1], true), cyclic(&[2, 2, 1, 1], false), dense_frames(3)] {
        let finder = finder(&frames, Lanes::Widest);
        for member in (0..12).map(|index| real_member(&frames, index)) {
            let found = finder.real_roots(std::slice::from_ref(&member), false, &monitor).unwrap();
            let roots = &found[0].isolated;
            let proves = |roots: &[Vec<f64>]| {
                proves_no_other(&frames.system, &member, roots, &monitor).unwrap()
            };
            assert!(proves(roots));
            for k in 0..roots.len() {
                let (mut changed, next) = (roots.clone(), &roots[(k + 1) % roots.len()]);
                changed[k] = next.clone();
                assert!(!proves(&changed), "one root stands for two");
                changed.remove(k);
                assert!(!proves(&changed), "a root is missing");
                with_roots += 1;
            }
        }
    }
    assert!(with_roots > 30);
}

#[test]
fn boxes_tell_two_close_roots_from_none() {
    // The circle x² + y² = h² and the line x = c h.
    let mut frames = Frames::new(vec![2], vec![FrameVector { space: 0, group: 0 }], &[true]);
    let parts = vec![Part { unknowns: 0..3, source: Source::Free }];
    frames.set_rows(vec![Row { group: 0, parts }]);
    let proves = |c: f64, ys: &[f64]| {
        let roots: Vec<_> = ys.iter().map(|&y| vec![c, y, 1.0]).collect();
        proves_no_other(&frames.system, &[1.0, 0.0, -c], &roots, &Monitor::default()).unwrap()
    };
    let (y, c) = (1e-4, (1.0f64 - 1e-8).sqrt());
    assert!(proves(c, &[y, -y]));
    assert!(!proves(c, &[y]));
    assert!(!proves(c, &[]));
    assert!(proves(1.0 + 1e-8, &[]));
    assert!(!proves(1.0, &[]), "the double root");
}

#[test]
fn balls_hold_the_exact_reciprocal() {
    let ball = Ball { centre: Complex::from(3.0), radius: 0.25 };
    let inverse = ball.reciprocal().unwrap();
    assert!([2.75f64, 3.25].iter().all(|x| (x.recip() - inverse.centre.re).abs() < inverse.radius));
    assert!(inverse.radius < 0.1);
    assert!(Ball { radius: 3.0, ..ball }.reciprocal().is_none());
    assert!(Ball::exact(0.0).reciprocal().is_none());
}

#[test]
fn balls_hold_the_exact_product() {
    let mut generator = stream(3, 0);
    for _ in 0..1000 {
        let (a, b) = (normal(&mut generator), normal(&mut generator));
        let product = Ball::exact(a) * Ball::exact(b);
        // A fused multiply-add gives the rounding error exactly.
        assert!(a.mul_add(b, -product.centre.re).abs() <= product.radius);
        assert!(product.radius < 1e-15 * (a * b).abs());
    }
}

#[test]
fn a_double_root_is_accounted_for_and_counts_once() {
    let (frames, monitor) = (cyclic(&[1, 1, 1], false), Monitor::default());
    let (finder, generator) = (finder(&frames, Lanes::Widest), &mut stream(5, 0));
    for case in 0..300 {
        // The columns of a cyclic `A0` whose determinant has two equal terms, in any coordinates.
        let [a, b] = [(); 2].map(|_| (0.5 * normal(generator)).exp());
        let axis = [(); 3].map(|_| normal(generator));
        let reflected = |row: [f64; 3]| {
            let along = 2.0 * dense::dot(&row, &axis) / dense::dot(&axis, &axis);
            [0, 1, 2].map(|k| (row[k] - along * axis[k]) / dense::norm(&row))
        };
        let member = [[0.0, b, 1.0], [1.0, 0.0, 1.0 / (a * b)], [a, 1.0, 0.0]].map(reflected);
        let found = finder.real_roots(&[member.concat()], false, &monitor).unwrap().remove(0);
        assert_eq!(
            (found.isolated.len(), found.completeness),
            (1, Completeness::Generic),
            "{case}"
        );
    }
}
