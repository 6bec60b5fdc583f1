test_that("responses are powers of the companion matrix times each solution's impact", {
  model <- reduced_form(us_quarterly, p = 2)
  solutions <- solve_svar(model, keynesian())
  values <- impulse_responses(solutions, horizon = 9)$values
  for (k in 1:2) {
    expected <- companion_responses(model$lags, solutions[[k]]$impact, 9)
    expect_equal(unname(values[k, , , ]), expected)
    expect_equal(impulse_responses(solutions[[k]], 9)$values[1, , , ], values[k, , , ])
  }
})

test_that("the New-Keynesian responses at 12 quarters are the reference's", {
  expected <- shared_application("nk")$policy_response_h12
  values <- impulse_responses(keynesian_solutions(), shocks = "policy")$values
  expect_equal(unname(values[, "12", , "policy"]), expected, tolerance = 1e-8)
})

test_that("each draw's responses come from its own reduced form", {
  withr::local_seed(1)
  sigma <- stats::rWishart(150, 10, diag(2))
  lags <- array(stats::rnorm(2 * 2 * 3 * 150, sd = 0.3), c(2, 2, 3, 150))
  fit <- sample_svar(reduced_form_draws(sigma, lags), recursive_zeros(2), draws = 150)
  values <- impulse_responses(fit, horizon = 5)$values
  for (draw in c(1, 64, 65, 150)) {
    expected <- companion_responses(asplit(lags[, , , draw], 3), t(chol(sigma[, , draw])), 5)
    expect_equal(unname(values[draw, , , ]), expected)
  }
})

test_that("the long form has the contract's columns, and its rows match the array", {
  irfs <- impulse_responses(keynesian_draws(30, "impact[1, 3] <= -0.03"), horizon = 2)
  table <- as.data.frame(irfs)
  expect_named(table, c("draw", "solution", "shock", "response", "horizon", "value", "weight"))
  for (cell in by_cell(table)) {
    expected <- irfs$values[, cell$horizon[1] + 1, cell$response[1], cell$shock[1]]
    expect_identical(cell$value, expected)
    expect_equal(as.vector(rowsum(cell$weight, cell$draw)), rep(1, 30))
  }
  second <- as.data.frame(impulse_responses(keynesian_solutions()[[2]]), stringsAsFactors = TRUE)
  expect_named(second, c("solution", "shock", "response", "horizon", "value"))
  expect_identical(levels(second$shock), c("supply", "demand", "policy"))
})

test_that("responses can be selected, summed and scaled", {
  solutions <- keynesian_solutions()
  plain <- impulse_responses(solutions, 6)$values
  chosen <- impulse_responses(solutions, 6, shocks = c(3, 1), responses = c("ffr", "infl"))$values
  expect_identical(chosen, plain[, , c("ffr", "infl"), c(3, 1)])

  summed <- impulse_responses(solutions, 6, cumulative = TRUE)$values
  expect_equal(summed[2, , "gap", "demand"], cumsum(plain[2, , "gap", "demand"]))
  partly <- impulse_responses(solutions, 6, cumulative = "gap")$values
  expect_identical(partly[, , "gap", ], summed[, , "gap", ])
  expect_identical(partly[, , "ffr", ], plain[, , "ffr", ])

  scaled <- impulse_responses(solutions, 6, 2:3, "gap", scale = c(infl = -1, ffr = 0.25))$values
  expect_equal(scaled[, , 1, 1], -plain[, , "gap", 2] / plain[, 1, "infl", 2])
  expect_equal(scaled[, , 1, 2], 0.25 * plain[, , "gap", 3] / plain[, 1, "ffr", 3])
})

test_that("a restricted response is exactly zero, and cannot size its shock", {
  zeros <- restrictions(impact[1, 2] == 0, irf[2, 3, 2] == 0, cum_irf[3, 1, 4] == 0)
  fit <- sample_svar(reduced_form(us_quarterly, p = 2), zeros, draws = 30, seed = 1)
  expect_true(all(impulse_responses(fit)$values[, "2", 2, 3] == 0))
  expect_true(all(impulse_responses(fit, cumulative = TRUE)$values[, "4", 3, 1] == 0))
  expect_refusal(impulse_responses(fit, scale = c(infl = 1)), "\"gap\" has no impact on \"infl\"")
})

test_that("responses follow the units of the data and ignore the threads", {
  units <- c(1e-9, 1, 1e9)
  rescaled <- us_quarterly
  rescaled[-1] <- Map(`*`, rescaled[-1], units)
  values <- impulse_responses(keynesian_solutions(rescaled))$values
  expect_equal(sweep(values, 3, units, "/"), impulse_responses(keynesian_solutions())$values)

  fit <- keynesian_draws(300)
  on_threads <- function(threads) {
    withr::local_options(locsvar.threads = threads)
    irfs <- impulse_responses(fit, 4)
    list(irfs, hpd_regions(irfs), robust_regions(irfs))
  }
  expect_identical(on_threads(1), on_threads(2))
})

