# Labelling separated shocks, imposing equalities on them, and whether the data identify them.

truth <- planted_mixing(3)
planted <- function(by, ..., seed = 1) {
  withr::with_seed(seed, separate_quietly(planted_model(by, 900, truth, ...), by))
}
student <- planted("student_t")
candidates_of <- function(solutions) unname(vapply(solutions, `[[`, 0, "candidate"))

test_that("the solutions are the labellings of the candidates, and fit alike", {
  solutions <- solve_svar(student)
  expect_length(solutions, 6)
  expect_identical(identification(student)$max_solutions, 6)
  expect_identical(completeness(solutions), "proved")
  for (solution in solutions) {
    expect_equal(
      abs(solution$impact), abs(student$impact[, solution$candidate]), ignore_attr = TRUE
    )
    expect_equal(tcrossprod(solution$impact), solution$Sigma)
    expect_true(all(diag(solution$A0) > 0))
    df <- student$parameters$df[solution$candidate]
    expect_equal(student_likelihood(residuals(student), solution$impact, df), c(logLik(solutions)))
  }
  expect_false(is.unsorted(-vapply(solutions, function(own) prod(diag(own$A0)), 0)))
  expect_refusal(
    solve_svar(student, restrictions(variance_rank[1] == 1)), "none", "locsvar_bad_restriction"
  )
})

test_that("signs, shapes and narratives keep what a search over all orders and signs keeps", {
  withr::local_seed(1)
  shocks <- residuals(student) %*% t(solve(student$impact))
  later <- student$lags[[1]] %*% student$impact
  for (round in 1:10) {
    own <- list(v = sample(3, 3, TRUE), s = sample(c(-1, 1), 3, TRUE), t = sample(900, 1))
    scheme <- restrictions(
      own$s[1] * impact[own$v[1], 1] > 0.1,
      own$s[2] * (irf[own$v[2], 2, 1] - impact[own$v[3], 2]) > 0,
      own$s[3] * shock[1, own$t + 1] > 0,
      shocks = c("y1", "y2")
    )
    grid <- expand.grid(first = 1:3, second = 1:3, a = c(-1, 1), b = c(-1, 1))
    passes <- with(grid, {
      first != second & own$s[1] * a * student$impact[own$v[1], first] > 0.1 &
        own$s[2] * b * (later[own$v[2], second] - student$impact[own$v[3], second]) > 0 &
        own$s[3] * a * shocks[own$t, first] > 0
    })
    found <- vapply(solve_svar(student, scheme), function(x) toString(x$candidate), "")
    expect_setequal(found, paste(grid$first, grid$second, sep = ", ")[passes])
  }
})

test_that("a proxy picks its shock by every method, at the estimate and in the bootstrap", {
  withr::local_seed(1)
  for (by in c(separation_methods, "breaks")) {
    shocks <- planted_shocks(by, 300, 3)
    plain <- planted_model(by, 300, truth, shocks = shocks)
    proxy <- c(NA, shocks[, 2] / stats::sd(shocks[, 2]) + stats::rnorm(300))
    model <- reduced_form(
      plain$data, 1, proxies = proxy, breaks = if (by == "breaks") list(102, 202)
    )
    model <- separate_quietly(model, by)
    scheme <- restrictions(proxy_rank[1, "y2"] == 1, proxy[1, "y2"] > 0, shocks = "y2")
    solutions <- despite_doubts(solve_svar(model, scheme))
    expect_equal(which.max(solve(truth, solutions[[1]]$impact)), 2)
    fit <- despite_doubts(bootstrap_svar(model, scheme, 10, seed = 1))
    expect_equal(unique(as.data.frame(structural_parameters(fit, proxy_rank[1, "y2"]))$value), 1)
  }
})

test_that("variance ranks label the shocks of estimated regimes", {
  for (by in c("markov", "transition")) {
    model <- planted(by)
    solution <- solve_svar(model, restrictions(variance_rank["y3"] == 3, shocks = "y3"))[[1]]
    expect_equal(unname(solution$lambda), unname(model$parameters$ratios[3]))
    expect_lt(max(abs(solution$impact - truth[, 3])), 0.3)
    shares <- as.data.frame(variance_decomposition(solve_svar(model)[[1]], 1))
    variances <- cbind(1, model$parameters$ratios)
    expected <- sapply(
      1:2, function(regime) prop.table(t(t(model$impact^2) * variances[, regime]), 1)
    )
    expect_equal(shares$value, c(expected))
  }
})

