# From data with a break to solutions, draws and responses.

monthly <- reduced_form(us_monthly, 3, breaks = "1984-01")
planted_impact <- matrix(c(1, 0.5, -0.3, 0.2, 1, 0.4, 0.1, -0.6, 1), 3)
planted_lag <- matrix(c(0.5, 0.1, 0, -0.2, 0.4, 0.1, 0, 0.2, 0.6), 3)

solve_quietly <- function(...) {
  suppressWarnings(solve_svar(...), classes = "locsvar_indistinct_ratios")
}

by_rank <- function(n) {
  restrictions(sprintf("variance_rank[%d] == %d", seq_len(n), seq_len(n)))
}

ranks_of <- function(solutions) {
  unname(vapply(solutions, function(solution) solution$variance_rank, 0))
}

test_that("both applications are reproduced by all three methods", {
  for (name in c("hsvar_bundled", "hsvar_paper")) {
    case <- shared_application(name)
    signs <- restrictions(case$restrictions, shocks = unlist(case$shocks))
    for (method in c("ols", "fgls", "ml")) {
      model <- reduced_form(shared_data(case$data), case$p, breaks = case$breaks, method = method)
      every <- solve_quietly(model, restrictions(shocks = unlist(case$shocks)))
      expect_lt(max(abs(vapply(every, `[[`, 0, "lambda") - case$lambda[[method]])), 1e-6)
    }
    candidates <- solve_quietly(model, signs)
    expect_equal(ranks_of(candidates), case$admissible_ranks_ml)
    impact <- vapply(candidates, function(solution) c(solution$impact), numeric(5))
    expect_lt(max(abs(impact - case$impact_ml_by_rank[, case$admissible_ranks_ml])), 1e-6)
  }
})

test_that("the paper's data give the reference posterior, with two solutions at every draw", {
  model <- reduced_form(shared_data("outside/hsvar_paper.csv"), 3, breaks = "1984-01")
  fit <- despite_doubts(sample_svar(model, restrictions(shocks = c(policy = "ffr")), seed = 1))
  ratios <- as.data.frame(structural_parameters(fit, variance_ratio["policy"]))
  means <- tapply(ratios$value, ratios$solution, mean)
  expect_lt(max(abs(means / c(0.100, 0.255, 0.420, 0.640, 1.176) - 1)), 0.02)

  fit <- sample_svar(model, volatility_candidates(), seed = 1)
  expect_equal(as.data.frame(fit)$solutions, rep(2, 2000))
  expect_equal(plausibility(fit), 1)
  expect_output(print(summary(fit)), "[Ee]ffective sample size")
})

test_that("a planted break and structure are recovered", {
  withr::local_seed(1)
  ratios <- c(0.2, 1.5, 8)
  data <- simulate_var(planted_lag, breaking_shocks(c(1800, 1200), ratios) %*% t(planted_impact))
  best <- find_break(data, 1)
  expect_lte(abs(best$row - 1801), 5)
  model <- reduced_form(data, 1, breaks = best)
  solutions <- expect_silent(solve_svar(model, by_rank(3)))
  expect_length(solutions, 1)
  expect_lt(max(abs(solutions[[1]]$impact - planted_impact)), 0.07)
  expect_lt(max(abs(solutions[[1]]$lambda / ratios - 1)), 0.15)
  expect_length(solve_svar(model, restrictions()), 6)

  truth <- companion_responses(list(planted_lag), planted_impact, 2)
  fits <- list(
    sample_svar(model, by_rank(3), 400, seed = 1),
    sample_svar(model, by_rank(3), 400, prior_niw(0, 0.01, 1, 5), seed = 1),
    bootstrap_svar(model, by_rank(3), 400, seed = 1)
  )
  for (fit in fits) {
    bands <- solution_bands(impulse_responses(fit, horizon = 2), level = 0.9)
    place <- cbind(bands$horizon + 1, sapply(bands[c("response", "shock")], match, model$variables))
    expect_lt(max(abs(bands$mean - truth[place]) / (bands$upper - bands$lower)), 1)
    expect_lt(max(bands$upper - bands$lower), 0.2)
  }
})

test_that("only a wanted shock with an indistinct ratio warns", {
  withr::local_seed(1)
  shocks <- breaking_shocks(c(400, 400), c(1, 1, 9))
  model <- reduced_form(simulate_var(planted_lag, shocks %*% t(planted_impact)), 1, breaks = 401)
  ranked <- function(rank) restrictions(variance_rank["y3"] == rank, shocks = "y3")
  expect_silent(solve_svar(model, ranked(3)))
  expect_warning(solve_svar(model, ranked(2)), "y3", class = "locsvar_indistinct_ratios")
})

test_that("a proxy labels the shock that it is correlated with", {
  withr::local_seed(1)
  shocks <- breaking_shocks(c(500, 500), c(0.2, 1.5, 8))
  data <- simulate_var(planted_lag, shocks %*% t(planted_impact))
  proxy <- replace(shocks[, 2] + rnorm(1000), 1:300, NA)
  model <- reduced_form(data, 1, breaks = 501, proxies = proxy)
  labelled <- restrictions(proxy_rank[1, "y2"] == 1, shocks = "y2")
  expect_equal(ranks_of(solve_svar(model, labelled)), 2)
  for (sampler in list(sample_svar, bootstrap_svar)) {
    impact <- as.data.frame(impulse_responses(sampler(model, labelled, 100, seed = 1), horizon = 0))
    expect_equal(unique(impact$solution), 2)
  }
})

