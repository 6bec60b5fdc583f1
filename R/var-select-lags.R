#' Choose the number of lags
#'
#' The criteria of Akaike, Schwarz, and Hannan and Quinn, and the final prediction error, for every
#' number of lags up to `max_lag` (Lütkepohl, 2005, section 4.3). The smallest value is the best.
#' All the VARs are fitted to the same periods, those after the first `max_lag`, and the numbers are
#' those of `vars::VARselect()`.
#'
#' The criteria aim at forecasts. Responses, and their bands, suffer more from too few lags than
#' from too many, so `"aic"` is the usual choice for a structural VAR.
#'
#' @param x The series, as in [reduced_form()].
#' @inheritParams reduced_form
#' @param exogen Exogenous regressors, as in [reduced_form()].
#' @return A data frame with the columns `p`, `aic`, `bic`, `hq` and `fpe`.
#' @references Lütkepohl, H. (2005). *New Introduction to Multiple Time Series Analysis*. Springer.
#' @examples
#' select_lags(us_quarterly)
#' reduced_form(us_quarterly, p = "bic")
#' @export
select_lags <- function(x, max_lag = NULL, type = c("const", "trend", "both", "none"),
                        season = NULL, exogen = NULL, omit = NULL, ...) {
  call <- current_env()
  check_dots_empty(...)
  series <- read_specification(read_series(x, call), type, season, exogen, omit, call)
  lag_criteria(series, max_lag, call)
}

lag_criteria <- function(series, max_lag, call) {
  max_lag <- check_count(max_lag %||% usual_max_lag(series), "max_lag", call = call)
  longest <- specify_model(series, max_lag, call)
  check_variation(longest$data, call)
  check_not_collinear(longest, call)
  n <- ncol(series$values)
  count <- length(longest$regime)
  lags <- seq_len(max_lag)
  log_det <- vapply(lags, function(p) {
    model <- specify_model(take_periods(series, -seq_len(max_lag - p)), p, call)
    fit <- backend("estimate", list(design = model_design(model), threads = 1), call = call)
    c(determinant(crossprod(fit$residuals) / count)$modulus)
  }, 0)
  regressors <- n * lags + ncol(series$exogenous)
  penalised <- function(weight) log_det + weight * n * regressors / count
  data.frame(
    p = lags, aic = penalised(2), bic = penalised(log(count)), hq = penalised(2 * log(log(count))),
    fpe = ((count + regressors) / (count - regressors))^n * exp(log_det)
  )
}

# A specification without its first periods, which `dropped` gives as negative positions.
take_periods <- function(series, dropped) {
  if (length(dropped) == 0) {
    return(series)
  }
  series$exogenous <- series$exogenous[dropped, , drop = FALSE]
  series$omitted <- series[["omitted"]] - length(dropped)
  take_rows(series, dropped)
}

# Near a perfect fit every criterion prefers the longest VAR, so regressors take at most half of
# the observations.
usual_max_lag <- function(series) {
  usual <- c("1" = 4, "2" = 4, "4" = 8, "12" = 12)[as.character(series$frequency %||% 0)]
  room <- nrow(series$values) - length(series[["omitted"]]) - 2 * ncol(series$exogenous)
  max(1, min(if (is.na(usual)) 10 else usual, room %/% (2 * ncol(series$values) + 1)))
}

# `p` as the user gives it: a number, or the name of a criterion.
choose_lags <- function(p, max_lag, series, call) {
  criteria <- c("aic", "bic", "hq", "fpe")
  if (!rlang::is_string(p) || !p %in% c(criteria, toupper(criteria))) {
    if (!is_number(p)) {
      wanted <- paste("a whole number,", enumerate(quoted(criteria), "or"))
      stop_argument("p", wanted, p, call)
    }
    if (!is.null(max_lag)) {
      message <- "`max_lag` limits the choice of a criterion, but `p` is a number."
      stop_locsvar("bad_argument", c(message, i = "Leave it out, or use `p = \"aic\"`."), call)
    }
    return(check_count(p, "p", call = call))
  }
  table <- lag_criteria(series, max_lag, call)
  best <- which.min(table[[tolower(p)]])
  inform_locsvar("chose_lags", c(
    i = paste0(toupper(p), " chose ", counted(best, "lag"), ", of at most ", nrow(table), "."),
    i = if (best == nrow(table)) "That is the limit, so the best may lie beyond; raise `max_lag`."
  ))
  best
}
