# One solution, and the set of them.

# Solution `k` of the arrays `found`. `context` holds the model, the scheme and the reduced form
# that it fits, and stays with the solution so that it can be used on its own.
new_solution <- function(context, found, k, number) {
  scheme <- context$scheme
  variables <- scheme$variables
  shocks <- scheme$shocks[scheme$selected]
  forms <- context$forms
  n <- length(variables)
  covariance <- function(regime) {
    matrix(forms$Sigma[, , regime, 1], n, dimnames = list(variables, variables))
  }
  Sigma <- lapply(seq_len(dim(forms$Sigma)[3]), covariance)
  regimes <- seq_len(scheme$regimes)
  Q <- lapply(regimes, function(regime) matrix(found$Q[, , regime, k], n))
  matrices <- lapply(regimes, function(regime) {
    backend("structural_matrices", list(forms = forms, regime = regime, Q = Q[[regime]]))
  })
  stacked <- function(name, ...) stack_regimes(lapply(matrices, `[[`, name), ...)
  regressors <- context$regressors %||% colnames(coefficient_sets(context$model)[[1]])
  fields <- list(
    impact = stacked("impact", variables, shocks),
    A0 = stacked("A0", shocks, variables),
    Aplus = stacked("Aplus", shocks, regressors),
    Q = stack_regimes(Q, variables, shocks),
    Sigma = stack_regimes(Sigma, variables, variables),
    number = number
  )
  if (is_labelled(scheme)) {
    own <- candidate_fields(found, k, shocks, Sigma)
    fields[names(own)] <- own
  }
  if (!is.null(scheme$patterns) && length(shocks) == n) {
    fields <- c(fields, ab_matrices(scheme$patterns, fields$impact[, scheme$shocks, drop = FALSE]))
  }
  structure(new_object(fields, "locsvar_solution"), context = context)
}

rebuilt_solution <- function(solution) {
  structures <- as_structures(solution)
  chosen <- solution[["candidate"]] %||% solution$variance_rank
  found <- c(structures[c("Q", "lambda")], list(ranks = cbind(chosen)))
  new_solution(attr(solution, "context"), found, 1, solution$number)
}

stack_regimes <- function(matrices, rows, columns) {
  shape <- dim(matrices[[1]])
  if (length(matrices) == 1) {
    return(array(matrices[[1]], shape, list(rows, columns)))
  }
  regimes <- as.character(seq_along(matrices))
  array(unlist(matrices), c(shape, length(matrices)), list(rows, columns, regimes))
}

check_solutions <- function(x, name = "x", call = caller_env()) {
  check_object(x, "locsvar_solutions", name, "the result of `solve_svar()`", call)
  as_structures(x, call)
  x
}

#' @export
`[.locsvar_solutions` <- function(x, i, ...) {
  check_dots_empty(...)
  if (missing(i)) {
    return(x)
  }
  call <- current_env()
  refuse <- function(error) stop_argument("i", "positions or a logical vector", i, call)
  force(i)
  kept <- tryCatch(unclass(x)[i], error = refuse)
  if (any(vapply(kept, is.null, NA))) {
    message <- paste0("The set has only ", counted(length(x), "solution"), ".")
    stop_locsvar("bad_argument", message)
  }
  attributes(kept) <- attributes(x)[names(attributes(x)) != "names"]
  kept
}

# nolint start: object_name_linter. The generic and data.frame() choose these names.
#' @export
as.data.frame.locsvar_solutions <- function(x, row.names = NULL, optional = FALSE, ...,
                                            stringsAsFactors = FALSE) {
  check_dots_empty(...)
  structures <- as_structures(x)
  solutions <- if (inherits(x, "locsvar_solution")) list(x) else unclass(x)
  regimes <- dim(structures$Q)[3]
  table <- expand.grid(
    variable = structures$model$variables, shock = structures$shocks, regime = seq_len(regimes),
    solution = structures$solution,
    KEEP.OUT.ATTRS = FALSE, stringsAsFactors = check_flag(stringsAsFactors, "stringsAsFactors")
  )
  transposed <- function(A0) aperm(A0, c(2, 1, if (regimes > 1) 3))
  table$impact <- as.double(unlist(lapply(solutions, `[[`, "impact")))
  table$A0 <- as.double(unlist(lapply(solutions, function(solution) transposed(solution$A0))))
  table[c("solution", "shock", "variable", "impact", "A0", if (regimes > 1) "regime")]
}
# nolint end

#' @export
as.data.frame.locsvar_solution <- as.data.frame.locsvar_solutions

#' @export
summary.locsvar_solutions <- function(object, ...) {
  check_dots_empty(...)
  numbers <- as_structures(object)$solution
  solutions <- if (inherits(object, "locsvar_solution")) list(object) else unclass(object)
  margins <- vapply(solutions, function(solution) solution$rank_margin %||% NA_real_, 0)
  table <- data.frame(solution = numbers, rank_margin = margins)
  table$found_by_vars <- unlist(lapply(solutions, `[[`, "found_by_vars"))
  field <- intersect(c("variance_rank", "candidate"), unlist(lapply(solutions, names)))
  if (length(field) > 0) {
    table[[field[1]]] <- vapply(solutions, function(solution) toString(solution[[field[1]]]), "")
  }
  table
}

#' @export
summary.locsvar_solution <- summary.locsvar_solutions
