# The benchmarks' models and clock.

options(cli.progress_show_after = Inf)

# The least of a few runs, since other work on the machine can only add time.
seconds <- function(code, times = 3) {
  code <- rlang::enquo(code)
  run <- function(time) {
    gc()
    started <- Sys.time()
    rlang::eval_tidy(code)
    as.double(Sys.time() - started, units = "secs")
  }
  min(vapply(seq_len(times), run, 0))
}

# Cyclic zeros, each on an impact, a long-run response or a later response in turn.
mixed_cycle <- function(n, horizons = c(Inf, 1, 2, 0)) {
  counts <- (n - 1) %/% 2 + (n %% 2 == 0 & seq_len(n) <= n / 2)
  shock <- rep(seq_len(n), counts)
  zeros <- data.frame(shock = shock, variable = (shock - sequence(counts) - 1) %% n + 1)
  # No two zeros fall on the same response, which would leave far fewer roots.
  zeros$horizon <- horizons[(zeros$variable + sequence(counts)) %% length(horizons) + 1]
  long_run <- sprintf("long_run[%d, %d] == 0", zeros$variable, shock)
  later <- sprintf("irf[%d, %d, %g] == 0", zeros$variable, shock, zeros$horizon)
  zeros$text <- ifelse(is.finite(zeros$horizon), later, long_run)
  zeros
}

# For each column of Q, the rows that those zeros put on it in a VAR with two lags.
zero_rows <- function(zeros, Sigma, lags) {
  n <- nrow(Sigma)
  multipliers <- list(
    "0" = diag(n), "1" = lags[[1]], "2" = lags[[1]] %*% lags[[1]] + lags[[2]],
    "Inf" = solve(diag(n) - lags[[1]] - lags[[2]])
  )
  row <- function(k) multipliers[[format(zeros$horizon[k])]][zeros$variable[k], ] %*% t(chol(Sigma))
  lapply(split(seq_len(nrow(zeros)), zeros$shock), function(own) do.call(rbind, lapply(own, row)))
}

stable_lags <- function(n) {
  lapply(c(0.6, 0.25), function(size) size * qr.Q(qr(matrix(stats::rnorm(n * n), n))))
}

# The estimate from 200 periods of a VAR with two lags.
simulated_model <- function(n, impact = diag(n) + matrix(stats::rnorm(n * n, sd = 0.3), n),
                            lags = stable_lags(n)) {
  force(impact)
  force(lags)
  y <- matrix(0, 300, n)
  for (t in 3:300) {
    y[t, ] <- lags[[1]] %*% y[t - 1, ] + lags[[2]] %*% y[t - 2, ] + impact %*% stats::rnorm(n)
  }
  locsvar::reduced_form(y[-(1:100), ], p = 2)
}

# What the path tracker does in `sample_svar(model, scheme, draws, seed = 1)`. It is no part of a
# fit, because it depends on the processor and on the workers.
tracker_workload <- function(model, scheme, draws = 1) {
  inside <- asNamespace("locsvar")
  job <- list(
    routine = "sample",
    problem = inside$new_problem(model, scheme, "plugin", FALSE, Inf, NULL),
    source = inside$posterior_source(model, locsvar::prior_flat(), 0),
    skip = 0, tries = Inf, wanted = draws, patience = Inf, tries_per_draw = 0,
    drop_explosive = FALSE, threads = 1, seed = 1
  )
  inside$run_batch(job, NULL)$workload
}

show_table <- function(title, rows) {
  cat("\n", title, "\n", sep = "")
  print(do.call(rbind, rows), digits = 3, row.names = FALSE)
}

# Cyclic zeros on `n` shocks, and data from a structure that meets them, or few draws would have a
# real root.
coupled_problem <- function(n) {
  set.seed(n)
  zeros <- mixed_cycle(n, horizons = 0:2)
  irf <- vapply(0.5^(0:2), function(size) size * (diag(n) + stats::rnorm(n^2, sd = 0.2)), diag(n))
  irf[cbind(zeros$variable, zeros$shock, zeros$horizon + 1)] <- 0
  A0 <- solve(irf[, , 1])
  first <- irf[, , 2] %*% A0
  lags <- list(first, (irf[, , 3] - first %*% irf[, , 2]) %*% A0)
  list(model = simulated_model(n, irf[, , 1], lags), scheme = locsvar::restrictions(zeros$text))
}

# Processor time, which other work on the machine disturbs less.
cpu_seconds <- function(code) {
  sum(summary(system.time(code))[c("user", "system")])
}

# Milliseconds for each further try, without a run's set-up, and a `check` on the result.
per_try <- function(draw, few, many, check = function(fit) NULL) {
  runs <- lapply(c(few, many), function(draws) {
    time <- cpu_seconds(fit <- suppressMessages(suppressWarnings(draw(draws))))
    c(time, fit$tally$tried, check(fit))
  })
  added <- runs[[2]][1:2] - runs[[1]][1:2]
  list(ms = 1000 * added[1] / added[2], check = runs[[1]][-1])
}
