#' Inference that holds for any prior over the solutions
#'
#' The data cannot say which of a draw's solutions is the true one. These summaries allow every
#' prior over them at once (Giacomini and Kitagawa, 2021), so they ignore the weights.
#'
#' * `mean_range()` gives the least and the greatest posterior mean: the means of each draw's lowest
#'   and of its highest value. A response with `scale` is a ratio, whose mean need not exist.
#' * `probability_range()` gives the least and the greatest posterior probability that the result
#'   lies from `lower` to `upper`, ends included: the shares of draws with all, and with any, of
#'   their solutions there.
#' * `robust_regions()` gives a region that holds *all* the solutions of at least the share `level`
#'   of the draws, and so has at least that probability under every prior.
#'
#' The `"interval"` is exactly the shortest such interval. The `"union"` may have gaps between
#' clusters of solutions. A search finds it, by giving up the draws at the ends of clusters and then
#' shortening each piece in turn. It is never longer than the interval, or than the
#' [projection_sets()] of the same level with switching labels or the draws' own fixed ones, but it
#' is not proved to be the shortest union.
#'
#' @section Continuous sets:
#' Under sign or narrative restrictions these summaries use each draw's whole identified set, never
#' the rotations that were drawn. They need `rotation_prior = "conditional"` in [sample_svar()].
#' The region is then always an interval, and [prior_informativeness()] compares it with the usual
#' one.
#'
#' Bounds are exact for one shock under linear restrictions; see [identified_set()]. Elsewhere, and
#' for variance shares on all but simple sets, a message of class `locsvar_inexact_bounds` says that
#' they come from local optimisation, which takes far longer: ask only for the horizons and
#' responses that you need. A gap within a set that is not linear is not seen, which can overstate
#' the greatest probability of a bounded hypothesis.
#'
#' @param x Responses, variance shares, parameters or another [locsvar_result] of draws: at least 10
#'   for a region, and 2 for a range.
#' @param lower,upper The ends of the hypothesis.
#' @param level A probability between 0 and 1.
#' @param shape `"union"` or `"interval"`.
#' @param bounds Where a continuous set's bounds are not exact, whether to use values that are
#'   `"attained"` or proved `"outer"` bounds. The truth lies between the two answers.
#' @inheritParams reduced_form
#' @return A data frame with the keys of `x`, then `lower` and `upper`. A region has a row for each
#'   piece.
#' @references Giacomini, R. and Kitagawa, T. (2021). Robust Bayesian inference for set-identified
#'   models. *Econometrica*, 89, 1519--1556.
#' @family summaries of draws
#' @template example-model
#' @template example-responses
#' @examples
#' mean_range(irfs)
#' probability_range(irfs, upper = 0)
#' robust_regions(irfs)
#' robust_regions(irfs, shape = "interval")
#' @export
robust_regions <- function(x, level = 0.9, shape = c("union", "interval"),
                           bounds = c("attained", "outer"), ...) {
  check_dots_empty(...)
  check_drawn_result(x)
  level <- check_level(level)
  shape <- check_choice(shape, "shape", c("union", "interval"))
  x <- with_whole_sets(x, bounds)
  robust_table(x, level, shape)
}

robust_table <- function(x, level, shape, call = caller_env()) {
  arguments <- list(
    needed = count_at_level(x, level),
    kept = if (has_density(x)) densest_draws(x, level) else integer()
  )
  routine <- paste0("robust_", if (isTRUE(x[["intervals"]])) "interval" else shape)
  summary_table(x, routine, c("lower", "upper"), arguments, call = call)
}

#' @rdname robust_regions
#' @export
mean_range <- function(x, bounds = c("attained", "outer"), ...) {
  check_dots_empty(...)
  check_drawn_result(x, fewest = 2)
  x <- with_whole_sets(x, bounds)
  summary_table(x, "mean_range", c("lower", "upper"))
}

#' @rdname robust_regions
#' @export
probability_range <- function(x, lower = -Inf, upper = Inf, bounds = c("attained", "outer"), ...) {
  check_dots_empty(...)
  check_drawn_result(x, fewest = 2)
  if (!is_number(lower)) {
    stop_argument("lower", "a number or -Inf", lower, current_env())
  }
  if (!is_number(upper) || upper < lower) {
    stop_argument("upper", paste("a number of at least `lower`,", lower), upper, current_env())
  }
  x <- with_whole_sets(x, bounds)
  summary_table(x, "probability_range", c("lower", "upper"), list(lower = lower, upper = upper))
}
