//! The one door between R and the core: convert, call, return.
//!
//! Failures and panics go back as values. An R error raised from here would treat its text as a
//! printf format, and would unwind through Rust frames.

mod allocator;
mod arguments;
mod design;
mod failure;
mod forecast;
mod forms;
mod hypotheses;
mod labelled;
mod labels;
mod results;
mod sample;
mod scheme;
mod separate;
mod sets;
mod solve;
mod source;
mod structural;
mod summaries;
mod worker;

use arguments::Arguments;
use extendr_api::prelude::*;
use failure::{Failure, Outcome};
use std::panic::{AssertUnwindSafe, catch_unwind};

fn route(routine: &str, arguments: &Arguments) -> Outcome<Robj> {
    match routine {
        "impulse_responses" => results::impulse_responses(arguments),
        "variance_shares" => results::variance_shares(arguments),
        "structural_matrices" => results::structural_matrices(arguments),
        "structural_shocks" => results::structural_shocks(arguments),
        "contributions" => results::contributions(arguments),
        "baseline" => results::baseline(arguments),
        "parameters" => results::parameters(arguments),
        "hpd_regions" => summaries::hpd_regions(arguments),
        "solution_bands" => summaries::solution_bands(arguments),
        "projection_sets" => summaries::projection_sets(arguments),
        "confidence_sets" => summaries::confidence_sets(arguments),
        "bias_scores" => summaries::bias_scores(arguments),
        "mean_range" => summaries::mean_range(arguments),
        "probability_range" => summaries::probability_range(arguments),
        "robust_interval" => summaries::robust_interval(arguments),
        "robust_union" => summaries::robust_union(arguments),
        "anchor_labels" => summaries::anchor_labels(arguments),
        "break_profile" => design::break_profile(arguments),
        "doubtful_covariances" => source::doubtful_covariances(arguments),
        "effective_sample_size" => source::effective_sample_size(arguments),
        "estimate" => design::estimate(arguments),
        "ratio_tests" => hypotheses::ratio_tests(arguments),
        "null_shortfalls" => hypotheses::null_shortfalls(arguments),
        "weak_proxy_sets" => hypotheses::weak_proxy_sets(arguments),
        "source_draws" => source::source_draws(arguments),
        "verdict" => solve::verdict(arguments),
        "solve" => solve::solve(arguments),
        "sample" => sample::sample(arguments),
        "separate_shocks" => separate::separate_shocks(arguments),
        "central_impact" => separate::central_impact(arguments),
        "shock_support" => separate::shock_support(arguments),
        "solve_labelled" => labelled::solve(arguments),
        "sample_labelled" => labelled::sample(arguments),
        "labelled_null" => labelled::null_statistics(arguments),
        "has_finite_set" => sets::has_finite_set(arguments),
        "find_set" => sets::find_set(arguments),
        "sample_sets" => sets::sample_sets(arguments),
        "set_ranges" => sets::set_ranges(arguments),
        "label_draws" => labels::label_draws(arguments),
        "orient_draws" => labels::orient_draws(arguments),
        "cores" => worker::cores(arguments),
        "coefficient_errors" => design::coefficient_errors(arguments),
        "cointegration" => design::cointegration(arguments),
        "long_run_effects" => design::long_run_effects(arguments),
        "marginal_likelihood" => design::marginal_likelihood(arguments),
        "proxy_covariance" => design::proxy_covariance(arguments),
        "rank_tests" => design::rank_tests(arguments),
        "residual_tests" => design::residual_tests(arguments),
        "forecast" => forecast::predict(arguments),
        "scenario_paths" => forecast::scenario_paths(arguments),
        "scenario_shocks" => forecast::scenario_shocks(arguments),
        "scenario_sizes" => forecast::scenario_sizes(arguments),
        "counterfactual" => forecast::counterfactual(arguments),
        _ => Err(Failure::Internal(format!("there is no routine {routine}"))),
    }
}

#[extendr]
fn run_routine(routine: &str, arguments: List) -> List {
    // The default hook would print the panic before R can report it. The hook is this library's own.
    std::panic::set_hook(Box::new(|_| {}));
    let outcome = catch_unwind(AssertUnwindSafe(|| route(routine, &Arguments::new(arguments))))
        .unwrap_or_else(|panic| Err(Failure::from_panic(&*panic)));
    match outcome {
        Ok(value) => list!(value = value),
        Err(failure) => list!(failure = failure.into_list()),
    }
}

extendr_module! {
    mod locsvar;
    fn run_routine;
}
