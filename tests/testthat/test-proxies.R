test_that("the covariance and the F statistic use the observed rows", {
  sample <- withr::with_seed(1, proxy_sample())
  model <- proxy_model(sample)
  proxy <- sample$proxy[101:400]
  residuals <- residuals(model)[100:399, ]
  expect_equal(model$proxy_cov, cov(cbind(proxy1 = proxy), residuals))
  statistic <- summary(lm(residuals[, 1] ~ proxy))$fstatistic[["value"]]
  expect_equal(model$first_stage[1, 1], statistic)
  expect_output(print(model), paste0("300 observations, ", sum(proxy != 0), " not zero"))
  expect_output(print(summary(model)), "First-stage F")
})

test_that("a weak proxy warns by name", {
  withr::local_seed(1)
  sample <- proxy_sample()
  expect_silent(proxy_model(sample))
  sample$proxy <- cbind(good = sample$proxy, "noise %d" = rnorm(400))
  warning <- expect_warning(proxy_model(sample), "\"noise %d\"", class = "locsvar_weak_proxy")
  expect_false(grepl("good", conditionMessage(warning)))
})

test_that("dated proxies are aligned by date, and others by row", {
  values <- c(NA, NA, residuals(reduced_form(us_quarterly, 2))[, 3]) + sin(1:165)
  values[c(1:40, 150:165)] <- NA
  fit <- function(proxies, data = us_quarterly) {
    unname(suppressMessages(reduced_form(data, 2, proxies = proxies))$proxy_cov)
  }
  expected <- fit(values)
  dated <- data.frame(when = us_quarterly$date + 45, surprise = values)
  expect_equal(fit(dated[149:41, ]), expected)
  expect_equal(fit(ts(values[41:149], start = 1975, frequency = 4)), expected)
  expect_equal(fit(ts(c(1:8, values), start = 1963, frequency = 4)), expected)
  expect_equal(fit(rev(values), us_quarterly[165:1, ]), expected)
  expect_equal(fit(c(5, values), rbind(NA, quarterly_values())), expected)
  expect_bad_data(fit(values[-1]), "164 rows")
  expect_bad_data(fit(ts(sin(1:300), start = 1975, frequency = 12)), "12 periods a year")
  expect_bad_data(fit(ts(sin(1:30), start = 2010, frequency = 4)), "0 values")
  expect_bad_data(fit(dated[c(41:149, 50), ]), "same period twice")
  expect_bad_data(fit(numeric(165)), "constant")
})

test_that("the oil proxy gives the reference impact", {
  case <- shared_application("oil")
  data <- shared_data(case$data)
  model <- suppressWarnings(reduced_form(data[1:4], case$p, proxies = data[5]))
  covariance <- c(model$proxy_cov)
  impact <- covariance / sqrt(sum(covariance * solve(model$Sigma, covariance)))
  expect_equal(impact * sign(impact[1]), case$impact, tolerance = 1e-7)
})

test_that("draws of the covariance centre on its estimate and spread as it does over samples", {
  withr::local_seed(1)
  features <- function(covariance) c(covariance, covariance[2] / covariance[1])
  across_samples <- apply(replicate(400, features(proxy_model()$proxy_cov)), 1, sd)
  for (breaks in list(NULL, 200)) {
    models <- replicate(8, proxy_model(breaks = breaks), simplify = FALSE)
    draws <- posterior_forms(models[[1]], 2000)
    expect_draw_means(draws$proxy_cov, models[[1]]$proxy_cov)
    for (draw in list(posterior_forms, bootstrap_forms)) {
      spread <- function(model) apply(apply(draw(model, 400)$proxy_cov, 3, features), 1, sd)
      expect_lt(max(abs(rowMeans(sapply(models, spread)) / across_samples - 1)), 0.2)
    }
  }
})

test_that("a proxy that is a residual moves with the draws of that residual's covariances", {
  residual <- c(NA, NA, residuals(reduced_form(us_quarterly, 2))[, 1])
  model <- reduced_form(us_quarterly, 2, proxies = residual)
  for (draws in list(posterior_forms(model, 500), bootstrap_forms(model, 500))) {
    expect_gt(cor(draws$proxy_cov[1, 3, ], draws$Sigma[1, 3, 1, ]), 0.9)
  }
})

test_that("a draw's density counts its proxy covariance, so that `level` trims projection sets", {
  model <- proxy_model(withr::with_seed(1, proxy_sample()))
  scheme <- restrictions(proxy[1, others] == 0, shocks = "y1")
  for (sampler in list(sample_svar, bootstrap_svar)) {
    fit <- despite_doubts(sampler(model, scheme, 2000, seed = 1))
    irfs <- impulse_responses(fit, 0, responses = 2, scale = c(y1 = 1))
    densest <- irfs$values[order(-fit$log_density)[1:200]]
    expect_lt(stats::sd(densest) / stats::sd(irfs$values), 0.85)
  }
})

test_that("a proxy's stretch of the sample keeps the conjugate means, with its own spread", {
  withr::local_seed(1)
  errors <- breaking_shocks(c(200, 100), c(10, 10))
  proxy <- c(rep(NA, 200), errors[201:300, 1] + rnorm(100))
  data <- simulate_var(diag(0.5, 2), errors)
  model <- reduced_form(data, 1, proxies = proxy)
  draws <- posterior_forms(model, 5000)
  expect_draw_means(draws$Sigma, model$Sigma * 296 / 293)
  expect_draw_means(draws$coefficients, coef(model))
  regressors <- plain_regression(data, 1)$X
  sandwich <- solve(crossprod(regressors), t(regressors * residuals(model)[, 1]))
  expect_equal(sd(draws$coefficients[1, 1, 1, ]), sqrt(sum(sandwich[1, ]^2)), tolerance = 0.15)
})

test_that("Sigma can come from the proxy's sample, as in Gertler and Karadi", {
  data <- shared_data("outside/gertler_karadi.csv")
  scheme <- restrictions(proxy[1, others] == 0, shocks = "gs1")
  fit <- function(from) reduced_form(data[1:5], 12, proxies = data[c(1, 6)], sigma_from = from)
  own_impact <- function(from) solve_svar(fit(from), scheme)[[1]]$impact[[1]]
  expect_equal(round(c(own_impact("all"), own_impact("proxies")), 3), c(0.247, 0.195))
  for (sampler in list(sample_svar, bootstrap_svar)) {
    draws <- despite_doubts(sampler(fit("proxies"), scheme, 300, seed = 1))
    expect_equal(mean(draws$forms$Sigma[1, 1, 1, ]), fit("proxies")$Sigma[1, 1], tolerance = 0.1)
  }
  expect_refusal(reduced_form(data[1:5], 12, sigma_from = "proxies"), "needs `proxies`")
  expect_bad_data(
    reduced_form(data[1:5], 12, proxies = data[360:396, c(1, 6)], sigma_from = "proxies"), "span 37"
  )
})
