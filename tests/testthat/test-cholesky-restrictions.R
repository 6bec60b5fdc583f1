model <- reduced_form(us_quarterly, 2)

test_that("the one solution is the Cholesky factor in the given order", {
  for (order in list(NULL, c("ffr", "infl", "gap"), c(2, 3, 1))) {
    solutions <- solve_svar(model, cholesky_restrictions(order))
    expect_length(solutions, 1)
    own <- order %||% 1:3
    expect_equal(solutions[[1]]$impact[own, own], t(chol(model$Sigma[own, own])))
  }
  expect_identical(identification(5, cholesky_restrictions())$status, "global")
  policy <- cholesky_restrictions(shocks = c(policy = "ffr"))
  expect_equal(solve_svar(model, policy)[[1]]$impact[, "policy"], chol(model$Sigma)[3, ])
  expect_output(print(policy), "Recursive.*policy = ffr")
})

test_that("each regime has its own factor", {
  broken <- reduced_form(us_quarterly, 2, breaks = "1984Q1")
  impact <- solve_svar(broken, cholesky_restrictions())[[1]]$impact
  expect_equal(impact[, , 2], t(chol(broken$Sigma[[2]])))
})

test_that("an order must name every variable once", {
  expect_refusal(cholesky_restrictions(c("gap", "gap")), "each once")
  expect_refusal(solve_svar(model, cholesky_restrictions(c("gap", "ffr"))), "leaves out \"infl\"")
  expect_refusal(solve_svar(model, cholesky_restrictions(c("gap", "oil"))), "\"oil\"")
})

test_that("a large recursive model is judged and solved, and too few zeros are not", {
  withr::local_seed(1)
  model <- reduced_form(matrix(stats::rnorm(30 * 200), 200), 1)
  expect_identical(identification(model, cholesky_restrictions())$status, "global")
  expect_equal(
    solve_svar(model, cholesky_restrictions())[[1]]$impact, t(chol(model$Sigma)), ignore_attr = TRUE
  )
  # As many zeros as a recursive model has, but the first two shocks have the same ones.
  alike <- restrictions(A0 = rbind(c(NA, NA, 0, 0), c(NA, NA, 0, 0), c(0, 0, NA, NA), NA))
  expect_identical(identification(4, alike)$status, "set")
})

test_that("new names for reordered shocks are said to follow the variables", {
  written <- cholesky_restrictions(3:1, shocks = c("a", "b", "c"))
  expect_message(
    solve_svar(reduced_form(us_quarterly, 1), written), "\"a\" is that of infl",
    class = "locsvar_shock_names"
  )
})
