cumulated_squares <- function(responses) {
  apply(responses^2, 2:3, cumsum)
}

test_that("shares are cumulated squares over their total", {
  model <- reduced_form(us_quarterly, p = 2)
  solutions <- solve_svar(model, keynesian())
  shares <- variance_decomposition(solutions, horizon = 10)
  squares <- cumulated_squares(companion_responses(model$lags, solutions[[2]]$impact, 9))
  expect_equal(unname(shares$values[2, , , ]), squares / c(rowSums(squares, dims = 2)))
  expect_identical(unique(as.data.frame(shares)$horizon), 1:10)
  policy <- variance_decomposition(solutions, 10, "policy", "gap")
  expect_identical(policy$values[, , 1, 1], shares$values[, , "gap", "policy"])
  expect_refusal(variance_decomposition(solutions, horizon = 0), "at least 1")
})

test_that("responses and shares are those of vars for every kind of its models", {
  objects <- readRDS(shared_path("cases", "vars_objects.rds"))
  for (name in names(objects$models)) {
    expected <- objects$cholesky_results[[name]]
    model <- reduced_form(objects$models[[name]])
    solutions <- solve_svar(model, recursive_zeros(length(expected$fevd)))
    responses <- impulse_responses(solutions, 8)$values[1, , , ]
    shares <- aperm(variance_decomposition(solutions, 8)$values[1, , , ], c(1, 3, 2))
    expect_equal(c(responses), unlist(expected$irf$irf, use.names = FALSE), label = name)
    # In a restricted VAR, vars mixes two divisors, and its shares add up to about 1.04.
    fevd <- lapply(expected$fevd, function(own) if (name == "subset") own / rowSums(own) else own)
    expect_equal(c(shares), unlist(fevd, use.names = FALSE), label = name)
  }
})

test_that("a heteroskedastic shock's share differs by regime and is of the total variance", {
  model <- reduced_form(us_monthly, p = 3, breaks = "1984-01")
  solutions <- solve_volatility(model)
  shares <- variance_decomposition(solutions, horizon = 6)$values
  own <- cumulated_squares(companion_responses(model$lags, solutions[[1]]$impact, 5))[, , 1]
  variances <- c(1, solutions[[1]]$lambda)
  for (regime in 1:2) {
    all <- cumulated_squares(companion_responses(model$lags, t(chol(model$Sigma[[regime]])), 5))
    expected <- variances[[regime]] * own / rowSums(all, dims = 2)
    expect_equal(unname(shares[1, , , 1, regime]), expected)
  }
})

test_that("the shares of all shocks sum to one in every draw and regime", {
  model <- reduced_form(us_quarterly, p = 2, breaks = "1984Q1", lags_break = TRUE)
  zeros <- restrictions(impact[1, 2:3] == 0, impact[2, 3] == 0, changes = "structure")
  for (fit in list(keynesian_draws(20), sample_svar(model, zeros, draws = 20, seed = 1))) {
    values <- variance_decomposition(fit, 5)$values
    totals <- apply(values, -4, sum)
    expect_equal(c(totals), rep(1, length(totals)))
  }
})
