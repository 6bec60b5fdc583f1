# Solves a problem whose shocks are known up to order and sign, by listing their labellings.

# The fields that such a problem has beside those of any other.
labelled_problem <- function(model, scheme, call) {
  separation <- separation_for(model, scheme, call)
  if (is.null(separation)) {
    return(list())
  }
  best <- separation$maxima[[1]]
  estimator <- if (model$origin != "draws") separation_design(model, separation)
  list(
    forms = best$forms, impact = best$impact, separation = separation,
    estimator = if (!is.null(estimator)) c(estimator, separation["maxima"])
  )
}

label_estimate <- function(problem, call) {
  arguments <- list(problem = problem, threads = check_threads(call = call))
  backend("solve_labelled", arguments, reword_for(problem$scheme), call)
}

# What the backend's "solve" gives for equalities. A maximum's `shortfall` is below the model that
# lr_test() compares it with: the one without equalities, or else the reduced form.
solve_labelled <- function(problem, model, call) {
  found <- label_estimate(problem, call)
  separation <- problem$separation
  restricted <- found$equalities > 0
  found$overidentifying <- if (restricted) found$equalities else count_structure_restrictions(model)
  found$rank_margins <- if (length(found$rank_margins) > 0) found$rank_margins
  if (length(found$maxima) > 0) {
    best <- found$maxima[[1]]$fit
    if (restricted) {
      report_search(found$search, best)
      found$passed_over <- found$search$highest - best$log_likelihood
      warn_passed_over(found$passed_over)
    }
    against_free <- !restricted && !is_separated(model) && !is.null(model$data)
    highest <- if (against_free) c(logLik(model)) else separation$highest
    if (has_likelihood(model)) {
      found$log_likelihood <- separated_likelihood(model, best$log_likelihood, found$equalities)
    }
    found$maxima <- lapply(found$maxima, function(maximum) {
      shortfall <- (highest - maximum$fit$log_likelihood) / score_unit(model, separation)
      c(maximum$point, list(shortfall = shortfall, starts = maximum$fit$starts))
    })
  }
  c(found$point, found)
}

warn_passed_over <- function(gap) {
  if (gap > 0) {
    warn_locsvar("lower_maximum", c(
      "No labelling of the highest maximum under the equalities meets the other restrictions.",
      x = paste(
        "The estimate is a local maximum that does,", signif(gap, 3), "log-likelihood points lower."
      ),
      i = "`lr_test()` then tests all the restrictions together."
    ))
  }
}

# Why an equality cannot be imposed on labelled shocks, with remedies; NULL if it can.
equality_obstacle <- function(model) {
  by_signs <- "Label the shocks with inequalities or ranks."
  if (is.null(model$data) && !is_separated(model)) {
    c(
      "The change in variances already fixes the shocks, so an equality over-identifies them.",
      by_signs, "Or give each regime its own structure with `changes = \"structure\"`."
    )
  } else if (!law_of(model)$has_likelihood && model$origin != "draws") {
    c(
      paste0("An equality is imposed on a likelihood, and ", law_of(model)$label, " has none."),
      by_signs, "Or separate them with `by = \"student_t\"`."
    )
  }
}

# What the backend needs for the candidates' variances where each proxy is observed.
proxy_samples <- function(model) {
  if (!is_separated(model) || is.null(model$proxies)) {
    shares <- model$proxy_shares[, -1, drop = FALSE]
    return(list(proxy_shares = shares %||% double()))
  }
  covariance <- function(proxy) stats::cov(model$residuals[!is.na(proxy), , drop = FALSE])
  n <- length(model$variables)
  list(proxy_sigma = array(apply(model$proxies, 2, covariance), c(n, n, ncol(model$proxies))))
}

# The fields of a solution that say which candidates it has. `found` holds their `ranks`, which are
# the candidates' numbers, and with regimes their variances `lambda`.
candidate_fields <- function(found, k, shocks, Sigma) {
  chosen <- stats::setNames(found$ranks[, k], shocks)
  if (length(Sigma) == 1) {
    return(list(candidate = chosen))
  }
  lambda <- by_later_regime(found$lambda[, k], shocks)
  ranks <- if (length(Sigma) > 2) second_regime_ranks(lambda[, 1], Sigma) else chosen
  list(
    Sigma = Sigma, lambda = lambda, variance_rank = stats::setNames(ranks, shocks),
    candidate = chosen
  )
}

# With more regimes a candidate's number comes from its likeness to the free estimate's, and need
# not be its rank.
second_regime_ranks <- function(ratios, Sigma) {
  all <- rev(svd(forwardsolve(t(chol(Sigma[[1]])), t(chol(Sigma[[2]]))), 0, 0)$d^2)
  vapply(ratios, function(own) which.min(abs(log(all / own))), 0L)
}
