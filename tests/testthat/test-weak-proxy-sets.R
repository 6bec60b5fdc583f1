first <- restrictions(proxy[1, others] == 0, shocks = "y1")

two_variables <- function(strength, periods = 200) {
  shocks <- matrix(stats::rnorm(2 * periods), periods)
  data <- simulate_var(rbind(c(0.5, 0.1), c(0.3, 0.4)), shocks %*% rbind(c(1, 0.5), c(0.4, 1)))
  proxy <- strength * shocks[, 1] + stats::rnorm(periods)
  suppressWarnings(reduced_form(data, 2, proxies = proxy), classes = "locsvar_weak_proxy")
}

test_that("the ends are where a plain-R Wald test, by numerical derivatives, just rejects", {
  withr::local_seed(1)
  model <- two_variables(0.5)
  regression <- plain_regression(model$data, 2)
  proxy <- model$proxies[, 1]
  # The moment `g - value * d` when each period has this weight in the estimates.
  moment <- function(weight, horizon, value) {
    fit <- stats::lm.wfit(regression$X, regression$Y, weight)
    covariance <- colSums(weight * proxy * fit$residuals) / sum(weight)
    lags <- list(t(fit$coefficients[1:2, ]), t(fit$coefficients[3:4, ]))
    paths <- companion_responses(lags, cbind(covariance), 3)
    sum(paths[1:(horizon + 1), 2, 1]) - value * covariance[[1]]
  }
  wald <- function(horizon, value) {
    even <- rep(1, 198)
    centre <- moment(even, horizon, value)
    slope <- function(t) (moment(replace(even, t, 1 + 1e-6), horizon, value) - centre) / 1e-6
    centre^2 / sum(vapply(1:198, slope, 0)^2)
  }
  sets <- weak_proxy_sets(model, first, c(0, 3), 0.8, cumulative = "y2")
  expect_named(sets, c("shock", "response", "horizon", "estimate", "lower", "upper"))
  expect_equal(unlist(sets[1, 4:6]), c(estimate = 1, lower = 1, upper = 1))
  statistics <- mapply(wald, sets$horizon[3:4], c(sets$lower[3:4], sets$upper[3:4]))
  expect_equal(statistics, rep(stats::qchisq(0.8, 1), 4), tolerance = 1e-4)
})

test_that("the estimate is the solution's, at any scale", {
  withr::local_seed(1)
  model <- two_variables(1)
  sets <- weak_proxy_sets(model, first, 4, scale = c(y2 = -2))
  expected <- as.data.frame(impulse_responses(solve_svar(model, first), 4, scale = c(y2 = -2)))
  expect_equal(sets[1:4], stats::setNames(expected[-1], names(sets)[1:4]))
  expect_true(all(sets$lower <= sets$estimate & sets$estimate <= sets$upper))
})

test_that("the sets keep their level with a proxy that says almost nothing", {
  withr::local_seed(1)
  outcomes <- replicate(300, {
    sets <- weak_proxy_sets(two_variables(0.08, 120), first, 1)
    later <- sets[sets$response == "y2" & sets$horizon == 1, ]
    c(
      held = in_pieces(0.3 + 0.4 * 0.5, later), rays = nrow(later) == 2,
      bounded = is.finite(later$lower[1])
    )
  })
  expect_lt(abs(mean(outcomes["held", ]) - 0.92), 0.05)
  expect_true(all(rowSums(outcomes) > 20))
})

test_that("many regressors draw a warning, and the correction for them widens the sets", {
  withr::local_seed(1)
  short <- two_variables(2, 100)
  model <- reduced_form(short$data, 12, proxies = c(NA, NA, short$proxies))
  expect_warning(plain <- weak_proxy_sets(model, first, 0), class = "locsvar_unreliable_sets")
  expect_warning(wider <- weak_proxy_sets(model, first, 0, small_sample = TRUE), NA)
  widening <- (wider$upper - wider$lower)[2] / (plain$upper - plain$lower)[2]
  expect_equal(widening, sqrt(nobs(model) / (nobs(model) - 25)), tolerance = 0.1)
})

test_that("any other model is refused, and the warning of a weak proxy points here", {
  withr::local_seed(1)
  model <- two_variables(1)
  others <- list(
    restrictions(proxy[1, 2] == 0), restrictions(impact[1, 2] == 0, shocks = "y1"),
    restrictions(proxy[1, 2] == 0, irf[2, 1, 0:1] > 0, shocks = "y1")
  )
  for (scheme in others) {
    expect_refusal(weak_proxy_sets(model, scheme), "one proxy for one", "locsvar_bad_restriction")
  }
  broken <- reduced_form(model$data, 2, proxies = c(NA, NA, model$proxies), breaks = 100)
  expect_refusal(weak_proxy_sets(broken, first), "without breaks")
  expect_warning(reduced_form(model$data, 2, proxies = rnorm(200)), "weak_proxy_sets")
})
