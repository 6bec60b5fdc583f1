#' Confidence sets for all the solutions at once
#'
#' An interval for each solution, such that with probability `level` every solution lies in its own.
#' Their union therefore covers the whole identified set, as [projection_sets()] does, but at about
#' half to two thirds of the length.
#'
#' All of a result's intervals cut off the same tail probability of their label's replications: the
#' largest that leaves the share `level` of the replications with all their solutions inside (Beran,
#' 1988). With `simultaneous = TRUE` they must be inside at every horizon in `x`, or in every period
#' or for every parameter. Each interval is then widened to hold the one that corrects for its
#' label's median bias (Efron, 1981). Persistent series also need `bias_correct = TRUE` in
#' [bootstrap_svar()].
#'
#' A solution that only some replications have gets its interval from those, and counts only in
#' them.
#'
#' @section When it is unreliable:
#' The bootstrap needs solutions that move smoothly with the data. Where two roots are about to
#' merge they do not, and some replications lose both. A sign restriction that removes a solution in
#' some replications only does the same. A warning of class `locsvar_unreliable_sets` says so, and
#' [projection_sets()] stays valid. The same warning asks for more replications where the ends of
#' the intervals would rest on fewer than two.
#'
#' @param x Responses, variance shares, parameters or another [locsvar_result] of
#'   [bootstrap_svar()].
#' @param level A probability between 0 and 1.
#' @param simultaneous Whether each response's intervals are to hold at all its horizons at once.
#' @inheritParams reduced_form
#' @return A data frame with the keys of `x`, then `solution`, `lower` and `upper`.
#' @references Beran, R. (1988). Balanced simultaneous confidence sets. *Journal of the American
#'   Statistical Association*, 83, 679-686.
#'
#'   Efron, B. (1981). Nonparametric standard errors and confidence intervals. *Canadian Journal of
#'   Statistics*, 9, 139-158.
#' @family summaries of draws
#' @template example-model
#' @examples
#' fit <- bootstrap_svar(model, nk, draws = 1000, bias_correct = TRUE, seed = 1)
#' irfs <- impulse_responses(fit, horizon = 4, shocks = "policy", responses = "infl")
#' confidence_sets(irfs)
#' confidence_sets(irfs, simultaneous = TRUE)
#' @export
confidence_sets <- function(x, level = 0.9, simultaneous = FALSE, ...) {
  check_dots_empty(...)
  check_drawn_result(x)
  level <- check_level(level)
  simultaneous <- check_flag(simultaneous, "simultaneous")
  if (x$structures$kind != "bootstrap") {
    stop_locsvar("bad_argument", c(
      "Confidence sets need bootstrap replications, but `x` holds posterior draws.",
      i = "Use bootstrap_svar(), or for these draws robust_regions() or projection_sets()."
    ))
  }
  arguments <- list(
    level = level, centres = point_values(x, "population"),
    family = if (simultaneous) length(x$keys[[1]]) else 1
  )
  sets <- summary_table(x, "confidence_sets", c("solution", "lower", "upper", "tail"), arguments)
  report_untold_doubts(x)
  warn_unreliable_sets(x$structures, min(sets$tail))
  sets[names(sets) != "tail"]
}

warn_unreliable_sets <- function(structures, tail) {
  count <- length(structures$counts)
  tally <- structures[["tally"]]
  rootless <- if (is.null(tally)) 0 else tally$without_root / tally$tried
  empty <- if (is.null(tally)) 0 else max(0, 1 - (count + tally$explosive) / tally$tried)
  shares <- c(table(structures$solution)) / count * (1 - empty)
  passing <- shares[shares > 0.05 & shares < 0.95]
  causes <- c(
    if (rootless > 0.02) {
      paste0(percent(round(rootless, 2)), " of the replications had no root, as where two merge.")
    } else if (length(passing) > 0) {
      places <- paste0("solution ", names(passing), " in ", percent(round(passing, 2)))
      paste0("Not every replication has the same solutions: ", enumerate(places, most = 4), ".")
    },
    if (is.null(structures[["orient"]])) {
      "locsvar 0.1.0 saved these replications without what their bias needs, so draw them again."
    },
    if (tail * count < 1) "Their ends are the most extreme replications, so ask for more `draws`."
  )
  if (length(causes) > 0) {
    warn_locsvar("unreliable_sets", c(
      "These sets may cover less often than `level` says.",
      stats::setNames(causes, rep("x", length(causes))),
      i = "`projection_sets()` is wider, and stays valid where solutions merge or vanish."
    ))
  }
}
