#' The shocks that each solution finds in the data
#'
#' `A0` times the residuals, for every period after the presample. Each draw uses the residuals of
#' its own coefficients.
#'
#' In a heteroskedastic model a shock has unit variance in the first regime and its variance ratio
#' in the second. The model must hold data.
#'
#' @inheritParams impulse_responses
#' @inheritParams reduced_form
#' @return A [locsvar_result] by `time` and `shock`. Times are dates where the data had them.
#' @family results
#' @template example-model
#' @examples
#' shocks <- structural_shocks(solve_svar(model, nk))
#' shocks
#' plot(shocks)
#' @export
structural_shocks <- function(x, ...) {
  check_dots_empty(...)
  call <- current_env()
  structures <- as_structures(x, call, sets = TRUE)
  sample <- observations(structures, call)
  keys <- list(time = sample$time, shock = unname(structures$shocks))
  values_of <- function(structures) {
    tabulate_result("structural_shocks", structures, keys, sample, call)
  }
  compute_result(
    values_of, keys, structures, "Structural shocks", "locsvar_shocks",
    quantities = list(term = "shock")
  )
}

# The data, and for each period after the presample its time, regime and other regressors.
observations <- function(structures, call) {
  model <- structures$model
  if (is.null(model$data)) {
    stop_locsvar("bad_argument", c(
      "This needs the data, and the model holds none.",
      i = "Estimate it with reduced_form(), or give `data` to reduced_form_draws()."
    ), call)
  }
  periods <- nrow(model$data) - model$p
  others <- dim(structures$forms$coefficients)[2] - length(model$variables) * model$p
  # Draws from elsewhere have at most an intercept beside the lags.
  own <- identical(ncol(model$exogenous), as.integer(others))
  list(
    data = model$data,
    exogenous = if (own) model$exogenous else matrix(1, periods, others),
    regime = period_regimes(model),
    time = model$time[model$p + seq_len(periods)]
  )
}
