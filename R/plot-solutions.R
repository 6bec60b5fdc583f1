# Figures that tell the solutions apart: at the estimate, and draw by draw.

solution_line <- function(y) {
  ggplot2::aes(y = .data[[y]], colour = .data$solution, linetype = .data$solution)
}

plot_estimates <- function(x) {
  table <- plot_table(long_form(x), x)
  labels <- x$structures$solution
  canvas <- result_canvas(x, table) + zero_line()
  if (length(unique(table$x)) > 1) {
    width <- if (is.null(x$keys$time)) 0.7 else 0.4
    lines <- ggplot2::geom_line(solution_line("value"), linewidth = width)
    return(canvas + lines + solution_scales(c("colour", "linetype"), labels))
  }
  point <- ggplot2::aes(y = .data$value, colour = .data$solution, shape = .data$solution)
  canvas +
    ggplot2::geom_point(point, size = 2.5, position = ggplot2::position_dodge(0.5)) +
    ggplot2::expand_limits(x = table$x[1] + c(-0.5, 0.5)) +
    solution_scales(c("colour", "shape"), labels)
}

# Evenly spaced draws, so that the figure needs no random numbers.
plot_draws <- function(x, anchor, max_draws) {
  x$structures$solution <- solution_labels(x, anchor)
  draws <- length(x$structures$counts)
  shown <- round(seq(1, draws, length.out = min(draws, max_draws)))
  rows <- which(draw_of_solutions(x$structures) %in% shown)
  table <- plot_table(long_form(x, rows), x)
  table$path <- rep(rows, each = count_cells(x))
  strong <- ggplot2::guide_legend(override.aes = list(alpha = 1, linewidth = 0.7))
  result_canvas(x, as_lines(table, x)) +
    ggplot2::geom_line(
      ggplot2::aes(y = .data$value, colour = .data$solution, group = .data$path),
      alpha = min(1, max(0.05, 3 / sqrt(length(shown)))), linewidth = 0.25
    ) +
    zero_line() +
    solution_scales("colour", x$structures$solution) +
    ggplot2::guides(colour = strong) +
    ggplot2::labs(caption = paste0(
      "Every solution of ", format_count(length(shown)), " of the ",
      counted(draws, paste(x$structures$kind, "draw")), "."
    ))
}

# Stacked effects, and the line that they add up to.
plot_history <- function(x) {
  table <- as.data.frame(x)
  others <- table[table$shock == x$keys$shock[1], ]
  total <- rowSums(x$values, dims = 3) + history_remainder(x)
  line <- replace(others, "value", list(as.vector(aperm(total, c(2, 3, 1)))))
  if (length(x$keys$shock) < length(x$keys$response)) {
    x$keys$shock <- make.unique(c(x$keys$shock, "other shocks"))
    others[c("shock", "value")] <- list(x$keys$shock[length(x$keys$shock)], others$remainder)
    table <- rbind(table, others)
  }
  bar <- ggplot2::aes(y = .data$value, fill = .data$shock)
  width <- min(diff(as.numeric(x$keys$time)), 2 * half_step(x))
  result_canvas(x, plot_table(table, x), result_facets(x, "solution")) +
    ggplot2::geom_col(bar, width = width) +
    ggplot2::geom_line(
      ggplot2::aes(y = .data$value, linetype = "Data less baseline"), plot_table(line, x),
      linewidth = 0.3
    ) +
    ggplot2::scale_fill_viridis_d("Shock", begin = 0.25, end = 0.97) +
    ggplot2::labs(linetype = NULL)
}
