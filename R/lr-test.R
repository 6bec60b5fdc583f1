#' Test over-identifying restrictions, and see the lower maxima
#'
#' `lr_test()` is the likelihood-ratio test of an over-identified model against its reduced form.
#' `other_maxima()` lists the local maxima of the likelihood below the best one. They are not
#' observationally equivalent to it, and so are not solutions.
#'
#' As in vars, the lag coefficients stay at least squares, and the unrestricted covariance is the
#' model's `Sigma`. The statistic is chi-squared in large samples if the rank condition holds and
#' the equalities are on `A0` and the impacts alone. Lagged, later, long-run and proxy terms rest on
#' estimates that the statistic takes as known, so it can reject a true model far too often. There
#' is then a warning of class `locsvar_unreliable_test`.
#'
#' @param solutions From [solve_svar()].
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
lr_test <- function(solutions, ...) {
  check_dots_empty(...)
  call <- current_env()
  search <- attr(check_solutions(solutions, "solutions", call), "search")
  model <- attr(solutions, "context")$model
  if (search$overidentifying == 0) {
    message <- "The model has no over-identifying restriction, so there is nothing to test."
    stop_locsvar("bad_argument", message, call)
  }
  check_has_data(model, "the test", call)
  if (rests_on_more_than_sigma(attr(solutions, "context")$scheme)) {
    warn_locsvar("unreliable_test", c(
      "The p-value can be far too small, because it takes the lags and the proxies as known.",
      i = paste(
        "Leave out the restriction in doubt, and look at its band in",
        "`solution_bands(structural_parameters(draws, ...))`."
      )
    ))
  }
  statistic <- max(0, 2 * length(model$regime) * search$maxima[[1]]$shortfall)
  structure(list(
    statistic = c(LR = statistic),
    parameter = c(df = search$overidentifying),
    p.value = stats::pchisq(statistic, search$overidentifying, lower.tail = FALSE),
    method = "Likelihood-ratio test of over-identifying restrictions",
    data.name = toString(model$variables)
  ), class = "htest")
}

#' @rdname lr_test
#' @export
other_maxima <- function(solutions, ...) {
  check_dots_empty(...)
  maxima <- attr(check_solutions(solutions, "solutions"), "search")$maxima
  lapply(maxima[-1], function(maximum) {
    solution <- maximum$solution
    solution$shortfall <- maximum$shortfall - maxima[[1]]$shortfall
    solution$starts <- maximum$starts
    solution
  })
}
