# The fan chart, and what it shares with the other figures of paths beside the data.

#' @rdname predict.locsvar_model
#' @export
autoplot.locsvar_forecast <- function(object, history = 20, ...) {
  check_dots_empty(...)
  history <- check_count(history, "history")
  fan <- attr(object, "fan", exact = TRUE)
  if (is.null(fan) || !all(c("response", "horizon") %in% names(object)) || nrow(object) == 0) {
    message <- "This forecast has lost parts that its figure needs."
    stop_locsvar("bad_argument", c(message, i = "Select rows with `x[rows, ]`, and no columns."))
  }
  fan <- fan[fan$response %in% object$response & fan$horizon %in% object$horizon, ]
  data <- last_periods(attr(object, "data"), history)
  variables <- unique(fan$response)
  levels <- sort(unique(fan$level), decreasing = TRUE)
  fan <- from_last_value(fan, data, "level", c("mean", "lower", "upper"))
  fan$band <- factor(fan$level, levels, make.unique(percent(signif(levels, 3))))
  band <- ggplot2::aes(ymin = .data$lower, ymax = .data$upper, fill = .data$band)
  shades <- grDevices::colorRampPalette(c("#CFE3F2", "#5FA3D0"))(length(levels))
  paths_canvas(data, variables) +
    ggplot2::geom_ribbon(band, in_panels(fan, variables)) +
    ggplot2::geom_line(
      ggplot2::aes(y = .data$mean), in_panels(fan[fan$level == levels[1], ], variables),
      colour = "#08476E", linewidth = 0.6
    ) +
    data_line() +
    ggplot2::scale_fill_manual("Probability", values = shades)
}

#' @rdname predict.locsvar_model
#' @export
plot.locsvar_forecast <- function(x, ...) {
  plot.locsvar_result(x, ...)
}

last_periods <- function(data, count) {
  data[data$time %in% utils::tail(unique(data$time), count), ]
}

# Each path starts at the last observation, so that it joins the line of the data.
from_last_value <- function(table, data, by, columns) {
  starts <- table[!duplicated(table[c("response", by)]), ]
  last <- last_periods(data, 1)
  starts$time <- last$time[1]
  starts[columns] <- last$value[match(starts$response, last$response)]
  rbind(starts, table)
}

in_panels <- function(table, variables) {
  table <- table[table$response %in% variables, ]
  table$response <- factor(table$response, variables, exclude = NULL)
  table
}

paths_canvas <- function(data, variables) {
  ggplot2::ggplot(in_panels(data, variables), ggplot2::aes(x = .data$time)) +
    ggplot2::facet_wrap("response", scales = "free_y") +
    ggplot2::labs(x = time_title(data$time), y = NULL) +
    figure_theme()
}

data_line <- function() {
  ggplot2::geom_line(ggplot2::aes(y = .data$value), linewidth = 0.4)
}
