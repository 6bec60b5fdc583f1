# Real fits from svars, bsvars and bsvarSIGNs, where these are installed.

series <- quarterly_values()

# Whether the columns of `impact` are those of `expected`, up to order and sign.
expect_same_shocks <- function(impact, expected) {
  testthat::expect_equal(aligned_columns(impact, expected), unname(expected), tolerance = 1e-8)
}

quietly <- function(code) {
  utils::capture.output(value <- suppressWarnings(suppressMessages(code)))
  value
}

test_that("a fit from svars keeps its own shocks and coefficients", {
  skip_if_not_installed("svars")
  var <- vars::VAR(series, 3)
  fits <- quietly(list(
    svars::id.ngml(var), svars::id.dc(var), svars::id.cv(var, SB = 77),
    svars::id.st(var, c_fix = 70, gamma_fix = -1), svars::id.garch(var)
  ))
  for (fit in fits) {
    solutions <- quietly(solve_svar(fit))
    expect_length(solutions, 6)
    expect_same_shocks(solutions[[1]]$impact, fit$B)
    coefficients <- solutions[[1]]$impact %*% solutions[[1]]$Aplus
    expect_equal(coefficients, fit$A_hat[, c(2:10, 1)], ignore_attr = TRUE)
    expect_identical(nrow(quietly(identification(fit))$candidates), 3L)
    expect_length(quietly(bootstrap_svar(fit, draws = 3, seed = 1))$counts, 3)
  }
  for (fit in fits[c(1, 4)]) {
    expect_equal(c(logLik(quietly(reduced_form(fit)))), c(fit$Lik), tolerance = 1e-5)
    expect_gt(c(logLik(quietly(separate_shocks(fit)))), c(fit$Lik) - 0.2)
  }
  expect_message(reduced_form(fits[[4]]), "below another maximum", class = "locsvar_svars_fit")
  expect_refusal(solve_svar(svars::id.chol(var)), "cholesky_restrictions")
})

test_that("the zeros and the three regimes of a fit from svars are estimated again", {
  skip_if_not_installed("svars")
  var <- vars::VAR(series, 3)
  pattern <- replace(matrix(NA, 3, 3), cbind(1, 3), 0)
  fit <- quietly(svars::id.cv(var, SB = 77, restriction_matrix = pattern))
  solutions <- quietly(solve_svar(fit))
  expect_identical(solutions[[1]]$impact[1, 3], 0)
  expect_gt(c(logLik(solutions)), fit$Lik - 1e-6)
  three <- quietly(solve_svar(quietly(svars::id.cv(var, SB = 59, SB2 = 105))))
  own <- quietly(solve_svar(reduced_form(series, 3, breaks = c(59, 105)), restrictions()))
  expect_equal(three[[1]]$impact, own[[1]]$impact)
})

bsvars_fit <- function(specification, ..., draws = 40) {
  withr::local_seed(1)
  specified <- quietly(specification$new(series, p = 2, ...))
  burnt <- bsvars::estimate(specified, 150, show_progress = FALSE)
  bsvars::estimate(burnt, draws, show_progress = FALSE)
}

test_that("bsvars draws with changing variance or t shocks are labelled, never rotated", {
  skip_if_not_installed("bsvars")
  free <- matrix(TRUE, 3, 3)
  fits <- list(
    bsvars_fit(bsvars::specify_bsvar_sv, B = free), bsvars_fit(bsvars::specify_bsvar_msh, B = free),
    bsvars_fit(bsvars::specify_bsvar_t, B = free)
  )
  if (utils::packageVersion("bsvars") >= "4.0") {
    fits <- c(fits, bsvars_fit(bsvars::specify_bsvar, B = free, distribution = "t"))
  }
  for (fit in fits) {
    draws <- despite_doubts(sample_svar(fit, restrictions()))
    expect_identical(draws$counts, rep(6L, 40))
    impacts <- impulse_responses(draws, 0)$values
    for (row in c(1, 100, 240)) {
      expect_same_shocks(impacts[row, 1, , ], solve(fit$posterior$B[, , ceiling(row / 6)]))
    }
    expect_refusal(sample_svar(fit, keynesian()), "never rotated", "locsvar_no_solution")
    expect_silent(ggplot2::ggplot_build(autoplot(reduced_form(fit))))
  }
  normal <- bsvars_fit(bsvars::specify_bsvar)
  expect_equal(median(despite_doubts(sample_svar(normal, keynesian()))$counts), 2)
})

test_that("the reduced form of bsvarSIGNs is rotated like any other", {
  skip_if_not_installed("bsvarSIGNs")
  signs <- replace(matrix(NA, 3, 3), 9, 1)
  withr::local_seed(1)
  specified <- quietly(bsvarSIGNs::specify_bsvarSIGN$new(series, p = 2, sign_irf = signs))
  fit <- quietly(bsvars::estimate(specified, 20, show_progress = FALSE))
  draws <- sample_svar(fit, cholesky_restrictions())
  impact <- impulse_responses(draws, 0)$values[5, 1, , ]
  expect_equal(impact, t(chol(fit$posterior$Sigma[, , 5])), ignore_attr = TRUE)
  expect_equal(reduced_form(fit)$data, series, ignore_attr = TRUE)
})

test_that("a chain that swaps and flips its shocks gives each one label", {
  withr::local_seed(1)
  truth <- planted_mixing(3)
  draw <- function(k) {
    solve(truth + stats::rnorm(9, sd = 0.03))[sample(3), ] * sample(c(-1, 1), 3, TRUE)
  }
  posterior <- list(
    A = array(cbind(diag(0.5, 3), 0), c(3, 4, 50)), B = vapply(1:50, draw, truth),
    df = matrix(3 + stats::runif(150), 3)
  )
  fit <- structure(list(posterior = posterior), class = "PosteriorBSVAR")
  bands <- solution_bands(impulse_responses(sample_svar(fit, restrictions()), 0))
  first <- bands[bands$solution == 1, ]
  expect_lt(max(abs(first$median - truth), first$upper - first$lower), 0.15)
})
