# Cointegrated data, forecasts in plain R, and examples for the tests of every export.

vars_results <- function() {
  jsonlite::fromJSON(shared_path("cases", "vars_results.json"))
}

canada <- function(variables = c("e", "prod", "rw", "U")) {
  shared_data("outside/canada.csv")[c("date", variables)]
}

# A VAR(1) in levels with this cointegration rank.
cointegrated_data <- function(n, rank, size = 200) {
  beta <- qr.Q(qr(matrix(rnorm(n * n), n)))[, seq_len(rank), drop = FALSE]
  errors <- matrix(rnorm(size * n), size) %*% (diag(n) + 0.3 * matrix(rnorm(n * n), n))
  simulate_var(diag(n) - 0.5 * tcrossprod(beta), errors)
}

# The next periods of a VAR with a constant, stacked by period: their `mean`, and their `effects`
# from the stacked shocks that have this impact.
plain_future <- function(coefficients, data, impact, horizon) {
  n <- nrow(coefficients)
  p <- (ncol(coefficients) - 1) / n
  system <- diag(n * horizon)
  known <- rep(coefficients[, n * p + 1], horizon)
  for (step in seq_len(horizon)) {
    rows <- (step - 1) * n + 1:n
    for (lag in seq_len(p)) {
      block <- coefficients[, (lag - 1) * n + 1:n]
      if (lag < step) {
        system[rows, rows - lag * n] <- -block
      } else {
        known[rows] <- known[rows] + block %*% data[nrow(data) + step - lag, ]
      }
    }
  }
  list(mean = solve(system, known), effects = solve(system, kronecker(diag(horizon), impact)))
}

# Gaussian conditioning on the entries of `paths`, periods by all variables, that are not NA.
plain_conditional <- function(future, paths) {
  fixed <- which(!is.na(t(paths)))
  covariance <- tcrossprod(future$effects)
  gain <- covariance[, fixed] %*% solve(covariance[fixed, fixed])
  mean <- future$mean + gain %*% (t(paths)[fixed] - future$mean[fixed])
  variances <- diag(covariance - gain %*% covariance[fixed, ])
  lapply(list(mean = mean, variance = variances), matrix, nrow(paths), byrow = TRUE)
}

everyday_objects <- function(objects) {
  list(
    cointegrated_model = reduced_form(us_quarterly[1:70, ], 2, cointegration = 1, omit = "1974"),
    recursive = cholesky_restrictions(3:1, c(policy = "ffr")),
    scenario = scenario(objects$draws, list(ffr = c(5, 5)), "policy"),
    counterfactual = counterfactual(objects$solutions, "policy", "1979Q4")
  )
}

everyday_calls <- function(objects) {
  data <- us_quarterly[1:70, ]
  list(
    cholesky_restrictions = list(order = 3:1),
    counterfactual = list(x = objects$solutions, without = "policy"),
    marginal_likelihood = list(model = objects$model),
    scenario = list(x = objects$draws, paths = data.frame(ffr = c(5, 5))),
    select_lags = list(x = data, max_lag = 2),
    test_cointegration = list(x = data, p = 1, draws = 19, seed = 1),
    tune_prior = list(model = objects$model)
  )
}
