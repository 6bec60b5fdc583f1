test_that("the criteria are those of separate regressions on a common sample", {
  table <- select_lags(us_quarterly, 4, omit = "1980")
  rows <- setdiff(5:165, 61:64)
  for (p in 1:4) {
    regression <- lapply(plain_regression(quarterly_values(), p), function(x) x[rows - p, ])
    size <- log(det(crossprod(lm.fit(regression$X, regression$Y)$residuals) / 157))
    expect_equal(table$bic[p], size + log(157) * 3 * (3 * p + 1) / 157)
  }
})

test_that("the criteria are those of vars", {
  skip_if_not_installed("vars")
  for (type in c("const", "trend", "both", "none")) {
    for (extra in list(list(), list(season = 4, exogen = cbind(oil = sin(1:165))))) {
      arguments <- c(list(quarterly_values(), 6, type = type), extra)
      theirs <- t(do.call(vars::VARselect, arguments)$criteria)[, c(1, 3, 2, 4)]
      expect_equal(as.matrix(do.call(select_lags, arguments)[-1]), theirs, ignore_attr = TRUE)
    }
  }
})

test_that("a criterion chooses the lags, and the model then uses the whole sample", {
  table <- select_lags(us_quarterly)
  expect_identical(table$p, 1:8)
  for (criterion in c("aic", "bic", "hq")) {
    best <- which.min(table[[criterion]])
    expect_message(model <- reduced_form(us_quarterly, criterion), paste("chose", best))
    expect_identical(model, reduced_form(us_quarterly, best))
  }
  expect_message(reduced_form(us_quarterly, max_lag = 1), "AIC.*raise `max_lag`")
  expect_lt(nrow(select_lags(us_quarterly[1:30, ])), 5)
  expect_bad_data(select_lags(us_quarterly, 60), "too few rows")
  expect_refusal(reduced_form(us_quarterly, 2, max_lag = 4), "`p` is a number")
})
