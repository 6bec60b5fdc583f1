# The data, less the effects, the baseline and the remainder.
unexplained <- function(history, data) {
  table <- as.data.frame(history)
  place <- cbind(match(table$time, data$date), match(table$response, names(data)[-1]))
  owner <- paste(table[["draw"]], table$solution, table$response, table$time)
  effects <- stats::ave(table$value, owner, FUN = sum)
  max(abs(as.matrix(data[-1])[place] - effects - table$baseline - table$remainder))
}

test_that("shocks are A0 times the residuals, with the data's dates", {
  model <- reduced_form(us_quarterly, p = 2, type = "both", season = 4)
  solutions <- solve_svar(model, keynesian())
  shocks <- structural_shocks(solutions)
  for (k in seq_along(solutions)) {
    expected <- as.matrix(residuals(model)) %*% t(solutions[[k]]$A0)
    expect_equal(unname(shocks$values[k, , ]), unname(expected))
  }
  table <- as.data.frame(shocks)
  expect_named(table, c("solution", "shock", "time", "value"))
  expect_identical(unique(table$time), us_quarterly$date[-(1:2)])
})

test_that("an effect is the convolution of the shock with its responses", {
  solutions <- keynesian_solutions()
  shocks <- structural_shocks(solutions)$values[2, , "policy"]
  responses <- impulse_responses(solutions, length(shocks) - 1)$values[2, , "gap", "policy"]
  expected <- vapply(seq_along(shocks), function(t) sum(responses[1:t] * shocks[t:1]), 0)
  expect_equal(unname(historical_decomposition(solutions)$values[2, , "gap", "policy"]), expected)
})

test_that("effects and baseline add up to the data, at the estimate, in draws and across breaks", {
  broken <- reduced_form(us_quarterly, p = 2, breaks = "1984Q1", lags_break = TRUE)
  zeros <- restrictions(impact[1, 2:3] == 0, impact[2, 3] == 0, changes = "structure")
  seasonal <- reduced_form(us_quarterly, p = 2, type = "both", season = 4)
  fits <- list(solve_svar(seasonal, keynesian()), keynesian_draws(3), solve_svar(broken, zeros))
  for (fit in fits) {
    history <- historical_decomposition(fit)
    expect_identical(unique(as.data.frame(history)$remainder), 0)
    expect_lt(unexplained(history, us_quarterly), 1e-9)
  }
})

test_that("the remainder is the effect of the shocks that are not of interest", {
  model <- reduced_form(us_quarterly, p = 2)
  all <- historical_decomposition(solve_svar(model, recursive_zeros(3)))$values
  partial <- restrictions(impact[1:2, 3] == 0, shocks = "ffr")
  last <- historical_decomposition(solve_svar(model, partial))
  expect_equal(as.data.frame(last)$value, c(all[1, , , 3]))
  expect_equal(as.data.frame(last)$remainder, c(all[1, , , 1] + all[1, , , 2]))
})

test_that("a heteroskedastic shock has variance 1 before the break and its ratio after", {
  solutions <- solve_volatility(reduced_form(us_monthly, 3, breaks = "1984-01"))
  table <- as.data.frame(structural_shocks(solutions[[1]]))
  variances <- tapply(table$value^2, table$time >= as.Date("1984-01-01"), mean)
  expect_equal(as.vector(variances), unname(c(1, solutions[[1]]$lambda)))
})

test_that("draws from elsewhere use their own intercepts, and need data", {
  data <- cbind(a = c(1, 3, 2, 5, 4, 7, 5, 9), b = c(2, 1, 4, 3, 8, 5, 6, 6))
  sigma <- array(diag(2) * 4, c(2, 2, 2))
  lags <- array(diag(2) / 2, c(2, 2, 1, 2))
  shocks <- function(...) {
    structural_shocks(sample_svar(reduced_form_draws(sigma, lags, ...), recursive_zeros(2), 2))
  }
  expected <- (data[-1, 1] - data[-8, 1] / 2) / 2
  expect_equal(unname(shocks(data = data)$values[2, , 1]), expected)
  expect_equal(unname(shocks(cbind(0, c(3, 1)), data)$values[2, , 1]), expected - 3 / 2)
  expect_refusal(shocks(), "needs the data")
})
