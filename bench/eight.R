# solve_svar() with eight coupled shocks beside seven, in processor time on one thread.
library(locsvar)
source("bench/helper-problems.R")
options(locsvar.threads = 1)

row_of <- function(n) {
  problem <- coupled_problem(n)
  time <- cpu_seconds(solutions <- solve_svar(problem$model, problem$scheme))
  data.frame(
    shocks = n, seconds = time, solutions = length(solutions), outcome = completeness(solutions)
  )
}

rows <- do.call(rbind, lapply(7:8, row_of))
show_table("Coupled shocks", list(cbind(rows, ratio = rows$seconds / rows$seconds[1])))

# The first draw also pays for the start roots, the estimate and the base.
problem <- coupled_problem(8)
draw <- function(draws) sample_svar(problem$model, problem$scheme, draws, seed = 1)
cat("\nA further draw with eight takes", signif(per_try(draw, 1, 41)$ms / 1000, 2), "seconds\n")
