# When the bands of a forecast that takes the estimate for the truth are too narrow.

# Beyond this strain, 90% bands cover under 85%; bench/calibration-limits.R measures it.
most_forecast_strain <- 0.14

# `widths` has the bands' widths as horizons by variables. The coefficients' errors matter by their
# number for the sample, and they pile up over the horizons much as the shocks do.
warn_narrow_forecast <- function(model, widths, horizons) {
  observations <- if (model$lags_break) sum(model$regime == model$regimes) else length(model$regime)
  regressors <- count_estimated(model)
  growth <- mean(t(widths[horizons, , drop = FALSE]) / widths[1, ])
  if (isTRUE(regressors / observations * growth > most_forecast_strain)) {
    has_posterior <- !is_cointegrated(model) && !is_separated(model)
    warn_locsvar("unreliable_bands", c(
      paste0(
        "These bands leave out the error of estimating ", counted(round(regressors), "coefficient"),
        " per equation from ", counted(observations, "observation"),
        ", so 90% bands can cover under 85%."
      ),
      i = paste0(
        "`predict()` of draws from ", if (has_posterior) "`sample_svar()` or ",
        "`bootstrap_svar()` allows for it."
      )
    ))
  }
}

# In the average equation.
count_estimated <- function(model) {
  n <- length(model$variables)
  if (!is.null(model$free)) {
    return(sum(model$free) / n)
  }
  count_regressors(model) - (n - (model[["cointegration"]]$rank %||% n))
}
