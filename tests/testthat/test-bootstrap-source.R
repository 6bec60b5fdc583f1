test_that("the residual bootstrap has the distribution of a plain-R one", {
  withr::local_seed(1)
  values <- quarterly_values()[1:80, ]
  model <- reduced_form(values, 1)
  pool <- residuals(model) * sqrt(79 / 75)
  plain <- replicate(1500, {
    errors <- sweep(pool[sample(79, replace = TRUE), ], 2, coef(model)[, "const"], "+")
    regression <- plain_regression(simulate_var(model$lags[[1]], rbind(values[1, ], errors)), 1)
    fit <- lm.fit(regression$X, regression$Y)
    c(t(fit$coefficients), crossprod(fit$residuals) / 75)
  })
  draws <- bootstrap_forms(model, 1500)
  ours <- rbind(matrix(draws$coefficients, 12), matrix(draws$Sigma, 9))
  expect_draw_means(ours - plain, numeric(21))
  expect_lt(max(abs(apply(ours, 1, sd) / apply(plain, 1, sd) - 1)), 0.15)
})

test_that("the density of a replication is the likelihood of the original data", {
  model <- reduced_form(us_quarterly, 2)
  regression <- plain_regression(quarterly_values(), 2)
  draws <- bootstrap_forms(model, 5, "block", bias_correct = TRUE)
  likelihood <- function(draw) {
    residuals <- regression$Y - regression$X %*% t(draws$coefficients[, , 1, draw])
    plain_log_likelihood(residuals, draws$Sigma[, , 1, draw])
  }
  expect_equal(draws$log_density, vapply(1:5, likelihood, 0))
})

test_that("residuals are resampled within their regime", {
  withr::local_seed(1)
  data <- simulate_var(diag(0.5, 2), breaking_shocks(c(200, 200), c(0.01, 100)))
  for (lags_break in c(FALSE, TRUE)) {
    model <- reduced_form(data, 1, breaks = 201, lags_break = lags_break)
    for (method in c("residual", "block")) {
      means <- rowMeans(bootstrap_forms(model, 300, method)$Sigma, dims = 3)
      ratios <- apply(means, 3, diag) / vapply(model$Sigma, diag, numeric(2))
      expect_lt(max(abs(ratios - 1)), 0.08)
    }
  }
})

test_that("blocks keep the clustering of volatility that single residuals lose", {
  withr::local_seed(1)
  volatility <- rep(rep(c(1, 4), 10), each = 40)
  model <- reduced_form(simulate_var(diag(0.3, 2), volatility * matrix(rnorm(1600), 800)), 1)
  spread <- function(method) sd(bootstrap_forms(model, 500, method)$Sigma[1, 1, 1, ])
  expect_gt(spread("block") / spread("residual"), 1.7)
})

test_that("the correction removes the bias of least squares and keeps a stable VAR stable", {
  withr::local_seed(1)
  model <- reduced_form(simulate_var(diag(0.6, 2), matrix(rnorm(120), 60)), 1)
  mean_lags <- function(correct) {
    draws <- bootstrap_forms(model, 3000, bias_correct = correct)
    rowMeans(draws$coefficients[, 1:2, 1, ], dims = 2)
  }
  bias <- diag(mean_lags(FALSE) - model$lags[[1]])
  expect_true(all(bias < -0.03))
  # Replications centre on the corrected estimate.
  expect_lt(max(abs(diag(mean_lags(TRUE) - model$lags[[1]]) + bias)), 0.015)

  persistent <- reduced_form(simulate_var(diag(0.99, 2), matrix(rnorm(120), 60)), 1)
  expect_lt(summary(persistent)$largest_root, 1)
  expect_lt(mean(bootstrap_forms(persistent, 1000, bias_correct = TRUE)$explosive), 0.15)
})

test_that("a bootstrap that cannot be made is refused", {
  model <- reduced_form(us_quarterly, 2)
  expect_refusal(bootstrap_source(model, "wild", FALSE, NULL), "`method`")
  expect_refusal(bootstrap_source(model, "residual", FALSE, 4), "no meaning")
  expect_refusal(bootstrap_source(model, "block", FALSE, 100), "from 1 to 81")
  expect_refusal(bootstrap_forms(reduced_form_at(diag(2)), 1), "no data")
})

test_that("with breaks and many lags, replications centre on the true covariances", {
  withr::local_seed(1)
  centres <- replicate(12, {
    data <- simulate_var(diag(0.5, 4), breaking_shocks(c(110, 300), rep(4, 4)))
    model <- reduced_form(data, 10, breaks = 111)
    drawn <- apply(rowMeans(bootstrap_forms(model, 20)$Sigma, dims = 3), 3, diag)
    c(colMeans(drawn), mean(diag(model$Sigma[[1]])))
  })
  expect_equal(rowMeans(centres)[1:2], c(1, 4), tolerance = 0.06)
  expect_lt(mean(centres[3, ]) / mean(centres[1, ]), 0.95)
})

test_that("blocks are long only where volatility comes in clusters", {
  withr::local_seed(1)
  default <- function(volatility) {
    model <- reduced_form(simulate_var(diag(0.3, 2), volatility * matrix(rnorm(1026), 513)), 1)
    bootstrap_source(model, "block", FALSE, NULL)$block_length
  }
  expect_identical(c(default(1), default(rep_len(rep(c(1, 3), each = 30), 513))), c(8L, 24L))
})
