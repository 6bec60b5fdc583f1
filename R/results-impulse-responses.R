#' Impulse responses of every solution
#'
#' The response of each variable to each shock of interest, for all solutions at the estimate or at
#' every draw.
#'
#' A shock has unit variance unless `scale` sizes it. In a heteroskedastic model that is its
#' variance in the first regime, and responses differ by regime only if the lags break too. With
#' regime-specific structure each regime has its own responses, as if it lasted for ever.
#'
#' A response that a zero restriction fixes is exactly zero. Horizons can go up to 10,000, and a
#' result larger than `options(locsvar.max_gb = 4)` gigabytes is refused.
#'
#' @param x Solutions from [solve_svar()], one of them, or draws from [sample_svar()] or
#'   [bootstrap_svar()]. An [identified_set()] gives bounds, except of a historical decomposition.
#' @param horizon The last horizon, or several numbers for just those horizons.
#' @param shocks,responses Names, or positions among the shocks of interest and among the
#'   variables. The default is all.
#' @param cumulative Whether to sum the responses from horizon 0; or the names of the variables to
#'   sum, such as those in growth rates.
#' @param scale A named number, such as `c(ffr = 0.25)`, that sizes each shock to move that variable
#'   by that much on impact; or one such number for each shock in turn. Where an impact can be near
#'   zero, the scaled responses have very long tails.
#' @inheritParams reduced_form
#' @return A [locsvar_result] with horizons from 0.
#' @family results
#' @template example-model
#' @examples
#' solutions <- solve_svar(model, nk)
#' impulse_responses(solutions, shocks = "policy", scale = c(ffr = 0.25))
#'
#' fit <- sample_svar(model, nk, draws = 200, seed = 1)
#' impulse_responses(fit, horizon = 12, shocks = "policy", cumulative = "infl")
#' @export
impulse_responses <- function(x, horizon = 20, shocks = NULL, responses = NULL,
                              cumulative = FALSE, scale = NULL, ...) {
  check_dots_empty(...)
  call <- current_env()
  structures <- as_structures(x, call, sets = TRUE)
  responses_of(structures, horizon, shocks, responses, cumulative, scale, call)
}

responses_of <- function(structures, horizon, shocks, responses, cumulative, scale, call) {
  variables <- structures$model$variables
  horizons <- check_horizons(horizon, 0L, call)
  regimes <- count_dynamics(structures)
  selected <- select_cells(structures, horizons, shocks, responses, regimes, call)
  cumulated <- check_cumulative(cumulative, variables, call)
  sizes <- check_scale(scale, variables, length(selected$keys$shock), call)
  reword <- function(failure) {
    if (failure$cause == "zero_impact") {
      variable <- quoted(variables[failure$numbers[1] + 1])
      shock <- quoted(structures$shocks[failure$numbers[2] + 1])
      c(
        paste0("The shock ", shock, " has no impact on ", variable, ", so `scale` cannot size it."),
        i = "Scale by another variable, or leave this shock out with `shocks`."
      )
    }
  }
  arguments <- c(selected$arguments, list(cumulated = cumulated), sizes)
  values_of <- function(structures) {
    tabulate_result("impulse_responses", structures, selected$keys, arguments, call, reword)
  }
  summed <- intersect(selected$keys$response, variables[cumulated])
  title <- if (length(summed) == length(selected$keys$response)) {
    "Cumulative impulse responses"
  } else if (length(summed) > 0) {
    paste0("Impulse responses (cumulative for ", enumerate(summed), ")")
  } else {
    "Impulse responses"
  }
  compute_result(
    values_of, selected$keys, structures, title, "locsvar_responses",
    scale = scale, quantities = c(list(term = "irf", cumulated = cumulated), sizes), call = call
  )
}

# One number stands for every horizon from `first` to it, and several for themselves.
check_horizons <- function(horizon, first, call) {
  if (is.numeric(horizon) && !is.object(horizon) && length(horizon) > 1) {
    return(sort(unique(vapply(unique(horizon), check_horizon, 0L, first, call))))
  }
  first:check_horizon(horizon, first, call)
}

# The number of regimes with responses of their own.
count_dynamics <- function(structures) {
  max(dim(structures$Q)[3], dim(structures$forms$coefficients)[3])
}

# The keys of a result by horizon, and the same selection for Rust.
select_cells <- function(structures, horizons, shocks, responses, regimes, call) {
  variables <- structures$model$variables
  shocks <- check_selection(shocks, "shocks", structures$shocks, "shock", call)
  responses <- check_selection(responses, "responses", variables, "variable", call)
  keys <- list(
    horizon = horizons, response = variables[responses], shock = structures$shocks[shocks]
  )
  list(
    keys = c(lapply(keys, unname), if (regimes > 1) list(regime = seq_len(regimes))),
    arguments = list(horizons = horizons, responses = responses, shocks = shocks, regimes = regimes)
  )
}

# The positions among `choices` of names or positions; NULL selects all.
check_selection <- function(x, name, choices, noun, call) {
  if (is.null(x)) {
    return(seq_along(choices))
  }
  if (is.factor(x)) {
    x <- as.character(x)
  }
  if (length(x) == 0 || !(is.character(x) || is.numeric(x) && !is.object(x))) {
    stop_argument(name, paste0("names or positions of ", noun, "s"), x, call)
  }
  positions <- match(x, if (is.character(x)) choices else seq_along(choices))
  if (anyNA(positions)) {
    unknown <- describe_value(unclass(x)[is.na(positions)][[1]])
    stop_locsvar("bad_argument", c(
      paste0("`", name, "` asks for ", unknown, ", but there is no such ", noun, "."),
      i = paste0("Choose from ", enumerate(quoted(choices)), ".")
    ), call)
  }
  unique(positions)
}

check_cumulative <- function(cumulative, variables, call) {
  if (is.character(cumulative)) {
    return(check_selection(cumulative, "cumulative", variables, "variable", call))
  }
  which(rep(check_flag(cumulative, "cumulative", call), length(variables)))
}

check_scale <- function(scale, variables, shocks, call) {
  if (is.null(scale)) {
    return(list(scale_by = integer(), scale_to = numeric()))
  }
  valid <- is.numeric(scale) && !is.object(scale) && length(scale) %in% c(1, shocks) &&
    rlang::is_named(scale) && all(is.finite(scale) & scale != 0)
  if (!valid) {
    example <- paste0("c(", quoted(variables[1]), " = 1)")
    wanted <- paste0("a named number other than 0, such as ", example, ", or one for each shock")
    stop_argument("scale", wanted, scale, call)
  }
  by <- vapply(names(scale), check_selection, 0L, "scale", variables, "variable", call)
  list(scale_by = rep_len(by, shocks), scale_to = rep_len(as.double(scale), shocks))
}
