model <- reduced_form(us_quarterly, p = 2)
nk <- function(...) restrictions(..., A0 = cycle_inside(0, 0))

test_that("the terms equal the shocks, decompositions and shares of every kind of model", {
  recursive <- restrictions(A0 = ifelse(upper.tri(diag(3)), 0, NA), changes = "structure")
  broken <- function(...) reduced_form(us_quarterly, p = 2, breaks = "1984Q1", ...)
  problems <- list(
    list(model, nk()), list(broken(), restrictions(variance_rank[1:2] - 1:2 <= 0)),
    list(broken(lags_break = TRUE), restrictions(variance_rank[1:2] - 1:2 <= 0)),
    list(broken(lags_break = TRUE), recursive), list(broken(), recursive)
  )
  for (problem in problems) {
    solutions <- suppressWarnings(do.call(solve_svar, problem))
    value <- function(...) as.vector(structural_parameters(solutions, ...)$values)
    shocks <- aperm(structural_shocks(solutions)$values, c(1, 3, 2))
    expect_equal(value(shock[, ]), as.vector(shocks))
    # From the first period on, a contribution is the historical decomposition.
    history <- historical_decomposition(solutions)$values
    expect_equal(value(contribution[, , "1965Q3", "1985Q1"]), as.vector(history[, 79, , ]))
    errors <- matrix(value(contribution["gap", , "1990Q1"]), length(solutions))
    expect_equal(rowSums(errors), rep(residuals(problem[[1]])[[99, 2]], length(solutions)))
    shares <- variance_decomposition(solutions, 5)$values
    last <- if (problem[[1]]$regimes > 1) shares[, 5, , , 2] else shares[, 5, , ]
    expect_equal(value(variance_share[, , 5, regime = problem[[1]]$regimes]), as.vector(last))
  }
})

test_that("a span adds up its periods' effects", {
  solution <- solve_svar(model, nk())[[1]]
  shocks <- structural_shocks(solution)$values[1, 58:60, 3]
  effects <- impulse_responses(solution, 2)$values[1, 3:1, 1, 3]
  parts <- structural_parameters(solution, contribution[1, 3, c("1979Q4", "1980Q2"), "1980Q2"])
  expect_equal(as.vector(parts$values), unname(c(sum(shocks * effects), shocks[3] * effects[3])))
})

test_that("abs() and sum() follow R's own arithmetic", {
  solution <- solve_svar(model, nk())[[1]]
  texts <- c(
    "sum(abs(impact[, 1] - 0.1)) - 2 * abs(sum(impact[2, ]) + 1)",
    "abs(impact[, 2] / impact[1, 1])",
    "c(1, -2, 0) * abs(A0[1, 1:3] - 1:3) + sum(3 * impact[, 3] + 1) / 2",
    "1 - sum(c(1, -1) * abs(impact[1:2, 1]) + abs(impact[3, 3]))", "abs(2 / impact[1, 2] - 1)"
  )
  for (text in texts) {
    ours <- structural_parameters(solution, text)
    expected <- unname(eval(str2lang(text), unclass(solution)))
    expect_equal(as.vector(ours$values), expected)
    again <- structural_parameters(solution, ours$keys$parameter)
    expect_equal(as.vector(again$values), expected)
  }
})

test_that("a narrative chooses among isolated solutions, at the estimate and in draws", {
  both <- solve_svar(model, nk())
  parts <- abs(structural_parameters(both, contribution["ffr", , "1980Q4"])$values)
  largest <- which(parts[, 3] >= parts[, 1] + parts[, 2])
  expect_length(largest, 1)
  story <- nk(abs(contribution[3, 3, "1980Q4"]) >= sum(abs(contribution[3, -3, "1980Q4"])))
  expect_equal(lapply(solve_svar(model, story), `[[`, "impact"), list(both[[largest]]$impact))
  for (draw in c(sample_svar, bootstrap_svar)) {
    fit <- draw(model, story, 30, seed = 1)
    parts <- abs(structural_parameters(fit, contribution[3, , 64])$values)
    expect_true(all(parts[, 3] >= parts[, 1] + parts[, 2]))
  }
})

