test_that("least squares agrees with lm() for every kind of regressor", {
  values <- quarterly_values()
  oil <- withr::with_seed(1, rnorm(165))
  model <- reduced_form(us_quarterly, p = 2, type = "both", season = 4, exogen = cbind(oil))
  regression <- plain_regression(values, 2)
  seasons <- outer(rep_len(1:4, 165), 1:3, "==") - 1 / 4
  fit <- lm(regression$Y ~ 0 + regression$X + cbind(1:165, seasons, oil)[-(1:2), ])
  expect_equal(coef(model), t(coef(fit)), ignore_attr = TRUE)
  expect_equal(colnames(coef(model))[6:12], c("ffr.l2", "const", "trend", paste0("sd", 1:3), "oil"))
  expect_equal(model$Sigma, crossprod(residuals(fit)) / (163 - 12), ignore_attr = TRUE)
  expect_equal(model$lags[[2]], t(coef(fit))[, 4:6], ignore_attr = TRUE)
  expect_equal(residuals(model), residuals(fit), ignore_attr = TRUE)
  expect_equal(fitted(model), fitted(fit), ignore_attr = TRUE)
  expect_identical(nobs(model), 163L)
  expect_equal(ncol(coef(reduced_form(values, 1, type = "none"))), 3)
})

test_that("the bundled data are the reference data and give the reference covariance", {
  for (name in c("us_quarterly", "us_monthly")) {
    reference <- shared_data(paste0("bundle/", name, ".csv"))
    expect_identical(get(name), transform(reference, date = as.Date(date)))
  }
  Sigma <- reduced_form(us_quarterly, p = 2)$Sigma
  expect_equal(unname(Sigma), shared_application("nk")$Sigma, tolerance = 1e-9)
})

test_that("units twelve orders of magnitude apart change nothing but the units", {
  units <- c(1e-6, 1, 1e6)
  values <- quarterly_values()
  for (breaks in list(NULL, 80, c(60, 110))) {
    plain <- reduced_form(values, 2, breaks = breaks)
    scaled <- reduced_form(sweep(values, 2, units, "*"), 2, breaks = breaks)
    unscaled <- lapply(by_regime(scaled$Sigma), `/`, outer(units, units))
    expect_equal(unscaled, by_regime(plain$Sigma))
    expect_equal(scaled$lags[[2]] / outer(units, units, "/"), plain$lags[[2]])
    for (draw in list(posterior_forms, bootstrap_forms)) {
      expect_equal(draw(scaled, 5)$Sigma / c(outer(units, units)), draw(plain, 5)$Sigma)
    }
  }
})

test_that("a large level beside small movements is not taken for collinearity", {
  shifted <- reduced_form(quarterly_values() + 1e7, 2)
  expect_equal(shifted$Sigma, reduced_form(us_quarterly, 2)$Sigma, tolerance = 1e-6)
})

test_that("odd names stay as they are in results, printouts and messages", {
  names <- c("gdp %s change", "\u03c0", "{rate} `x`")
  data <- stats::setNames(us_quarterly, c("date", names))
  model <- reduced_form(data, 2)
  expect_identical(dimnames(model$Sigma), list(names, names))
  expect_output(print(model), "gdp %s change", fixed = TRUE)
  for (name in names) {
    holed <- data
    holed[20, name] <- NA
    error <- expect_bad_data(reduced_form(holed, 2), "row 20 \\(1969Q4\\)")
    expect_match(conditionMessage(error), name, fixed = TRUE)
  }
  expect_equal(reduced_form(unname(quarterly_values()), 1)$variables, c("y1", "y2", "y3"))
})

test_that("data that cannot carry a VAR are refused by name", {
  fit <- function(...) reduced_form(transform(us_quarterly, ...), 2)
  expect_bad_data(fit(gap = 3), "\"gap\" of `x` is constant")
  expect_bad_data(fit(real = ffr - infl), "\"real\" is collinear with \"infl\" and \"ffr\"")
  expect_bad_data(fit(twice = 2 * gap + 1), "\"twice\" is collinear with .*\"gap\"")
  expect_bad_data(fit(real = round(ffr - infl + gap / 3, 7)), "collinear")
  expect_bad_data(fit(before = c(0, head(gap, -1))), "collinear")
  expect_bad_data(fit(gap = replace(gap, 9, Inf)), "\"gap\" of `x` is Inf in row 9")
  expect_bad_data(fit(gap = NA), "\"gap\" of `x` has no values")
  expect_bad_data(reduced_form(us_quarterly[1:11, ], 2), "too few rows.*p = 1")
  expect_equal(nobs(reduced_form(us_quarterly[1:12, ], 2)), 10)
  expect_bad_data(reduced_form(us_quarterly, 1e9), "too few rows")
  expect_bad_data(reduced_form(us_quarterly[1:2], 2), "two series")
  expect_bad_data(reduced_form(us_quarterly[0, ], 2), "empty")
  expect_bad_data(reduced_form(quarterly_values()[, c(1, 1, 2)], 2), "\"infl\" twice")
})

test_that("exogenous regressors are lined up with the data and checked", {
  oil <- data.frame(date = us_quarterly$date, oil = sin(1:165))
  expected <- coef(reduced_form(us_quarterly[21:165, ], 2, exogen = oil[21:165, 2, drop = FALSE]))
  expect_equal(coef(reduced_form(us_quarterly[21:165, ], 2, exogen = oil[165:1, ])), expected)
  packed <- transform(oil, date = as.integer(format(date, "%Y%m")))
  expect_message(model <- reduced_form(us_quarterly[21:165, ], 2, exogen = packed), "\"date\"")
  expect_equal(coef(model), expected)
  expect_bad_data(reduced_form(us_quarterly, 2, exogen = oil[-50, ]), "\"oil\".*1977Q2")
  expect_bad_data(reduced_form(us_quarterly, 2, exogen = 1:10), "10 rows, but `x` has 165")
  expect_bad_data(reduced_form(us_quarterly, 2, exogen = cbind(one = rep(1, 165))), "\"one\"")
  expect_equal(
    reduced_form(us_quarterly, 2, exogen = 1:165)$Sigma,
    reduced_form(us_quarterly, 2, type = "both")$Sigma
  )
})

test_that("wrong arguments are refused", {
  expect_refusal(reduced_form(), "`x` is missing")
  for (p in list(0, 1.5, NA, "2", 1:2, Inf)) {
    expect_refusal(reduced_form(us_quarterly, p), "`p`")
  }
  expect_refusal(reduced_form(us_quarterly, 2, type = "constant"), "`type`")
  expect_refusal(reduced_form(us_quarterly, 2, season = 1), "`season`")
  expect_refusal(reduced_form(us_quarterly, 2, brakes = 80), "`brakes`")
  expect_refusal(reduced_form(us_quarterly, 2, lags_break = TRUE), "none is given")
  expect_refusal(reduced_form(mean, 2), "`x`")
  expect_refusal(reduced_form(reduced_form(us_quarterly, 2), breaks = 80), "fixes `breaks`")
})

test_that("a model that was altered, or is of a newer format, is refused", {
  model <- reduced_form(us_quarterly, 2)
  expect_refusal(as_model(replace(model, "Sigma", list(diag(2)))), "altered")
  expect_refusal(as_model(structure(model, format = 99)), "newer")
  expect_refusal(as_model(us_quarterly), "reduced_form")
})
