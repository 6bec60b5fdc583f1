test_that("every stored vars model gives vars' coefficients and Cholesky responses", {
  objects <- readRDS(shared_path("cases", "vars_objects.rds"))
  for (name in names(objects$models)) {
    fit <- objects$models[[name]]
    model <- reduced_form(fit)
    expected <- simplify2array(objects$cholesky_results[[name]]$irf$irf)
    responses <- companion_responses(model$lags, t(chol(model$Sigma)), 8)
    expect_equal(responses, unname(expected), tolerance = 1e-8, label = name)
    for (variable in names(fit$varresult)) {
      theirs <- coef(fit$varresult[[variable]])
      expect_equal(coef(model)[variable, names(theirs)], theirs, tolerance = 1e-7)
    }
    expect_equal(fitted(model), regressor_matrix(model) %*% t(coef(model)))
    expect_identical(as_model(fit), model)
  }
})

test_that("constraints are kept or refused, never ignored", {
  models <- readRDS(shared_path("cases", "vars_objects.rds"))$models
  subset <- reduced_form(models$subset)
  expect_equal(coef(subset) != 0, models$subset$restrictions != 0)
  expect_equal(bootstrap_forms(subset, 3)$coefficients[, , 1, 3] != 0, unname(subset$free))
  corrected <- bootstrap_forms(subset, 3, bias_correct = TRUE)
  expect_equal(corrected$coefficients[, , 1, 3] != 0, unname(subset$free))
  expect_equal(posterior_forms(subset, 3)$coefficients[, , 1, 3] != 0, unname(subset$free))
  expect_refusal(reduced_form(models$subset, breaks = 40), "zero coefficients")
  expect_refusal(find_break(models$subset), "zero coefficients")
  expect_refusal(posterior_forms(reduced_form(models$vecm), 1), "cointegration rank")
  replication <- bootstrap_forms(reduced_form(models$vecm), 1)$coefficients[, , 1, 1]
  expect_equal(largest_root(replication, models$vecm$p), 1)
  expect_refusal(reduced_form(models$const, p = 3), "fixes `p`")
  expect_refusal(reduced_form(replace(models$const, "datamat", list(NULL))), "lacks parts")
})

test_that("data give what vars gives, for every type of term", {
  skip_if_not_installed("vars")
  series <- ts(quarterly_values(), start = c(1965, 2), frequency = 4)
  for (type in c("const", "trend", "both", "none")) {
    for (extra in list(list(), list(season = 4, exogen = cbind(oil = sin(1:165))))) {
      fit <- do.call(vars::VAR, c(list(series, p = 2, type = type), extra))
      model <- do.call(reduced_form, c(list(series, p = 2, type = type), extra))
      expect_equal(coef(model), vars::Bcoef(fit))
      expect_equal(c(logLik(model)), c(logLik(fit)))
      fields <- c("Sigma", "lags", "time", "type", "season")
      expect_equal(reduced_form(fit)[fields], model[fields])
    }
  }
})

test_that("a varest takes breaks and proxies, and one with dropped rows is refused", {
  skip_if_not_installed("vars")
  series <- ts(quarterly_values(), start = 1965, frequency = 4)
  proxy <- c(NA, diff(us_quarterly$ffr))
  fields <- c("Sigma", "proxy_cov")
  expect_equal(
    reduced_form(vars::VAR(series, 2), breaks = c(1984, 1), proxies = proxy)[fields],
    reduced_form(us_quarterly, 2, breaks = "1984Q1", proxies = proxy)[fields]
  )
  holed <- vars::VAR(series, 2, exogen = cbind(oil = replace(sin(1:165), 30, NA)))
  expect_bad_data(reduced_form(holed), "\"oil\".*row 30")
})

test_that("every kind of vec2var keeps its fit", {
  skip_if_not_installed("vars")
  series <- ts(quarterly_values(), start = 1965, frequency = 4)
  for (ecdet in c("none", "const", "trend")) {
    for (spec in c("longrun", "transitory")) {
      for (extra in list(list(), list(season = 4, dumvar = cbind(oil = sin(1:165))))) {
        test <- do.call(urca::ca.jo, c(list(series, ecdet = ecdet, K = 3, spec = spec), extra))
        fit <- vars::vec2var(test, r = 1)
        model <- reduced_form(fit)
        expect_equal(t(chol(model$Sigma)), vars::Psi(fit, 1)[, , 1], ignore_attr = TRUE)
        expect_equal(fitted(model), regressor_matrix(model) %*% t(coef(model)))
        expect_equal(summary(model)$largest_root, 1)
      }
    }
  }
})

test_that("the posterior of a restricted VAR is that of seemingly unrelated regressions", {
  model <- reduced_form(us_quarterly, 1)
  model$free <- rbind(c(TRUE, FALSE, FALSE, TRUE), c(TRUE, TRUE, FALSE, FALSE), TRUE)
  draws <- posterior_forms(model, 6000)
  regression <- plain_regression(model$data, 1)
  free <- c(model$free)
  # Given the covariance before it, a draw is normal around GLS.
  standardised <- vapply(2:6000, function(draw) {
    gls <- plain_gls(regression, rep(1, 164), list(draws$Sigma[, , 1, draw - 1]))
    precision <- gls$precision[free, free]
    mean <- solve(precision, (gls$precision %*% c(gls$mean))[free])
    c(chol(precision) %*% (draws$coefficients[, , 1, draw][free] - mean))
  }, numeric(8))
  expect_draw_means(standardised, numeric(8))
  expect_draw_means(apply(standardised, 2, tcrossprod), diag(8))
  surprises <- vapply(1:6000, function(draw) {
    errors <- regression$Y - regression$X %*% t(draws$coefficients[, , 1, draw])
    c(draws$Sigma[, , 1, draw] - crossprod(errors) / (164 - 4))
  }, numeric(9))
  expect_draw_means(surprises, numeric(9))
})
