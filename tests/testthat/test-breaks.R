test_that("the three methods give the reference variance ratios", {
  for (name in c("hsvar_bundled", "hsvar_paper")) {
    case <- shared_application(name)
    for (method in names(case$lambda)) {
      model <- reduced_form(shared_data(case$data), case$p, breaks = case$breaks, method = method)
      expect_lt(max(abs(do.call(variance_ratios, model$Sigma) - case$lambda[[method]])), 1e-7)
    }
  }
})

test_that("GLS agrees with the stacked regression, over two regimes and three", {
  regression <- plain_regression(quarterly_values(), 2)
  for (breaks in list(80, c(60, 110))) {
    fit <- function(method) reduced_form(us_quarterly, 2, breaks = breaks, method = method)
    regime <- findInterval(3:165, breaks) + 1
    step <- function(model) plain_gls(regression, regime, model$Sigma)$mean
    expect_equal(coef(fit("ols")), coef(reduced_form(us_quarterly, 2)))
    expect_equal(unname(coef(fit("fgls"))), step(fit("ols")), ignore_attr = TRUE)
    expect_equal(unname(coef(fit("ml"))), step(fit("ml")), ignore_attr = TRUE)
    last <- residuals(fit("ml"))[regime == max(regime), ]
    expect_equal(fit("ml")$Sigma[[max(regime)]], crossprod(last) / nrow(last))
    expect_gt(logLik(fit("ml")), logLik(fit("fgls")))
  }
})

test_that("with `lags_break` each regime is its own regression", {
  model <- reduced_form(us_quarterly, 2, breaks = "1984Q1", lags_break = TRUE)
  parts <- list(reduced_form(us_quarterly[1:76, ], 2), reduced_form(us_quarterly[75:165, ], 2))
  expect_equal(coef(model), lapply(parts, coef))
  expect_equal(model$lags[[2]], parts[[2]]$lags)
  expect_equal(model$Sigma[[1]], crossprod(residuals(parts[[1]])) / 74)
  expect_equal(c(logLik(model)), sum(vapply(parts, logLik, 0)))
})

test_that("every way of giving the date means the same period", {
  regimes <- function(x, breaks) {
    tabulate(suppressMessages(reduced_form(x, 2, breaks = breaks))$regime)
  }
  series <- ts(quarterly_values(), start = 1965, frequency = 4)
  spellings <- list(
    "1984Q2", "1984 Q2", "1984-04", "1984:2", "1984-04-01", "Apr 1984", as.Date("1984-05-17"),
    as.POSIXct("1984-04-01", tz = "Asia/Tokyo"), c(1984, 2), 1984.25, 78, 78L
  )
  for (breaks in spellings) {
    expect_equal(regimes(us_quarterly, breaks), c(75, 88))
    expect_equal(regimes(series, breaks), c(75, 88))
  }
  expect_equal(regimes(us_quarterly[165:1, ], 88), c(75, 88))
  expect_equal(regimes(rbind(NA, quarterly_values()), 79), c(75, 88))
  expect_equal(regimes(ts(quarterly_values(), start = 1801), 1878), c(75, 88))
  expect_equal(regimes(ts(quarterly_values(), frequency = 4), c(20, 2)), c(75, 88))
  several <- list(c("1990Q1", "1979Q4"), c(60, 101), list(c(1979, 4), "1990-01"))
  for (breaks in several) {
    expect_equal(regimes(us_quarterly, breaks), c(57, 41, 65))
  }
})

test_that("a break that cannot work is refused with the dates that would", {
  fit <- function(breaks, ...) reduced_form(us_quarterly, 2, breaks = breaks, ...)
  for (breaks in list("1950Q1", "2020-01", "1965Q2", 1, 0, -3, 1e6, "1966Q1", "2005Q1")) {
    expect_bad_data(fit(breaks), "from 1968Q1 to 2003Q4 would work")
  }
  expect_equal(tabulate(fit("1968Q1")$regime), c(10, 153))
  expect_equal(tabulate(fit("2003Q4")$regime), c(153, 10))
  expect_bad_data(fit("1967Q4"), "Regime 1 has 9 observations.*fgls")
  expect_equal(tabulate(fit("1966Q3", method = "fgls")$regime), c(4, 159))
  expect_bad_data(fit(c(80, 80)), "Regime 2 has 0")
  for (breaks in list("spring", NA, NA_character_, TRUE, 80.3, mean)) {
    expect_refusal(fit(breaks), "`breaks`")
  }
  expect_refusal(reduced_form(quarterly_values(), 2, breaks = "1984Q1"), "no calendar dates")
})

test_that("a series that stands still through a regime is named", {
  pegged <- transform(us_quarterly, ffr = replace(ffr, 120:165, 0.25))
  expect_bad_data(reduced_form(pegged, 2, breaks = 125), "regime 2.*\"ffr")
})
