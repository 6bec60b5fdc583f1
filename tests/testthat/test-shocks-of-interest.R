test_that("one shock is solved while the others stay open", {
  model <- reduced_form(us_quarterly, p = 2)
  solutions <- solve_svar(
    model, restrictions(impact[1:2, "policy"] == 0, shocks = c(policy = "ffr"))
  )
  expect_length(solutions, 1)
  expect_equal(solutions[[1]]$impact, cbind(policy = t(chol(model$Sigma))[, 3]))
  open <- restrictions(impact[1:2, 3] == 0, shocks = "gap")
  expect_refusal(solve_svar(model, open), "Identified: \"ffr\"", "locsvar_not_identified")
  expect_refusal(sample_svar(model, open), "\"gap\"", "locsvar_not_identified")
})

test_that("solutions that agree on the shocks of interest count once", {
  withr::local_seed(1)
  pattern <- cycle_inside(1, 1)
  A0 <- ifelse(is.na(pattern), stats::rnorm(25, sd = 0.3), 0) + diag(5)
  count <- function(shocks) {
    length(solve_svar(model_fitting(A0), restrictions(A0 = pattern, shocks = shocks)))
  }
  variables <- model_fitting(A0)$variables
  expect_identical(vapply(variables, count, 0L, USE.NAMES = FALSE), c(1L, 2L, 2L, 2L, 1L))
})

test_that("a restriction on a shock that is left open is refused, not guessed at", {
  model <- reduced_form(us_quarterly, p = 2)
  constrained <- restrictions(impact[1:2, 3] == 0, impact[2, 1] >= 0, shocks = "ffr")
  expect_refusal(solve_svar(model, constrained), "could lose solutions", "locsvar_not_identified")
})

test_that("the oil application is reproduced, at the estimate and over draws", {
  expected <- shared_application("oil")
  oil <- shared_data("outside/oil_kilian.csv")
  model <- suppressWarnings(
    reduced_form(oil[1:4], p = 24, proxies = oil$supply_proxy), "locsvar_warning"
  )
  supply <- restrictions(proxy[1, others] == 0, shocks = c(supply = "dprod"), normalize = "impact")
  solutions <- solve_svar(model, supply)
  expect_length(solutions, 1)
  expect_equal(as.vector(solutions[[1]]$impact), expected$impact, tolerance = 1e-8)
  fit <- sample_svar(model, supply, draws = 100, seed = 1)
  expect_true(all(as.data.frame(fit)$solutions == 1))
  impacts <- as.data.frame(impulse_responses(fit, 0, responses = "rpo"))$value
  expect_true(min(impacts) < expected$impact[3] && expected$impact[3] < max(impacts))
})

test_that("two proxies and one zero identify the two tax shocks", {
  tax <- shared_data("outside/tax_mertens_ravn.csv")
  model <- suppressWarnings(reduced_form(tax[1:8], p = 4, proxies = tax[9:10]), "locsvar_warning")
  shocks <- c(personal = "APITR", corporate = "ACITR")
  expect_identical(
    identification(model, restrictions(proxy[, others] == 0, shocks = shocks))$status, "set"
  )
  scheme <- restrictions(proxy[, others] == 0, impact["APITR", "corporate"] == 0, shocks = shocks)
  solutions <- solve_svar(model, scheme)
  expect_length(solutions, 1)
  impact <- solutions[[1]]$impact
  # The proxies' covariances span the two shocks' impacts.
  expect_lt(max(abs(qr.resid(qr(t(model$proxy_cov)), impact))), 1e-10)
  expect_equal(unname(t(impact) %*% solve(model$Sigma, impact)), diag(2))
  expect_equal(impact["APITR", "corporate"], 0)
  expect_warning(
    fit <- bootstrap_svar(model, scheme, 20, method = "block", seed = 1), "13 for \"m_PI\""
  )
  expect_equal(nrow(as.data.frame(fit)), 20)
})

test_that("open shocks that share all their zeros do not stop the others", {
  withr::local_seed(1)
  for (n in 4:6) {
    impact <- diag(n) + matrix(stats::rnorm(n * n, sd = 0.3), n)
    impact[3:n, 1] <- 0
    impact[c(1, seq_len(n)[-(1:4)]), 2] <- 0
    model <- reduced_form_at(tcrossprod(impact), proxy_cov = t(impact[, 1:2] %*% c(0.5, 0.3)))
    text <- c(
      sprintf("proxy[1, %d] == 0", 3:n), zeros_at("impact", 3:n, 1),
      zeros_at("impact", c(1, seq_len(n)[-(1:4)]), 2)
    )
    scheme <- restrictions(text, shocks = c("y1", "y2"))
    solutions <- solve_svar(model, scheme)
    gaps <- vapply(solutions, function(own) max(abs(abs(own$impact) - abs(impact[, 1:2]))), 0)
    expect_lt(min(gaps), 1e-8)
    expect_length(solutions, 2)
    expect_output(print(solutions), "2 admissible")
  }
})
