test_that("the verdict is right for every reference case", {
  global <- c("cholesky", "long_and_short_run")
  for (case in reference_cases()) {
    verdict <- identification(case$model, case$restrictions)
    expect_identical(
      verdict$status, if (case$name %in% global) "global" else "local", info = case$name
    )
    expect_gte(verdict$max_solutions, length(case$impacts))
    expect_lte(verdict$max_solutions, verdict$paper_bound)
    expect_equal(verdict$overidentifying, 0)
  }
})

test_that("the New-Keynesian model has at most two solutions, with or without data", {
  withr::local_seed(1)
  state <- .Random.seed
  for (model in list(3, c("a", "b", "c"), reduced_form(us_quarterly, p = 2))) {
    verdict <- identification(model, keynesian())
    expect_identical(verdict$shocks$shock, c("supply", "demand", "policy"))
    expect_identical(verdict$shocks$status, rep("local", 3))
    expect_equal(c(verdict$max_solutions, verdict$paper_bound), c(2, 64))
  }
  expect_identical(.Random.seed, state)
  expect_output(print(verdict), "solved together")
})

test_that("a restriction that follows from others is named", {
  verdict <- identification(3, restrictions(A0[1, 2] == 0, A0[1, 3] == 0, impact[1, 2] == 0))
  expect_identical(verdict$shocks$status, c("global", "set", "set"))
  expect_identical(c(verdict$status, verdict$max_solutions), c("set", "Inf"))
  expect_match(verdict$redundant, "impact")
  expect_equal(c(verdict$overidentifying, sum(verdict$all_shocks$lacking)), c(0, 1))
  expect_output(print(verdict), "1 more restriction")
})

test_that("isolated roots beside a continuum are a set", {
  mixed <- restrictions(
    zeros_at("A0", c(1, 1, 3), c(3, 4, 2)), zeros_at("impact", c(3, 4, 1), c(2, 2, 4))
  )
  verdict <- identification(4, mixed)
  expect_identical(verdict$status, "set")
  expect_identical(verdict$shocks$status[3:4], c("set", "set"))
  withr::local_seed(1)
  expect_refusal(solve_svar(random_model(4), mixed), class = "locsvar_not_identified")
})

test_that("a cycle inside recursive shocks leaves the rest global", {
  for (around in list(c(2, 2), c(0, 3), c(8, 9))) {
    verdict <- identification(
      sum(around) + 3, restrictions(A0 = cycle_inside(around[1], around[2]))
    )
    expected <- rep(c("global", "local", "global"), c(around[1], 3, around[2]))
    expect_identical(verdict$shocks$status, expected)
    expect_equal(verdict$max_solutions, 2)
  }
})

test_that("triangular restrictions are global only if they are zeros on one shock", {
  status <- function(...) identification(3, restrictions(...))$status
  expect_identical(status(impact[1, 2:3] == 0, long_run[2, 3] == 0), "global")
  expect_identical(status(impact[1:2, 3] == 0, impact[2, 2] == 0.3), "local")
  expect_identical(status(impact[2:3, 1] == 0, impact[2, 2] == 0.5 * impact[1, 1]), "local")
  expect_identical(status(proxy[1, others] == 0, shocks = "y1"), "global")
  expect_identical(status(proxy[1, 1] == 0, proxy[2, 2] == 0, proxy[3, 3] == 0), "local")
})

test_that("verdicts do not depend on the size of constants", {
  for (size in 10^c(-8, 0, 8)) {
    calibrated <- restrictions(
      impact[1, 1] == size, impact[2, 1] == 0.3, A0[2, 3] == size * A0[2, 1]
    )
    expect_identical(identification(3, calibrated)$status, "local")
  }
})

test_that("over-identifying restrictions are counted", {
  expect_equal(identification(3, keynesian("A0[1, 2] == 0"))$overidentifying, 1)
  expect_equal(identification(3, restrictions(A0 = diag(NA, 3)))$overidentifying, 3)
})

test_that("over random zero patterns the verdict agrees with the solver and with Newton's method", {
  withr::local_seed(1)
  seen <- character()
  for (case in 1:150) {
    n <- 3 + case %% 2
    cells <- which(diag(n) == 0, arr.ind = TRUE)
    cells <- cells[sample.int(nrow(cells), choose(n, 2)), ]
    terms <- sample(c("A0", "impact", "long_run")[seq_len(1 + case %% 3)], nrow(cells), TRUE)
    scheme <- restrictions(zeros_at(terms, cells[, 1], cells[, 2]))
    model <- random_model(n)
    verdict <- identification(model, scheme)
    seen <- c(seen, verdict$status)
    if (verdict$status == "set") {
      expect_refusal(solve_svar(model, scheme), class = "locsvar_not_identified")
    }
    if (verdict$overidentifying > 0 || (verdict$status == "set" && case > 60)) {
      next
    }
    multiplier <- solve(diag(n) - model$lags[[1]])
    residuals <- function(impact) {
      tables <- list(A0 = solve(impact), impact = impact, long_run = multiplier %*% impact)
      mapply(function(term, i, j) tables[[term]][i, j], terms, cells[, 1], cells[, 2])
    }
    if (verdict$status == "set") {
      # A continuum gives a new root from many starts.
      expect_gt(length(newton_roots(model$Sigma, residuals, 30)), 4)
      next
    }
    solutions <- solve_svar(model, scheme)
    expect_lte(length(solutions), verdict$max_solutions)
    expect_true(verdict$status == "local" || length(solutions) == 1)
    for (root in newton_roots(model$Sigma, residuals, 4)) {
      expect_lt(nearest_gap(solutions, root, TRUE), 1e-5)
    }
  }
  expect_setequal(seen, c("global", "local", "set"))
})

