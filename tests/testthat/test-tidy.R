model <- reduced_form(us_quarterly, 2)

test_that("the table of coefficients is that of lm()", {
  skip_if_not_installed("generics")
  regression <- plain_regression(quarterly_values(), 2)
  fit <- lm(regression$Y[, 2] ~ regression$X - 1)
  table <- generics::tidy(model, conf.int = TRUE)
  expect_identical(table$term[8:14], colnames(coef(model)))
  expected <- cbind(coef(summary(fit)), confint(fit))
  expect_equal(as.matrix(table[table$group == "gap", -(1:2)]), expected, ignore_attr = TRUE)
  expect_equal(generics::glance(model)[c("nobs", "BIC")], data.frame(nobs = 163, BIC = BIC(model)))
  expect_true(all(is.na(generics::tidy(reduced_form_at(diag(2), list(diag(2))))$std.error)))
})

test_that("standard errors follow the estimator", {
  errors <- function(...) tidy_model(reduced_form(us_quarterly, 2, ...))$std.error
  regression <- plain_regression(quarterly_values(), 2)
  broken <- reduced_form(us_quarterly, 2, breaks = 80)
  precision <- plain_gls(regression, broken$regime, broken$Sigma)$precision
  expect_equal(errors(breaks = 80), c(t(matrix(sqrt(diag(solve(precision))), 3))))
  plain <- reduced_form(us_quarterly, 2, breaks = 80, method = "ols")
  weights <- solve(crossprod(regression$X), t(regression$X))
  variances <- vapply(plain$Sigma, `[`, 0, 1, 1)[plain$regime]
  expect_equal(errors(breaks = 80, method = "ols")[1:7], sqrt(c(weights^2 %*% variances)))
  first <- tidy_model(reduced_form(us_quarterly[1:79, ], 2))$std.error
  expect_equal(errors(breaks = 80, lags_break = TRUE)[1:21], first)
  beta <- reduced_form(us_quarterly, 2, cointegration = 1)$cointegration$beta
  lagged <- regression$X[, 1:3]
  fit <- lm(regression$Y[, 1] - lagged[, 1] ~ I(lagged - regression$X[, 4:6]) + lagged %*% beta)
  expect_equal(errors(cointegration = 1)[c(7, 4:6)], sqrt(diag(vcov(fit)))[1:4], ignore_attr = TRUE)
  subset <- readRDS(shared_path("cases", "vars_objects.rds"))$models$subset
  theirs <- unlist(lapply(subset$varresult, function(own) sqrt(diag(vcov(own)))))
  expect_equal(tidy_model(reduced_form(subset))$std.error, unname(theirs))
})

test_that("solutions and draws have a row for each parameter of each solution", {
  skip_if_not_installed("generics")
  nk <- restrictions(A0[1, 3] == 0, A0[2, 1] == 0, A0[3, 2] == 0)
  solutions <- solve_svar(model, nk)
  table <- generics::tidy(solutions)
  expect_setequal(round(table$estimate[table$solution == 2], 8), round(solutions[[2]]$A0, 8))
  draws <- sample_svar(model, nk, 30, seed = 1)
  responses <- impulse_responses(draws, 1)
  table <- generics::tidy(responses)
  own <- responses$values[draws$solution == 2, "1", "gap", "ffr"]
  row <- table[table$term == "ffr, gap, 1" & table$solution == 2, ]
  expect_equal(c(row$estimate, row$std.error), c(median(own), sd(own)))
  expect_equal(generics::glance(draws)$draws, 30)
  expect_equal(generics::glance(solutions)$solutions, 2)
})

test_that("a forecast has a row for each band", {
  skip_if_not_installed("generics")
  forecast <- predict(model, 2, level = c(0.5, 0.9))
  table <- generics::tidy(forecast)
  expect_identical(table$term[1:3], c("infl, 1", "infl, 1", "infl, 2"))
  expect_equal(
    table[c("estimate", "conf.low", "conf.high", "time", "level")],
    forecast[c("mean", "lower", "upper", "time", "level")], ignore_attr = TRUE
  )
  expect_refusal(generics::tidy(forecast[1:3]), "lost columns")
})
