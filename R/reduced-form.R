#' Estimate the reduced form of a VAR
#'
#' Fits \eqn{y_t = B_1 y_{t-1} + \dots + B_p y_{t-p} + C x_t + u_t}{y[t] = B1 y[t-1] + ... +
#' Bp y[t-p] + C x[t] + u[t]} by least squares, where \eqn{x_t}{x[t]} holds the deterministic and
#' exogenous terms and \eqn{u_t}{u[t]} has the covariance `Sigma`, or one for each regime.
#'
#' @section Data:
#' `x`, `exogen` and `proxies` may have dates in any column or in the row names: as `Date`,
#' `POSIXct`, `yearmon`, `yearqtr` or a Stata date from haven; as text such as `1965Q1`, `1965 Q1`,
#' `1965:1`, `1965-01`, `1965M01`, `01/04/1965` or `Jan 1965`; or as numbers such as `1965`,
#' `1965.25` or `196501`, or a year beside a quarter or a month. The order of day and month is taken
#' from the whole column. A time that is midnight in another zone stands for the day that starts
#' there. Two dated inputs are aligned by date, and must have the same frequency.
#'
#' A column that behaves like a clock but cannot be read as one is refused, whatever its name:
#' two-digit years, a count of days, or the codes that `ts()` makes of text. In `exogen` a counter,
#' a column of whole years or one named `trend` is a regressor. A value such as -999 or 123456789,
#' far from the rest of its column, gets a warning of class `locsvar_missing_code`.
#'
#' Rows are put in order of time, rows with neither date nor data are left out, and series that
#' start or end at different dates are trimmed to their common sample. A message of class
#' `locsvar_tidied_data` says what was done. A gap, a repeated date, a missing value inside the
#' sample, or text that is not a number is an error that names the place. Daily data may skip up
#' to ten days.
#'
#' @section Breaks:
#' With common coefficients, `"ols"` uses least squares, `"fgls"` takes one step of generalised
#' least squares from there, and `"ml"` iterates to a maximum of the Gaussian likelihood. A regime
#' needs more observations than there are variables. For `"ml"` and `lags_break` it needs as many
#' as regressors and variables together, since the likelihood is unbounded with fewer.
#'
#' @section Proxies:
#' A proxy may be censored at zero, and `NA` where it is not observed. `$first_stage` holds the
#' homoskedastic F statistic of each variable's residual on each proxy. If a proxy's largest is
#' below 10 there is a warning of class `locsvar_weak_proxy`, and only [weak_proxy_sets()] can be
#' relied on.
#'
#' @section Models from vars:
#' A `varest` brings its own lags and deterministic terms, and keeps the zeros of
#' `vars::restrict()`. A `vec2var` keeps its coefficients, and its `Sigma` divides by the number of
#' observations. In each case `Sigma` is the one behind `vars::irf()`. Both take `proxies`; only
#' an unrestricted `varest` takes `breaks`.
#'
#' @param x The series: a matrix, data frame, `ts`, `zoo` or `xts`. Or a `varest` or `vec2var` from
#'   the vars package, or a fit from BVAR or bsvars.
#' @param p The number of lags.
#' @param type The deterministic terms: a constant, a linear trend, both or none.
#' @param season The number of seasons, for centred seasonal dummies.
#' @param exogen,proxies Exogenous regressors, and external instruments for the shocks. Each is a
#'   vector, matrix or data frame with one row for each row of `x`, or has dates and is aligned by
#'   them.
#' @param breaks The first period of each new regime: a date, text such as `"1984-01"` or
#'   `"1984Q1"`, `c(1984, 1)`, `198401`, a row number of `x`, or the result of [find_break()]. Give
#'   several in a vector or a list. In daily or weekly data `c(2008, 10)` is October 2008.
#' @param lags_break Whether all the coefficients change at the breaks too.
#' @param method How coefficients that are common to the regimes are estimated.
#' @param sum_proxies Whether to add up dated proxies, such as daily surprises, within each period
#'   of `x`. Between a proxy's first and last value, a period without a row counts as zero.
#' @param sigma_from The residuals that `Sigma` is estimated on: `"all"`, or with `"proxies"` those
#'   from the proxies' first observation to their last, as in Gertler and Karadi (2015). It then
#'   divides by their number less the regressors. This changes the size of a proxy's shock, not the
#'   shape of its responses.
#' @param ... Must be empty.
#' @return A `locsvar_model`, with [methods][locsvar_model] and these fields among others:
#' * `Sigma`: the residual covariance, divided by observations less regressors. With breaks it is a
#'   list, and each regime's is divided by its own number of residuals.
#' * `lags`: a list of `p` matrices; with `lags_break`, one such list for each regime.
#' * `proxy_cov`: proxies by variables, the covariance with the residuals over the observed rows.
#' @seealso [reduced_form_at()] for known parameters, [reduced_form_draws()] for draws made
#'   elsewhere.
#' @examples
#' model <- reduced_form(us_quarterly, p = 2)
#' model
#' model$Sigma
#'
#' reduced_form(us_monthly, p = 3, breaks = "1984-01")
#' @export
reduced_form <- function(x, p, type = c("const", "trend", "both", "none"), season = NULL,
                         exogen = NULL, proxies = NULL, breaks = NULL, lags_break = FALSE,
                         method = c("ml", "fgls", "ols"), sum_proxies = FALSE,
                         sigma_from = c("all", "proxies"), ...) {
  call <- current_env()
  check_dots_empty(...)
  lags_break <- check_flag(lags_break, "lags_break")
  sum_proxies <- check_flag(sum_proxies, "sum_proxies")
  method <- check_choice(method, "method", c("ml", "fgls", "ols"))
  sigma_from <- check_choice(sigma_from, "sigma_from", c("all", "proxies"))
  if (missing(x) || !is_model(x)) {
    series <- read_series(x, call)
    model <- specify_model(series, p, type, season, exogen, call)
  } else {
    given <- c(p = !missing(p), type = !missing(type))
    if (!inherits(x, c("varest", "vec2var"))) {
      given <- c(given, proxies = !is.null(proxies), breaks = !is.null(breaks))
      given <- c(given, lags_break = lags_break, sigma_from = sigma_from != "all")
      check_not_given(given, season, exogen, call)
      return(as_model(x, call))
    }
    check_not_given(given, season, exogen, call)
    model <- vars_model(x, call)
    if (length(breaks) > 0) {
      check_unconstrained(model, "Estimation with `breaks`", NULL, call)
    }
    series <- model_series(model)
  }
  model <- add_regimes(model, series, breaks, lags_break, method, call)
  if (!is.null(proxies)) {
    model$proxies <- read_proxies(proxies, series, model$p, call, sum_proxies)
  }
  if (sigma_from == "proxies") {
    model <- with_sigma_from_proxies(model, call)
  }
  fit_model(model, call)
}

