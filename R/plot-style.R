# What all figures share. Solutions differ in colour and in line or shape, so that they can be told
# apart in greyscale too.

# Okabe and Ito's colours for the colour-blind, ordered so that neighbours differ in lightness.
distinct_colours <- c("#0072B2", "#E69F00", "#000000", "#56B4E9", "#D55E00", "#009E73", "#CC79A7")

# The scales of those `aesthetics` that show the solution. A label keeps its look in every figure.
solution_scales <- function(aesthetics, labels) {
  labels <- sort(unique(labels))
  places <- if (max(labels) <= length(distinct_colours)) labels else seq_along(labels)
  many <- length(labels) > length(distinct_colours)
  colours <- if (many) grDevices::hcl.colors(length(labels)) else distinct_colours
  looks <- list(
    colour = colours, fill = colours, shape = c(16, 17, 15, 1, 2, 0, 4),
    linetype = c("solid", "42", "12", "1343", "73", "2262", "22")
  )
  guide <- if (length(labels) > 1) "legend" else "none"
  scale <- function(aesthetic) {
    values <- rlang::set_names(rep_len(looks[[aesthetic]], max(places))[places], labels)
    ggplot2::scale_discrete_manual(aesthetic, values = values, name = "Solution", guide = guide)
  }
  lapply(aesthetics, scale)
}

figure_caption <- function(sentences) {
  ggplot2::labs(caption = if (length(sentences) > 0) paste(strwrap(sentences, 90), collapse = "\n"))
}

figure_theme <- function() {
  ggplot2::theme_bw() + ggplot2::theme(
    panel.grid = ggplot2::element_blank(),
    strip.background = ggplot2::element_blank(),
    strip.text = ggplot2::element_text(size = ggplot2::rel(0.9)),
    legend.position = "bottom",
    legend.box = "vertical",
    legend.margin = ggplot2::margin(),
    legend.spacing.y = ggplot2::unit(3, "pt"),
    legend.key.width = ggplot2::unit(24, "pt"),
    legend.key.height = ggplot2::unit(12, "pt"),
    legend.title = ggplot2::element_text(size = ggplot2::rel(0.85)),
    plot.caption = ggplot2::element_text(hjust = 0, colour = "grey30")
  )
}

zero_line <- function() {
  ggplot2::geom_hline(yintercept = 0, colour = "grey45", linewidth = 0.25)
}

# A table of results as the layers want it, with the horizontal position in `x`.
plot_table <- function(table, x) {
  table <- with_factors(table, x)
  if ("solution" %in% names(table)) {
    table$solution <- factor(table$solution)
  }
  table$x <- table[["horizon"]] %||% table[["time"]] %||% rep(0, nrow(table))
  table
}

# Half the distance between two horizons or periods.
half_step <- function(x) {
  along <- as.numeric(x$keys$time)
  if (length(along) > 1) max(diff(along)) / 2 else 0.5
}

# A line needs two positions, so a lone one is drawn across its own width.
as_lines <- function(table, x) {
  if (length(unique(table$x)) > 1) {
    return(table)
  }
  shifted <- function(by) replace(table, "x", list(table$x + by))
  rbind(shifted(-half_step(x)), shifted(half_step(x)))
}

# Responses go down and shocks across, unless there is only one of either.
result_facets <- function(x, across = intersect(c("shock", "regime"), names(x$keys))) {
  down <- intersect(c("parameter", "response"), names(x$keys))
  labeller <- ggplot2::labeller(
    shock = function(name) paste(name, "shock"),
    regime = function(number) paste("Regime", number),
    solution = function(label) paste("Solution", label)
  )
  if (length(down) == 0) {
    return(ggplot2::facet_wrap(across, ncol = 1, labeller = labeller))
  }
  # A lone shock is named in the subtitle.
  across <- setdiff(across, if (length(x$keys$shock) == 1) "shock")
  if (length(across) > 0) {
    rows <- ggplot2::vars(!!!rlang::syms(down))
    columns <- ggplot2::vars(!!!rlang::syms(across))
    return(ggplot2::facet_grid(rows, columns, scales = "free_y", labeller = labeller))
  }
  ggplot2::facet_wrap(down, scales = "free_y")
}

whole_breaks <- function(limits) {
  breaks <- pretty(limits)
  breaks[breaks == round(breaks)]
}

result_axis <- function(x) {
  switch(class(x)[1],
    locsvar_responses = if (x$title == "Impulse responses") "Response" else x$title,
    locsvar_variance_shares = "Share of forecast-error variance",
    locsvar_history = "Effect on the variable",
    locsvar_shocks = "Shock",
    x[["axis"]] %||% "Value"
  )
}

# The panels, axes and theme for a result, with no data drawn yet.
result_canvas <- function(x, table, facets = result_facets(x)) {
  keys <- x$keys
  alone <- length(keys$shock) == 1 && !is.null(keys$response)
  ggplot2::ggplot(table, ggplot2::aes(x = .data$x)) +
    facets +
    ggplot2::labs(
      x = if (!is.null(keys$horizon)) "Horizon", y = result_axis(x),
      subtitle = if (alone) paste(keys$shock, "shock")
    ) +
    figure_theme() +
    if (is.null(keys$time)) {
      ggplot2::scale_x_continuous(breaks = if (!is.null(keys$horizon)) whole_breaks)
    }
}
