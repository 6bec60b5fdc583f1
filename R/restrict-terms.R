# The vocabulary of restrictions, and the plain lists that hold what a user wrote.
#
# A term is a `name` with `indices`, one per role. An index is names, positions or flags, or
# `every_index` or `other_shocks`, or a list with `dates`. A linear form is
# `constant + sum(weights[[k]] * terms[[k]])`, where each part may be a vector. In place of a term
# it may hold `abs` or `sum` of an `inner` form. A side of a comparison is a `numerator` form,
# perhaps over a `denominator`. Nothing here needs the model.

# `quantity` is what the backend is asked for: `A0` is `A` at lag 0, and `impact` is `irf` at
# horizon 0. `dynamic` terms depend on the lag coefficients.
term_kinds <- list(
  A0 = list(quantity = "A", roles = c("shock", "variable")),
  A = list(quantity = "A", roles = c("shock", "variable", "lag"), dynamic = TRUE),
  impact = list(quantity = "irf", roles = c("variable", "shock")),
  irf = list(quantity = "irf", roles = c("variable", "shock", "horizon"), dynamic = TRUE),
  cum_irf = list(quantity = "cum_irf", roles = c("variable", "shock", "horizon"), dynamic = TRUE),
  long_run = list(quantity = "long_run", roles = c("variable", "shock"), dynamic = TRUE),
  proxy = list(quantity = "proxy", roles = c("proxy", "shock")),
  variance_ratio = list(quantity = "variance_ratio", roles = "shock"),
  variance_rank = list(quantity = "variance_rank", roles = "shock"),
  proxy_rank = list(quantity = "proxy_rank", roles = c("proxy", "shock")),
  shock = list(quantity = "shock", roles = c("shock", "date")),
  contribution = list(
    quantity = "contribution", roles = c("variable", "shock", "date"),
    span_roles = c("variable", "shock", "from", "to")
  ),
  variance_share = list(quantity = "variance_share", roles = c("variable", "shock", "horizon"))
)
term_functions <- c("abs", "sum")
narrative_terms <- c("shock", "contribution")
inequality_terms <- c(narrative_terms, "variance_share")
date_roles <- c("date", "from", "to")
rank_terms <- c("variance_rank", "proxy_rank")
heteroskedastic_terms <- c("variance_ratio", rank_terms)

every_index <- list(text = "")
other_shocks <- list(text = "others")

max_nesting <- 40L
max_characters <- 10000L
max_terms <- 100000L

new_linear <- function(constant = 0, terms = list(), weights = list()) {
  list(constant = constant, terms = terms, weights = weights)
}

number_side <- function(value) {
  list(numerator = new_linear(value))
}

term_side <- function(name, ...) {
  list(numerator = new_linear(0, list(list(name = name, indices = list(...))), list(1)))
}

# The terms of a linear form, with `abs` and `sum` followed by those within them.
nested_terms <- function(linear) {
  do.call(c, lapply(linear$terms, function(term) c(list(term), nested_terms(term$inner))))
}

side_terms <- function(side) {
  terms <- c(nested_terms(side$numerator), nested_terms(side$denominator))
  Filter(function(term) is.null(term$inner), terms)
}

# The names of the terms and functions in a side.
side_names <- function(side) {
  term_names(c(nested_terms(side$numerator), nested_terms(side$denominator)))
}

comparison_terms <- function(comparison) {
  c(side_terms(comparison$left), side_terms(comparison$right))
}

term_names <- function(terms) {
  vapply(terms, function(term) term$name, "")
}

# A function that refuses the restriction `text`. The text is only worked out if it is called.
refusal <- function(text, call, what = "the restriction") {
  force(call)
  function(problem, remedy = NULL, class = "bad_restriction") {
    shown <- if (nchar(text) > 200) paste0(substr(text, 1, 197), "...") else text
    headline <- paste0("Cannot use ", what, " `", shown, "`.")
    remedy <- stats::setNames(as.character(remedy), rep("i", length(remedy)))
    stop_locsvar(class, c(headline, x = problem, remedy), call)
  }
}

check_term_count <- function(count, refuse) {
  if (count > max_terms) {
    problem <- paste("There can be at most", format_count(max_terms), "terms in all.")
    refuse(problem, "Use fewer horizons, or shorter vectors.", "too_large")
  }
}

