model <- reduced_form(us_quarterly[1:60, ], 1)
regression <- plain_regression(quarterly_values()[1:60, ], 1)

# The textbook update of a normal-inverse-Wishart prior, with coefficients as variables by
# regressors. `flat` counts the regressors on which the prior is flat.
niw_update <- function(mean, precision, scale, df, flat = 0) {
  updated <- precision + crossprod(regression$X)
  centre <- (mean %*% precision + crossprod(regression$Y, regression$X)) %*% solve(updated)
  squares <- crossprod(regression$Y) + mean %*% precision %*% t(mean)
  list(
    mean = centre, precision = updated, df = df + nrow(regression$Y) - flat,
    scale = scale + squares - centre %*% updated %*% t(centre)
  )
}

test_that("the flat prior gives its known posterior and density", {
  expect_niw_draws(model, prior_flat(), niw_update(matrix(0, 3, 4), diag(0, 4), 0, 0, flat = 4))
})

test_that("a normal-inverse-Wishart prior gives its known posterior and density", {
  mean <- matrix(1:12 / 20, 3)
  precision <- diag(c(50, 20, 30, 5)) + 2
  scale <- diag(c(4, 9, 2)) + 1
  posterior <- niw_update(mean, precision, scale, 8)
  expect_niw_draws(model, prior_niw(mean, precision, scale, 8), posterior)
})

test_that("the Minnesota prior is the documented conjugate prior", {
  own <- function(j) summary(lm(regression$Y[, j] ~ regression$X[, j]))$sigma
  s <- vapply(1:3, own, 0)
  posterior <- niw_update(diag(c(0, 1, 1), 3, 4), diag(c(s / 0.1, 0)^2), diag(s^2), 5, flat = 1)
  prior <- prior_minnesota(0.1, own_lag = c(ffr = 1, infl = 0, gap = 1))
  expect_niw_draws(model, prior, posterior)

  tight <- posterior_forms(reduced_form(us_quarterly, 2), 4000, prior_minnesota(1e-3, decay = 2))
  expect_equal(apply(tight$coefficients[1, c(1, 4), 1, ], 1, sd) / c(1e-3, 1e-3 / 4), c(1, 1),
    tolerance = 0.15
  )
})

test_that("with `lags_break` each regime has its own posterior", {
  broken <- reduced_form(us_quarterly, 1, breaks = 61, lags_break = TRUE)
  draws <- posterior_forms(broken, 10000)
  expect_draw_means(draws$coefficients, unlist(coef(broken)))
  expect_draw_means(draws$Sigma, unlist(Map(`*`, broken$Sigma, c(59 / 51, 105 / 97))))
})

test_that("each step of the Gibbs sampler has its conditional distribution", {
  whole <- plain_regression(quarterly_values(), 1)
  for (breaks in list(80, c(60, 110))) {
    broken <- reduced_form(us_quarterly, 1, breaks = breaks)
    regimes <- seq_len(broken$regimes)
    draws <- posterior_forms(broken, 2001)
    Sigma <- function(draw) lapply(regimes, function(regime) draws$Sigma[, , regime, draw])
    residuals <- function(draw) {
      split.data.frame(whole$Y - whole$X %*% t(draws$coefficients[, , 1, draw]), broken$regime)
    }
    standardised <- vapply(1:2000, function(draw) {
      law <- plain_gls(whole, broken$regime, Sigma(draw))
      c(chol(law$precision) %*% c(draws$coefficients[, , 1, draw + 1] - law$mean))
    }, numeric(12))
    expect_draw_means(standardised, numeric(12))
    expect_draw_means(apply(standardised, 2, tcrossprod), diag(12))
    wishart <- sapply(1:2000, function(draw) {
      unlist(Map(function(S, u) solve(S, crossprod(u)) / nrow(u), Sigma(draw), residuals(draw)))
    })
    expect_draw_means(wishart, rep(diag(3), broken$regimes))
    density <- function(draw) {
      likelihoods <- unlist(Map(plain_log_likelihood, residuals(draw), Sigma(draw)))
      sum(likelihoods - 2 * log(vapply(Sigma(draw), det, 0)))
    }
    expect_equal(diff(draws$log_density[1:20]), diff(vapply(1:20, density, 0)))
  }
})

test_that("a tight prior on the coefficients leaves the Gibbs sampler inverse Wishart draws", {
  broken <- reduced_form(us_quarterly, 1, breaks = 61)
  mean <- diag(0.9, 3, 4)
  draws <- posterior_forms(broken, 10000, prior_niw(mean, 1e12, 2, 7))
  values <- quarterly_values()
  errors <- split.data.frame(values[-1, ] - 0.9 * values[-165, ], broken$regime)
  expected <- lapply(errors, function(u) (diag(2, 3) + crossprod(u)) / (7 + nrow(u) - 4))
  expect_draw_means(draws$Sigma, unlist(expected))
  expect_draw_means(draws$coefficients, mean)
})

test_that("a draw depends only on the seed and its number", {
  for (breaks in list(NULL, 80)) {
    fit <- reduced_form(us_quarterly, 1, breaks = breaks)
    for (draw in list(posterior_forms, bootstrap_forms)) {
      all <- draw(fit, 30)
      last <- draw(fit, 10, skip = 20, threads = 2)
      expect_identical(last$Sigma, all$Sigma[, , , 21:30, drop = FALSE])
      expect_false(any(draw(fit, 30, seed = 2)$Sigma == all$Sigma))
    }
  }
})

test_that("explosive draws are those with a root outside the circle", {
  draws <- posterior_forms(reduced_form(us_quarterly[1:60, ], 2), 300)
  roots <- apply(draws$coefficients[, , 1, ], 3, largest_root, 2)
  expect_setequal(draws$explosive, c(TRUE, FALSE))
  expect_equal(draws$explosive, roots > 1)
})

test_that("a posterior that does not exist is refused", {
  expect_refusal(posterior_forms(reduced_form_at(diag(2)), 1), "no data")
  expect_refusal(posterior_forms(model, 1, "flat"), "`prior`")
  short <- reduced_form(us_quarterly, 2, breaks = 160, method = "fgls")
  expect_bad_data(posterior_forms(short, 1), "improper.*regime 2")
  expect_length(posterior_forms(short, 5, prior_minnesota())$log_density, 5)
})

test_that("with breaks a vague prior gives the flat posterior, and none feigns a break", {
  withr::local_seed(1)
  data <- simulate_var(diag(0.5, 4), matrix(rnorm(4 * 300), 300))
  for (lags_break in c(FALSE, TRUE)) {
    broken <- reduced_form(data, 8, breaks = 109, lags_break = lags_break)
    log_variances <- function(prior) {
      colMeans(log(apply(rowMeans(posterior_forms(broken, 500, prior)$Sigma, dims = 3), 3, diag)))
    }
    flat <- log_variances(prior_flat())
    # Its 3.01 degrees of freedom are the only difference.
    expect_lt(max(abs(log_variances(prior_niw(0, 1e-6, 1e-6, 3.01)) - flat)), 0.07)
    expect_lt(abs(diff(log_variances(prior_minnesota(own_lag = 0.5))) - diff(flat)), 0.1)
  }
})
