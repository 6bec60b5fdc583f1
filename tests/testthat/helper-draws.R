# Draws taken apart, for comparison with the solver and with plain R.

quarterly_model <- function(...) {
  reduced_form(us_quarterly, p = 2, ...)
}

# For tests of something else, on models whose bands are rightly doubted.
despite_doubts <- function(code) {
  doubts <- paste0("locsvar_", c(
    "indistinct_shocks", "shared_volatility", "boundary", "unreliable_bands", "unreliable_sets",
    "unreliable_test", "uncertain_size", "lower_maximum"
  ))
  suppressMessages(suppressWarnings(code, classes = doubts), classes = "locsvar_mixed_signs")
}

# The model whose parameters are those of one draw.
model_at_draw <- function(fit, draw) {
  forms <- fit$forms
  n <- nrow(forms$Sigma)
  Sigma <- lapply(seq_len(dim(forms$Sigma)[3]), function(regime) forms$Sigma[, , regime, draw])
  lags <- lapply(seq_len(forms$p), function(lag) forms$coefficients[, (lag - 1) * n + 1:n, 1, draw])
  named <- lapply(Sigma, `dimnames<-`, rep(list(fit$model$variables), 2))
  proxy_cov <- if (nrow(forms$proxy_cov) > 0) matrix(forms$proxy_cov[, , draw], ncol = n)
  reduced_form_at(one_or_all(named), lags, proxy_cov)
}

# A draw's rotations, each with the regimes side by side.
rotations_at_draw <- function(fit, draw) {
  lapply(which(draw_of_solutions(fit) == draw), function(k) matrix(fit$Q[, , , k], nrow(fit$Q)))
}

# Draws that are oriented by the estimate are compared up to the signs of their shocks.
expect_draws_are_solved <- function(fit, restrictions, draws = seq_along(fit$counts)) {
  gap_at <- function(draw) {
    solutions <- solve_svar(model_at_draw(fit, draw), restrictions, prove = FALSE)
    expected <- unlist(lapply(solutions, `[[`, "Q"))
    found <- unlist(rotations_at_draw(fit, draw))
    if (length(found) != length(expected)) {
      return(Inf)
    }
    signs <- if (fit$orient == "estimate") sign(colSums(matrix(found * expected, nrow(fit$Q))))
    max(abs(found * rep(signs %||% 1, each = nrow(fit$Q)) - expected))
  }
  testthat::expect_lt(max(vapply(draws, gap_at, 0)), 1e-6)
}

# Every solution's A0, as [shock, variable, solution].
drawn_a0 <- function(fit) {
  draw <- draw_of_solutions(fit)
  a0 <- function(k) t(backsolve(chol(fit$forms$Sigma[, , 1, draw[k]]), fit$Q[, , 1, k]))
  simplify2array(lapply(seq_along(draw), a0))
}

# Data whose VAR(1) has residuals with a covariance near that of `A0`.
data_from <- function(A0, size = 200) {
  n <- nrow(A0)
  simulate_var(diag(0.5, n), t(solve(A0, matrix(stats::rnorm(n * size), n))))
}

# The maxima that optim() finds over the NA entries of `patterns`, best first. `a0_of` maps the
# filled patterns to A0, and `shortfall` is per observation, against the unrestricted model.
plain_maxima <- function(Sigma, patterns, a0_of = function(A) A, starts = 10) {
  fill <- function(free) {
    entries <- unlist(patterns)
    entries[is.na(entries)] <- free
    parts <- split(entries, rep(seq_along(patterns), lengths(patterns)))
    do.call(a0_of, unname(lapply(parts, matrix, nrow(Sigma))))
  }
  shortfall <- function(free) {
    A0 <- fill(free)
    shocks <- A0 %*% Sigma %*% t(A0)
    (sum(diag(shocks)) - nrow(A0) - c(determinant(shocks)$modulus)) / 2
  }
  climb <- function(start) {
    control <- list(reltol = 1e-15, maxit = 500, ndeps = rep(1e-6, sum(is.na(unlist(patterns)))))
    top <- stats::optim(
      stats::rnorm(length(control$ndeps)), shortfall, method = "BFGS", control = control
    )
    list(shortfall = top$value, Sigma = solve(crossprod(fill(top$par)), tol = 0))
  }
  maxima <- lapply(seq_len(starts), climb)
  maxima[order(vapply(maxima, `[[`, 0, "shortfall"))]
}
