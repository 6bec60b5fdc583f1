model <- reduced_form(us_quarterly, p = 2)
plain <- reduced_form_at(diag(3))
lower_factor <- t(chol(model$Sigma))

# The bounds must be exact, hold every one of `values`, and be nearly reached by them.
expect_bounds <- function(bounds, values, slack = 0.03, exact = TRUE) {
  ends <- apply(as.matrix(values), 2, range)
  width <- ends[2, ] - ends[1, ] + 1e-6
  gaps <- c(ends[1, ] - bounds$lower, bounds$upper - ends[2, ]) / width
  expect_gt(min(gaps), -1e-6)
  expect_lt(max(gaps), slack)
  expect_true(all(bounds$outer_lower <= bounds$lower, bounds$upper <= bounds$outer_upper))
  if (exact) {
    expect_identical(c(bounds$lower, bounds$upper), c(bounds$outer_lower, bounds$outer_upper))
  }
}

test_that("every reference set has its bounds", {
  for (case in set_cases()) {
    set <- identified_set(case$model, case$restrictions)
    bounds <- as.data.frame(impulse_responses(set, case$horizons))
    if (case$empty) {
      expect_identical(c(set$status, nrow(bounds)), c("empty", "0"))
      expect_output(print(set), "proved")
      for (spared in set$conflict) {
        rest <- restrictions(setdiff(set$conflict, spared), shocks = case$shock)
        expect_identical(identified_set(case$model, rest)$status, "not empty")
      }
      all <- restrictions(set$conflict, shocks = case$shock)
      expect_identical(identified_set(case$model, all)$status, "empty")
      next
    }
    widening <- c(c(case$lower) - bounds$lower, bounds$upper - c(case$upper))
    expect_gt(min(widening), -1e-6)
    expect_true(all(bounds$outer_lower <= bounds$lower, bounds$upper <= bounds$outer_upper))
    if (case$exact) {
      expect_lt(max(widening), 1e-6)
      expect_identical(c(bounds$lower, bounds$upper), c(bounds$outer_lower, bounds$outer_upper))
    }
  }
})

test_that("magnitudes, ratios and absolute values on one shock are exact", {
  withr::local_seed(1)
  q <- random_columns(3e5, 3, 1)[[1]]
  x <- q %*% t(lower_factor)
  own <- q %*% solve(lower_factor)[, 3] >= 0
  shocks <- q %*% solve(lower_factor, t(residuals(model)))[, 57:60]
  cases <- list(
    "impact[3, 3] >= 0.3; impact[3, 3] <= 0.5; impact[1, 3] <= 0.1" =
      x[, 3] >= 0.3 & x[, 3] <= 0.5 & x[, 1] <= 0.1,
    "impact[1, 3] / impact[2, 3] >= 1; impact[3, 3] >= 0" = x[, 1] / x[, 2] >= 1 & x[, 3] >= 0,
    "abs(impact[1, 3] / impact[2, 3]) <= 0.5" = abs(x[, 1] / x[, 2]) <= 0.5 & own,
    "abs(impact[1, 3] - 0.1) >= 0.5; impact[2, 3] >= 0" = abs(x[, 1] - 0.1) >= 0.5 & x[, 2] >= 0,
    "sum(abs(impact[1:2, 3])) <= impact[3, 3]" = abs(x[, 1]) + abs(x[, 2]) <= x[, 3],
    "abs(shock[3, '1980Q2']) >= abs(shock[3, 59:62])" =
      abs(shocks[, 4]) >= pmax(abs(shocks[, 1]), abs(shocks[, 2]), abs(shocks[, 3])) & own
  )
  for (text in names(cases)) {
    expect_bounds(impact_bounds(model, restrictions(text, shocks = 3)), x[cases[[text]], ])
  }
})