# `given` flags the other arguments that the user set, of those that a fitted model has fixed.
check_not_given <- function(given, season, exogen, call) {
  given <- names(which(c(given, season = !is.null(season), exogen = !is.null(exogen))))
  if (length(given) > 0) {
    stop_locsvar("bad_argument", c(
      paste0("The fitted model in `x` already fixes ", enumerate(paste0("`", given, "`")), "."),
      i = "Leave that out, or pass the data instead of the model."
    ), call)
  }
}

report_tidying <- function(table) {
  if (length(table$notes) > 0) {
    inform_locsvar("tidied_data", rlang::set_names(table$notes, "i"))
  }
}

# A model with its data and regressors, not yet estimated.
specify_model <- function(series, p, type, season, exogen, call) {
  p <- check_count(p, "p", call = call)
  type <- check_choice(type, "type", c("const", "trend", "both", "none"), call)
  report_tidying(series)
  total <- nrow(series$values)
  if (!is.null(season)) {
    season <- check_count(season, "season", min = 2, max = max(2, min(total, 1000)), call = call)
  }
  exogenous <- deterministic_terms(total, type, season)
  if (!is.null(exogen)) {
    exogen <- align_series(exogen, series, "exogen", "exo", call, "regressors")
    report_tidying(exogen)
    exogenous <- cbind(exogenous, exogen$values)
  }
  check_sample_size(series$values, p, ncol(exogenous), call)
  exogenous <- exogenous[-seq_len(p), , drop = FALSE]
  check_complete(exogenous, take_rows(series, -seq_len(p)), "exogen", call)
  colnames(exogenous) <- if (ncol(exogenous) > 0) make.unique(colnames(exogenous))
  data_model(series, p, exogenous, "data", type = type, season = season)
}

data_model <- function(series, p, exogenous, origin, ...) {
  new_model(
    colnames(series$values), p, origin,
    data = series$values, exogenous = exogenous, regime = rep(1L, nrow(exogenous)),
    time = series$time %||% series$rows, frequency = series$frequency, rows = series$rows, ...
  )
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

count_regressors <- function(model) {
  length(model$variables) * model$p + ncol(model$exogenous)
}

# With `own_fit`, the coefficients could otherwise fit the regime exactly.
shortest_regime <- function(model, own_fit) {
  length(model$variables) + if (own_fit) count_regressors(model) else 1
}

add_regimes <- function(model, series, breaks, lags_break, method, call) {
  if (lags_break && length(breaks) == 0) {
    message <- "`lags_break = TRUE` lets the coefficients change at `breaks`, but none is given."
    stop_locsvar("bad_argument", c(message, i = "Give the date in `breaks`."), call)
  }
  own_fit <- lags_break || method == "ml"
  shortest <- shortest_regime(model, own_fit)
  remedy <- if (own_fit && !lags_break) "`method = \"fgls\"` allows shorter regimes."
  model$regime <- assign_regimes(breaks, series, model$p, shortest, remedy, call)
  model$regimes <- max(model$regime)
  model$lags_break <- lags_break
  if (model$regimes > 1 && !lags_break) {
    model$method <- method
  }
  if (model$regimes > 2 && model$method != "ols") {
    check_pooled_size(model, call)
  }
  model
}

# With more than two regimes, GLS solves for all the coefficients at once.
check_pooled_size <- function(model, call) {
  unknowns <- as.double(length(model$variables)) * count_regressors(model)
  remedy <- "Use fewer lags, a single break, or `lags_break = TRUE`."
  check_memory(3 * unknowns^2, "GLS over more than two regimes", remedy, call)
}

# Estimates a specified model. A `vec2var` comes with its estimates.
fit_model <- function(model, call) {
  if (is.null(model$Sigma)) {
    check_variation(model$data, call)
    check_not_collinear(model, call)
    fit <- backend("estimate", list(design = model_design(model), threads = 1), call = call)
    slices <- function(x) lapply(seq_len(dim(x)[3]), function(i) matrix(x[, , i, 1], nrow(x)))
    model <- set_parameters(model, slices(fit$forms$Sigma), slices(fit$forms$coefficients))
    model$residuals <- structure(fit$residuals, dimnames = list(NULL, model$variables))
  }
  check_residual_rank(model, call)
  if (is.null(model$proxies)) model else fit_proxies(model)
}
