#' The marginal likelihood, and the prior that maximises it
#'
#' `marginal_likelihood()` is the log density of the data under a conjugate prior, given the
#' presample. `tune_prior()` finds the hyperparameters of [prior_minnesota()] that maximise it, as
#' Giannone, Lenza and Primiceri (2015) propose. [sample_svar()] does so by itself for those set to
#' `"estimate"`; its draws then take them as known.
#'
#' The Minnesota prior is flat on the constant and the other regressors after the lags, which leaves
#' no marginal likelihood. Here each has a variance of `1e7` times its equation's over the mean
#' square of the regressor. The sum-of-coefficients and initial observations count as prior, not as
#' data. Values can be compared only between models of the same periods.
#'
#' The search keeps `tightness` between 0.0001 and 5, and the other two between 0.0001 and 50.
#'
#' @param model A model from [reduced_form()], without breaks or constraints.
#' @param prior [prior_minnesota()], or for `marginal_likelihood()` also [prior_niw()].
#' @inheritParams reduced_form
#' @return A number; and `prior` with a number for each hyperparameter that was `"estimate"`.
#' @references Giannone, D., Lenza, M. and Primiceri, G. E. (2015). Prior selection for vector
#'   autoregressions. *Review of Economics and Statistics*, 97, 436-451.
#' @examples
#' model <- reduced_form(us_monthly, p = 6)
#' in_levels <- prior_minnesota(
#'   "estimate",
#'   sum_of_coefficients = "estimate", initial_observation = "estimate"
#' )
#' best <- tune_prior(model, in_levels)
#' best
#' marginal_likelihood(model, best) - marginal_likelihood(model, prior_minnesota())
#' @export
marginal_likelihood <- function(model, prior = prior_minnesota(), ...) {
  call <- current_env()
  check_dots_empty(...)
  model <- conjugate_model(model, prior, c("minnesota", "niw"), call)
  log_marginal(model, tuned_prior(prior, model, call), call)
}

#' @rdname marginal_likelihood
#' @export
tune_prior <- function(model, prior = prior_minnesota("estimate"), ...) {
  call <- current_env()
  check_dots_empty(...)
  model <- conjugate_model(model, prior, "minnesota", call)
  tuned_prior(prior, model, call)
}

conjugate_model <- function(model, prior, kinds, call) {
  model <- as_model(model, call)
  wanted <- enumerate(paste0("`prior_", kinds, "()`"), "or")
  check_object(prior, "locsvar_prior", "prior", wanted, call)
  if (!prior$kind %in% kinds) {
    message <- paste0("`prior` must be ", wanted, ", not the ", prior_label(prior), ".")
    stop_locsvar("bad_argument", message, call)
  }
  check_has_data(model, "the marginal likelihood", call)
  check_unconstrained(model, "The marginal likelihood", NULL, call)
  if (model$regimes > 1) {
    stop_locsvar("bad_argument", c(
      "With breaks the prior is not conjugate, so the marginal likelihood has no closed form.",
      i = "Use the model without breaks."
    ), call)
  }
  model
}

log_marginal <- function(model, prior, call, moments = prior_moments(prior, model, call)) {
  dummies <- prior_dummies(prior, model, call, moments)$dummies[[1]]
  if (prior$kind == "minnesota") {
    others <- length(model$variables) * model$p + seq_len(ncol(model$exogenous))
    vague <- matrix(0, length(others), ncol(dummies$rows))
    vague[cbind(seq_along(others), others)] <- sqrt(colMeans(model$exogenous^2) / 1e7)
    dummies <- list(rows = rbind(dummies$rows, vague), count = dummies$count + length(others))
  }
  backend("marginal_likelihood", c(list(design = model_design(model)), dummies), call = call)
}

hyperparameter_limits <- c(tightness = 5, sum_of_coefficients = 50, initial_observation = 50)

open_hyperparameters <- function(prior) {
  Filter(function(name) is.character(prior[[name]]), names(hyperparameter_limits))
}

# With breaks or zero coefficients, the choice is that of the VAR without them.
tuned_prior <- function(prior, model, call) {
  open <- open_hyperparameters(prior)
  if (length(open) == 0) {
    return(prior)
  }
  model[c("regimes", "regime", "lags_break")] <- list(1L, rep(1L, length(model$regime)), FALSE)
  at <- function(logs) replace(prior, open, as.list(exp(logs)))
  deviations <- own_deviations(model)
  loss <- function(logs) {
    -log_marginal(model, at(logs), call, minnesota_moments(at(logs), model, call, deviations))
  }
  # The likelihood is flat towards the limits and can have two peaks, so a grid picks the start.
  grid <- as.matrix(expand.grid(rep(list(log(c(0.02, 0.15, 1))), length(open))))
  best <- stats::optim(
    grid[which.min(apply(grid, 1, loss)), ], loss,
    method = "L-BFGS-B", lower = log(1e-4), upper = log(hyperparameter_limits[open]),
    control = list(factr = 1e4)
  )
  at(unname(best$par))
}
