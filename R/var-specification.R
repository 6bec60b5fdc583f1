# What a VAR is to be fitted on: its series, its other regressors and the periods that it omits.

# `series` with these further fields. `exogenous` has a row for every period.
read_specification <- function(series, type, season, exogen, omit, call) {
  series$type <- check_choice(type, "type", c("const", "trend", "both", "none"), call)
  report_tidying(series)
  total <- nrow(series$values)
  if (!is.null(season)) {
    most <- max(2, min(total, 1000))
    series$season <- check_count(season, "season", min = 2, max = most, call = call)
  }
  series$exogenous <- deterministic_terms(total, series$type, series[["season"]])
  if (!is.null(exogen)) {
    exogen <- align_series(exogen, series, "exogen", "exo", call, "regressors")
    report_tidying(exogen)
    series$exogenous <- cbind(series$exogenous, exogen$values)
    colnames(series$exogenous) <- make.unique(colnames(series$exogenous))
  }
  if (length(omit) > 0) {
    series$omitted <- as.integer(stretch_positions(omit, series, 0, "omit", call))
  }
  series
}

report_tidying <- function(table) {
  if (length(table$notes) > 0) {
    inform_locsvar("tidied_data", rlang::set_names(table$notes, "i"))
  }
}

deterministic_terms <- function(total, type, season) {
  periods <- as.double(seq_len(total))
  terms <- cbind(const = 1, trend = periods)
  kept <- c(type %in% c("const", "both"), type %in% c("trend", "both"))
  seasons <- if (!is.null(season)) {
    dummies <- outer((periods - 1) %% season + 1, seq_len(season - 1), "==") - 1 / season
    structure(dummies, dimnames = list(NULL, paste0("sd", seq_len(season - 1))))
  }
  cbind(terms[, kept, drop = FALSE], seasons)
}

# Whether each regressor after the lags is the "const", the "trend", a "season" or "exogen".
regressor_roles <- function(model) {
  type <- model$type %||% "none"
  roles <- c(colnames(deterministic_terms(1, type, NULL)), rep("season", max(0, model$season - 1)))
  c(roles, rep("exogen", ncol(model$exogenous) - length(roles)))
}

# A model with `p` lags, not yet estimated.
specify_model <- function(series, p, call) {
  omitted <- series[["omitted"]][series[["omitted"]] > p]
  check_sample_size(series$values, p, ncol(series$exogenous), call, length(omitted))
  exogenous <- series$exogenous[-seq_len(p), , drop = FALSE]
  check_complete(exogenous, take_rows(series, -seq_len(p)), "exogen", call)
  data_model(
    series, p, exogenous, "data",
    type = series$type, season = series[["season"]], omitted = if (length(omitted) > 0) omitted
  )
}

data_model <- function(series, p, exogenous, origin, omitted = NULL, ...) {
  new_model(
    colnames(series$values), p, origin,
    data = series$values, exogenous = exogenous, omitted = omitted,
    regime = rep(1L, nrow(exogenous) - length(omitted)),
    time = series$time %||% series$rows, frequency = series$frequency, rows = series$rows, ...
  )
}
