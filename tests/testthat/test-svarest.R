vars_objects <- function() {
  readRDS(shared_path("cases", "vars_objects.rds"))
}

# The largest difference between two matrices, up to the signs of their columns.
gap_up_to_signs <- function(x, y) {
  max(abs(x - sweep(y, 2, sign(colSums(x * y)), `*`)))
}

nearest_solution <- function(solutions, impact) {
  solutions[[which.min(vapply(solutions, function(x) gap_up_to_signs(x$impact, impact), 0))]]
}

cycle <- rbind(c(NA, NA, 0), c(0, NA, NA), c(NA, 0, NA))

test_that("every stored fit gives back its patterns, responses and shares", {
  objects <- vars_objects()
  for (name in names(objects$structural)) {
    fit <- objects$structural[[name]]
    expect_equal(svarest_problem(fit)$restrictions$ab, objects$patterns[[name]], label = name)
    expected <- objects$structural_results[[name]]
    solution <- nearest_solution(solve_svar(fit), solve(fit$A, fit$B))
    columns <- function(x) matrix(unlist(x), ncol = nrow(fit$A))
    responses <- impulse_responses(solution, 8)$values
    expect_lt(gap_up_to_signs(columns(responses), columns(expected$irf$irf)), 1e-6, label = name)
    shares <- aperm(variance_decomposition(solution, 8)$values[1, , , ], c(1, 3, 2))
    expect_lt(max(abs(columns(shares) - columns(expected$fevd))), 1e-6, label = name)
  }
})

test_that("either New-Keynesian fit leads to both solutions", {
  fits <- vars_objects()$structural
  expected <- shared_application("nk")$A0
  for (fit in fits[c("nk_first", "nk_second")]) {
    solutions <- solve_svar(fit)
    expect_length(solutions, 2)
    expect_true(nearest_solution(solutions, solve(fit$A))$found_by_vars)
    expect_identical(solutions[[1]]$found_by_vars, !solutions[[2]]$found_by_vars)
    expect_equal(unname(solutions[[1]]$A0), expected[1, , ])
    expect_equal(unname(solutions[[2]]$A0), expected[2, , ])
  }
})

test_that("the likelihood-ratio test and the long-run signs are those of vars", {
  fits <- vars_objects()$structural
  parts <- function(test) unname(unlist(test[c("statistic", "parameter", "p.value")]))
  test <- despite_doubts(lr_test(solve_svar(fits$over_identified), method = "chisq"))
  expect_equal(parts(test), parts(fits$over_identified$LR), tolerance = 1e-6)
  expect_equal(unname(solve_svar(fits$long_run)[[1]]$impact), unname(fits$long_run$B))
})

test_that("the Canadian model has the reference's two solutions", {
  case <- shared_application("canada")
  model <- reduced_form(shared_data(case$data)[case$variables], p = case$p)
  solutions <- solve_svar(model, restrictions(case$restrictions, normalize = case$normalize))
  expect_length(solutions, 2)
  for (expected in asplit(case$impact, 1)) {
    expect_equal(c(nearest_solution(solutions, expected)$impact), c(expected), tolerance = 1e-7)
  }
})

test_that("live fits work from inside a function, with matrices named A and B", {
  skip_if_not_installed("vars")
  fit_inside <- function(data) {
    A <- rbind(c(1, 0, 0.5), c(0, 1, 0), c(NA, NA, 1))
    B <- rbind(c(NA, NA, 0), c(0, NA, 0), c(0, 0, NA))
    lags <- 2
    suppressWarnings(vars::SVAR(vars::VAR(data, p = lags), Amat = A, Bmat = B))
  }
  fit <- fit_inside(us_quarterly[-1])
  A <- B <- "something else by now"
  solution <- solve_svar(fit)[[1]]
  expect_equal(solution$A, fit$A, tolerance = 1e-6)
  expect_equal(solution$B, fit$B, tolerance = 1e-6)
})

test_that("a structural fit of a restricted VAR keeps the divisor that vars gave it", {
  skip_if_not_installed("vars")
  fit <- vars::BQ(vars::restrict(vars::VAR(us_quarterly[-1], p = 3)))
  solution <- solve_svar(fit)[[1]]
  expect_equal(solution$impact, fit$B)
  expect_true(solution$found_by_vars)
})

test_that("the flips of vars are undone, whatever its method and its start", {
  skip_if_not_installed("vars")
  withr::local_seed(1)
  var <- vars::VAR(us_quarterly[-1], p = 2)
  models <- list(
    list(Amat = cycle), list(Amat = replace(cycle, c(6, 7), c(-0.1, 0.2))),
    list(Bmat = rbind(c(NA, 0.1, -0.2), c(NA, NA, 0), NA))
  )
  broken <- 0
  for (patterns in rep(models, 3)) {
    fit <- function(...) {
      suppressWarnings(do.call(vars::SVAR, c(list(var, start = rnorm(6), ...), patterns)))
    }
    scoring <- fit(max.iter = 300)
    told <- testthat::capture_messages(problem <- svarest_problem(scoring))
    expect_identical(problem$restrictions$ab, patterns)
    expect_equal(tcrossprod(problem$found), problem$model$Sigma, tolerance = 1e-5)
    expect_length(told, as.integer(max(abs(scoring$Sigma.U / 100 - problem$model$Sigma)) > 0.01))
    broken <- broken + length(told)
    direct <- suppressMessages(svarest_problem(fit(estmethod = "direct")))
    expect_identical(direct$restrictions$ab, patterns)
  }
  expect_gt(broken, 0)
})

