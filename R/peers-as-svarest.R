#' Hand one solution back to vars
#'
#' Makes an object of class `svarest`, as from `vars::SVAR()`, so that `vars::irf()`,
#' `vars::fevd()` and their plots work on any solution. vars need not be installed to make it.
#'
#' As in vars, each shock goes by the name of its variable. Solutions of [ab_restrictions()] keep
#' their `A` and `B`; any other becomes a B-model, with `B` its impact matrix. There are no
#' standard errors, and for the likelihood-ratio test see [lr_test()].
#'
#' With `boot = TRUE`, the default of `vars::irf()`, each replication is solved under the original
#' restrictions, and gives the solution nearest to this one. The bands are then about this solution
#' only; [bootstrap_svar()] gives all of them, much faster. A replication with no admissible
#' solution is an error. So is a model that vars cannot resample as it stands: one without data, or
#' with breaks, proxies, omitted periods, zero coefficients or cointegration. Pass `boot = FALSE`
#' for those.
#'
#' @param solution One of the solutions from [solve_svar()], with all its shocks.
#' @param regime In a model with breaks, the regime to describe. Its shocks have unit variance.
#' @inheritParams reduced_form
#' @return An object of class `svarest`.
#' @template example-model
#' @examples
#' second <- as_svarest(solve_svar(model, nk)[[2]])
#' second$B
#' if (requireNamespace("vars", quietly = TRUE)) {
#'   plot(vars::irf(second, impulse = "ffr", boot = FALSE))
#' }
#' @export
as_svarest <- function(solution, regime = 1, ...) {
  check_dots_empty(...)
  call <- current_env()
  if (!missing(solution) && inherits(solution, "locsvar_solutions") && length(solution) == 1) {
    solution <- solution[[1]]
  }
  wanted <- "one solution, such as `solve_svar(model, restrictions)[[1]]`"
  check_object(solution, "locsvar_solution", "solution", wanted, call)
  structures <- as_structures(solution, call)
  model <- with_coefficients(structures$model, structures$forms)
  restrictions <- attr(solution, "context")$restrictions
  regime <- check_count(regime, "regime", max = count_regimes(model))
  if (length(structures$shocks) < length(model$variables)) {
    stop_locsvar("bad_argument", c(
      paste0("vars needs every shock, not only ", enumerate(quoted(structures$shocks)), "."),
      i = "Identify them all, or use `impulse_responses()` and `variance_decomposition()`."
    ), call)
  }
  var <- as_varest(model, regime)
  named <- function(x) matrix(x, var$K, var$K, dimnames = rep(list(colnames(var$y)), 2))
  matrices <- svar_matrices(solution, structures$scheme, restrictions$ab, regime)
  fields <- list(
    A = named(matrices$A), Ase = named(0), B = named(matrices$B), Bse = named(0), LRIM = NULL,
    Sigma.U = named(100 * tcrossprod(solve(matrices$A, matrices$B, tol = 0))),
    LR = NULL, opt = NULL, start = NULL, type = matrices$type, var = var, iter = 0,
    call = refitting_call(solution), restrictions = restrictions
  )
  structure(fields, class = "svarest")
}

# `A` and `B`, with the shocks in the order of their variables.
svar_matrices <- function(solution, scheme, ab, regime) {
  if (!is.null(ab)) {
    type <- paste0(if (!is.null(ab$Amat)) "A", if (!is.null(ab$Bmat)) "B", "-model")
    return(list(A = solution$A, B = solution$B[, scheme$shocks], type = type))
  }
  n <- length(scheme$shocks)
  impact <- matrix(solution$impact, n)[, seq_len(n) + n * (min(regime, scheme$regimes) - 1)]
  if (regime > 1 && !is.null(solution$lambda)) {
    impact <- sweep(impact, 2, sqrt(cbind(solution$lambda)[, regime - 1]), `*`)
  }
  list(A = diag(n), B = impact[, order(scheme$selected)], type = "B-model")
}

