#' Test over-identifying restrictions, and see the lower maxima
#'
#' `lr_test()` is the likelihood-ratio test of an over-identified model against its reduced form.
#' `other_maxima()` lists the local maxima of the likelihood below the best one. They are not
#' observationally equivalent to it, and so are not solutions.
#'
#' As in vars, the lag coefficients stay at least squares, and the unrestricted covariance is the
#' model's `Sigma`. The statistic is then chi-squared only if the equalities are on `A0` and the
#' impacts alone, and the sample is long beside the number of regressors. Otherwise, and with
#' breaks, the p-value comes from a bootstrap: samples are simulated from the restricted estimate
#' with the model's own residuals and proxies, and the VAR and the maximum are found again in each.
#'
#' @section Shocks known up to order and sign:
#' Equalities on the shocks of [separate_shocks()], or of a model with breaks in the variances, are
#' tested against the same model without them. Without equalities, a model with several breaks is
#' tested against a free covariance in each regime. The p-value comes from a bootstrap that
#' separates the shocks again in each sample. `"auto"` takes the chi-squared distribution only for
#' zeros in `A0` and on impact, with at least 500 observations, regimes that are long beside the
#' regressors, every candidate identified, and shocks that are not large together.
#'
#' @param solutions From [solve_svar()]. `other_maxima()` also takes the result of
#'   [separate_shocks()], and then gives the `impact` and the `parameters` of each lower maximum.
#' @param method `"auto"` takes the chi-squared distribution where a 5% test by it would reject a
#'   true model at most 7% of the time, and otherwise the bootstrap. `"chisq"` is the test of vars,
#'   and warns with the class `locsvar_unreliable_test` where it fails.
#' @param draws The most replications. They end once 50 have passed the statistic, since the p-value
#'   is then plainly large.
#' @param seed A whole number, or `NULL` to take one from R's generator.
#' @inheritParams reduced_form
#' @return `lr_test()` returns an `htest`. `other_maxima()` returns a list with one structure for
#'   each lower maximum, laid out like a solution, with its `shortfall` of log likelihood per
#'   observation below the best, and the number of `starts` that led to it.
#' @examples
#' model <- reduced_form(us_quarterly, p = 2)
#' tight <- restrictions(A0[1, 2:3] == 0, A0[2, 3] == 0, A0[2, 1] == 0)
#' solutions <- solve_svar(model, tight)
#' lr_test(solutions)
#' other_maxima(solutions)
#' @export
lr_test <- function(solutions, ..., method = c("auto", "chisq", "bootstrap"), draws = 999,
                    seed = 1) {
  check_dots_empty(...)
  call <- current_env()
  search <- attr(check_solutions(solutions, "solutions", call), "search")
  context <- attr(solutions, "context")
  method <- check_choice(method, "method", c("auto", "chisq", "bootstrap"))
  draws <- check_count(draws, "draws", min = 19)
  seed <- check_seed(seed, call)
  if (search$overidentifying == 0) {
    message <- "The model has no over-identifying restriction, so there is nothing to test."
    remedy <- if (context$scheme$regimes > 1) {
      "To test zeros on one structure for all regimes, write them out and leave `changes` out."
    }
    stop_locsvar("bad_argument", c(message, i = remedy), call)
  }
  check_has_data(context$model, "the test", call)
  shortfall <- search$maxima[[1]]$shortfall
  statistic <- max(0, 2 * length(context$model$regime) * shortfall)
  reliable <- !has_passed_over(search) &&
    is_chi_squared(context$model, context$scheme, search$overidentifying)
  name <- paste("Likelihood-ratio test of", tested_hypothesis(context, search))
  warn_powerless(context$model, context$scheme)
  if (method == "bootstrap" || method == "auto" && !reliable) {
    found <- bootstrap_p_value(context, shortfall, draws, seed, call)
    name <- paste0(name, ", with a p-value from ", counted(found$draws, "bootstrap replication"))
  } else {
    found <- list(p = stats::pchisq(statistic, search$overidentifying, lower.tail = FALSE))
    if (!reliable) {
      message <- "The statistic is not chi-squared in this model, so the p-value can be too small."
      warn_locsvar("unreliable_test", c(message, i = "Leave `method` out, for the bootstrap."))
    }
  }
  structure(list(
    statistic = c(LR = statistic), parameter = c(df = search$overidentifying), p.value = found$p,
    method = name, data.name = toString(context$model$variables)
  ), class = "htest")
}

# Whether inequalities ruled out the highest maximum.
has_passed_over <- function(search) {
  isTRUE(search[["passed_over"]] > 0)
}

warn_powerless <- function(model, scheme) {
  doubtful <- if (is_labelled(scheme) && has_equalities(scheme)) indistinct_candidates(model)
  if (length(doubtful) > 0) {
    warn_locsvar("indistinct_shocks", c(
      doubt_sentence(model, doubtful),
      i = "The test has little power against their rotations, so a large p-value says little."
    ))
  }
}

