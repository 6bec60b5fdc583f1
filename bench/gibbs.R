# The paper's heteroskedastic run (500 + 2,000 sweeps, 5 variables, 3 lags, two candidates for the
# policy shock at each draw) beside the same Gibbs sampler in plain R. Both use one thread.

library(locsvar)

model <- reduced_form(us_monthly, p = 3, breaks = "1984-01")
candidates <- restrictions(variance_rank["policy"] %in% c(1, 5), shocks = c(policy = "ffr"))

ours <- function() {
  sample_svar(model, candidates, draws = 2000, burn = 500, seed = 1, threads = 1)
}

# Works from cross-products made once, with one Cholesky decomposition for the coefficients.
plain <- function(draws = 2000, burn = 500) {
  n <- 5
  table <- embed(scale(us_monthly[-1], scale = FALSE), 4)
  table <- cbind(table, 1)
  regimes <- split.data.frame(table, model$regime)
  products <- lapply(regimes, crossprod)
  xx <- lapply(products, function(product) product[-(1:n), -(1:n)])
  xy <- lapply(products, function(product) product[-(1:n), 1:n])
  k <- nrow(xy[[1]])
  B <- qr.solve(table[, -(1:n)], table[, 1:n])
  kept <- list(
    B = array(0, c(k, n, draws)), impact = array(0, c(n, 2, draws)), ratios = matrix(0, 2, draws)
  )
  inverses <- list()
  for (sweep in seq_len(burn + draws)) {
    contrast <- rbind(diag(n), -B)
    for (r in 1:2) {
      squares <- crossprod(contrast, products[[r]] %*% contrast)
      inverses[[r]] <- rWishart(1, nrow(regimes[[r]]), chol2inv(chol(squares)))[, , 1]
    }
    root <- chol(inverses[[1]] %x% xx[[1]] + inverses[[2]] %x% xx[[2]])
    score <- c(xy[[1]] %*% inverses[[1]] + xy[[2]] %*% inverses[[2]])
    B[] <- backsolve(root, backsolve(root, score, transpose = TRUE) + rnorm(n * k))
    if (sweep > burn) {
      lower <- t(chol(chol2inv(chol(inverses[[1]]))))
      spectrum <- eigen(crossprod(lower, inverses[[2]] %*% lower), symmetric = TRUE)
      impact <- lower %*% spectrum$vectors[, c(1, n)]
      kept$impact[, , sweep - burn] <- impact * rep(sign(impact[1, ]), each = n)
      kept$ratios[, sweep - burn] <- 1 / spectrum$values[c(1, n)]
      kept$B[, , sweep - burn] <- B
    }
  }
  kept
}

set.seed(1)
ratios <- as.data.frame(structural_parameters(ours(), variance_ratio["policy"]))
means <- rbind(tapply(ratios$value, ratios$solution, mean), rowMeans(plain()$ratios))
stopifnot("the two samplers disagree" = abs(means[1, ] / means[2, ] - 1) < 0.02)

# The two take turns, so that other load on the machine falls on both.
elapsed <- function(run) system.time(run())[["elapsed"]]
seconds <- apply(replicate(7, c(elapsed(ours), elapsed(plain))), 1, min)

writeLines("\n## The heteroskedastic Gibbs sampler, 500 + 2,000 sweeps, one thread")
print(knitr::kable(digits = c(0, 3, 1, 3, 3), data.frame(
  Sampler = c("sample_svar()", "plain R"), Seconds = seconds, Ratio = seconds / seconds[1],
  "Mean ratio, rank 1" = means[, 1], "Mean ratio, rank 5" = means[, 2],
  check.names = FALSE
)))
