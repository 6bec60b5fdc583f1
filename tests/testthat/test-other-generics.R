test_that("nothing is exported under the names of other packages' generics", {
  generics <- c("irf", "fevd", "Phi", "Psi", "as_draws", "as_draws_df")
  expect_length(intersect(getNamespaceExports("locsvar"), generics), 0)
})

test_that("the generics of vars give its own numbers on a recursive model", {
  skip_if_not_installed("vars")
  var <- vars::VAR(us_quarterly[-1], p = 2)
  solutions <- solve_svar(reduced_form(var), recursive_zeros(3))
  responses <- function(x) vars::irf(x, "gap", n.ahead = 5, cumulative = TRUE, boot = FALSE)
  expect_equal(c(responses(solutions)$values), c(responses(var)$irf$gap))
  expect_equal(c(vars::fevd(solutions[[1]])$values[1, , "ffr", ]), c(vars::fevd(var)$ffr))
  expect_equal(unname(vars::Phi(solutions[[1]], 4)), vars::Psi(var, 4))
  expect_identical(dim(vars::Phi(keynesian_solutions(), 4)), c(3L, 3L, 5L, 2L))
  expect_refusal(vars::irf(solutions, boot = TRUE), "bootstrap_svar")
  expect_refusal(vars::irf(solutions, ortho = FALSE), "`ortho`")
})

test_that("the generics of BVAR reach our results", {
  skip_if_not_installed("BVAR")
  fit <- keynesian_draws(5)
  expect_identical(BVAR::irf(fit, horizon = 3), impulse_responses(fit, 3))
  expect_identical(BVAR::fevd(fit, horizon = 3), variance_decomposition(fit, 3))
})

test_that("posterior gets a row for each solution, with its label and weight", {
  skip_if_not_installed("posterior")
  fit <- keynesian_draws(30, "impact[1, 3] <= -0.03")
  irfs <- impulse_responses(fit, 1, "policy", "gap")
  expected <- by_cell(as.data.frame(irfs))[["policy gap 1"]]
  draws <- posterior::as_draws_df(irfs)
  expect_identical(draws[["irf[gap,policy,1]"]], expected$value)
  expect_equal(draws$solution, expected$solution)
  expect_equal(stats::weights(draws), expected$weight / 30)
  parameters <- unique(as.data.frame(structural_parameters(fit))$parameter)
  expect_identical(posterior::variables(posterior::as_draws_df(fit)), c(parameters, "solution"))
})
