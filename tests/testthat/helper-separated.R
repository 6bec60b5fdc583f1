# Planted structures whose shocks each method can separate, and likelihoods in plain R.

separation_methods <- c("student_t", "distance_covariance", "garch", "markov", "transition")

unit_t <- function(count, df) {
  stats::rt(count, df) * sqrt(1 - 2 / df)
}

garch_path <- function(innovations, alpha, beta) {
  variance <- 1
  for (t in seq_along(innovations)) {
    innovations[t] <- innovations[t] * sqrt(variance)
    variance <- 1 - alpha - beta + alpha * innovations[t]^2 + beta * variance
  }
  innovations
}

markov_path <- function(periods, staying = c(0.96, 0.92)) {
  Reduce(
    function(state, draw) if (draw < staying[state]) state else 3 - state,
    stats::runif(periods - 1), 1, accumulate = TRUE
  )
}

# The variance ratios of `n` shocks, each `step` times the one before, that raise the determinant.
planted_ratios <- function(n, step = 3) {
  step^(seq_len(n) - n / 2)
}

# Periods by shocks. With `alike`, the first two have a distribution that cannot tell them apart.
# "breaks" has three regimes of equal length.
planted_shocks <- function(by, periods, n, alike = FALSE, innovations = stats::rnorm) {
  noise <- matrix(innovations(periods * n), periods)
  own <- seq_len(n) > if (alike) 2 else 0
  ratios <- replace(planted_ratios(n), !own, 0.5)
  by_shock <- function(make) {
    vapply(seq_len(n), function(j) if (own[j]) make(j) else noise[, j], noise[, 1])
  }
  mixed <- function(weight) noise * sqrt(1 - weight + outer(weight, ratios))
  switch(by,
    student_t = by_shock(function(j) unit_t(periods, 3.5 + j / 2)),
    distance_covariance = by_shock(function(j) {
      if (j %% 2 == 1) stats::rexp(periods) - 1 else stats::runif(periods, -sqrt(3), sqrt(3))
    }),
    garch = by_shock(function(j) garch_path(noise[, j], 0.3 - 0.02 * j, 0.6 + 0.02 * j)),
    markov = mixed(markov_path(periods) - 1),
    transition = mixed(stats::plogis(30 * (seq_len(periods) / periods - 0.45))),
    breaks = {
      last <- replace(rev(ratios), !own, 2)
      noise * sqrt(rbind(1, ratios, last)[ceiling(3 * seq_len(periods) / periods), ])
    }
  )
}

planted_mixing <- function(n) {
  impact <- 0.5 * sin(outer(3 * seq_len(n), 5 * seq_len(n)^2, "+"))
  diag(impact) <- 1 + seq_len(n) / n
  impact
}

# A VAR with a first lag of `lag`, fitted with `p` lags.
planted_model <- function(by, periods, impact, lag = diag(0.5, nrow(impact)), p = 1, ...,
                          shocks = planted_shocks(by, periods, nrow(impact), ...)) {
  series <- rbind(matrix(stats::rnorm(p * nrow(impact)), p), shocks) %*% t(impact)
  for (t in 2:nrow(series)) {
    series[t, ] <- series[t, ] + lag %*% series[t - 1, ]
  }
  colnames(series) <- paste0("y", seq_len(nrow(impact)))
  reduced_form(series, p, breaks = if (by == "breaks") as.list(p + 1 + floor(periods * 1:2 / 3)))
}

separate_quietly <- function(model, by, ...) {
  if (by == "breaks") {
    return(model)
  }
  suppressWarnings(separate_shocks(model, by, ...), "locsvar_warning")
}

# The columns of `impact` in the order and with the signs of those of `truth`.
aligned_columns <- function(impact, truth) {
  loadings <- solve(truth, impact)
  order <- apply(abs(loadings), 1, which.max)
  unname(impact[, order] * rep(sign(loadings[cbind(seq_along(order), order)]), each = nrow(truth)))
}

student_likelihood <- function(residuals, impact, df) {
  shocks <- t(solve(impact, t(residuals)))
  unit <- rep(sqrt(df / (df - 2)), each = nrow(shocks))
  density <- stats::dt(shocks * unit, rep(df, each = nrow(shocks)), log = TRUE) + log(unit)
  sum(density) - nrow(shocks) * log(abs(det(impact)))
}

# `variances` is periods by shocks.
normal_likelihood <- function(residuals, impact, variances) {
  shocks <- t(solve(impact, t(residuals)))
  sum(stats::dnorm(shocks, 0, sqrt(variances), log = TRUE)) - nrow(shocks) * log(abs(det(impact)))
}

garch_variances <- function(shocks, alpha, beta) {
  vapply(seq_len(ncol(shocks)), function(j) {
    step <- function(h, shock) 1 - alpha[j] - beta[j] + alpha[j] * shock^2 + beta[j] * h
    Reduce(step, shocks[-nrow(shocks), j], stats::var(shocks[, j]), accumulate = TRUE)
  }, shocks[, 1])
}

markov_likelihood <- function(residuals, impact, ratios, transition) {
  variances <- cbind(1, ratios)
  shocks <- solve(impact, t(residuals))
  stationary <- Re(eigen(t(transition))$vectors[, 1])
  probabilities <- stationary / sum(stationary)
  total <- 0
  for (t in seq_len(ncol(shocks))) {
    densities <- stats::dnorm(shocks[, t] / sqrt(variances)) / sqrt(variances)
    joint <- probabilities * apply(densities, 2, prod)
    total <- total + log(sum(joint))
    probabilities <- c((joint / sum(joint)) %*% transition)
  }
  total - ncol(shocks) * log(abs(det(impact)))
}

distance_objective <- function(shocks) {
  count <- nrow(shocks)
  pairs <- count * (count - 1)
  sum(vapply(seq_len(ncol(shocks)), function(j) {
    a <- as.matrix(stats::dist(shocks[, j]))
    b <- as.matrix(stats::dist(shocks[, -j]))
    triples <- (sum(rowSums(a) * rowSums(b)) - sum(a * b)) / (pairs * (count - 2))
    sum(a * b) / pairs + sum(a) * sum(b) / pairs^2 - 2 * triples
  }, 0))
}
