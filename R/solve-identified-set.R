#' The whole identified set, even when it is a continuum
#'
#' Every structure that fits the reduced form and meets the restrictions. Pass it to
#' [impulse_responses()], [variance_decomposition()], [structural_parameters()] or
#' [structural_shocks()] for the least and the greatest value that any of them gives.
#'
#' It serves every model. Where the solutions are isolated it holds those of [solve_svar()].
#'
#' @section What is exact:
#' Each result has `lower` and `upper`, which admissible structures attain, and `outer_lower` and
#' `outer_upper`, which are proved to hold them all. The two pairs are equal where the answer is
#' exact.
#'
#' That is so for one set-identified shock under linear restrictions: zeros, signs, bounds on
#' magnitudes and on ratios, and signs, sizes and ranks of the shock. It may stand beside shocks
#' that equalities identify. Variance shares are then exact too, unless a bound has a constant or
#' the set has over 20,000 faces.
#'
#' With several restricted shocks, or with contributions or variance shares among the restrictions,
#' the attained values come from local optimisation from many points. The outer bounds are those of
#' each shock's own linear restrictions. Proofs are in floating-point arithmetic.
#'
#' A ratio whose denominator can reach zero, such as a response with `scale`, has infinite bounds.
#'
#' @section An empty set:
#' `$status` is `"empty"` where it is proved that nothing meets the restrictions, and `$conflict`
#' then lists restrictions that cannot hold together. It is `"none found"` where the search failed
#' but there is no proof, and otherwise `"not empty"`. Results of the first two have no rows.
#'
#' @inheritParams solve_svar
#' @inheritParams reduced_form
#' @return A `locsvar_identified_set`, whose `as.data.frame()` bounds the impacts. Its results are
#'   of class `locsvar_bounds`, with methods for `as.data.frame()`, `summary()` and `autoplot()`.
#' @seealso [sample_svar()] for inference, and `vignette("sign-restrictions")`.
#' @examples
#' model <- reduced_form(us_quarterly, p = 2)
#' signs <- restrictions(
#'   irf["ffr", "policy", 0:1] >= 0, irf["infl", "policy", 0:1] <= 0,
#'   shocks = c(policy = "ffr")
#' )
#' set <- identified_set(model, signs)
#' set
#' responses <- impulse_responses(set, horizon = 12)
#' head(as.data.frame(responses))
#' autoplot(responses)
#' @export
identified_set <- function(model, restrictions = NULL, max_paths = 1e5, ...) {
  call <- current_env()
  check_dots_empty(...)
  pair <- pair_up(model, restrictions, call)
  problem <- new_problem(pair$model, pair$restrictions, "plugin", TRUE, max_paths, call)
  scheme <- problem$scheme
  if (has_finite_set(scheme, call)) {
    solutions <- solve_problem(pair, problem, call)
    found <- list(
      status = if (length(solutions) > 0) "not empty" else "empty",
      account = attr(solutions, "search")$account, completeness = completeness(solutions)
    )
    own <- list(solutions = solutions)
  } else {
    arguments <- list(problem = problem, threads = check_threads(call = call))
    found <- backend("find_set", arguments, reword_for(scheme), call)
    if (found$completeness == "incomplete") {
      warn_incomplete("Some roots could not be accounted for, so part of the set may be missing.")
    }
    own <- list(
      forms = problem$forms, is_polyhedral = found$is_polyhedral,
      continuum = list(moving = found$moving, rotation = found$solutions$Q)
    )
  }
  is_unproved <- found$status == "empty" && found$completeness == "incomplete"
  status <- if (is_unproved) "none found" else found$status
  fields <- list(
    model = pair$model, scheme = scheme, status = status,
    conflict = unique(scheme$text[status == "empty" & found$account$removed > 0]),
    account = found$account, completeness = found$completeness
  )
  new_object(c(fields, own), "locsvar_identified_set")
}

has_finite_set <- function(scheme, call) {
  arguments <- list(scheme = scheme, threads = check_threads(call = call))
  is_labelled(scheme) || backend("has_finite_set", arguments, reword_for(scheme), call)
}

# A continuum is represented by one of its points, from which the search for bounds starts.
set_structures <- function(x) {
  if (!is.null(x$solutions)) {
    structures <- solved_structures(x$solutions)
  } else {
    count <- dim(x$continuum$rotation)[4]
    structures <- checked_structures(list(
      model = x$model, scheme = x$scheme, forms = x$forms,
      Q = x$continuum$rotation[, x$scheme$selected, , , drop = FALSE], counts = count,
      solution = rep(1L, count), weight = rep(1, count), is_draws = FALSE, continuum = x$continuum
    ))
  }
  structures[c("kind", "completeness", "why_empty")] <- list("set", x$completeness, why_empty(x))
  structures
}

why_empty <- function(x) {
  if (x$status == "not empty") {
    return(character())
  }
  if (x$status == "none found") {
    return(paste(
      "No structure was found that meets the restrictions, after a search from many starting",
      "points. It is not proved that there is none."
    ))
  }
  if (!is.null(x$solutions) || length(x$conflict) == 0) {
    return(c("The identified set is empty.", account_lines(x$account, x$scheme)))
  }
  beside <- c(
    if (any(x$scheme$relation == "zero")) "the equalities",
    if (x$scheme$normalize_sets != "signs") "the normalisation"
  )
  paste0(
    "The identified set is empty. At this reduced form it is proved that ",
    enumerate(paste0("`", x$conflict, "`"), most = 20), " cannot hold",
    if (length(x$conflict) > 1) " together",
    if (length(beside) > 0) paste(", given", enumerate(beside)), "."
  )
}

#' @export
print.locsvar_identified_set <- function(x, ...) {
  check_print_dots(...)
  structures <- as_structures(x, sets = TRUE)
  if (x$status != "not empty") {
    lapply(structures$why_empty, say)
    return(invisible(x))
  }
  say(
    "The identified set of ", shock_list(x$scheme, x$scheme$selected), ": ",
    if (is.null(x$solutions)) "a continuum" else counted(length(x$solutions), "solution"), "."
  )
  print(impulse_responses(x, horizon = 0))
  invisible(x)
}

#' @export
summary.locsvar_identified_set <- function(object, ...) {
  check_dots_empty(...)
  as.data.frame(object)
}

# nolint start: object_name_linter. The generic chooses these names.
#' @export
as.data.frame.locsvar_identified_set <- function(x, row.names = NULL, optional = FALSE, ...) {
  as.data.frame(impulse_responses(x, horizon = 0), row.names, optional, ...)
}
# nolint end
