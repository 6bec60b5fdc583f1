model <- quarterly_model()
cycle <- cycle_inside(0, 0)

# A cycle of three and a fourth equation that leaves out one variable too many.
tight_cycle <- replace(cycle_inside(0, 1), cbind(4, 2), 0)

# Residuals so correlated that the cycle has no real root.
rootless_data <- function(size = 200) {
  impact <- t(chol(rbind(c(1, 0.5, -0.4), c(0.5, 1, 0.45), c(-0.4, 0.45, 1))))
  data_from(solve(impact), size)
}

expect_plain_maximum <- function(solutions, best) {
  expect_gt(length(solutions), 0)
  for (solution in solutions) {
    expect_equal(solution$Sigma, best$Sigma, tolerance = 1e-4, ignore_attr = TRUE)
    expect_equal(tcrossprod(solution$impact), solution$Sigma)
  }
}

test_that("an over-identified model reaches the best maximum that optim() finds", {
  withr::local_seed(1)
  monthly <- reduced_form(us_monthly[1:5], p = 2)
  cases <- list(
    list(model, A0 = replace(cycle, 4, 0)),
    list(model, A0 = replace(cycle, 1, 1.2)),
    list(model, impact = rbind(c(NA, 0, 0), c(0, NA, NA), c(NA, 0, NA))),
    list(monthly, A0 = tight_cycle)
  )
  for (case in cases) {
    solutions <- solve_svar(case[[1]], do.call(restrictions, case[2]))
    a0_of <- if (names(case)[2] == "A0") identity else solve
    best <- plain_maxima(case[[1]]$Sigma, case[2], a0_of)[[1]]
    expect_plain_maximum(solutions, best)
    test <- lr_test(solutions)
    expect_s3_class(test, "htest")
    expect_equal(unname(test$statistic), 2 * nobs(case[[1]]) * best$shortfall, tolerance = 1e-5)
    expect_equal(test$p.value, pchisq(unname(test$statistic), 1, lower.tail = FALSE))
  }
})

test_that("every structure that is equivalent to the maximum is returned", {
  withr::local_seed(1)
  monthly <- reduced_form(us_monthly[1:5], p = 2)
  solutions <- solve_svar(monthly, restrictions(A0 = tight_cycle))
  roots <- newton_roots(
    solutions[[1]]$Sigma, function(impact) solve(impact)[which(tight_cycle == 0)]
  )
  expect_length(roots, 2)
  expect_length(solutions, 2)
  for (root in roots) expect_lt(nearest_gap(solutions, root), 1e-6)
})

test_that("lower maxima are listed apart", {
  withr::local_seed(1)
  pattern <- replace(cycle, 1, 0.6)
  solutions <- solve_svar(model, restrictions(A0 = pattern))
  heights <- vapply(plain_maxima(model$Sigma, list(pattern), starts = 25), `[[`, 0, "shortfall")
  lower <- other_maxima(solutions)
  expect_gt(length(lower), 0)
  for (maximum in lower) {
    expect_gt(maximum$shortfall, 1e-6)
    expect_lt(min(abs(heights - heights[1] - maximum$shortfall)), 1e-6)
    expect_equal(maximum$A0[!is.na(pattern)], pattern[!is.na(pattern)])
  }
  expect_output(print(solutions), "other_maxima")
  expect_length(other_maxima(keynesian_solutions()), 0)
})

test_that("where the plain estimate has no root, the likelihood finds the nearest that has", {
  withr::local_seed(1)
  rootless <- reduced_form(rootless_data(), p = 1)
  expect_length(solve_svar(rootless, keynesian()), 0)
  solutions <- solve_svar(rootless, keynesian(), estimate = "ml")
  expect_plain_maximum(solutions, plain_maxima(rootless$Sigma, list(cycle))[[1]])
  expect_length(solutions, 1)
  expect_lt(solutions[[1]]$rank_margin, 1e-4)
  expect_refusal(lr_test(solutions), "nothing to test")
  impacts <- function(...) lapply(solve_svar(model, keynesian(), ...), `[[`, "impact")
  expect_equal(impacts(estimate = "ml"), impacts())
})

test_that("the empty reference cases have a maximum", {
  withr::local_seed(1)
  for (case in reference_cases()[c("nk_empty", "nk_barely_empty")]) {
    solutions <- solve_svar(case$model, case$restrictions, estimate = "ml")
    expect_plain_maximum(solutions, plain_maxima(case$model$Sigma, list(cycle))[[1]])
  }
})

test_that("the bootstrap maximises the likelihood of each replication", {
  withr::local_seed(1)
  cases <- list(
    list(model = model, pattern = replace(cycle, 1, 0.6)),
    list(model = reduced_form(us_monthly[1:5], p = 2), pattern = tight_cycle),
    list(model = reduced_form(rootless_data(), p = 1), pattern = cycle)
  )
  for (case in cases) {
    scheme <- restrictions(A0 = case$pattern)
    fit <- despite_doubts(bootstrap_svar(case$model, scheme, 12, estimate = "ml", seed = 1))
    plain <- bootstrap_svar(case$model, recursive_zeros(nrow(case$pattern)), 12, seed = 1)
    expect_equal(plausibility(fit), 1)
    for (draw in 1:12) {
      solutions <- solve_svar(model_at_draw(plain, draw), scheme, estimate = "ml")
      expect_equal(
        fit$forms$Sigma[, , 1, draw], solutions[[1]]$Sigma, tolerance = 1e-6, ignore_attr = TRUE
      )
      expect_identical(fit$counts[draw], length(solutions))
    }
  }
})

test_that("the test has about its nominal size", {
  withr::local_seed(1)
  truth <- rbind(c(1, 0, 0), c(0, 1, 0.5), c(-0.4, 0, 1))
  scheme <- restrictions(A0 = ifelse(truth == 0, 0, NA))
  simulated <- function() reduced_form(data_from(truth, 300), p = 1)
  p_value <- function() lr_test(solve_svar(simulated(), scheme))$p.value
  expect_gt(stats::ks.test(replicate(50, p_value()), "punif")$p.value, 0.01)
})

test_that("what the likelihood takes as known is said where it matters", {
  model <- reduced_form(us_quarterly, p = 2)
  recursive <- c("A0[1, 2:3] == 0", "A0[2, 3] == 0")
  tested <- function(extra) {
    lr_test(solve_svar(model, restrictions(recursive, extra)), method = "chisq")
  }
  expect_warning(tested("long_run[3, 1] == 0"), class = "locsvar_unreliable_test")
  expect_warning(tested(c("A0[2, 1] == 0", "irf[1, 1, 1] > 0")), NA)

  withr::local_seed(1)
  noisy <- function() c(NA, NA, residuals(model)[, 3] + stats::rnorm(163))
  twice <- reduced_form(us_quarterly, p = 2, proxies = cbind(a = noisy(), b = noisy()))
  expect_refusal(
    solve_svar(twice, restrictions(proxy[, others] == 0, shocks = "ffr")),
    "Two proxies for one shock", "locsvar_no_solution"
  )
})
