#' Projection confidence sets
#'
#' Frequentist-valid sets for the whole identified set: every value that some solution takes on a
#' confidence set for the reduced form.
#'
#' The confidence set is the share `level` of the draws with the highest `log_density`: the
#' posterior density or, for bootstrap draws, the likelihood of the original data. It is an error if
#' that is unknown. The values at those draws are sorted into clusters, each cluster gives the
#' interval from its least to its greatest value, and the set is the union of these intervals, which
#' may overlap.
#'
#' With `"switching"` labels each result forms its own clusters, numbered from the lowest, by the
#' rule for anchors below. They show gaps best, but cluster 1 need not be the same structure at two
#' horizons. With `"fixed"` labels a cluster is one structure throughout.
#'
#' A continuous identified set enters whole, as in [robust_regions()], and forms one cluster.
#'
#' Projection is conservative, and the more so the more parameters the VAR has. Draws, on the other
#' hand, give an *inner approximation* to it, which keeps widening with their number.
#'
#' @inheritSection solution_bands Labels and anchors
#' @inheritParams solution_bands
#' @inheritParams robust_regions
#' @param level A probability between 0 and 1.
#' @param labels `"switching"` or `"fixed"`. Only fixed labels use an `anchor`, so giving one makes
#'   them the default.
#' @inheritParams reduced_form
#' @return A data frame with the keys of `x`, then `solution` (the cluster), `lower` and `upper`.
#' @family summaries of draws
#' @template example-model
#' @template example-responses
#' @examples
#' projection_sets(irfs)
#' projection_sets(irfs, labels = "fixed")
#' @export
projection_sets <- function(x, level = 0.9, labels = c("switching", "fixed"), anchor = NULL,
                            bounds = c("attained", "outer"), ...) {
  check_dots_empty(...)
  check_drawn_result(x)
  level <- check_level(level)
  choices <- c("switching", "fixed")
  switching <- check_choice(labels, "labels", choices) == "switching" &&
    !(identical(labels, choices) && !is.null(anchor))
  if (!has_density(x)) {
    stop_locsvar("bad_argument", c(
      "Projection sets keep the draws of highest density, and the density of these is unknown.",
      i = "Give `log_density` to reduced_form_draws(), or use robust_regions()."
    ))
  }
  kept <- densest_draws(x, level)
  if (length(kept) < 2) {
    stop_locsvar("bad_argument", c(
      paste0("Too few draws: a level of ", level, " keeps only one."),
      i = "Raise `level`, or ask for more `draws`."
    ))
  }
  fixed <- solution_labels(x, anchor, kept)
  x <- with_whole_sets(x, bounds)
  if (isTRUE(x[["intervals"]])) {
    switching <- FALSE
    fixed <- x$structures$solution
  }
  # Numbering a draw's solutions in turn gives every cluster that switching can need.
  labels <- if (switching) sequence(x$structures$counts) else fixed
  arguments <- list(kept = kept, switching = switching)
  summary_table(x, "projection_sets", c("solution", "lower", "upper"), arguments, labels)
}
