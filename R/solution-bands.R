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
#' that shock upside down, and its band spans both signs. For responses, a message of class
#' `locsvar_mixed_signs` says so, as does the figure's caption. A sign restriction with
#' `normalize = "signs"` in [restrictions()] removes the cause.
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
  for (sentence in mixed_signs_sentence(x, level, labels)) {
    inform_locsvar("mixed_signs", c(
      sentence,
      i = "Its bands span both signs. Orient it by a sign restriction with `normalize = \"signs\"`."
    ))
  }
  band_table(x, level, labels)
}

# The share of unit columns that point against the rest, along the axis that they lie nearest to.
reversed_share <- function(columns) {
  sides <- crossprod(columns, eigen(tcrossprod(columns), symmetric = TRUE)$vectors[, 1])
  min(mean(sides < -0.5), mean(sides > 0.5))
}

# NULL unless enough draws of a solution are upside down to reach into its band.
mixed_signs_sentence <- function(x, level, labels) {
  if (!inherits(x, "locsvar_responses") || !is.null(x[["scale"]])) {
    return(NULL)
  }
  Q <- x$structures$Q
  cases <- expand.grid(shock = match(x$keys$shock, x$structures$shocks), label = unique(labels))
  share_of <- function(shock, label) {
    max(apply(Q[, shock, , labels == label, drop = FALSE], 3, function(own) {
      reversed_share(matrix(own, nrow(Q)))
    }))
  }
  cases$share <- mapply(share_of, cases$shock, cases$label)
  cases <- cases[cases$share > (1 - level) / 2, ]
  if (nrow(cases) > 0) {
    places <- paste0(
      quoted(x$structures$shocks[cases$shock]), " in ", percent(round(cases$share, 2)),
      " of solution ", cases$label, "'s draws"
    )
    paste0("The normalisation turns a shock upside down: ", enumerate(places, most = 4), ".")
  }
}

band_table <- function(x, level, labels, cells = seq_len(count_cells(x)), call = caller_env()) {
  columns <- c("solution", "mean", "median", "lower", "upper")
  summary_table(x, "solution_bands", columns, list(level = level), labels, cells, call)
}
