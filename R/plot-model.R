# Figures of a model's series and of the search for a break.

#' @rdname locsvar_model
#' @export
autoplot.locsvar_model <- function(object, type = NULL, ...) {
  check_dots_empty(...)
  model <- model_with_data(object, "a figure")
  type <- check_choice(
    type %||% usual_figure(model), "type", c("data", "residuals", candidate_figures)
  )
  if (type %in% candidate_figures) {
    return(candidate_figure(model, type, current_env()))
  }
  values <- model$data
  if (type == "residuals") {
    values[] <- NA
    values[sample_positions(model), ] <- model$residuals
    values <- utils::tail(values, nrow(values) - model$p)
  }
  table <- data.frame(
    time = rep(utils::tail(model$time, nrow(values)), ncol(values)),
    variable = factor(rep(model$variables, each = nrow(values)), model$variables),
    value = c(values)
  )
  breaks <- model$time[sample_positions(model)[1 + which(diff(model$regime) > 0)]]
  ggplot2::ggplot(table, ggplot2::aes(.data$time, .data$value)) +
    (if (type == "residuals") zero_line()) +
    ggplot2::geom_line(linewidth = 0.3, na.rm = TRUE) +
    break_lines(breaks) +
    ggplot2::facet_wrap("variable", ncol = ceiling(ncol(values) / 5), scales = "free_y") +
    ggplot2::labs(x = time_title(model$time), y = if (type == "residuals") "Residual") +
    figure_theme()
}

#' @rdname locsvar_model
#' @export
plot.locsvar_model <- function(x, ...) {
  plot.locsvar_result(x, ...)
}

#' @export
autoplot.locsvar_break <- function(object, ...) {
  check_dots_empty(...)
  profile <- check_format(object)$profile
  ggplot2::ggplot(profile, ggplot2::aes(.data$time, .data$log_likelihood)) +
    ggplot2::geom_line(na.rm = TRUE) +
    break_lines(profile$time[profile$row == object$row]) +
    ggplot2::labs(x = "Start of the second regime", y = "Log likelihood") +
    figure_theme()
}

#' @export
plot.locsvar_break <- plot.locsvar_model

break_lines <- function(times) {
  if (length(times) > 0) {
    ggplot2::geom_vline(
      ggplot2::aes(xintercept = .data$time), data.frame(time = times),
      colour = distinct_colours[1], linetype = "42"
    )
  }
}

time_title <- function(time) {
  if (!inherits(time, "Date")) "Period"
}
