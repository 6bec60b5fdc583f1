test_that("improper and malformed priors are refused", {
  expect_refusal(prior_niw(0, 0, 1, 5), "improper.*`precision`")
  expect_refusal(prior_niw(0, 1, matrix(1, 2, 2), 5), "improper.*`scale`")
  expect_refusal(prior_niw(0, 1, diag(3), 2), "improper.*above 2")
  expect_refusal(prior_niw(0, 1, matrix(1, 2, 3), 5), "square")
  expect_refusal(prior_niw(NA, 1, 1, 5), "`mean`")
  expect_refusal(prior_niw(0, 1, 1), "`df` is missing")
  expect_refusal(prior_niw(0, df = 5), "`precision` is missing")
  expect_refusal(prior_minnesota(0), "`tightness`")
  expect_refusal(prior_minnesota(Inf), "`tightness`")
  expect_refusal(prior_minnesota(decay = -1), "`decay`")
  expect_refusal(prior_minnesota(lambda = 1), "`lambda`")
  expect_refusal(prior_flat(1), "Unknown")
  for (scale in list(0, -1, NA, Inf, "1", 1:2, matrix(1, 2, 3), diag(2))) {
    expect_refusal(prior_structural(scale), "`scale`")
  }
  expect_refusal(prior_structural(start = diag(3)), "`start`")
})

test_that("a prior must fit the model", {
  draw <- function(prior) posterior_forms(reduced_form(us_quarterly, 1), 3, prior)
  expect_refusal(draw(prior_niw(0, 1, 1, 2)), "improper")
  expect_refusal(draw(prior_niw(diag(3), 1, 1, 5)), "3 by 4")
  expect_refusal(draw(prior_niw(0, diag(3), 1, 5)), "4 by 4")
  expect_refusal(draw(prior_minnesota(own_lag = 1:2)), "\"infl\", \"gap\" and \"ffr\"")
  expect_refusal(draw(prior_minnesota(1e-200)), "too tight")
})

test_that("short forms, transposes and names in another order mean the same prior", {
  model <- reduced_form(us_quarterly, 1)
  draw <- function(...) posterior_forms(model, 3, prior_niw(..., df = 5))
  mean <- coef(model) / 2
  expected <- draw(mean, diag(2, 4), diag(1:3))
  expect_equal(draw(t(mean), 2, 1:3), expected)
  expect_equal(draw(mean[3:1, 4:1], 2, c(ffr = 3, infl = 1, gap = 2)), expected)
})

test_that("priors print what they are", {
  expect_output(print(prior_flat()), "flat prior")
  expect_output(print(prior_niw(0, 1, 1, 5)), "5 degrees")
  expect_output(print(prior_minnesota(0.1)), "tightness 0.1")
  expect_output(print(prior_structural()), "flat on the free entries")
  expect_output(print(prior_structural(matrix(1:4, 2))), "1\\sto\\s4")
})

test_that("names that cover only some variables are refused", {
  model <- reduced_form(us_quarterly, 1)
  for (own_lag in list(c(gap = 0), c(infl = 1, GAP = 0, ffr = 1))) {
    expect_refusal(marginal_likelihood(model, prior_minnesota(own_lag = own_lag)), "no value for")
  }
})
