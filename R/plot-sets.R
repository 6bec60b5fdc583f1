# Figures of whole identified sets: at the estimate, and the usual band inside the robust one.

set_band <- function(table, x, name) {
  band <- ggplot2::aes(ymin = .data$lower, ymax = .data$upper, fill = name)
  ggplot2::geom_ribbon(band, as_lines(plot_table(table, x), x))
}

set_lines <- function(ends, x) {
  line <- ggplot2::aes(y = .data$value, group = .data$line, linetype = .data$name)
  ggplot2::geom_line(line, as_lines(ends, x), linewidth = 0.5, na.rm = TRUE)
}

# An infinite end has no line. Its band runs to the edge of the panel.
finite_ends <- function(table, x, name) {
  ends <- ends_of(table, x, name)
  ends$value[!is.finite(ends$value)] <- NA
  ends
}

unbounded_note <- function(table) {
  if (any(is.infinite(c(table$lower, table$upper)))) {
    "A band that reaches the edge of its panel is unbounded."
  }
}

set_scale <- function(aesthetic, values, names, order) {
  ggplot2::scale_discrete_manual(
    aesthetic,
    values = rlang::set_names(values, names), breaks = names, name = NULL,
    guide = ggplot2::guide_legend(order = order)
  )
}

#' @export
autoplot.locsvar_bounds <- function(object, ...) {
  check_dots_empty(...)
  x <- check_bounds(object)
  if (nrow(x$bounds) == 0) {
    empty <- ggplot2::ggplot() + ggplot2::labs(title = "No admissible solution")
    return(empty + figure_theme() + figure_caption(x$why_empty))
  }
  table <- bounds_table(x)
  outer <- replace(table, bound_columns[1:2], table[bound_columns[3:4]])
  names <- c(if (is_exact(x)) "Identified set" else "Attained values", "Proved outer bounds")
  legend <- if (is_exact(x)) "none" else "bottom"
  result_canvas(x, plot_table(table, x)) +
    set_band(table, x, names[1]) +
    zero_line() +
    set_lines(finite_ends(outer, x, names[2]), x) +
    set_scale("fill", "#A6CEE8", names[1], 1) +
    set_scale("linetype", if (is_exact(x)) "solid" else "42", names[2], 2) +
    ggplot2::theme(legend.position = legend, legend.box = "horizontal") +
    figure_caption(unbounded_note(table))
}

#' @export
autoplot.locsvar_identified_set <- function(object, ..., horizon = 20, shocks = NULL,
                                            responses = NULL, cumulative = FALSE, scale = NULL) {
  check_dots_empty(...)
  call <- current_env()
  structures <- as_structures(object, call, sets = TRUE)
  autoplot(responses_of(structures, horizon, shocks, responses, cumulative, scale, call))
}

#' @export
plot.locsvar_bounds <- function(x, ...) {
  plot.locsvar_result(x, ...)
}

#' @export
plot.locsvar_identified_set <- plot.locsvar_bounds

# The value of `code`, and in `note` a caption if it met bounds that are not exact.
noting_inexact <- function(code) {
  note <- NULL
  value <- withCallingHandlers(code, locsvar_inexact_bounds = function(condition) {
    note <<- "Not all bounds are exact, so the robust ones may be wider than shown."
    rlang::cnd_muffle(condition)
  })
  list(value = value, note = note)
}

plot_robust <- function(x, level) {
  robust <- noting_inexact(list(robust_regions(x, level, "interval"), mean_range(x)))
  usual <- band_table(x, level, rep(1L, nrow(x$values)))
  bands <- paste(percent(level), c("under every prior", "under the uniform prior"))
  lines <- c("Range of means", "Median")
  medians <- ends_of(replace(usual, "lower", list(usual$median)), x, lines[2])
  medians <- medians[seq_len(nrow(usual)), ]
  result_canvas(x, plot_table(usual, x)) +
    set_band(robust$value[[1]], x, bands[1]) +
    set_band(usual, x, bands[2]) +
    zero_line() +
    set_lines(rbind(finite_ends(robust$value[[2]], x, lines[1]), medians), x) +
    set_scale("fill", c("#D9E8F3", "#7FB3D9"), bands, 1) +
    set_scale("linetype", c("42", "solid"), lines, 2) +
    figure_caption(c(robust$note, unbounded_note(robust$value[[1]])))
}
