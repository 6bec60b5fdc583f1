recursive <- c("A0[1, 2:3] == 0", "A0[2, 3] == 0")

test_that("the chi-squared distribution serves only where it is right", {
  test_of <- function(model, extra, ...) {
    lr_test(solve_svar(model, restrictions(recursive, extra)), ...)
  }
  plain <- test_of(quarterly_model(), "A0[2, 1] == 0")
  expect_equal(plain$p.value, stats::pchisq(plain$statistic[[1]], 1, lower.tail = FALSE))
  drawn <- test_of(quarterly_model(), "A0[2, 1] == 0", method = "bootstrap")
  expect_identical(drawn$statistic, plain$statistic)
  expect_lt(abs(log(drawn$p.value / plain$p.value)), 0.4)
  expect_match(test_of(reduced_form(us_quarterly, 12), "A0[2, 1] == 0")$method, "bootstrap")
  expect_match(test_of(quarterly_model(), "long_run[3, 1] == 0", draws = 99)$method, "bootstrap")
})

test_that("a true restriction on the long run is rejected about as often as the level says", {
  withr::local_seed(1)
  size <- calibration_size(3, 150, 2)
  tested <- over_identified_models(size)[["Long-run zero"]]
  p_values <- function(case, samples) {
    replicate(samples, {
      solutions <- solve_svar(calibration_sample(case, size), case$restrictions, prove = FALSE)
      chi_squared <- suppressWarnings(lr_test(solutions, method = "chisq"))
      c(lr_test(solutions, draws = 39, seed = NULL)$p.value, chi_squared$p.value)
    })
  }
  sizes <- rowMeans(p_values(tested, 100) <= 0.1)
  expect_lt(abs(sizes[1] - 0.1), 0.07)
  expect_gt(sizes[2], 0.25)
  tested$impact[2, 1] <- tested$impact[2, 1] + 1
  expect_gt(mean(p_values(tested, 20)[1, ] <= 0.1), 0.6)
})
