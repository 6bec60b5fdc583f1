# Models whose shocks are known up to order and sign: the *candidates*, which restrictions label.
#
# A single break gives them in closed form. Any other source is a `separation`, a list with the law
# `by`, its number of `regimes`, the `maxima` that a search found, the best first, and for each
# candidate the `p_values` of the hypothesis that the data do not identify it. A maximum has its
# `forms`, `impact` and `parameters`. A model from separate_shocks(), svars or bsvars holds its
# separation; one with breaks gets it when a problem needs it.

not_fat <- "two shocks may be normal or thin-tailed, or owe their tails to a common volatility"
not_normal <- "two shocks may be normal, or owe their tails to a common volatility"
not_distinct <- "the variances of two shocks may move in proportion"

# `failure` says what it means that the tests do not reject.
separation_laws <- list(
  student_t = list(label = "Student-t likelihood", failure = not_fat, has_likelihood = TRUE),
  distance_covariance = list(
    label = "distance covariance", failure = not_normal, has_likelihood = FALSE
  ),
  garch = list(label = "GARCH", failure = not_distinct, has_likelihood = TRUE),
  markov = list(label = "Markov switching", failure = not_distinct, has_likelihood = TRUE),
  transition = list(label = "smooth transition", failure = not_distinct, has_likelihood = TRUE),
  breaks = list(label = "breaks in the variances", failure = not_distinct, has_likelihood = TRUE),
  bsvars = list(
    label = "a model from bsvars", failure = "the distributions of two shocks may be alike",
    has_likelihood = FALSE
  )
)

is_separated <- function(model) {
  inherits(model, "locsvar_separated")
}

# Whether a scheme, or a verdict on it, labels candidates. Format 1 said what its break changes.
is_labelled <- function(scheme) {
  scheme[["labelled"]] %||% identical(scheme[["changes"]], "variances")
}

# Those of the breaks, or those that were estimated.
count_regimes <- function(model) {
  as.integer(model[["separation"]]$regimes %||% model$regimes)
}

law_of <- function(model) {
  separation_laws[[model[["separation"]]$by %||% "breaks"]]
}

has_likelihood <- function(model) {
  !is.null(model$data) && law_of(model)$has_likelihood
}

has_free_coefficients <- function(model) {
  is.null(model$free) && !is_cointegrated(model)
}

new_separation <- function(by, regimes, variable = NULL) {
  list(by = by, regimes = as.integer(regimes), variable = variable)
}

# Whether the lag coefficients are estimated together with the shocks.
uses_gls <- function(model, separation = model[["separation"]]) {
  pooled <- model$regimes == 1 || !model$lags_break && model$method == "ml"
  isTRUE(separation$regimes > 1) && !is.null(model$data) && pooled && has_free_coefficients(model)
}

# What the backend needs to estimate the shocks.
separation_design <- function(model, separation) {
  list(
    by = separation$by, regimes = separation$regimes, variables = length(model$variables),
    variable = separation$variable$values, gls = uses_gls(model, separation),
    design = if (!is.null(model$data)) model_design(model)
  )
}

# `separation` with its estimate. `given` is one from elsewhere, to be taken as it is.
find_separation <- function(model, separation, call, given = NULL) {
  found <- backend("separate_shocks", reword = reword_separation(separation), call = call, list(
    model = separation_design(model, separation), forms = model_forms(model), given = given,
    threads = check_threads(call = call)
  ))
  found$highest <- found$maxima[[1]]$log_likelihood
  found$maxima <- if (is.null(given)) found$maxima else list(found$fit)
  found$fit <- NULL
  c(separation, found)
}

