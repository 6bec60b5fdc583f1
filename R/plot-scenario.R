#' Figures of scenarios and counterfactuals
#'
#' Each solution's path beside the data. For draws the line is the estimate of a bootstrap or the
#' median of a posterior, with a band. Where there are several solutions, dotted lines add the
#' interval of [robust_regions()], which holds whichever of them is true.
#'
#' A scenario also shows the forecast without conditions. If it takes a shock of more than five
#' standard deviations, the caption says so and each solution gets panels of its own.
#'
#' @param object A result of [scenario()] or [counterfactual()].
#' @param type,... For the other figures of draws, as in [autoplot.locsvar_result()].
#' @param level The probability of the bands, or several. The default is 68% and 90% for a single
#'   solution, and otherwise 90%.
#' @param history How many periods of the data to show before the paths part from them, and after a
#'   counterfactual's window.
#' @return A ggplot.
#' @template example-model
#' @examples
#' fit <- sample_svar(model, nk, draws = 200, seed = 1)
#' autoplot(counterfactual(fit, "policy", from = "2001Q1"), history = 8)
#' @export
autoplot.locsvar_scenario <- function(object, type = "solutions", ..., level = NULL, history = 20) {
  check_result(object)
  if (!identical(type, "solutions") || ...length() > 0 || nrow(object$values) == 0) {
    return(autoplot.locsvar_result(object, type, ..., level = level %||% 0.9))
  }
  single <- has_single_label(object)
  levels <- sort(check_levels(level %||% c(if (single) 0.68, 0.9), "level"), decreasing = TRUE)
  history <- check_count(history, "history")
  model <- object$structures$model
  is_scenario <- inherits(object, "locsvar_scenario")
  first <- model$time[max(1, (object[["window"]][1] %||% (nrow(model$data) + 1)) - history)]
  window <- model$time[object[["window"]]]
  last <- if (!is_scenario) model$time[min(nrow(model$data), object$window[2] + history)]
  shown <- function(table) table[table$time >= first & table$time <= (last %||% Inf), ]
  data <- shown(data_table(model))
  ready <- function(table, by, columns) {
    table <- if (is_scenario) from_last_value(table, data, by, columns) else table
    table$solution <- if (!is.null(table[["solution"]])) factor(table$solution)
    in_panels(shown(table), model$variables)
  }
  extreme <- is_scenario && max(largest_shocks(object)) > 5
  robust <- object$structures$is_draws && !single && !extreme
  notes <- c(
    paths_notes(object, levels), if (robust) "Dotted: the robust interval.",
    if (extreme) largest_shock_sentence(object)
  )
  paths_canvas(data, model$variables) +
    (if (!is_scenario) window_layers(window, length(model$variables))) +
    solution_paths(object, levels, ready) +
    (if (robust) robust_lines(object, levels[1], ready)) +
    (if (is_scenario) baseline_line(object, ready)) +
    data_line() +
    (if (extreme && !single) panels_by_solution(length(model$variables))) +
    ggplot2::labs(subtitle = object$title) +
    figure_caption(paste(notes, collapse = " "))
}

#' @rdname autoplot.locsvar_scenario
#' @export
autoplot.locsvar_counterfactual <- autoplot.locsvar_scenario

# `ready(table, by, columns)` prepares a table with a path for each value of `by`.
solution_paths <- function(x, levels, ready) {
  labels <- x$structures$solution
  if (!x$structures$is_draws) {
    return(list(
      ggplot2::geom_line(solution_line("value"), ready(long_form(x), "solution", "value")),
      solution_scales(c("colour", "linetype"), labels)
    ))
  }
  bands <- solution_bands(x, levels)
  bands$centre <- band_centres(bands, x)
  bands <- ready(bands, c("solution", "level"), c("centre", "lower", "upper"))
  band <- ggplot2::aes(ymin = .data$lower, ymax = .data$upper, fill = .data$solution)
  ribbon <- function(level) ggplot2::geom_ribbon(band, bands[bands$level == level, ], alpha = 0.22)
  list(
    lapply(levels, ribbon),
    ggplot2::geom_line(solution_line("centre"), bands[bands$level == levels[1], ]),
    solution_scales(c("colour", "fill", "linetype"), labels)
  )
}

# The estimate for a bootstrap, where a solution has one, and otherwise the median.
band_centres <- function(bands, x) {
  ifelse(x$structures$kind == "bootstrap" & !is.na(bands$estimate), bands$estimate, bands$median)
}

robust_lines <- function(x, level, ready) {
  ends <- ready(robust_regions(x, level, "interval"), NULL, c("lower", "upper"))
  lapply(c("lower", "upper"), function(end) {
    ggplot2::geom_line(ggplot2::aes(y = .data[[end]]), ends, linetype = "11", linewidth = 0.4)
  })
}

baseline_line <- function(x, ready) {
  table <- list2DF(c(cell_keys(x), list(value = c(apply(x$baseline, 2:3, stats::median)))))
  ggplot2::geom_line(
    ggplot2::aes(y = .data$value), ready(table, NULL, "value"),
    colour = "grey45", linewidth = 0.4
  )
}

# Long stretches of history need wide panels.
window_layers <- function(window, variables) {
  list(
    ggplot2::annotate(
      "rect", xmin = window[1], xmax = window[2], ymin = -Inf, ymax = Inf, fill = "grey92"
    ),
    ggplot2::facet_wrap("response", scales = "free_y", ncol = ceiling(variables / 4))
  )
}

panels_by_solution <- function(columns) {
  label <- function(keys) list(paste0(keys$response, ", solution ", keys$solution))
  panels <- c("solution", "response")
  ggplot2::facet_wrap(panels, ncol = columns, scales = "free_y", labeller = label)
}

paths_notes <- function(x, levels) {
  c(
    if (inherits(x, "locsvar_scenario")) "Grey: the forecast without conditions." else
      "Black: the data. Grey: the periods without the shocks.",
    if (x$structures$is_draws) paths_bands_note(x, levels)
  )
}

paths_bands_note <- function(x, levels) {
  paste0(
    if (x$structures$kind == "bootstrap") "Estimates" else "Medians", " and ",
    enumerate(percent(rev(levels))), " bands",
    if (isFALSE(x[["future_shocks"]])) " of the expected path, without future shocks", "."
  )
}
