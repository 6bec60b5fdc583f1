usa <- function(p) reduced_form(shared_data("outside/usa_svars.csv"), p)

test_that("every recursive order has one maximum, whether written on A0 or on the impacts", {
  orders <- list(1:3, c(1, 3, 2), c(2, 1, 3), c(2, 3, 1), c(3, 1, 2), 3:1)
  for (by in c("student_t", "garch", "markov")) {
    shocks <- separate_quietly(usa(6), by)
    height <- function(written) c(logLik(suppressWarnings(solve_svar(shocks, written))))
    for (order in orders) {
      zeros <- ifelse(outer(order(order), order(order), "<"), 0, NA)
      expect_equal(
        height(cholesky_restrictions(order)), height(restrictions(impact = zeros)),
        tolerance = 1e-6
      )
    }
  }
})

test_that("signs that rule out the highest maximum say so, and are tested with the equality", {
  shocks <- separate_quietly(usa(6), "student_t")
  solve <- function(...) {
    written <- restrictions("impact['pi', 3] == 0", ..., shocks = 3)
    doubts <- c("locsvar_indistinct_shocks", "locsvar_shared_volatility")
    suppressWarnings(solve_svar(shocks, written), doubts)
  }
  expect_warning(
    signed <- solve("impact['i', 3] > 0", "impact['x', 3] < 0"), class = "locsvar_lower_maximum"
  )
  expect_output(print(signed), format(signif(c(logLik(solve()) - logLik(signed)), 3)))
  expect_match(suppressWarnings(lr_test(signed, draws = 19))$method, "and inequalities")
})

test_that("a climb that stalled far below is neither a rival nor a fall-back", {
  withr::local_seed(2)
  impact <- matrix(c(1, 0, 0.5, 0, 1, 0.5, 0, 0, 1), 3)
  model <- planted_model("student_t", 600, impact, shocks = matrix(stats::rt(1800, 4), 600))
  shocks <- separate_shocks(model)
  zeros <- "impact[1:2, 3] == 0"
  rivals <- other_maxima(solve_svar(shocks, restrictions(zeros)))
  expect_lt(600 * max(0, vapply(rivals, `[[`, 0, "shortfall")), 500)
  against <- restrictions(zeros, "impact[1, 1] > 0", "impact[3, 1] < -0.2")
  expect_length(solve_svar(shocks, against), 0)
})

test_that("under equalities no short regime is fitted exactly, and ranks are those of the ratios", {
  for (model in list(usa(1), reduced_form(us_quarterly, 2))) {
    shocks <- separate_quietly(model, "markov", states = 3)
    solution <- suppressWarnings(solve_svar(shocks, cholesky_restrictions()))[[1]]
    expect_lt(max(solution$lambda), 1e4)
    expect_equal(solution$variance_rank, rank(solution$lambda[, 1]))
  }
})
