# The paper's figure of inference: density bands, with projection sets and robust Bayes on top.

density_levels <- c(0.9, 0.75, 0.5, 0.25, 0.1)

percent <- function(share) {
  paste0(signif(100 * share, 6), "%")
}

# A cell of one horizon's width for each piece, so that gaps stay white. The outline keeps a piece
# of no height in sight.
density_layers <- function(x, regions, levels) {
  half <- half_step(x)
  regions$left <- regions$x - half
  regions$right <- regions$x + half
  regions$level <- factor(regions$level, levels, percent(levels))
  cell <- ggplot2::aes(
    xmin = .data$left, xmax = .data$right, ymin = .data$lower, ymax = .data$upper,
    fill = .data$level, colour = ggplot2::after_scale(.data$fill)
  )
  list(
    ggplot2::geom_rect(
      cell, regions[order(regions$level), ],
      linewidth = 0.2, show.legend = c(fill = TRUE, colour = FALSE, linetype = FALSE, shape = FALSE)
    ),
    ggplot2::scale_fill_manual(
      "Highest density",
      values = grDevices::grey(seq(0.88, max(0.35, 1.06 - 0.18 * length(levels)), along = levels)),
      guide = ggplot2::guide_legend(order = 1)
    )
  )
}

# Both ends of every interval in `table`, each as a line of its own.
ends_of <- function(table, x, name) {
  table <- plot_table(table, x)
  end <- function(side) {
    kept <- table[intersect(c(names(x$keys), "x"), names(table))]
    cbind(kept, value = table[[side]], line = paste(name, side, table[["solution"]]), name = name)
  }
  rbind(end("lower"), end("upper"))
}

# The outline of each union: its hull and then its gaps, numbered in `solution`. A gap that has
# closed is NA, which ends its lines.
hull_and_gaps <- function(sets, x) {
  cell <- cumsum(!duplicated(sets[names(x$keys)]))
  most <- max(tabulate(cell))
  outline <- function(pieces) {
    pieces <- pieces[order(pieces$lower), ]
    reached <- cummax(pieces$upper)
    open <- which(pieces$lower[-1] > utils::head(reached, -1))[seq_len(most - 1)]
    ends <- list(c(pieces$lower[1], reached[open]), c(max(reached), pieces$lower[open + 1]))
    replace(pieces[rep(1, most), ], c("solution", "lower", "upper"), c(list(seq_len(most)), ends))
  }
  do.call(rbind, lapply(split(sets, cell), outline))
}

# Whether each of `ends` lies further from the regions of its row of panels than they are tall.
strays <- function(ends, regions, x) {
  down <- intersect(c("parameter", "response"), names(x$keys))
  panel <- function(table) as.character(table[[c(down, "shock")[1]]])
  lowest <- c(tapply(regions$lower, panel(regions), min))[panel(ends)]
  highest <- c(tapply(regions$upper, panel(regions), max))[panel(ends)]
  room <- pmax(highest - lowest, 1e-9 * abs(highest))
  drawn <- !is.na(ends$value)
  far <- unname(drawn & (ends$value < lowest - room | ends$value > highest + room))
  # What is left of a line that mostly strays would be dots, and would still set the axis.
  line <- paste(panel(ends), ends[["shock"]], ends[["regime"]], ends$line)
  far | drawn & stats::ave(2 * far - drawn, line, FUN = sum) > 0
}

# `levels` fall.
plot_regions <- function(x, levels, labels, anchor, show) {
  level <- levels[1]
  shades <- if (length(levels) > 1) levels else density_levels
  names <- c(
    projection = paste(percent(level), "projection set"),
    robust = paste(percent(level), "robust interval"),
    means = "Range of means"
  )
  projected <- noting_inexact(if ("projection" %in% show) projection_sets(x, level, labels, anchor))
  sets <- projected$value
  found <- noting_inexact(rbind(
    if (!is.null(sets)) ends_of(hull_and_gaps(sets, x), x, names[["projection"]]),
    if ("robust" %in% show) ends_of(robust_regions(x, level, "interval"), x, names[["robust"]]),
    if ("means" %in% show) ends_of(mean_range(x), x, names[["means"]])
  ))
  ends <- found$value
  regions <- plot_table(hpd_regions(x, shades), x)
  stray <- if (!is.null(ends)) strays(ends, regions, x)
  if (any(stray)) {
    ends$value[stray] <- NA
  }
  notes <- c(
    if (!is.null(sets)) {
      "Projection sets from draws are an inner approximation: they widen with more draws."
    },
    if (any(stray)) "Lines are left out where they run far beyond the shaded regions.",
    projected$note %||% found$note,
    mixed_signs_note(x)
  )
  result_canvas(x, regions) +
    density_layers(x, regions, shades) +
    zero_line() +
    bound_layers(x, ends, names) +
    figure_caption(notes)
}

bound_layers <- function(x, ends, names) {
  if (is.null(ends)) {
    return(NULL)
  }
  ends$name <- droplevels(factor(ends$name, names))
  scale <- function(aesthetic, values) {
    ggplot2::scale_discrete_manual(
      aesthetic,
      values = rlang::set_names(values, names)[levels(ends$name)], name = NULL,
      guide = ggplot2::guide_legend(order = 2)
    )
  }
  bound <- ggplot2::aes(y = .data$value, group = .data$line, colour = .data$name)
  list(
    ggplot2::geom_line(
      utils::modifyList(bound, ggplot2::aes(linetype = .data$name)), as_lines(ends, x),
      linewidth = 0.5, na.rm = TRUE
    ),
    ggplot2::geom_point(
      utils::modifyList(bound, ggplot2::aes(shape = .data$name)), ends,
      size = if (length(unique(ends$x)) > 25) 0.5 else 1.2, na.rm = TRUE
    ),
    scale("colour", c("#D55E00", "#0072B2", "black")),
    scale("linetype", c("12", "solid", "42")),
    scale("shape", c(1, NA, NA))
  )
}
