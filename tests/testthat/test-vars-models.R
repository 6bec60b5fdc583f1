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
  expect_refusal(posterior_forms(subset, 1), "zero coefficients.*bootstrap_svar")
  expect_refusal(reduced_form(models$subset, breaks = 40), "zero coefficients")
  expect_refusal(find_break(models$subset), "zero coefficients")
  expect_refusal(posterior_forms(reduced_form(models$vecm), 1), "cointegration rank")
  expect_refusal(bootstrap_forms(reduced_form(models$vecm), 1), "cointegration rank")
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
