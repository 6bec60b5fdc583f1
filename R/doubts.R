# What a user must know before printing a band. It is said once, when the draws are made, so that
# no path from them to a result misses it.

report_doubts <- function(fit, call) {
  structures <- as_structures(fit, call)
  if (!is.null(fit$ranks)) {
    common <- tabulate(fit$solution)[fit$solution] >= 0.05 * length(fit$counts)
    warn_indistinct(fit$model, fit$scheme, fit$ranks[, common, drop = FALSE])
  }
  report_mixed_signs(structures, call)
  if (!is.null(fit$burn)) {
    warn_slow_chain(fit)
  }
}

warn_slow_chain <- function(fit) {
  count <- length(fit$counts)
  # A shorter run cannot tell how it mixes.
  size <- if (count >= 200) slowest_mixing(fit, coefficients = FALSE) else count
  if (size < min(count / 10, 400)) {
    warn_locsvar("slow_chain", c(
      paste0(
        "The Markov chain mixes slowly: its ", counted(count, "draw"), " are worth ", round(size),
        " independent ones, so the ends of bands are uncertain."
      ),
      i = "Ask for more `draws`, or use a tighter prior or `bootstrap_svar()`."
    ))
  }
}

# Draws of format 1 were made without that report.
report_untold_doubts <- function(x, call = caller_env()) {
  if (is.null(x$structures[["orient"]]) && !is.null(mixed_signs_note(x))) {
    report_mixed_signs(x$structures, call)
  }
}
