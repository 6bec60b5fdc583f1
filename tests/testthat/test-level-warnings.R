# Each warning about a level comes where docs/coverage.md finds a miss, and not elsewhere.

unreliable <- "locsvar_unreliable_bands"

test_that("an uncorrected bootstrap warns near a unit root, where its own bias looks mild", {
  model <- quarterly_model()
  draw <- function(model, ...) bootstrap_svar(model, cholesky_restrictions(), 500, seed = 1, ...)
  expect_warning(fit <- draw(model), "root of 0.959.*bias_correct = TRUE", class = unreliable)
  expect_gt(percentile_coverage(fit)[[2]], 0.8)
  expect_silent(draw(model, bias_correct = TRUE))
  expect_silent(sample_svar(model, cholesky_restrictions(), 500, seed = 1))
  expect_silent(draw(reduced_form(diff(quarterly_values()), 2)))
})

test_that("a root near one does not warn in a sample so long that the bias is gone", {
  size <- calibration_size(3, 1500, 2, root = 1)
  case <- with_lags(calibration_models(calibration_size(3, 1500, 2))[["Recursive zeros"]], size)
  model <- withr::with_seed(2, calibration_sample(case, size))
  expect_lt(1500 * (1 - summary(model)$largest_root), 15)
  expect_silent(bootstrap_svar(model, case$restrictions, 300, seed = 1))
})

test_that("an explosive estimate is not sent to a correction that would leave it alone", {
  shocks <- withr::with_seed(2, matrix(stats::rnorm(400), 200, dimnames = list(NULL, c("a", "b"))))
  model <- suppressWarnings(reduced_form(apply(shocks, 2, stats::filter, 1.03, "recursive"), 1))
  expect_gt(summary(model)$largest_root, 1)
  fit <- suppressWarnings(bootstrap_svar(model, cholesky_restrictions(), 300, seed = 1))
  expect_null(persistence_sentences(fit, coverage = 0.85))
  advice <- paste(bias_sentences(fit, below = 1), collapse = " ")
  expect_match(advice, "are biased")
  expect_no_match(advice, "bias_correct")
})

test_that("a cointegrated bootstrap needs a longer sample under long-run zeros", {
  withr::local_seed(1)
  trend <- cumsum(stats::rnorm(450))
  data <- cbind(a = trend + stats::rnorm(450), b = trend + stats::rnorm(450))
  draw <- function(rows, scheme) {
    bootstrap_svar(reduced_form(data[rows, ], 2, cointegration = 1), scheme, 200, seed = 1)
  }
  transitory <- restrictions(long_run[, 2] == 0, normalize = "impact")
  expect_warning(suppressMessages(draw(1:300, transitory)), "long-run", class = unreliable)
  expect_no_warning(suppressMessages(draw(1:450, transitory)))
  expect_no_warning(draw(1:300, cholesky_restrictions()))
})

test_that("one warning names every cause, and the impacts of separated shocks", {
  withr::local_seed(1)
  model <- planted_model("breaks", 150, planted_mixing(2), diag(0.99, 2))
  found <- testthat::capture_warnings(suppressWarnings(
    bootstrap_svar(model, restrictions(shocks = "y1"), 200, seed = 1), "locsvar_indistinct_shocks"
  ))
  expect_length(found, 1)
  expect_match(found, "biased.*separated shock.*its impacts")
})

test_that("a forecast from the estimate warns once where its bands are too narrow", {
  short <- reduced_form(us_quarterly[1:84, ], 4)
  expect_length(testthat::capture_warnings(predict(short, level = c(0.68, 0.9))), 1)
  expect_warning(predict(short), "13 coefficients.*80 observations.*draws", class = unreliable)
  expect_warning(predict(solve_svar(short, cholesky_restrictions())), class = unreliable)
  expect_silent(predict(sample_svar(short, cholesky_restrictions(), 100, seed = 1)))
  expect_silent(scenario(solve_svar(short, cholesky_restrictions()), list(ffr = 5)))
  expect_silent(predict(quarterly_model()))
  trending <- reduced_form(us_quarterly[1:64, ], 4, cointegration = 1)
  expect_warning(predict(trending), "draws from `bootstrap_svar", class = unreliable)
})

