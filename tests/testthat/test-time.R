quietly <- function(code) suppressMessages(code)

test_that("dates in any form, name, zone and place give one model, or the true cause", {
  withr::local_seed(1)
  names <- c("date", "time", "TIME_PERIOD", "qdate", "Datum", "when", "observation_date", "V1")
  for (frequency in c(4, 12)) {
    # The regressor and the proxy start a period early and end a period late.
    dates <- seq(as.Date("1976-01-01"), by = paste(12 / frequency, "months"), length.out = 62)
    values <- simulate_var(diag(0.5, 2), matrix(rnorm(124), 62))
    others <- cbind(oil = rnorm(62), z = c(0, diff(values[, 1])))
    inside <- 2:61
    fit <- function(x, exogen, proxies, breaks) {
      model <- quietly(reduced_form(x, 1, exogen = exogen, proxies = proxies, breaks = breaks))
      list(coef(model), model$Sigma, model$proxy_cov, period_number(model$time, frequency))
    }
    dated <- function(values, time) {
      with_time(values, time, pick(names), pick(seq_len(ncol(values) + 1)))
    }
    plain <- others[inside, ]
    expected <- fit(
      data.frame(date = dates, values)[inside, ], plain[, 1, drop = FALSE],
      plain[, 2, drop = FALSE], 31
    )
    own <- date_forms(dates[inside], frequency)
    longer <- date_forms(dates, frequency)
    single <- date_forms(dates[32], frequency)
    single <- single[setdiff(names(single), c("%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y"))]
    single$berlin_in_chicago <- NULL
    if (frequency == 4) single$yyyymm <- NULL
    turn <- function(forms, k) forms[[(k - 1) %% length(forms) + 1]]
    for (k in seq_along(own)) {
      withr::local_timezone(pick(c("UTC", "America/New_York", "Asia/Tokyo")))
      model <- fit(
        dated(values[inside, ], own[[k]]), dated(others[, 1, drop = FALSE], turn(longer, k + 7)),
        dated(others[, 2, drop = FALSE], turn(longer, k + 15)), turn(single, k)
      )
      expect_equal(model, expected, info = names(own)[k])
    }
    x <- data.frame(date = dates, values)
    for (clock in unreadable_forms(dates, frequency)) {
      cause <- "looks like time|out of order|century"
      expect_bad_data(reduced_form(dated(values, clock), 1), cause)
      expect_bad_data(reduced_form(x, 1, proxies = dated(others, clock)), cause)
      exogen <- dated(others, clock)
      expect_bad_data(reduced_form(x, 1, exogen = exogen), cause)
    }
  }
})

test_that("the codes that ts() and data.matrix() make of dates are refused", {
  for (layout in c("%m/%d/%Y", "%d.%m.%Y", "%b %Y", "%Y-%m-%d")) {
    table <- transform(us_quarterly, date = format(date, layout))
    series <- ts(table, start = 1965, frequency = 4)
    for (x in list(series, data.matrix(table), window(series, 1970, 1995))) {
      expect_bad_data(reduced_form(x, 2), "\"date\"")
    }
  }
  parts <- as.POSIXlt(us_monthly$date)
  table <- data.frame(year = parts$year + 1900, month = month.abb[parts$mon + 1], us_monthly[-1])
  expect_bad_data(reduced_form(data.matrix(table), 2), "\"month\".*repeats itself")
  numbered <- cbind(time = 20:184, us_quarterly[-1])
  early <- data.frame(time = 19:183, oil = sin(1:165))
  expect_bad_data(quietly(reduced_form(numbered, 2, exogen = early)), "number their periods")
  reversed <- ts(cbind(when = 2006 - 0:164 / 4, quarterly_values()), start = 1965, frequency = 4)
  expect_bad_data(reduced_form(reversed, 2), "\"when\".* dates row 1 2006Q1.*1965Q1")
})

