test_that("every reference case gives exactly its solutions", {
  for (case in reference_cases()) {
    solutions <- solve_svar(case$model, case$restrictions)
    expect_equal(length(solutions), length(case$impacts), info = case$name)
    expect_true(completeness(solutions) %in% c("proved", "generic"), info = case$name)
    for (expected in case$impacts) {
      expect_lt(nearest_gap(solutions, expected), 1e-7, label = case$name)
    }
  }
})

test_that("the New-Keynesian application is reproduced, in its order", {
  expected <- shared_application("nk")
  solutions <- keynesian_solutions()
  expect_length(solutions, 2)
  for (k in 1:2) {
    expect_equal(unname(solutions[[k]]$A0), expected$A0[k, , ], tolerance = 1e-8)
  }
})

test_that("a solution's matrices fit together and carry names", {
  model <- reduced_form(us_quarterly, p = 2)
  solutions <- solve_svar(model, keynesian())
  expect_identical(completeness(solutions), "proved")
  for (solution in solutions) {
    expect_equal(tcrossprod(solution$impact), model$Sigma)
    expect_equal(solution$Sigma, model$Sigma)
    expect_equal(solution$A0, solve(solution$impact))
    expect_equal(t(chol(model$Sigma)) %*% solution$Q, solution$impact)
    expect_equal(unname(solution$Aplus[, 4:6]), unname(solution$A0 %*% model$lags[[2]]))
    expect_identical(
      dimnames(solution$impact), list(model$variables, c("supply", "demand", "policy"))
    )
  }
  expect_gt(prod(diag(solutions[[1]]$A0)), prod(diag(solutions[[2]]$A0)))
  table <- as.data.frame(solutions)
  row <- table[table$solution == 2 & table$shock == "policy" & table$variable == "infl", ]
  expect_equal(c(row$impact, row$A0), c(solutions[[2]]$impact[1, 3], solutions[[2]]$A0[3, 1]))
  expect_identical(unique(as.data.frame(impulse_responses(solutions[2]))$solution), 2L)
  expect_refusal(solutions[3], "only 2 solutions")
})

test_that("a planted structure is always found again", {
  withr::local_seed(1)
  for (case in 1:120) {
    posed <- pose_planted(plant(2 + case %% 4, planted_styles[[1 + case %/% 4 %% 4]]))
    solutions <- solve_svar(posed$model, restrictions(posed$text))
    expect_lt(planted_gap(solutions, posed), 1e-7, label = toString(posed$text))
    bound <- identification(posed$model, restrictions(posed$text))$max_solutions
    expect_lte(length(solutions), bound)
  }
})

test_that("units and the order of the variables change nothing else", {
  withr::local_seed(2)
  for (case in 1:40) {
    n <- 2 + case %% 4
    planted <- plant(n, planted_styles[[1 + case %/% 4 %% 4]])
    solve_posed <- function(posed) solve_svar(posed$model, restrictions(posed$text))
    units <- 10^stats::runif(n, -6, 6)
    places <- sample.int(n)
    plain <- solve_posed(pose_planted(planted))
    moved <- solve_posed(pose_planted(planted, units, places))
    expect_length(moved, length(plain))
    for (solution in plain) {
      expected <- unname(solution$impact * units)[order(places), order(places)]
      expect_lt(planted_gap(moved, list(impact = expected)), 1e-6)
    }
  }
})

test_that("the order of the shocks changes only their signs", {
  withr::local_seed(3)
  for (case in 1:20) {
    n <- 3 + case %% 3
    planted <- plant(n, planted_styles$homogeneous)
    places <- sample.int(n)
    plain <- pose_planted(planted)
    moved <- pose_planted(planted, shocks = places)
    before <- solve_svar(plain$model, restrictions(plain$text))
    after <- solve_svar(moved$model, restrictions(moved$text))
    expect_length(after, length(before))
    for (solution in before) {
      expect_lt(nearest_gap(after, unname(solution$impact)[, order(places)], TRUE), 1e-7)
    }
  }
})

