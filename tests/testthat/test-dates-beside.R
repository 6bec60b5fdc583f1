# Short and sparse dated inputs, which only the model's own calendar can interpret.

quarterly <- solve_svar(reduced_form(us_quarterly, 2), cholesky_restrictions())
monthly <- solve_svar(reduced_form(us_monthly, 2), cholesky_restrictions())

test_that("events are dated as the model counts its periods", {
  dates_of <- function(data, dates) {
    events <- data.frame(date = dates, z = c(1, -1, 2, 1, -2, 1))
    model <- suppressMessages(suppressWarnings(reduced_form(data, 2, proxies = events)))
    as.integer(format(model$time[-(1:2)][!is.na(model$proxies)], "%m"))
  }
  years <- c(1968, 1970, 1974, 1978, 1981, 1988)
  for (periods in list(c(1, 4, 4, 2, 3, 4), c(1, 3, 2, 2, 3, 1))) {
    spellings <- list(
      sprintf("%d-%02d", years, periods), paste0(years, ":", periods), 100 * years + periods
    )
    for (dates in spellings) {
      expect_equal(dates_of(us_monthly, dates), periods)
      expect_equal(dates_of(us_quarterly, dates), 3 * periods - 2)
    }
  }
})

test_that("a path binds at its dates, however they are given", {
  bound <- function(x, paths, value = 9) {
    table <- as.data.frame(scenario(x, paths))
    format(table$time[table$response == "ffr" & table$value == value], "%Y-%m")
  }
  series <- stats::ts(c(8, 9), start = c(2007, 2), frequency = 4)
  forms <- list(
    data.frame(date = "2007:3", ffr = 9), data.frame(date = c("2007:2", "2007:3"), ffr = 8:9),
    list(ffr = series), data.frame(ffr = series), list(ffr = c("2007Q2" = 8, "2007Q3" = 9)),
    list(infl = stats::ts(2, start = c(2006, 4), frequency = 4), ffr = series),
    data.frame(quarter = c("Q2", "Q3"), year = 2007, ffr = 8:9),
    data.frame(date = c("2006Q3", "2007Q3"), ffr = 8:9),
    data.frame(time = as.Date(c("2007-04-01", "2007-07-01")), horizon = 5:6, ffr = 8:9)
  )
  for (paths in forms) {
    expect_identical(bound(quarterly, paths), "2007-07")
  }
  for (dates in list(sprintf("2008-%02d", 1:4), 200801:200804)) {
    expect_identical(bound(monthly, data.frame(date = dates, ffr = 6:9)), "2008-04")
  }
  refused <- function(x, paths, cause) expect_refusal(scenario(x, paths), cause, "locsvar_bad_data")
  refused(quarterly, data.frame(year = 2007, ffr = 9), "12 months")
  refused(monthly, data.frame(date = "2008Q2", ffr = 9), "3 months")
  refused(monthly, list(ffr = series), "3 months")
  refused(quarterly, data.frame(date = "2007Q3", horizon = 1, ffr = 9), "disagree")
  refused(quarterly, list(ffr = series, infl = 2), "some have none")
})

test_that("a time series in a data frame keeps its dates", {
  values <- sin(seq_len(nrow(us_quarterly))^2)
  late <- stats::ts(values, start = c(1965, 2), frequency = 4)
  proxies <- function(x) suppressWarnings(reduced_form(us_quarterly, 2, proxies = x))$proxies
  expect_equal(c(proxies(data.frame(z = late))), c(proxies(late)))
  apart <- data.frame(z = late, w = stats::lag(late))
  expect_refusal(proxies(apart), "different periods", "locsvar_bad_data")
})

test_that("a stretch covers what its dates name", {
  withr::local_seed(1)
  days <- seq(as.Date("2007-01-01"), as.Date("2010-12-31"), 1)
  days <- days[as.POSIXlt(days)$wday %in% 1:5]
  daily <- data.frame(date = days, a = stats::rnorm(days), b = stats::rnorm(days))
  omitted <- function(data, omit) with(reduced_form(data, 1, omit = omit), time[omitted])
  october <- days[format(days, "%Y-%m") == "2008-10"]
  month <- structure(2008.75, class = "yearmon")
  for (omit in list("2008-10", c(2008, 10), 200810, month, "2008:10", "2008/10", "10/2008")) {
    expect_equal(omitted(daily, omit), october)
  }
  expect_equal(max(omitted(daily, "2008-09-01 to 2008-11-30")), as.Date("2008-11-28"))
  expect_refusal(omitted(daily, "2008-10-04"), "periods of the data")
  expect_length(omitted(us_monthly, structure(2001.25, class = "yearqtr")), 3)
  expect_length(omitted(us_monthly, c(11, 12)), 2)
  expect_length(omitted(us_quarterly, c(1980, 1980.25, 1980.5)), 3)
  expect_length(omitted(us_quarterly, "2001Q1-2001Q3"), 3)
  expect_length(omitted(us_quarterly, "2000-2001"), 8)
  expect_length(omitted(stats::ts(daily[-1], start = 2000, frequency = 52), 2008), 52)
})

test_that("omitted periods after a break are in the new regime", {
  model <- reduced_form(us_quarterly, 2, breaks = "1980Q1", omit = "1980 to 1982")
  shocks <- as.data.frame(structural_shocks(solve_svar(model, cholesky_restrictions())))
  row <- which(model$time == as.Date("1980-04-01"))
  residual <- model$data[row, ] - coef(model) %*% c(t(model$data[row - 1:2, ]), 1)
  expected <- forwardsolve(t(chol(model$Sigma[[2]])), residual)
  expect_equal(shocks$value[shocks$time == model$time[row]], c(expected))
})

test_that("a steady regressor beside dates is no clock", {
  steps <- seq_len(nrow(us_quarterly))
  exogen <- data.frame(date = us_quarterly$date, people = 5.3 + 0.003 * steps + 1e-6 * sin(steps^2))
  expect_message(model <- reduced_form(us_quarterly, 2, exogen = exogen), "for a regressor")
  expect_true("people" %in% colnames(coef(model)))
})
