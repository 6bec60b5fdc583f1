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
#' @section Cointegration:
#' With a rank in `cointegration`, the VAR is estimated in error-correction form by Johansen's
#' method. `p` stays the order in levels, and the model holds the VAR in levels, so responses and
#' forecasts are those of the levels. `long_run[]` in [restrictions()] is then the permanent effect
#' on a level. `Sigma` divides by the number of observations. `$cointegration` holds the relations
#' `beta`, their loadings `alpha`, and the residuals' permanent effects `long_run`. Bands come from
#' [bootstrap_svar()], which estimates the relations again and takes the rank as known.
#'
#' | `type` | `restricted` | Trend in the data | In the relations | `ecdet` in urca |
#' |---|---|---|---|---|
#' | `"none"` | | none | nothing | |
#' | `"const"` | `"const"` | none | a constant | `"const"` |
#' | `"const"` | `"none"` (default) | linear | a constant | `"none"` |
#' | `"both"` | `"trend"` (default) | linear | a trend | `"trend"` |
#' | `"both"` | `"none"` | quadratic | a trend | |
#'
#' @section Models from vars and urca:
#' A `varest` brings its own lags and deterministic terms, and keeps the zeros of
#' `vars::restrict()`. A `vec2var` is a cointegrated model, and so is a `ca.jo` with its rank in
#' `cointegration`. In each case `Sigma` is the one behind `vars::irf()`. All take `proxies`; only
#' an unrestricted `varest` takes `breaks`. With a restricted trend, forecasts are those that vars
#' gives for `spec = "transitory"`, whichever `spec` the fit has.
#'
#' @param x The series: a matrix, data frame, `ts`, `zoo` or `xts`. Or a `varest` or `vec2var` from
#'   the vars package, a `ca.jo` from urca, or a fit from BVAR or bsvars.
#' @param p The number of lags, or the criterion of [select_lags()] that chooses it: `"aic"`,
#'   `"bic"`, `"hq"` or `"fpe"`. The choice ignores breaks and cointegration.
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
#' @param max_lag The most lags that a criterion considers. The default is 4 for years, 8 for
#'   quarters, 12 for months and otherwise 10, or fewer in a short sample.
#' @param cointegration The cointegration rank, below the number of variables; see
#'   [test_cointegration()].
#' @param omit Periods to leave out of the likelihood, in any form that `breaks` takes, or stretches
#'   such as `"2020"` and `"2020-03 to 2020-12"`. They stay in the data as lags, so add the `p`
#'   periods after an outlier to be rid of it as a regressor too. They have no [residuals()].
#' @param restricted With cointegration, the deterministic term that enters through the relations
#'   alone: `"const"`, `"trend"` or `"none"`.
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
#' reduced_form(us_quarterly, p = "hq", omit = "1979Q4 to 1982Q4")
#' @export
reduced_form <- function(x, p = "aic", type = c("const", "trend", "both", "none"), season = NULL,
                         exogen = NULL, proxies = NULL, breaks = NULL, lags_break = FALSE,
                         method = c("ml", "fgls", "ols"), max_lag = NULL, cointegration = NULL,
                         omit = NULL, restricted = NULL, sum_proxies = FALSE,
                         sigma_from = c("all", "proxies"), ...) {
  call <- current_env()
  check_dots_empty(...)
  lags_break <- check_flag(lags_break, "lags_break")
  sum_proxies <- check_flag(sum_proxies, "sum_proxies")
  method <- check_choice(method, "method", c("ml", "fgls", "ols"))
  sigma_from <- check_choice(sigma_from, "sigma_from", c("all", "proxies"))
  if (missing(x) || !is_model(x)) {
    type <- if (is.null(cointegration)) type else with_constant(type)
    series <- read_specification(read_series(x, call), type, season, exogen, omit, call)
    model <- specify_model(series, choose_lags(p, max_lag, series, call), call)
    model <- add_cointegration(model, cointegration, restricted, call)
  } else {
    given <- c(
      p = !missing(p), type = !missing(type), max_lag = !is.null(max_lag), omit = !is.null(omit),
      restricted = !is.null(restricted),
      cointegration = !is.null(cointegration) && !inherits(x, "ca.jo")
    )
    if (!inherits(x, c("varest", "vec2var", "ca.jo"))) {
      given <- c(given, proxies = !is.null(proxies), breaks = !is.null(breaks))
      given <- c(given, lags_break = lags_break, sigma_from = sigma_from != "all")
      check_not_given(given, season, exogen, call)
      return(as_model(x, call))
    }
    check_not_given(given, season, exogen, call)
    model <- if (inherits(x, "ca.jo")) johansen_model(x, cointegration, call) else
      vars_model(x, call)
    series <- model_series(model)
  }
  model <- add_regimes(model, series, breaks, lags_break, method, call)
  if (!is.null(proxies)) {
    model$proxies <- read_proxies(proxies, series, sample_positions(model), call, sum_proxies)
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
  if (length(breaks) > 0) {
    check_unconstrained(model, "Estimation with `breaks`", NULL, call)
  }
  own_fit <- lags_break || method == "ml"
  shortest <- shortest_regime(model, own_fit)
  remedy <- if (own_fit && !lags_break) "`method = \"fgls\"` allows shorter regimes."
  regime <- assign_regimes(breaks, series, sample_positions(model), shortest, remedy, call)
  model$regime <- c(regime)
  model$break_rows <- if (!is.null(model[["omitted"]])) attr(regime, "starts")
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
  if (!is.null(model$cointegration)) {
    model <- fit_relations(model, call)
  }
  if (is.null(model$proxies)) model else fit_proxies(model, call)
}
