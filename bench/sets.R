# Sign restrictions on one thread, in CPU time: Uhlig's (2005) model beside bsvarSIGNs and tsecon,
# and a large planted model beside a recursive one. A peer that is not installed is left out.
# LOCSVAR_PYTHON names a Python that has tsecon.

library(locsvar)
source("bench/helper-problems.R")
options(locsvar.threads = 1)

# Milliseconds for each of `count`, in the best of three runs. Each run has a seed of its own.
each_ms <- function(count, run) {
  1000 * min(vapply(1:3, function(seed) cpu_seconds(run(seed)), 0)) / count
}

# tsecon times itself, so that Python's start is not counted.
tsecon_ms <- function(file, routine, count, horizon) {
  script <- c(
    "import sys, time, numpy, tsecon",
    "data = numpy.loadtxt(sys.argv[1], delimiter=',', skiprows=1, usecols=range(1, 7))",
    "signs = [(v, 0, h, '+' if v == 5 else '-') for v in (1, 2, 4, 5) for h in range(6)]",
    "count, horizon, start = int(sys.argv[3]), int(sys.argv[4]), time.process_time()",
    "getattr(tsecon, sys.argv[2])(data, signs, lags=12, horizon=horizon, n_draws=count, seed=1)",
    "print(1000 * (time.process_time() - start) / count)"
  )
  output <- suppressWarnings(system2(
    Sys.getenv("LOCSVAR_PYTHON", "python3"), c("-", shQuote(file), routine, count, horizon),
    # R's library path can give Python another installation's library, and so its packages.
    input = script, stdout = TRUE, stderr = FALSE, env = "RAYON_NUM_THREADS=1 LD_LIBRARY_PATH="
  ))
  as.numeric(c(output, NA)[1])
}

bsvarsigns_ms <- function(data, count) {
  if (!requireNamespace("bsvarSIGNs", quietly = TRUE)) {
    return(NA)
  }
  signs <- array(NA, c(6, 6, 6))
  signs[c(2, 3, 5, 6), 1, ] <- c(-1, -1, -1, 1)
  peer <- bsvarSIGNs::specify_bsvarSIGN$new(as.matrix(data[-1]), p = 12, sign_irf = signs)
  each_ms(count, function(seed) bsvars::estimate(peer, S = count, show_progress = FALSE))
}

uhlig_rows <- function(file) {
  data <- utils::read.csv(file)
  model <- reduced_form(data, p = 12)
  signs <- restrictions(
    "irf[c('gdpdef', 'cprindex', 'bognonbr'), 'policy', 0:5] <= 0",
    "irf['fedfunds', 'policy', 0:5] >= 0",
    shocks = c(policy = "fedfunds")
  )
  draw <- function(count, seed, ...) {
    sample_svar(model, signs, count, prior_minnesota(), seed = seed, ...)
  }
  ours <- each_ms(5000, function(seed) draw(5000, seed))
  bands <- function(seed) solution_bands(impulse_responses(draw(2000, seed), 60), c(0.68, 0.9))
  robust <- function(seed) robust_regions(impulse_responses(draw(500, seed), 60))
  signed <- function(horizon) {
    min(replicate(3, tsecon_ms(file, "sign_restricted_svar", 2000, horizon)))
  }
  data.frame(
    Work = c(
      "A draw", "A draw, with bands to horizon 60", "A draw", "A draw under the joint prior",
      "Robust bounds to horizon 60"
    ),
    Peer = c("tsecon", "tsecon", "bsvarSIGNs", "bsvarSIGNs", "tsecon"),
    ours = c(
      ours, each_ms(2000, bands), ours,
      each_ms(5000, function(seed) draw(5000, seed, rotation_prior = "joint")), each_ms(500, robust)
    ),
    theirs = c(
      signed(5), signed(60), rep(bsvarsigns_ms(data, 300), 2),
      tsecon_ms(file, "robust_svar_bounds", 2, 60)
    )
  )
}

# 35 variables, of whose impacts on 8 shocks the 105 largest have their signs given.
planted_row <- function(p, count = 1000) {
  set.seed(1)
  n <- 35
  impact <- matrix(stats::rnorm(n * n), n)
  impact[, 1:8] <- 2 * impact[, 1:8]
  data <- apply(tcrossprod(matrix(stats::rnorm(400 * n), 400), impact), 2, stats::filter, 0.5, "r")
  model <- reduced_form(data, p = p)
  signed <- arrayInd(order(-abs(impact[, 1:8]))[1:105], c(n, 8))
  sides <- ifelse(impact[signed] > 0, ">=", "<=")
  texts <- sprintf("impact[%d, %d] %s 0", signed[, 1], signed[, 2], sides)
  signs <- restrictions(texts, shocks = 1:8)
  recursive <- restrictions(A0 = ifelse(upper.tri(impact), 0, NA))
  seconds <- cpu_seconds(fit <- sample_svar(model, signs, count, seed = 1))
  data.frame(
    Lags = p, "Effective draws" = summary(fit)$effective_draws,
    ours = 1000 * seconds / summary(fit)$effective_draws,
    recursive = each_ms(count, function(seed) sample_svar(model, recursive, count, seed = seed)),
    check.names = FALSE
  )
}

file <- file.path(Sys.getenv("LOCSVAR_SHARED", "../shared"), "data", "outside", "monetary.csv")
if (file.exists(file)) {
  table <- uhlig_rows(file)
  table$`Times faster` <- table$theirs / table$ours
  names(table)[3:4] <- c("locsvar, ms", "Peer, ms")
  writeLines("\n## Uhlig's model: six variables, 12 lags, 24 signs; time for each draw")
  print(knitr::kable(table, digits = c(0, 0, 3, 2, 1)))
}

table <- do.call(rbind, lapply(c(1, 4), planted_row))
table$Ratio <- table$ours / table$recursive
names(table)[3:4] <- c("Signs, ms", "Recursive, ms")
writeLines("\n## 35 variables, 8 shocks, 105 impact signs; time for each effective draw")
print(knitr::kable(table, digits = c(0, 0, 2, 2, 1)))
