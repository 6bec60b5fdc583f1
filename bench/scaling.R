# Time and memory at ten times the draws, for every sampler. Each run has a process of its own, so
# that the peak is its own; only Linux reports that.
source("bench/helper-problems.R")

one_run <- function(name, draws) {
  library(locsvar)
  options(locsvar.threads = 1)
  model <- reduced_form(us_quarterly, p = 2)
  broken <- reduced_form(us_quarterly, p = 2, breaks = "1984Q1")
  cyclic <- restrictions(A0 = rbind(c(NA, NA, 0), c(0, NA, NA), c(NA, 0, NA)))
  over <- restrictions(A0 = rbind(c(NA, 0, 0), c(NA, NA, 0), c(0, NA, NA)))
  signs <- restrictions("irf[3, 3, 0:1] >= 0", "irf[1, 3, 0:1] <= 0", shocks = 3)
  run <- function(draws) {
    suppressWarnings(switch(name,
      "Posterior" = sample_svar(model, cyclic, draws),
      "Gibbs, with a break" = sample_svar(broken, restrictions(shocks = 3), draws, burn = 10),
      "Structural prior" = sample_svar(model, over, draws, prior_structural(), burn = 10),
      "Signs" = sample_svar(model, signs, draws),
      "Signs, joint prior" = sample_svar(model, signs, draws, rotation_prior = "joint"),
      "Bootstrap" = bootstrap_svar(model, cyclic, draws),
      "Bootstrap, over-identified" = bootstrap_svar(model, over, draws)
    ))
  }
  peak <- function() {
    status <- if (file.exists("/proc/self/status")) readLines("/proc/self/status")
    as.double(gsub("\\D", "", c(grep("^VmHWM", status, value = TRUE), NA)[1])) / 1024
  }
  set.seed(1)
  run(100)
  before <- peak()
  c(seconds = cpu_seconds(run(draws)), mb = peak() - before)
}

in_fresh_process <- function(name, draws) {
  worker <- parallel::makePSOCKcluster(1)
  on.exit(parallel::stopCluster(worker))
  parallel::clusterExport(worker, "cpu_seconds")
  parallel::clusterCall(worker, one_run, name, draws)[[1]]
}

row_of <- function(name) {
  # The sizes take turns, and the least of each counts, since other load can only add time.
  both <- function() vapply(c(1e4, 1e5), in_fresh_process, c(seconds = 0, mb = 0), name = name)
  runs <- apply(replicate(3, both()), 1:2, min)
  data.frame(
    sampler = name, seconds = runs[1, 2], time_ratio = runs[1, 2] / runs[1, 1],
    added_mb = runs[2, 2], memory_ratio = runs[2, 2] / runs[2, 1]
  )
}

samplers <- c(
  "Posterior", "Gibbs, with a break", "Structural prior", "Signs", "Signs, joint prior",
  "Bootstrap", "Bootstrap, over-identified"
)
show_table("100,000 draws, and the ratio to 10,000", lapply(samplers, row_of))