test_that("two roots are told apart until they merge, and a double root counts once", {
  # The two roots of the cycle meet where the two terms of the determinant are equal.
  cycle <- function(corner) model_fitting(rbind(c(1, 1, 0), c(0, 1, 1), c(corner, 0, 1)))
  for (gap in 10^-(1:5)) {
    expect_length(solve_svar(cycle(1 + gap), keynesian()), 2)
  }
  double <- solve_svar(cycle(1), keynesian())
  expect_length(double, 1)
  expect_lt(double[[1]]$rank_margin, 1e-5)
  expect_identical(completeness(double), "generic")
  expect_output(print(solve_svar(cycle(1.01), keynesian())), "1 and 2 are about to merge")
  expect_output(print(double), "rank condition nearly fails")
  expect_false(any(grepl("Warning", utils::capture.output(print(keynesian_solutions())))))

  withr::local_seed(1)
  for (case in 1:40) {
    sides <- exp(stats::rnorm(2, sd = 0.5))
    A0 <- rbind(c(1, sides[1], 0), c(0, 1, sides[2]), c(1 / prod(sides), 0, 1))
    expect_length(expect_silent(solve_svar(model_fitting(A0), keynesian())), 1)
  }

  tangent <- solve_svar(reduced_form_at(diag(c(4, 1))), restrictions(impact[1, 1] == 2))
  expect_length(tangent, 1)
})

test_that("five cyclic zeros on A0, whose roots reach no bound, are proved complete", {
  withr::local_seed(5)
  zeros <- restrictions(cyclic_zeros(5))
  is_free <- outer(1:5, 1:5, function(shock, variable) !(shock - variable) %% 5 %in% 1:2)
  for (case in 1:5) {
    A0 <- is_free * (diag(5) + stats::rnorm(25, sd = 0.3))
    solutions <- solve_svar(model_fitting(A0), zeros)
    expect_identical(completeness(solutions), "proved")
    expect_lt(nearest_gap(solutions, solve(A0), up_to_sign = TRUE), 1e-8)
  }
  expect_identical(completeness(solve_svar(model_fitting(A0), zeros, prove = FALSE)), "generic")
})

test_that("with a constant, the normalisation removes roots", {
  model <- reduced_form_at(rbind(c(1, 0.2), c(0.2, 1)))
  expect_length(solve_svar(model, restrictions(impact[1, 1] == 0.7)), 2)
  empty <- solve_svar(model, restrictions(impact[1, 1] == -0.7))
  expect_length(empty, 0)
  expect_output(print(empty), "Of 2 real roots, the normalisation removed 2")
})

test_that("a root whose own entry is zero counts once", {
  withr::local_seed(4)
  zeros <- c(zeros_at("impact", c(4, 4, 2), 1:3), zeros_at("A0", c(1, 2, 4), c(3, 1, 3)))
  residuals <- function(impact) {
    c(impact[cbind(c(4, 4, 2), 1:3)], solve(impact)[cbind(c(1, 2, 4), c(3, 1, 3))])
  }
  for (case in 1:3) {
    model <- random_model(4)
    solutions <- solve_svar(model, restrictions(zeros))
    expect_equal(sum(vapply(solutions, function(own) abs(own$A0[1, 1]) < 1e-9, NA)), 1)
    expect_length(solutions, length(newton_roots(model$Sigma, residuals)))
  }
})

test_that("the normalisations and sign restrictions act as documented", {
  model <- reduced_form(us_quarterly, p = 2)
  zeros <- cyclic_zeros(3)
  for (solution in solve_svar(model, restrictions(zeros, normalize = "impact"))) {
    expect_true(all(diag(solution$impact) > 0))
  }
  flipped <- solve_svar(model, restrictions(zeros, impact[1, 3] >= 0, normalize = "signs"))
  expect_length(flipped, 2)
  expect_true(all(vapply(flipped, function(own) own$impact[1, 3] > 0, NA)))
  empty <- solve_svar(model, restrictions(zeros, impact[1, 3] >= 0))
  expect_output(print(empty), "`impact.*>= 0` removed 2")
  expect_length(solve_svar(model, restrictions(zeros, A0[1, 3] >= 0)), 2)
  expect_length(solve_svar(model, restrictions(zeros, impact[1, 3] / impact[3, 3] < -1)), 1)
  expect_output(
    print(solve_svar(model, restrictions(impact[1, 2:3] == 0, impact[2, 2] == 9))), "no real root"
  )
})

test_that("a cycle inside twenty recursive shocks has the cycle's two solutions", {
  withr::local_seed(5)
  pattern <- cycle_inside(8, 9)
  A0 <- ifelse(is.na(pattern), stats::rnorm(400, sd = 0.3), 0)
  diag(A0) <- 1
  solutions <- solve_svar(model_fitting(A0), restrictions(A0 = pattern))
  expect_length(solutions, 2)
  expect_lt(nearest_gap(solutions, solve(A0)), 1e-8)
  expect_equal(solutions[[1]]$A0[-(9:11), ], solutions[[2]]$A0[-(9:11), ])
})

