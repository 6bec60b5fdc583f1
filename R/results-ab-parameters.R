# The entries of an AB-model's two matrices, as parameters. They are not linear in `Q`, so R does
# the arithmetic on them.

ab_roles <- list(A = c("variable", "variable"), B = c("variable", "shock"))
arithmetic_forms <- c("( 1", "+ 1", "- 1", "+ 2", "- 2", "* 2", "/ 2")

is_ab_term <- function(expr) {
  operator_of(expr) == "[" && length(expr) == 4 && is.symbol(expr[[2]]) &&
    as.character(expr[[2]]) %in% names(ab_roles)
}

has_ab_term <- function(expr, setting, depth = 1) {
  isTRUE(setting$is_ab) && is.call(expr) && depth <= max_nesting && (
    is_ab_term(expr) ||
      any(vapply(Filter(is.call, as.list(unclass(expr))), has_ab_term, NA, setting, depth + 1))
  )
}

# A tree with the `text` of its parameters. Each node has `entries` of the matrix `name`, or
# `scalars`, or `numbers`, or an `operator` with its `operands`.
read_ab_parameter <- function(expr, reader, setting, call) {
  if (is_ab_term(expr)) {
    return(read_ab_term(expr, reader, setting))
  }
  if (!has_ab_term(expr, setting)) {
    if (length(terms_within(expr)) > 0) {
      return(linear_part(expr, reader, setting, call))
    }
    numbers <- read_numbers(expr, reader)
    return(list(text = format_numbers(numbers), numbers = numbers))
  }
  operator <- operator_of(expr)
  if (!paste(operator, length(expr) - 1) %in% arithmetic_forms) {
    reader$refuse("Terms combine with `+`, `-`, `*` and `/` only.")
  }
  operands <- lapply(as.list(expr)[-1], read_ab_parameter, reader, setting, call)
  texts <- lapply(operands, `[[`, "text")
  paired_length(lengths(texts), reader$refuse)
  text <- if (length(texts) == 2) {
    paste(texts[[1]], operator, texts[[2]])
  } else {
    paste0(operator, texts[[1]], if (operator == "(") ")")
  }
  list(text = text, operator = operator, operands = operands)
}

read_ab_term <- function(expr, reader, setting) {
  n <- length(setting$variables)
  if (length(setting$selected) < n) {
    reader$refuse("`A` and `B` need every shock.", "Name all of them in `shocks`, or leave it out.")
  }
  name <- as.character(expr[[2]])
  pick <- function(role, place) {
    index <- read_index(as.list(expr)[place], role, reader)
    # An equation goes by the name of its variable or of its shock.
    by_shock <- place == 3 && is.character(index) && all(index %in% setting$shocks)
    resolve_index(index, if (by_shock) "shock" else role, setting, reader$refuse)
  }
  grid <- expand.grid(unname(Map(pick, ab_roles[[name]], 3:4)))
  labels <- Map(function(role, at) quoted(role_labels(role, setting))[at], ab_roles[[name]], grid)
  entries <- grid[[1]] + n * (grid[[2]] - 1)
  list(text = term_text(name, unname(labels)), name = name, entries = entries)
}

# `A` and `B`, each as solutions by entries.
drawn_ab_matrices <- function(structures, call) {
  scheme <- structures$scheme
  n <- length(scheme$variables)
  cells <- select_cells(structures, 0L, match(seq_len(n), scheme$selected), NULL, 1, call)
  arguments <- c(cells$arguments, list(cumulated = integer()), check_scale(NULL))
  impacts <- tabulate_result("impulse_responses", structures, cells$keys, arguments, call)
  both <- vapply(seq_len(nrow(impacts)), function(k) {
    unlist(ab_matrices(scheme$patterns, matrix(impacts[k, , , ], n)), use.names = FALSE)
  }, numeric(2 * n^2))
  B <- t(both[-seq_len(n^2), , drop = FALSE])
  warn_infinite_entries(B[, diag(n) == 1, drop = FALSE], structures)
  list(A = t(both[seq_len(n^2), , drop = FALSE]), B = B)
}

# An equation is divided by its own coefficient, so its entries pass through infinity where that
# changes sign.
warn_infinite_entries <- function(diagonals, structures) {
  positive <- rowsum(+(diagonals > 0), structures$solution) / c(table(structures$solution))
  mixed <- which(positive > 0.025 & positive < 0.975, arr.ind = TRUE)
  if (structures$is_draws && nrow(mixed) > 0) {
    warn_locsvar("unreliable_bands", c(
      paste0(
        "In solution ", enumerate(unique(rownames(mixed))), ", the coefficient that `A` sets to 1 ",
        "can be zero in the equation of ",
        enumerate(quoted(structures$model$variables[unique(mixed[, 2])])), "."
      ),
      x = "That equation's entries of `A` and `B` pass through infinity, and span both signs.",
      i = "Report `A0[]` or the responses, which do not."
    ))
  }
}

ab_part_values <- function(part, matrices, structures, call) {
  count <- length(structures$solution)
  values <- if (!is.null(part$entries)) {
    matrices[[part$name]][, part$entries]
  } else if (!is.null(part$scalars)) {
    scalar_values(part$scalars, structures, call)
  } else if (!is.null(part$numbers)) {
    rep(part$numbers, each = count)
  } else {
    operands <- lapply(part$operands, ab_part_values, matrices, structures, call)
    do.call(part$operator, lapply(unname(operands), as.vector))
  }
  matrix(values, count, length(part$text))
}
