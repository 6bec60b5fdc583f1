# Expands sides into scalars, each a ratio of weighted sums of rows in one table of terms.
#
# A row's `group` is 0, or else numbers the absolute value that it stands in, with the sign that
# this is added with. A row of the `quantity` "constant" is one within an absolute value.

no_scalars <- list(text = character(), constant = double(), denominator = double())
no_terms <- list(
  restriction = integer(), below = integer(), quantity = character(), shock = integer(),
  regime = integer(), index = integer(), step = integer(), weight = double(),
  until = integer(), group = integer()
)

# Joins lists of vectors field by field. `empty` gives the fields and their types.
bind_fields <- function(parts, empty) {
  join <- function(none, field) do.call(c, c(list(none), lapply(parts, `[[`, field)))
  Map(join, empty, names(empty))
}

# An expansion has a `constant` for each element, and `terms`, whose `restriction` is the element.
expand_term <- function(term, setting, refuse) {
  if (is.null(term$inner)) {
    rows <- resolve_term(term, setting, refuse)
    count <- length(rows$shock)
    rows$text <- NULL
    more <- list(restriction = seq_len(count), weight = rep(1, count), group = integer(count))
    return(list(constant = numeric(count), terms = c(rows, more)))
  }
  inner <- expand_linear(term$inner, setting, refuse)
  if (term$name == "sum") summed(inner) else absolute(inner)
}

summed <- function(inner) {
  terms <- inner$terms
  key <- paste(terms$restriction, terms$group)
  terms$group <- as.integer(sign(terms$group)) * match(key, unique(key))
  terms$restriction[] <- 1L
  list(constant = sum(inner$constant), terms = terms)
}

absolute <- function(inner) {
  shifted <- which(inner$constant != 0)
  constants <- lapply(inner$terms, `[`, match(shifted, inner$terms$restriction))
  constants$quantity[] <- "constant"
  constants$weight <- inner$constant[shifted]
  terms <- Map(c, inner$terms, constants)
  terms$group[] <- 1L
  list(constant = 0 * inner$constant, terms = terms)
}

# An expansion with `count` elements; one of a single element is repeated.
recycle_expansion <- function(expansion, count, refuse) {
  if (length(expansion$constant) == count) {
    return(expansion)
  }
  rows <- length(expansion$terms$shock)
  check_term_count(rows * count, refuse)
  terms <- lapply(expansion$terms, rep, count)
  terms$restriction <- rep(seq_len(count), each = rows)
  list(constant = rep(expansion$constant, count), terms = terms)
}

expand_linear <- function(linear, setting, refuse) {
  parts <- list()
  rows <- 0
  for (term in linear$terms) {
    parts <- c(parts, list(expand_term(term, setting, refuse)))
    rows <- rows + length(parts[[length(parts)]]$terms$shock)
    check_term_count(rows, refuse)
  }
  constants <- c(lapply(parts, `[[`, "constant"), list(linear$constant))
  count <- paired_length(lengths(c(constants, linear$weights)), refuse)
  check_term_count(count * length(parts), refuse)
  groups <- cumsum(c(0L, vapply(parts, function(part) max(abs(part$terms$group)), 0L)))
  weigh <- function(part, weight, earlier_groups) {
    part <- recycle_expansion(part, count, refuse)
    terms <- part$terms
    own <- rep_len(weight, count)[terms$restriction]
    within <- terms$group != 0
    terms$weight <- terms$weight * ifelse(within, abs(own), own)
    numbered <- terms$group + as.integer(sign(terms$group)) * earlier_groups
    terms$group <- ifelse(own < 0, -numbered, numbered)
    list(constant = part$constant * weight, terms = terms)
  }
  parts <- Map(weigh, parts, linear$weights, groups[seq_along(parts)])
  list(
    constant = Reduce(`+`, lapply(parts, `[[`, "constant"), rep_len(linear$constant, count)),
    terms = bind_fields(lapply(parts, `[[`, "terms"), no_terms[names(no_terms) != "below"])
  )
}

# Expands a side into scalars: their `text`, `constant`, `denominator` and `terms`. `describe` is
# `format_side()` or `format_comparison()` with its first argument filled in.
expand_side <- function(side, describe, setting, refuse) {
  parts <- lapply(unname(side[intersect(c("numerator", "denominator"), names(side))]), function(x) {
    expand_linear(x, setting, refuse)
  })
  count <- paired_length(lengths(lapply(parts, `[[`, "constant")), refuse)
  parts <- lapply(parts, recycle_expansion, count, refuse)
  rows <- function(part, below) c(part$terms, list(below = rep(below, length(part$terms$shock))))
  text <- describe(function(term) resolve_term(term, setting, refuse)$text, format_numbers)
  scalars <- list(
    text = rep_len(text, count),
    constant = parts[[1]]$constant,
    denominator = if (length(parts) == 2) parts[[2]]$constant else rep(NA_real_, count),
    terms = bind_fields(Map(rows, parts, seq_along(parts) - 1L), no_terms)
  )
  if (!all(is.finite(scalars$terms$weight), is.finite(scalars$constant))) {
    refuse("Its numbers overflow.")
  }
  repeat_over_regimes(scalars, side, setting, refuse)
}

# A scalar whose terms name no regime stands for one in each regime.
repeat_over_regimes <- function(scalars, side, setting, refuse) {
  open <- unique(scalars$terms$restriction[is.na(scalars$terms$regime)])
  if (length(open) == 0) {
    return(scalars)
  }
  if (any(vapply(side_terms(side), function(term) !is.null(term$indices$regime), TRUE))) {
    refuse("Only some of its terms name a regime.", "Give `regime =` to all of them, or to none.")
  }
  # A variance ratio starts with the second.
  on_ratios <- scalars$terms$restriction[scalars$terms$quantity == "variance_ratio"]
  skipped <- as.integer(seq_along(scalars$text) %in% on_ratios)
  copies <- ifelse(seq_along(scalars$text) %in% open, setting$regimes - skipped, 1L)
  term_copies <- copies[scalars$terms$restriction]
  check_term_count(sum(term_copies), refuse)
  terms <- lapply(scalars$terms, rep, term_copies)
  regime <- sequence(term_copies)
  terms$regime <- ifelse(is.na(terms$regime), regime + skipped[terms$restriction], terms$regime)
  terms$restriction <- cumsum(c(0L, copies))[terms$restriction] + regime
  repeated <- lapply(scalars[c("text", "constant", "denominator")], rep, copies)
  suffix <- ifelse(rep(copies, copies) > 1, paste(" in regime", sequence(copies, 1 + skipped)), "")
  repeated$text <- paste0(repeated$text, suffix)
  c(repeated, list(terms = terms))
}

# Joins expanded sides or comparisons into one list, numbering their scalars through.
bind_scalars <- function(parts, empty) {
  offsets <- cumsum(c(0L, lengths(lapply(parts, `[[`, "text"))))
  renumber <- function(part, offset) {
    part$terms$restriction <- part$terms$restriction + offset
    part$terms
  }
  terms <- bind_fields(Map(renumber, parts, offsets[seq_along(parts)]), no_terms)
  terms <- lapply(terms, `[`, order(terms$restriction))
  c(bind_fields(parts, empty), list(terms = terms))
}