test_that("restrictions that cannot be solved get a classed error that names the cause", {
  model <- reduced_form(us_quarterly, p = 2)
  refused <- function(restrictions, pattern, class, given = model) {
    expect_refusal(solve_svar(given, restrictions), pattern, paste0("locsvar_", class))
  }
  refused(restrictions(A0[1, 3] == 0), "2 more restrictions", "not_identified")
  refused(keynesian("A0[1, 3] == 1"), "contradict", "bad_restriction")
  refused(keynesian("impact[1, 1] > 1", "impact[1, 1] < 0"), "contradict", "bad_restriction")
  refused(restrictions(A0[1, ] == 0), "contradict", "bad_restriction")
  walk <- reduced_form_at(diag(2), list(diag(c(1, 0.5))))
  refused(restrictions(long_run[1, 2] == 0), "unit root", "bad_restriction", walk)
  symmetric <- restrictions(impact[1, 2] == -impact[2, 1])
  refused(symmetric, "continuum", "not_identified", reduced_form_at(diag(2)))
  refused(
    restrictions(cyclic_zeros(9)), "3,230,080 paths.*max_paths", "too_large",
    reduced_form_at(diag(9))
  )
  expect_refusal(solve_svar(model, keynesian(), max_paths = 1), "2 paths", "locsvar_too_large")
  expect_refusal(solve_svar(model), "restrictions")
  expect_refusal(solve_svar(model, keynesian(), estimate = "mle"), "estimate")
})

test_that("odd names stay text in printouts and messages", {
  data <- stats::setNames(us_quarterly[-1], c("gdp %s change", "\u03c0", "{x}"))
  model <- reduced_form(data, p = 1)
  expect_output(
    print(solve_svar(model, restrictions(cyclic_zeros(3)))), "gdp %s change", fixed = TRUE
  )
  error <- rlang::catch_cnd(solve_svar(model, restrictions(A0[1, 2:3] == 0)))
  expect_match(conditionMessage(error), "Identified: \"gdp %s change\"", fixed = TRUE)
  expect_match(conditionMessage(error), "{x}", fixed = TRUE)
})

test_that("problems that once failed in the stress run are solved completely", {
  huge_lags <- c(9197, 13717, 38336, 39630, 45294, 57582, 61215, 87908, 96518)
  for (seed in c(1613, 3357, 10064, 27516, huge_lags)) {
    posed <- stress_problem(seed)
    solutions <- expect_silent(solve_svar(posed$model, restrictions(posed$text)))
    expect_lt(planted_gap(solutions, posed), posed$tolerance)
  }
})

test_that("the last digits of an ill-conditioned reduced form do not make its roots incomplete", {
  skip_on_cran()
  posed <- stress_problem(27516)
  for (digits in 15:14) {
    model <- reduced_form_at(
      signif(posed$model$Sigma, digits), lapply(posed$model$lags, signif, digits),
      proxy_cov = posed$model$proxy_cov
    )
    solutions <- solve_svar(model, restrictions(posed$text), prove = FALSE)
    expect_identical(completeness(solutions), "generic")
  }
})

test_that("a costly model is announced before it is solved, and a long solve shows its paths", {
  zeros <- outer(1:8, 1:8, function(i, j) (i - j) %% 8 %in% seq_len(3) | (i - j == 4))
  places <- which(zeros, arr.ind = TRUE)
  eight <- restrictions(sprintf("irf[%d, %d, %d] == 0", places[, 1], places[, 2], 1:28 %% 4))
  model <- reduced_form_at(diag(8) + 0.2, list(matrix(sin((1:64)^2), 8) / 4))
  told <- rlang::catch_cnd(solve_svar(model, eight), "message")
  expect_s3_class(told, "locsvar_costly")
  expect_match(conditionMessage(told), "46,144 paths")
  withr::local_options(cli.progress_show_after = 0, cli.dynamic = FALSE)
  shown <- (function() {
    report <- progress_reporter(NA, environment(), "Working")
    capture_messages({
      report(0, 1200)
      cli::cli_progress_update(id = environment(report)$bar, force = TRUE)
    })
  })()
  expect_match(paste(shown, collapse = ""), "1,200 paths followed")
})

test_that("roots too close to account for are still found, and any doubt is reported", {
  for (seed in c(1440, 22382)) {
    posed <- stress_problem(seed)
    solve <- function() solve_svar(posed$model, restrictions(posed$text))
    solutions <- suppressWarnings(solve())
    expect_lt(planted_gap(solutions, posed), posed$tolerance)
    warned <- inherits(rlang::catch_cnd(solve(), "warning"), "locsvar_incomplete")
    expect_identical(warned, completeness(solutions) == "incomplete")
  }
})
