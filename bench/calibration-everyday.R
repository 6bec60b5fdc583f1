# Whether rank tests, residual tests and the bands of cointegrated VARs and forecasts do what their
# labels say. The truths are VARs estimated on the bundled data, with Gaussian errors.
# Rscript bench/calibration-everyday.R [samples]
library(locsvar)
source("bench/helper-calibration.R")
samples <- as.integer(c(commandArgs(TRUE), 1000)[1])
set.seed(1)

report <- function(design, size, nominal, trial) {
  measure <- function(count) rowMeans(replicate(count, suppressWarnings(trial())))
  shares <- if (nominal == 5) settled(measure, samples, c(2, 8), 1) else measure(samples)
  cat(sprintf(
    "| %s | %d | %s | %d%% | %.1f%% |\n", names(shares), size, design, nominal, 100 * shares
  ), sep = "")
}

stationary <- reduced_form(us_quarterly, 4)
cointegrated <- cointegrated_truth()

cat("| What | Observations | Model | Nominal | Measured |\n|---|---|---|---|---|\n")
for (size in c(80, 200)) {
  report("4 variables, 3 lags, rank 1", size, 5, function() {
    data <- simulated_from(cointegrated, size)
    test <- test_cointegration(data, 3, draws = 99)[2, ]
    residual <- summary(reduced_form(data, 3, cointegration = 1))$residual_tests$p_value
    c(
      "Trace test rejects" = test$p_trace, "Eigenvalue test rejects" = test$p_max_eigen,
      "Autocorrelation test rejects" = residual[1], "Normality test rejects" = residual[2]
    ) <= 0.05
  })
  report("3 variables, 4 lags", size, 5, function() {
    model <- reduced_form(simulated_from(stationary, size), 4)
    residual <- summary(model)$residual_tests$p_value
    c("Autocorrelation test rejects" = residual[1], "Normality test rejects" = residual[2]) <= 0.05
  })
  for (scheme in list(cholesky_restrictions(), three_trends)) {
    kind <- if (identical(scheme, three_trends)) "long-run zeros" else "recursive"
    report(paste("4 variables, 3 lags, rank 1,", kind), size, 90, function() {
      covered <- cointegrated_coverage(cointegrated, scheme, size)
      stats::setNames(covered, paste("Bootstrap band covers, horizon", names(covered)))
    })
  }
  report("3 variables, 4 lags, 1 to 8 periods ahead", size, 90, function() {
    data <- simulated_from(stationary, size + 8)
    model <- reduced_form(head(data, -8), 4)
    posterior <- sample_svar(model, cholesky_restrictions(), 200)
    fits <- list(
      "Forecast of a model" = model, "Forecast of a posterior" = posterior,
      "Forecast of a bootstrap" = bootstrap_svar(model, cholesky_restrictions(), 200)
    )
    future <- tail(data, 8)
    paths <- list(ffr = future[, "ffr"])
    given <- solution_bands(scenario(posterior, paths, future_shocks = TRUE))
    covered <- c(
      vapply(fits, function(fit) mean(covers(predict(fit), c(future))), 0),
      "Scenario with future shocks" = mean(covers(given, c(future))[given$response != "ffr"])
    )
    stats::setNames(covered, paste(names(covered), "covers"))
  })
}
