model <- quarterly_model()
cycle <- cycle_inside(0, 0)

residual_squares <- function(model) {
  crossprod(residuals(model))
}

degrees <- function(model) {
  nobs(model) - ncol(coef(model))
}

# The posterior of an exactly identified model by a change of variables. The inverse of Sigma is
# drawn from a Wishart, and each of its roots weighs the prior over the Jacobian of A0 -> A0'A0.
# Returns every root's A0, its rank by the product of own entries, and its posterior weight.
reweighted_roots <- function(model, pattern, scale, draws = 4000) {
  n <- nrow(pattern)
  precisions <- stats::rWishart(draws, degrees(model) + 1, solve(residual_squares(model)))
  Sigma <- array(apply(precisions, 3, solve), dim(precisions))
  roots <- sample_svar(
    reduced_form_draws(Sigma, array(0, c(n, n, 1, draws))), restrictions(A0 = pattern)
  )
  A0 <- drawn_a0(roots)
  weight <- apply(A0, 3, function(A0) {
    slope <- function(entry) {
      change <- crossprod(replace(0 * A0, entry, 1), A0)
      (change + t(change))[lower.tri(change, TRUE)]
    }
    jacobian <- abs(det(sapply(which(is.na(pattern)), slope)))
    # The Wishart density has n fewer powers of |det A0| than the likelihood.
    abs(det(A0))^n * exp(-sum((A0 / scale)^2) / 2) / jacobian
  })
  list(A0 = A0, rank = sequence(roots$counts), weight = weight / sum(weight))
}

weighted_means <- function(A0, weight) {
  matrix(matrix(A0, ncol = length(weight)) %*% weight / sum(weight), nrow(A0))
}

test_that("from either New-Keynesian mode, the chain weighs both as a change of variables does", {
  withr::local_seed(1)
  for (scale in list(NULL, 1, replace(matrix(3, 3, 3), 3, 0.6))) {
    expected <- reweighted_roots(model, cycle, scale %||% Inf)
    for (start in keynesian_solutions()) {
      fit <- sample_svar(
        model, keynesian(), 3000, prior_structural(scale, start), seed = start$number
      )
      first <- sequence(fit$counts) == 1
      expect_lt(
        abs(sum(fit$weight[first]) / 3000 - sum(expected$weight[expected$rank == 1])), 0.015
      )
      means <- weighted_means(drawn_a0(fit), fit$weight)
      gaps <- means - weighted_means(expected$A0, expected$weight)
      expect_lt(max(abs(gaps)), 0.025)
    }
  }
})

test_that("modes of equal height are weighed by their Jacobians", {
  withr::local_seed(1)
  pattern <- rbind(c(NA, NA, 0, 0), c(0, NA, NA, 0), c(NA, 0, NA, NA), c(NA, NA, 0, NA))
  truth <- replace(pattern, is.na(pattern), runif(10, -0.8, 0.8))
  diag(truth) <- 1
  simulated <- reduced_form(data_from(truth, 500), p = 1)
  expected <- reweighted_roots(simulated, pattern, Inf)
  shares <- rowsum(expected$weight, expected$rank)[, 1]
  expect_gt(abs(shares[1] - shares[2]), 0.1)
  for (start in solve_svar(simulated, restrictions(A0 = pattern))) {
    fit <- sample_svar(
      simulated, restrictions(A0 = pattern), 3000, prior_structural(start = start), seed = 1
    )
    expect_lt(max(abs(rowsum(fit$weight, sequence(fit$counts))[1:2] / 3000 - shares[1:2])), 0.02)
  }
})

