test_that("a root is found where its path stalls in a valley of near roots", {
  impact <- matrix(c(
    -0.8, -1, -1, 0, 0, 0, 0.00028, 0, 0.043, 1, 0, -0.0011, 0.53, 0, -1.5e-07,
    1.6e-05, 0, -0.07, -1, 0, 1, 0, 0, -0.22, -4.5e-05
  ), 5)
  solutions <- suppressWarnings(solve_own_zeros(impact))
  expect_length(solutions, 4)
  expect_lt(nearest_gap(solutions, impact, TRUE), 1e-4)
  for (impact in lapply(c(88, 123, 151, 211, 449, 668, 927), lopsided_impact)) {
    solutions <- suppressWarnings(solve_own_zeros(impact, prove = FALSE))
    expect_lt(nearest_gap(solutions, impact, TRUE), 1e-3)
  }
})

test_that("an ill-conditioned root that two routes reach does not fill the place of another", {
  for (impact in lapply(c(1048, 1691), lopsided_impact)) {
    solutions <- suppressWarnings(solve_own_zeros(impact, prove = FALSE))
    expect_length(solutions, 4)
    expect_lt(nearest_gap(solutions, impact, TRUE), 1e-3)
  }
})

test_that("a stalled path that leads to no root nearby is never passed over in silence", {
  impact <- lopsided_impact(1755)
  solutions <- suppressWarnings(solve_own_zeros(impact, prove = FALSE))
  is_found <- nearest_gap(solutions, impact, TRUE) < 1e-3
  expect_true(is_found || completeness(solutions) == "incomplete")
})

test_that("local searches find a root that every route overshoots, and the set is flagged", {
  impact <- lopsided_impact(2219)
  expect_warning(solutions <- solve_own_zeros(impact), class = "locsvar_incomplete")
  expect_lt(nearest_gap(solutions, impact, TRUE), 1e-3)
})
