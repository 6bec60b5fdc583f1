# Figures of what separates the shocks: their variances, the regimes, and their tails.

candidate_figures <- c("variances", "regimes", "tails")

# The figure that shows what the model's law rests on.
usual_figure <- function(model) {
  if (!is_separated(model)) "data" else if (all(model$variances == 1)) "tails" else "variances"
}

candidate_figure <- function(model, type, call) {
  if (!is_separated(model) && model$regimes == 1) {
    stop_locsvar("bad_argument", c(
      paste0("`type = ", quoted(type), "` shows shocks, and this model has only residuals."),
      i = "Use `separate_shocks()`, or give `breaks` to `reduced_form()`."
    ), call)
  }
  separation <- if (is_separated(model)) model$separation else
    find_separation(model, new_separation("breaks", model$regimes), call)
  positions <- sample_positions(model)
  # Lines break where periods are omitted.
  periods <- data.frame(time = model$time[positions], stretch = positions - seq_along(positions))
  if (type == "regimes") {
    return(regime_figure(separation, periods, call))
  }
  shocks <- candidate_shocks(model, separation)
  table <- data.frame(
    periods, shock = c(shocks), deviation = sqrt(c(separation$variances)),
    candidate = factor(c(col(shocks)), labels = paste("Candidate", seq_len(ncol(shocks))))
  )
  if (type == "tails") tail_figure(table) else variance_figure(table)
}

variance_figure <- function(table) {
  ggplot2::ggplot(table, ggplot2::aes(.data$time, group = .data$stretch)) +
    ggplot2::geom_linerange(
      ggplot2::aes(ymin = 0, ymax = abs(.data$shock)), colour = "grey70", linewidth = 0.3
    ) +
    ggplot2::geom_line(
      ggplot2::aes(y = .data$deviation), colour = distinct_colours[1], linewidth = 0.5
    ) +
    ggplot2::facet_wrap(
      "candidate", ncol = ceiling(nlevels(table$candidate) / 5), scales = "free_y"
    ) +
    ggplot2::scale_y_continuous(expand = ggplot2::expansion(c(0, 0.05))) +
    ggplot2::labs(x = time_title(table$time), y = "Standard deviation") +
    figure_caption("Lines are the fitted standard deviations; bars are the sizes of the shocks.") +
    figure_theme()
}

tail_figure <- function(table) {
  standardise <- function(own) (own - stats::median(own)) / stats::mad(own)
  quantiles <- function(own) stats::qnorm((rank(own) - 0.5) / length(own))
  table$shock <- stats::ave(table$shock, table$candidate, FUN = standardise)
  table$normal <- stats::ave(table$shock, table$candidate, FUN = quantiles)
  ggplot2::ggplot(table, ggplot2::aes(.data$normal, .data$shock)) +
    ggplot2::geom_abline(colour = "grey45", linewidth = 0.3) +
    ggplot2::geom_point(colour = distinct_colours[1], size = 0.8) +
    ggplot2::facet_wrap("candidate") +
    ggplot2::labs(x = "Normal quantile", y = "Shock, in robust standard deviations") +
    figure_caption("A normal shock follows the line. At most one may do so.") +
    figure_theme() +
    ggplot2::theme(panel.spacing.x = ggplot2::unit(1, "lines"))
}

regime_figure <- function(separation, periods, call) {
  if (separation$regimes == 1) {
    stop_locsvar("bad_argument", c(
      paste0("Shocks separated by ", separation_laws[[separation$by]]$label, " have no regimes."),
      i = "Use `type = \"variances\"` or `\"tails\"`."
    ), call)
  }
  shares <- separation$shares
  table <- data.frame(periods, share = c(shares), regime = paste("Regime", c(col(shares))))
  ggplot2::ggplot(table, ggplot2::aes(.data$time, group = .data$stretch)) +
    ggplot2::geom_ribbon(
      ggplot2::aes(ymin = 0, ymax = .data$share), fill = distinct_colours[1], alpha = 0.3
    ) +
    ggplot2::geom_line(
      ggplot2::aes(y = .data$share), colour = distinct_colours[1], linewidth = 0.5
    ) +
    ggplot2::facet_wrap("regime", ncol = 1) +
    ggplot2::scale_y_continuous(breaks = c(0, 0.5, 1)) +
    ggplot2::labs(
      x = time_title(table$time),
      y = if (separation$by == "markov") "Smoothed probability" else "Weight"
    ) +
    figure_theme()
}