test_that("an over-identified posterior is that of a plain-R Metropolis sampler", {
  withr::local_seed(1)
  short <- reduced_form(us_quarterly[1:40, ], p = 1)
  pattern <- replace(cycle, 4, 0)
  free <- which(is.na(pattern))
  squares <- residual_squares(short)
  size <- degrees(short)
  log_posterior <- function(A0) {
    size * log(abs(det(A0))) - sum(A0 %*% squares * A0, A0^2 / 0.8^2) / 2
  }
  A0 <- diag(3)
  height <- log_posterior(A0)
  chain <- matrix(0, 9, 40000)
  for (step in seq_len(ncol(chain))) {
    proposal <- replace(A0, free, A0[free] + 0.15 * rnorm(5))
    if (log(runif(1)) < log_posterior(proposal) - height) {
      A0 <- proposal
      height <- log_posterior(A0)
    }
    chain[, step] <- A0 * sign(diag(A0))
  }
  chain <- chain[free, -(1:1000)]
  fit <- sample_svar(short, restrictions(A0 = pattern), 4000, prior_structural(0.8), seed = 1)
  found <- matrix(drawn_a0(fit), 9)
  deviations <- apply(chain, 1, stats::sd)
  expect_lt(max(abs(found[-free, ])), 1e-10)
  expect_lt(max(abs(rowMeans(found[free, ]) - rowMeans(chain)) / deviations), 0.15)
  expect_lt(max(abs(apply(found[free, ], 1, stats::sd) / deviations - 1)), 0.1)

  # Given A0, the coefficients are normal around least squares.
  errors <- matrix(fit$forms$coefficients, 12) - c(coef(short))
  spread <- diag(solve(crossprod(plain_regression(us_quarterly[1:40, -1], 1)$X)))
  expect_draw_means(errors, rep(0, 12))
  expect_draw_means(errors^2, outer(diag(rowMeans(fit$forms$Sigma, dims = 2)), spread))
})

test_that("sign restrictions truncate the posterior", {
  whole <- sample_svar(model, keynesian(), 4000, prior_structural(1), seed = 1)
  table <- as.data.frame(impulse_responses(whole, 0, "policy", "infl"))
  allowed <- table[table$value <= -0.03, ]
  part <- sample_svar(
    model, keynesian("impact[1, 3] <= -0.03"), 4000, prior_structural(1), seed = 2
  )
  expect_lt(abs(plausibility(part) - sum(allowed$weight) / 4000), 0.03)
  share <- sum(allowed$weight[allowed$solution == 1]) / sum(allowed$weight)
  found <- as.data.frame(impulse_responses(part, 0, "policy", "infl"))
  expect_lt(abs(sum(found$weight[found$value > -0.5]) / 4000 - share), 0.03)
  expect_draws_are_solved(part, keynesian("impact[1, 3] <= -0.03"), 1:20)
})

test_that("a shock of interest has the posterior that it has in the whole model", {
  policy <- restrictions(A0 = cycle, shocks = "ffr")
  one <- sample_svar(model, policy, 50, prior_structural(1), seed = 1)
  all <- sample_svar(model, keynesian(), 50, prior_structural(1), seed = 1)
  mean_row <- function(fit, shock) c(matrix(fit$Q[, shock, 1, ], 3) %*% fit$weight)
  expect_equal(mean_row(one, 1), mean_row(all, 3))
})

test_that("models that the prior cannot serve are refused", {
  refused <- function(scheme, pattern, prior = prior_structural(), own = model, ...) {
    expect_refusal(sample_svar(own, scheme, 10, prior, ...), pattern)
  }
  refused(restrictions(long_run[1, 2:3] == 0, A0[2, 3] == 0), "not `long_run.*another prior")
  over <- restrictions(A0[1, 2:3] == 0, A0[2, 3] == 0, long_run[3, 1] == 0)
  refused(over, "no other prior serves it")
  expect_refusal(sample_svar(model, over), "Use `bootstrap_svar\\(\\)`")
  refused(keynesian(), "3 shocks", prior_structural(diag(2) + 1))
  refused(keynesian(), "already weighs", weights = function(solution) 1)
  refused(restrictions(), "without breaks", own = quarterly_model(breaks = "1984Q1"))
  expect_refusal(prior_structural(0), "`scale`")
})

test_that("bands and the estimate count the same degrees of freedom", {
  withr::local_seed(1)
  wide <- reduced_form(data_from(diag(6), 83), p = 4)
  scheme <- restrictions(A0 = ifelse(upper.tri(diag(6)), 0, NA))
  fit <- despite_doubts(sample_svar(wide, scheme, 4000, prior_structural(), seed = 1))
  bands <- solution_bands(structural_parameters(fit, A0[1, 1], A0[6, 6]))
  # In a recursive model each own entry is its estimate times a scaled chi variable.
  ends <- sqrt(stats::qchisq(c(0.05, 0.95), degrees(wide) + 1) / degrees(wide))
  expect_equal(cbind(bands$lower, bands$upper), outer(bands$estimate, ends), tolerance = 0.01)
})

test_that("an AB-model with a unit diagonal has the posterior of its zeros in A0", {
  pattern <- rbind(c(NA, 0, 0), c(NA, NA, 0), c(0, NA, NA))
  ab <- ab_restrictions(replace(pattern, c(1, 5, 9), 1), diag(NA, 3))
  draw <- function(scheme) {
    fit <- sample_svar(model, scheme, 2000, prior_structural(), seed = 1)
    as.matrix(solution_bands(structural_parameters(fit))[c("lower", "upper")])
  }
  expect_equal(draw(ab), draw(restrictions(A0 = pattern)), tolerance = 0.02)
  expect_refusal(sample_svar(model, ab), "prior_structural")
})

