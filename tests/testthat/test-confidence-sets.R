fit <- despite_doubts(bootstrap_svar(quarterly_model(), keynesian(), 1000, seed = 1))
irfs <- impulse_responses(fit, 4, "policy", "gap")

# Replications by horizons: whether all the solutions are in their own intervals.
all_inside <- function(sets) {
  table <- merge(as.data.frame(irfs), sets)
  tapply(table$lower <= table$value & table$value <= table$upper, table[c("draw", "horizon")], all)
}

test_that("without median bias, the share `level` of the replications lies inside", {
  centred <- irfs
  centred$population <- NULL
  sets <- confidence_sets(centred, 0.8)
  expect_named(sets, c("shock", "response", "horizon", "solution", "lower", "upper"))
  expect_lt(max(abs(colMeans(all_inside(sets)) - 0.8)), 0.01)
  wider <- confidence_sets(centred, 0.8, simultaneous = TRUE)
  expect_lt(abs(mean(apply(all_inside(wider), 1, all)) - 0.8), 0.015)
  expect_true(all(wider$lower <= sets$lower & sets$upper <= wider$upper))
})

test_that("one solution gets the hull of the plain and Efron's bias-corrected percentiles", {
  one <- despite_doubts(bootstrap_svar(quarterly_model(), recursive_zeros(3), 2000, seed = 1))
  own <- impulse_responses(one, 8, "ffr", "ffr")
  values <- own$values[, "8", , ]
  bias <- stats::qnorm(mean(values < own$estimate[, "8", , ]))
  expected <- stats::quantile(values, c(0.05, stats::pnorm(2 * bias + stats::qnorm(0.95))))
  expect_gt(bias, 0.2)
  expect_equal(unlist(confidence_sets(own)[9, 5:6]), expected, tolerance = 0.01, ignore_attr = TRUE)
  zero <- confidence_sets(impulse_responses(one, 2, "ffr", "gap"), simultaneous = TRUE)
  expect_identical(unlist(zero[1, 5:6], use.names = FALSE), c(0, 0))
})

test_that("sets say when they are unreliable", {
  sets_of <- function(scheme, draws = 300) {
    own <- despite_doubts(bootstrap_svar(quarterly_model(), scheme, draws, seed = 1))
    confidence_sets(impulse_responses(own, 0, 3, 1))
  }
  expect_warning(confidence_sets(irfs), NA)
  expect_warning(sets_of(keynesian(), 15), "more `draws`", class = "locsvar_unreliable_sets")
  expect_warning(sets <- sets_of(keynesian("impact[1, 3] <= -0.05")), "solution \\d in")
  expect_setequal(sets$solution, 1:2)
  merging <- restrictions(impact[2, 1] == 0.65, impact[1:2, 3] == 0)
  expect_warning(sets_of(merging), "no root", class = "locsvar_unreliable_sets")
})

test_that("anything but a bootstrap's results is refused", {
  expect_refusal(confidence_sets(impulse_responses(keynesian_draws(20))), "bootstrap_svar")
  expect_refusal(confidence_sets(impulse_responses(keynesian_solutions())), "needs draws")
  expect_refusal(confidence_sets(irfs, simultaneous = NA), "`simultaneous`")
})

test_that("a variance share near zero keeps the spread of its replications", {
  withr::local_seed(1)
  model <- reduced_form(matrix(stats::rnorm(600), 200), 4)
  shares <- variance_decomposition(bootstrap_svar(model, cholesky_restrictions(), 400), c(4, 8))
  sets <- suppressWarnings(confidence_sets(shares))
  bands <- solution_bands(shares, 0.88)
  expect_true(all(sets$lower <= bands$lower & sets$upper >= bands$upper))
})