test_that("the pattern is asked for only where the fit cannot tell", {
  fit <- vars_objects()$structural$nk_first
  fit$Ase[] <- 0
  expect_refusal(solve_svar(fit), "ab_restrictions")
  expect_length(solve_svar(fit, ab_restrictions(cycle)), 2)
  fit$A <- NULL
  expect_refusal(solve_svar(fit), "lacks parts")
})

test_that("vars gives our responses and shares for any solution", {
  skip_if_not_installed("vars")
  withr::local_pdf(NULL)
  objects <- vars_objects()$models
  odd <- stats::setNames(us_quarterly, c("date", "gdp %s", "y", "a`b"))
  sets <- list(
    keynesian_solutions(odd), solve_svar(objects$nk, ab_restrictions(cycle)),
    solve_svar(objects$subset, recursive_zeros(4)), solve_svar(objects$vecm, recursive_zeros(4)),
    solve_svar(reduced_form_at(diag(2) + 1), recursive_zeros(2))
  )
  for (solution in do.call(c, lapply(sets, function(set) lapply(set, identity)))) {
    fit <- as_svarest(solution)
    responses <- vars::irf(fit, n.ahead = 6, boot = FALSE)
    expect_equal(unlist(responses$irf, use.names = FALSE), c(impulse_responses(solution, 6)$values))
    shares <- aperm(variance_decomposition(solution, 6)$values[1, , , ], c(1, 3, 2))
    expect_equal(unlist(vars::fevd(fit, 6), use.names = FALSE), c(shares))
  }
  fit <- as_svarest(sets[[2]][[2]])
  expect_silent(plot(vars::irf(fit, "ffr", boot = FALSE)))
  expect_silent(plot(vars::fevd(fit)))
  expect_output(print(summary(fit)), "A-model")
  expect_equal(vars::Bcoef(fit$var), vars::Bcoef(objects$nk))
  expect_equal(solve_svar(fit)[[1]]$A0, sets[[2]][[1]]$A0)
  expect_refusal(vars::irf(as_svarest(sets[[3]]), runs = 2), "boot = FALSE")
})

test_that("the bootstrap of vars stays with the solution that it was given", {
  skip_if_not_installed("vars")
  withr::local_seed(1)
  exogen <- cbind(oil = rnorm(nrow(us_quarterly)))
  model <- reduced_form(us_quarterly, p = 2, type = "both", season = 4, exogen = exogen)
  solutions <- solve_svar(model, keynesian())
  bands <- function(k) vars::irf(as_svarest(solutions[[k]]), "ffr", "infl", 1, runs = 20, ci = 0.8)
  expect_gt(bands(1)$Lower$ffr[1], -0.2)
  expect_lt(bands(2)$Upper$ffr[1], -0.7)
})

test_that("a regime's shocks reproduce its covariance, and every shock is needed", {
  model <- reduced_form(us_quarterly, p = 2, breaks = "1984Q1")
  schemes <- list(
    restrictions(variance_rank[] == 3:1, shocks = c("ffr", "infl", "gap")),
    restrictions(impact[1, 2:3] == 0, impact[2, 3] == 0, changes = "structure")
  )
  for (scheme in schemes) {
    solution <- solve_volatility(model, scheme)[[1]]
    expect_equal(tcrossprod(as_svarest(solution, regime = 2)$B), model$Sigma[[2]])
    expect_equal(c(as_svarest(solution)$B[, colnames(solution$impact)]), c(solution$impact)[1:9])
  }
  partial <- solve_volatility(model, restrictions(variance_rank[3] == 1, shocks = "ffr"))
  expect_refusal(as_svarest(partial), "every shock")
  expect_refusal(as_svarest(keynesian_solutions()), "one solution")
})

test_that("loading vars and BVAR before or after locsvar masks and breaks nothing", {
  skip_on_cran()
  skip_if_not_installed("vars")
  skip_if_not_installed("BVAR")
  ours <- getNamespaceExports("locsvar")
  expect_length(intersect(ours, c(getNamespaceExports("vars"), getNamespaceExports("BVAR"))), 0)
  script <- withr::local_tempfile(lines = c(
    "for (name in commandArgs(TRUE)) suppressMessages(library(name, character.only = TRUE))",
    "var <- VAR(us_quarterly[-1], p = 2)",
    "ours <- solve_svar(BQ(var))",
    "results <- list(irf(ours), vars::irf(ours), BVAR::fevd(ours), vars::irf(var, boot = FALSE))",
    "cat(vapply(results, function(x) class(x)[1], ''))"
  ))
  for (order in list(c("locsvar", "vars", "BVAR"), c("BVAR", "vars", "locsvar"))) {
    expect_identical(
      system2(file.path(R.home("bin"), "Rscript"), c(shQuote(script), order), stdout = TRUE),
      "locsvar_responses locsvar_responses locsvar_variance_shares varirf"
    )
  }
})

test_that("a fit at a root that the normalisation removes is explained", {
  skip_if_not_installed("vars")
  reduced <- vars::VAR(us_quarterly[-1], 2)
  pattern <- rbind(c(NA, 0.3, 0), c(NA, NA, 0), c(NA, NA, NA))
  fit <- vars::SVAR(reduced, Bmat = pattern, start = c(1, 0.1, 0.1, -1, 0.1, 1), lrtest = FALSE)
  expect_output(print(solve_svar(fit)), "negate\\s+the\\s+calibrated")
  negated <- solve_svar(reduced, ab_restrictions(Bmat = pattern * rep(c(1, -1, 1), each = 3)))
  expect_equal(abs(negated[[1]]$impact), abs(fit$B), tolerance = 1e-5, ignore_attr = TRUE)
})