test_that("shares, cumulated and scaled responses, parameters and shocks have exact bounds", {
  withr::local_seed(1)
  q <- random_columns(3e5, 3, 1)[[1]]
  paths <- lapply(moving_average(model$lags, 3), function(C) q %*% t(C %*% lower_factor))
  kept <- paths[[1]][, 3] >= 0.5 * abs(paths[[1]][, 2]) & paths[[1]][, 1] <= 0 &
    paths[[2]][, 1] <= 0 & paths[[1]][, 3] >= -0.5 * paths[[1]][, 1]
  set <- identified_set(model, restrictions(
    impact[3, 3] >= 0.5 * abs(impact[2, 3]), irf[1, 3, 0:1] <= 0,
    impact[3, 3] >= -0.5 * impact[1, 3],
    shocks = 3
  ))
  last <- function(result) subset(as.data.frame(result), horizon == max(horizon))
  total <- Reduce(`+`, lapply(moving_average(model$lags, 3), function(C) {
    diag(C %*% model$Sigma %*% t(C))
  }))
  shares <- sweep(Reduce(`+`, lapply(paths, `^`, 2)), 2, total, "/")
  expect_bounds(last(variance_decomposition(set, 4)), shares[kept, ])
  expect_bounds(last(impulse_responses(set, 3, cumulative = TRUE)), Reduce(`+`, paths)[kept, ])
  scaled <- impulse_responses(set, 3, scale = c(ffr = -2))
  expect_bounds(last(scaled), (-2 * paths[[4]] / paths[[1]][, 3])[kept, ])
  A0 <- q %*% solve(lower_factor)
  expect_bounds(as.data.frame(structural_parameters(set)), A0[kept, ])
  shocks <- A0[kept, ] %*% t(residuals(model)[1:3, ])
  expect_bounds(as.data.frame(structural_shocks(set))[1:3, ], shocks)
})

test_that("a ratio whose denominator can vanish is unbounded, on the sides where it is", {
  set <- identified_set(plain, restrictions(impact[1, 1] >= 0, impact[2, 1] >= 0, shocks = 1))
  bounds <- as.data.frame(impulse_responses(set, 0, scale = c(y1 = 1)))
  expect_identical(c(bounds$lower, bounds$upper), c(1, 0, -Inf, 1, Inf, Inf))
  across <- as.data.frame(structural_parameters(set, impact[1, 1] / impact[3, 1]))
  expect_identical(unlist(across[-1], use.names = FALSE), c(-Inf, Inf, -Inf, Inf))
})

test_that("an equality may have a constant, or be written as two inequalities", {
  fixed <- impact_bounds(plain, restrictions(impact[1, 1] == 0.6, impact[2, 1] <= 0, shocks = 1))
  expect_equal(c(fixed$lower, fixed$upper), c(0.6, -0.8, -0.8, 0.6, 0, 0.8))
  hidden <- restrictions(
    impact[1:2, 1] >= 0, sum(impact[1:2, 1]) <= 0, impact[3, 1] < 0,
    shocks = 1
  )
  expect_equal(unlist(impact_bounds(plain, hidden)[4:7], use.names = FALSE), rep(c(0, 0, -1), 4))
})

test_that("signs normalise a free shock, unless the user says otherwise", {
  bounds_of <- function(...) unlist(impact_bounds(plain, restrictions(..., shocks = 1))[1, 4:5])
  expect_equal(bounds_of(impact[2, 1] >= 0), c(lower = -1, upper = 1))
  expect_equal(bounds_of(impact[2, 1] >= 0, normalize = "impact"), c(lower = 0, upper = 1))
  expect_equal(bounds_of(impact[2, 1] == 0), c(lower = 0, upper = 1))
  against <- identified_set(plain, restrictions(impact[1, 1] < 0, shocks = 1, normalize = "impact"))
  expect_output(print(against), "given the\\s+normalisation")
})

