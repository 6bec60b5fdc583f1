# What a user must know before printing a band. It is said once, when the draws are made, so that
# no path from them to a result misses it.

report_doubts <- function(fit, call) {
  structures <- as_structures(fit, call)
  if (!is.null(fit$ranks)) {
    common <- tabulate(fit$solution)[fit$solution] >= 0.05 * length(fit$counts)
    warn_indistinct(fit$model, fit$scheme, fit$ranks[, common, drop = FALSE])
  }
  report_mixed_signs(structures, call)
}

# Draws of format 1 were made without that report.
report_untold_doubts <- function(x, call = caller_env()) {
  if (is.null(x$structures[["orient"]]) && !is.null(mixed_signs_note(x))) {
    report_mixed_signs(x$structures, call)
  }
}
