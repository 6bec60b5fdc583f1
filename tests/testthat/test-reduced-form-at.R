Sigma <- matrix(c(2, 0.5, 0.5, 1), 2, dimnames = list(NULL, c("price", "quantity")))

test_that("known parameters are kept, with their names", {
  lags <- list(matrix(1:4 / 10, 2), diag(0.1, 2))
  model <- reduced_form_at(Sigma, lags, proxy_cov = c(0.3, 0.1))
  expect_equal(model$Sigma, Sigma, ignore_attr = TRUE)
  expect_equal(model$lags, lags, ignore_attr = TRUE)
  expect_equal(model$proxy_cov, rbind(proxy1 = c(price = 0.3, quantity = 0.1)))
  expect_equal(c(model_forms(model)$coefficients), unlist(lags))
  expect_equal(reduced_form_at(Sigma, simplify2array(lags))$lags, model$lags)
  expect_equal(reduced_form_at(Sigma, lags[[1]])$lags, model$lags[1])
  expect_equal(dim(coef(reduced_form_at(Sigma))), c(2, 0))
})

test_that("regimes may share their lags or have their own", {
  shared <- reduced_form_at(list(Sigma, 2 * Sigma), list(diag(0.5, 2)))
  expect_equal(dim(model_forms(shared)$coefficients), c(2, 2, 1, 1))
  own <- reduced_form_at(list(Sigma, 2 * Sigma), list(list(diag(0.5, 2)), list(diag(0.2, 2))))
  expect_equal(own$Sigma[[2]], 2 * own$Sigma[[1]])
  expect_equal(summary(own)$largest_root, c(0.5, 0.2))
})

test_that("a covariance is judged whatever its units", {
  units <- outer(c(1e-6, 1e6), c(1e-6, 1e6))
  expect_equal(reduced_form_at(Sigma * units)$Sigma / units, Sigma, ignore_attr = TRUE)
  expect_bad_data(reduced_form_at(units), "not positive definite")
})

test_that("parameters that are no VAR are refused", {
  expect_bad_data(reduced_form_at(Sigma - diag(c(0, 1))), "positive definite, in \"quantity\"")
  expect_bad_data(reduced_form_at(list(Sigma, -Sigma)), "regime 2")
  expect_bad_data(reduced_form_at(chol(Sigma)), "not symmetric")
  expect_bad_data(reduced_form_at(replace(Sigma, 2, NA)), "NA at \\[2, 1\\]")
  expect_bad_data(reduced_form_at(list(Sigma, Sigma[2:1, 2:1])), "two orders")
  expect_refusal(reduced_form_at(Sigma, list(diag(3))), "`lags`.*2 by 2")
  expect_refusal(reduced_form_at(Sigma, proxy_cov = 1:3), "`proxy_cov`")
  expect_refusal(reduced_form_at("Sigma"), "`Sigma`")
  expect_refusal(reduced_form_at(), "`Sigma` is missing")
})
