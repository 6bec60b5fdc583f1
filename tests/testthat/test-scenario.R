model <- reduced_form(us_quarterly, 2)
nk <- restrictions(
  A0[1, 3] == 0, A0[2, 1] == 0, A0[3, 2] == 0,
  shocks = c("supply", "demand", "policy")
)
solutions <- solve_svar(model, nk)
paths <- cbind(infl = c(NA, NA, 2, NA, NA), gap = NA, ffr = c(5, 5.5, NA, 4, NA))

test_that("a scenario driven by all shocks is the Gaussian conditional forecast", {
  future <- plain_future(coef(model), model$data, t(chol(model$Sigma)), 5)
  expected <- plain_conditional(future, paths)$mean
  one_shock <- solve_svar(model, restrictions(A0[1, 2:3] == 0, shocks = "infl"))
  results <- list(
    scenario(solutions, paths), scenario(solutions, paths, 3:1), scenario(one_shock, paths)
  )
  for (result in results) {
    for (k in seq_len(nrow(result$values))) {
      expect_equal(result$values[k, , ], expected, ignore_attr = TRUE, tolerance = 1e-10)
    }
  }
  table <- as.data.frame(results[[1]])
  expect_named(table, c("solution", "response", "time", "value", "baseline"))
  expect_equal(table[1:15, c(3, 5)], predict(model, 5)[c("time", "mean")], ignore_attr = TRUE)
})

test_that("chosen shocks are the smallest that meet the paths, and solutions disagree", {
  result <- scenario(solutions, paths, c("demand", "policy"))
  fixed <- which(!is.na(t(paths)))
  driving <- rep(c(FALSE, TRUE, TRUE), 5)
  for (k in 1:2) {
    future <- plain_future(coef(model), model$data, solutions[[k]]$impact, 5)
    effects <- future$effects[fixed, ] * rep(driving, each = 4)
    shocks <- t(effects) %*% solve(tcrossprod(effects), t(paths)[fixed] - future$mean[fixed])
    expect_equal(c(t(result$shocks[k, , ])), c(shocks))
    expect_equal(c(t(result$values[k, , ])), c(future$mean + future$effects %*% shocks))
  }
  expect_gt(max(abs(result$values[1, , ] - result$values[2, , ])), 0.1)
  expect_output(print(result), "driven by demand and policy.*largest shock")
})

test_that("after a break in variances the shocks have their new sizes", {
  broken <- reduced_form(us_quarterly, 2, breaks = "1984Q1")
  solution <- suppressWarnings(solve_svar(broken, restrictions()))[[1]]
  future <- plain_future(coef(broken), broken$data, t(chol(broken$Sigma[[2]])), 5)
  expected <- plain_conditional(future, paths)$mean
  expect_equal(scenario(solution, paths, 1:3)$values[1, , ], expected, ignore_attr = TRUE)
})

test_that("drawn future shocks give the conditional distribution", {
  copies <- function(x) array(x, c(dim(x), 4000))
  lags <- copies(simplify2array(model$lags))
  intercept <- matrix(coef(model)[, 7], 3, 4000)
  given <- reduced_form_draws(copies(model$Sigma), lags, intercept, us_quarterly)
  draws <- sample_svar(given, cholesky_restrictions())
  future <- plain_future(coef(model), model$data, t(chol(model$Sigma)), 5)
  expected <- plain_conditional(future, paths)
  values <- scenario(draws, paths, future_shocks = TRUE, seed = 1)$values
  free <- is.na(paths)
  expect_draw_means(t(matrix(values, 4000))[free, ], expected$mean[free])
  expect_lt(max(abs(apply(values, 2:3, var)[free] / expected$variance[free] - 1)), 0.1)
  # The funds rate's shock comes last, so the others' first effects are as without conditions.
  values <- scenario(draws, list(ffr = 9), "ffr", future_shocks = TRUE, seed = 1)$values
  expect_equal(apply(values, 3, var), diag(model$Sigma) * c(1, 1, 0), tolerance = 0.1)
})

test_that("paths are read by their dates, horizons or order", {
  expected <- scenario(solutions, data.frame(ffr = c(NA, 5, 6)))$values
  forms <- list(
    list(ffr = c(NA, 5, 6), gap = NA), data.frame(horizon = 3:2, ffr = 6:5),
    data.frame(when = c("2006Q4", "2006Q3"), ffr = 6:5),
    data.frame(t = c(2006.5, 2006.75), ffr = 5:6),
    data.frame(year = 2006, quarter = 3:4, ffr = 5:6),
    ts(cbind(ffr = 5:6), c(2006, 3), frequency = 4),
    data.frame(ffr = 5:6, row.names = c("2006-07", "2006-10"))
  )
  for (form in forms) {
    expect_equal(scenario(solutions, form)$values, expected)
  }
  expect_refusal(scenario(solutions, list(fr = 5)), "\"fr\".*\"ffr\"")
  expect_refusal(scenario(solutions, list(date = "2006Q1", ffr = 5)), "after the sample")
  expect_refusal(scenario(solutions, list(ffr = 1:4), horizon = 3), "Raise `horizon`")
  monthly <- list(date = c("2006-04", "2006-05"), ffr = 5:6)
  expect_bad_data(scenario(solutions, monthly), "12 periods")
})

