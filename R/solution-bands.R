#' Bands for one solution at a time
#'
#' The mean, the median and an equal-tailed interval of each solution's draws: what you would report
#' if you knew that solution to be the true one.
#'
#' Every draw that has the solution counts once, whatever its weight. A solution that few draws have
#' gets an unreliable band; `summary()` of the draws says how common each is. No single band allows
#' for the other solutions.
#'
#' Where the entry that normalises a shock's sign can be near zero, some draws of one solution have
#' that shock upside down, and its band spans both signs. [hpd_regions()] shows the two apart; a
#' sign restriction with `normalize = "signs"` in [restrictions()] removes the cause.
#'
#' @section Labels and anchors:
#' A label means the same structure in every draw. By default it is that of the nearest solution at
#' the estimate, or the variance rank in a heteroskedastic model.
#'
#' An anchor labels by one response instead, with the rule of Bacchiocchi and Kitagawa (2025). In
#' the draws with the most distinct values of that response, labels rise with it. In other draws the
#' values keep their order and take the labels whose means are nearest, in units of each label's
#' standard deviation; a pooled one serves where a single draw has the most values. Solutions of a
#' draw that agree on the anchor share a label.
#'
#' The anchor is the plain response to a shock of unit variance. It need not be among the results in
#' `x`, and it labels responses, variance shares and parameters alike.
#'
#' @inheritParams hpd_regions
#' @param level A probability between 0 and 1.
#' @param anchor `NULL`, or the response that labels the solutions, such as
#'   `list(response = "infl", shock = "policy", horizon = 0)`. It may also give a `regime`.
#' @inheritParams reduced_form
#' @return A data frame with the keys of `x`, then `solution`, `mean`, `median`, `lower` and
#'   `upper`.
#' @family summaries of draws
#' @template example-model
#' @template example-responses
#' @examples
#' solution_bands(irfs)
#' solution_bands(irfs, anchor = list(response = "gap", shock = "policy", horizon = 12))
#' @export
solution_bands <- function(x, level = 0.9, anchor = NULL, ...) {
  check_dots_empty(...)
  check_drawn_result(x)
  level <- check_level(level)
  labels <- solution_labels(x, anchor)
  band_table(x, level, labels)
}

band_table <- function(x, level, labels, cells = seq_len(count_cells(x)), call = caller_env()) {
  columns <- c("solution", "mean", "median", "lower", "upper")
  summary_table(x, "solution_bands", columns, list(level = level), labels, cells, call)
}
