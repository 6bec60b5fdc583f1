#' Test whether variance ratios are equal
#'
#' A break in volatility identifies a shock only if its variance ratio, the variance after the break
#' over the variance before, differs from those of the other shocks. This is the test of Lütkepohl,
#' Meitz, Netšunajev and Saikkonen (2021), for every run of neighbouring ratios.
#'
#' Their statistic takes the residuals for the errors, and rejects far too often when a regime is
#' short beside the number of regressors. This one has the same limit, and keeps its size. It is a
#' likelihood ratio on the covariances of restricted maximum likelihood, with the degrees of freedom
#' that the coefficients leave and Bartlett's correction. So it is the same for every `method` of
#' [reduced_form()].
#'
#' The test allows for fat tails through each regime's kurtosis, and takes the break date as known.
#' Read the table from the top: first all ratios together, then ever shorter runs. The shock of a
#' given rank is identified if every run that holds it is rejected.
#'
#' @param model A model from [reduced_form()] with one break.
#' @inheritParams reduced_form
#' @return A data frame with a row for each hypothesis that the ratios with the ranks `from` to `to`
#'   are equal, where rank 1 is the smallest. `ratio_from` and `ratio_to` are the model's estimates
#'   at its ends; `statistic` is compared with a chi-squared distribution with `df` degrees of
#'   freedom to give `p_value`.
#' @references Lütkepohl, H., Meitz, M., Netšunajev, A. and Saikkonen, P. (2021). Testing
#'   identification via heteroskedasticity in structural vector autoregressive models. *The
#'   Econometrics Journal*, 24(1).
#' @seealso [find_break()] to estimate the date.
#' @examples
#' test_variance_ratios(reduced_form(us_monthly, p = 3, breaks = "1984-01"))
#' @export
test_variance_ratios <- function(model, ...) {
  call <- current_env()
  check_dots_empty(...)
  model <- as_model(model, call)
  if (model$regimes != 2) {
    stop_locsvar("bad_argument", c(
      paste0("The test needs one known break, but `model` has ", model$regimes - 1, "."),
      i = "Give `reduced_form()` one date in `breaks`; `find_break()` estimates it.",
      i = "`identification()` tests the shocks of several breaks and of `separate_shocks()`."
    ), call)
  }
  check_has_data(model, "the test", call)
  if (min(tabulate(model$regime)) < fewest_for_kurtosis) {
    stop_locsvar("bad_data", c(
      paste("The test needs", fewest_for_kurtosis, "observations in each regime for its kurtosis."),
      i = "Move the break away from the end of the sample."
    ), call)
  }
  ratio_tests(model, call)
}

fewest_for_kurtosis <- 5

ratio_tests <- function(model, call = caller_env()) {
  arguments <- list(design = model_design(model), forms = model_forms(model))
  tests <- backend("ratio_tests", arguments, call = call)
  table <- data.frame(
    from = tests$from, to = tests$to,
    ratio_from = tests$ratios[tests$from], ratio_to = tests$ratios[tests$to],
    statistic = tests$statistic, df = tests$df,
    p_value = stats::pchisq(tests$statistic, tests$df, lower.tail = FALSE)
  )
  data.frame(table[order(-table$df, table$from), ], row.names = NULL)
}

# For each variance rank, the larger p-value of the tests against its neighbours.
ratio_p_values <- function(model) {
  if (is.null(model$data)) {
    return(numeric())
  }
  if (min(tabulate(model$regime)) < fewest_for_kurtosis) {
    return(rep(1, length(model$variables)))
  }
  tests <- ratio_tests(model)
  neighbours <- tests$p_value[tests$to == tests$from + 1]
  pmax(c(0, neighbours), c(neighbours, 0))
}
