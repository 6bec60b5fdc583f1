# Whether rank tests, residual tests and the bands of cointegrated VARs and forecasts do what their
# labels say. The truths are VARs estimated on the bundled data, with Gaussian errors.
# Rscript bench/calibration-everyday.R [samples]
library(locsvar)
options(locsvar.threads = 1)
samples <- as.integer(c(commandArgs(TRUE), 1000)[1])
set.seed(1)

# `size` periods after the model's own presample. Its only other regressor is a constant.
simulate <- function(model, size) {
  coefficients <- coef(model)
  p <- model$p
  errors <- matrix(rnorm(size * ncol(model$Sigma)), size) %*% chol(model$Sigma)
  data <- rbind(model$data[seq_len(p), ], errors)
  for (t in p + seq_len(size)) {
    data[t, ] <- data[t, ] + coefficients %*% c(t(data[t - seq_len(p), ]), 1)
  }
  data
}

report <- function(design, size, nominal, trial) {
  shares <- rowMeans(replicate(samples, trial()))
  cat(sprintf(
    "| %s | %d | %s | %d%% | %.1f%% |\n", names(shares), size, design, nominal, 100 * shares
  ), sep = "")
}

covers <- function(table, truth) table$lower <= truth & truth <= table$upper

stationary <- reduced_form(us_quarterly, 4)
quarters <- us_monthly[seq(1, nrow(us_monthly), 3), c("date", "ip", "ppi", "unrate", "ffr")]
cointegrated <- reduced_form(quarters, 3, cointegration = 1)
three_trends <- restrictions(
  long_run[1, 2:3] == 0, long_run[2, 3] == 0, long_run[, 4] == 0,
  normalize = "impact"
)
horizons <- c(0, 4, 20)

cat("| What | Observations | Model | Nominal | Measured |\n|---|---|---|---|---|\n")
for (size in c(80, 200)) {
  report("4 variables, 3 lags, rank 1", size, 5, function() {
    data <- simulate(cointegrated, size)
    test <- test_cointegration(data, 3, draws = 99)[2, ]
    residual <- summary(reduced_form(data, 3, cointegration = 1))$residual_tests$p_value
    c(
      "Trace test rejects" = test$p_trace, "Eigenvalue test rejects" = test$p_max_eigen,
      "Autocorrelation test rejects" = residual[1], "Normality test rejects" = residual[2]
    ) <= 0.05
  })
  report("3 variables, 4 lags", size, 5, function() {
    residual <- summary(reduced_form(simulate(stationary, size), 4))$residual_tests$p_value
    c("Autocorrelation test rejects" = residual[1], "Normality test rejects" = residual[2]) <= 0.05
  })
  for (scheme in list(cholesky_restrictions(), three_trends)) {
    true_responses <- c(impulse_responses(solve_svar(cointegrated, scheme), horizons)$values)
    kind <- if (identical(scheme, three_trends)) "long-run zeros" else "recursive"
    report(paste("4 variables, 3 lags, rank 1,", kind), size, 90, function() {
      model <- reduced_form(simulate(cointegrated, size), 3, cointegration = 1)
      bands <- solution_bands(impulse_responses(bootstrap_svar(model, scheme, 199), horizons))
      # Shocks are compared in the direction of the truth.
      sign <- ave(bands$estimate * true_responses, bands$shock, FUN = function(x) sign(sum(x)))
      free <- true_responses != 0
      covered <- tapply(covers(bands, sign * true_responses)[free], bands$horizon[free], mean)
      stats::setNames(covered, paste("Bootstrap band covers, horizon", horizons))
    })
  }
  report("3 variables, 4 lags, 1 to 8 periods ahead", size, 90, function() {
    data <- simulate(stationary, size + 8)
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