test_that("an over-identified AB-model has the posterior of a plain-R Metropolis sampler", {
  withr::local_seed(1)
  short <- reduced_form(us_quarterly[1:50, ], p = 1)
  a <- rbind(c(1, 0, -0.2), c(0, 1, 0), c(0, NA, 1))
  b <- rbind(c(NA, NA, 0), c(0, NA, 0), c(0, 0, NA))
  squares <- residual_squares(short)
  size <- degrees(short)
  log_posterior <- function(free) {
    B <- replace(b, is.na(b), free[-1])
    A0 <- solve(B, replace(a, is.na(a), free[1]))
    # A flat prior at unit error variance, in the coordinates where A has its fixed entries.
    prior <- -sum((rowSums(is.na(cbind(a, b))) + 1) * log(rowSums(B^2))) / 2 - sum(A0^2) / 8
    size * log(abs(det(A0))) - sum(A0 %*% squares * A0) / 2 + prior
  }
  free <- c(0, 1, 0, 1, 1)
  height <- log_posterior(free)
  chain <- matrix(0, 5, 30000)
  for (step in seq_len(ncol(chain))) {
    proposal <- free + 0.1 * rnorm(5)
    if (log(runif(1)) < log_posterior(proposal) - height) {
      free <- proposal
      height <- log_posterior(free)
    }
    chain[, step] <- free
  }
  fit <- sample_svar(short, ab_restrictions(a, b), 3000, prior_structural(2), seed = 1)
  found <- structural_parameters(fit, A[3, 2], B[1, 1], B[1, 2], B[2, 2], B[3, 3])$values
  deviations <- apply(chain[, -(1:1000)], 1, stats::sd)
  expect_lt(max(abs(colMeans(found) - rowMeans(chain[, -(1:1000)])) / deviations), 0.15)
  expect_lt(max(abs(apply(found, 2, stats::sd) / deviations - 1)), 0.1)
})

test_that("the modes of a B-model are weighed as a change of variables does", {
  withr::local_seed(1)
  scheme <- restrictions(impact = t(cycle))
  precisions <- stats::rWishart(4000, degrees(model), solve(residual_squares(model)))
  Sigma <- array(apply(precisions, 3, solve), dim(precisions))
  roots <- sample_svar(reduced_form_draws(Sigma, array(0, c(3, 3, 1, 4000))), scheme)
  # An equation's length is its variable's deviation, which all the roots of a draw share.
  weight <- apply(impulse_responses(roots, 0)$values[, 1, , ], 1, function(B) {
    slope <- function(entry) {
      change <- tcrossprod(replace(0 * B, entry, 1), B)
      (change + t(change))[lower.tri(change, TRUE)]
    }
    1 / abs(det(sapply(which(is.na(t(cycle))), slope)))
  })
  weight <- weight / stats::ave(weight, draw_of_solutions(roots), FUN = sum)
  fit <- sample_svar(model, scheme, 2000, prior_structural(), seed = 1)
  first <- function(fit, weight) mean(weight[sequence(fit$counts) == 1])
  expect_lt(abs(first(fit, fit$weight) - first(roots, weight)), 0.02)
})

test_that("the chain mixes on a simultaneous monetary model, and a slow one is reported", {
  order <- c("date", "cprindex", "totresns", "fedfunds", "gdpc1", "gdpdef", "bognonbr")
  monetary <- reduced_form(shared_data("outside/monetary.csv")[order], p = 6)
  free <- list(1:6, 2:5, 2:3, 4, 4:5, 4:6)
  pattern <- t(vapply(free, function(row) replace(numeric(6), row, NA), numeric(6)))
  scheme <- restrictions(A0 = pattern)
  expect_warning(
    fit <- sample_svar(monetary, scheme, 1000, prior_structural(), burn = 20, seed = 1), NA
  )
  first <- !duplicated(draw_of_solutions(fit))
  entries <- t(matrix(drawn_a0(fit)[, , first], 36))[, is.na(pattern)]
  expect_gt(min(effective_sample_size(entries), summary(fit)$effective_sample_size), 250)
  fit$forms$Sigma[1, 1, 1, ] <- sort(fit$forms$Sigma[1, 1, 1, ])
  expect_warning(warn_slow_chain(fit), class = "locsvar_slow_chain")
})