test_that("a shock with one value on the continuum and another beside it is not global", {
  text <- c(
    zeros_at("A0", c(4, 5, 1, 3), c(5, 2, 2, 2)),
    zeros_at("impact", c(2, 4, 3, 1, 1, 5), c(5, 5, 5, 3, 2, 2))
  )
  expect_identical(
    identification(5, restrictions(text))$shocks$status, c("set", "local", "set", "set", "global")
  )
})

test_that("no search over mixed zeros, proxies, regimes and chosen shocks faults the verdict", {
  withr::local_seed(1)
  kinds <- list(c("A0", "impact"), c("A0", "impact", "proxy"), c("A0", "impact", "long_run", "A1"))
  seen <- character()
  for (case in 1:60) {
    regimes <- 1 + (case %% 5 == 0)
    n <- case %% 2 + if (regimes == 1) 4 else 2
    selected <- if (case %% 3 == 0) sort(pick(seq_len(n), pick(1:2))) else seq_len(n)
    found <- verdict_faults(
      n, regimes, kinds[[if (regimes == 1) pick(1:3) else 1]], selected, case > 40, 12
    )
    expect_identical(found$faults, NULL, info = paste(found$text, collapse = "; "))
    seen <- c(seen, found$seen)
  }
  expect_setequal(seen, c("global", "local", "set", "over"))
})

test_that("a shock that the others' zeros fix stays global when they are calibrated", {
  for (zeros in c("impact[1, 2:3] == 0", "A0[2:3, 1] == 0", "proxy[1, 2:3] == 0")) {
    verdict <- identification(3, restrictions(zeros, impact[3, 3] == 0.8))
    expect_identical(verdict$shocks$status, c("global", "local", "local"))
  }
})

test_that("the printout gives the reason that applies", {
  says <- function(n, ..., text) {
    lines <- capture.output(print(identification(n, restrictions(...))))
    expect_match(paste(lines, collapse = " "), text)
  }
  says(7, A0 = cycle_inside(2, 2), shocks = "y1", text = "the same at all of those roots")
  says(3, proxy[1, others] == 0, shocks = "y1", text = "need nothing more")
  says(3, impact[1, 1] > 0, text = "only equalities can isolate")
  says(3, A0[1, 2:3] == 0, A[1, 2, 1] == 0, text = "does not help the rest")
  says(2, impact[1, 1] == 0.5, text = "meet the unit sphere twice")
})

test_that("long-run and first responses are tied to the lagged coefficients", {
  model <- reduced_form(us_quarterly, p = 2)
  summed <- function(shock, variable) {
    sprintf("A0[%1$d, %2$d] == A[%1$d, %2$d, 1] + A[%1$d, %2$d, 2]", shock, variable)
  }
  # A row of A0 - A1 - A2 with one entry makes the same row of its inverse so.
  trap <- c(summed(1, 2:3), "long_run[1, 2] == 0")
  verdict <- identification(model, restrictions(trap))
  expect_identical(verdict$shocks$status, c("global", "set", "set"))
  expect_identical(verdict$redundant, "long_run[\"infl\", \"gap\"] == 0")

  exact <- restrictions(trap, impact[2, 3] == 0)
  expect_equal(identification(model, exact)$overidentifying, 0)
  same <- restrictions(long_run[1, 2:3] == 0, impact[2, 3] == 0)
  expect_equal(solve_svar(model, exact)[[1]]$impact, solve_svar(model, same)[[1]]$impact)

  # With a third lag left free, the same restrictions are independent.
  longer <- identification(reduced_form(us_quarterly, p = 3), restrictions(trap))
  expect_identical(longer$status, "global")

  mixed <- c(summed(c(1, 1, 3), c(3, 4, 2)), zeros_at("long_run", c(3, 4, 1), c(2, 2, 4)))
  expect_identical(identification(4, restrictions(mixed))$shocks$status[3:4], c("set", "set"))

  exogenous <- restrictions(A0[1, 2:3] == 0, A[1, 2:3, 1] == 0, irf[1, 2, 1] == 0)
  expect_identical(identification(model, exogenous)$shocks$status, c("global", "set", "set"))
})
