test_that("the log likelihood is the Gaussian one, regime by regime", {
  model <- reduced_form(us_quarterly, 2, breaks = "1984Q1")
  regimes <- split.data.frame(residuals(model), rep(1:2, c(74, 89)))
  expected <- sum(unlist(Map(plain_log_likelihood, regimes, model$Sigma)))
  expect_equal(c(logLik(model)), expected)
  expect_equal(BIC(model), -2 * expected + log(163) * (21 + 12))
})

test_that("the printout says what was fitted, within 80 columns", {
  model <- reduced_form(
    us_monthly, 3, "both",
    season = 12, exogen = cbind(oil = sin(1:636)), breaks = "1984-01", method = "fgls"
  )
  lines <- capture.output(print(summary(model)))
  expect_lte(max(nchar(lines)), 80)
  text <- paste(lines, collapse = " ")
  expect_match(text, "3 lags, a constant, a trend, dummies for 12 seasons and exogenous oil")
  expect_match(text, "one step of GLS.*1954-10 to 1983-12, 351 .*1984-01 to 2007-06, 282")
  expect_output(print(summary(reduced_form_at(diag(2), list(diag(1.1, 2))))), "1.1000.*explosive")
})

test_that("figures show the series with the breaks marked", {
  model <- reduced_form(us_quarterly, 2, breaks = c("1979Q4", "1990Q1"))
  data <- autoplot(model)
  expect_equal(ggplot2::layer_data(data, 1)$y, c(quarterly_values()))
  marks <- unique(ggplot2::layer_data(data, 2)$xintercept)
  expect_equal(as.numeric(marks), as.numeric(as.Date(c("1979-10-01", "1990-01-01"))))
  line <- ggplot2::layer_data(autoplot(model, "residuals"), 2)
  expect_equal(line$y, c(residuals(model)))
  expect_equal(line$x[1], as.numeric(as.Date("1965-07-01")))
  withr::local_pdf(NULL)
  expect_length(plot(reduced_form(quarterly_values(), 2))$layers, 1)
})

test_that("what needs data says so, and unknown arguments are refused", {
  for (method in list(residuals, fitted, nobs, logLik, autoplot)) {
    expect_refusal(method(reduced_form_at(diag(2))), "no data")
  }
  model <- reduced_form(us_quarterly, 1)
  expect_refusal(autoplot(model, "shocks"), "`type`")
  expect_refusal(coef(model, regime = 1), "`regime`")
})
