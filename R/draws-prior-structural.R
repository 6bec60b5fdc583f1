#' A prior on the structural coefficients
#'
#' A prior for [sample_svar()] that is placed on `A0` instead of `Sigma`. It is the prior for
#' over-identified models, whose restrictions no draw of an unrestricted reduced form satisfies. It
#' serves any model from [ab_restrictions()], and equalities within the rows of `A0` or within those
#' of `impact`.
#'
#' The free entries of `A0` are independent and normal with a mean of zero, or flat. In a general
#' AB-model, scale each equation so that its error has unit variance. The prior is then flat on its
#' free entries of `A` and uniform on the direction of its row of `B`, times the same normal density
#' of `A0`. It is flat on the reduced form's coefficients, so that the sample counts for its
#' observations less its regressors, as in the estimate.
#'
#' @param scale The prior standard deviation of the free entries of `A0`: one positive number, or a
#'   matrix of them with a row for each shock and a column for each variable. An entry of `A0` is in
#'   the inverse units of its variable. `NULL` gives a flat prior.
#' @param start One solution from [solve_svar()], at which the chain begins.
#' @inheritParams reduced_form
#' @return A `locsvar_prior`.
#' @seealso [prior_flat()] for priors on the reduced form.
#' @examples
#' prior_structural()
#' prior_structural(scale = 10)
#' @export
prior_structural <- function(scale = NULL, start = NULL, ...) {
  call <- current_env()
  check_dots_empty(...)
  if (!is.null(scale)) {
    shaped <- if (is.matrix(scale)) nrow(scale) == ncol(scale) else length(scale) == 1
    usable <- is.numeric(scale) && length(scale) > 0 && isTRUE(all(scale > 1e-150 & scale < 1e150))
    if (!shaped || !usable) {
      stop_argument("scale", "NULL, a positive number or a square matrix of them", scale, call)
    }
    scale <- check_prior_numbers(scale, "scale", call)
  }
  if (!is.null(start)) {
    wanted <- "one solution, such as `solve_svar(model, restrictions)[[1]]`"
    start <- check_object(start, "locsvar_solution", "start", wanted, call)$A0
  }
  new_object(list(kind = "structural", scale = scale, start = start), "locsvar_prior")
}

structural_prior_details <- function(prior) {
  if (is.null(prior$scale)) {
    return(", flat on the free entries of A0")
  }
  deviations <- paste(unique(signif(range(prior$scale), 4)), collapse = " to ")
  paste(", normal on the free entries of A0 with standard deviation", deviations)
}
