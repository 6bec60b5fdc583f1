# Short runs, so the limits are wide: they catch the faults of ten points or more that were found.

expect_calibrated <- function(name, source, size = calibration_size(3, 150, 2), samples = 40) {
  case <- calibration_models(size)[[name]]
  found <- withr::with_seed(1, calibrate(case, size, source, samples, 150))
  expect_lt(abs(mean(found[c("impact", "later")]) - 0.9), 0.06, label = paste(name, source))
}

test_that("the check fails where bands miss the truth", {
  size <- calibration_size(3, 600, 2)
  case <- with_lags(calibration_models(size)[["Recursive zeros"]], size)
  fit <- withr::with_seed(1, sample_svar(calibration_sample(case, size), case$restrictions, 100))
  case$impact <- 1.5 * case$impact
  expect_lt(band_coverage(fit, case)[["impact"]], 0.4)
})

test_that("90% bands cover about 90%, for a slice of the study", {
  expect_calibrated("Cyclic zeros", "flat")
  expect_calibrated("Calibrated value", "niw")
  expect_calibrated("Break in structure", "minnesota")
  expect_calibrated("Over-identified zeros", "structural")
  expect_calibrated("Proxy in a volatile third", "flat", calibration_size(3, 300, 2), 60)
  expect_calibrated("Proxy in 30 periods", "block", samples = 60)
  expect_calibrated("Break in variances", "residual", calibration_size(3, 200, 6))
})

test_that("a prior on the covariance moves a proxy's covariance with it", {
  expect_calibrated("Proxy in 30 periods", "niw", calibration_size(3, 80, 2), 80)
})

test_that("a bootstrap of too few observations warns", {
  model <- reduced_form(diff(as.matrix(us_quarterly[1:82, -1])), 1)
  run <- function(model, ...) bootstrap_svar(model, cholesky_restrictions(), 100, ..., seed = 1)
  expect_warning(run(model), NA)
  expect_warning(run(model, "block"), "80 observations", class = "locsvar_unreliable_bands")
  expect_warning(run(reduced_form(model$data[1:46, ], 1)), class = "locsvar_unreliable_bands")
})

test_that("many regressors for the sample warn unless a prior shrinks them", {
  withr::local_seed(1)
  model <- reduced_form(matrix(stats::rnorm(6 * 83), 83), 4)
  run <- function(...) sample_svar(model, cholesky_restrictions(), 100, ..., seed = 1)
  expect_warning(run(), "25 regressors", class = "locsvar_unreliable_bands")
  expect_warning(run(prior_minnesota(own_lag = 0)), NA)
})