reword_separation <- function(separation) {
  function(failure) {
    fewer <- if (separation$regimes > 2) "fewer `states`, "
    outliers <- "An outlier can do this; `omit` in `reduced_form()` leaves it out."
    switch(failure$cause,
      empty_regime = c(
        "From every start a regime emptied, so the data do not show this many.",
        i = outliers, i = paste0("Or try ", fewer, "another method, or a longer sample.")
      ),
      unbounded = c(
        "The likelihood is unbounded: from every start, a shock came to fit its periods exactly.",
        i = "A series that stays constant for a while does this, as do too many lags for a regime.",
        i = paste0("Try ", fewer, "fewer lags, or `omit` in `reduced_form()`.")
      )
    )
  }
}

# The separation that labelling needs, or NULL where a single break gives the candidates.
separation_for <- function(model, scheme, call) {
  if (is_separated(model)) {
    return(model$separation)
  }
  if (model$regimes > 2 || has_equalities(scheme)) {
    separation <- find_separation(model, new_separation("breaks", model$regimes), call)
    report_search(separation)
    separation
  }
}

# Flags the terms of equalities, other than those on ranks and ratios.
is_imposed <- function(scheme) {
  terms <- with_named_terms(scheme)$terms
  scheme$relation[terms$restriction] == "zero" & !terms$quantity %in% heteroskedastic_terms
}

has_equalities <- function(scheme) {
  any(is_imposed(scheme))
}

# Observations by candidates. A model with breaks keeps the residuals of its own estimate.
candidate_shocks <- function(model, separation) {
  (separation$residuals %||% model$residuals) %*% t(solve(separation$maxima[[1]]$impact, tol = 0))
}

# `model` at the coefficients of `forms`, with the residuals and covariances that these leave.
with_coefficients <- function(model, forms, residuals = NULL) {
  sets <- matrix_list(array(forms$coefficients, dim(forms$coefficients)[1:3]))
  if (identical(c(forms$coefficients), c(model_forms(model)$coefficients))) {
    return(model)
  }
  residuals <- residuals %||% (explained_data(model) - regressor_matrix(model) %*% t(sets[[1]]))
  model$residuals[] <- residuals
  spent <- if (model$regimes == 1) count_regressors(model) else 0
  covariance <- function(own) crossprod(own) / (nrow(own) - spent)
  Sigma <- lapply(unname(split.data.frame(residuals, model$regime)), covariance)
  model <- set_parameters(model, Sigma, sets)
  if (!is.null(model$proxies)) suppressWarnings(fit_proxies(model), "locsvar_weak_proxy") else model
}

candidate_names <- function(model) {
  paste0("shock", seq_along(model$variables))
}

# A maximum's `impact` and `parameters`, with names.
named_maximum <- function(maximum, model, separation) {
  names <- candidate_names(model)
  regimes <- as.character(seq_len(separation$regimes))
  shape <- function(values, name) {
    switch(name,
      centre = , log_speed = values,
      transition = matrix(values, length(regimes), dimnames = list(from = regimes, to = regimes)),
      by_later_regime(values, names)
    )
  }
  parameters <- Map(shape, maximum$parameters, names(maximum$parameters))
  if (separation$by == "distance_covariance") {
    parameters <- list(objective = -maximum$log_likelihood / score_unit(model, separation))
  }
  list(
    impact = matrix(maximum$impact, length(names), dimnames = list(model$variables, names)),
    parameters = parameters
  )
}

# A number for each of `shocks`, or with several later regimes a column for each.
by_later_regime <- function(values, shocks) {
  if (length(values) == length(shocks)) {
    return(stats::setNames(c(values), shocks))
  }
  later <- 1 + seq_len(length(values) / length(shocks))
  matrix(values, length(shocks), dimnames = list(shocks, later))
}

# What a difference between two maxima is divided by, to be one per observation.
score_unit <- function(model, separation) {
  weight <- if (separation_laws[[separation$by]]$has_likelihood) 1 else separation$dependence_weight
  weight * nrow(separation$variances)
}