test_that("several shocks and quadratic terms reach what rejection reaches", {
  withr::local_seed(1)
  x <- lapply(random_columns(3e5, 3), function(q) q %*% t(lower_factor))
  shocks <- lapply(x, function(own) own %*% solve(model$Sigma, residuals(model)[60, ]))
  part <- Map(function(own, shock) abs(own[, 3] * shock), x, shocks)
  written <- restrictions(
    impact[, 1] >= 0, impact[1, 2] <= 0, impact[2:3, 2] >= 0, impact[2, 3] <= 0,
    abs(contribution[3, 3, "1980Q2"]) >= 0.5 * sum(abs(contribution[3, others, "1980Q2"])),
    variance_share[1, 3, 1] <= 0.3,
    shocks = 3
  )
  kept <- rowSums(cbind(x[[1]], -x[[2]][, 1], x[[2]][, 2:3], -x[[3]][, 2]) < 0) == 0 &
    part[[3]] >= 0.5 * (part[[1]] + part[[2]]) & x[[3]][, 1]^2 <= 0.3 * model$Sigma[1, 1]
  expect_bounds(impact_bounds(model, written), x[[3]][kept, ], slack = 0.15, exact = FALSE)
})

test_that("a free shock beside locally identified ones is exact on every root", {
  withr::local_seed(2)
  A0 <- cycle_inside(0, 2)
  A0[4, 5] <- NA
  five <- model_fitting(replace(A0, is.na(A0), stats::rnorm(sum(is.na(A0)))))
  roots <- solve_svar(five, restrictions(A0 = A0, shocks = 1:3))
  expect_length(roots, 2)
  beside <- restrictions(impact[4:5, 4] >= 0, A0 = A0, shocks = c(1, 4))
  bounds <- impact_bounds(five, beside)
  expect_bounds(bounds[1:5, ], t(vapply(roots, function(root) root$impact[, 1], numeric(5))), 1e-6)
  q <- random_columns(1e4, 5, 1, list(roots[[1]]$Q))[[1]]
  x <- q %*% chol(five$Sigma)
  expect_bounds(bounds[9:10, ], x[x[, 4] >= 0 & x[, 5] >= 0, 4:5])
})

test_that("two proxies confine two shocks to a plane", {
  withr::local_seed(1)
  impact <- diag(4) + matrix(stats::runif(16), 4) / 2
  proxy_cov <- t(impact[, 1:2] %*% rbind(1:2, c(1, -1)))
  proxied <- reduced_form_at(tcrossprod(impact), proxy_cov = proxy_cov)
  written <- restrictions(proxy[, others] == 0, impact[1:2, 1] >= 0, shocks = 1:2)
  angles <- seq(0, 2 * pi, length.out = 1e5)
  x <- cbind(cos(angles), sin(angles)) %*% t(impact[, 1:2])
  expect_bounds(impact_bounds(proxied, written)[1:4, ], x[x[, 1] >= 0 & x[, 2] >= 0, ], 1e-3)
})

test_that("isolated solutions give their hull, in every kind of model", {
  broken <- reduced_form(us_quarterly, p = 1, breaks = "1984Q1")
  problems <- list(
    list(model, restrictions(A0 = cycle_inside(0, 0))), list(broken, restrictions(shocks = 3))
  )
  for (problem in problems) {
    values <- suppressWarnings(impulse_responses(do.call(solve_svar, problem), 2))$values
    bounds <- suppressWarnings(impulse_responses(do.call(identified_set, problem), 2))
    expect_bounds(as.data.frame(bounds), matrix(values, nrow(values)), 1e-9)
  }
})

test_that("a proof of emptiness is told from a search that failed", {
  same_orthant <- restrictions(impact[, 1:2] >= 0.1, shocks = 1:2)
  expect_identical(identified_set(plain, same_orthant)$status, "none found")
  expect_output(print(impulse_responses(identified_set(plain, same_orthant))), "not proved")
  too_large <- identified_set(plain, restrictions(impact[1:2, 1] >= 0.8, shocks = 1))
  expect_length(too_large$conflict, 2)
  share <- restrictions(
    variance_share[1, 1, 1] >= 0.6, impact[2, 1] >= abs(impact[1, 1]),
    shocks = 1
  )
  expect_identical(identified_set(plain, share)$status, "empty")
  expect_refusal(solve_svar(model, policy_signs()), "identified_set", "locsvar_not_identified")
})

