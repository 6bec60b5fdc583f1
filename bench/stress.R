# Planted problems of every kind: is the planted root ever missed, and how often is a search
# incomplete? LOCSVAR_PROBLEMS sets their number. Their seeds follow LOCSVAR_FIRST_SEED; those
# below the default were used to find faults.
library(locsvar)
source("bench/helper-problems.R")
source("bench/helper-phcpack.R")
source("tests/testthat/helper-planted.R")
source("tests/testthat/helper-lopsided.R")
options(locsvar.threads = 1)

count <- as.integer(Sys.getenv("LOCSVAR_PROBLEMS", "100000"))
first <- as.integer(Sys.getenv("LOCSVAR_FIRST_SEED", "2000000"))
cores <- if (.Platform$OS.type == "unix") getOption("mc.cores", parallel::detectCores()) else 1
over_seeds <- function(seeds, task) {
  chunks <- split(first + seeds, ceiling(seq_along(seeds) / 500))
  run <- function(chunk) do.call(rbind, lapply(chunk, task))
  do.call(rbind, parallel::mclapply(chunks, run, mc.cores = cores))
}

attempt <- function(seed) {
  posed <- stress_problem(seed)
  solutions <- tryCatch(
    suppressWarnings(solve_svar(posed$model, restrictions(posed$text))),
    locsvar_error = function(error) NULL
  )
  data.frame(
    seed = seed, variables = nrow(posed$impact), difficulty = posed$difficulty,
    outcome = if (is.null(solutions)) "error" else completeness(solutions),
    found = planted_gap(solutions, posed) < posed$tolerance
  )
}

runs <- over_seeds(seq_len(count), attempt)
stopifnot(nrow(runs) == count)
print(table(runs[c("variables", "outcome")]))
print(table(runs[c("difficulty", "outcome")]))
failures <- runs[!runs$found | runs$outcome %in% c("error", "incomplete"), ]
silent <- sum(!runs$found & runs$outcome != "incomplete")
cat("\nMissed in silence:", silent, " Incomplete:", sum(runs$outcome == "incomplete"), "\n")
if (nrow(failures) > 0) {
  print(utils::head(failures, 50), row.names = FALSE)
}

# The samplers' path: the planted reduced form is the first of 20 draws, far from their mean.
among_draws <- function(seed) {
  posed <- stress_problem(seed)
  set.seed(seed)
  n <- nrow(posed$impact)
  jolt <- function(...) diag(n) + matrix(stats::rnorm(n * n, sd = 0.15), n)
  shift <- jolt()
  Sigma <- replicate(20, tcrossprod(posed$impact %*% shift %*% jolt()))
  Sigma[, , 1] <- posed$model$Sigma
  lags <- replicate(20, simplify2array(posed$model$lags) * stats::rnorm(2 * n * n, 1, 0.1))
  lags[, , , 1] <- simplify2array(posed$model$lags)
  model <- reduced_form_draws(Sigma, unname(lags))
  # reduced_form_draws() takes no proxies.
  model[c("proxy_cov", "proxy_shares")] <- posed$model[c("proxy_cov", "proxy_shares")]
  model$draws$proxy_cov <- array(model$proxy_cov, c(n, n, 20))
  # The planted structure has the normalisation's signs, not those of the draws' mean.
  fit <- suppressMessages(suppressWarnings(
    sample_svar(model, restrictions(posed$text), orient = "normalization")
  ))
  first <- lapply(
    seq_len(fit$counts[1]), function(k) list(impact = t(chol(Sigma[, , 1])) %*% fit$Q[, , 1, k])
  )
  data.frame(
    seed = seed, tried = fit$tally$tried, incomplete = fit$tally$incomplete,
    missed = planted_gap(first, posed) >= posed$tolerance
  )
}

tracked <- over_seeds(seq_len(count / 20), among_draws)
cat("\nAmong draws:", nrow(tracked), "problems\n")
print(colSums(tracked[-1]))
print(utils::head(tracked[tracked$incomplete + tracked$missed > 0, ], 20), row.names = FALSE)

# Zeros that nearly fail to identify. Here a flag or a refusal can be the right answer.
lopsided <- function(seed) {
  impact <- lopsided_impact(seed)
  solutions <- tryCatch(
    suppressWarnings(solve_own_zeros(impact)), locsvar_not_identified = function(error) NULL
  )
  data.frame(
    seed = seed, outcome = if (is.null(solutions)) "not identified" else completeness(solutions),
    found = nearest_gap(solutions, impact, up_to_sign = TRUE) < 1e-2
  )
}

hard <- over_seeds(seq_len(count / 10), lopsided)
cat("\nLopsided:", nrow(hard), "problems\n")
print(table(hard[c("outcome", "found")]))
print(hard[!hard$found & hard$outcome %in% c("generic", "proved"), ], row.names = FALSE)

# Whole root sets, for homogeneous restrictions on single shocks.
beside_phcpack <- function(seed) {
  set.seed(seed)
  n <- 3 + seed %% 3
  planted <- plant(n, planted_styles$homogeneous)
  posed <- pose_planted(planted)
  tables <- term_tables(t(chol(posed$model$Sigma)), planted$lags, planted$proxy_cov)
  row <- function(equation) {
    terms <- Map(function(kind, i) tables[[kind]][i, ], equation$kind, equation$row)
    colSums(equation$weight * do.call(rbind, terms))
  }
  owners <- vapply(planted$equations, function(equation) equation$shock[1], 0)
  rows <- lapply(
    seq_len(n), function(j) do.call(rbind, lapply(planted$equations[owners == j], row))
  )
  solutions <- solve_svar(posed$model, restrictions(posed$text))
  theirs <- phc_blackbox(null_bases(rows, qr.Q(qr(matrix(stats::rnorm(n * n), n)))))$rotations
  # A root with a zero denominator is no solution, though it solves the polynomial system.
  has_ratios <- function(Q) {
    at_root <- lapply(tables, `%*%`, Q)
    below <- function(equation) {
      if (equation$style == "ratio") equation_values(equation, at_root)[2] else 1
    }
    all(abs(vapply(planted$equations, below, 0)) > 1e-8)
  }
  theirs <- Filter(has_ratios, theirs)
  ours <- lapply(solutions, function(own) unname(own$Q))
  data.frame(
    seed = seed, roots = length(ours),
    only_ours = sum(!vapply(ours, has_rotation, NA, rotations = theirs)),
    only_theirs = sum(!vapply(theirs, has_rotation, NA, rotations = ours))
  )
}

if (has_phcpack()) {
  sets <- over_seeds(seq_len(max(count / 100, 30)), beside_phcpack)
  cat("\nBeside PHCpack:", nrow(sets), "problems\n")
  print(colSums(sets[-1]))
  print(utils::head(sets[sets$only_ours + sets$only_theirs > 0, ], 20), row.names = FALSE)
}
