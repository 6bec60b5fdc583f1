# The vectorised tracker beside the scalar one, and its share of the core's peak arithmetic.
library(locsvar)
source("bench/helper-problems.R")
options(locsvar.threads = 1)

peak_rate <- function() {
  library <- tempfile(fileext = .Platform$dynlib.ext)
  flags <- "-O2 -march=native -ffp-contract=fast -shared -fPIC bench/peak.c -o"
  stopifnot(system2("cc", c(flags, library)) == 0)
  routine <- getNativeSymbolInfo("multiply_adds", dyn.load(library))
  2e10 / seconds(.C(routine, 2e10, 0.5))
}

compare <- function(n, draws, peak) {
  set.seed(n)
  model <- simulated_model(n)
  scheme <- restrictions(mixed_cycle(n)$text)
  run <- function(vectorise) {
    options(locsvar.vectorise = vectorise)
    fit <- NULL
    sample_all <- function() fit <<- sample_svar(model, scheme, draws, seed = 1)
    list(seconds = seconds(sample_all()), fit = fit)
  }
  scalar <- run(FALSE)
  wide <- run(TRUE)
  stopifnot(all.equal(wide$fit$Q, scalar$fit$Q))
  work <- tracker_workload(model, scheme, draws)
  stopifnot("the peak is understated" = work$operations / wide$seconds < peak)
  data.frame(
    variables = n, lanes = work$lanes, corrections_per_path = work$corrections / work$paths,
    vector_s = wide$seconds, scalar_s = scalar$seconds, ratio = scalar$seconds / wide$seconds,
    gflops = work$operations / wide$seconds / 1e9,
    share_of_peak = work$operations / wide$seconds / peak
  )
}

peak <- peak_rate()
title <- sprintf("Vector lanes; times are for all of sample_svar(). Peak: %.0f Gflop/s", peak / 1e9)
show_table(title, Map(compare, 3:6, c(2000, 2000, 1000, 500), peak))
