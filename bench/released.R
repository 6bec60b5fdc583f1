# The slowest everyday work beside commit 08bd410 and vars, in processor time on one thread.
# LOCSVAR_RELEASED names a library that holds that commit; without it there is no such column.
source("bench/helper-problems.R")

monetary <- file.path(Sys.getenv("LOCSVAR_SHARED", "../shared"), "data", "outside", "monetary.csv")

# After Sims and Zha (2006): six variables, and three over-identifying zeros in `A0`.
sims_zha <- function() {
  columns <- c("cprindex", "totresns", "fedfunds", "gdpc1", "gdpdef", "bognonbr")
  A <- matrix(0, 6, 6)
  A[cbind(rep(1:6, c(6, 4, 2, 1, 2, 3)), c(1:6, 2:5, 2:3, 4, 4:5, 4:6))] <- NA
  list(data = utils::read.csv(monetary)[columns], p = 6, A = A)
}

# Seven variables, with loops in `A` and `extra` entries off the diagonal of `B`.
seven_ab <- function(extra = NULL) {
  set.seed(7)
  A <- diag(7)
  A[cbind(c(2, 3, 3, 4, 5, 5, 6, 6, 7, 7, 7, 1, 4), c(1, 1, 2, 3, 2, 4, 1, 5, 3, 5, 6, 4, 6))] <- NA
  B <- replace(diag(NA_real_, 7), extra, NA)
  fill <- function(x) ifelse(is.na(x), ifelse(diag(7) == 1, 1, 0.4 * sign(stats::rnorm(49))), x)
  list(data = simulated_model(7, solve(fill(A), fill(B)))$data, p = 2, A = A, B = B)
}

replications <- function(case, count) {
  model <- locsvar::reduced_form(case$data, case$p)
  written <- locsvar::restrictions(A0 = case$A)
  if (!is.null(case$B)) written <- locsvar::ab_restrictions(case$A, case$B)
  draw <- function(draws) locsvar::bootstrap_svar(model, written, draws, seed = 1)
  # The fitted correlations, which are the same only at the same maximum.
  per_try(draw, 50, count, function(fit) apply(fit$forms$Sigma[, , 1, 1:50], 3, stats::cov2cor))
}

posterior_draws <- function(model, written, few, many) {
  draw <- function(draws) locsvar::sample_svar(model, written, draws, seed = 1)
  per_try(draw, few, many, function(fit) fit$counts[seq_len(few)])
}

# `size` is larger for the faster side, whose time would otherwise be too short to measure.
works <- list(
  "Replication, six variables, zeros in A0" = function(size) replications(sims_zha(), 400 * size),
  "Replication, seven variables, diagonal B" = function(size) replications(seven_ab(), 200 * size),
  "Draw, seven coupled shocks" = function(size) {
    with(coupled_problem(7), posterior_draws(model, scheme, 4, 40))
  },
  "Draw, recursive, six variables and 12 lags" = function(size) {
    written <- locsvar::restrictions(A0 = ifelse(upper.tri(diag(6)), 0, NA))
    model <- locsvar::reduced_form(sims_zha()$data, 12)
    posterior_draws(model, written, 200, 5000 * size)
  }
)

in_library <- function(work, library, size) {
  worker <- parallel::makePSOCKcluster(1)
  on.exit(parallel::stopCluster(worker))
  parallel::clusterExport(worker, ls(globalenv()))
  run <- function(work, library, size) {
    loadNamespace("locsvar", lib.loc = c(library, .libPaths()))
    options(locsvar.threads = 1)
    work(size)
  }
  parallel::clusterCall(worker, run, work, library, size)[[1]]
}

beside_released <- function(name) {
  ours <- in_library(works[[name]], NULL, 5)
  row <- data.frame(work = name, ms = ours$ms)
  if (nzchar(Sys.getenv("LOCSVAR_RELEASED"))) {
    old <- in_library(works[[name]], Sys.getenv("LOCSVAR_RELEASED"), 1)
    same <- isTRUE(all.equal(ours$check, old$check, tolerance = 1e-6))
    row <- cbind(row, released_ms = old$ms, ratio = old$ms / ours$ms, same = same)
  }
  row
}

# vars evaluates its stored calls again, so these hold values and no names.
beside_vars <- function(name, case) {
  n <- nrow(case$A)
  # Its default start is singular in both models.
  start <- c(diag(n)[is.na(case$A)], diag(n)[is.na(case$B)]) + 0.1
  suppressPackageStartupMessages(library(vars))
  fitted <- suppressWarnings(do.call("SVAR", list(
    do.call("VAR", list(case$data, p = case$p)),
    Amat = case$A, Bmat = case$B, start = start, max.iter = 1000, lrtest = FALSE
  )))
  time <- cpu_seconds(suppressWarnings(vars::irf(fitted, n.ahead = 1, runs = 20, seed = 1)))
  data.frame(work = name, vars_ms = 1000 * time / 20)
}

if (file.exists(monetary)) {
  show_table("Beside commit 08bd410", lapply(names(works), beside_released))
  hard <- in_library(function(size) replications(seven_ab(cbind(2:3, c(5, 7))), 300), NULL, 1)
  cat("\nWith two entries off the diagonal of B, a replication takes", signif(hard$ms, 3), "ms\n")
  if (requireNamespace("vars", quietly = TRUE)) {
    cases <- list(sims_zha(), seven_ab())
    show_table("A replication in vars", Map(beside_vars, names(works)[1:2], cases))
  }
}