# The length of vectors that pair element by element; single values go with every element.
paired_length <- function(lengths, refuse) {
  long <- unique(lengths[lengths != 1])
  if (length(long) > 1) {
    refuse(
      paste0("It pairs vectors of ", enumerate(long), " elements."),
      "Vectors pair element by element, so they need the same length."
    )
  }
  c(long, 1L)[1]
}

paired <- function(operation, x, y, refuse) {
  paired_length(c(length(x), length(y)), refuse)
  value <- operation(x, y)
  if (!all(is.finite(value))) {
    refuse("It divides by zero, or its numbers overflow.")
  }
  value
}

scale_linear <- function(linear, by, refuse, operation = `*`) {
  scale <- function(x) paired(operation, x, by, refuse)
  new_linear(scale(linear$constant), linear$terms, lapply(linear$weights, scale))
}

add_linear <- function(x, y, refuse) {
  constant <- paired(`+`, x$constant, y$constant, refuse)
  new_linear(constant, c(x$terms, y$terms), c(x$weights, y$weights))
}

is_number_side <- function(side) {
  length(side$numerator$terms) + length(side$denominator$terms) == 0
}

refuse_nonlinear <- function(problem, refuse) {
  remedy <- "Use linear combinations of terms and numbers, or a ratio of two against a number."
  refuse(paste0("It is not linear: ", problem, "."), remedy)
}

add_sides <- function(x, y, refuse) {
  if (is.null(x$denominator) && is.null(y$denominator)) {
    return(list(numerator = add_linear(x$numerator, y$numerator, refuse)))
  }
  if (is_number_side(x)) {
    return(add_sides(y, x, refuse))
  }
  if (!is_number_side(y)) {
    refuse_nonlinear("it combines a ratio with other terms", refuse)
  }
  if (any(y$numerator$constant != 0) || length(y$numerator$constant) > 1) {
    shift <- scale_linear(x$denominator, y$numerator$constant, refuse)
    x$numerator <- add_linear(x$numerator, shift, refuse)
  }
  x
}

negate_side <- function(side, refuse) {
  multiply_sides(side, number_side(-1), refuse)
}

multiply_sides <- function(x, y, refuse) {
  if (!is_number_side(y)) {
    if (!is_number_side(x)) {
      refuse_nonlinear("it multiplies terms", refuse)
    }
    return(multiply_sides(y, x, refuse))
  }
  x$numerator <- scale_linear(x$numerator, y$numerator$constant, refuse)
  x
}

divide_sides <- function(x, y, refuse) {
  if (is_number_side(y)) {
    x$numerator <- scale_linear(x$numerator, y$numerator$constant, refuse, `/`)
    return(x)
  }
  if (!is.null(x$denominator) || !is.null(y$denominator)) {
    refuse_nonlinear("it has a ratio within a ratio", refuse)
  }
  list(numerator = x$numerator, denominator = y$numerator)
}

# The absolute value of a ratio is the ratio of the absolute values.
apply_to_side <- function(name, side, refuse) {
  if (name == "abs" && "abs" %in% side_names(side)) {
    refuse("It has `abs()` within `abs()`.", "Write it as several comparisons.")
  }
  if (name == "sum" && !is.null(side$denominator)) {
    refuse_nonlinear("it sums ratios", refuse)
  }
  lapply(side, function(linear) {
    if (length(linear$terms) == 0) {
      return(new_linear(abs(linear$constant)))
    }
    new_linear(0, list(list(name = name, inner = linear)), list(1))
  })
}

# The side that a comparison sets against zero.
comparison_difference <- function(comparison, refuse) {
  if (comparison$operator == "%in%") {
    return(comparison$left)
  }
  difference <- add_sides(comparison$left, negate_side(comparison$right, refuse), refuse)
  if (comparison$operator %in% c("<=", "<")) negate_side(difference, refuse) else difference
}

# The fewest terms that a comparison can expand to in any model.
least_terms <- function(comparison) {
  least <- function(x) if (is.character(x) || (is.numeric(x) && x[1] >= 0)) length(x) else 1
  terms <- comparison_terms(comparison)
  length(terms) * max(vapply(terms, function(term) prod(vapply(term$indices, least, 1)), 1))
}
