# Impact matrices whose entries span six orders of magnitude. Each is well conditioned, but its
# zeros nearly fail to identify it, so a whole curve of structures almost meets them.
lopsided_impact <- function(seed) {
  withr::local_seed(seed)
  n <- sample(3:5, 1, prob = c(1, 2, 4))
  repeat {
    impact <- matrix(sample(c(-1, 1), n * n, TRUE) * 10^stats::runif(n * n, -3, 3), n)
    for (pair in utils::combn(n, 2, simplify = FALSE)) {
      impact[t(sample(pair))] <- 0
    }
    if (stats::runif(1) < 0.5) {
      impact <- impact[sample(n), ]
    }
    impact <- signif(impact / apply(abs(impact), 1, max), 2)
    if (kappa(impact, exact = TRUE) < 1e3) {
      return(impact)
    }
  }
}

solve_own_zeros <- function(impact, ...) {
  zeros <- restrictions(impact = ifelse(impact == 0, 0, NA))
  solve_svar(reduced_form_at(tcrossprod(impact)), zeros, ...)
}
