model <- reduced_form(us_quarterly, 2)
own <- posterior_forms(model, 20)
Sigma <- own$Sigma[, , 1, ]
lags <- array(own$coefficients[, 1:6, 1, ], c(3, 3, 2, 20))
intercept <- own$coefficients[, 7, 1, ]

test_that("given draws come back as they are, in order", {
  given <- reduced_form_draws(Sigma, lags, intercept, us_quarterly, own$log_density)
  expect_identical(posterior_forms(given, 25), own)
  expect_equal(given$variables, model$variables)
  expect_equal(given$Sigma, rowMeans(Sigma, dims = 2), ignore_attr = TRUE)
  expect_output(print(given), "20 given draws")
  bare <- posterior_forms(reduced_form_draws(Sigma, lags), 20)
  expect_equal(c(bare$coefficients), c(lags))
  expect_true(all(is.na(bare$log_density)))
})

test_that("draws that do not fit together are refused", {
  expect_refusal(reduced_form_draws(Sigma[, , 1], lags), "`Sigma`")
  expect_refusal(reduced_form_draws(Sigma), "`lags` is missing")
  expect_refusal(reduced_form_draws(Sigma, lags[, , , -1]), "\\[3, 3, lag, 20\\]")
  expect_refusal(reduced_form_draws(Sigma, lags, t(intercept)), "`intercept`")
  expect_refusal(reduced_form_draws(Sigma, lags, log_density = 1:3), "`log_density`")
  expect_bad_data(reduced_form_draws(replace(Sigma, 9 * 6 + 1, -1), lags), "Draw 7")
  expect_bad_data(reduced_form_draws(Sigma, replace(lags, 2, NA)), "NA at \\[2, 1, 1, 1\\]")
  expect_bad_data(reduced_form_draws(Sigma, lags, data = us_monthly), "3 series")
  given <- reduced_form_draws(Sigma, lags)
  expect_refusal(posterior_forms(given, 1, prior_minnesota()), "own prior")
  expect_refusal(bootstrap_forms(given, 1), "another sampler")
})

test_that("a BVAR fit gives its draws and its data", {
  skip_if_not_installed("BVAR")
  withr::local_seed(1)
  fit <- BVAR::bvar(us_quarterly[-1], lags = 2, n_draw = 300, n_burn = 100, verbose = FALSE)
  given <- reduced_form(fit)
  draws <- posterior_forms(given, 200)
  expect_equal(given$data, model$data)
  expect_equal(draws$Sigma[, , 1, 17], fit$sigma[17, , ])
  expect_equal(draws$coefficients[, , 1, 17], t(fit$beta[17, c(2:7, 1), ]))
  expect_equal(fitted(given), fitted(fit, type = "mean"), ignore_attr = TRUE)
  expect_equal(nrow(as.data.frame(sample_svar(fit, keynesian()))), 200)
  expect_refusal(reduced_form(fit, breaks = 80), "fixes `breaks`")
})

test_that("a fit laid out as bsvars does gives its draws and its data", {
  regression <- plain_regression(quarterly_values(), 2)
  rotation <- qr.Q(qr(matrix(sin(1:9 * 1:9), 3)))
  A0 <- array(apply(Sigma, 3, function(x) rotation %*% solve(t(chol(x)))), dim(Sigma))
  # Its objects are R6, and so environments.
  fit <- structure(list2env(list(
    posterior = list(A = own$coefficients[, , 1, ], B = A0),
    last_draw = list2env(list(p = 2, data_matrices = list2env(lapply(regression, t))))
  )), class = c("PosteriorBSVAR", "R6"))
  given <- as_model(fit)
  fields <- c("Sigma", "coefficients")
  expect_equal(posterior_forms(given, 20)[fields], own[fields])
  expect_equal(unname(given$data), unname(model$data))
  class(fit) <- c("PosteriorBSVARSV", "R6")
  expect_s3_class(as_model(fit), "locsvar_separated")
})

test_that("given draws lead to the solutions and shocks of each one's parameters", {
  fit <- sample_svar(reduced_form_draws(Sigma, lags, intercept, us_quarterly), keynesian())
  expect_equal(as.data.frame(fit)$solutions, rep(2, 20))
  at_draw <- solve_svar(reduced_form_at(Sigma[, , 7], lags[, , , 7]), keynesian())
  in_draw <- function(result) with(as.data.frame(result), sort(value[draw == 7]))
  expected <- as.data.frame(impulse_responses(at_draw, 4))$value
  expect_equal(in_draw(impulse_responses(fit, 4)), sort(expected))
  regression <- plain_regression(quarterly_values(), 2)
  residuals <- regression$Y - regression$X %*% t(own$coefficients[, , 1, 7])
  shocks <- lapply(at_draw, function(solution) residuals %*% t(solution$A0))
  expect_equal(in_draw(structural_shocks(fit)), sort(unlist(shocks)))
  expect_error(projection_sets(impulse_responses(fit, 0)), "density", class = "locsvar_error")
})
