# Terms and comparisons as text: either as they were written, or one text for each element.

format_numbers <- function(x) {
  sprintf("%.7g", x + 0)
}

# A vector as it would be typed, cut short if it is long.
format_vector <- function(x) {
  if (is.list(x)) {
    return(x$text)
  }
  items <- if (is.character(x)) quoted(x) else if (is.numeric(x)) format_numbers(x) else paste(x)
  if (length(x) == 1) {
    return(items)
  }
  if (is.numeric(x) && all(diff(x) == 1, x == round(x))) {
    return(paste0(items[1], ":", items[length(x)]))
  }
  paste0("c(", paste(c(utils::head(items, 8), if (length(x) > 8) "..."), collapse = ", "), ")")
}

# `indices` is a list of texts, by role.
term_text <- function(name, indices) {
  if (!is.null(indices$regime)) {
    indices$regime <- paste("regime =", indices$regime)
  }
  paste0(name, "[", do.call(paste, c(unname(indices), sep = ", ")), "]")
}

format_term <- function(term) {
  term_text(term$name, lapply(term$indices, format_vector))
}

term_usage <- function(name) {
  paste0("`", term_text(name, as.list(term_kinds[[name]]$roles)), "`")
}

format_linear <- function(linear, term_format, number_format) {
  weighted <- function(term, weight) {
    factor <- paste0(number_format(weight), " * ")
    text <- switch(term$name,
      abs = paste0("abs(", format_linear(term$inner, term_format, number_format), ")"),
      sum = paste0("sum(", format_linear(term$inner, format_term, format_vector), ")"),
      term_format(term)
    )
    paste0(sub("^(-?)1 \\* $", "\\1", factor), text)
  }
  parts <- Map(weighted, linear$terms, linear$weights)
  if (length(parts) == 0 || any(linear$constant != 0)) {
    parts <- c(parts, list(number_format(linear$constant)))
  }
  joined <- function(part) {
    ifelse(startsWith(part, "-"), paste(" -", substring(part, 2)), paste(" +", part))
  }
  do.call(paste0, c(parts[1], lapply(parts[-1], joined)))
}

format_side <- function(side, term_format = format_term, number_format = format_vector) {
  if (is.null(side$denominator)) {
    return(format_linear(side$numerator, term_format, number_format))
  }
  bracketed <- function(linear, compound) {
    text <- format_linear(linear, term_format, number_format)
    compound <- compound || length(linear$terms) + any(linear$constant != 0) > 1
    if (compound) paste0("(", text, ")") else text
  }
  scaled <- any(unlist(side$denominator$weights) != 1)
  paste(bracketed(side$numerator, FALSE), "/", bracketed(side$denominator, scaled))
}

format_comparison <- function(comparison, ...) {
  is_set <- comparison$operator == "%in%"
  right <- if (is_set) format_side(comparison$right) else format_side(comparison$right, ...)
  paste(format_side(comparison$left, ...), comparison$operator, right)
}
