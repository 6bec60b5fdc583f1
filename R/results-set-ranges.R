# The range of each of a result's values over whole identified sets.

# The robust summaries of one result share its ranges, which can take minutes to find.
last_ranges <- new.env(parent = emptyenv())

# The cells of a result as scalars of terms, in the form that `expand_side()` gives.
result_scalars <- function(x, call) {
  kind <- x[["quantities"]]
  if (is.null(kind)) {
    stop_locsvar("bad_argument", c(
      "The range of this result over a continuous identified set is not available.",
      i = "It is for responses, variance shares, parameters and shocks.",
      i = "`solution_bands()` summarises any result under the uniform prior on rotations."
    ), call)
  }
  if (!is.null(kind$scalars)) {
    return(kind$scalars)
  }
  structures <- x$structures
  count <- count_cells(x)
  places <- arrayInd(seq_len(count), lengths(x$keys))
  place <- function(key) if (key %in% names(x$keys)) places[, match(key, names(x$keys))] else 1L
  variable <- match(x$keys$response, structures$model$variables)[place("response")]
  is_dated <- kind$term == "shock"
  regimes <- if (is_dated) model_history(structures$model)$regime[place("time")]
  terms <- lapply(list(
    restriction = seq_len(count), below = 0L,
    quantity = ifelse(variable %in% kind$cumulated, "cum_irf", kind$term),
    shock = match(x$keys$shock, structures$scheme$shocks)[place("shock")],
    regime = regimes %||% place("regime"),
    index = if (is_dated) 1L else variable,
    step = if (is_dated) place("time") else x$keys$horizon[place("horizon")],
    weight = 1
  ), rep_len, count)
  is_scaled <- length(kind$scale_by) > 0
  if (is_scaled) {
    impact <- list(1L, "irf", kind$scale_by[place("shock")], 0L)
    below <- replace(terms, c("below", "quantity", "index", "step"), lapply(impact, rep_len, count))
    terms$weight <- kind$scale_to[place("shock")]
    terms <- Map(c, terms, below)
  }
  denominator <- rep(if (is_scaled) 0 else NA_real_, count)
  list(constant = numeric(count), denominator = denominator, terms = terms)
}

# The number of `pieces` of each draw's set, and the `attained` and the `outer` ends of each piece
# as two rows, with a column for each cell.
continuum_ranges <- function(x, call) {
  structures <- x$structures
  draws <- length(structures$counts)
  cells <- count_cells(x)
  check_memory(
    8 * as.double(draws) * cells, paste("The bounds of", counted(cells, "result")),
    "Ask for fewer draws, horizons, shocks or responses.", call
  )
  quantities <- result_scalars(x, call)
  problem <- scheme_problem(structures$model, structures$scheme)
  problem$scheme$history <- problem$scheme$history %||%
    history_for(quantities$terms, structures$model)
  known <- list(forms = structures$forms, Q = structures$continuum$rotation, counts = rep(1, draws))
  arguments <- list(
    problem = problem, quantities = quantities, thorough = !structures$is_draws, known = known,
    orients = structures$is_draws && identical(structures[["orient"]], "estimate")
  )
  key <- rlang::hash(arguments)
  if (!identical(last_ranges$found$key, key)) {
    arguments$threads <- check_threads(call = call)
    arguments$progress <- progress_reporter(draws, current_env(), "Bounding draws")
    found <- backend("set_ranges", arguments, reword_for(structures$scheme), call)
    last_ranges$found <- c(found, key = key)
  }
  last_ranges$found
}

# `x` with each draw's whole identified set in place of the one rotation drawn from it.
with_whole_sets <- function(x, bounds, call = caller_env()) {
  bounds <- check_choice(bounds, "bounds", c("attained", "outer"), call)
  continuum <- x$structures[["continuum"]]
  if (is.null(continuum) || isTRUE(x[["is_identified"]]) && continuum$prior != "joint") {
    return(x)
  }
  if (continuum$prior == "joint") {
    stop_locsvar("bad_argument", c(
      "This summary needs draws made with `rotation_prior = \"conditional\"`.",
      x = "The joint prior also reweighs the reduced forms, so it is not among those compared."
    ), call)
  }
  ranges <- continuum_ranges(x, call)
  inexact <- mean(ranges$attained != ranges$outer, na.rm = TRUE)
  if (isTRUE(inexact > 0)) {
    inform_locsvar("inexact_bounds", c(
      paste0("Not all bounds are exact: ", share_text(inexact, 1), " rest on local optimisation."),
      i = if (bounds == "attained") {
        "The true sets may be wider. `bounds = \"outer\"` uses bounds that are proved to hold them."
      } else {
        "These are proved outer bounds, so the true sets may be narrower."
      }
    ))
  }
  rows <- nrow(ranges$attained)
  x$structures$counts <- 2L * ranges$pieces
  x$structures[c("solution", "weight")] <- list(rep(1L, rows), rep(1, rows))
  x[c("values", "intervals")] <- list(ranges[[bounds]], TRUE)
  x
}
