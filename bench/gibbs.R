# The paper's heteroskedastic run (500 + 2,000 sweeps, 5 variables, 3 lags, two candidates for the
# policy shock at each draw) beside the same Gibbs sampler in plain R. Both use one thread.

library(locsvar)

model <- reduced_form(us_monthly, p = 3, breaks = "1984-01")
candidates <- restrictions(variance_rank["policy"] %in% c(1, 5), shocks = c(policy = "ffr"))

ours <- function() {
  suppressWarnings(sample_svar(model, candidates, draws = 2000, burn = 500, seed = 1, threads = 1))
}

# Works from cross-products made once, with one Cholesky decomposition for the coefficients.
# With `complete` it gives each draw's density and whether it is explosive, as sample_svar() does.
plain <- function(draws = 2000, burn = 500, complete = TRUE) {
  n <- 5
  table <- cbind(embed(scale(model$data, scale = FALSE), 4), 1)
  regimes <- split.data.frame(table, model$regime)
  products <- lapply(regimes, crossprod)
  xx <- lapply(products, function(product) product[-(1:n), -(1:n)])
  xy <- lapply(products, function(product) product[-(1:n), 1:n])
  k <- nrow(xy[[1]])
  B <- qr.solve(table[, -(1:n)], table[, 1:n])
  kept <- list(
    B = array(0, c(k, n, draws)), impact = array(0, c(n, 2, draws)), ratios = matrix(0, 2, draws),
    log_density = numeric(draws), explosive = logical(draws)
  )
  sizes <- vapply(regimes, nrow, 0)
  companion <- rbind(matrix(0, n, k - 1), diag(1, k - 1 - n, k - 1))
  inverses <- squares <- list()
  for (sweep in seq_len(burn + draws)) {
    if (sweep > 1) {
      root <- chol(inverses[[1]] %x% xx[[1]] + inverses[[2]] %x% xx[[2]])
      score <- c(xy[[1]] %*% inverses[[1]] + xy[[2]] %*% inverses[[2]])
      B[] <- backsolve(root, backsolve(root, score, transpose = TRUE) + rnorm(n * k))
    }
    contrast <- rbind(diag(n), -B)
    for (r in 1:2) {
      squares[[r]] <- crossprod(contrast, products[[r]] %*% contrast)
      inverses[[r]] <- rWishart(1, sizes[r], chol2inv(chol(squares[[r]])))[, , 1]
    }
    draw <- sweep - burn
    if (draw > 0 && complete) {
      terms <- (sizes + n + 1) * log(vapply(inverses, det, 0))
      kept$log_density[draw] <- (sum(terms) - sum(unlist(inverses) * unlist(squares))) / 2
      companion[1:n, ] <- t(B[-k, ])
      roots <- eigen(companion, symmetric = FALSE, only.values = TRUE)$values
      kept$explosive[draw] <- Mod(roots[1]) > 1
    }
    if (draw > 0) {
      lower <- t(chol(chol2inv(chol(inverses[[1]]))))
      spectrum <- eigen(crossprod(lower, inverses[[2]] %*% lower), symmetric = TRUE)
      impact <- lower %*% spectrum$vectors[, c(1, n)]
      kept$impact[, , draw] <- impact * rep(sign(impact[1, ]), each = n)
      kept$ratios[, draw] <- 1 / spectrum$values[c(1, n)]
      kept$B[, , draw] <- B
    }
  }
  kept
}

samplers <- list(
  "sample_svar()" = ours,
  "plain R, the same output" = plain,
  "plain R, without densities or stability" = function() plain(complete = FALSE)
)

set.seed(1)
ratios <- as.data.frame(structural_parameters(ours(), variance_ratio["policy"]))
gaps <- tapply(ratios$value, ratios$solution, mean) / rowMeans(plain()$ratios) - 1
stopifnot("the samplers disagree on the mean variance ratios" = abs(gaps) < 0.02)

# The samplers take turns, so that other load on the machine falls on all of them.
timed <- function(run) {
  times <- system.time(run())
  c(times[["elapsed"]], times[["user.self"]] + times[["sys.self"]])
}
seconds <- apply(replicate(7, vapply(samplers, timed, numeric(2))), 2:1, min)
table <- cbind(seconds, sweep(seconds, 2, seconds[1, ], "/"))
colnames(table) <- c("Seconds", "CPU seconds", "Ratio", "CPU ratio")

writeLines("\n## The heteroskedastic Gibbs sampler, 500 + 2,000 sweeps, one thread")
print(knitr::kable(table, digits = c(3, 3, 1, 1)))