separated_model <- function(model, separation) {
  best <- separation$maxima[[1]]
  model <- with_coefficients(model, best$forms, separation$residuals)
  separation$residuals <- NULL
  fields <- c(named_maximum(best, model, separation), list(
    variances = structure(separation$variances, dimnames = list(NULL, candidate_names(model))),
    probabilities = if (separation$regimes > 1) {
      structure(separation$shares, dimnames = list(NULL, seq_len(separation$regimes)))
    },
    separation = separation
  ))
  model[names(fields)] <- fields
  class(model) <- c("locsvar_separated", "locsvar_model")
  model
}

is_consistent_separation <- function(model) {
  n <- length(model$variables)
  separation <- model$separation
  best <- separation$maxima[[1]]
  all(
    separation$by %in% names(separation_laws), length(separation$p_values) %in% c(0, n),
    identical(dim(best$forms$Sigma), c(n, n, separation$regimes, 1L)),
    identical(c(model$impact), c(best$impact)), identical(dim(model$impact), c(n, n)),
    is.finite(best$impact)
  )
}

# What the search leaves in doubt.
report_search <- function(separation, best = separation$maxima[[1]]) {
  if (isTRUE(separation$degenerate > separation$starts / 2)) {
    warn_locsvar("degenerate_fit", c(
      paste(
        "From", separation$degenerate, "of", counted(separation$starts, "start"),
        "a regime emptied or the likelihood rose without bound."
      ),
      x = "The estimate is the best of the other maxima, and its regimes may be no more real.",
      i = "Look for an outlier, which `omit` in `reduced_form()` leaves out, or use fewer lags."
    ))
  }
  if (!best$converged) {
    warn_locsvar("not_converged", c(
      "The search for the maximum did not converge: the likelihood was still rising at its end.",
      i = "The data may hardly identify the model. Try fewer lags, or another method."
    ))
  }
  if (best$converged && isTRUE(best$starts == 1 && separation$starts > 1)) {
    warn_locsvar("not_converged", c(
      paste(
        "The search did not settle: at most one of", counted(separation$starts, "start"),
        "reached the best maximum, so a higher one may well exist."
      ),
      i = "The data may hardly identify the model. `other_maxima()` shows its rivals."
    ))
  }
  for (bound in best[["bound"]]) {
    warn_locsvar("boundary", switch(bound,
      tails = c(
        "A shock has tails so fat that its variance may not exist, so its size is arbitrary.",
        i = "Give `scale` to `impulse_responses()`, or leave outliers out with `omit`."
      ),
      centre = c(
        "The centre of the transition lies at its limit, with 15% of the sample on one side.",
        i = "The variances may change nearer to the end, or in another way."
      ),
      speed = c(
        "The sample never nears one of the regimes, so its variances are an extrapolation.",
        i = "Give `scale` to `impulse_responses()`, and do not rely on the variance ratios."
      )
    ))
  }
}

# `forms` with a last regime that forecasts can go on in: the mixture of the last period.
outlook_forms <- function(forms, model) {
  shares <- model[["probabilities"]]
  if (!is.null(shares)) {
    by_regime <- matrix(aperm(forms$Sigma, c(1, 2, 4, 3)), ncol = ncol(shares))
    forms$Sigma[, , ncol(shares), ] <- by_regime %*% shares[nrow(shares), ]
  }
  forms
}

# Whether a shock's unit is a moment of its fitted law, and not of the sample.
has_fitted_sizes <- function(model) {
  is_separated(model) && model$separation$by %in% c("student_t", "garch")
}

warn_uncertain_sizes <- function(model) {
  variances <- if (has_fitted_sizes(model)) colMeans(candidate_shocks(model, model$separation)^2)
  far <- which(abs(log(variances %||% 1)) > log(1.5))
  if (length(far) > 0) {
    warn_locsvar("uncertain_size", c(
      paste0(
        "In the sample, candidate", if (length(far) > 1) "s", " ", enumerate(far), " had ",
        enumerate(signif(variances[far], 2)), " times the fitted variance, which these shares use."
      ),
      i = "Fat tails or persistent volatility leave that variance poorly determined.",
      i = "`historical_decomposition()` does not depend on it."
    ))
  }
}
