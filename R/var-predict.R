#' Forecasts with bands
#'
#' Forecasts from the end of the sample. They need no identification: equivalent structures agree on
#' them.
#'
#' For a model the bands are normal and allow for future shocks alone, as those of vars do. They are
#' too narrow where the sample is short for the number of coefficients, and more so far ahead in
#' persistent series. A warning of class `locsvar_unreliable_bands` comes where an equation's
#' coefficients per observation, times the bands' mean width over their width one period ahead,
#' exceed 0.14. That is about where 90% bands fall below 85%.
#'
#' For draws the bands also allow for the uncertainty of the parameters: they are the quantiles of
#' the mixture of each draw's normal distribution, so no further random numbers are used. With
#' breaks, the last regime goes on.
#'
#' `autoplot()` draws a fan chart. With one `level` it also shades two narrower bands.
#'
#' @param object,x A model from [reduced_form()], solutions or an identified set of one, or draws
#'   from [sample_svar()] or [bootstrap_svar()]. For the figures, a forecast.
#' @param horizon The number of periods ahead; or several, to get just those.
#' @param level The probability of the band, or several.
#' @param exogen The future values of the model's exogenous regressors: one row for each period
#'   ahead, or rows with dates. The constant, the trend and the seasons go on by themselves.
#' @param history How many periods of the data the figure shows.
#' @param ... `plot()` passes these to `autoplot()`. Otherwise they must be empty.
#' @return A data frame of class `locsvar_forecast`, with the columns `response`, `horizon`, `time`,
#'   `mean`, `lower`, `upper` and, if there are several, `level`.
#' @seealso [scenario()] for forecasts under conditions.
#' @examples
#' model <- reduced_form(us_quarterly, p = 2)
#' predict(model, horizon = 4)
#'
#' fit <- sample_svar(model, cholesky_restrictions(), draws = 500, seed = 1)
#' autoplot(predict(fit, horizon = 12))
#' @importFrom stats predict
#' @export
predict.locsvar_model <- function(object, horizon = 8, level = 0.9, exogen = NULL, ...) {
  call <- current_env()
  check_dots_empty(...)
  origin <- forecast_origin(object, call)
  horizons <- check_horizons(horizon, 1, call)
  levels <- check_levels(level, "level")
  outlook <- forecast_outlook(origin$model, max(horizons), exogen, call)
  variables <- origin$model$variables
  cells <- as.double(max(horizons)) * length(variables)
  check_memory(2 * cells * dim(origin$forms$Sigma)[4], "The forecasts", "Ask for fewer.", call)
  shaded <- if (length(levels) > 1) levels else c(levels, levels * 2:1 / 3)
  arguments <- list(
    forms = origin$forms, probabilities = c(rbind(1 - shaded, 1 + shaded)) / 2,
    threads = check_threads(call = call)
  )
  found <- backend("forecast", c(outlook, arguments), call = call)
  if (!inherits(object, "locsvar_draws") && dim(origin$forms$Sigma)[4] == 1) {
    warn_narrow_forecast(origin$model, matrix(found[3, ] - found[2, ], max(horizons)), horizons)
  }
  rows <- expand.grid(band = seq_along(shaded), horizon = horizons, response = seq_along(variables))
  cell <- rows$horizon + (rows$response - 1) * max(horizons)
  fan <- data.frame(
    response = variables[rows$response], horizon = rows$horizon,
    time = outlook$periods$time[rows$horizon], mean = found[1, cell],
    lower = found[cbind(2 * rows$band, cell)], upper = found[cbind(2 * rows$band + 1, cell)],
    level = shaded[rows$band]
  )
  table <- fan[rows$band <= length(levels), seq_len(6 + (length(levels) > 1))]
  structure(
    table,
    row.names = seq_len(nrow(table)), fan = fan, data = data_table(origin$model),
    class = c("locsvar_forecast", "data.frame")
  )
}

#' @rdname predict.locsvar_model
#' @export
predict.locsvar_draws <- predict.locsvar_model

#' @export
predict.locsvar_solutions <- predict.locsvar_model

#' @export
predict.locsvar_solution <- predict.locsvar_model

#' @export
predict.locsvar_identified_set <- predict.locsvar_model

# The model, and the reduced forms to forecast from.
forecast_origin <- function(x, call) {
  if (!inherits(x, "locsvar_model")) {
    structures <- as_structures(x, call, sets = TRUE)
    model <- structures$model
    return(list(model = model, forms = forecast_forms(structures$forms, model)))
  }
  model <- as_model(x, call)
  forms <- model$draws %||% model[["separation"]]$maxima[[1]]$forms %||% model_forms(model)
  list(model = model, forms = forecast_forms(forms, model))
}

# Fat tails can put the fitted covariance far from the residuals', and a normal band needs theirs.
forecast_forms <- function(forms, model) {
  if (has_fitted_sizes(model)) {
    forms$Sigma[] <- model$Sigma
  }
  outlook_forms(forms, model)
}

# The data in long form.
data_table <- function(model) {
  data.frame(
    response = rep(model$variables, each = nrow(model$data)),
    time = rep(model$time, ncol(model$data)), value = c(model$data)
  )
}
