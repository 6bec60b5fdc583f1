# All roots per draw, and one cold solve, beside PHCpack. One thread on each side.
library(locsvar)
source("bench/helper-problems.R")
source("bench/helper-phcpack.R")
options(locsvar.threads = 1)

# The bases and our rotations at one draw.
at_draw <- function(draw, fit, zeros, turn) {
  n <- nrow(turn)
  lags <- lapply(1:2, function(lag) fit$forms$coefficients[, (lag - 1) * n + 1:n, 1, draw])
  own <- which(rep(seq_along(fit$counts), fit$counts) == draw)
  list(
    bases = null_bases(zero_rows(zeros, fit$forms$Sigma[, , 1, draw], lags), turn),
    rotations = lapply(own, function(k) unname(fit$Q[, , 1, k]))
  )
}

# PHCpack's median time over the draws at which both sides find the same real roots.
peer_time <- function(problems, solver) {
  runs <- lapply(problems, function(problem) solver(problem$bases))
  same <- mapply(
    function(ours, theirs) same_rotations(ours$rotations, theirs$rotations), problems, runs
  )
  times <- vapply(runs, `[[`, 0, "seconds")
  list(seconds = stats::median(times[same]), agreed = paste(sum(same), "of", length(same)))
}

compare <- function(n) {
  set.seed(n)
  model <- simulated_model(n)
  zeros <- mixed_cycle(n)
  scheme <- restrictions(zeros$text)
  fit <- NULL
  sample_all <- function() fit <<- sample_svar(model, scheme, draws = 2000, seed = 1)
  ours <- seconds(sample_all(), times = if (n < 6) 3 else 1) / fit$tally$tried
  paths <- tracker_workload(model, scheme)$paths_per_draw
  turn <- qr.Q(qr(matrix(stats::rnorm(n * n), n)))
  problems <- lapply(seq_len(if (n < 6) 9 else 3), at_draw, fit, zeros, turn)
  row <- function(work, peer, ours, theirs) {
    data.frame(
      variables = n, paths = paths, work = work, peer = peer,
      ours_ms = 1e3 * ours, peer_ms = 1e3 * theirs$seconds, ratio = theirs$seconds / ours,
      same_roots = theirs$agreed
    )
  }
  rows <- row("per draw", "phc -b", ours, peer_time(problems, phc_blackbox))
  if (n < 5) {
    return(rows)
  }
  bases <- null_bases(zero_rows(zeros, model$Sigma, model$lags), turn)
  random_gram <- function(i, j) {
    size <- c(ncol(bases[[i]]), ncol(bases[[j]]))
    array(complex(argument = stats::runif(prod(size), 0, 2 * pi)), size)
  }
  start <- phc_blackbox(bases, system_text(bases, random_gram))$file
  tracked <- peer_time(problems, function(bases) phc_tracked(bases, start))
  estimate <- list(
    bases = bases, rotations = lapply(solve_svar(model, scheme), function(own) unname(own$Q))
  )
  cold <- peer_time(list(estimate), phc_blackbox)
  rbind(
    rows, row("per draw", "phc -p", ours, tracked),
    row("cold solve", "phc -b", seconds(solve_svar(model, scheme)), cold)
  )
}

if (has_phcpack()) {
  sizes <- as.integer(commandArgs(trailingOnly = TRUE))
  show_table(
    "Cyclic zeros on mixed responses", lapply(if (length(sizes) > 0) sizes else 3:6, compare)
  )
} else {
  message("PHCpack's `phc` is not installed, so there is no peer for the solver.")
}
