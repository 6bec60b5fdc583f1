expect_same_up_to_signs <- function(actual, expected, tolerance = 1e-6) {
  signs <- rep(sign(colSums(actual * expected)), each = nrow(actual))
  testthat::expect_lt(max(abs(actual * signs - expected)), tolerance)
}

test_that("the textbook SVEC is exactly identified and has the reference estimates", {
  case <- vars_results()$svec
  model <- reduced_form(canada(case$variables), 3, "both", cointegration = 1)
  expect_lt(max(abs(model$cointegration$beta - case$beta)), 1e-6)
  expect_lt(max(abs(model$cointegration$alpha - case$alpha)), 1e-6)
  scheme <- restrictions(impact = case$SR_restrictions, long_run = case$LR_restrictions)
  verdict <- identification(model, scheme)
  expect_identical(verdict$status, "global")
  expect_equal(verdict$overidentifying, 0)
  expect_length(verdict$redundant, 1)
  solutions <- solve_svar(model, scheme)
  expect_length(solutions, 1)
  impact <- solutions[[1]]$impact
  expect_same_up_to_signs(impact, case$SR)
  signs <- diag(sign(colSums(impact * case$SR)))
  long_run <- matrix(structural_parameters(solutions, long_run[, ])$values, 4)
  expect_lt(max(abs(long_run %*% signs - case$LR)), 1e-6)
  expect_equal(impulse_responses(solutions, 400)$values[1, 401, , ], long_run, ignore_attr = TRUE)

  draws <- bootstrap_svar(model, scheme, 50, seed = 1)
  expect_equal(plausibility(draws), 1)
  expect_lt(max(abs(structural_parameters(draws, long_run[, 4])$values)), 1e-8)
  expect_gt(sd(structural_parameters(draws, long_run[1, 1])$values), 0.05)
})

test_that("estimates and rank tests are those of urca, and its objects are read", {
  skip_if_not_installed("vars")
  series <- ts(quarterly_values(), start = 1965, frequency = 4)
  for (ecdet in c("none", "const", "trend")) {
    for (extra in list(list(), list(season = 4, dumvar = cbind(oil = sin(1:165))))) {
      theirs <- function(type) do.call(urca::ca.jo, c(list(series, type, ecdet, K = 3), extra))
      ours <- list(
        series, 3, if (ecdet == "trend") "both" else "const", extra$season, extra$dumvar,
        restricted = ecdet
      )
      tests <- do.call(test_cointegration, c(ours, draws = 19, seed = 1))
      expect_equal(tests$trace, rev(theirs("trace")@teststat))
      expect_equal(tests$max_eigen, rev(theirs("eigen")@teststat))
      for (rank in 1:2) {
        model <- do.call(reduced_form, c(ours, cointegration = rank))
        levels <- reduced_form(vars::vec2var(theirs("trace"), rank))
        fields <- c("Sigma", "lags", "residuals", "time", "cointegration")
        expect_equal(levels[fields], model[fields])
        expect_equal(reduced_form(theirs("trace"), cointegration = rank)[fields], model[fields])
        beta <- urca::cajorls(theirs("trace"), rank)$beta
        expect_equal(model$cointegration$beta, beta, ignore_attr = TRUE)
        expect_equal(logLik(levels), logLik(model))
      }
    }
  }
  expect_refusal(solve_svar(theirs("trace"), cholesky_restrictions()), "Give the rank")
})

test_that("a fit of SVEC() brings its restrictions", {
  skip_if_not_installed("vars")
  case <- vars_results()$svec
  test <- urca::ca.jo(canada(case$variables)[-1], ecdet = "trend", K = 3, spec = "transitory")
  withr::local_seed(1)
  fit <- vars::SVEC(test, case$LR_restrictions + 0, case$SR_restrictions + 0, lrtest = FALSE)
  solutions <- solve_svar(fit)
  expect_true(solutions[[1]]$found_by_vars)
  expect_equal(solutions[[1]]$impact, fit$SR, tolerance = 1e-6)
  expect_equal(plausibility(bootstrap_svar(fit, draws = 10, seed = 1)), 1)
})

test_that("every deterministic case solves the eigenvalue problem, in any units", {
  values <- quarterly_values()
  cases <- list(c("none", "none"), c("const", "const"), c("both", "trend"), c("both", "none"))
  for (case in cases) {
    fit <- function(x, rank) reduced_form(x, 1, case[1], cointegration = rank, restricted = case[2])
    terms <- deterministic_terms(165, case[1], NULL)[-1, , drop = FALSE]
    inside <- colnames(terms) == case[2]
    net <- function(x) if (all(inside)) x else qr.resid(qr(terms[, !inside]), x)
    plain <- cancor(net(diff(values)), net(cbind(values[-165, ], terms[, inside])), FALSE, FALSE)
    expect_equal(fit(values, 1)$cointegration$eigenvalues, plain$cor^2)
    expect_equal(residuals(fit(values, 0)), net(diff(values)))
    gain <- logLik(fit(values, 1)) - logLik(fit(values, 0))
    expect_equal(c(gain), -82 * log(1 - plain$cor[1]^2))
    expect_equal(attr(logLik(fit(values, 1)), "df"), 3 * sum(!inside) + 5 + sum(inside) + 6)
    units <- c(1e6, 1, 1e-6)
    effects <- fit(values * rep(units, each = 165), 1)$cointegration$long_run
    expect_equal(effects * outer(1 / units, units), fit(values, 1)$cointegration$long_run)
  }
})

