model <- quarterly_model()
cycle <- cycle_inside(0, 0)

residual_squares <- function(model) {
  crossprod(residuals(model))
}

# The posterior of an exactly identified model by a change of variables. The inverse of Sigma is
# drawn from a Wishart, and each of its roots weighs the prior over the Jacobian of A0 -> A0'A0.
# Returns every root's A0, its rank by the product of own entries, and its posterior weight.
reweighted_roots <- function(model, pattern, scale, draws = 4000) {
  n <- nrow(pattern)
  precisions <- stats::rWishart(draws, nobs(model) + 1, solve(residual_squares(model)))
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
    # The Wishart density has |det A0|^(T - n) where the likelihood has |det A0|^T.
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
  size <- nobs(short)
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
  refused(recursive_zeros(3), "takes zeros in `A0`, not `impact")
  refused(keynesian("A0[1, 1] == 1"), "== 1")
  refused(keynesian(), "3 shocks", prior_structural(diag(2) + 1))
  refused(keynesian(), "already weighs", weights = function(solution) 1)
  refused(restrictions(), "without breaks", own = quarterly_model(breaks = "1984Q1"))
  expect_refusal(prior_structural(0), "`scale`")
})
