# Whether the tails that separate two shocks may come from a volatility that they share.
#
# Such a pair looks the same from every direction, and so can be rotated. The tests of support
# suspect this only where the shocks' sizes are plainly correlated, which a short sample seldom
# shows. Here the burden of proof is reversed: each pair must show that its directions differ.

# The level of the test for a pair's four arms. Student-t shocks have nothing else to show, and at a
# stricter level hardly a sample of 200 would pass.
arm_levels <- c(student_t = 0.1, distance_covariance = 0.04)

# The candidates that pass the tests of support, but may share a volatility with another.
shared_volatility_candidates <- function(model) {
  separation <- model[["separation"]]
  passed <- which(separation$p_values <= support_level)
  if (length(passed) == 0 || !separation$by %in% names(arm_levels)) {
    return(integer())
  }
  shocks <- scale(candidate_shocks(model, separation))
  is_round <- function(other, own) {
    p_values <- direction_p_values(shocks[, c(own, other)])
    p_values[["arms"]] > arm_levels[[separation$by]] && p_values[["shape"]] > 0.01
  }
  Filter(function(own) any(vapply(seq_len(ncol(shocks))[-own], is_round, NA, own)), passed)
}

# Rayleigh's tests that the angle of a centred `pair` is uniform whatever its length. Independent
# fat tails make four `arms`. Skewness and unequal tails give the lower harmonics a `shape`.
direction_p_values <- function(pair) {
  white <- qr.Q(qr(pair)) * sqrt(nrow(pair))
  angle <- atan2(white[, 2], white[, 1])
  squares <- rowSums(white^2)
  # As a Student-t score damps them, so that one outlier does not decide.
  damping <- 1 / (1 + squares / 8)
  damped <- squares * damping
  harmonic <- function(order, weights) {
    2 * Mod(sum(weights * exp(1i * order * angle)))^2 / sum(weights^2)
  }
  # Centring and whitening move the first two harmonics. These weights allow for that.
  first <- damped^1.5 - sqrt(squares) * mean(squares * damping^1.5 * (1 + 3 * damping)) / 2
  second <- damped - squares * mean(damped * (1 + damping)) / 4
  shape <- harmonic(1, first) + harmonic(2, second) + harmonic(3, damped^1.5)
  stats::pchisq(c(arms = harmonic(4, damped^2), shape = shape), c(2, 6), lower.tail = FALSE)
}

shared_volatility_sentence <- function(candidates) {
  paste0(
    "The sample does not rule out that candidate", if (length(candidates) > 1) "s", " ",
    enumerate(candidates), if (length(candidates) > 1) " owe their" else " owes its",
    " tails to a volatility shared with another."
  )
}

warn_shared_volatility <- function(model, scheme, chosen) {
  doubtful <- doubtful_choices(model, scheme, chosen, shared_volatility_candidates(model))
  if (any(doubtful)) {
    shocks <- shock_list(scheme, scheme$selected[rowSums(doubtful) > 0])
    warn_locsvar("shared_volatility", c(
      paste(
        shared_volatility_sentence(sort(unique(chosen[doubtful]))), "So", shocks,
        "may not be identified."
      ),
      i = "Independent shocks often leave this doubt with 200 observations, and seldom with 600.",
      i = "Use a longer sample, or a method that rests on the variances, such as `by = \"garch\"`."
    ))
  }
}

# For a verdict on shocks that their tails separate.
shared_volatility_notes <- function(x) {
  flagged <- which(x$candidates[["may_share_volatility"]] %||% FALSE)
  labels <- vapply(separation_laws[names(arm_levels)], `[[`, "", "label")
  if (isTRUE(x[["method"]] %in% labels) && any(x$candidates$identified)) {
    c(
      "That takes the shocks to be independent; two that share a volatility are not identified.",
      if (length(flagged) > 0) shared_volatility_sentence(flagged) else
        "Up to about one such sample in ten passes every check here."
    )
  }
}
