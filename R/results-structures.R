# Solutions, one solution and draws in the one form that all results are computed from.
#
# `forms` holds the reduced forms, and draw `d` owns the next `counts[d]` solutions. `Q` is
# [variable, shock, regime, solution] and `lambda` [shock and later regime, solution]; `solution`
# and `weight` have one entry per solution. Labelled shocks come with all `candidates` of each draw.
# `shocks` names the shocks of interest. Draws also have the labelled solutions of the point
# `estimate` and, for a bootstrap, of the `population` that it resampled. Where the identified sets
# are a `continuum`, `Q` has one point of each. Only callers that bound their results over an
# identified set may ask for `sets`.
as_structures <- function(x, call = caller_env(), sets = FALSE) {
  builders <- list(
    locsvar_draws = drawn_structures, locsvar_solutions = solved_structures,
    locsvar_solution = solved_structures, locsvar_identified_set = if (sets) set_structures
  )
  classes <- names(Filter(is.function, builders))
  wanted <- paste0(
    "solutions from `solve_svar()`, one of them, ", if (sets) "an identified set, ", "or draws"
  )
  check_object(x, classes, "x", wanted, call)
  build <- builders[[intersect(class(x), classes)[1]]]
  structures <- tryCatch(build(x), error = function(error) NULL, warning = function(warning) NULL)
  if (is.null(structures)) {
    message <- "The parts of `x` no longer fit together, so it was altered after it was made."
    stop_locsvar("bad_argument", c(message, i = "Compute it again."), call)
  }
  structures
}

drawn_structures <- function(x) {
  fields <- c(
    "model", "scheme", "kind", "forms", "Q", "lambda", "counts", "solution", "weight", "log_density"
  )
  added <- list(
    candidates = x[["candidates"]],
    orient = x[["orient"]], estimate = x[["estimate"]] %||% estimate_again(x),
    population = x[["population"]], tally = x$tally, continuum = x[["continuum"]], is_draws = TRUE
  )
  checked_structures(c(unclass(x)[fields], added))
}

solved_structures <- function(x) {
  context <- attr(x, "context", exact = TRUE)
  solutions <- if (inherits(x, "locsvar_solution")) list(x) else unclass(x)
  stopifnot(
    vapply(solutions, function(own) identical(attr(own, "context")$forms, context$forms), NA)
  )
  gather <- function(field) unlist(lapply(solutions, `[[`, field), use.names = FALSE)
  scheme <- context$scheme
  count <- length(solutions)
  Q <- as.double(gather("Q"))
  dim(Q) <- c(length(scheme$variables), length(scheme$selected), scheme$regimes, count)
  checked_structures(list(
    model = context$model, scheme = scheme, kind = "estimate", forms = context$forms, Q = Q,
    lambda = if (length(gather("lambda")) > 0) matrix(as.double(gather("lambda")), ncol = count),
    candidates = context[["candidates"]],
    counts = count, solution = as.integer(gather("number")), weight = rep(1 / count, count),
    log_density = NA_real_, is_draws = FALSE
  ))
}

checked_structures <- function(structures) {
  scheme <- structures$scheme
  total <- sum(structures$counts)
  rotation <- structures[["continuum"]]$rotation
  stopifnot(
    is.double(structures$Q),
    dim(structures$Q) == c(lengths(scheme[c("variables", "selected")]), scheme$regimes, total),
    identical(dim(structures$forms$Sigma)[4], length(structures$counts)),
    length(structures$solution) == total,
    length(structures$weight) == total,
    is.null(rotation) || is.double(rotation) && identical(dim(rotation)[-2], dim(structures$Q)[-2]),
    is.null(rotation) || ncol(rotation) == nrow(rotation)
  )
  c(structures, list(shocks = scheme$shocks[scheme$selected]))
}
