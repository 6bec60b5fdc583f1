test_that("the test of autocorrelation is Rao's F of the auxiliary regression", {
  model <- reduced_form(us_quarterly, 2)
  errors <- residuals(model)
  lagged <- embed(rbind(matrix(0, 4, 3), errors), 5)[, -(1:3)]
  X <- regressor_matrix(model)
  expected <- anova(lm(errors ~ X + lagged - 1), lm(errors ~ X - 1), test = "Wilks")[2, ]
  test <- summary(model)$residual_tests[1, ]
  expect_equal(unlist(test[4:7]), unlist(expected[5:8]), ignore_attr = TRUE)
  expect_output(print(summary(model, lags = 2)), "autocorrelation up to lag 2.*Jarque-Bera")
  expect_output(print(summary(model, lags = 60)), "too few observations")
})

test_that("the test of normality is that of vars", {
  skip_if_not_installed("vars")
  fit <- vars::VAR(canada()[-1], 2)
  theirs <- vars::normality.test(fit)$jb.mul$JB
  test <- summary(reduced_form(fit))$residual_tests[2, ]
  expect_equal(c(test$statistic, test$p_value), unname(c(theirs$statistic, theirs$p.value)))
})

test_that("missing lags and fat tails are found, and a break is taken for neither", {
  withr::local_seed(1)
  p_values <- function(errors, ...) {
    summary(reduced_form(simulate_var(diag(0.5, 2), errors), 1, ...))$residual_tests$p_value
  }
  persistent <- simulate_var(diag(0.6, 2), matrix(rnorm(600), 300))
  expect_identical(p_values(persistent) < 0.01, c(TRUE, FALSE))
  expect_identical(p_values(matrix(rt(600, 4), 300)) < 0.01, c(FALSE, TRUE))
  expect_gt(min(p_values(breaking_shocks(c(150, 150), c(9, 25)), breaks = 151)), 0.01)
})
