# Large models and long runs, on one thread.
library(locsvar)
source("bench/helper-problems.R")
source("bench/helper-keynesian.R")
options(locsvar.threads = 1)

row <- function(work, time, note = "") data.frame(work = work, seconds = time, note = note)

twenty_variables <- function() {
  recursive <- cycle <- ifelse(upper.tri(diag(20)), 0, NA)
  cycle[9:11, 9:11] <- rbind(c(NA, NA, 0), c(0, NA, NA), c(NA, 0, NA))
  set.seed(20)
  model <- simulated_model(
    20, solve(diag(20) + ifelse(is.na(cycle), stats::rnorm(400, sd = 0.1), 0))
  )
  sampling <- function(pattern) {
    seconds(sample_svar(model, restrictions(A0 = pattern), 2000, seed = 1))
  }
  times <- c(sampling(recursive), sampling(cycle))
  rbind(
    row("20 variables, verdict", seconds(identification(20, restrictions(A0 = cycle)))),
    row("20 recursive, 2,000 draws", times[1]),
    row(
      "20 with a cycle, 2,000 draws", times[2],
      sprintf("%.2f times the recursive", times[2] / times[1])
    )
  )
}

refusal <- function() {
  model <- simulated_model(9)
  scheme <- restrictions(mixed_cycle(9)$text)
  refused <- function() {
    stopifnot(inherits(rlang::catch_cnd(solve_svar(model, scheme)), "locsvar_too_large"))
  }
  row("9 variables, refusal", seconds(refused()))
}

show_table("Size", list(twenty_variables(), refusal()))

# The peak resident memory of this process in MB, which only Linux reports.
peak_memory <- function() {
  status <- if (file.exists("/proc/self/status")) readLines("/proc/self/status")
  as.double(gsub("\\D", "", c(grep("^VmHWM", status, value = TRUE), NA)[1])) / 1024
}

# Runs in a fresh process, so that the peak is this run's own.
long_run <- function(draws, model, zeros, peak_memory) {
  library(locsvar)
  options(locsvar.threads = 1)
  work <- function(draws) {
    irfs <- impulse_responses(sample_svar(model, zeros, draws, seed = 1))
    summaries <- list(hpd_regions, solution_bands, projection_sets, mean_range, robust_regions)
    lapply(summaries, function(summary) summary(irfs))
  }
  work(100)
  before <- peak_memory()
  time <- system.time(work(draws))[["elapsed"]]
  data.frame(
    draws = draws, seconds = time, peak_mb = peak_memory(), added_mb = peak_memory() - before
  )
}

in_fresh_process <- function(draws) {
  worker <- parallel::makePSOCKcluster(1)
  on.exit(parallel::stopCluster(worker))
  parallel::clusterCall(worker, long_run, draws, keynesian_model, keynesian_zeros, peak_memory)[[1]]
}

show_table(
  "New-Keynesian draws, nine responses to 20 and five summaries",
  lapply(c(1e4, 1e5), in_fresh_process)
)
