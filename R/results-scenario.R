#' Forecasts under a scenario
#'
#' The forecast given the future `paths` of some variables, brought about by the shocks `driven_by`
#' alone, as in Antolín-Díaz, Petrella and Rubio-Ramírez (2021). Those shocks are the smallest that
#' will do, and the others keep their distribution. Driven by all shocks it is the usual conditional
#' forecast, which needs no identification. Otherwise equivalent structures disagree, so there is a
#' result for each solution.
#'
#' By each period there must have been as many driving shocks as conditions, and they must move
#' those variables. The printout gives the largest shock that the scenario takes: one of many
#' standard deviations would hardly leave people's behaviour, and so the model, as it is.
#'
#' For draws, each value is by default an expectation given that draw, and the summaries show the
#' uncertainty of the parameters alone. With `future_shocks = TRUE` each draw also draws the future
#' shocks, so that bands are for the outcome, as those of [predict()][predict.locsvar_model] are.
#'
#' Where signs leave a continuum, chosen shocks have bands under the uniform prior on rotations, but
#' no robust range.
#'
#' @inheritParams impulse_responses
#' @param paths Future values, with a column for each variable that has any and `NA` where it is
#'   free: a data frame, a matrix, a time series or a list. Rows are the next periods in order,
#'   unless they have dates or a column `horizon`.
#' @param driven_by Names or positions among the shocks of interest. The default is all shocks, also
#'   those that are not identified.
#' @param horizon The number of periods ahead, by default as many as `paths` covers; or several, to
#'   get just those.
#' @inheritParams predict.locsvar_model
#' @param future_shocks For draws, whether to draw the future shocks too.
#' @param seed For `future_shocks`, as in [sample_svar()].
#' @inheritParams reduced_form
#' @return A [locsvar_result] by `time` and `response`. It has two further arrays: `baseline`, the
#'   forecast without conditions, which is also a column of its data frame; and `shocks`, the
#'   expected shocks of interest in standard deviations.
#' @references Antolín-Díaz, J., Petrella, I. and Rubio-Ramírez, J. F. (2021). Structural scenario
#'   analysis with SVARs. *Journal of Monetary Economics*, 117, 798-815.
#' @family results
#' @template example-model
#' @examples
#' hold <- data.frame(ffr = rep(4.5, 4))
#' scenario(solve_svar(model, nk), hold, driven_by = "policy", horizon = 8)
#'
#' fit <- sample_svar(model, nk, draws = 200, seed = 1)
#' autoplot(scenario(fit, hold, c("demand", "policy"), 8, future_shocks = TRUE, seed = 1))
#' @export
scenario <- function(x, paths, driven_by = NULL, horizon = NULL, exogen = NULL,
                     future_shocks = FALSE, seed = NULL, ...) {
  call <- current_env()
  check_dots_empty(...)
  structures <- as_structures(x, call)
  model <- structures$model
  check_has_data(model, "a scenario", call)
  if (missing(paths)) {
    stop_argument("paths", "a data frame of future values", call = call)
  }
  future <- read_future(paths, model$variables, model, "paths", call)
  horizons <- check_horizons(horizon %||% max(future$steps, 1), 1L, call)
  horizon <- max(horizons, if (length(horizon) > 1) future$steps)
  outlook <- forecast_outlook(model, horizon, exogen, call)
  conditions <- path_conditions(future, outlook$periods, call)
  size <- 3 * length(conditions) * horizon * as.double(length(model$variables))
  check_memory(size, "The scenario", "Fix fewer values.", call)
  if (!is.null(driven_by)) {
    driven_by <- check_selection(driven_by, "driven_by", structures$shocks, "shock", call)
  }
  if (check_flag(future_shocks, "future_shocks") && !structures$is_draws) {
    stop_argument("future_shocks", "FALSE unless `x` holds draws", future_shocks, call)
  }
  run <- function(structures, routine, keys, ...) {
    structures$forms <- outlook_forms(structures$forms, model)
    keys <- c(list(time = outlook$periods$time), keys)
    tabulate_result(routine, structures, keys, c(outlook, list(driven_by = driven_by, ...)), call)
  }
  responses <- list(response = unname(model$variables))
  paths_in <- function(structures, ...) {
    run(structures, "scenario_paths", responses, ...)[, horizons, , drop = FALSE]
  }
  seed <- if (future_shocks) check_seed(seed, call)
  paths_of <- function(own) {
    # The estimate that a figure draws beside the bands is an expectation.
    drawn <- identical(own$forms, structures$forms)
    paths_in(own, conditions = conditions, seed = if (drawn) seed)
  }
  drivers <- if (is.null(driven_by)) "all shocks" else enumerate(structures$shocks[driven_by])
  by_shock <- list(shock = unname(structures$shocks))
  shocks <- run(structures, "scenario_shocks", by_shock, conditions = conditions)
  # Shocks that are not of interest have no directions, but together they have a size.
  together <- is.null(driven_by) && length(structures$shocks) < length(model$variables)
  sizes <- if (together) run(structures, "scenario_sizes", list(), conditions = conditions)
  compute_result(
    paths_of, c(list(time = outlook$periods$time[horizons]), responses), structures,
    paste("Scenario driven by", drivers), "locsvar_scenario",
    baseline = paths_in(structures, conditions = list()),
    shocks = shocks[, horizons, , drop = FALSE], future_shocks = future_shocks,
    largest = apply(abs(sizes %||% shocks), 1, max), together = together,
    is_identified = is.null(driven_by)
  )
}

# The fixed values in order of time.
path_conditions <- function(future, periods, call) {
  fixed <- which(!is.na(future$values), arr.ind = TRUE)
  fixed <- fixed[order(future$steps[fixed[, 1]]), , drop = FALSE]
  steps <- future$steps[fixed[, 1]]
  for (outside in utils::head(which(!steps %in% seq_along(periods$rows)), 1)) {
    span <- paste(period_labels(periods, c(1, length(periods$rows))), collapse = " to ")
    stop_locsvar("bad_argument", c(
      paste0("Row ", fixed[outside, 1], " of `paths` lies outside the forecast, ", span, "."),
      i = if (steps[outside] > 0) "Raise `horizon`." else "Give only periods after the sample."
    ), call)
  }
  lapply(seq_along(steps), function(k) {
    name <- colnames(future$values)[fixed[k, 2]]
    list(
      horizon = steps[k], variable = fixed[k, 2], value = future$values[fixed[k, , drop = FALSE]],
      label = paste("the value of", quoted(name), "in", period_labels(periods, steps[k]))
    )
  })
}

#' @export
as.data.frame.locsvar_scenario <- function(x, ...) {
  table <- NextMethod()
  table$baseline <- cell_values(x$baseline, seq_len(nrow(x$values)), seq_len(count_cells(x)))
  table
}

# For each label, in standard deviations; for draws, the median over them.
largest_shocks <- function(x) {
  tapply(x$largest, x$structures$solution, stats::median)
}

largest_shock_sentence <- function(x) {
  largest <- largest_shocks(x)
  sizes <- as.character(signif(largest, 2))
  paste0(
    "The largest ", if (x$together) "surprise in all shocks together" else "shock",
    " that it takes", if (x$structures$is_draws) ", at the median draw,", " is ",
    enumerate(if (length(sizes) > 1) paste(sizes, "in solution", names(largest)) else sizes),
    ", in standard deviations."
  )
}

#' @export
print.locsvar_scenario <- function(x, ...) {
  NextMethod()
  if (nrow(x$values) > 0) {
    say(largest_shock_sentence(x))
  }
  invisible(x)
}
