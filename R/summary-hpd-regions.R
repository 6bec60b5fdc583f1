#' Highest posterior density regions
#'
#' The most probable values of each result, over all solutions together. Where the solutions
#' disagree, a region has several pieces with gaps between them.
#'
#' Each solution counts with its weight: equally within a draw, or as `weights` in [sample_svar()]
#' says. The data never revise those weights, so these regions depend on them in any sample;
#' [robust_regions()] and [projection_sets()] do not.
#'
#' A Gaussian kernel density is sliced at the height that leaves the share `level` of the weight
#' above it (Hyndman, 1996). Each solution, and each distinct mode within one, has its own
#' normal-reference bandwidth, so narrow modes far apart are not smeared together. The ends of a
#' piece are values of draws, so a region never crosses a sign restriction or leaves the range of a
#' share. A value that a restriction fixes gives a point. Where the density is nearly flat, sampling
#' noise can split a piece.
#'
#' @param x Responses, variance shares, parameters or another [locsvar_result], of at least 10
#'   draws.
#' @param levels The probabilities of the regions, between 0 and 1.
#' @inheritParams reduced_form
#' @return A data frame with the keys of `x` (`shock`, `response`, `horizon` and, where it applies,
#'   `regime`; or `parameter`), then `level`, `lower` and `upper`. It has a row for each piece.
#' @references Hyndman, R. J. (1996). Computing and graphing highest density regions. *The American
#'   Statistician*, 50, 120--126.
#' @family summaries of draws
#' @template example-model
#' @template example-responses
#' @examples
#' hpd_regions(irfs, levels = 0.9)
#' @export
hpd_regions <- function(x, levels = c(0.9, 0.75, 0.5, 0.25, 0.1), ...) {
  check_dots_empty(...)
  check_drawn_result(x)
  arguments <- list(levels = check_levels(levels, "levels"))
  summary_table(x, "hpd_regions", c("level", "lower", "upper"), arguments)
}
