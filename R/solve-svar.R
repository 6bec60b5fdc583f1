#' Find every solution of a structural VAR
#'
#' Finds all structures that fit a reduced form and meet the restrictions. Shocks whose restrictions
#' are recursive are solved one after another (the paper's Algorithm 3). The rest fall into blocks,
#' each solved by homotopy continuation, which follows every complex root (Algorithm 1). A
#' heteroskedastic model is solved by an eigen-decomposition (Algorithm 2).
#'
#' Solutions come by falling product of the shocks' own entries of `A0`, in absolute value, or by
#' rising variance rank. An empty set prints why it is empty. [completeness()] says how sure it is
#' that none is missing. A continuum, as sign restrictions alone leave, is for [identified_set()].
#'
#' @section Signs:
#' The normalisation makes each shock's own entry positive. Where that entry is zero, the shock's
#' sign restrictions orient it; failing those, the first of these that is not zero is made positive:
#' its own impact, its own entry of `A0`, and its impacts on the variables in their order. A
#' restriction with a constant, or across shocks, ties down a sign. The normalisation then removes
#' roots instead of flipping them.
#'
#' @section Maximum likelihood:
#' An over-identified model is always estimated by maximum likelihood, with the lag coefficients at
#' least squares. With `estimate = "ml"`, so is a model whose plain estimate has no root; its
#' maximum then lies where two roots meet, so that the rank condition fails there.
#'
#' The search climbs from the roots of an exactly identified part of the model and from up to 100
#' fixed random rotations. That it reaches the highest maximum is **not** guaranteed. Given the best
#' maximum found, the solver returns every structure with the same covariance, and
#' [completeness()] speaks of that step alone. [other_maxima()] lists the lower maxima.
#'
#' @section Shocks known up to order and sign:
#' Breaks in the variances and [separate_shocks()] give *candidates* for the shocks. The solutions
#' are all the ways to name them that meet the restrictions, and all fit equally well. With several
#' breaks, one structure is fitted to all regimes by maximum likelihood, which [lr_test()] tests.
#' The lag coefficients are then estimated again if the model's `method` is `"ml"`.
#'
#' Equalities on top of a likelihood are imposed on it, and [lr_test()] tests them. Structures that
#' normal shocks could not tell apart now differ in likelihood: the solution is the best one that
#' has an admissible labelling, and [other_maxima()] lists the rest. The search starts from the
#' roots of the equalities, from the candidates in many orders, and from random rotations.
#'
#' @param model A model from [reduced_form()], [reduced_form_at()] or [separate_shocks()], a VAR
#'   from vars, a fit from svars, or a fit from `vars::SVAR()` or `vars::BQ()`, which brings its own
#'   restrictions.
#' @param restrictions From [restrictions()] or [ab_restrictions()].
#' @param estimate `"plugin"` takes the reduced form as it is. `"ml"` maximises the likelihood under
#'   the restrictions where that has no root.
#' @param prove Whether to try to certify the roots; see [completeness()].
#' @param max_paths The most paths, or labellings of a heteroskedastic model, to take on. Cyclic
#'   zeros need 24 paths for five variables, 2,640 for seven and over three million for nine.
#' @inheritParams reduced_form
#' @return A `locsvar_solutions`: a list, possibly empty, of solutions. Each has
#'
#' * `impact` (variables by shocks), `A0` (shocks by variables), `Aplus` (shocks by regressors, the
#'   lags first) and `Q`, for the shocks of interest;
#' * `Sigma`, the covariance that it fits;
#' * `number`, its place in the set. Draws use it as their label, except that those of a
#'   heteroskedastic model are labelled by `variance_rank`;
#' * `rank_margin`, how far it is from failing the rank condition: the smallest singular value of
#'   the rank matrix with rows scaled free of units, or in a heteroskedastic model the smallest
#'   relative gap between a shock's variance ratio and another. It is 0 where two roots merge;
#' * where shocks are labelled, the number of each one's `candidate`. With regimes it also has its
#'   variance ratio `lambda`, with a column for each later regime if there are several, and the
#'   `variance_rank` of its candidate in the second regime;
#' * `A` and `B` in an AB-model with all
#'   its shocks, and `found_by_vars` for a fit from vars.
#'
#' With regime-specific structure each matrix has a last dimension for the regime.
#' `as.data.frame()` lists `impact` and `A0`, `summary()` has a row for each solution, and
#' `logLik()` is the likelihood that they share.
#' @seealso [identification()] before, and [impulse_responses()] and [sample_svar()] after.
#' @template example-model
#' @examples
#' solutions <- solve_svar(model, nk)
#' solutions
#' solutions[[2]]$A0
#' @export
solve_svar <- function(model, restrictions = NULL, estimate = c("plugin", "ml"), prove = TRUE,
                       max_paths = 1e5, ...) {
  call <- current_env()
  check_dots_empty(...)
  pair <- pair_up(model, restrictions, call)
  problem <- new_problem(pair$model, pair$restrictions, estimate, prove, max_paths, call)
  solve_problem(pair, problem, call)
}