# The model as a `varest`. Only a least-squares fit has real `lm` objects for its equations.
as_varest <- function(model, regime) {
  n <- length(model$variables)
  p <- model$p
  sets <- coefficient_sets(model)
  coefficients <- sets[[min(regime, length(sets))]]
  if (p == 0) {
    # vars needs a lag.
    coefficients <- cbind(matrix(0, n, n), coefficients)
    p <- 1L
  }
  variables <- make.names(model$variables, unique = TRUE)
  y <- structure(model$data %||% matrix(0, 0, n), dimnames = list(NULL, variables))
  others <- colnames(coefficients)[-seq_len(n * p)]
  columns <- make.names(c(variables, regressor_names(variables, p, others)), unique = TRUE)
  rows <- if (nrow(y) > 0) cbind(stats::embed(y, p + 1), model$exogenous) else numeric()
  datamat <- as.data.frame(matrix(rows, ncol = length(columns), dimnames = list(NULL, columns)))
  free <- model$free %||% array(TRUE, dim(coefficients))
  equation <- function(i) {
    if (!is_least_squares(model)) {
      return(list(coefficients = coefficients[i, ], residuals = model$residuals[, i]))
    }
    formula <- stats::reformulate(columns[n + which(free[i, ])], variables[i], FALSE, baseenv())
    stats::lm(formula, datamat)
  }
  fields <- list(
    varresult = lapply(stats::setNames(seq_len(n), variables), equation), datamat = datamat, y = y,
    type = model$type %||% "none", p = p, K = n, obs = max(nrow(y) - p, 0), totobs = nrow(y),
    restrictions = if (!is.null(model$free)) free + 0, call = var_call(model)
  )
  structure(fields, class = "varest")
}

# vars bootstraps by running the stored calls on new data. These hold their values, not names that
# would have to be found again.
var_call <- function(model) {
  if (!is_resampled_by_vars(model)) {
    return(rlang::call2(refuse_vars_bootstrap))
  }
  exogen <- model$exogenous[, regressor_roles(model) == "exogen", drop = FALSE]
  presample <- matrix(0, model$p, ncol(exogen))
  arguments <- list(
    p = model$p, type = model$type, season = model$season,
    exogen = if (ncol(exogen) > 0) rbind(presample, exogen)
  )
  rlang::call2("VAR", !!!Filter(Negate(is.null), arguments), .ns = "vars")
}

is_least_squares <- function(model) {
  model$origin %in% c("data", "varest") && model$regimes == 1 && !is_cointegrated(model) &&
    length(model[["omitted"]]) == 0 && !uses_gls(model)
}

is_resampled_by_vars <- function(model) {
  is_least_squares(model) && is.null(model$free) && is.null(model$proxy_cov) && !is_separated(model)
}

refuse_vars_bootstrap <- function(y) {
  stop_locsvar("bad_argument", c(
    "The bootstrap in vars would drop this model's breaks, proxies, constraints or distribution.",
    i = "Pass `boot = FALSE`, and use `bootstrap_svar()` for bands."
  ), NULL)
}

# `summary()` in vars reads `estmethod` from the call.
refitting_call <- function(solution) {
  force(solution)
  rlang::call2(function(x, estmethod) nearest_svarest(x, solution), estmethod = "all roots")
}

nearest_svarest <- function(var, solution) {
  context <- attr(solution, "context")
  # vars makes names syntactic, and the restrictions know the original ones.
  colnames(var$y) <- context$model$variables
  found <- solve_svar(var, context$restrictions)
  if (length(found) == 0) {
    found <- solve_svar(var, context$restrictions, estimate = "ml")
  }
  if (length(found) == 0) {
    stop_locsvar("no_solution", c(
      "A replication of the bootstrap in vars has no admissible solution.",
      i = "Use `bootstrap_svar()`, which leaves such replications out, or pass `boot = FALSE`."
    ), NULL)
  }
  distance <- function(other) -sum(abs(colSums(other$Q * solution$Q)))
  as_svarest(found[[which.min(vapply(found, distance, 0))]])
}
