#' @importFrom ggplot2 autoplot
#' @export
ggplot2::autoplot

#' Figures of solutions, draws and their results
#'
#' `autoplot()` returns an ordinary ggplot, which you can restyle by adding scales, labels or a
#' theme. `plot()` draws it. Solutions and draws are shown by their impulse responses.
#'
#' At the estimate each solution is one line, and a historical decomposition is a stack of bars for
#' each solution. Draws have four types of figure:
#'
#' * `"solutions"`: the bands of [solution_bands()] around a line, which is the estimate for a
#'   bootstrap and the median for a posterior. It is the default where the draws have a single
#'   label, which gets 68% and 90% bands and no legend, and for results over time.
#' * `"regions"`: the [hpd_regions()] in shades of grey, with their gaps. On top lie the ends of the
#'   [projection_sets()], which are an inner approximation; the interval of [robust_regions()]; and
#'   the [mean_range()]. It is the default where there are several labels. The regions decide the
#'   axis: a line that strays far from them is left out there, and the caption says so.
#' * `"robust"`: the band under the uniform prior on rotations and its median, inside the interval
#'   of [robust_regions()], with the [mean_range()]. It shows how much the prior adds to sign and
#'   narrative restrictions.
#' * `"draws"`: every solution of some evenly spaced draws, coloured by its label.
#'
#' @param object,x A [locsvar_result], solutions, one solution, or draws. An [identified_set()] and
#'   its results are drawn as a band, and take none of the arguments from `type` to `max_draws`.
#' @param type For draws, `"regions"`, `"draws"`, `"solutions"` or `"robust"`.
#' @param level The probability of bands, projection sets and robust intervals, or several. For
#'   `"regions"` several give the shades, and the lines take the highest.
#' @param labels,anchor How solutions are labelled; see [projection_sets()].
#' @param show What to draw over the regions: any of `"projection"`, `"robust"` and `"means"`, or
#'   `NULL` for none. By default projection sets are left out if the draws' density is unknown.
#' @param max_draws The most draws that `type = "draws"` shows.
#' @inheritParams impulse_responses
#' @param ... For solutions and draws, the arguments above from `level` to `max_draws`. `plot()`
#'   passes everything to `autoplot()`.
#' @return A ggplot, which `plot()` returns invisibly.
#' @template example-model
#' @examples
#' autoplot(solve_svar(model, nk))
#'
#' fit <- sample_svar(model, nk, draws = 500, seed = 1)
#' irfs <- impulse_responses(fit, shocks = "policy", responses = c("gap", "infl"))
#' autoplot(irfs) + ggplot2::labs(x = "Quarters")
#' plot(irfs, type = "solutions")
#' @export
autoplot.locsvar_result <- function(object, type = c("regions", "draws", "solutions"), ...,
                                    level = 0.9, labels = c("switching", "fixed"), anchor = NULL,
                                    show = c("projection", "robust", "means"), max_draws = 200) {
  check_dots_empty(...)
  check_result(object)
  types <- c("regions", "draws", "solutions")
  # A call that names the lines on top of regions keeps that figure.
  by_solution <- identical(type, types) && prefers_bands(object, missing(show) && missing(labels))
  type <- if (by_solution) "solutions" else check_type(type, types)
  if (missing(level) && type == "solutions" && has_single_label(object)) {
    level <- c(0.68, 0.9)
  }
  level <- sort(check_levels(level, "level"), decreasing = TRUE)
  check_choice(labels, "labels", c("switching", "fixed"))
  max_draws <- check_count(max_draws, "max_draws")
  show <- check_show(if (missing(show)) usual_lines(object, show) else show)

  if (!object$structures$is_draws && type == "solutions" && is.null(anchor)) {
    return(plot_solutions(object))
  }
  check_drawn_result(object, fewest = if (type == "draws") 1 else fewest_draws)
  switch(type,
    regions = plot_regions(object, level, labels, anchor, show),
    robust = plot_robust(object, level[1]),
    draws = plot_draws(object, anchor, max_draws),
    solutions = plot_bands(object, level, anchor)
  )
}

check_type <- function(type, types, call = caller_env()) {
  if (identical(type, types)) types[1] else check_choice(type, "type", c(types, "robust"), call)
}

prefers_bands <- function(x, plain_call) {
  !x$structures$is_draws || !is.null(x$keys$time) || plain_call && has_single_label(x)
}

has_single_label <- function(x) {
  length(unique(x$structures$solution)) == 1
}

usual_lines <- function(x, show) {
  continuum <- x$structures[["continuum"]]
  if (is.null(continuum) || continuum$prior != "joint" && !is.null(x[["quantities"]])) {
    # A scaled response is a ratio, whose mean need not exist.
    is_ratio <- length(x[["quantities"]]$scale_by) > 0
    setdiff(show, c(if (!has_density(x)) "projection", if (is_ratio) "means"))
  }
}

check_show <- function(show, call = caller_env()) {
  choices <- c("projection", "robust", "means")
  if (!is.null(show) && !(is.character(show) && all(show %in% choices))) {
    stop_argument("show", paste("any of", enumerate(quoted(choices))), show, call)
  }
  show
}

plot_solutions <- function(x) {
  if (nrow(x$values) == 0) {
    return(ggplot2::ggplot() + ggplot2::labs(title = "No admissible solution") + figure_theme())
  }
  if (inherits(x, "locsvar_history")) plot_history(x) else plot_estimates(x)
}

#' @rdname autoplot.locsvar_result
#' @export
autoplot.locsvar_draws <- function(object, type = c("regions", "draws", "solutions"), ...,
                                   horizon = 20, shocks = NULL, responses = NULL,
                                   cumulative = FALSE, scale = NULL) {
  call <- current_env()
  structures <- as_structures(object, call)
  autoplot(responses_of(structures, horizon, shocks, responses, cumulative, scale, call), type, ...)
}

#' @rdname autoplot.locsvar_result
#' @export
autoplot.locsvar_solutions <- autoplot.locsvar_draws

#' @export
autoplot.locsvar_solution <- autoplot.locsvar_draws

#' @rdname autoplot.locsvar_result
#' @export
plot.locsvar_result <- function(x, ...) {
  figure <- autoplot(x, ...)
  print(figure)
  invisible(figure)
}

#' @export
plot.locsvar_draws <- plot.locsvar_result

#' @export
plot.locsvar_solutions <- plot.locsvar_result

#' @export
plot.locsvar_solution <- plot.locsvar_result
