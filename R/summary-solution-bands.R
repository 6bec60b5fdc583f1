#' Bands for one solution at a time
#'
#' The mean, the median and an equal-tailed interval of each solution's draws: what you would report
#' if you knew that solution to be the true one.
#'
#' Every draw that has the solution counts once, whatever its weight. A solution that few draws have
#' gets an unreliable band; `summary()` of the draws says how common each is. No single band allows
#' for the other solutions.
#'
#' Read the `median` or the `estimate`, not the `mean`, of responses that `scale` sized: they are
#' ratios, and a few draws with a denominator near zero can put the mean outside the band.
#'
#' For a bootstrap these are percentile bands, which do not correct for bias. [confidence_sets()]
#' does, and covers all the solutions at once.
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
#' @param level A probability between 0 and 1, or several.
#' @param anchor `NULL`, or the response that labels the solutions, such as
#'   `list(response = "infl", shock = "policy", horizon = 0)`. It may also give a `regime`.
#' @inheritParams reduced_form
#' @return A data frame with the keys of `x`, then `solution`, `mean`, `median`, `lower`, `upper`,
#'   `estimate` (the value in the point estimate's solution with that label, or `NA` if it has none)
#'   and `level`.
#' @family summaries of draws
#' @template example-model
#' @template example-responses
#' @examples
#' solution_bands(irfs, level = c(0.68, 0.9))
#' solution_bands(irfs, anchor = list(response = "gap", shock = "policy", horizon = 12))
#' @export
solution_bands <- function(x, level = 0.9, anchor = NULL, ...) {
  check_dots_empty(...)
  check_drawn_result(x)
  levels <- check_levels(level, "level")
  labels <- solution_labels(x, anchor)
  report_untold_doubts(x)
  band_table(x, levels, labels)
}

band_table <- function(x, levels, labels, cells = seq_len(count_cells(x)), call = caller_env()) {
  columns <- c("solution", "mean", "median", "lower", "upper", "level")
  table <- summary_table(x, "solution_bands", columns, list(levels = levels), labels, cells, call)
  estimates <- point_values(x, "estimate", labels)[, cells, drop = FALSE]
  table$estimate <- rep(as.vector(estimates), each = length(levels))
  table[c(setdiff(names(table), "level"), "level")]
}

# The values at the `"estimate"` or the `"population"` as labels by cells, NA for a label that it
# lacks. Under an anchor, a solution takes the label that most of its draws have.
point_values <- function(x, point, labels = x$structures$solution) {
  wanted <- sort(unique(labels))
  if (is.null(x[[point]])) {
    return(matrix(NA_real_, length(wanted), count_cells(x)))
  }
  own <- x$structures[[point]]$solution
  if (!identical(labels, x$structures$solution)) {
    commonest <- function(label) which.max(tabulate(labels[x$structures$solution == label]))
    own <- ifelse(own %in% x$structures$solution, vapply(own, commonest, 0L), NA)
    own[own %in% own[duplicated(own)]] <- NA
  }
  matrix(x[[point]], length(own))[match(wanted, own), , drop = FALSE]
}