test_that("a narrative chooses and orients a heteroskedastic candidate", {
  broken <- reduced_form(us_quarterly, p = 2, breaks = "1984Q1")
  candidates <- function(...) suppressWarnings(solve_svar(broken, restrictions(..., shocks = 3)))
  sizes <- structural_parameters(candidates(), shock[3, "1980Q2"])$values
  chosen <- candidates(shock[3, "1980Q2"] >= max(abs(sizes)) - 1e-6)
  expect_equal(c(structural_parameters(chosen, shock[3, "1980Q2"])$values), max(abs(sizes)))
  shares <- variance_decomposition(candidates(), 4)$values[, 4, 3, 1, ]
  expect_length(candidates(variance_share[3, 3, 4] >= 0.05), sum(apply(shares, 1, min) >= 0.05))
})

test_that("a date may come in any form that a break takes", {
  period <- function(...) compile_restrictions(restrictions(...), model)$terms$step
  day <- as.Date("1979-11-15")
  for (date in list("1979Q4", "1979-10", day, c(1979, 4), 60, as.POSIXlt(day), list(day))) {
    expect_identical(period(shock[3, date] >= 0), 58L)
  }
  expect_identical(period("shock[3, day] >= 0"), 58L)
  expect_identical(period(shock[3, ] <= 9), 1:163)
  expect_identical(identification(3, restrictions(shock[3, "1979Q4"] >= 0))$status, "set")
})

test_that("the caller's own vector called shock is still theirs", {
  shock <- c(2, 3)
  expect_identical(restrictions(impact[1, shock[2]] == shock[1]), restrictions(impact[1, 3] == 2))
})

test_that("faults in these terms are named", {
  at <- function(..., model = reduced_form(us_quarterly, p = 2)) compiled(..., model = model)
  expect_refused(at(shock[1, "2020Q1"] >= 0), "2006Q1")
  expect_refused(at(shock[1, "1965Q1"] >= 0), "1965Q3")
  expect_refused(at(shock[1, "soon"] >= 0), "soon")
  expect_refused(at(shock[1, NA] >= 0), "A date must be")
  expect_refused(at(contribution[1, 1, "1981Q1", "1980Q1"] >= 0), "ends before it starts")
  expect_refused(at(shock[1, 5] >= 0, model = reduced_form_at(diag(3))), "needs the data")
  expect_refused(restrictions(variance_share[1, 1, 0] >= 0.1), "start at 1")
  expect_refused(restrictions(abs(abs(impact[1, 1]) - 1) >= 0), "within")
  equalities <- c(
    "shock[1, 5] == 0", "contribution[1, 1, 5] == 0", "variance_share[1, 1, 4] == 0.5",
    "abs(impact[1, 1]) == 1", "sum(impact[, 1]) == 0"
  )
  for (text in equalities) {
    expect_refused(restrictions(text), "inequalities only")
  }
})

test_that("a shock is set against all others, whichever are of interest", {
  model <- reduced_form(us_quarterly, 2)
  bounds <- function(rivals, shocks) {
    overwhelming <- sprintf(
      "abs(contribution[3, 3, '1980Q4']) >= sum(abs(contribution[3, %s, '1980Q4']))", rivals
    )
    written <- restrictions("impact[3, 3] >= 0", "impact[1, 1] >= 0", overwhelming, shocks = shocks)
    impact_bounds(model, written)
  }
  for (shocks in list(c(1, 3), NULL)) {
    expect_equal(bounds("others", shocks), bounds("1:2", shocks))
  }
})

test_that("a list of episodes is not pooled by sum(), and all dates leave out the omitted", {
  dates <- c("1979Q4", "1980Q4")
  pooled <- restrictions(
    abs(contribution[3, 3, dates]) >= sum(abs(contribution[3, others, dates])), shocks = 3
  )
  expect_refusal(
    identified_set(reduced_form(us_quarterly, 2), pooled), "each date", "locsvar_bad_restriction"
  )
  data <- us_quarterly
  data$ffr[120] <- data$ffr[120] + 30
  model <- reduced_form(data, 2, omit = 120:122)
  largest <- function(rows) {
    written <- restrictions(shock[3, "1980Q4"] >= abs(shock[3, rows]), shocks = 3)
    impact_bounds(model, written)
  }
  found <- impact_bounds(model, restrictions(shock[3, "1980Q4"] >= abs(shock[3, ]), shocks = 3))
  expect_equal(nrow(found), 3)
  expect_equal(found, largest(setdiff(3:nrow(data), 120:122)))
})
