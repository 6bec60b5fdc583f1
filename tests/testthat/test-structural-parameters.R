parameter_values <- function(x, ...) {
  unname(structural_parameters(x, ...)$values)
}

test_that("the default is A0, row by row", {
  solutions <- keynesian_solutions()
  table <- as.data.frame(structural_parameters(solutions))
  expect_named(table, c("solution", "parameter", "value"))
  expect_equal(table$value, c(t(solutions[[1]]$A0), t(solutions[[2]]$A0)))
  expect_identical(table$value[table$parameter == "A0[\"supply\", \"ffr\"]"], c(0, 0))
})

test_that("terms and ratios are those of their definitions", {
  model <- reduced_form(us_quarterly, p = 2, proxies = c(NA, diff(us_quarterly$ffr)))
  solution <- solve_svar(model, keynesian())[[2]]
  responses <- companion_responses(model$lags, solution$impact, 4)
  k <- 3
  found <- structural_parameters(
    solution,
    taylor = -A0["policy", "infl"] / A0["policy", "ffr"] + 1, path = irf["gap", 3, 3:4],
    "k * cum_irf[1, 2, 4] - A[2, 1, 2]", long_run[2, 1], proxy[1, 2], 1 / A0[1, 3]
  )
  expected <- c(
    1 - solution$A0[3, 1] / solution$A0[3, 3], responses[4:5, 2, 3],
    k * sum(responses[, 1, 2]) - (solution$A0 %*% model$lags[[2]])[2, 1],
    solve(diag(3) - model$lags[[1]] - model$lags[[2]], solution$impact)[2, 1],
    sum(solution$A0[2, ] * model$proxy_cov), Inf
  )
  expect_equal(c(found$values), unname(expected))
  expect_identical(found$keys$parameter[1:3], c("taylor", "path[1]", "path[2]"))
})

test_that("draws have the parameters of their own reduced forms", {
  fit <- keynesian_draws(100, "impact[1, 3] <= -0.03")
  responses <- impulse_responses(fit, 5, "policy")$values
  expected <- cbind(responses[, "5", , 1], responses[, "2", 2, 1] / responses[, "0", 3, 1])
  expect_equal(parameter_values(fit, irf[, 3, 5], irf[2, 3, 2] / impact[3, 3]), unname(expected))
  expect_refusal(hpd_regions(structural_parameters(fit, 1 / A0[1, 3])), "not finite")
})

test_that("a heteroskedastic shock has its ratio and rank, and other shocks have nothing", {
  solutions <- solve_volatility(reduced_form(us_monthly, 3, breaks = "1984-01"))
  expected <- t(vapply(solutions, function(x) unname(c(x$A0, x$lambda)), numeric(6)))
  expect_equal(parameter_values(solutions), expected)
  expect_equal(parameter_values(solutions, variance_rank[], A0[, 1]), cbind(c(1, 5), expected[, 1]))
  expect_refused(structural_parameters(solutions, impact[1, "ip"]), "not one of interest")
})

test_that("each regime's structure has its own parameters", {
  model <- reduced_form(us_quarterly, p = 2, breaks = "1984Q1")
  zeros <- restrictions(impact[1, 2:3] == 0, impact[2, 3] == 0, changes = "structure")
  own <- sqrt(vapply(model$Sigma, `[`, 0, 1, 1))
  found <- parameter_values(
    solve_svar(model, zeros), impact[1, 1], impact[1, 1, regime = 2] / impact[1, 1, regime = 1]
  )
  expect_equal(c(found), unname(c(own, own[2] / own[1])))
})

test_that("what is not a parameter is refused", {
  solutions <- keynesian_solutions()
  expect_refused(structural_parameters(solutions, A0[1, 1] > 0), "is a comparison")
  expect_refused(structural_parameters(solutions, A0[1, 1] * A0[2, 2]), "not linear")
  expect_refused(structural_parameters(solutions, horizon = 3), "no term")
  expect_refused(structural_parameters(solutions, "A0[1, nchar('a')]"), "never run")
  expect_refused(structural_parameters(solutions, variance_ratio[1]), "heteroskedastic")
})

test_that("an AB-model's parameters are the entries of its two matrices", {
  scheme <- ab_restrictions(
    rbind(c(1, 0, 0), c(NA, 1, 0), c(NA, NA, 1)), diag(NA, 3), shocks = c("a", "b", "c")
  )
  model <- quarterly_model()
  found <- structural_parameters(
    solve_svar(model, scheme),
    A[2, 1], "B[1, 'a']", A["ffr", 1:2], mixed = -2 * B[3, 3] / impact[3, 3]
  )
  errors <- residuals(model)
  slopes <- c(qr.solve(errors[, 1], errors[, 2]), qr.solve(errors[, 1:2], errors[, 3]))
  expected <- c(-slopes[1], sqrt(model$Sigma[1, 1]), -slopes[2:3], -2)
  expect_equal(c(found$values), expected, ignore_attr = TRUE)
  expect_identical(found$keys$parameter[c(1, 5)], c("A[\"gap\", \"infl\"]", "mixed"))
  bands <- solution_bands(structural_parameters(sample_svar(model, scheme, 200, seed = 1), A[2, 1]))
  expect_true(bands$lower < bands$estimate && bands$estimate < bands$upper)
  expect_refusal(
    structural_parameters(keynesian_solutions(), B[1, 1]), class = "locsvar_bad_restriction"
  )
})

test_that("a restricted zero is exactly zero in a solution and in print", {
  scheme <- restrictions(A0[3, 2] == 0, impact[1, 3] == 0, shocks = "ffr")
  solution <- solve_svar(quarterly_model(), scheme)[[1]]
  expect_identical(c(solution$A0[, "gap"], solution$impact["infl", ]), c(0, 0), ignore_attr = TRUE)
  solution$impact["infl", ] <- -2.873e-16
  expect_no_match(capture.output(print(solution)), "e-1")
})
