test_that("the statistic is that of the published formula", {
  model <- reduced_form(us_monthly, 3, breaks = "1984-01")
  kurtosis <- function(u) {
    count <- length(u)
    z <- (sum((u - mean(u))^4) - 6 * mean(u^2)^2) / (count - 4)
    z / (count / (count - 1) * (mean(u^2)^2 - z / count)) / 3
  }
  regimes <- split.data.frame(residuals(model), model$regime)
  variance <- sum(vapply(regimes, function(u) mean(apply(u, 2, kurtosis)) / nrow(u), 0))
  ratios <- do.call(variance_ratios, model$Sigma)
  statistic <- function(from, to) {
    ((to - from + 1) * log(mean(ratios[from:to])) - sum(log(ratios[from:to]))) / variance
  }
  tests <- test_variance_ratios(model)
  expect_equal(tests$from, c(1, 1:2, 1:3, 1:4))
  expect_equal(tests$df, rep(c(14, 9, 5, 2), 1:4))
  expect_equal(tests$statistic, mapply(statistic, tests$from, tests$to))
  expect_equal(tests$p_value, 1 - pchisq(tests$statistic, tests$df))
  expect_equal(tests$ratio_to, ratios[tests$to])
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
  expect_identical(indistinct_ratios(model), 2:3)
  expect_identical(indistinct_ratios(model, level = 1), integer())
  expect_identical(indistinct_ratios(reduced_form_at(model$Sigma)), integer())
})

test_that("the test needs data and one break", {
  expect_refusal(test_variance_ratios(reduced_form(us_quarterly, 2)), "has 1")
  expect_refusal(test_variance_ratios(reduced_form(us_quarterly, 2, breaks = c(60, 110))), "has 3")
  expect_refusal(test_variance_ratios(reduced_form_at(list(diag(2), diag(1:2)))), "no data")
  short <- reduced_form(us_quarterly, 2, breaks = 162, method = "ols")
  expect_bad_data(test_variance_ratios(short), "5 observations")
})
