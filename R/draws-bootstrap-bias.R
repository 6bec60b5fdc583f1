# How far the bias of a bootstrap's responses lowers the coverage of their bands.

# A percentile band carries the estimate's bias twice. Where the replications' median lies `z`
# normal scores from the population that they came from, a 90% band covers with this probability.
implied_coverage <- function(z) {
  stats::pnorm(stats::qnorm(0.95) - 2 * z) - stats::pnorm(stats::qnorm(0.05) - 2 * z)
}

# The mean coverage that the bias implies for the responses on impact, for later ones, and with
# separated shocks for the worst impact.
percentile_coverage <- function(fit) {
  x <- if (fit$kind == "bootstrap" && length(fit$counts) >= 100) {
    structures <- first_draws(as_structures(fit), 1000)
    tryCatch(
      responses_of(structures, c(0, 2, 6), NULL, NULL, FALSE, NULL, NULL),
      locsvar_error = function(error) NULL
    )
  }
  if (is.null(x)) {
    return(NULL)
  }
  arguments <- list(centres = point_values(x, "population"))
  scores <- summary_table(x, "bias_scores", c("solution", "score"), arguments)
  count <- tabulate(x$structures$solution)[scores$solution]
  # A fixed response, or a label that the population lacks, has a score of exactly zero.
  kept <- scores$score != 0 & count >= 100
  # That much of a squared score is the noise of a median.
  sizes <- sqrt(pmax(scores$score^2 - pi / 2 / count, 0))
  coverage <- implied_coverage(sizes[kept])
  later <- scores$horizon[kept] > 0
  c(
    tapply(coverage, factor(later, c(FALSE, TRUE)), mean),
    # The size of a shock with fat tails is biased by itself, and shows in its largest impact.
    if (is_separated(fit$model) && !all(later)) min(coverage[!later])
  )
}

first_draws <- function(structures, most) {
  draws <- seq_len(min(most, length(structures$counts)))
  rows <- seq_len(sum(structures$counts[draws]))
  structures$forms <- select_forms(structures$forms, draws)
  structures$Q <- structures$Q[, , , rows, drop = FALSE]
  if (!is.null(structures$lambda)) {
    structures$lambda <- structures$lambda[, rows, drop = FALSE]
  }
  structures$counts <- structures$counts[draws]
  structures[c("solution", "weight")] <- lapply(structures[c("solution", "weight")], `[`, rows)
  structures
}

# NULL unless that coverage is `below` this share, or the VAR is so persistent that it flatters.
bias_sentences <- function(fit, below) {
  coverage <- percentile_coverage(fit)
  low <- which(coverage < below)
  if (length(low) > 0) {
    places <- c("on impact", "after impact", "for the most biased impact")
    shares <- paste(percent(round(coverage[low], 2)), places[low])
    c(
      paste0(
        "The responses are biased in this sample, so 90% percentile bands will cover about ",
        enumerate(shares), "."
      ),
      i = if (2 %in% low && !all(is.na(correctable_roots(fit)))) {
        "Use `bias_correct = TRUE`."
      },
      i = if (3 %in% low) "`scale` in `impulse_responses()` takes out the bias of a shock's size.",
      i = "`confidence_sets()` allows for bias.",
      i = if (!is_cointegrated(fit$model) && !is_separated(fit$model)) {
        "`sample_svar()` suffers less from it."
      }
    )
  } else if (isTRUE(coverage[2] < max(persistent_limits$coverage))) {
    persistence_sentences(fit, coverage[[2]])
  }
}

# The largest roots, with NA where `bias_correct` would change nothing. It leaves an explosive root
# alone, which is estimated so sharply that bands keep their level.
correctable_roots <- function(fit) {
  if (startsWith(fit$source, "bias") || is_cointegrated(fit$model)) {
    return(NA_real_)
  }
  roots <- largest_roots(fit$model)
  replace(roots, roots > 1, NA)
}

# Near a unit root the replications come from a VAR that is less persistent than the truth, and so
# understate the bias. Nearness is the `distance` of the largest root from one, times the number of
# observations. The nearer it is, the higher the implied `coverage` that is still in doubt.
# bench/calibration-limits.R measures what these limits catch.
persistent_limits <- list(distance = c(15, 8), coverage = c(0.865, 0.88))

persistence_sentences <- function(fit, coverage) {
  model <- fit$model
  roots <- correctable_roots(fit)
  if (all(is.na(roots))) {
    return(NULL)
  }
  counts <- if (model$lags_break) tabulate(model$regime) else length(model$regime)
  distances <- counts * (1 - roots)
  nearest <- which.min(distances)
  limits <- persistent_limits
  if (any(distances[nearest] < limits$distance & coverage < limits$coverage)) {
    c(
      paste0(
        "With a root of ", sprintf("%.3f", roots[nearest]), " and ",
        counted(counts[nearest], "observation"), ", the responses are biased, and 90% percentile ",
        "bands cover about 75% to 85% after impact."
      ),
      i = "Use `bias_correct = TRUE`."
    )
  }
}
