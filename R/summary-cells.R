# What the summaries of draws share: their checks, and their way to Rust and back.

# Below this a region at any usual level is little more than the range of the draws.
fewest_draws <- 10

check_drawn_result <- function(x, fewest = fewest_draws, call = caller_env()) {
  structures <- check_result(x, call)$structures
  if (!structures$is_draws) {
    stop_locsvar("bad_argument", c(
      "This summary needs draws, but `x` holds results at the estimate only.",
      i = "Compute the results from sample_svar() or bootstrap_svar()."
    ), call)
  }
  draws <- length(structures$counts)
  if (draws < fewest) {
    stop_locsvar("bad_argument", c(
      paste0("Too few draws: this summary needs at least ", fewest, ", and `x` has ", draws, "."),
      i = "Ask for more `draws`; 2,000 is usual."
    ), call)
  }
  x
}

check_levels <- function(x, name, single = FALSE, call = caller_env()) {
  valid <- is.numeric(x) && !is.object(x) && length(x) > 0 && isTRUE(all(x > 0 & x < 1))
  if (!valid || single && length(x) > 1) {
    wanted <- paste(if (single) "a number" else "numbers", "between 0 and 1, such as 0.9")
    stop_argument(name, wanted, x, call)
  }
  unique(as.double(x))
}

check_level <- function(level, call = caller_env()) {
  check_levels(level, "level", single = TRUE, call)
}

# The fewest draws that make up the share `level`. 0.55 * 100 is a little over 55.
count_at_level <- function(x, level) {
  ceiling(level * length(x$structures$counts) * (1 - 1e-12))
}

has_density <- function(x) {
  !is.null(x$structures$log_density) && !anyNA(x$structures$log_density)
}

# In their own order, so that Rust reads memory from front to back.
densest_draws <- function(x, level) {
  sort(order(x$structures$log_density, decreasing = TRUE)[seq_len(count_at_level(x, level))])
}

# Rust numbers the labels without gaps. A draw's rows are the points of its identified set or, where
# `x` has `intervals`, the two ends of each of its pieces.
draws_for_backend <- function(x, labels = x$structures$solution) {
  list(
    values = x$values, counts = x$structures$counts, weight = as.double(x$structures$weight),
    labels = match(labels, sort(unique(labels))), intervals = isTRUE(x[["intervals"]])
  )
}

# Responses and shares are always finite, but a parameter may be a ratio with a zero denominator.
check_finite_parameters <- function(x, call) {
  parameters <- x$keys$parameter
  is_broken <- if (isTRUE(x[["intervals"]])) is.na else Negate(is.finite)
  broken <- if (!is.null(parameters)) parameters[colSums(is_broken(x$values)) > 0]
  if (length(broken) > 0) {
    stop_locsvar("bad_argument", c(
      paste0("Some draws of ", enumerate(broken), " are not finite, so they have no summary."),
      i = "Leave out ratios whose denominator can be zero."
    ), call)
  }
}

# Runs a summary on `cells`, and returns their keys with its `columns`.
summary_table <- function(x, routine, columns, arguments = list(), labels = x$structures$solution,
                          cells = seq_len(count_cells(x)), call = caller_env()) {
  check_finite_parameters(x, call)
  common <- list(cells = cells, threads = check_threads(call = call))
  rows <- backend(routine, c(draws_for_backend(x, labels), common, arguments), call = call)
  numbers <- lapply(rlang::set_names(seq_along(columns) + 1, columns), function(k) rows[k, ])
  table <- list2DF(c(cell_keys(x, rows[1, ]), numbers))
  if ("solution" %in% columns) {
    table$solution <- as.integer(sort(unique(labels))[table$solution])
  }
  table
}