solve_problem <- function(pair, problem, call) {
  scheme <- problem$scheme
  model <- pair$model
  model$separation <- problem[["separation"]]
  found <- if (is_labelled(scheme)) {
    solve_labelled(problem, model, call)
  } else {
    arguments <- list(problem = problem, threads = check_threads(call = call))
    backend("solve", arguments, reword_for(scheme), call)
  }
  context <- list(model = model, scheme = scheme, completeness = found$completeness)
  context$log_likelihood <- found[["log_likelihood"]]
  context$restrictions <- pair$restrictions
  solutions <- solutions_at(found, context, found$rank_margins)
  if (!is.null(pair$found)) {
    solutions <- mark_found(solutions, pair$found, scheme)
  }
  if (found$completeness == "incomplete") {
    warn_incomplete("Some roots could not be accounted for, so a solution may be missing.")
  }
  warn_indistinct(model, scheme, found$solutions$ranks)
  maxima <- lapply(found$maxima, function(maximum) {
    list(
      shortfall = maximum$shortfall, starts = maximum$starts,
      solution = if (length(maximum$solutions$Q) > 0) solutions_at(maximum, context)[[1]]
    )
  })
  structure(
    new_object(solutions, "locsvar_solutions"),
    context = c(context, list(forms = found$forms, candidates = found$solutions$candidates)),
    search = list(
      found = length(solutions), account = found$account, overidentifying = found$overidentifying,
      maxima = maxima, from_vars = !is.null(pair$found), passed_over = found[["passed_over"]]
    )
  )
}

solutions_at <- function(found, context, rank_margins = NULL) {
  context$forms <- found$forms
  context$candidates <- found$solutions$candidates
  lapply(seq_len(dim(found$solutions$Q)[4]), function(k) {
    solution <- new_solution(context, found$solutions, k, k)
    solution$rank_margin <- rank_margins[k]
    solution
  })
}

# vars stops at a loose tolerance and chooses its own signs.
mark_found <- function(solutions, impact, scheme) {
  gap <- function(solution) {
    units <- sqrt(diag(solution$Sigma))
    ours <- solution$impact / units
    theirs <- impact[, scheme$selected, drop = FALSE] / units
    max(pmin(colSums((ours - theirs)^2), colSums((ours + theirs)^2)))
  }
  gaps <- vapply(solutions, gap, 0)
  for (k in seq_along(solutions)) {
    solutions[[k]]$found_by_vars <- isTRUE(k == which.min(gaps) && gaps[k] < 0.02^2)
  }
  solutions
}

warn_incomplete <- function(message) {
  remedy <- "This happens at or very near a reduced form where roots merge or the rank falls."
  warn_locsvar("incomplete", c(message, i = remedy))
}
