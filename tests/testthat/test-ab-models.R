model <- quarterly_model()

blanchard_perotti <- list(
  Amat = rbind(c(1, 0, -2.08), c(0, 1, 0), c(NA, NA, 1)),
  Bmat = rbind(c(NA, NA, 0), c(0, NA, 0), c(0, 0, NA))
)

# A row with free entries in both matrices has no form that is linear in one rotation.
entangled <- list(
  list(
    Amat = rbind(c(1, 0, NA), c(0, 1, 0.3), c(0, NA, 1)),
    Bmat = rbind(c(NA, NA, 0), c(0, NA, 0), c(0, 0, NA))
  ),
  list(
    Amat = rbind(c(1, NA, 0), c(0, 1, NA), c(0.2, 0, 1)),
    Bmat = rbind(c(NA, 0, NA), c(0, NA, 0), c(0, 0, NA))
  )
)

# The impact matrices that Newton's method finds for A Sigma A' = B B' from random starts.
newton_ab <- function(Sigma, patterns, starts = 30) {
  fill <- function(free) {
    both <- cbind(patterns$Amat, patterns$Bmat)
    both[is.na(both)] <- free
    list(A = both[, 1:3], B = both[, 4:6])
  }
  gaps <- function(free) {
    own <- fill(free)
    (own$A %*% Sigma %*% t(own$A) - tcrossprod(own$B))[lower.tri(Sigma, TRUE)]
  }
  roots <- list()
  for (start in seq_len(starts)) {
    free <- stats::rnorm(6) * 10^stats::runif(1, -0.5, 1.5)
    for (step in 1:40) {
      slopes <- apply(diag(0.5, 6), 2, function(h) gaps(free + h) - gaps(free - h))
      if (max(abs(gaps(free))) < 1e-11 || rcond(slopes) < 1e-14) break
      free <- free - solve(slopes, gaps(free))
    }
    if (max(abs(gaps(free))) < 1e-11 && rcond(fill(free)$A) > 1e-5) {
      impact <- solve(fill(free)$A, fill(free)$B)
      known <- vapply(roots, function(root) impact_gap(impact, root, TRUE) < 1e-5, NA)
      if (!any(known)) roots <- c(roots, list(impact))
    }
  }
  roots
}

test_that("the solver finds what Newton's method finds, and the verdict bounds it", {
  withr::local_seed(1)
  for (patterns in c(list(blanchard_perotti), entangled)) {
    scheme <- do.call(ab_restrictions, patterns)
    verdict <- identification(3, scheme)
    expect_equal(verdict$overidentifying, 0)
    for (own in list(model, random_model(3))) {
      solutions <- solve_svar(own, scheme)
      roots <- newton_ab(own$Sigma, patterns)
      expect_gt(length(roots), 0)
      expect_length(solutions, length(roots))
      expect_lte(length(solutions), verdict$max_solutions)
      for (root in roots) expect_lt(nearest_gap(solutions, root, TRUE), 1e-6)
      for (solution in solutions) {
        expect_equal(solve(solution$A, solution$B), solution$impact)
        expect_equal(solution$A[!is.na(patterns$Amat)], patterns$Amat[!is.na(patterns$Amat)])
      }
    }
  }
  expect_identical(identification(3, do.call(ab_restrictions, blanchard_perotti))$status, "global")
})

test_that("a fixed entry of B can give an entangled model several solutions", {
  withr::local_seed(1)
  patterns <- list(
    Amat = rbind(c(1, -0.5, NA), c(0, 1, NA), c(NA, 0, 1)),
    Bmat = rbind(c(NA, 0, 0), c(0, 0.76, 0), c(0, NA, NA))
  )
  solutions <- solve_svar(model, do.call(ab_restrictions, patterns))
  roots <- newton_ab(model$Sigma, patterns, 60)
  expect_gt(length(roots), 1)
  expect_length(solutions, length(roots))
  for (root in roots) expect_lt(nearest_gap(solutions, root, TRUE), 1e-6)
})

test_that("roots at which A is singular do not identify a model", {
  # The first row's two free weights on the second shock cannot be told apart.
  scheme <- ab_restrictions(
    rbind(c(1, NA, 0), c(0.3, 1, 0), c(0, 0, 1)), rbind(c(NA, NA, 0), c(0, NA, 0), c(0, NA, NA))
  )
  expect_identical(identification(3, scheme)$status, "set")
})

