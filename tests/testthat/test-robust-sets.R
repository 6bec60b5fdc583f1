model <- reduced_form(us_quarterly, p = 2)
fit <- sample_svar(model, policy_signs(), 30, seed = 1)
responses <- impulse_responses(fit, 2)

# Cells by draws, from the set at each draw's reduced form.
ends_by_draw <- function(fit, written, result_of) {
  bounds <- lapply(seq_along(fit$counts), function(d) {
    Sigma <- structure(fit$forms$Sigma[, , 1, d], dimnames = dimnames(model$Sigma))
    lags <- lapply(0:1, function(lag) fit$forms$coefficients[, 3 * lag + 1:3, 1, d])
    as.data.frame(result_of(identified_set(reduced_form_at(Sigma, lags), written)))
  })
  lapply(rlang::set_names(bound_columns), function(end) sapply(bounds, `[[`, end))
}

test_that("robust summaries use each draw's whole set", {
  ends <- ends_by_draw(fit, policy_signs(), function(set) impulse_responses(set, 2))
  expect_no_message(means <- mean_range(responses))
  expect_equal(c(means$lower, means$upper), c(rowMeans(ends$lower), rowMeans(ends$upper)))
  chances <- probability_range(responses, -0.2, 0)
  expect_equal(chances$lower, rowMeans(ends$lower >= -0.2 & ends$upper <= 0))
  expect_equal(chances$upper, rowMeans(ends$upper >= -0.2 & ends$lower <= 0))
  expect_identical(probability_range(responses, upper = 0)$lower[1:2], c(1, 1))
  regions <- robust_regions(responses, 0.8)
  shortest <- vapply(1:9, function(cell) {
    pairs <- expand.grid(lower = ends$lower[cell, ], upper = ends$upper[cell, ])
    inside <- outer(pairs$lower, ends$lower[cell, ], "<=") &
      outer(pairs$upper, ends$upper[cell, ], ">=")
    min((pairs$upper - pairs$lower)[rowSums(inside) >= 24])
  }, 0)
  expect_equal(regions$upper - regions$lower, shortest)
  densest <- order(-fit$log_density)[1:24]
  expect_equal(projection_sets(responses, 0.8)$upper, apply(ends$upper[, densest], 1, max))
  usual <- apply(matrix(responses$values, 30), 2, function(x) min(diff(sort(x), lag = 23)))
  expect_equal(prior_informativeness(responses, 0.8)$informativeness, 1 - usual / shortest)
})

test_that("a gap between the pieces of a set has no probability", {
  apart <- restrictions(abs(impact[1, 3]) >= 0.3, impact[3, 3] >= 0, shocks = 3)
  inflation <- impulse_responses(sample_svar(model, apart, 10, seed = 1), 0, responses = 1)
  expect_identical(probability_range(inflation, -0.2, 0.2)$upper, 0)
})

test_that("bounds that are not exact say so, and come close to a thorough search", {
  written <- policy_signs("impact[, 2] >= 0", "impact[1, 1] >= 0", "impact[2, 1] <= 0")
  several <- sample_svar(model, written, 10, seed = 1)
  ends <- ends_by_draw(several, written, function(set) impulse_responses(set, 2))
  result <- impulse_responses(several, 2)
  expect_message(inner <- mean_range(result), class = "locsvar_inexact_bounds")
  expect_equal(inner$upper, rowMeans(ends$upper), tolerance = 0.01)
  expect_message(outer <- mean_range(result, bounds = "outer"), "proved")
  expect_equal(outer$lower, rowMeans(ends$outer_lower))
})

test_that("unbounded sets give infinite summaries and a figure", {
  scaled <- impulse_responses(fit, 1, scale = c(ffr = 1))
  expect_identical(mean_range(scaled)$lower[c(1, 5)], c(-Inf, 1))
  expect_identical(robust_regions(scaled)$lower[1], -Inf)
  expect_identical(probability_range(scaled, upper = 0)$lower[1], 1)
  expect_match(autoplot(scaled, "robust")$labels$caption, "unbounded")
  expect_null(abuse_fault(autoplot(scaled, "regions")))
})

test_that("the figure shows the usual band inside the robust one", {
  figure <- autoplot(responses, "robust")
  expect_equal(ggplot2::layer_data(figure, 1)$ymin, robust_regions(responses)$lower)
  expect_equal(ggplot2::layer_data(figure, 2)$ymax, solution_bands(responses)$upper)
})

test_that("the joint prior and results without bounds are refused", {
  joint <- sample_svar(model, policy_signs(), 20, seed = 1, rotation_prior = "joint") |>
    impulse_responses()
  for (summary in c(mean_range, probability_range, robust_regions, projection_sets)) {
    expect_refusal(summary(joint), "conditional")
  }
  expect_null(abuse_fault(autoplot(joint, "regions")))
  expect_refusal(mean_range(historical_decomposition(fit)), "not available")
})

test_that("four published models run", {
  outside <- function(name) shared_data(paste0("outside/", name, ".csv"))
  monetary <- reduced_form(outside("monetary"), 12, "none")
  uhlig <- function(...) {
    restrictions(
      "irf[c('gdpdef', 'cprindex', 'bognonbr'), 'policy', 0:5] <= 0",
      "irf['fedfunds', 'policy', 0:5] >= 0", ...,
      shocks = c(policy = "fedfunds")
    )
  }
  output <- function(fit) {
    solution_bands(impulse_responses(fit, c(0, 24), responses = "gdpc1"), 0.68)
  }
  signs <- output(sample_svar(monetary, uhlig(), 300, seed = 1))
  expect_gt(signs$median[1], 0)
  october <- uhlig(
    shock["policy", "1979-10"] >= 0,
    abs(contribution["fedfunds", "policy", "1979-10"]) >=
      sum(abs(contribution["fedfunds", others, "1979-10"]))
  )
  narrative <- sample_svar(monetary, october, 200, seed = 1, rotation_prior = "joint")
  expect_gt(summary(narrative)$effective_draws, 100)
  expect_lt(output(narrative)$median[2], min(0, signs$median[2]))

  optimism <- restrictions(impact[1, 2] == 0, impact[2, 2] >= 0, shocks = 2)
  quarterly <- reduced_form(outside("optimism"), 4)
  fit <- sample_svar(quarterly, optimism, 300, seed = 1, rotation_prior = "joint")
  shares <- solution_bands(variance_decomposition(fit, c(1, 40), responses = "consumption"))
  expect_lt(shares$median[2], 0.3)

  oil <- restrictions(
    impact[, 1] * c(-1, -1, 1) >= 0, impact[, 2] >= 0, impact[, 3] * c(1, -1, 1) >= 0,
    impact[1, 2:3] / impact[3, 2:3] <= 0.0258
  )
  market <- reduced_form(outside("oil_1971_2015"), 24)
  impacts <- drawn_impacts(sample_svar(market, oil, 20, seed = 1))
  expect_true(all(abs(impacts[, 1, 2:3] / impacts[, 3, 2:3] - 0.0129) <= 0.0129 + 1e-9))
})
