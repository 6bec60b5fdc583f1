# From separated shocks through the bootstrap to every result and figure.

truth <- planted_mixing(3)
lag <- diag(0.5, 3)
first <- restrictions(shocks = "y1")

test_that("labels keep their shocks across replications, whose bands are about the truth", {
  withr::local_seed(1)
  for (by in separation_methods) {
    model <- separate_quietly(
      planted_model(by, if (by == "distance_covariance") 250 else 800, truth), by
    )
    solutions <- solve_svar(model, first)
    fit <- despite_doubts(bootstrap_svar(model, first, 60, seed = 1))
    impacts <- t(impulse_responses(fit, 0)$values[, 1, , 1])
    for (k in 1:3) {
      loadings <- solve(truth, solutions[[k]]$impact)
      shock <- which.max(abs(loadings))
      own <- solve(truth, impacts[, fit$solution == k]) * sign(loadings[shock])
      expect_equal(unique(apply(own, 2, which.max)), shock, label = by)
      errors <- (loadings * sign(loadings[shock]) - (1:3 == shock)) / apply(own, 1, stats::sd)
      expect_lt(max(abs(errors)), 4)
    }
    bands <- solution_bands(impulse_responses(fit, 0))
    expect_equal(bands$estimate, c(t(sapply(solutions, `[[`, "impact"))))
  }
})

test_that("replications depend on the seed alone, with blocks and bias correction too", {
  model <- reduced_form(us_quarterly, 2)
  for (by in c("student_t", "markov")) {
    shocks <- separate_quietly(model, by)
    run <- function(...) despite_doubts(bootstrap_svar(shocks, restrictions(), 8, seed = 3, ...))
    plain <- run(threads = 1)
    expect_identical(run(threads = 2), plain)
    expect_false(identical(run(method = "block")$Q, plain$Q))
    roots <- function(fit) mean(apply(fit$forms$coefficients[, , 1, ], 3, largest_root, 2))
    expect_gt(roots(run(bias_correct = TRUE)), roots(plain))
    expect_true(all(plain$log_density < c(logLik(shocks))))
  }
  expect_refusal(sample_svar(shocks, restrictions()), "bootstrap_svar")
})

test_that("every result, summary and figure serves every method", {
  model <- reduced_form(us_quarterly, 2)
  policy <- restrictions(impact["ffr", "policy"] > 0, shocks = c(policy = "ffr"))
  for (by in separation_methods) {
    shocks <- separate_quietly(model, by)
    solutions <- despite_doubts(solve_svar(shocks))
    history <- as.data.frame(historical_decomposition(solutions[[2]]))
    total <- rowsum(history$value, paste(match(history$response, model$variables), history$time))
    expect_equal(c(total) + history$baseline[seq_along(total)], c(model$data[-(1:2), ]))
    expect_equal(tcrossprod(as_svarest(solutions[[2]])$B), tcrossprod(shocks$impact))
    expect_equal(predict(solutions), predict(shocks))

    fit <- despite_doubts(bootstrap_svar(shocks, policy, 25, seed = 1))
    file <- withr::local_tempfile()
    saveRDS(fit, file)
    responses <- impulse_responses(readRDS(file), 2)
    summaries <- c(solution_bands, confidence_sets, hpd_regions, robust_regions, mean_range)
    for (summarise in c(summaries, if (by != "distance_covariance") projection_sets)) {
      expect_true(all(is.finite(despite_doubts(summarise(responses))$upper)))
    }
    results <- list(
      responses, despite_doubts(variance_decomposition(fit, 2)), structural_parameters(fit),
      scenario(solutions[1:2], data.frame(ffr = 5), "ffr", 2), counterfactual(solutions[1:2], "ffr")
    )
    others <- list(shocks, summary(shocks), solutions, fit, identification(shocks, policy))
    for (object in c(others, results)) {
      expect_lte(max(nchar(capture.output(print(object)))), 80)
    }
    for (object in list(shocks, responses)) {
      expect_silent(ggplot2::ggplot_build(autoplot(object)))
    }
  }
})

test_that("forecasts go on from the last period's regimes", {
  shocks <- separate_quietly(reduced_form(us_quarterly, 2), "markov")
  covariance <- shocks$impact %*% (shocks$variances[nobs(shocks), ] * t(shocks$impact))
  forecast <- predict(shocks, 1)
  expect_equal(
    forecast$upper - forecast$mean, stats::qnorm(0.95) * sqrt(diag(covariance)), ignore_attr = TRUE
  )
})

test_that("the figures show the fitted variances and the regimes", {
  shocks <- separate_quietly(reduced_form(us_quarterly, 2), "markov")
  expect_equal(ggplot2::layer_data(autoplot(shocks), 2)$y, sqrt(c(shocks$variances)))
  expect_equal(
    ggplot2::layer_data(autoplot(shocks, type = "regimes"), 2)$y, c(shocks$probabilities)
  )
  broken <- reduced_form(us_quarterly, 2, breaks = "1984Q1")
  deviations <- ggplot2::layer_data(autoplot(broken, type = "variances"), 2)$y
  expect_equal(
    deviations[163 * 1:3]^2, sort(eigen(solve(broken$Sigma[[1]], broken$Sigma[[2]]))$values),
    tolerance = 1e-6
  )
  expect_refusal(autoplot(separate_quietly(shocks, "garch"), type = "regimes"), "no regimes")
  expect_refusal(autoplot(reduced_form(us_quarterly, 2), type = "tails"), "only residuals")
})