test_that("draws of an AB-model hold the solutions of each reduced form", {
  for (patterns in c(list(blanchard_perotti), entangled)) {
    scheme <- do.call(ab_restrictions, patterns)
    expect_draws_are_solved(sample_svar(model, scheme, 20, seed = 1), scheme)
    fit <- bootstrap_svar(model, scheme, 20, seed = 1)
    expect_draws_are_solved(fit, scheme, 1:5)
    expect_s3_class(projection_sets(impulse_responses(fit, 2)), "data.frame")
  }
})

test_that("one free entry more leaves a set, and one fewer can be tested", {
  withr::local_seed(1)
  loose <- tight <- entangled[[1]]
  loose$Amat[2, 3] <- NA
  expect_identical(identification(3, do.call(ab_restrictions, loose))$status, "set")
  expect_refusal(
    solve_svar(model, do.call(ab_restrictions, loose)), class = "locsvar_not_identified"
  )
  tight$Amat[3, 2] <- -0.4
  solutions <- solve_svar(model, do.call(ab_restrictions, tight))
  best <- plain_maxima(model$Sigma, tight, function(A, B) solve(B, A))[[1]]
  expect_equal(
    unname(lr_test(solutions)$statistic), 2 * nobs(model) * best$shortfall, tolerance = 1e-5
  )
  expect_equal(
    plausibility(bootstrap_svar(model, do.call(ab_restrictions, tight), 20, seed = 1)), 1
  )
})

test_that("a double root at infinity does not leave the search incomplete", {
  A <- rbind(c(1, 0.3, 0), c(0, 1, 0), c(0, -0.5, 1))
  B <- rbind(c(1, 0, 0), c(0.2, 0.8, 0), c(0, 0.4, 1.5))
  free <- function(x) ifelse(x == 0, 0, NA)
  patterns <- ab_restrictions(replace(free(A), c(1, 5, 9), 1), replace(free(B), 6, 0.4))
  solutions <- expect_silent(solve_svar(reduced_form_at(tcrossprod(solve(A, B))), patterns))
  expect_lt(nearest_gap(solutions, solve(A, B)), 1e-8)
})

test_that("structures at which a row of A is infinite do not enter the verdict", {
  A <- rbind(c(1, 0, 0, NA), c(NA, 1, 0, NA), c(NA, NA, 1, 0), c(0, 0, 0, 1))
  B <- rbind(c(NA, 0, 0, 0), c(0, NA, 0, 0), c(0, 0, NA, 0), c(0.4, NA, 0, NA))
  expect_identical(identification(4, ab_restrictions(A, B))$status, "set")
})

test_that("a large over-identified AB-model takes few paths, and has its planted solution", {
  A <- diag(7)
  A[cbind(c(2, 3, 3, 4, 5, 5, 6, 6, 7, 7, 7, 1, 4), c(1, 1, 2, 3, 2, 4, 1, 5, 3, 5, 6, 4, 6))] <- NA
  B <- replace(diag(NA_real_, 7), cbind(2:3, c(5, 7)), NA)
  fill <- function(x) ifelse(is.na(x), ifelse(diag(7) == 1, 1, 0.4 * sign(sin((1:49)^2))), x)
  impact <- solve(fill(A), fill(B))
  model <- reduced_form_at(tcrossprod(impact))
  solutions <- solve_svar(model, ab_restrictions(A, B), max_paths = 100)
  expect_length(solutions, 1)
  expect_equal(abs(unname(solutions[[1]]$impact)), abs(impact), tolerance = 1e-6)
})

test_that("entries that pass through infinity in the draws say so", {
  A <- replace(diag(3), cbind(1:3, c(2, 3, 1)), NA)
  written <- ab_restrictions(A, diag(NA_real_, 3))
  fit <- despite_doubts(bootstrap_svar(reduced_form(us_quarterly, 2), written, 100, seed = 1))
  expect_warning(
    structural_parameters(fit, B[1, 1]), "infinity", class = "locsvar_unreliable_bands"
  )
})
