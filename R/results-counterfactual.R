#' The past without some shocks
#'
#' What the variables would have been had the named shocks been zero from `from` to `to`, with all
#' other shocks as they were. Equivalent structures disagree on it, so there is a result for each
#' solution. Without any shock at all it is the baseline of [historical_decomposition()].
#'
#' @inheritParams impulse_responses
#' @param without Names or positions among the shocks of interest.
#' @param from,to The first and the last period without them, in any form that `breaks` takes in
#'   [reduced_form()]. A year as `to` lasts to its end. The default is the whole sample. The result
#'   covers the whole sample either way, since effects outlast their shocks.
#' @inheritParams reduced_form
#' @return A [locsvar_result] by `time` and `response`. Its data frame has the further column
#'   `actual`.
#' @family results
#' @template example-model
#' @examples
#' no_volcker <- counterfactual(solve_svar(model, nk), "policy", from = "1979Q4", to = "1982Q4")
#' autoplot(no_volcker)
#' @export
counterfactual <- function(x, without, from = NULL, to = NULL, ...) {
  call <- current_env()
  check_dots_empty(...)
  structures <- as_structures(x, call)
  sample <- observations(structures, call)
  model <- structures$model
  if (missing(without) || is.null(without)) {
    stop_argument("without", "names or positions of shocks", without, call)
  }
  without <- check_selection(without, "without", structures$shocks, "shock", call)
  window <- c(
    window_end(from, "from", min, model, call) %||% (model$p + 1),
    window_end(to, "to", max, model, call) %||% nrow(model$data)
  )
  labels <- period_labels(model, window)
  if (window[1] > window[2]) {
    message <- paste0("`from` is ", labels[1], ", which is after `to`, ", labels[2], ".")
    stop_locsvar("bad_argument", message, call)
  }
  keys <- list(time = sample$time, response = unname(model$variables))
  arguments <- list(without = without, first = window[1] - model$p, last = window[2] - model$p)
  values_of <- function(structures) {
    tabulate_result("counterfactual", structures, keys, c(sample, arguments), call)
  }
  title <- paste0(
    "Without ", enumerate(structures$shocks[without]), " shocks from ", labels[1], " to ", labels[2]
  )
  compute_result(values_of, keys, structures, title, "locsvar_counterfactual", window = window)
}

window_end <- function(date, argument, end, model, call) {
  if (is.null(date)) {
    return(NULL)
  }
  if (length(split_periods(date, model, argument, call)) != 1) {
    stop_argument(argument, "one date", date, call)
  }
  end(stretch_positions(date, model, model$p, argument, call))
}

#' @export
as.data.frame.locsvar_counterfactual <- function(x, ...) {
  table <- NextMethod()
  table$actual <- rep(c(utils::tail(x$structures$model$data, length(x$keys$time))), nrow(x$values))
  table
}
