# One structure for three or more known regimes.

truth <- planted_mixing(3)
ratios <- cbind(planted_ratios(3), rev(planted_ratios(3)))
by_rank <- restrictions(variance_rank[1:3] == 1:3)
model <- withr::with_seed(1, planted_model("breaks", 900, truth))

test_that("the reference maximum is reached, and tested against free covariances", {
  case <- jsonlite::fromJSON(shared_path("cases", "statistical.json"))$three_regimes
  usa <- reduced_form(shared_data("outside/usa_svars.csv"), 6, breaks = case$first_rows)
  solutions <- despite_doubts(solve_svar(usa, restrictions()))
  expect_length(solutions, 6)
  first <- solutions[[1]]
  expect_equal(first$impact, case$impact, tolerance = 1e-4, ignore_attr = TRUE)
  expect_equal(first$lambda, t(case$ratios), tolerance = 1e-4, ignore_attr = TRUE)
  expect_equal(c(logLik(solutions)), case$loglik, tolerance = 1e-9)
  shocks <- matrix(structural_shocks(first)$values, ncol = 3)
  variances <- t(cbind(1, first$lambda))[usa$regime, ]
  expect_equal(normal_likelihood(shocks %*% t(first$impact), first$impact, variances), case$loglik)
  test <- lr_test(solutions, draws = 99)
  expect_equal(
    c(test$statistic, test$parameter), c(LR = 2 * (c(logLik(usa)) - case$loglik), df = 3),
    tolerance = 1e-6
  )
  expect_identical(identification(usa, restrictions())$overidentifying, 3L)
})

test_that("given covariances give their structure, also where one break alone would not", {
  at <- function(ratios) {
    covariance <- function(own) truth %*% (own * t(truth))
    reduced_form_at(lapply(asplit(cbind(1, ratios), 2), function(own) covariance(c(own))))
  }
  solutions <- solve_svar(
    at(cbind(c(2, 2, 5), c(1, 3, 3))),
    restrictions(variance_ratio[1, regime = 3] < 2, variance_rank[3] == 3)
  )
  expect_length(solutions, 1)
  expect_equal(solutions[[1]]$impact, truth, tolerance = 1e-7, ignore_attr = TRUE)
  expect_refusal(
    solve_svar(at(cbind(c(2, 2, 5), c(3, 3, 1))), restrictions()), "equal", "locsvar_not_identified"
  )
})

test_that("ratios and ranks speak of each later regime", {
  solutions <- solve_svar(model, by_rank)
  expect_lt(max(abs(log(solutions[[1]]$lambda / ratios))), 0.3)
  values <- as.data.frame(
    structural_parameters(solutions, variance_ratio[1], variance_rank[1, regime = 3])
  )
  expect_equal(values$value, c(solutions[[1]]$lambda[1, ], 3), ignore_attr = TRUE)
  expect_match(values$parameter[2], "regime 3")
  first <- function(...) solve_svar(model, restrictions(..., shocks = "y1"))
  expect_equal(first(variance_ratio[1] > 1)[[1]]$candidate, c(y1 = 2))
  expect_length(first(variance_ratio[1, regime = 2] > 1), 2)
  expect_refusal(
    first(variance_ratio[1, regime = 1] > 1), "later regime", "locsvar_bad_restriction"
  )
  expect_identical(
    identification(model, restrictions(variance_rank[1, regime = 3] == 1))$max_solutions, 2
  )
  shares <- as.data.frame(variance_decomposition(solutions, 3))
  expect_equal(
    c(rowsum(shares$value, paste(shares$response, shares$horizon, shares$regime))), rep(1, 27)
  )
  third <- as_svarest(solutions[[1]], regime = 3)
  expect_equal(tcrossprod(third$B), solutions[[1]]$Sigma[[3]])
})

test_that("the posterior and the bootstrap have one structure, and agree with each other", {
  estimate <- solve_svar(model, by_rank)[[1]]
  separate <- reduced_form(model$data, 1, breaks = list(302, 602), lags_break = TRUE)
  fits <- list(
    bootstrap_svar(model, by_rank, 400, seed = 1), sample_svar(model, by_rank, 400, seed = 1),
    sample_svar(model, by_rank, 400, prior_minnesota(own_lag = 0.5), seed = 1),
    sample_svar(separate, by_rank, 400, seed = 1),
    sample_svar(model, by_rank, 400, prior_structural(), seed = 1)
  )
  deviations <- vapply(fits, function(fit) {
    A0 <- matrix(structural_parameters(fit, A0[, ])$values[7, ], 3)
    for (regime in 1:3) {
      covariance <- A0 %*% fit$forms$Sigma[, , regime, 7] %*% t(A0)
      expect_lt(max(abs(covariance[upper.tri(covariance)])), 1e-8)
    }
    values <- structural_parameters(fit, impact[, ], variance_ratio[])$values
    spread <- apply(values, 2, stats::sd)
    expect_lt(max(abs(colMeans(values) - c(estimate$impact, t(estimate$lambda))) / spread), 0.5)
    spread
  }, numeric(15))
  expect_lt(max(abs(log(deviations / deviations[, 1]))), 0.3)
  expect_gt(summary(fits[[2]])$effective_sample_size, 100)
})

test_that("the test rejects regimes with structures of their own", {
  withr::local_seed(1)
  shocks <- planted_shocks("breaks", 600, 3)
  shocks[1:200, 1] <- shocks[1:200, 1] + shocks[1:200, 2]
  changed <- planted_model("breaks", 600, truth, shocks = shocks)
  solutions <- despite_doubts(solve_svar(changed, by_rank))
  expect_equal(lr_test(solutions, method = "bootstrap", draws = 99)$p.value, 0.01)
  # Shocks that are large together leave the chi-squared distribution to the bootstrap.
  expect_no_match(lr_test(solve_svar(model, by_rank))$method, "bootstrap")
  shocks <- planted_shocks("breaks", 900, 3) * exp(stats::rnorm(900) / 2)
  together <- planted_model("breaks", 900, truth, shocks = shocks)
  expect_match(lr_test(solve_svar(together, by_rank), draws = 19)$method, "bootstrap")
})

test_that("equalities on top of one break are estimated and tested", {
  one <- reduced_form(model$data[1:601, ], 1, breaks = 302)
  free <- solve_svar(one, by_rank)[[1]]
  held <- restrictions(impact[2, 1] == free$impact[2, 1], variance_rank[1] == 1)
  expect_lt(lr_test(solve_svar(one, held), draws = 19)$statistic, 1e-6)
  zero <- restrictions(impact[2, 1] == 0, variance_rank[1] == 1)
  expect_warning(solutions <- solve_svar(one, zero), class = "locsvar_lower_maximum")
  expect_equal(lr_test(solutions, method = "bootstrap", draws = 19)$p.value, 0.05)
  expect_refusal(sample_svar(one, zero), "bootstrap_svar")
})