test_that("midnight in any zone, shown in any other, is its own day", {
  zones <- c(
    "UTC", "America/Los_Angeles", "America/New_York", "Europe/London", "Europe/Berlin",
    "Africa/Lagos", "Asia/Kolkata", "Asia/Tokyo", "Australia/Sydney", "Pacific/Auckland"
  )
  firsts <- seq(as.Date("1976-01-01"), by = "quarter", length.out = 100)
  for (set_in in zones) {
    for (shown_in in zones) {
      times <- structure(as.POSIXct(format(firsts), tz = set_in), tzone = shown_in)
      expect_equal(c(classed_dates(times)), firsts, info = paste(set_in, shown_in))
      ends <- structure(as.POSIXct(format(firsts - 1), tz = set_in), tzone = shown_in)
      expect_equal(period_number(classed_dates(ends), 12), period_number(firsts - 1, 12))
    }
  }
})

test_that("smooth series that are coarsely rounded are no clocks, and counted weekdays are", {
  withr::local_seed(1)
  for (size in rep(c(40, 80, 300), 20)) {
    series <- list(
      round(4.6 + cumsum(rnorm(size, 0.005, 0.002)), 2), round(100 + cumsum(rnorm(size, 1, 0.5))),
      cumsum(sample(c(-0.25, 0, 0.25), size, TRUE, c(0.1, 0.2, 0.7)))
    )
    expect_identical(vapply(series, clock_behaviour, "", "a"), rep(NA_character_, 3))
  }
  days <- as.Date("2020-01-06") + 0:300
  weekdays <- as.numeric(days[as.POSIXlt(days)$wday %in% 1:5][-c(20, 70, 100)])
  expect_identical(clock_behaviour(weekdays, "a"), "calendar")
})

test_that("no real series is taken for a clock or a missing-value code", {
  for (file in list.files(shared_path("data", "outside"))) {
    data <- shared_data(file.path("outside", file))
    table <- expect_silent(read_table(data, "x", "y", NULL))
    expect_identical(colnames(table$values), names(data)[-1])
  }
})

test_that("trends and seasonal dummies stay regressors", {
  exogen <- cbind(
    t = 1:165, square = (1:165)^2, kink = pmax(0, -20:144), winter = rep_len(c(1, 0, 0, 0), 165)
  )
  expect_message(model <- reduced_form(us_quarterly, 1, exogen = exogen), "\"t\".*regressor")
  expect_identical(colnames(model$exogenous), c("const", colnames(exogen)))
  years <- 1965 + 0:164 / 4
  for (exogen in list(years, data.frame(trend = years, oil = sin(1:165)))) {
    expect_equal(quietly(reduced_form(us_quarterly, 1, exogen = exogen))$exogenous[, 2], years[-1])
  }
  annual <- data.frame(year = 1801:1965, quarterly_values())
  early <- data.frame(year = 1800:1964, oil = sin(1:165))
  model <- quietly(reduced_form(annual[-165, ], 1, exogen = early))
  expect_equal(model$exogenous, cbind(const = 1, oil = sin(3:165)))
})

test_that("a year and a month name that month in daily data", {
  withr::local_seed(1)
  days <- as.Date("2001-01-01") + 0:3500
  days <- days[as.POSIXlt(days)$wday %in% 1:5]
  daily <- data.frame(date = days, a = rnorm(length(days)), b = rnorm(length(days)))
  start <- function(breaks, x = daily) {
    model <- reduced_form(x, 1, breaks = breaks)
    model$time[1 + match(2, model$regime)]
  }
  for (breaks in list(c(2008, 10), "2008-10", 200810, 20081001)) {
    expect_equal(start(breaks), as.Date("2008-10-01"))
  }
  expect_message(start(2008), "for a row")
  expect_refusal(start(c(2008, 10), daily[-1]), "no calendar dates")
  expect_refusal(start(c(1984, 10), us_quarterly), "period 10 of 1984")
  daily$date <- structure(as.POSIXct(format(days), tz = "Europe/Berlin"), tzone = "UTC")
  expect_equal(quietly(reduced_form(daily, 1))$time, days)
})