test_that("equalities are imposed on the likelihood, as a general optimiser finds", {
  recursive <- solve(fill_pattern(ifelse(upper.tri(diag(3)), 0, NA)))
  model <- withr::with_seed(2, planted_model("student_t", 500, recursive))
  shocks <- separate_shocks(model)
  solutions <- solve_svar(shocks, cholesky_restrictions())
  expect_length(solutions, 1)
  expect_identical(solutions[[1]]$impact[upper.tri(recursive)], rep(0, 3))
  fit <- stats::optim(
    c(recursive[!upper.tri(recursive)], 1, 1, 1), method = "BFGS", control = list(reltol = 1e-14),
    function(x) {
      impact <- replace(diag(3), !upper.tri(recursive), x[1:6])
      -student_likelihood(residuals(model), impact, 2 + exp(x[7:9]))
    }
  )
  expect_equal(c(logLik(solutions)), -fit$value, tolerance = 1e-8)
  test <- lr_test(solutions, method = "bootstrap", draws = 39)
  expect_equal(unname(test$statistic), 2 * c(logLik(shocks) - logLik(solutions)))
  expect_identical(
    c(test$parameter, identification(shocks, cholesky_restrictions())$overidentifying),
    c(df = 3L, 3L)
  )
  expect_gt(test$p.value, 0.05)
  reversed <- solve_svar(shocks, cholesky_restrictions(3:1))
  expect_equal(lr_test(reversed, method = "bootstrap", draws = 19)$p.value, 0.05)
  expect_lt(expect_silent(lr_test(reversed))$p.value, 1e-6)
})

test_that("the data choose between the two structures that normal shocks could not tell apart", {
  twins <- solve_svar(reduced_form(us_quarterly, 2), keynesian())
  for (by in c("student_t", "garch", "markov", "transition", "breaks")) {
    for (k in 1:2) {
      model <- withr::with_seed(k, planted_model(by, 600, unname(twins[[k]]$impact)))
      cyclic <- restrictions(A0[1, 3] == 0, A0[2, 1] == 0, A0[3, 2] == 0)
      solutions <- solve_svar(separate_quietly(model, by), cyclic)
      expect_length(solutions, 1)
      nearest <- which.min(
        vapply(twins, function(own) sum(abs(own$impact - solutions[[1]]$impact)), 0)
      )
      expect_identical(nearest, k, label = by)
      expect_gt(other_maxima(solutions)[[1]]$shortfall, 0)
    }
  }
})

test_that("any kind of equality holds exactly, at the estimate and in replications", {
  scheme <- restrictions(
    impact[1, 1] == -1.2, long_run[2, 1] == 0.5 * irf[2, 2, 1], A0[3, 1] / A0[3, 3] == 0.1
  )
  for (model in list(student, planted("transition"))) {
    solutions <- solve_svar(model, scheme)
    fit <- despite_doubts(bootstrap_svar(model, scheme, 5, seed = 1, bias_correct = TRUE))
    for (x in list(solutions, fit)) {
      values <- structural_parameters(
        x, impact[1, 1], long_run[2, 1] / irf[2, 2, 1], A0[3, 1] / A0[3, 3]
      )
      expect_equal(unique(round(values$values, 8)), t(c(-1.2, 0.5, 0.1)), ignore_attr = TRUE)
    }
    expect_identical(lr_test(solutions, draws = 19)$parameter, c(df = 3L))
  }
  # The best maximum that has an admissible labelling is the estimate.
  for (rank in c(1, 3)) {
    own <- restrictions(impact[2, 1] == 0, variance_rank[1] == rank, shocks = "y1")
    expect_equal(candidates_of(despite_doubts(solve_svar(model, own))), rank)
  }
})

test_that("only a shock that the data do not identify warns, on every path", {
  for (by in c("student_t", "garch", "markov", "transition", "breaks")) {
    model <- planted(by, alike = TRUE, seed = 2)
    all <- despite_doubts(solve_svar(model, restrictions(shocks = "y3")))
    is_third <- vapply(all, function(own) which.max(abs(solve(truth, own$impact))) == 3, NA)
    verdict <- identification(model, restrictions(shocks = "y3"))
    expect_identical(
      which(verdict$candidates$identified), as.integer(candidates_of(all)[is_third]), label = by
    )
    expect_false(verdict$shocks$supported)
    expect_output(print(verdict), "may not identify")

    third <- restrictions(variance_share["y3", "y3", 1] > 0.6, shocks = "y3")
    if (by %in% c("student_t", "garch")) {
      expect_true(identification(model, third)$shocks$supported)
      expect_length(expect_silent(solve_svar(model, third)), 1)
    }
    bootstrap <- function(...) bootstrap_svar(..., draws = 5, seed = 1)
    for (path in c(solve_svar, identified_set, bootstrap)) {
      expect_warning(
        path(model, restrictions(shocks = "y1")), "y1", class = "locsvar_indistinct_shocks"
      )
    }
    # A recursive order identifies them whatever their distribution.
    recursive <- restrictions(impact = ifelse(upper.tri(truth), 0, NA))
    expect_silent(suppressWarnings(solve_svar(model, recursive), "locsvar_not_converged"))
  }
})
