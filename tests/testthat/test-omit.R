test_that("omitted periods leave the likelihood and stay as lags", {
  model <- reduced_form(us_quarterly, 2, omit = c("1974", "1980Q2"))
  kept <- lapply(plain_regression(quarterly_values(), 2), function(x) x[-(c(37:40, 62) - 2), ])
  fit <- lm.fit(kept$X, kept$Y)
  expect_equal(coef(model), t(fit$coefficients), ignore_attr = TRUE)
  expect_equal(model$Sigma, crossprod(fit$residuals) / (158 - 7), ignore_attr = TRUE)
  expect_equal(fitted(model), fit$fitted.values, ignore_attr = TRUE)
  expect_equal(nobs(model), 158)
  expect_output(print(model), "Left out of the likelihood: 1974Q1 to 1974Q4 and 1980Q2")
  expect_draw_means(posterior_forms(model, 4000)$Sigma, crossprod(fit$residuals) / (158 - 7 - 4))
  shocks <- structural_shocks(solve_svar(model, cholesky_restrictions()))$values[1, , ]
  errors <- shocks[-(c(37:40, 62) - 2), ] %*% chol(model$Sigma)
  expect_equal(errors, residuals(model), ignore_attr = TRUE)
})

test_that("a stretch can be written in many ways", {
  omitted <- function(omit, x = us_monthly) reduced_form(x, 1, omit = omit)$omitted
  forms <- list(
    "1980", 1980, "1980-01 to 1980-12", "1980Q1:1980Q4", "1980-01/1980-12", paste0("1980Q", 1:4),
    307:318, us_monthly$date[307:318], 198001:198012, list(c(1980, 1), "Feb 1980 - Dec 1980")
  )
  for (omit in forms) {
    expect_identical(omitted(omit), 307:318)
  }
  expect_identical(omitted("2007"), 631:636)
  expect_identical(omitted("1980-02", us_quarterly), 61L)
  expect_bad_data(omitted("2020"), "outside the sample")
  expect_refusal(omitted("1981 to 1980"), "end after they start")
  expect_bad_data(omitted("1954 to 2007"), "omitted periods")
})

test_that("an omitted outlier reaches no estimate, test or replication", {
  proxy <- c(0, diff(us_quarterly$ffr))
  fit <- function(x, ...) reduced_form(x, 2, omit = "1990Q1 to 1990Q3", proxies = proxy, ...)
  spoilt <- transform(us_quarterly, gap = replace(gap, 101, 500))
  for (options in list(list(), list(breaks = "1990Q2"), list(cointegration = 1))) {
    models <- lapply(list(us_quarterly, spoilt), function(x) do.call(fit, c(list(x), options)))
    fields <- c("Sigma", "lags", "proxy_cov", "regime")
    expect_equal(models[[2]][fields], models[[1]][fields])
    expect_equal(summary(models[[2]])$residual_tests, summary(models[[1]])$residual_tests)
    draws <- lapply(models, bootstrap_forms, 5)
    expect_equal(draws[[2]]$Sigma, draws[[1]]$Sigma)
  }
  expect_equal(tabulate(fit(spoilt, breaks = "1990Q2")$regime), c(98, 62))
  expect_equal(find_break(fit(spoilt))$row, find_break(us_quarterly, 2)$row, tolerance = 0.03)
})
