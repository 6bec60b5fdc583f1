#' Priors on the reduced form
#'
#' Priors for [sample_svar()] on the coefficients `B` (variables by regressors) and the covariance
#' `Sigma` of a VAR with `n` variables.
#'
#' * `prior_flat()` is proportional to `det(Sigma)^(-(n + 1) / 2)`.
#' * `prior_niw()` is the conjugate normal-inverse-Wishart prior: `Sigma` is inverse Wishart with
#'   `scale` and `df`, and given `Sigma`, equation `i` has normal coefficients with the covariance
#'   `Sigma[i, i] * solve(precision)`. It must be proper.
#' * `prior_minnesota()` is the conjugate form of the Minnesota prior. With `s[j]` the residual
#'   deviation of an autoregression of variable `j`, the coefficient on its lag `l` in equation `i`
#'   has a deviation of about `tightness * s[i] / (s[j] * l^decay)`. The prior is flat on
#'   deterministic and exogenous terms, and has `scale = diag(s^2)` and `df = n + 2`.
#'
#' @section Series in levels:
#' The Minnesota prior alone lets the presample explain too much of a trending series. Two kinds of
#' dummy observation hold that back, as in Giannone, Lenza and Primiceri (2015). Both rest on the
#' mean of the presample, and a smaller number makes each tighter; 1 is usual.
#'
#' * `sum_of_coefficients` favours a unit root in each variable whose `own_lag` is not zero, and no
#'   cointegration.
#' * `initial_observation` favours no change when all variables are at that mean, which allows
#'   cointegration.
#'
#' These two and `tightness` may be `"estimate"`, to be chosen by [marginal_likelihood()].
#'
#' @section Zero coefficients:
#' In a VAR from `vars::restrict()` the prior is conditional on the zeros, and draws come from a
#' Gibbs sampler. They centre on the GLS estimate, where vars uses least squares by equation.
#'
#' @section Breaks:
#' Each regime's covariance has the prior independently, and with `lags_break` so do its
#' coefficients. The prior on the coefficients is then scaled by a fixed covariance, that of the
#' least-squares residuals of the whole sample. Scaled by a regime's own, it would pull that
#' covariance down and feign a break. Draws come from a Gibbs sampler, except under the flat prior
#' with `lags_break`.
#'
#' @param mean The prior mean of the coefficients: one number, or a matrix like `coef(model)` or
#'   its transpose. The regressors are the lags, then the constant and the other terms.
#' @param precision,scale Positive definite matrices, with a row for each regressor and for each
#'   variable. A number or a vector stands for a diagonal matrix.
#' @param df The degrees of freedom, above `n - 1`.
#' @param tightness The prior deviation of the coefficient on a variable's own first lag.
#' @param decay How fast the deviation falls with the lag; zero or more.
#' @param own_lag The prior mean of that coefficient, for all variables or for each: 1 for levels,
#'   0 for growth rates. Other lags have a mean of zero.
#' @param sum_of_coefficients,initial_observation The looseness of each kind of dummy observation,
#'   or `NULL` for none.
#' @inheritParams reduced_form
#' @return A `locsvar_prior`.
#' @seealso [prior_structural()] for a prior on `A0`.
#' @examples
#' prior_flat()
#' prior_minnesota(tightness = 0.1, own_lag = c(0, 1, 1))
#' prior_niw(mean = 0, precision = 0.1, scale = 1, df = 5)
#' @export
prior_flat <- function(...) {
  check_dots_empty(...)
  new_object(list(kind = "flat"), "locsvar_prior")
}

#' @rdname prior_flat
#' @export
prior_niw <- function(mean, precision, scale, df, ...) {
  call <- current_env()
  check_dots_empty(...)
  fields <- list(
    kind = "niw",
    mean = check_prior_numbers(mean, "mean", call),
    precision = check_prior_matrix(precision, "precision", call),
    scale = check_prior_matrix(scale, "scale", call),
    df = check_positive(df, "df")
  )
  check_prior_df(fields$df, NROW(fields$scale), call)
  new_object(fields, "locsvar_prior")
}