test_that("long-run zeros count as often as they are independent", {
  withr::local_seed(1)
  model <- reduced_form(cointegrated_data(4, 2), 2, cointegration = 2)
  verdict <- function(...) identification(model, restrictions(...))
  # Both shocks are transitory, so nothing tells them apart.
  apart <- verdict(long_run[1:2, 3] == 0, long_run[3:4, 4] == 0, long_run[4, 2] == 0)
  expect_identical(apart$shocks$status, c("global", "global", "set", "set"))
  expect_refusal(verdict(long_run[, 2:4] == 0), "3 shocks .* only 2", "locsvar_bad_restriction")
  forms <- list(
    "long_run[, 3:4] == 0", c("long_run[1:2, 3] == 0", "long_run[3:4, 4] == 0"),
    c("long_run[1:3, 3:4] == long_run[2:4, 3:4]")
  )
  impacts <- lapply(forms, function(transitory) {
    scheme <- restrictions(transitory, long_run[4, 2] == 0, impact[1, 4] == 0)
    expect_equal(identification(model, scheme)$overidentifying, 0)
    solutions <- solve_svar(model, scheme)
    expect_length(solutions, 1)
    solutions[[1]]$impact
  })
  expect_lt(max(abs((model$cointegration$long_run %*% impacts[[1]])[, 3:4])), 1e-10)
  expect_equal(impacts[-1], impacts[c(1, 1)])
  extra <- restrictions(forms[[1]], long_run[4, 2] == 0, impact[1, c(2, 4)] == 0)
  expect_equal(lr_test(solve_svar(model, extra))$parameter, c(df = 1))
})

test_that("a cycle among the permanent shocks has both of its solutions", {
  withr::local_seed(2)
  model <- reduced_form(cointegrated_data(4, 1), 1, cointegration = 1)
  effects <- model$cointegration$long_run %*% t(chol(model$Sigma))
  found <- 0
  for (rows in list(c(2, 3, 1), c(3, 1, 2), c(4, 1, 2), c(2, 4, 3), c(4, 3, 1))) {
    solutions <- solve_svar(model, restrictions(
      long_run[, 4] == 0, sprintf("long_run[%d, %d] == 0", rows, 1:3)
    ))
    # In the permanent shocks' space the first column turns on a circle, and fixes the others.
    vectors <- effects[rows, ] %*% svd(effects)$v[, 1:3]
    cross <- function(a, b) a[c(2, 3, 1)] * b[c(3, 1, 2)] - a[c(3, 1, 2)] * b[c(2, 3, 1)]
    plane <- qr.Q(qr(vectors[1, ]), TRUE)[, 2:3]
    miss <- vapply(seq(0, pi, length.out = 2000), function(angle) {
      first <- c(plane %*% c(cos(angle), sin(angle)))
      sum(cross(first, cross(first, vectors[2, ])) * vectors[3, ])
    }, 0)
    expect_length(solutions, sum(diff(sign(miss)) != 0))
    found <- found + length(solutions)
  }
  expect_gt(found, 0)
})

test_that("the rank tests find a planted rank, whatever the threads", {
  withr::local_seed(1)
  data <- cointegrated_data(3, 1)
  tests <- test_cointegration(data, 1, draws = 199, seed = 1, threads = 1)
  expect_identical(tests$p_trace < 0.01, c(TRUE, FALSE, FALSE))
  expect_identical(test_cointegration(data, 1, draws = 199, seed = 1, threads = 2), tests)
})

test_that("what a cointegrated VAR cannot do is refused by its cause", {
  for (rank in list(-1, 3, 4, 1.5, NA, "one", TRUE)) {
    expect_refusal(reduced_form(us_quarterly, 2, cointegration = rank), "rank from 0 to 2")
  }
  fit <- function(...) reduced_form(us_quarterly, 2, cointegration = 1, ...)
  expect_refusal(fit(breaks = 80), "cointegration rank")
  expect_refusal(fit(restricted = "trend"), "`restricted`")
  expect_refusal(reduced_form(us_quarterly, 2, restricted = "const"), "cointegrated")
  expect_message(expect_equal(fit(type = "trend"), fit(type = "both")), "constant")
  expect_refusal(sample_svar(fit(), cholesky_restrictions()), "bootstrap_svar")
  expect_refusal(bootstrap_svar(fit(), cholesky_restrictions(), bias_correct = TRUE), "bias")
  expect_output(print(summary(fit(type = "both"))), "rank 1, with 2 common trends and the trend")
})
