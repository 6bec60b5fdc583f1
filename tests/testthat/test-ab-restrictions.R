compiled_ab <- function(..., model = outline_model()) {
  compile_restrictions(ab_restrictions(...), model)
}

test_that("one matrix alone restricts A0 or the impact", {
  pattern <- rbind(c(NA, NA, 0), c(0.5, NA, NA), c(NA, 0, NA))
  same <- c("relation", "constant", "denominator", "terms", "ab", "normalize")
  expect_identical(compiled_ab(Amat = pattern)[same], compiled(A0 = pattern)[same])
  expect_identical(compiled_ab(Bmat = pattern)[same], compiled(impact = pattern)[same])
  expect_identical(compiled_ab(Bmat = pattern)$patterns, list(a = diag(3), b = pattern))
})

test_that("planted matrices satisfy the reduced rows, and are recovered", {
  withr::local_seed(1)
  # The rows have A fixed, B fixed, and one free entry in B.
  a <- rbind(c(1, 0, -2.08), c(NA, 1, 0.4), c(NA, 0.7, 1))
  b <- rbind(c(NA, NA, 0.3), c(0.2, 1.5, 0), c(0, 0, NA))
  fill <- function(pattern) replace(pattern, is.na(pattern), rnorm(sum(is.na(pattern))))
  planted <- list(A = fill(a), B = fill(b))
  impact <- solve(planted$A, planted$B)
  scheme <- compiled_ab(a, b)
  expect_null(scheme$ab)
  expect_identical(scheme$text[1], "Bmat[\"infl\", \"ffr\"] == 0.3")
  expect_equal(restriction_values(scheme, list(impact)), rep(0, 4))
  expect_true(all(abs(restriction_values(scheme, list(impact + rnorm(9)))) > 1e-3))
  dimnames(impact) <- list(scheme$variables, c("s", "d", "m"))
  recovered <- ab_matrices(scheme$patterns, impact)
  expect_equal(lapply(recovered, unname), planted)
  expect_identical(dimnames(recovered$B), dimnames(impact))

  b[3, 2] <- NA
  general <- compiled_ab(a, b)
  expect_identical(general$ab, list(a = a, b = b))
  expect_length(general$text, 0)
  planted$B <- fill(b)
  expect_equal(lapply(ab_matrices(general$patterns, solve(planted$A, planted$B)), unname), planted)
})

test_that("a free diagonal of A becomes one, with a message", {
  a <- structure(diag(NA, 3), dimnames = rep(list(c("infl", "gap", "ffr")), 2))
  expect_message(scheme <- compiled_ab(a[3:1, ], diag(NA, 3)), "set to 1")
  expect_identical(scheme$patterns$a, diag(3))
  expect_message(ab_restrictions(2 * diag(3), diag(NA, 3)), "are kept")
  expect_silent(ab_restrictions(a))
  expect_output(print(ab_restrictions(a)), "A u = B e")
})

test_that("patterns that cannot be a model are refused", {
  expect_refused(ab_restrictions(), "Give `Amat`")
  expect_refused(ab_restrictions(diag(3), diag(NA, 2)), "differ in size")
  expect_refused(compiled_ab(Bmat = rbind(c(NA, 0, 0), c(NA, 0, 0), NA)), "singular")
  unscaled <- rbind(c(0, NA, 0), c(NA, 1, 0), c(0, 0, 1))
  expect_refused(suppressMessages(compiled_ab(unscaled, diag(NA, 3))), "scale of row 1")
  expect_refused(compiled_ab(diag(NA, 3), model = outline_model(regimes = 2L)), "with breaks")
})

test_that("the solver finds planted matrices, whether or not the rows reduce", {
  withr::local_seed(2)
  a <- rbind(c(1, 0, -2.08), c(0, 1, 0), c(NA, NA, 1))
  b <- rbind(c(NA, NA, 0), c(0, NA, 0), c(0, 0, NA))
  general <- list(
    rbind(c(1, 0, NA), c(0, 1, 0.3), c(0, NA, 1)), rbind(c(NA, NA, 0), c(0, NA, 0), c(0, 0, NA))
  )
  expect_false(is.null(do.call(compiled_ab, general)$ab))
  for (patterns in list(list(a, b), general)) {
    fill <- function(x) replace(x, is.na(x), runif(sum(is.na(x)), 0.2, 0.6))
    planted <- lapply(patterns, fill)
    model <- reduced_form_at(tcrossprod(solve(planted[[1]], planted[[2]])))
    solutions <- solve_svar(model, do.call(ab_restrictions, patterns))
    gap <- function(x) max(abs(x$A - planted[[1]]), abs(x$B - planted[[2]]))
    expect_lt(min(vapply(solutions, gap, 0)), 1e-8)
  }
})

test_that("ones on the diagonal of a plain pattern are pointed out", {
  pattern <- rbind(c(1, 0), c(NA, 1))
  expect_message(restrictions(A0 = pattern), "size of every", class = "locsvar_unit_diagonal")
  expect_message(restrictions(A0 = replace(pattern, 1, NA)), NA)
})