test_that("heteroskedastic responses have regimes only where the lags break", {
  model <- reduced_form(us_monthly, p = 3, breaks = "1984-01")
  solutions <- solve_volatility(model)
  irfs <- impulse_responses(solutions, 3)
  expect_false("regime" %in% names(as.data.frame(irfs)))
  expected <- companion_responses(model$lags, solutions[[2]]$impact, 3)
  expect_equal(unname(irfs$values[2, , , ]), expected[, , 1])

  model <- reduced_form(us_monthly, p = 3, breaks = "1984-01", lags_break = TRUE)
  values <- impulse_responses(solve_volatility(model), 3)$values
  expect_identical(values[, "0", , , 1], values[, "0", , , 2])
  expect_gt(max(abs(values[, "1", , , 1] - values[, "1", , , 2])), 0.01)
})

test_that("each regime's structure has its own responses", {
  model <- reduced_form(us_quarterly, p = 2, breaks = "1984Q1")
  zeros <- restrictions(impact[1, 2:3] == 0, impact[2, 3] == 0, changes = "structure")
  irfs <- impulse_responses(solve_svar(model, zeros), 4)
  for (regime in 1:2) {
    expected <- companion_responses(model$lags, t(chol(model$Sigma[[regime]])), 4)
    expect_equal(unname(irfs$values[1, , , , regime]), expected)
  }
  expect_identical(unique(as.data.frame(irfs)$regime), 1:2)
})

test_that("an empty set of solutions gives empty results", {
  none <- solve_svar(reduced_form(us_quarterly, p = 2), keynesian("impact[1, 3] >= 5"))
  verbs <- c(impulse_responses, variance_decomposition, historical_decomposition, structural_shocks)
  for (verb in verbs) {
    result <- verb(none)
    expect_identical(nrow(as.data.frame(result)), 0L)
    expect_identical(nrow(summary(result)), 0L)
    expect_output(print(result), "no admissible solution")
    expect_identical(autoplot(result)$labels$title, "No admissible solution")
  }
})

test_that("bad arguments name their cause", {
  solutions <- keynesian_solutions()
  expect_refusal(impulse_responses(us_quarterly))
  expect_refusal(impulse_responses(solutions, shocks = "tax %s {x}"), "\"tax %s \\{x\\}\"")
  for (bad in list(NA, -1, 1.5, "a", character(), list(1), sum, 1e300, matrix(9.5, 2, 2))) {
    for (name in c("horizon", "shocks", "responses", "cumulative", "scale")) {
      arguments <- c(list(solutions), stats::setNames(list(bad), name))
      expect_refusal(do.call(impulse_responses, arguments), class = "locsvar_error")
    }
  }
  expect_refusal(impulse_responses(solutions, scale = c(ffr = 0)), "other than 0")
  expect_refusal(impulse_responses(solutions, scale = c(rate = 1)), "no such variable")
  irfs <- impulse_responses(solutions)
  expect_refusal(as.data.frame(irfs, wide = TRUE), "`wide`")
  irfs$values <- irfs$values[, 1, , ]
  expect_refusal(as.data.frame(irfs), "altered")
})

test_that("results that overflow or cannot fit are refused", {
  explosive <- solve_svar(reduced_form_at(diag(2), list(diag(2) * 2)), recursive_zeros(2))
  expect_refusal(impulse_responses(explosive, 2000), "explosive")
  fit <- keynesian_draws(20)
  irfs <- impulse_responses(fit)
  withr::local_options(locsvar.max_gb = 1e-4)
  expect_refusal(impulse_responses(fit, 500), "GB", "locsvar_too_large")
  expect_refusal(as.data.frame(irfs), "GB", "locsvar_too_large")
})

test_that("results print within 80 columns and summarise their solutions", {
  solutions <- keynesian_solutions()
  fit <- keynesian_draws(20)
  results <- list(
    impulse_responses(solutions), impulse_responses(fit, 0), variance_decomposition(fit),
    historical_decomposition(solutions), structural_shocks(fit), structural_parameters(fit)
  )
  for (result in results) {
    expect_lte(max(nchar(utils::capture.output(print(result)))), 80)
  }
  expect_output(print(results[[1]]), "policy +infl +2 +-0.963")
  impact <- summary(impulse_responses(solutions, 0, "policy", "infl"))
  expect_equal(c(impact$highest, impact$lowest), unname(results[[1]]$values[, 1, "infl", "policy"]))
  expect_identical(summary(results[[2]]), solution_bands(results[[2]]))
})

test_that("several horizons ask for just those", {
  solutions <- keynesian_solutions()
  for (result in list(impulse_responses, variance_decomposition)) {
    chosen <- result(solutions, c(8, 1, 4))
    expect_identical(chosen$values, result(solutions, 8)$values[, c("1", "4", "8"), , ])
  }
  expect_refusal(variance_decomposition(solutions, 0:4), "`horizon`")
})
