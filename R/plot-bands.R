# Bands around a line for each solution: with a single one, the figure that journals print.

# `levels` fall, so that narrower bands lie on top of wider ones and come out darker.
plot_bands <- function(x, levels, anchor) {
  labels <- solution_labels(x, anchor)
  bands <- band_table(x, levels, labels)
  by_estimate <- x$structures$kind == "bootstrap"
  bands$centre <- if (by_estimate) ifelse(is.na(bands$estimate), bands$median, bands$estimate)
  bands$centre <- bands[["centre"]] %||% bands$median
  table <- as_lines(plot_table(bands, x), x)
  ribbon <- function(level) {
    band <- ggplot2::aes(ymin = .data$lower, ymax = .data$upper, fill = .data$solution)
    ggplot2::geom_ribbon(band, table[table$level == level, ], alpha = 0.22)
  }
  line <- ggplot2::geom_line(
    solution_line("centre"), table[table$level == levels[1], ],
    linewidth = if (is.null(x$keys$time)) 0.7 else 0.4
  )
  result_canvas(x, table) +
    lapply(levels, ribbon) +
    zero_line() +
    line +
    solution_scales(c("colour", "fill", "linetype"), bands$solution) +
    figure_caption(c(bands_note(bands, by_estimate), rank_note(x, anchor), mixed_signs_note(x)))
}

rank_note <- function(x, anchor) {
  structures <- x$structures
  by_rank <- is.null(anchor) && !is.null(structures$lambda) && length(structures$shocks) == 1
  if (by_rank && length(unique(structures$solution)) > 1) {
    "Solutions are numbered by the rank of their variance ratio."
  }
}

bands_note <- function(bands, by_estimate) {
  lacking <- if (by_estimate) unique(bands$solution[is.na(bands$estimate)])
  several <- length(unique(bands$solution)) > 1
  c(
    if (several) {
      paste(
        if (by_estimate) "Estimates and" else "Medians and",
        enumerate(percent(sort(unique(bands$level)))),
        "bands, each as if its solution were the true one."
      )
    },
    if (length(lacking) > 0) {
      paste0("The line is the median for solution ", enumerate(lacking), ", which has no estimate.")
    }
  )
}
