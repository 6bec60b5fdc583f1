model <- reduced_form(us_quarterly, 2)

test_that("forecasts are those of vars", {
  cases <- vars_results()
  models <- list(
    predict_const = reduced_form(canada(), 2), predict_both = reduced_form(canada(), 2, "both"),
    predict_season = reduced_form(canada(), 2, season = 4),
    predict_vec2var = reduced_form(canada(cases$svec$variables), 3, "both", cointegration = 1)
  )
  for (name in names(models)) {
    forecast <- despite_doubts(predict(models[[name]], level = 0.95))
    expect_named(forecast, c("response", "horizon", "time", "mean", "lower", "upper"))
    expected <- do.call(rbind, cases[[name]]$fcst)[, 1:3]
    expect_lt(max(abs(as.matrix(forecast[4:6]) - expected)), 1e-6)
    expect_equal(forecast$time[c(1, 8)], as.Date(c("2001-01-01", "2002-10-01")))
  }
})

test_that("models from vars forecast as they do there", {
  skip_if_not_installed("vars")
  series <- ts(quarterly_values(), start = c(1965, 2), frequency = 4)
  past <- cbind(oil = sin(1:165))
  future <- cbind(oil = cos(1:6))
  test <- urca::ca.jo(series, "trace", "trend", 3, season = 4, dumvar = past, spec = "transitory")
  fits <- list(
    do.call(vars::VAR, list(series, 2, "both", season = 4, exogen = past)), vars::vec2var(test)
  )
  for (fit in fits) {
    expected <- do.call(rbind, predict(fit, n.ahead = 6, ci = 0.9, dumvar = future)$fcst)[, 1:3]
    forecast <- despite_doubts(predict(reduced_form(fit), 6, exogen = future))
    expect_equal(as.matrix(forecast[4:6]), expected, ignore_attr = TRUE)
  }
})

test_that("the bands of draws are the quantiles of their mixture", {
  draws <- sample_svar(model, cholesky_restrictions(), 40, seed = 1)
  moments <- vapply(1:40, function(draw) {
    factor <- t(chol(draws$forms$Sigma[, , 1, draw]))
    future <- plain_future(draws$forms$coefficients[, , 1, draw], model$data, factor, 5)
    c(future$mean[15], sqrt(sum(future$effects[15, ]^2)))
  }, numeric(2))
  forecast <- predict(draws, c(1, 5), level = c(0.5, 0.9))
  expect_equal(forecast$horizon, rep(c(1, 1, 5, 5), 3))
  last <- forecast[11:12, ]
  expect_equal(last$mean, rep(mean(moments[1, ]), 2))
  below <- function(point) mean(pnorm(point, moments[1, ], moments[2, ]))
  expect_equal(vapply(c(last$lower, last$upper), below, 0), c(0.25, 0.05, 0.75, 0.95))
})

test_that("the last regime goes on, and solutions agree", {
  broken <- reduced_form(us_quarterly, 2, breaks = "1984Q1", lags_break = TRUE)
  future <- plain_future(coef(broken)[[2]], broken$data, t(chol(broken$Sigma[[2]])), 3)
  upper <- future$mean + qnorm(0.95) * sqrt(rowSums(future$effects^2))
  expect_equal(predict(broken, 3)$upper, c(t(matrix(upper, 3))))
  expect_equal(predict(solve_svar(model, restrictions(cyclic_zeros(3)))), predict(model))
})

test_that("the future follows the data's calendar", {
  ahead <- function(time) {
    predict(suppressMessages(reduced_form(data.frame(time, us_quarterly[-1]), 1)), 3)$time[1:3]
  }
  ends <- seq(as.Date("1992-04-01"), by = "month", length.out = 168) - 1
  days <- as.Date("2020-01-06") + 0:300
  days <- days[as.POSIXlt(days)$wday %in% 1:5]
  for (time in list(ends, days, days[1] + 7 * 0:167, 11:178)) {
    expect_equal(ahead(time[1:165]), time[166:168])
  }
})

test_that("future regressors are aligned by date, and a gap in them is named", {
  dates <- seq(as.Date("1965-01-01"), by = "quarter", length.out = 169)
  oil <- data.frame(date = dates, oil = sin((1:169)^2))
  fit <- reduced_form(us_quarterly, 2, exogen = oil)
  expected <- predict(fit, 4, exogen = oil$oil[166:169])
  first <- coef(fit) %*% c(t(fit$data[165:164, ]), 1, oil$oil[166])
  expect_equal(expected$mean[c(1, 5, 9)], c(first))
  series <- ts(oil$oil, 1965, frequency = 4)
  for (exogen in list(oil, oil[169:166, ], series, list(oil = oil$oil[166:169]))) {
    expect_equal(predict(fit, 4, exogen = exogen), expected)
  }
  expect_refusal(predict(fit), "future values of the regressor \"oil\"")
  expect_bad_data(predict(fit, 5, exogen = oil), "\"oil\".*2007Q2")
  expect_bad_data(predict(fit, 4, exogen = c(1, NA, 1, 1)), "2006Q3")
  expect_bad_data(predict(fit, 4, exogen = oil$oil), "may start in the past")
  expect_refusal(predict(fit, 1, exogen = cbind(gas = 1)), "\"gas\"")
  expect_refusal(predict(model, exogen = 1:8), "no exogenous")
})

test_that("a forecast answers wrong arguments with its own error", {
  fit <- reduced_form(us_quarterly, 1, exogen = sin(1:165))
  for (junk in junk_values()) {
    for (name in c("horizon", "level", "exogen")) {
      arguments <- replace(list(fit, horizon = 2, level = 0.9, exogen = 1:2), name, list(junk))
      expect_null(abuse_fault(do.call(predict, arguments)))
    }
  }
  expect_refusal(predict(model, n.ahead = 4), "n.ahead")
  expect_refusal(predict(reduced_form_at(diag(2))), "no data")
})

test_that("the fan chart joins the data to the bands", {
  forecast <- predict(model, 4)
  figure <- autoplot(forecast[forecast$response == "ffr", ], history = 6)
  fan <- ggplot2::layer_data(figure, 1)
  expect_equal(fan$ymax[fan$group == 1], c(model$data[[165, 3]], forecast$upper[9:12]))
  expect_length(unique(fan$fill), 3)
  expect_equal(ggplot2::layer_data(figure, 3)$y, model$data[160:165, 3])
})

test_that("an identified set forecasts as its model does", {
  signs <- restrictions(impact[, 1] > 0, shocks = 1)
  expect_equal(predict(identified_set(model, signs)), predict(model))
  expect_equal(predict(identified_set(model, cholesky_restrictions())), predict(model))
})
