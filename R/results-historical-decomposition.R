#' What each shock added to the data
#'
#' Splits every observation after the presample into the effects of each shock's values up to that
#' period, and a baseline.
#'
#' The *baseline* is the path that the variables would have taken from the presample with no shocks:
#' the work of the deterministic terms, the exogenous regressors and the initial conditions. The
#' *remainder* is the effect of the shocks that are not of interest, and is zero if there are none.
#' Effects, baseline and remainder add up to the data. With breaks, each period uses its regime's
#' coefficients. The model must hold data.
#'
#' @inheritParams impulse_responses
#' @inheritParams reduced_form
#' @return A [locsvar_result] by `time`, `response` and `shock`, with the further array `baseline`.
#'   Its data frame has the further columns `baseline` and `remainder`, which are the same for every
#'   shock.
#' @family results
#' @template example-model
#' @examples
#' history <- historical_decomposition(solve_svar(model, nk))
#' tail(as.data.frame(history))
#' plot(history)
#' @export
historical_decomposition <- function(x, ...) {
  check_dots_empty(...)
  call <- current_env()
  structures <- as_structures(x, call)
  sample <- observations(structures, call)
  keys <- list(
    time = sample$time, response = unname(structures$model$variables),
    shock = unname(structures$shocks)
  )
  compute_result(
    function(structures) tabulate_result("contributions", structures, keys, sample, call),
    keys, structures, "Historical decomposition", "locsvar_history",
    baseline = tabulate_result("baseline", structures, keys[1:2], sample, call)
  )
}

# The effect of the shocks that are not of interest, as [solution, time, response].
history_remainder <- function(x) {
  if (length(x$keys$shock) == length(x$keys$response)) {
    return(array(0, dim(x$baseline)))
  }
  data <- utils::tail(x$structures$model$data, length(x$keys$time))
  rep(data, each = nrow(x$values)) - x$baseline - rowSums(x$values, dims = 3)
}

#' @export
as.data.frame.locsvar_history <- function(x, ...) {
  table <- NextMethod()
  cells <- rep_len(seq_len(prod(dim(x$baseline)[-1])), count_cells(x))
  rows <- seq_len(nrow(x$values))
  table$baseline <- cell_values(x$baseline, rows, cells)
  table$remainder <- cell_values(history_remainder(x), rows, cells)
  table
}
