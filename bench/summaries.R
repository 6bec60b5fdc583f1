# Seconds for each summary of all nine New-Keynesian responses over 21 horizons, on one thread.

library(locsvar)
source("bench/helper-keynesian.R")
options(locsvar.threads = 1)

anchor <- list(response = "infl", shock = "policy", horizon = 0)
summaries <- list(
  "hpd_regions()" = hpd_regions,
  "solution_bands()" = solution_bands,
  "projection_sets(), switching" = projection_sets,
  "projection_sets(), anchored" = function(x) projection_sets(x, 0.9, "fixed", anchor),
  "mean_range()" = mean_range,
  "probability_range()" = function(x) probability_range(x, upper = 0),
  "robust_regions(), interval" = function(x) robust_regions(x, shape = "interval"),
  "robust_regions(), union" = robust_regions
)

best_of_three <- function(step, input) {
  min(replicate(3, system.time(suppressMessages(step(input)))[["elapsed"]]))
}

timings <- function(draws) {
  fit <- sample_svar(keynesian_model, keynesian_zeros, draws = draws, seed = 1)
  c(
    "impulse_responses()" = best_of_three(impulse_responses, fit),
    vapply(summaries, best_of_three, 0, impulse_responses(fit))
  )
}

seconds <- cbind("2,000 draws" = timings(2000), "20,000 draws" = timings(20000))
writeLines("\n## Seconds for summaries of 9 responses at 21 horizons, one thread")
print(knitr::kable(cbind(seconds, Ratio = seconds[, 2] / seconds[, 1]), digits = c(3, 3, 1)))
