# How often each kind of 90% set covers the whole identified set, and how long it is.
#
# The truth is the New-Keynesian model as estimated on `us_quarterly`, with normal shocks. The sets
# are for responses to the policy shock. LOCSVAR_SAMPLES scales the number of simulated samples.

library(locsvar)
source("bench/helper-calibration.R")
source("bench/helper-keynesian.R")

sample_counts <- chosen(c("165" = 600, "660" = 300))
usual_draws <- 2000
other_draws <- c(100, 500)
targets <- data.frame(response = c("infl", "infl", "gap", "gap"), horizon = c(0, 4, 4, 12))

policy_responses <- function(x) {
  impulse_responses(x, max(targets$horizon), "policy", unique(targets$response))
}

by_target <- function(table) {
  name <- function(rows) paste0(rows$response, ", h = ", rows$horizon)
  split(table, factor(name(table), name(targets)))
}

solutions <- solve_svar(keynesian_model, keynesian_zeros)
truth <- lapply(by_target(as.data.frame(policy_responses(solutions))), `[[`, "value")

# Deviations from the mean, after a burn-in. The estimates of responses do not depend on the mean.
simulate_sample <- function(periods, burn = 200) {
  lags <- do.call(cbind, keynesian_model$lags)
  series <- solutions[[1]]$impact %*% matrix(stats::rnorm(3 * (burn + periods)), 3)
  for (t in 3:ncol(series)) {
    series[, t] <- series[, t] + lags %*% c(series[, t - 1:2])
  }
  as.data.frame(t(series[, -seq_len(burn)]))
}

# Whether the pieces hold every true value, and the length of their union.
judge <- function(pieces, values) {
  c(all(in_pieces(values, pieces)), union_length(pieces))
}

projection_name <- function(draws) {
  paste("Projection, switching,", prettyNum(draws, ","), "draws")
}

all_sets <- function(model, seed) {
  responses <- function(draws) {
    policy_responses(sample_svar(model, keynesian_zeros, draws = draws, seed = seed))
  }
  irfs <- responses(usual_draws)
  bands <- solution_bands(irfs)
  replications <- function(corrected) {
    policy_responses(bootstrap_svar(model, keynesian_zeros, bias_correct = corrected, seed = seed))
  }
  corrected <- replications(TRUE)
  growing <- lapply(other_draws, function(draws) projection_sets(responses(draws)))
  c(
    list(
      "Band of the first solution" = bands[bands$solution == 1, ],
      "Bands of all solutions" = bands,
      "Highest density" = hpd_regions(irfs, 0.9),
      "Robust interval" = robust_regions(irfs, shape = "interval"),
      "Robust union" = robust_regions(irfs),
      "Confidence sets" = confidence_sets(corrected),
      "Confidence sets, no bias correction" = confidence_sets(replications(FALSE)),
      "Confidence sets, simultaneous" = confidence_sets(corrected, simultaneous = TRUE),
      "Projection, fixed" = projection_sets(irfs, labels = "fixed"),
      "Projection, switching" = projection_sets(irfs)
    ),
    stats::setNames(growing, projection_name(other_draws))
  )
}

# [coverage or length, target, kind of set], or NULL if the sampler finds no solution.
one_sample <- function(seed, periods) {
  set.seed(seed)
  model <- reduced_form(stats::setNames(simulate_sample(periods), keynesian_model$variables), p = 2)
  sets <- tryCatch(
    suppressWarnings(all_sets(model, seed)),
    locsvar_no_solution = function(error) NULL
  )
  scores <- lapply(sets, function(table) mapply(judge, by_target(table), truth))
  if (!is.null(sets)) simplify2array(scores)
}

for (periods in as.integer(names(sample_counts))) {
  samples <- count_samples(sample_counts[[as.character(periods)]])
  scores <- Filter(Negate(is.null), lapply(seq_len(samples), one_sample, periods))
  totals <- Reduce(`+`, scores)
  # A sample with no solution counts as not covered.
  text <- sprintf("%.1f%% (%.2f)", 100 * totals[1, , ] / samples, totals[2, , ] / length(scores))
  writeLines(sprintf(
    "\n## Coverage (mean length) of 90%% sets: %d samples of %d quarters, %d with no solution",
    samples, periods, samples - length(scores)
  ))
  writeLines(paste("\nSets use", prettyNum(usual_draws, ","), "draws unless they say otherwise."))
  print(knitr::kable(t(array(text, dim(totals)[-1], dimnames(totals)[-1])), align = "r"))
  share <- totals[2, , "Confidence sets"] / totals[2, , "Projection, switching"]
  cat("\nLength of confidence sets over the projection's:", sprintf("%.1f%%", 100 * share), "\n")
}
