# The `locsvar_model`: how it is built, and what the backend reads from it.

# `...` sets the fields that a model without data, or with one regime, leaves at their defaults.
new_model <- function(variables, p, origin, ...) {
  fields <- list(
    variables = variables, p = as.integer(p), origin = origin, regimes = 1L,
    Sigma = NULL, lags = NULL, exogenous_coefficients = NULL, lags_break = FALSE, method = "ols",
    proxy_cov = NULL, proxy_shares = NULL, proxies = NULL, first_stage = NULL,
    data = NULL, exogenous = NULL, residuals = NULL, regime = NULL,
    time = NULL, frequency = NULL, rows = NULL,
    type = NULL, season = NULL, free = NULL, draws = NULL, omitted = NULL, cointegration = NULL
  )
  given <- list(...)
  fields[names(given)] <- given
  new_object(fields, "locsvar_model")
}

by_regime <- function(x) {
  if (is.matrix(x)) list(x) else x
}

one_or_all <- function(x) {
  if (length(x) == 1) x[[1]] else x
}

# Stores a list of covariances and a list of variables-by-regressors matrices, with names.
set_parameters <- function(model, Sigma, coefficients, exogenous = colnames(model$exogenous)) {
  variables <- model$variables
  n <- length(variables)
  square <- function(x) matrix(as.double(x), n, n, dimnames = list(variables, variables))
  lags <- function(x) lapply(seq_len(model$p), function(lag) square(x[, (lag - 1) * n + 1:n]))
  rest <- function(x) {
    matrix(x[, n * model$p + seq_along(exogenous)], n, dimnames = list(variables, exogenous))
  }
  model$Sigma <- one_or_all(lapply(Sigma, square))
  model$lags <- one_or_all(lapply(coefficients, lags))
  model$exogenous_coefficients <- one_or_all(lapply(coefficients, rest))
  model
}

# One variables-by-regressors matrix, or one for each regime, in a list.
coefficient_sets <- function(model) {
  join <- function(lags, rest) {
    coefficients <- do.call(cbind, c(unname(lags), list(rest)))
    colnames(coefficients) <- regressor_names(model$variables, model$p, colnames(rest))
    coefficients
  }
  lags <- if (model$lags_break) model$lags else list(model$lags)
  Map(join, lags, by_regime(model$exogenous_coefficients))
}

# The estimate as a single draw.
model_forms <- function(model) {
  n <- length(model$variables)
  sets <- coefficient_sets(model)
  list(
    Sigma = array(as.double(unlist(model$Sigma)), c(n, n, model$regimes, 1)),
    coefficients = array(as.double(unlist(sets)), c(dim(sets[[1]]), length(sets), 1)),
    proxy_cov = array(as.double(model$proxy_cov), c(NROW(model$proxy_cov), n, 1)),
    p = model$p
  )
}

model_design <- function(model) {
  list(
    data = model$data,
    exogenous = model$exogenous,
    omitted = model[["omitted"]] - model$p,
    cointegration = cointegration_design(model),
    proxies = model$proxies %||% matrix(0, length(model$regime), 0),
    p = model$p,
    bounds = c(0L, cumsum(tabulate(model$regime))),
    lags_break = model$lags_break,
    method = model$method,
    sigma_from = model[["sigma_from"]],
    free = if (!is.null(model$free)) model$free + 0
  )
}

is_model <- function(x) {
  inherits(x, c("locsvar_model", "varest", "vec2var", "ca.jo", "bvar", "svars")) || is_bsvars(x)
}

# Whatever a user may pass as `model`.
as_model <- function(x, call = caller_env()) {
  wanted <- "a model from `reduced_form()`, a VAR from vars, or draws of a reduced form"
  if (missing(x)) {
    stop_argument("model", wanted, call = call)
  }
  if (inherits(x, c("varest", "vec2var"))) {
    return(fit_model(vars_model(x, call), call))
  }
  if (inherits(x, "ca.jo")) {
    johansen_model(x, NULL, call)
  }
  if (inherits(x, "bvar")) {
    return(bvar_model(x, call))
  }
  if (inherits(x, "svars")) {
    return(svars_model(x, call))
  }
  if (is_bsvars(x)) {
    return(bsvars_model(x, call))
  }
  check_object(x, "locsvar_model", "model", wanted, call)
  if (!isTRUE(tryCatch(is_consistent(x), error = function(error) FALSE))) {
    message <- "The parts of `model` no longer fit together, so it was altered after it was made."
    stop_locsvar("bad_argument", c(message, i = "Use `reduced_form_at()` to set parameters."), call)
  }
  x
}

is_consistent <- function(model) {
  n <- length(model$variables)
  fits <- function(x, rows, columns) {
    is.numeric(x) && all(dim(x) == c(rows, columns), is.finite(x)) && is.matrix(x)
  }
  Sigma <- by_regime(model$Sigma)
  observations <- length(model$regime)
  all(
    length(Sigma) == model$regimes,
    vapply(Sigma, fits, TRUE, n, n),
    vapply(coefficient_sets(model), function(x) fits(x, n, ncol(x)), TRUE),
    is.null(model$proxy_cov) || fits(model$proxy_cov, nrow(model$proxy_shares), n),
    is.null(model$data) || fits(model$data, observations + model$p + length(model$omitted), n),
    is.null(model$data) || fits(model$residuals, observations, n),
    !is_separated(model) || is_consistent_separation(model)
  )
}

check_has_data <- function(model, task, call) {
  if (is.null(model$data)) {
    stop_locsvar("bad_argument", c(
      paste0("This model has parameters but no data, which ", task, " needs."),
      i = "Estimate the model with `reduced_form()`."
    ), call)
  }
}

# The rows of the data that are observations: those after the presample, unless omitted.
sample_positions <- function(model) {
  setdiff(model$p + seq_len(nrow(model$data) - model$p), model[["omitted"]])
}

# The regime of every period after the presample. A break may fall among omitted ones.
period_regimes <- function(model) {
  periods <- model$p + seq_len(nrow(model$data) - model$p)
  starts <- model[["break_rows"]] %||% sample_positions(model)[diff(c(1, model$regime)) > 0]
  1L + findInterval(periods, starts)
}
