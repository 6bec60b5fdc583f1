#' Forecast-error variance shares of every solution
#'
#' The share of each variable's forecast-error variance that each shock of interest explains.
#'
#' Shares are of the total variance, so with fewer shocks than variables they sum to less than 1.
#' A model with breaks has shares for each regime, as if that regime lasted for ever.
#'
#' @inheritParams impulse_responses
#' @inheritParams reduced_form
#' @return A [locsvar_result] with horizons from 1, the one-step forecast.
#' @family results
#' @template example-model
#' @examples
#' variance_decomposition(solve_svar(model, nk), shocks = "policy")
#' @export
variance_decomposition <- function(x, horizon = 20, shocks = NULL, responses = NULL, ...) {
  check_dots_empty(...)
  call <- current_env()
  structures <- as_structures(x, call, sets = TRUE)
  horizons <- check_horizons(horizon, 1L, call)
  regimes <- dim(structures$forms$Sigma)[3]
  selected <- select_cells(structures, horizons, shocks, responses, regimes, call)
  values_of <- function(structures) {
    tabulate_result("variance_shares", structures, selected$keys, selected$arguments, call)
  }
  warn_uncertain_sizes(structures$model)
  title <- "Shares of forecast-error variance"
  compute_result(
    values_of, selected$keys, structures, title, "locsvar_variance_shares",
    quantities = list(term = "variance_share")
  )
}
