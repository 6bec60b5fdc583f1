test_that("the search finds the reference dates", {
  for (name in c("hsvar_bundled", "hsvar_paper")) {
    case <- shared_application(name)
    best <- find_break(shared_data(case$data), case$p)
    expect_equal(best$date, as.Date(case$best_break_from_ols_residuals))
  }
})

test_that("the profile is the likelihood of the model with each break", {
  model <- reduced_form(us_quarterly, 2)
  for (method in c("ols", "fgls", "ml")) {
    best <- find_break(model, method = method)
    fit <- function(at) c(logLik(reduced_form(us_quarterly, 2, breaks = at, method = method)))
    tried <- best$profile[c(1, 50, nrow(best$profile)), ]
    expect_equal(tried$log_likelihood, vapply(tried$row, fit, 0))
    expect_equal(fit(best), max(best$profile$log_likelihood))
    expect_equal(best$statistic, 2 * (fit(best) - c(logLik(model))))
  }
  expect_equal(range(best$profile$row), c(2 + 24 + 1, 165 - 24 + 1))
  broken <- reduced_form(us_quarterly, 2, breaks = 60, lags_break = TRUE)
  expect_equal(find_break(broken, threads = 2), find_break(us_quarterly, 2, threads = 1))
})

test_that("a planted break is found in data without dates", {
  withr::local_seed(1)
  data <- simulate_var(diag(0.5, 3), breaking_shocks(c(250, 150), c(0.1, 1, 9)))
  best <- find_break(data, 1)
  expect_lte(abs(best$row - 251), 3)
  expect_null(best$date)
  expect_equal(sum(reduced_form(data, 1, breaks = best)$regime == 1), best$row - 2)
  expect_output(print(best), paste("row", best$row))
  expect_output(print(find_break(data, 1, trim = 0.45)), "edge")
  expect_equal(ggplot2::layer_data(autoplot(best), 2)$xintercept, best$row)
})

test_that("a search that cannot be made is refused", {
  expect_refusal(find_break(us_quarterly, 2, trim = 0.5), "`trim`")
  expect_refusal(find_break(us_quarterly), "`p`")
  expect_refusal(find_break(reduced_form(us_quarterly, 2), p = 3), "fixes `p`")
  expect_refusal(find_break(reduced_form_at(diag(2))), "no data")
  expect_bad_data(find_break(us_quarterly[1:20, ], 2, method = "ml"), "needs 10 observations")
})