test_that("a scenario out of the shocks' reach is refused by its cause", {
  recursive <- solve_svar(model, cholesky_restrictions())
  expect_refusal(scenario(recursive, list(infl = 2), "ffr"), "\"infl\" in 2006Q2: .*no effect")
  expect_equal(scenario(recursive, list(infl = c(NA, 2)), "ffr")$values[[1, 2, 1]], 2)
  expect_refusal(scenario(solutions, list(gap = 1, ffr = 5), "policy"), "\"ffr\" .*: the other")
  expect_refusal(scenario(solutions, paths, future_shocks = TRUE), "draws")
})

test_that("a counterfactual without any shock is the baseline", {
  broken <- reduced_form(us_quarterly, 2, breaks = "1984Q1", lags_break = TRUE, omit = "1975")
  draws <- sample_svar(model, nk, 10, seed = 1)
  for (x in list(solutions, draws, solve_svar(broken, cholesky_restrictions()))) {
    history <- historical_decomposition(x)
    expect_equal(counterfactual(x, 1:3)$values, history$baseline, tolerance = 1e-10)
    table <- as.data.frame(counterfactual(x, 3))
    effects <- history$values[, , , 3, drop = FALSE]
    expect_equal(table$actual - table$value, c(aperm(effects, c(2, 3, 1, 4))))
  }
})

test_that("a counterfactual removes the shocks of its window and no others", {
  result <- counterfactual(solutions, "policy", "1979Q4", "1982")
  for (k in 1:2) {
    shocks <- residuals(model) %*% t(solutions[[k]]$A0)
    shocks[58:70, 3] <- 0
    path <- model$data
    for (t in 3:165) {
      path[t, ] <- coef(model) %*% c(t(path[t - 1:2, ]), 1) +
        solutions[[k]]$impact %*% shocks[t - 2, ]
    }
    expect_equal(result$values[k, , ], path[-(1:2), ], ignore_attr = TRUE)
  }
  expect_refusal(counterfactual(solutions, "policy", "1990", "1980"), "after `to`")
  expect_bad_data(counterfactual(solutions, "policy", "2010Q1"), "outside the sample")
  expect_refusal(counterfactual(solutions, "oil"), "no such shock")
})

test_that("results of draws have every summary and figure", {
  draws <- bootstrap_svar(model, nk, 40, seed = 1)
  summaries <- c(
    solution_bands, hpd_regions, robust_regions, mean_range, projection_sets, confidence_sets
  )
  for (result in list(scenario(draws, list(ffr = 5:6), 2:3), counterfactual(draws, 3, "2004"))) {
    for (summarise in summaries) {
      expect_identical(names(suppressWarnings(summarise(result)))[1:2], c("response", "time"))
    }
    robust <- robust_regions(result, shape = "interval")
    drawn <- unlist(lapply(ggplot2::ggplot_build(autoplot(result))$data, `[[`, "y"))
    expect_true(all(tail(robust$upper, 3) %in% drawn))
    expect_null(abuse_fault(autoplot(result, "draws")))
  }
  extreme <- scenario(solutions, list(ffr = rep(4.5, 4)), "policy")
  lines <- ggplot2::layer_data(autoplot(extreme), 1)
  expect_true(all(extreme$values %in% lines$y))
  expect_length(unique(lines$PANEL), 6)
})

test_that("several horizons pick those periods, and the size counts shocks of no interest", {
  model <- reduced_form(us_quarterly, 2)
  policy <- solve_svar(model, cholesky_restrictions(shocks = "ffr"))
  paths <- list(infl = c(8, NA, 3))
  whole <- scenario(policy, paths, horizon = 4)
  expect_equal(c(scenario(policy, paths, horizon = 1:2)$values), c(whole$values[, 1:2, ]))
  surprise <- (8 - predict(model, 1)$mean[1]) / sqrt(model$Sigma[1, 1])
  expect_output(print(scenario(policy, list(infl = 8))), paste("together.*", signif(surprise, 2)))
  signs <- sample_svar(model, policy_signs(), 20, seed = 1)
  range <- mean_range(scenario(signs, paths))
  expect_equal(range$lower, range$upper)
})
