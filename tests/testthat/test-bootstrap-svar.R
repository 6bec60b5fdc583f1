model <- quarterly_model()

test_that("each replication holds exactly the solutions of its reduced form", {
  withr::local_seed(1)
  stable <- c("impact[3, 2, regime = 1] == impact[3, 2, regime = 2]", "A0[2, 3, regime = 1] == 0")
  broken <- quarterly_model(breaks = "1984Q1")
  cases <- list(
    list(model, keynesian()),
    list(model, keynesian("irf[1, 3, 0:3] <= 0"), method = "block"),
    list(
      model, restrictions(impact[1, 1] == 0.9, impact[2, 1] == 0, long_run[2, 3] == 0),
      bias_correct = TRUE
    ),
    list(broken, restrictions(stable, impact[1, 2:3] == 0, changes = "structure")),
    list(proxy_model(), restrictions(proxy[1, others] == 0, shocks = "y1"), method = "block")
  )
  for (case in cases) {
    arguments <- c(case, draws = 25, seed = 1, orient = "normalization")
    expect_draws_are_solved(despite_doubts(do.call(bootstrap_svar, arguments)), case[[2]])
  }
})

test_that("no label mixes the two New-Keynesian modes", {
  fit <- despite_doubts(bootstrap_svar(model, keynesian(), 500, seed = 1))
  table <- as.data.frame(impulse_responses(fit, 0, "policy", "infl"))
  # The second mode's own entry of A0 is near zero, so the normalisation sometimes flips it.
  expect_identical(table$solution, ifelse(abs(table$value) < 0.5, 1L, 2L))
})

test_that("the spread of the replications is that of a plain-R bootstrap", {
  withr::local_seed(1)
  errors <- residuals(model)
  X <- plain_regression(quarterly_values(), 2)$X
  replicate_impact <- function() {
    resampled <- errors[sample.int(nrow(errors), replace = TRUE), ]
    left <- stats::lm.fit(X, resampled)$residuals
    t(chol(crossprod(left) / (nrow(X) - ncol(X))))[lower.tri(diag(3), diag = TRUE)]
  }
  expected <- apply(replicate(2000, replicate_impact()), 1, stats::sd)
  fit <- despite_doubts(bootstrap_svar(model, recursive_zeros(3), 2000, seed = 1))
  found <- apply(matrix(impulse_responses(fit, 0)$values, 2000), 2, stats::sd)
  expect_lt(max(abs(found[lower.tri(diag(3), diag = TRUE)] / expected - 1)), 0.12)
})

test_that("a replication's density is the likelihood of the original data", {
  regression <- plain_regression(quarterly_values(), 2)
  for (scheme in list(keynesian(), keynesian("A0[1, 2] == 0"))) {
    fit <- bootstrap_svar(model, scheme, 10, seed = 1)
    expected <- vapply(1:10, function(draw) {
      errors <- regression$Y - regression$X %*% t(fit$forms$coefficients[, , 1, draw])
      plain_log_likelihood(errors, fit$forms$Sigma[, , 1, draw])
    }, 0)
    expect_equal(diff(as.data.frame(fit)$log_density), diff(expected))
  }
})

test_that("the seed, or else set.seed(), decides the replications", {
  run <- function(...) bootstrap_svar(model, keynesian(), 100, "block", TRUE, ...)
  expect_identical(run(seed = 1, threads = 2), run(seed = 1, threads = 1))
  expect_identical(withr::with_seed(1, run()), withr::with_seed(1, run()))
  expect_false(any(run(seed = 1)$log_density == run(seed = 2)$log_density))
  expect_output(print(run(seed = 1)), "bias-corrected moving-block")
})

test_that("what the bootstrap cannot do is refused", {
  expect_refusal(bootstrap_svar(model, keynesian(), method = "wild"), "\"residual\" or \"block\"")
  expect_refusal(bootstrap_svar(model, keynesian(), block_length = 4), "method = \"block\"")
  expect_refusal(bootstrap_svar(reduced_form_at(diag(3)), keynesian()), "no data")
  expect_refusal(
    bootstrap_svar(model, keynesian("impact[1, 3] > 50"), seed = 1), "> 50` removed",
    "locsvar_no_solution"
  )
})

test_that("bias that spoils percentile bands is reported, with the remedy that removes it", {
  withr::local_seed(1)
  walks <- reduced_form(simulate_var(diag(0.97, 2), matrix(rnorm(120), 60)), 1)
  scheme <- restrictions(impact[1, 2] == 0, shocks = "y1")
  draw <- function(...) bootstrap_svar(walks, scheme, 500, seed = 1, ...)
  expect_warning(fit <- draw(), "bias_correct = TRUE", class = "locsvar_unreliable_bands")
  expect_output(print(fit), "biased in this sample")
  corrected <- despite_doubts(draw(bias_correct = TRUE))
  expect_gt(percentile_coverage(corrected)[[2]], percentile_coverage(fit)[[2]] + 0.1)
  expect_silent(bootstrap_svar(model, keynesian(), 500, bias_correct = TRUE, seed = 1))
})

test_that("a proxy with few events is reported", {
  sample <- withr::with_seed(1, proxy_sample(noise = 0.1))
  sample$proxy[101:360] <- 0
  scheme <- restrictions(proxy[1, others] == 0, shocks = "y1")
  expect_warning(sample_svar(proxy_model(sample), scheme, 10), "few values other than zero")
})
