# What the parts of the calibration study share. LOCSVAR_SAMPLES scales their numbers of samples.

source("tests/testthat/helper-results.R")
source("tests/testthat/helper-calibration.R")
`%||%` <- rlang::`%||%`
options(locsvar.threads = 1)

study_sizes <- list(
  "80 periods, 3 variables, 2 lags" = calibration_size(3, 80, 2),
  "200 periods, 4 variables, 4 lags" = calibration_size(4, 200, 4),
  "600 periods, 3 variables, 12 lags" = calibration_size(3, 600, 12)
)

crowded_size <- list("240 periods, 4 variables, 12 lags" = calibration_size(4, 240, 12))

count_samples <- function(usual) {
  ceiling(usual * as.numeric(Sys.getenv("LOCSVAR_SAMPLES", "1")))
}

# The parts whose names start as a word on the command line does, or all if none does.
chosen <- function(parts) {
  named <- vapply(names(parts), function(name) any(startsWith(name, commandArgs(TRUE))), NA)
  if (any(named)) parts[named] else parts
}

# Shares as percentages, in bold where they lie outside `range`.
marked <- function(shares, range, digits = 0) {
  shown <- round(100 * shares, digits)
  text <- formatC(shown, format = "f", digits = digits)
  ifelse(shown < range[1] | shown > range[2], paste0("**", text, "**"), text)
}

# A share outside the range may be noise, so it is pooled with three times as many samples more.
settled <- function(measure, samples, range = c(85, 95), digits = 0) {
  found <- measure(samples)
  shares <- stats::na.omit(found[!rlang::names2(found) %in% c("warned", "beside")])
  if (any(grepl("[*]", marked(shares, range, digits)))) (found + 3 * measure(3 * samples)) / 4 else
    found
}

print_table <- function(title, table) {
  writeLines(c("", paste("###", title), ""))
  writeLines(paste("|", paste(c("", colnames(table)), collapse = " | "), "|"))
  writeLines(paste0("|---", strrep("|--:", ncol(table)), "|"))
  writeLines(paste("|", rownames(table), "|", apply(table, 1, paste, collapse = " | "), "|"))
}

# `size` periods after the model's own presample. Its only other regressor is a constant.
simulated_from <- function(model, size) {
  coefficients <- coef(model)
  p <- model$p
  errors <- matrix(stats::rnorm(size * ncol(model$Sigma)), size) %*% chol(model$Sigma)
  data <- rbind(model$data[seq_len(p), ], errors)
  for (t in p + seq_len(size)) {
    data[t, ] <- data[t, ] + coefficients %*% c(t(data[t - seq_len(p), ]), 1)
  }
  data
}

covers <- function(table, truth) table$lower <= truth & truth <= table$upper

# A cointegrated truth, and zeros that identify its three trends.
cointegrated_truth <- function() {
  quarters <- us_monthly[seq(1, nrow(us_monthly), 3), c("date", "ip", "ppi", "unrate", "ffr")]
  reduced_form(quarters, 3, cointegration = 1)
}
three_trends <- restrictions(
  "long_run[1, 2:3] == 0", "long_run[2, 3] == 0", "long_run[, 4] == 0", normalize = "impact"
)

# By horizon, the share of the responses that a bootstrap of one sample from `truth` covers.
cointegrated_coverage <- function(truth, scheme, size, horizons = c(0, 4, 20)) {
  responses <- c(impulse_responses(solve_svar(truth, scheme), horizons)$values)
  model <- reduced_form(simulated_from(truth, size), truth$p, cointegration = 1)
  fit <- suppressWarnings(suppressMessages(bootstrap_svar(model, scheme, 199)))
  bands <- solution_bands(impulse_responses(fit, horizons))
  # Shocks are compared in the direction of the truth.
  sign <- stats::ave(bands$estimate * responses, bands$shock, FUN = function(x) sign(sum(x)))
  free <- responses != 0
  c(tapply(covers(bands, sign * responses)[free], bands$horizon[free], mean))
}
