share_certified <- function(by, shocks, samples = 12) {
  mean(replicate(samples, {
    model <- separate_quietly(planted_model(by, 400, planted_mixing(3), shocks = shocks()), by)
    all(identification(model)$candidates$identified)
  }))
}

test_that("fat tails that all shocks owe to one volatility identify nothing", {
  withr::local_seed(1)
  normal <- function() matrix(stats::rnorm(1200), 400)
  spherical <- function() normal() / sqrt(stats::rchisq(400, 5) / 5)
  expect_lte(share_certified("student_t", function() normal() * rep(2:1, each = 200)), 0.25)
  expect_lte(share_certified("student_t", spherical), 0.25)
  pair <- function() cbind(spherical()[, 1:2], normal()[, 3])
  expect_lte(share_certified("student_t", pair), 0.25)
  expect_lte(share_certified("distance_covariance", spherical, 4), 0.25)
  expect_gte(share_certified("student_t", function() matrix(stats::rt(1200, 4), 400)), 0.75)
})

test_that("thin tails and skewness count for the distance covariance alone", {
  withr::local_seed(2)
  for (shocks in c(function() stats::runif(1200), function() stats::rbeta(1200, 2, 5))) {
    centred <- function() scale(matrix(shocks(), 400))
    expect_lte(share_certified("student_t", centred), 0.1)
    expect_equal(share_certified("distance_covariance", centred, 2), 1)
  }
})

test_that("the test of an ordering says when the shocks leave it no power", {
  withr::local_seed(3)
  shocks <- separate_quietly(reduced_form(matrix(stats::rnorm(600), 200), 1), "student_t")
  solutions <- solve_svar(shocks, cholesky_restrictions())
  expect_warning(lr_test(solutions, draws = 19), "power", class = "locsvar_indistinct_shocks")
})

test_that("a variance that the sample does not bear out is kept from forecasts, and flagged", {
  withr::local_seed(4)
  model <- reduced_form(matrix(stats::rt(900, 1.5), 300), 1)
  shocks <- separate_quietly(model, "student_t")
  expect_equal(predict(shocks, 2)$upper, predict(model, 2)$upper)
  solutions <- solve_svar(shocks, restrictions(shocks = 1))
  expect_warning(variance_decomposition(solutions, 1), class = "locsvar_uncertain_size")
})
