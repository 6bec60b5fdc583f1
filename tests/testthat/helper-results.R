# Models for the tests of results, and plain-R versions of what Rust computes.

keynesian <- function(...) {
  zeros <- c("A0[1, 3] == 0", "A0[2, 1] == 0", "A0[3, 2] == 0")
  restrictions(c(zeros, ...), shocks = c("supply", "demand", "policy"))
}

keynesian_solutions <- function(data = us_quarterly) {
  solve_svar(reduced_form(data, p = 2), keynesian())
}

keynesian_draws <- function(draws = 200, ..., weights = NULL, data = us_quarterly) {
  sample_svar(reduced_form(data, p = 2), keynesian(...), draws, weights = weights, seed = 1)
}

recursive_zeros <- function(n) {
  restrictions(impact = ifelse(upper.tri(diag(n)), 0, NA))
}

# The candidates for the policy shock in the monthly model whose variances break in 1984.
volatility_candidates <- function() {
  restrictions("variance_rank['policy'] %in% c(1, 5)", shocks = c(policy = "ffr"))
}

# Some variance ratios in the bundled data are close enough to draw a warning.
solve_volatility <- function(model, restrictions = volatility_candidates()) {
  suppressWarnings(solve_svar(model, restrictions), classes = "locsvar_indistinct_ratios")
}

# Responses as [horizon, response, shock], from powers of the companion matrix.
companion_responses <- function(lags, impact, horizon) {
  n <- nrow(impact)
  companion <- rbind(do.call(cbind, lags), diag(1, n * length(lags) - n, n * length(lags)))
  powers <- Reduce(`%*%`, rep(list(companion), horizon), diag(nrow(companion)), accumulate = TRUE)
  responses <- vapply(powers, function(power) power[1:n, 1:n] %*% impact, unname(impact))
  aperm(unname(responses), c(3, 1, 2))
}

# The rows of a long table, or of a summary, for each cell in turn.
by_cell <- function(table) {
  keys <- intersect(c("parameter", "shock", "response", "horizon", "regime"), names(table))
  cell <- do.call(paste, table[keys])
  split(table, factor(cell, unique(cell)))
}

in_pieces <- function(values, pieces) {
  vapply(values, function(value) any(pieces$lower <= value & value <= pieces$upper), NA)
}

union_length <- function(pieces) {
  pieces <- pieces[order(pieces$lower), ]
  reached <- c(-Inf, utils::head(cummax(pieces$upper), -1))
  sum(pmax(pieces$upper - pmax(pieces$lower, reached), 0))
}

# The paper's rule for labels, by trying every increasing map.
paper_labels <- function(value, draw) {
  sets <- lapply(split(value, draw), sort)
  most <- max(lengths(sets))
  full <- do.call(rbind, sets[lengths(sets) == most])
  means <- colMeans(full)
  variances <- if (nrow(full) > 1) apply(full, 2, stats::var) else rep(1, most)
  label <- function(set) {
    maps <- utils::combn(most, length(set), simplify = FALSE)
    costs <- vapply(maps, function(map) sum((sort(set) - means[map])^2 / variances[map]), 0)
    maps[[which.min(costs)]][rank(set)]
  }
  unsplit(lapply(split(value, draw), label), draw)
}

expect_refusal <- function(code, pattern = NULL, class = "locsvar_bad_argument") {
  testthat::expect_error(code, pattern, class = class)
}