test_that("the forecast's warning follows the horizon, the persistence and the last regime", {
  levels <- reduced_form(us_quarterly[1:134, ], 4)
  expect_silent(predict(levels, 1))
  expect_warning(predict(levels, 8), class = unreliable)
  expect_silent(predict(reduced_form(diff(quarterly_values())[1:134, ], 4), 8))
  expect_silent(predict(quarterly_model(breaks = 120), 1))
  expect_warning(predict(quarterly_model(breaks = 120, lags_break = TRUE), 1), class = unreliable)
})

test_that("a narrow pass warns for Markov regimes in a short sample only", {
  solve_at <- function(periods, p_value) {
    model <- withr::with_seed(1, planted_model("markov", periods, planted_mixing(2)))
    model <- separate_quietly(model, "markov")
    model$separation$p_values[] <- p_value
    solve_svar(model, restrictions(shocks = "y1"))
  }
  expect_warning(solve_at(250, 0.04), "only narrowly", class = "locsvar_indistinct_shocks")
  expect_no_warning(solve_at(250, 0.01))
  expect_no_warning(solve_at(400, 0.04))
})

# Two shocks with one volatility, and a third with its own tails.
shared_pair <- function(periods) {
  pair <- matrix(stats::rnorm(2 * periods), periods) / sqrt(stats::rchisq(periods, 6) / 4)
  cbind(pair, unit_t(periods, 4))
}

by_tails <- function(shocks, by = "student_t") {
  separate_quietly(planted_model(by, nrow(shocks), planted_mixing(3), shocks = shocks), by)
}

test_that("the tests of a pair's directions keep their size under a shared volatility", {
  withr::local_seed(1)
  p_values <- replicate(1000, direction_p_values(scale(shared_pair(200)[, 1:2])))
  expect_lt(max(abs(rowMeans(p_values <= 0.1) - 0.1)), 0.03)
  skewed <- scale(matrix(stats::rexp(400), 200))
  expect_lt(direction_p_values(skewed)[["shape"]], 0.001)
  turn <- qr.Q(qr(matrix(stats::rnorm(4), 2)))
  expect_equal(direction_p_values(skewed %*% turn), direction_p_values(skewed))
})

test_that("shocks that share a volatility and pass the tests of support are flagged", {
  withr::local_seed(2)
  models <- replicate(20, by_tails(shared_pair(200)), simplify = FALSE)
  passed <- Filter(function(model) length(indistinct_candidates(model)) == 0, models)
  flagged <- Filter(function(model) length(shared_volatility_candidates(model)) > 0, passed)
  expect_gte(length(passed), 8)
  expect_gte(length(flagged), length(passed) - 2)
  model <- flagged[[1]]
  any_shock <- restrictions(shocks = "y1")
  expect_warning(solve_svar(model, any_shock), "volatility", class = "locsvar_shared_volatility")
  expect_warning(bootstrap_svar(model, any_shock, 5, seed = 1), class = "locsvar_shared_volatility")
  expect_no_warning(solve_svar(model, cholesky_restrictions()))
  expect_output(print(model), "does not rule out")
  verdict <- identification(model, any_shock)
  expect_true(any(verdict$candidates$may_share_volatility))
  expect_output(print(verdict), "does not rule out")
})

test_that("independent shocks that show it are not flagged, and the verdict says what it assumes", {
  withr::local_seed(3)
  any_shock <- restrictions(shocks = "y1")
  for (model in list(
    by_tails(planted_shocks("student_t", 1000, 3)),
    by_tails(planted_shocks("distance_covariance", 200, 3), "distance_covariance")
  )) {
    expect_silent(solve_svar(model, any_shock))
    expect_output(print(identification(model, any_shock)), "takes the shocks to be independent")
  }
  garch <- by_tails(planted_shocks("garch", 600, 3), "garch")
  expect_no_match(capture_output(print(identification(garch, any_shock))), "independent")
})

test_that("the summary of a short cointegrated model says that its test rejects too often", {
  printed <- function(...) capture_output(print(summary(reduced_form(...))), width = 80)
  expect_match(printed(us_quarterly, 2, cointegration = 1), "With common trends")
  expect_no_match(printed(us_quarterly, 2), "With common trends")
  expect_no_match(printed(us_monthly, 2, cointegration = 1), "With common trends")
})
