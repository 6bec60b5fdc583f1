#' Estimate the date of a break in volatility
#'
#' Tries every date for a single break in the covariance of a VAR's residuals and picks the one with
#' the highest Gaussian likelihood, as in Lütkepohl, Meitz, Netšunajev and Saikkonen (2021). The
#' coefficients are the same before and after.
#'
#' There is always a best date, even without a break. `statistic` is the largest of many likelihood
#' ratios, so it does not have a chi-squared distribution. Plot the result to see how sharply the
#' data pick the date.
#'
#' @param x A model from [reduced_form()], whose own breaks are ignored, or anything that function
#'   takes as `x`.
#' @inheritParams reduced_form
#' @param p The number of lags.
#' @param exogen Exogenous regressors, as in [reduced_form()].
#' @param trim The least share of the sample on each side of the break.
#' @param method `"ols"` keeps the least-squares residuals at every date. `"fgls"` and `"ml"`
#'   estimate the coefficients again at each, as [reduced_form()] does.
#' @param threads The number of threads; by default `options(locsvar.threads = )`, or all cores.
#' @return A `locsvar_break`, which `reduced_form()` takes as `breaks` and [autoplot()] draws:
#' * `date` and `row`: the first period of the new regime, and its row in the data. `date` is `NULL`
#'   if the data have no dates.
#' * `statistic`: twice the gain in log likelihood over no break.
#' * `profile`: a data frame with the `time`, `row` and `log_likelihood` of every date tried.
#'   `summary()` gives its five likeliest rows.
#' @inherit test_variance_ratios references
#' @seealso [test_variance_ratios()] for whether the break identifies the shocks.
#' @examples
#' best <- find_break(us_monthly, p = 3)
#' best
#' autoplot(best)
#'
#' reduced_form(us_monthly, p = 3, breaks = best)
#' @export
find_break <- function(x, p, type = c("const", "trend", "both", "none"), season = NULL,
                       exogen = NULL, trim = 0.15, method = c("ols", "fgls", "ml"),
                       threads = NULL, ...) {
  call <- current_env()
  check_dots_empty(...)
  method <- check_choice(method, "method", c("ols", "fgls", "ml"))
  if (!is_number(trim) || trim < 0 || trim >= 0.5) {
    stop_argument("trim", "a share from 0 to below 0.5", trim, call)
  }
  if (!missing(x) && is_model(x)) {
    check_not_given(c(p = !missing(p), type = !missing(type)), season, exogen, call)
    model <- as_model(x, call)
    check_has_data(model, "the search for a break", call)
    check_unconstrained(model, "The search for a break", NULL, call)
  } else {
    series <- read_specification(read_series(x, call), type, season, exogen, NULL, call)
    p <- check_count(p, "p", call = call)
    model <- fit_model(specify_model(series, p, call), call)
  }
  starts <- candidate_starts(model, trim, method, call)
  likelihoods <- backend("break_profile", list(
    design = model_design(model), method = method, first = min(starts), last = max(starts),
    threads = check_threads(threads, call)
  ), call = call)
  new_break(model, sample_positions(model)[starts], likelihoods, method, call)
}

# The observations at which the second regime may start.
candidate_starts <- function(model, trim, method, call) {
  total <- length(model$regime)
  shortest <- max(shortest_regime(model, method == "ml"), floor(trim * total))
  if (2 * shortest > total) {
    stop_locsvar("bad_data", c(
      paste0("Each regime needs ", shortest, " observations, and there are ", total, " in all."),
      i = "Use fewer lags or a longer sample."
    ), call)
  }
  seq(shortest + 1, total - shortest + 1)
}

# `positions` are those of the candidates in the model's data.
new_break <- function(model, positions, likelihoods, method, call) {
  if (all(is.na(likelihoods))) {
    message <- "At every date tried, the residuals of one regime are collinear."
    stop_locsvar("bad_data", c(message, i = "Look for a series that is constant for long."), call)
  }
  best <- positions[which.max(likelihoods)]
  residuals <- qr.resid(qr(regressor_matrix(model), tol = 1e-11), explained_data(model))
  fields <- list(
    date = if (inherits(model$time, "Date")) model$time[best],
    row = model$rows[best],
    statistic = 2 * (max(likelihoods, na.rm = TRUE) - concentrated_likelihood(residuals)),
    profile = data.frame(
      time = model$time[positions], row = model$rows[positions], log_likelihood = likelihoods
    ),
    method = method,
    frequency = model$frequency
  )
  new_object(fields, "locsvar_break")
}

#' @export
summary.locsvar_break <- function(object, ...) {
  check_dots_empty(...)
  profile <- check_format(object)$profile
  utils::head(profile[order(-profile$log_likelihood), ], 5)
}

#' @export
print.locsvar_break <- function(x, ...) {
  check_print_dots(...)
  check_format(x)
  tried <- list(time = x$profile$time, rows = x$profile$row, frequency = x$frequency)
  labels <- period_labels(tried, c(match(x$row, tried$rows), 1, nrow(x$profile)))
  say("The most likely break in volatility starts a new regime in ", labels[1], ".")
  say(
    "Searched ", labels[2], " to ", labels[3], " by ", method_label(x$method), ". Twice the gain ",
    "in log likelihood over no break is ", format(x$statistic, digits = 4), "."
  )
  if (labels[1] %in% labels[2:3]) {
    say("That date is at the edge of the search, so the best may lie outside; lower `trim`.")
  }
  invisible(x)
}
