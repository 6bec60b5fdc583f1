# Long-run restrictions in a cointegrated VAR.
#
# With `m` common trends the permanent effects on all variables are combinations of those on `m`
# of them (Lütkepohl, 2005, section 9.2). So a shock with `m` independent long-run zeros has no
# permanent effect at all, and further zeros on it restrict nothing. The solver takes the effects
# on different variables to be unrelated. Every such transitory shock therefore gets its zeros on
# the same `m` variables, and the surplus repeats one of them, which makes it redundant.

# `scalars` are the restrictions as `expand_comparisons()` gives them.
with_common_trends <- function(scalars, model, call) {
  terms <- scalars$terms
  long_run <- terms$quantity == "long_run"
  if (!any(long_run) || is.null(model[["Sigma"]])) {
    return(scalars)
  }
  found <- long_run_effects(model, call)
  if (!is_cointegrated(model)) {
    check_no_unit_root(found$unit_roots, call)
    return(scalars)
  }
  equality <- scalars$relation[terms$restriction] == "zero" & terms$below == 0
  check_lags_left_free(terms, equality, long_run, model, call)
  units <- sqrt(diag(model$Sigma))
  effects <- found$effects * outer(1 / units, units)
  zeros <- transitory_zeros(scalars, effects, units, found$unit_roots)
  check_transitory_count(length(zeros), length(units) - found$unit_roots, call)
  if (length(zeros) == 0) {
    return(scalars)
  }
  replaced <- terms$restriction %in% unlist(zeros) & equality
  # Variables that other restrictions name come first, so that these share their vectors.
  preferred <- unique(c(terms$index[long_run & equality & !replaced], terms$index[replaced]))
  basis <- spanning_rows(effects, c(preferred, seq_along(units)), found$unit_roots)
  for (own in zeros) {
    firsts <- which(replaced)[match(own, terms$restriction[replaced])]
    terms$index[firsts] <- onto_basis(terms$index[firsts], basis)
    replaced[firsts] <- FALSE
  }
  scalars$terms <- lapply(terms, `[`, !replaced)
  scalars
}

check_no_unit_root <- function(unit_roots, call) {
  if (unit_roots > 0) {
    stop_locsvar("bad_restriction", c(
      "The VAR has a unit root, so the `long_run` responses in the restrictions do not exist.",
      i = "Difference the trending series, or estimate the model with `cointegration`."
    ), call)
  }
}

# The identity that ties a stationary VAR's long-run responses to its lags does not hold here.
check_lags_left_free <- function(terms, equality, long_run, model, call) {
  lagged <- equality & terms$quantity == "A" & terms$step > 0
  lags <- unique(cbind(terms$index, terms$step)[lagged, , drop = FALSE])
  if (any(long_run & equality) && any(tabulate(lags[, 1]) == model$p)) {
    stop_locsvar("bad_restriction", c(
      "With cointegration, equalities on `long_run` cannot join ones on every lag of a variable.",
      i = "Leave one of its lags free."
    ), call)
  }
}

# For each transitory shock, the restrictions that make it so.
transitory_zeros <- function(scalars, effects, units, trends) {
  terms <- lapply(scalars$terms, `[`, scalars$terms$below == 0)
  places <- split(seq_along(terms$shock), terms$restriction)
  numbers <- as.integer(names(places))
  is_zero <- function(own) {
    all(terms$quantity[own] == "long_run", diff(terms$shock[own]) == 0)
  }
  plain <- scalars$relation[numbers] == "zero" & scalars$constant[numbers] == 0 &
    vapply(places, is_zero, NA)
  row_of <- function(own) {
    weights <- terms$weight[own] * units[terms$index[own]]
    c((weights / max(abs(weights), 1e-300)) %*% effects[terms$index[own], , drop = FALSE])
  }
  by_shock <- split(which(plain), vapply(places[plain], function(own) terms$shock[own[1]], 0))
  spans_all <- function(own) {
    rows <- t(vapply(places[own], row_of, units))
    length(spanning_rows(rows, seq_along(own), trends, max(abs(effects)))) == trends
  }
  lapply(unname(Filter(spans_all, by_shock)), function(own) numbers[own])
}

# The first of the `candidates` that are independent, and at most `most` of them.
spanning_rows <- function(rows, candidates, most, size = max(abs(rows))) {
  kept <- integer()
  for (row in unique(candidates)) {
    if (length(kept) < most && min(svd(rows[c(kept, row), , drop = FALSE])$d) > 1e-8 * size) {
      kept <- c(kept, row)
    }
  }
  kept
}

# Variables in the basis stay, others take its free places, and the rest repeat its first.
onto_basis <- function(variables, basis) {
  moved <- which(!variables %in% basis | duplicated(variables))
  places <- c(setdiff(basis, variables), rep(basis[1], length(moved)))
  replace(variables, moved, places[seq_along(moved)])
}

check_transitory_count <- function(count, rank, call) {
  if (count > rank) {
    stop_locsvar("bad_restriction", c(
      paste0(
        "The zeros in `long_run` leave ", counted(count, "shock"), " without any permanent ",
        "effect, but the cointegration rank of ", rank, " allows only ", rank, "."
      ),
      i = "As many zeros as there are common trends make a shock transitory. Drop one."
    ), call)
  }
}
