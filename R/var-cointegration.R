#' Test the cointegration rank
#'
#' Johansen's (1995) trace and maximum-eigenvalue tests of each rank, against the full rank and
#' against the next. The statistics are those of `urca::ca.jo()`. The usual choice is the first rank
#' that the trace test does not reject.
#'
#' The p-values come from the bootstrap of Cavaliere, Rahbek and Taylor (2012), which resamples the
#' VAR estimated under each rank. Asymptotic tables reject too often in samples of the usual size,
#' and do not hold with exogenous regressors.
#'
#' @inheritParams select_lags
#' @inheritParams reduced_form
#' @param draws The number of bootstrap samples for each rank.
#' @inheritParams sample_svar
#' @inheritSection reduced_form Cointegration
#' @return A data frame with a row for each `rank`: the next `eigenvalue`, the statistics `trace`
#'   and `max_eigen`, and their p-values `p_trace` and `p_max_eigen`.
#' @references Cavaliere, G., Rahbek, A. and Taylor, A. M. R. (2012). Bootstrap determination of the
#'   co-integration rank in vector autoregressive models. *Econometrica*, 80, 1721-1740.
#'
#'   Johansen, S. (1995). *Likelihood-Based Inference in Cointegrated Vector Autoregressive Models*.
#'   Oxford University Press.
#' @examples
#' levels <- us_monthly[c("date", "ffr", "ip", "ppi")]
#' test_cointegration(levels, p = 4, draws = 199, seed = 1)
#' summary(reduced_form(levels, p = 4, cointegration = 1))
#' @export
test_cointegration <- function(x, p = "aic", type = c("const", "trend", "both", "none"),
                               season = NULL, exogen = NULL, restricted = NULL, omit = NULL,
                               max_lag = NULL, draws = 999, seed = NULL, threads = NULL, ...) {
  call <- current_env()
  check_dots_empty(...)
  draws <- check_count(draws, "draws", min = 19, max = 1e6, call = call)
  series <- read_series(x, call)
  series <- read_specification(series, with_constant(type), season, exogen, omit, call)
  model <- specify_model(series, choose_lags(p, max_lag, series, call), call)
  model <- add_cointegration(model, 0, restricted, call)
  check_variation(model$data, call)
  check_not_collinear(model, call)
  found <- backend("rank_tests", list(
    design = model_design(model), draws = draws, seed = check_seed(seed, call),
    threads = check_threads(threads, call)
  ), call = call)
  columns <- c("eigenvalue", "trace", "max_eigen", "p_trace", "p_max_eigen")
  data.frame(rank = seq_along(model$variables) - 1L, stats::setNames(data.frame(t(found)), columns))
}

# Without a constant the estimate would depend on where the trend starts.
with_constant <- function(type) {
  if (!identical(type, "trend")) {
    return(type)
  }
  message <- "A cointegrated VAR with a trend needs a constant too, so `type` is \"both\"."
  inform_locsvar("tidied_data", c(i = message))
  "both"
}

add_cointegration <- function(model, rank, restricted, call) {
  if (is.null(rank)) {
    if (!is.null(restricted)) {
      message <- "`restricted` has a meaning only in a cointegrated VAR."
      stop_locsvar("bad_argument", c(message, i = "Give the rank in `cointegration`."), call)
    }
    return(model)
  }
  n <- length(model$variables)
  if (!is_number(rank) || !rank %in% (seq_len(n) - 1)) {
    stop_locsvar("bad_argument", c(
      paste0(
        "`cointegration` must be a rank from 0 to ", n - 1, " with ", n, " variables, not ",
        describe_value(rank), "."
      ),
      i = "At the full rank the VAR is stationary: leave it out. See `test_cointegration()`."
    ), call)
  }
  choices <- switch(model$type, both = c("trend", "none"), const = c("none", "const"), "none")
  restricted <- check_choice(restricted %||% choices[1], "restricted", choices, call)
  model$cointegration <- list(rank = as.integer(rank), restricted = restricted)
  model
}

is_cointegrated <- function(model) {
  !is.null(model[["cointegration"]]) || identical(model$origin, "vec2var")
}

# For the backend: the rank, and the restricted term's place after the lags.
cointegration_design <- function(model) {
  own <- model[["cointegration"]]
  if (!is.null(own)) {
    place <- which(regressor_roles(model) == own$restricted)
    list(rank = own$rank, restricted = if (length(place) > 0) place)
  }
}

# Adds the relations `beta`, the loadings `alpha`, and the permanent effects of the residuals.
fit_relations <- function(model, call) {
  found <- backend("cointegration", list(design = model_design(model)), call = call)
  own <- model$cointegration
  relations <- paste0("relation", seq_len(own$rank), recycle0 = TRUE)
  terms <- c(model$variables, setdiff(own$restricted, "none"))
  own$eigenvalues <- found$eigenvalues
  own$beta <- structure(found$beta, dimnames = list(terms, relations))
  own$alpha <- structure(found$alpha, dimnames = list(model$variables, relations))
  own$long_run <- structure(long_run_effects(model, call)$effects, dimnames = dimnames(model$Sigma))
  model$cointegration <- own
  model
}

# The `effects` of the residuals in the long run, and the most `unit_roots` that a regime has.
long_run_effects <- function(model, call) {
  backend("long_run_effects", list(forms = model_forms(model)), call = call)
}

cointegration_sentence <- function(model) {
  own <- model[["cointegration"]]
  if (!is.null(own)) {
    inside <- c(const = "the constant", trend = "the trend")[own$restricted]
    paste0(
      "Cointegration rank ", own$rank, ", with ",
      counted(length(model$variables) - own$rank, "common trend"),
      if (!is.na(inside)) paste(" and", inside, "inside the relations"), "."
    )
  }
}
