model <- reduced_form(us_quarterly, 2)

test_that("the marginal likelihood is a product of one-step predictive densities", {
  regression <- plain_regression(model$data, 2)
  mean <- matrix(0.1, 7, 3)
  precision <- diag(2, 7)
  scale <- diag(3)
  total <- 0
  for (t in 1:163) {
    x <- regression$X[t, ]
    error <- regression$Y[t, ] - c(x %*% mean)
    inflation <- 1 + sum(x * solve(precision, x))
    df <- 5 + t - 1
    total <- total + lgamma((df + 1) / 2) - lgamma((df - 2) / 2) -
      log(det(pi * inflation * scale)) / 2 -
      (df + 1) / 2 * log1p(sum(error * solve(scale, error)) / inflation)
    precision <- precision + tcrossprod(x)
    mean <- mean + solve(precision, x) %*% t(error)
    scale <- scale + tcrossprod(error) / inflation
  }
  expect_equal(marginal_likelihood(model, prior_niw(0.1, 2, 1, 5)), total)
})

test_that("the Minnesota prior has the marginal likelihood of BVAR", {
  skip_if_not_installed("BVAR")
  regression <- plain_regression(model$data, 2)
  X <- regression$X[, c(7, 1:6)]
  # BVAR's own dummies rest on the first periods after the presample.
  on_presample <- function(make) list(fun = function(Y, lags, par) make(model$data, lags, par))
  for (dummies in list(NULL, "soc", c("soc", "sur"))) {
    priors <- list(
      var = 1e7, b = rbind(0, diag(3), matrix(0, 3, 3)), hyper = character(), dummy = dummies,
      soc = on_presample(BVAR::bv_soc()$fun), sur = on_presample(BVAR::bv_sur()$fun)
    )
    settings <- c(lambda = 0.3, alpha = 2, psi = own_deviations(model)^2, soc = 0.5, sur = 2)
    theirs <- utils::getFromNamespace("bv_ml", "BVAR")(
      settings[1], pars = settings, priors = priors, Y = regression$Y, X = X, XX = crossprod(X),
      K = 7, M = 3, N = 163, lags = 2, opt = TRUE
    )
    prior <- prior_minnesota(
      0.3,
      sum_of_coefficients = if ("soc" %in% dummies) 0.5,
      initial_observation = if ("sur" %in% dummies) 2
    )
    expect_equal(marginal_likelihood(model, prior), theirs, tolerance = 1e-8)
  }
})

test_that("tight dummies impose unit roots, or rest at the presample's mean", {
  mean_draw <- function(...) {
    rowMeans(posterior_forms(model, 20, prior_minnesota(...))$coefficients, dims = 2)
  }
  sums <- mean_draw(sum_of_coefficients = 1e-6, own_lag = c(0, 1, 1))
  expect_equal(sums[, 2:3] + sums[, 5:6], diag(3)[, 2:3], tolerance = 1e-4)
  expect_gt(abs(sums[1, 1] + sums[1, 4] - 1), 0.02)
  start <- unname(colMeans(model$data[1:2, ]))
  next_value <- mean_draw(initial_observation = 1e-6) %*% c(start, start, 1)
  expect_equal(c(next_value), start, tolerance = 1e-4)
})

test_that("estimated hyperparameters maximise it, and the sampler uses them", {
  open <- prior_minnesota("estimate", sum_of_coefficients = "estimate", initial_observation = 1)
  best <- tune_prior(model, open)
  expect_equal(best$initial_observation, 1)
  for (name in c("tightness", "sum_of_coefficients")) {
    for (factor in c(0.2, 0.98, 1.02, 5)) {
      other <- replace(best, name, best[[name]] * factor)
      expect_lt(marginal_likelihood(model, other), marginal_likelihood(model, best))
    }
  }
  fit <- function(prior) sample_svar(model, cholesky_restrictions(), 5, prior, seed = 1)
  expect_identical(fit(open)$forms, fit(best)$forms)
  expect_match(fit(open)$source, format(signif(best$tightness, 4)))
  broken <- reduced_form(us_quarterly, 2, breaks = 80)
  expect_identical(posterior_forms(broken, 3, open), posterior_forms(broken, 3, best))
  expect_refusal(marginal_likelihood(broken), "breaks")
  expect_refusal(marginal_likelihood(model, prior_flat()), "flat prior")
})