test_that("shocks have the estimated variances in each regime", {
  solution <- solve_quietly(monthly, by_rank(5))[[1]]
  shocks <- as.data.frame(structural_shocks(solution))
  after <- shocks$time >= as.Date("1984-01-01")
  variances <- tapply(shocks$value^2, list(factor(shocks$shock, monthly$variables), after), mean)
  expect_equal(variances, cbind(1, solution$lambda), ignore_attr = TRUE)
  expect_equal(
    shocks$value[shocks$shock == "ip"], c(residuals(monthly) %*% solution$A0["ip", ])
  )
})

test_that("regime-specific structure runs from data to responses by regime", {
  withr::local_seed(1)
  # The second shock's impact on the first variable is zero before the break and free after it.
  impacts <- list(rbind(c(1, 0), c(0.5, 1)), rbind(c(1.5, 0.6), c(0.5, 2)))
  lags <- list(diag(0.7, 2), rbind(c(0.2, 0.3), c(0, -0.4)))
  part <- function(impact, lag) simulate_var(lag, matrix(rnorm(6000), 3000) %*% t(impact))
  data <- do.call(rbind, Map(part, impacts, lags))
  model <- reduced_form(data, 1, breaks = 3001, lags_break = TRUE)
  linked <- restrictions(
    impact[1, 2, regime = 1] == 0, impact[2, 1, regime = 1] == impact[2, 1, regime = 2],
    changes = "structure"
  )
  solutions <- solve_svar(model, linked)
  errors <- vapply(solutions, function(solution) max(abs(solution$impact - unlist(impacts))), 0)
  expect_lt(min(errors), 0.1)
  for (solution in solutions) {
    expect_equal(tcrossprod(solution$impact[, , 2]), model$Sigma[[2]])
    expect_equal(solution$impact[2, 1, 1], solution$impact[2, 1, 2])
  }

  label <- which.min(errors)
  truth <- simplify2array(Map(function(lag, b) companion_responses(list(lag), b, 3), lags, impacts))
  largest_error <- function(table, column) {
    table <- table[table$solution == label, ]
    variables <- sapply(table[c("response", "shock")], match, model$variables)
    max(abs(table[[column]] - truth[cbind(table$horizon + 1, variables, table$regime)]))
  }
  expect_lt(largest_error(as.data.frame(impulse_responses(solutions, 3)), "value"), 0.1)
  for (sampler in list(sample_svar, bootstrap_svar)) {
    bands <- solution_bands(impulse_responses(sampler(model, linked, 200, seed = 1), 3))
    expect_setequal(bands$regime, 1:2)
    expect_lt(largest_error(bands, "mean"), 0.1)
  }
})

test_that("three regimes with common lags each get their own structure", {
  model <- reduced_form(us_quarterly, 2, breaks = c("1979Q4", "1990Q1"))
  recursive <- restrictions(impact = ifelse(upper.tri(diag(3)), 0, NA), changes = "structure")
  impact <- solve_svar(model, recursive)[[1]]$impact
  expect_equal(c(impact), c(sapply(model$Sigma, function(Sigma) t(chol(Sigma)))))
  responses <- impulse_responses(sample_svar(model, recursive, 100, seed = 1), horizon = 2)
  expect_setequal(hpd_regions(responses)$regime, 1:3)
})

test_that("every summary and figure works on heteroskedastic draws", {
  fit <- despite_doubts(sample_svar(monthly, volatility_candidates(), 200, seed = 1))
  responses <- impulse_responses(fit, horizon = 3, responses = "ffr")
  expect_setequal(solution_bands(responses)$solution, c(1, 5))
  expect_equal(nrow(projection_sets(responses, labels = "fixed")), 8)
  regions <- hpd_regions(responses, levels = 0.9)
  expect_false(in_pieces(0.3, regions[regions$horizon == 0, ]))
  shares <- as.data.frame(variance_decomposition(fit, horizon = 3))$value
  expect_true(all(shares >= 0 & shares <= 1))
  withr::local_pdf(NULL)
  for (type in c("regions", "draws", "solutions")) {
    expect_silent(plot(responses, type = type))
  }
})

test_that("a tie matters for any shock whose responses are restricted", {
  model <- reduced_form_at(list(diag(3), diag(c(2, 2, 5))))
  third <- function(...) restrictions(variance_ratio[3] > 3, ..., shocks = "y3")
  expect_length(solve_svar(model, third()), 1)
  # No axis passes these, but the mixture (0.9, 0.44, 0) does.
  mixture <- third("impact[1, 1] > 0.8", "impact[2, 1] > 0.3")
  expect_refusal(solve_svar(model, mixture), "y1", "locsvar_not_identified")
})

test_that("every path to a result says once that ratios are indistinct", {
  withr::local_seed(1)
  data <- simulate_var(diag(0.5, 2), breaking_shocks(c(99, 99), c(2, 2)))
  model <- reduced_form(data, 1, breaks = 100)
  starts <- list(
    solve_svar, function(...) sample_svar(..., 50), function(...) bootstrap_svar(..., 50)
  )
  for (start in starts) {
    said <- capture_warnings(summary(impulse_responses(start(model, restrictions(shocks = "y1")))))
    expect_length(grep("cannot be told from another", said), 1)
  }
})