test_that("a number that could be two dates is read by the data's own, or refused", {
  start <- function(x, breaks) match(2, quietly(reduced_form(x, 1, breaks = breaks))$regime) + 1
  expect_equal(start(us_monthly, 198401), 355)
  expect_equal(start(us_quarterly, 198401), 77)
  expect_refusal(start(us_quarterly, 198404), "1984Q2 or 1984Q4")
  expect_refusal(start(us_monthly, 1984.08), "1984-02 or 1984-08")
  expect_equal(start(transform(us_quarterly, date = as.numeric(format(date, "%Y%m"))), 198404), 78)
})

test_that("dates are located in a model's sample", {
  model <- reduced_form(us_quarterly, 2)
  locate <- function(dates) period_positions(dates, model, "date", NULL)
  expect_identical(locate(list("1979-10", c(1965, 3), 165, 1984.25)), c(60L, 3L, 165L, 78L))
  for (outside in list("1965Q2", "1950Q1", "2006Q2", 166)) {
    expect_bad_data(locate(outside), "outside the sample")
  }
  expect_refusal(locate("soon"), "`date`")
})

test_that("a proxy of longer periods is refused, whatever rows it lacks", {
  quarterly <- data.frame(date = us_quarterly$date, z = sin(1:165))
  for (rows in list(1:165, -50, c(1:5, 9, 20:23, 40, 77))) {
    expect_bad_data(reduced_form(us_monthly, 1, proxies = quarterly[rows, ]), "4 periods a year")
  }
  days <- data.frame(date = as.Date("1965-01-01") + 0:999, a = sin((1:1000)^2), b = cos((1:1000)^2))
  expect_bad_data(reduced_form(days, 1, proxies = quarterly), "4 periods a year.*a row a day")
})

test_that("surprises are summed within periods on request", {
  withr::local_seed(1)
  events <- data.frame(date = sort(as.Date("1990-01-01") + sample(3000, 120)), z = rnorm(120))
  month <- format(events$date, "%Y-%m")
  fit <- function(proxies, ...) {
    suppressWarnings(reduced_form(us_monthly, 1, proxies = proxies, ...))
  }
  expect_bad_data(fit(events), paste0(month[anyDuplicated(month)], ".*sum_proxies"))
  all_months <- format(us_monthly$date, "%Y-%m")[-1]
  expected <- vapply(all_months, function(own) sum(events$z[month == own]), 0)
  expected[all_months < min(month) | all_months > max(month)] <- NA
  expect_equal(c(fit(events, sum_proxies = TRUE)$proxies), unname(expected))
  events$date <- as.numeric(format(events$date, "%Y%m%d"))
  names(events)[1] <- "meeting"
  expect_equal(c(quietly(fit(events, sum_proxies = TRUE))$proxies), unname(expected))
  expect_refusal(fit(sin(1:636), sum_proxies = TRUE), "needs dates")
})

test_that("a code for missing values gets a warning", {
  for (code in c(123456789, -999, -99.99, 9999)) {
    coded <- transform(us_quarterly, gap = replace(gap, 1:90, code))
    pattern <- paste0("\"gap\" of `x` is ", code, " in row 1 .* 89 more")
    expect_warning(reduced_form(coded, 1), pattern, class = "locsvar_missing_code")
  }
  expect_silent(reduced_form(transform(us_quarterly, gap = replace(gap + 95, 9, 99)), 1))
})

test_that("regressors that are only named like seasonal dummies stay regressors", {
  skip_if_not_installed("vars")
  exogen <- cbind(sd1 = sin(1:165), sd2 = cos(1:165), sd3 = rep_len(c(-0.25, 1, 2), 165))
  fit <- vars::VAR(quarterly_values(), 2, exogen = exogen)
  expect_null(reduced_form(fit)$season)
  solution <- solve_svar(fit, restrictions(A0[1, 2:3] == 0, A0[2, 3] == 0))[[1]]
  expect_s3_class(vars::irf(as_svarest(solution), n.ahead = 1, runs = 3), "varirf")
})
