#' Methods for the generics of vars, BVAR and posterior
#'
#' These generics work on solutions and draws once their package is loaded, whether before or after
#' locsvar. locsvar exports nothing under their names, so it masks nothing.
#'
#' * `vars::irf(x, impulse, response, n.ahead = 10, cumulative)` and `vars::fevd(x, n.ahead = 10)`
#'   return the [impulse_responses()] and the [variance_decomposition()] of all solutions. They do
#'   not bootstrap: for bands pass the draws of [bootstrap_svar()]. For vars' own classes and plots,
#'   convert one solution with [as_svarest()].
#' * `vars::Phi(x, nstep = 10)` returns an array of responses by variable, shock and horizon, as
#'   vars does. It gains a dimension for the regime where that applies and, unless `x` is one
#'   solution, a last one for the solution.
#' * `BVAR::irf(x, ...)` and `BVAR::fevd(x, ...)` pass their arguments to [impulse_responses()] and
#'   [variance_decomposition()].
#' * `posterior::as_draws_df(x)` and `posterior::as_draws(x)` take a result of draws, or draws,
#'   which stand for their [structural_parameters()]. There is a row for each solution of each
#'   draw, with its label in the variable `solution`. Where rows differ in weight they carry
#'   posterior's weights, which its summaries ignore until you call `posterior::resample_draws()`.
#'   Its convergence diagnostics make sense only for one label at a time.
#'
#' @template example-model
#' @examples
#' if (requireNamespace("vars", quietly = TRUE)) {
#'   vars::irf(solve_svar(model, nk), impulse = "policy", n.ahead = 8)
#' }
#' if (requireNamespace("posterior", quietly = TRUE)) {
#'   posterior::as_draws_df(sample_svar(model, nk, draws = 100, seed = 1))
#' }
#' @name other-generics
#' @rawNamespace
#' S3method(vars::irf, locsvar_solution, vars_irf)
#' S3method(vars::irf, locsvar_solutions, vars_irf)
#' S3method(vars::irf, locsvar_draws, vars_irf)
#' S3method(vars::fevd, locsvar_solution, vars_fevd)
#' S3method(vars::fevd, locsvar_solutions, vars_fevd)
#' S3method(vars::fevd, locsvar_draws, vars_fevd)
#' S3method(vars::Phi, locsvar_solution, vars_phi)
#' S3method(vars::Phi, locsvar_solutions, vars_phi)
#' S3method(vars::Phi, locsvar_draws, vars_phi)
#' S3method(BVAR::irf, locsvar_solution, bvar_irf)
#' S3method(BVAR::irf, locsvar_solutions, bvar_irf)
#' S3method(BVAR::irf, locsvar_draws, bvar_irf)
#' S3method(BVAR::fevd, locsvar_solution, bvar_fevd)
#' S3method(BVAR::fevd, locsvar_solutions, bvar_fevd)
#' S3method(BVAR::fevd, locsvar_draws, bvar_fevd)
#' S3method(posterior::as_draws_df, locsvar_draws, posterior_draws)
#' S3method(posterior::as_draws_df, locsvar_result, posterior_draws)
#' S3method(posterior::as_draws, locsvar_draws, posterior_draws)
#' S3method(posterior::as_draws, locsvar_result, posterior_draws)
NULL

# nolint start: object_name_linter. vars chooses these names.
vars_irf <- function(x, impulse = NULL, response = NULL, n.ahead = 10, ortho = TRUE,
                     cumulative = FALSE, boot = FALSE, ci = 0.95, runs = 100, seed = NULL, ...) {
  check_dots_empty(...)
  if (!check_flag(ortho, "ortho")) {
    stop_argument("ortho", "TRUE, because structural shocks are orthogonal", ortho, current_env())
  }
  if (check_flag(boot, "boot") || !missing(ci) || !missing(runs) || !missing(seed)) {
    stop_locsvar("bad_argument", c(
      "irf() does not bootstrap these solutions, so it takes no `boot`, `ci`, `runs` or `seed`.",
      i = "Pass it the draws of bootstrap_svar(), and summarise the result with solution_bands()."
    ))
  }
  impulse_responses(x, n.ahead, impulse, response, cumulative)
}

vars_fevd <- function(x, n.ahead = 10, ...) {
  check_dots_empty(...)
  variance_decomposition(x, n.ahead)
}
# nolint end

vars_phi <- function(x, nstep = 10, ...) {
  check_dots_empty(...)
  values <- impulse_responses(x, nstep)$values
  order <- c("response", "shock", "horizon", "regime", "solution")
  values <- aperm(values, intersect(order, names(dimnames(values))))
  if (!inherits(x, "locsvar_solution")) {
    return(values)
  }
  array(values, utils::head(dim(values), -1), utils::head(dimnames(values), -1))
}

bvar_irf <- function(x, ...) {
  impulse_responses(x, ...)
}

bvar_fevd <- function(x, ...) {
  variance_decomposition(x, ...)
}

posterior_draws <- function(x, ...) {
  check_dots_empty(...)
  x <- check_drawn_result(if (inherits(x, "locsvar_draws")) structural_parameters(x) else x, 1)
  keys <- lapply(cell_keys(x), as.character)
  # The response comes first, as in the restriction `irf[variable, shock, horizon]`.
  indices <- do.call(paste, c(keys[order(names(keys) != "response")], sep = ","))
  stem <- c(
    locsvar_responses = "irf", locsvar_variance_shares = "share", locsvar_shocks = "shock",
    locsvar_history = "effect"
  )[class(x)[1]]
  names <- keys$parameter %||% paste0(stem, "[", indices, "]")
  values <- matrix(c(x$values, x$structures$solution), nrow(x$values))
  colnames(values) <- make.unique(c(names, "solution"))
  draws <- posterior::as_draws_df(values)
  weight <- x$structures$weight
  if (all(weight == weight[1])) draws else posterior::weight_draws(draws, weight)
}
