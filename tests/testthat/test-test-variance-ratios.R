test_that("with separate lags the statistic is the corrected ratio for two Wishart matrices", {
  model <- reduced_form(us_monthly, 3, breaks = "1984-01", lags_break = TRUE)
  regimes <- split.data.frame(residuals(model), model$regime)
  free <- vapply(regimes, nrow, 0) - 16
  Sigma <- Map(function(u, free) crossprod(u) / free, regimes, free)
  kurtosis <- vapply(regimes, function(u) {
    mean(mahalanobis(u, FALSE, crossprod(u) / nrow(u))^2) / (35 * nrow(u) / (nrow(u) + 2))
  }, 0)
  df <- free / pmax(kurtosis, weighted.mean(kurtosis, free + 16))
  log_det <- function(x) c(determinant(x)$modulus)
  ratio <- function(log_common) {
    second <- Sigma[[2]] / exp(log_common)
    sum(df) * log_det((df[1] * Sigma[[1]] + df[2] * second) / sum(df)) -
      df[1] * log_det(Sigma[[1]]) - df[2] * log_det(second)
  }
  box <- 64 / 36 * (sum(1 / df) - 1 / sum(df))
  tests <- test_variance_ratios(model)
  expect_equal(tests$statistic[1], unname(optimize(ratio, c(-5, 5))$objective) / (1 + box))
  expect_equal(tests$from, c(1, 1:2, 1:3, 1:4))
  expect_equal(tests$df, rep(c(14, 9, 5, 2), 1:4))
  expect_equal(tests$p_value, 1 - pchisq(tests$statistic, tests$df))
  expect_equal(tests$ratio_to, do.call(variance_ratios, model$Sigma)[tests$to])
})

test_that("the test keeps its size with many lags and a short regime, for every estimator", {
  withr::local_seed(1)
  p_values <- replicate(150, {
    data <- simulate_var(diag(0.5, 5), breaking_shocks(c(132, 400), rep(4, 5)))
    first <- function(...) {
      test_variance_ratios(reduced_form(data, 12, breaks = 133, ...))$p_value[1]
    }
    c(first(), first(lags_break = TRUE))
  })
  expect_lt(max(rowMeans(p_values < 0.05)), 0.1)
  expect_gt(min(rowMeans(p_values < 0.5)), 0.35)
  by <- function(method) reduced_form(us_monthly, 3, breaks = "1984-01", method = method)
  expect_equal(test_variance_ratios(by("ols"))$p_value, test_variance_ratios(by("ml"))$p_value)
})

test_that("the test has about its nominal size, also with fat tails, and has power", {
  withr::local_seed(1)
  impact <- matrix(c(1, 0.5, -0.3, 0.2, 1, 0.4, 0, -0.6, 1), 3)
  rejects <- function(mixing) {
    errors <- mixing(600) * breaking_shocks(c(300, 300), c(2, 2, 12)) %*% t(impact)
    tests <- test_variance_ratios(reduced_form(simulate_var(diag(0.5, 3), errors), 1, breaks = 301))
    tests$p_value[tests$df == 2] < 0.05
  }
  for (mixing in list(function(count) 1, function(count) sqrt(10 / rchisq(count, 10)))) {
    rates <- rowMeans(replicate(400, rejects(mixing)))
    expect_gt(rates[1], 0.02)
    expect_lt(rates[1], 0.085)
    expect_gt(rates[2], 0.99)
  }
})

test_that("the ranks that cannot be told apart are listed", {
  withr::local_seed(2)
  data <- simulate_var(diag(0.5, 4), breaking_shocks(c(300, 300), c(0.1, 1, 1, 10)))
  model <- reduced_form(data, 1, breaks = 301)
  expect_identical(indistinct_candidates(model), 2:3)
  expect_identical(indistinct_candidates(reduced_form_at(model$Sigma)), integer())
})

test_that("the test needs data and one break", {
  expect_refusal(test_variance_ratios(reduced_form(us_quarterly, 2)), "has 0")
  expect_refusal(test_variance_ratios(reduced_form(us_quarterly, 2, breaks = c(60, 110))), "has 2")
  expect_refusal(test_variance_ratios(reduced_form_at(list(diag(2), diag(1:2)))), "no data")
  short <- reduced_form(us_quarterly, 2, breaks = 162, method = "ols")
  expect_bad_data(test_variance_ratios(short), "5 observations")
})
