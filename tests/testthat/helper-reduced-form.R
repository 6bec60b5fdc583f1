# Simulated data, and plain-R versions of the reduced form's estimators.

quarterly_values <- function() {
  as.matrix(locsvar::us_quarterly[-1])
}

# A VAR(1) that starts at zero, driven by the rows of `errors`.
simulate_var <- function(lag, errors) {
  for (t in seq_len(nrow(errors))[-1]) {
    errors[t, ] <- errors[t, ] + lag %*% errors[t - 1, ]
  }
  structure(errors, dimnames = list(NULL, paste0("y", seq_len(ncol(errors)))))
}

# Shocks of unit variance for `sizes[1]` periods, and then with the variances `ratios`.
breaking_shocks <- function(sizes, ratios, draw = stats::rnorm) {
  deviations <- rbind(1, sqrt(ratios))[rep(1:2, sizes), ]
  deviations * draw(length(deviations))
}

# The regression of a VAR with a constant.
plain_regression <- function(values, p) {
  table <- stats::embed(as.matrix(values), p + 1)
  own <- seq_len(ncol(values))
  list(Y = table[, own], X = cbind(table[, -own], 1))
}

# GLS on the stacked equations: the coefficients as variables by regressors, and their precision.
plain_gls <- function(regression, regime, Sigma) {
  precision <- 0
  score <- 0
  for (r in seq_along(Sigma)) {
    X <- regression$X[regime == r, ]
    precision <- precision + kronecker(crossprod(X), solve(Sigma[[r]]))
    score <- score + solve(Sigma[[r]], crossprod(regression$Y[regime == r, ], X))
  }
  list(mean = matrix(solve(precision, c(score)), nrow(score)), precision = precision)
}

plain_log_likelihood <- function(residuals, Sigma) {
  squares <- stats::mahalanobis(residuals, FALSE, Sigma)
  -sum(ncol(Sigma) * log(2 * pi) + log(det(Sigma)) + squares) / 2
}

variance_ratios <- function(before, after) {
  sort(Re(eigen(solve(before, after), only.values = TRUE)$values))
}

# A source's draws before any solving: `Sigma`, `coefficients`, `proxy_cov` and `log_density`.
raw_draws <- function(source, draws, seed = 1, skip = 0, threads = 1) {
  arguments <- list(source = source, draws = draws, seed = seed, skip = skip, threads = threads)
  drawn <- backend("source_draws", arguments)
  c(drawn$forms, drawn[c("log_density", "explosive")])
}

posterior_forms <- function(model, draws, prior = prior_flat(), ...) {
  raw_draws(posterior_source(model, prior, burn = 200), draws, ...)
}

bootstrap_forms <- function(model, draws, method = "residual", bias_correct = FALSE, ...) {
  raw_draws(bootstrap_source(model, method, bias_correct, NULL), draws, ...)
}

# The means over the last dimension lie within `errors` standard errors of `expected`.
expect_draw_means <- function(draws, expected, errors = 4.5) {
  draws <- matrix(draws, length(expected))
  standard_errors <- apply(draws, 1, stats::sd) / sqrt(ncol(draws))
  testthat::expect_lt(max(abs(rowMeans(draws) - c(expected)) / standard_errors), errors)
}

expect_bad_data <- function(code, pattern) {
  testthat::expect_error(code, pattern, class = "locsvar_bad_data")
}

# A VAR(1) and a proxy for its first shock, censored at zero and unobserved at the start.
proxy_sample <- function(size = 400, noise = 0.7) {
  shocks <- matrix(rnorm(2 * size), size)
  proxy <- (shocks[, 1] + noise * rnorm(size)) * (runif(size) < 0.4)
  errors <- shocks %*% rbind(c(1, 0.5), c(-0.4, 1))
  list(data = simulate_var(diag(0.6, 2), errors), proxy = replace(proxy, seq_len(size / 4), NA))
}

proxy_model <- function(sample = proxy_sample(), ...) {
  reduced_form(sample$data, 1, proxies = sample$proxy, ...)
}

# For a model with three variables, one lag and a constant.
expect_niw_draws <- function(model, prior, posterior) {
  draws <- posterior_forms(model, 20000, prior)
  mean_sigma <- posterior$scale / (posterior$df - 4)
  expect_draw_means(draws$Sigma, mean_sigma)
  expect_draw_means(draws$coefficients, posterior$mean)
  expect_draw_means(apply(draws$Sigma[, , 1, ], 3, solve), posterior$df * solve(posterior$scale))
  errors <- matrix(draws$coefficients, 12) - c(posterior$mean)
  products <- errors[rep(1:12, 12), ] * errors[rep(1:12, each = 12), ]
  expect_draw_means(products, kronecker(solve(posterior$precision), mean_sigma))
  density <- function(draw) {
    Sigma <- draws$Sigma[, , 1, draw]
    error <- matrix(errors[, draw], 3)
    squares <- posterior$scale + error %*% posterior$precision %*% t(error)
    -((posterior$df + 3 + 1 + 4) * log(det(Sigma)) + sum(diag(solve(Sigma, squares)))) / 2
  }
  testthat::expect_equal(diff(draws$log_density[1:20]), diff(vapply(1:20, density, 0)))
}
