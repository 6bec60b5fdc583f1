# The New-Keynesian bootstrap with responses to 20: beside vars, and on two threads beside one.
library(locsvar)
source("bench/helper-problems.R")
source("bench/helper-keynesian.R")

ours <- function(threads, draws = 2000) {
  options(locsvar.threads = threads)
  # Like vars, it leaves the bias uncorrected.
  fit <- suppressWarnings(
    bootstrap_svar(keynesian_model, keynesian_zeros, draws, seed = 1), "locsvar_unreliable_bands"
  )
  impulse_responses(fit, horizon = 20)
}

# One thread and two take turns, so that other load falls on both.
by_threads <- function(draws) {
  times <- replicate(9, c(seconds(ours(1, draws), 1), seconds(ours(2, draws), 1)))
  best <- apply(times, 1, min)
  data.frame(
    replications = draws, one_thread_s = best[1], two_threads_s = best[2], ratio = best[1] / best[2]
  )
}
stopifnot(identical(ours(1), ours(2)))
threads <- lapply(c(2000, 20000), by_threads)
show_table("The bootstrap on two threads", threads)

if (requireNamespace("vars", quietly = TRUE)) {
  # vars evaluates its stored calls again, so these must be global.
  series <- as.matrix(us_quarterly[-1])
  pattern <- rbind(c(NA, NA, 0), c(0, NA, NA), c(NA, 0, NA))
  reduced <- vars::VAR(series, p = 2)
  structural <- vars::SVAR(reduced, Amat = pattern, start = c(1, 0, 0, 1, 0, 1), lrtest = FALSE)
  found <- vapply(solve_svar(structural), `[[`, NA, "found_by_vars")
  stopifnot("vars did not find one of our solutions" = any(found))
  peer <- seconds(suppressWarnings(vars::irf(structural, n.ahead = 20, runs = 2000, seed = 1)), 1)
  own <- threads[[1]]$one_thread_s
  table <- data.frame(both_solutions_s = own, vars_one_solution_s = peer, ratio = peer / own)
  show_table("2,000 replications beside vars::irf(), one thread", list(table))
} else {
  message("vars is not installed, so there is no peer for the bootstrap.")
}
