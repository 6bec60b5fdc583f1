# Tests of a model's residuals, for its summary.

# A row for each test in each regime. `df2` is NA where the statistic is chi-squared.
residual_tests <- function(model, lags, call) {
  usual <- if (identical(model$frequency, 12)) 12 else 4
  # The test needs room for its own regressors.
  room <- (min(tabulate(model$regime)) - count_regressors(model)) %/% (3 * length(model$variables))
  lags <- check_count(lags %||% max(1, min(usual, room)), "lags", max = 1000, call = call)
  arguments <- list(design = model_design(model), forms = model_forms(model), lags = lags)
  found <- backend("residual_tests", arguments, call = call)
  found[is.nan(found)] <- NA
  data.frame(
    test = c("autocorrelation", "normality"), regime = rep(seq_len(model$regimes), each = 2),
    lags = c(lags, NA), statistic = found[1, ], df = found[2, ],
    df2 = ifelse(is.finite(found[3, ]), found[3, ], NA),
    p_value = stats::pf(
      found[1, ] / ifelse(is.finite(found[3, ]), 1, found[2, ]), found[2, ], found[3, ],
      lower.tail = FALSE
    )
  )
}

describe_residual_tests <- function(tests) {
  for (test in split(tests, seq_len(nrow(tests)))) {
    serial <- test$test == "autocorrelation"
    name <- if (serial) paste("No autocorrelation up to lag", test$lags) else "Normal residuals"
    law <- if (serial) {
      sprintf("LM test, F(%d, %.0f)", test$df, test$df2)
    } else {
      sprintf("Jarque-Bera test, chi-squared(%d)", test$df)
    }
    outcome <- paste0(
      law, " = ", format(test$statistic, digits = 3), ", p ",
      if (isTRUE(test$p_value < 0.001)) "< 0.001" else sprintf("= %.3f", test$p_value)
    )
    say(
      name, if (max(tests$regime) > 1) paste(" in regime", test$regime), ": ",
      if (is.na(test$statistic)) "too few observations to test" else outcome, ".",
      exdent = 2
    )
  }
}

# Unit roots bias the residuals' autocorrelations in a short sample.
oversized_test_sentence <- function(model) {
  if (is_cointegrated(model) && length(model$regime) < 200) {
    paste(
      "With common trends and under 200 observations, the 5% test of autocorrelation rejects a",
      "true model 8% to 10% of the time."
    )
  }
}