tested_hypothesis <- function(context, search) {
  if (!is_labelled(context$scheme)) {
    "over-identifying restrictions"
  } else if (has_equalities(context$scheme)) {
    tested <- if (has_passed_over(search)) "equalities and inequalities" else "equalities"
    paste(tested, "on shocks separated by", law_of(context$model)$label)
  } else {
    paste("one structure for", context$model$regimes, "regimes")
  }
}

# The statistic counts every observation, but by Bartlett's correction the regressors and about a
# third of the variables should not count.
is_chi_squared <- function(model, scheme, df) {
  lost <- count_regressors(model) + (2 * length(model$variables) + 5) / 6
  shortest <- min(colSums(model[["separation"]]$shares %||% cbind(length(model$regime))))
  size <- stats::pchisq((1 - lost / shortest) * stats::qchisq(0.95, df), df, lower.tail = FALSE)
  plain <- if (is_labelled(scheme)) has_regular_likelihood(model, scheme) else
    model$regimes == 1 && !identical(model[["sigma_from"]], "proxies")
  plain && !rests_on_more_than_sigma(scheme) && size <= 0.07
}

# Whether a long sample identifies every candidate, the equalities leave the shocks' sizes free, and
# the standardised shocks are not large together, which a normal likelihood takes for granted.
has_regular_likelihood <- function(model, scheme) {
  squares <- candidate_shocks(model, model$separation)^2 / model$separation$variances
  together <- crossprod(squares) / nrow(squares) / tcrossprod(colMeans(squares))
  terms <- list2DF(scheme$terms)
  terms <- terms[is_imposed(scheme), ]
  all(
    nrow(squares) >= 500, length(indistinct_candidates(model)) == 0,
    mean(together[upper.tri(together)]) < 1.1, scheme$constant[terms$restriction] == 0,
    terms$shock == terms$shock[match(terms$restriction, terms$restriction)]
  )
}

bootstrap_p_value <- function(context, observed, draws, seed, call) {
  model <- context$model
  if (is_cointegrated(model) && is.null(model[["cointegration"]])) {
    check_unconstrained(model, "The test's bootstrap", "`method = \"chisq\"` needs none.", call)
  }
  problem <- scheme_problem(model, context$scheme, call = call)
  routine <- "labelled_null"
  if (!is_labelled(context$scheme)) {
    routine <- "null_shortfalls"
    problem$forms <- context$forms
  }
  shortfalls <- backend(routine, reword = reword_for(context$scheme), call = call, list(
    problem = problem, design = model_design(model), observed = observed, draws = draws,
    seed = seed, threads = check_threads(call = call),
    progress = progress_reporter(draws, current_env())
  ))
  failed <- sum(is.nan(shortfalls))
  if (failed > 0.1 * length(shortfalls)) {
    warn_locsvar("unreliable_test", paste0(
      "In ", format_count(failed), " of ", counted(length(shortfalls), "replication"),
      " the likelihood had no maximum under the restrictions. The p-value rests on the others."
    ))
  }
  usable <- shortfalls[!is.nan(shortfalls)]
  # The observed statistic is one more draw, unless the replications ended at an exceedance.
  own <- length(shortfalls) == draws
  list(p = (sum(usable >= observed) + own) / (length(usable) + own), draws = length(usable))
}

#' @rdname lr_test
#' @export
other_maxima <- function(solutions, ...) {
  check_dots_empty(...)
  if (!missing(solutions) && is_separated(solutions)) {
    return(lower_separations(as_model(solutions)))
  }
  maxima <- attr(check_solutions(solutions, "solutions"), "search")$maxima
  lapply(Filter(function(maximum) !is.null(maximum$solution), maxima[-1]), function(maximum) {
    solution <- maximum$solution
    solution$shortfall <- maximum$shortfall - maxima[[1]]$shortfall
    solution$starts <- maximum$starts
    solution
  })
}

#' @export
logLik.locsvar_solutions <- function(object, ...) {
  check_dots_empty(...)
  call <- current_env()
  structures <- as_structures(object, call)
  model <- structures$model
  check_has_data(model, "`logLik()`", call)
  check_has_likelihood(model, call)
  if (!is.null(attr(object, "context")[["log_likelihood"]])) {
    lost <- if (inherits(object, "locsvar_solution")) object[["shortfall"]]
    return(attr(object, "context")$log_likelihood - length(model$regime) * (lost %||% 0))
  }
  search <- attr(check_solutions(object, "object", call), "search")
  fit <- logLik(model)
  lost <- if (length(search$maxima) > 0) length(model$regime) * search$maxima[[1]]$shortfall else 0
  structure(fit - lost, df = attr(fit, "df") - search$overidentifying)
}

#' @export
logLik.locsvar_solution <- logLik.locsvar_solutions
