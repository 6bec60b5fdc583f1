#' Methods for a reduced form
#'
#' The usual accessors, a summary, and figures of the data and the residuals. All but `coef()`,
#' `print()` and `summary()` need a model with data.
#'
#' @param object,x A model from [reduced_form()], [reduced_form_at()] or [reduced_form_draws()].
#' @param type Whether to draw the `"data"` or the `"residuals"`. Dashed lines mark the breaks. A
#'   model with breaks, or from [separate_shocks()], also has the shocks' fitted `"variances"`, the
#'   weights or probabilities of its `"regimes"`, and the shocks' `"tails"` against the normal's.
#'   The default is the data, or for separated shocks what separates them.
#' @param lags The order of autocorrelation to test: by default 12 for months and otherwise 4, or
#'   less in a short sample.
#' @param ... `plot()` passes these to `autoplot()`. Otherwise they must be empty.
#' @return
#' * `coef()`: a matrix with a row for each equation and a column for each regressor, in the order
#'   of `vars::Bcoef()`. With `lags_break`, a list with one for each regime.
#' * `residuals()` and `fitted()`: matrices of observations by variables, without the first `p`
#'   periods and the omitted ones, and `nobs()` their number of rows.
#' * `logLik()`: the Gaussian log likelihood at the model's coefficients, with each regime's
#'   covariance at its maximum. Its `df` counts the coefficients and the covariances.
#' * `summary()`: a list with the residuals' `deviations` and `correlations` by regime, the
#'   `largest_root` of the companion matrix, the `log_likelihood`, the `proxies`' strength, and
#'   the `residual_tests` of each regime. Autocorrelation is tested by the Breusch-Godfrey test in
#'   the F form of Edgerton and Shukur (1999), and normality by the multivariate Jarque-Bera test.
#'   The first rejects too often in a short cointegrated sample, and the printout then says so.
#' * `autoplot()`: a ggplot, which `plot()` draws.
#' @examples
#' model <- reduced_form(us_monthly, p = 3, breaks = "1984-01")
#' coef(model)[, 1:5]
#' logLik(model)
#' summary(model)
#' autoplot(model, type = "residuals")
#' @name locsvar_model
NULL

#' @rdname locsvar_model
#' @importFrom stats coef
#' @export
coef.locsvar_model <- function(object, ...) {
  check_dots_empty(...)
  one_or_all(coefficient_sets(as_model(object)))
}

#' @rdname locsvar_model
#' @importFrom stats residuals
#' @export
residuals.locsvar_model <- function(object, ...) {
  check_dots_empty(...)
  model <- model_with_data(object, "`residuals()`")
  # Their places no longer tell their dates.
  labels <- if (!is.null(model[["omitted"]])) period_labels(model, sample_positions(model))
  `rownames<-`(model$residuals, labels %||% rownames(model$residuals))
}

#' @rdname locsvar_model
#' @importFrom stats fitted
#' @export
fitted.locsvar_model <- function(object, ...) {
  check_dots_empty(...)
  model <- model_with_data(object, "`fitted()`")
  explained_data(model) - model$residuals
}

#' @rdname locsvar_model
#' @importFrom stats nobs
#' @export
nobs.locsvar_model <- function(object, ...) {
  # Functions in stats pass `use.fallback` to every method.
  length(model_with_data(object, "`nobs()`")$regime)
}

#' @rdname locsvar_model
#' @importFrom stats logLik
#' @export
logLik.locsvar_model <- function(object, ...) {
  check_dots_empty(...)
  model <- model_with_data(object, "`logLik()`")
  n <- length(model$variables)
  regimes <- split.data.frame(model$residuals, model$regime)
  structure(
    sum(vapply(regimes, concentrated_likelihood, 0)),
    df = count_coefficients(model) + model$regimes * n * (n + 1) / 2,
    nobs = length(model$regime), class = "logLik"
  )
}

count_coefficients <- function(model) {
  count <- sum(model$free %||% lengths(coefficient_sets(model)))
  if (!is_cointegrated(model)) {
    return(count)
  }
  own <- model[["cointegration"]] %||% list(rank = NA, restricted = NA)
  trends <- length(model$variables) - own$rank
  count - trends * (trends + (own$restricted != "none"))
}

model_with_data <- function(x, task, call = caller_env()) {
  model <- as_model(x, call)
  check_has_data(model, task, call)
  model
}

# The Gaussian log likelihood of residuals, at the covariance that maximises it.
concentrated_likelihood <- function(residuals) {
  count <- nrow(residuals)
  log_det <- c(determinant(crossprod(residuals) / count)$modulus)
  -count / 2 * (ncol(residuals) * (1 + log(2 * pi)) + log_det)
}