test_that("bounds print, plot and refuse the summaries of draws", {
  set <- identified_set(model, policy_signs())
  responses <- impulse_responses(set, 4)
  expect_named(as.data.frame(responses), c("shock", "response", "horizon", bound_columns))
  expect_output(print(responses), "Exact bounds")
  expect_identical(ggplot2::layer_data(autoplot(responses))$ymax, responses$bounds[, "upper"])
  expect_refusal(robust_regions(responses), "needs draws")
  expect_refusal(historical_decomposition(set), "solve_svar")
  expect_identical(as.data.frame(set), impact_bounds(model, policy_signs()))
  expect_identical(completeness(set), "proved")
  skip_if_not_installed("generics")
  expect_identical(generics::tidy(responses)$upper, unname(responses$bounds[, "upper"]))
  expect_identical(generics::tidy(set)$term, structural_parameters(set)$keys$parameter)
})

test_that("a cointegrated model has bounds on the shocks that its long-run zeros leave free", {
  withr::local_seed(1)
  trend <- cumsum(stats::rnorm(200))
  data <- cbind(y1 = trend, y2 = trend, y3 = -trend) + matrix(stats::rnorm(600), 200)
  trending <- reduced_form(data, p = 2, cointegration = 2)
  written <- restrictions(long_run[, 2:3] == 0, impact[2:3, 2] >= 0, shocks = 2)
  permanent <- solve_svar(trending, restrictions(long_run[, 2:3] == 0, shocks = 1))[[1]]$Q
  x <- random_columns(1e4, 3, 1, list(permanent))[[1]] %*% chol(trending$Sigma)
  expect_bounds(impact_bounds(trending, written), x[x[, 2] >= 0 & x[, 3] >= 0, ])
})

test_that("a bound on a ratio holds where its denominator nears zero", {
  withr::local_seed(1)
  Sigma <- matrix(c(2.18, 0.06, -0.44, 0.06, 44.35, 6.64, -0.44, 6.64, 49.15), 3)
  model <- reduced_form_at(Sigma)
  signs <- c(
    "impact[, 1] * c(-1, -1, 1) >= 0", "impact[, 2] >= 0", "impact[1:2, 3] * c(1, -1) >= 0"
  )
  product <- impact_bounds(
    model, restrictions(signs, "impact[3, 3] >= 0", "impact[1, 2:3] <= 0.0258 * impact[3, 2:3]")
  )
  expect_equal(product$upper[1], -1.467, tolerance = 1e-3)
  ratio <- "impact[1, 2:3] / impact[3, 2:3] <= 0.0258"
  # The second gives the denominator its sign without naming it.
  for (sign in c("impact[3, 3] >= 0", "impact[3, 3] >= 1e-12 * impact[1, 3]")) {
    written <- restrictions(signs, sign, ratio)
    ends <- c("lower", "upper")
    expect_equal(impact_bounds(model, written)[ends], product[ends], tolerance = 1e-3)
    impacts <- drawn_impacts(suppressWarnings(sample_svar(repeated(model, 60), written)))
    expect_true(all(abs(impacts[, 1, 2:3] / impacts[, 3, 2:3] - 0.0129) <= 0.0129 + 1e-9))
  }
})

test_that("the two sides of a bound on a magnitude leave the sign to the normalisation", {
  model <- reduced_form(us_quarterly, 2)
  expect_equal(
    impact_bounds(model, restrictions(impact[1, 3] <= 0.2, impact[1, 3] >= -0.2, shocks = 3)),
    impact_bounds(model, restrictions(abs(impact[1, 3]) <= 0.2, shocks = 3))
  )
})
