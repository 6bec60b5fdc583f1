#' How much of a conclusion comes from the prior on rotations
#'
#' The measure of Giacomini and Kitagawa (2021): one less the width of the credible region under the
#' prior that was used, over the width of the region that holds under every prior. Near 0 the data
#' and the restrictions do the work. Near 1 the band is narrow only because of a prior that the data
#' never revise.
#'
#' For a continuous set both regions are the shortest intervals. For isolated solutions they are
#' those of [hpd_regions()] and [robust_regions()], without their gaps.
#'
#' @inheritParams robust_regions
#' @inheritParams reduced_form
#' @return A data frame with the keys of `x`, then `width`, `robust_width` and `informativeness`,
#'   which is 0 for a value that the restrictions fix.
#' @inherit robust_regions references
#' @family summaries of draws
#' @examples
#' model <- reduced_form(us_quarterly, p = 2)
#' signs <- restrictions(
#'   irf["ffr", "policy", 0:1] >= 0, irf["infl", "policy", 0:1] <= 0,
#'   shocks = c(policy = "ffr")
#' )
#' fit <- sample_svar(model, signs, draws = 500, seed = 1)
#' prior_informativeness(impulse_responses(fit, horizon = 4, responses = "gap"))
#' @export
prior_informativeness <- function(x, level = 0.9, bounds = c("attained", "outer"), ...) {
  check_dots_empty(...)
  check_drawn_result(x)
  level <- check_level(level)
  usual <- if (is.null(x$structures[["continuum"]])) {
    hpd_regions(x, level)
  } else {
    needed <- list(needed = count_at_level(x, level))
    summary_table(x, "robust_interval", c("lower", "upper"), needed)
  }
  robust <- robust_table(with_whole_sets(x, bounds), level, "union")
  width_of <- function(regions) {
    cell <- cumsum(!duplicated(regions[names(x$keys)]))
    as.vector(rowsum(regions$upper - regions$lower, cell))
  }
  table <- list2DF(c(cell_keys(x), list(width = width_of(usual), robust_width = width_of(robust))))
  table$informativeness <- pmax(1 - table$width / table$robust_width, 0, na.rm = TRUE)
  table
}