#' @rdname prior_flat
#' @export
prior_minnesota <- function(tightness = 0.2, decay = 1, own_lag = 1,
                            sum_of_coefficients = NULL, initial_observation = NULL, ...) {
  check_dots_empty(...)
  if (!is_number(decay) || !is.finite(decay) || decay < 0) {
    stop_argument("decay", "zero or a positive number", decay, current_env())
  }
  fields <- list(
    kind = "minnesota",
    tightness = check_hyperparameter(tightness, "tightness"),
    decay = as.double(decay),
    own_lag = drop(check_prior_numbers(own_lag, "own_lag", current_env()))
  )
  if (!is.null(sum_of_coefficients)) {
    fields$sum_of_coefficients <- check_hyperparameter(sum_of_coefficients, "sum_of_coefficients")
  }
  if (!is.null(initial_observation)) {
    fields$initial_observation <- check_hyperparameter(initial_observation, "initial_observation")
  }
  new_object(fields, "locsvar_prior")
}

check_hyperparameter <- function(x, name, call = caller_env()) {
  if (identical(x, "estimate")) {
    return(x)
  }
  if (!is_number(x) || !is.finite(x) || x <= 0) {
    stop_argument(name, "a positive number or \"estimate\"", x, call)
  }
  as.double(x)
}

minnesota_settings <- function(prior) {
  labels <- c(
    tightness = "tightness", sum_of_coefficients = "sum of coefficients",
    initial_observation = "initial observation"
  )
  values <- unclass(prior)[intersect(names(labels), names(prior))]
  word <- function(value) if (is.character(value)) "to be estimated" else format(signif(value, 4))
  toString(paste(labels[names(values)], vapply(values, word, "")))
}

check_prior_numbers <- function(x, name, call) {
  wanted <- "a finite number, vector or matrix"
  if (missing(x)) {
    stop_argument(name, wanted, call = call)
  }
  if (!is.numeric(x) || length(x) == 0 || length(dim(x)) > 2 || !isTRUE(all(abs(x) < 1e250))) {
    stop_argument(name, wanted, x, call)
  }
  if (is.matrix(x)) unclass(x) + 0 else rlang::set_names(as.double(x), names(x))
}

check_prior_matrix <- function(x, name, call) {
  x <- check_prior_numbers(x, name, call)
  if (!is.matrix(x) && any(x <= 0)) {
    message <- paste0("The prior is improper: `", name, "` must be positive.")
    stop_locsvar("bad_argument", c(message, i = "For a flat prior use `prior_flat()`."), call)
  }
  if (!is.matrix(x)) {
    return(x)
  }
  if (nrow(x) != ncol(x)) {
    stop_argument(name, "a square matrix", x, call)
  }
  label <- paste0("The prior is improper: `", name, "`")
  check_covariance(x, label, colnames(x) %||% paste("row", seq_len(nrow(x))), call, "bad_argument")
}

check_prior_df <- function(df, n, call) {
  if (df <= n - 1) {
    stop_locsvar("bad_argument", c(
      paste0("The prior is improper: with ", n, " variables `df` must be above ", n - 1, "."),
      i = paste0("`df = ", n + 2, "` makes `scale` the prior mean of `Sigma`.")
    ), call)
  }
}

prior_label <- function(prior) {
  switch(prior$kind,
    flat = "flat prior",
    niw = "normal-inverse-Wishart prior",
    minnesota = "Minnesota prior",
    structural = "structural prior"
  )
}

#' @export
summary.locsvar_prior <- function(object, ...) {
  check_dots_empty(...)
  check_format(object)
}

#' @export
print.locsvar_prior <- function(x, ...) {
  check_print_dots(...)
  check_format(x)
  details <- switch(x$kind,
    flat = ", proportional to det(Sigma)^(-(n + 1) / 2)",
    niw = paste(" with", format(x$df), "degrees of freedom"),
    minnesota = paste0(
      " with ", minnesota_settings(x), ", lag decay ", format(x$decay),
      " and a mean of ", enumerate(signif(x$own_lag, 4)), " on own first lags"
    ),
    structural = structural_prior_details(x)
  )
  say("A ", prior_label(x), details, ".")
  invisible(x)
}
