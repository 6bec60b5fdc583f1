# Resolves terms against a `setting`: as much of a model as gives their indices a meaning.

# `naming` has the names of all `shocks`, and the positions of the `selected` ones.
new_setting <- function(model, naming, heteroskedastic) {
  list(
    variables = model$variables, shocks = naming$shocks, selected = naming$selected,
    proxies = rownames(model$proxy_cov), p = model[["p"]], regimes = as.integer(model$regimes),
    lags_break = isTRUE(model$lags_break), heteroskedastic = heteroskedastic
  )
}

# The positions that an index picks; for horizons, the horizons.
resolve_index <- function(index, role, setting, refuse) {
  if (role == "horizon") {
    return(as.integer(index))
  }
  labels <- role_labels(role, setting)
  count <- length(labels)
  plural <- if (role == "proxy") "proxies" else paste0(role, "s")
  has <- function(...) paste0("The model has ", counted(count, role, plural), ...)
  if (is.character(index)) {
    positions <- match(as_utf8(index), as_utf8(labels))
    unknown <- unique(index[is.na(positions)])
    if (length(unknown) > 0) {
      refuse(
        paste0("There is no ", role, " called ", enumerate(quoted(unknown), "or"), "."),
        has(": ", enumerate(quoted(labels)), ".")
      )
    }
    return(positions)
  }
  if (is.logical(index) && !length(index) %in% c(1, count)) {
    refuse(has(", but the index has ", length(index), " flags."))
  }
  if (is.numeric(index) && any(abs(index) > count)) {
    refuse(has(", so there is no ", role, " ", format_numbers(max(abs(index))), "."))
  }
  if (identical(index, other_shocks)) {
    return(resolve_others(setting, refuse))
  }
  positions <- if (is.list(index)) seq_len(count) else seq_len(count)[index]
  if (length(positions) == 0 || count == 0) {
    refuse(has(", and the index picks none."))
  }
  positions
}

role_labels <- function(role, setting) {
  switch(role,
    shock = setting$shocks,
    variable = setting$variables,
    proxy = setting$proxies,
    lag = seq_len(setting$p),
    regime = seq_len(setting$regimes)
  )
}

resolve_others <- function(setting, refuse) {
  others <- setdiff(seq_along(setting$shocks), setting$selected)
  if (length(others) == 0) {
    example <- paste0("`shocks = ", quoted(setting$variables[1]), "`")
    refuse(
      "`others` means the shocks that are not of interest, and there are none.",
      paste0("Name the shocks of interest, as in ", example, ".")
    )
  }
  others
}

check_term_applies <- function(term, setting, refuse) {
  if (term$name %in% heteroskedastic_terms && !setting$heteroskedastic) {
    refuse(
      paste0("`", term$name, "` needs a heteroskedastic model."),
      "Give one break in `reduced_form(breaks = )`, and leave `changes` at \"variances\"."
    )
  }
  if (!is.null(term$indices$proxy)) {
    if (length(setting$proxies) == 0) {
      refuse("The model has no proxies.", "Give them in `reduced_form(proxies = )`.")
    }
    if (setting$regimes > 1 && !setting$heteroskedastic) {
      refuse(
        "A proxy's covariances are over the whole sample, but each regime has its own shocks.",
        "Fit each regime as a model of its own."
      )
    }
  }
  varies <- setting$lags_break && isTRUE(term_kinds[[term$name]]$dynamic)
  if (!is.null(term$indices$regime) && setting$heteroskedastic && !varies) {
    refuse(
      paste0("`", term$name, "` is the same in both regimes when only the variances change."),
      "Drop `regime =`, or give each regime its own structure with `changes = \"structure\"`."
    )
  }
}

# One entry per element of the term, the first index running fastest as in an array. The regime is
# NA where the value differs between regimes and the term names none.
resolve_term <- function(term, setting, refuse) {
  check_term_applies(term, setting, refuse)
  picks <- Map(resolve_index, term$indices, names(term$indices), list(setting), list(refuse))
  count <- prod(lengths(picks))
  check_term_count(count, refuse)
  strides <- cumprod(c(1, lengths(picks)))[seq_along(picks)]
  grid <- Map(function(pick, stride) rep_len(rep(pick, each = stride), count), picks, strides)
  label <- function(positions, role) {
    labels <- role_labels(role, setting)
    if (is.character(labels)) quoted(labels)[positions] else positions
  }
  step <- grid$lag %||% grid$horizon %||% integer(count)
  dynamic <- step > 0 | term$name == "long_run"
  varies <- if (setting$heteroskedastic) setting$lags_break & dynamic else setting$regimes > 1
  list(
    quantity = rep(term_kinds[[term$name]]$quantity, count),
    shock = grid$shock,
    regime = ifelse(rep_len(varies, count), grid$regime %||% NA_integer_, 1L),
    index = grid$variable %||% grid$proxy %||% rep(1L, count),
    step = step,
    text = term_text(term$name, Map(label, grid, names(grid)))
  )
}

no_scalars <- list(text = character(), constant = double(), denominator = double())
no_terms <- list(
  restriction = integer(), below = integer(), quantity = integer(), shock = integer(),
  regime = integer(), index = integer(), step = integer(), weight = double()
)

# Joins lists of vectors field by field. `empty` gives the fields and their types.
bind_fields <- function(parts, empty) {
  join <- function(none, field) do.call(c, c(list(none), lapply(parts, `[[`, field)))
  Map(join, empty, names(empty))
}

# Expands a side into scalars: their `text`, `constant`, `denominator` and `terms`. `describe` is
# `format_side()` or `format_comparison()` with its first argument filled in.
expand_side <- function(side, describe, setting, refuse) {
  resolved <- list()
  for (term in side_terms(side)) {
    resolved <- c(resolved, list(resolve_term(term, setting, refuse)))
    check_term_count(length(resolved) * length(resolved[[length(resolved)]]$shock), refuse)
  }
  weights <- c(side$numerator$weights, side$denominator$weights)
  constants <- list(side$numerator$constant, side$denominator$constant %||% NA_real_)
  sizes <- c(lengths(lapply(resolved, `[[`, "shock")), lengths(weights), lengths(constants))
  count <- paired_length(sizes, refuse)
  check_term_count(count * length(resolved), refuse)
  rows <- function(term, weight, place) {
    below <- as.integer(place > length(side$numerator$terms))
    fields <- c(list(restriction = seq_len(count), below = below, weight = weight), term)
    lapply(fields, rep_len, count)
  }
  text <- describe(function(term) resolve_term(term, setting, refuse)$text, format_numbers)
  scalars <- list(
    text = rep_len(text, count),
    constant = rep_len(constants[[1]], count),
    denominator = rep_len(constants[[2]], count),
    terms = bind_fields(Map(rows, resolved, weights, seq_along(resolved)), no_terms)
  )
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
  copies <- ifelse(seq_along(scalars$text) %in% open, setting$regimes, 1L)
  term_copies <- copies[scalars$terms$restriction]
  check_term_count(sum(term_copies), refuse)
  terms <- lapply(scalars$terms, rep, term_copies)
  regime <- sequence(term_copies)
  terms$restriction <- cumsum(c(0L, copies))[terms$restriction] + regime
  terms$regime <- ifelse(is.na(terms$regime), regime, terms$regime)
  repeated <- lapply(scalars[c("text", "constant", "denominator")], rep, copies)
  suffix <- ifelse(rep(copies, copies) > 1, paste(" in regime", sequence(copies)), "")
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
