# Resolves terms against a `setting`: as much of a model as gives their indices a meaning.

# `naming` has the names of all `shocks`, and the positions of the `selected` ones.
new_setting <- function(model, naming, labelled) {
  list(
    variables = model$variables, shocks = naming$shocks, selected = naming$selected,
    proxies = rownames(model$proxy_cov), p = model[["p"]], regimes = count_regimes(model),
    lags_break = isTRUE(model$lags_break), labelled = labelled, model = model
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
  others <- setdiff(seq_along(setting$shocks), setting[["compared"]] %||% setting$selected)
  if (length(others) == 0) {
    example <- paste0("`shocks = ", quoted(setting$variables[1]), "`")
    refuse(
      "`others` means the shocks that are not of interest, and there are none.",
      paste0("Name the shocks of interest, as in ", example, ".")
    )
  }
  others
}

# The shocks that a comparison of shares or of history names. It sets them against all the others,
# be these of interest or not. NULL for any other comparison.
compared_shocks <- function(terms, setting, refuse) {
  indices <- lapply(terms, function(term) term$indices$shock)
  named <- Filter(Negate(is.list), indices)
  is_ranking <- all(term_names(terms) %in% c(narrative_terms, "variance_share"))
  if (is_ranking && length(named) < length(indices)) {
    unique(unlist(lapply(named, resolve_index, "shock", setting, refuse)))
  }
}

variance_terms <- c("variance_ratio", "variance_rank")

check_candidate_term <- function(term, setting, refuse) {
  if (!setting$labelled) {
    refuse(
      paste0("`", term$name, "` needs a heteroskedastic model."),
      "Give `breaks` to `reduced_form()` and leave `changes` out, or use `separate_shocks()`."
    )
  }
  if (term$name %in% variance_terms && setting$regimes == 1) {
    refuse(
      paste0(
        "`", term$name, "` compares regimes, and locsvar keeps none for shocks separated by ",
        law_of(setting$model)$label, "."
      ),
      "Label them by signs, narratives, variance shares or proxies."
    )
  }
  index <- if (term$name %in% variance_terms) term$indices$regime
  if (!is.null(index) && 1 %in% resolve_index(index, "regime", setting, refuse)) {
    refuse("In the first regime every shock has a variance of 1.", "Name a later regime.")
  }
}

check_term_applies <- function(term, setting, refuse) {
  if (term$name %in% heteroskedastic_terms) {
    check_candidate_term(term, setting, refuse)
  }
  if (!is.null(term$indices$proxy)) {
    if (length(setting$proxies) == 0) {
      refuse("The model has no proxies.", "Give them in `reduced_form(proxies = )`.")
    }
    if (setting$regimes > 1 && !setting$labelled) {
      refuse(
        "A proxy's covariances are over the whole sample, but each regime has its own shocks.",
        "Fit each regime as a model of its own."
      )
    }
  }
  if (term$name %in% narrative_terms) {
    check_narrative_applies(term, setting, refuse)
  }
  varies <- term$name %in% c("variance_share", variance_terms) ||
    setting$lags_break && isTRUE(term_kinds[[term$name]]$dynamic)
  if (!is.null(term$indices$regime) && setting$labelled && !varies) {
    refuse(
      paste0("`", term$name, "` is the same in all regimes when only the variances change."),
      "Drop `regime =`, or give each regime its own structure with `changes = \"structure\"`."
    )
  }
}

# One entry per element of the term, the first index running fastest as in an array. The regime is
# NA where the value differs between regimes and the term names none.
resolve_term <- function(term, setting, refuse) {
  check_term_applies(term, setting, refuse)
  dated <- names(term$indices) %in% date_roles
  indices <- term$indices[!dated]
  picks <- Map(resolve_index, indices, names(indices), list(setting), list(refuse))
  spans <- if (any(dated)) resolve_spans(term$indices[dated], setting$model, refuse)
  picks$span <- if (any(dated)) seq_along(spans$from)
  count <- prod(lengths(picks))
  check_term_count(count, refuse)
  strides <- cumprod(c(1, lengths(picks)))[seq_along(picks)]
  grid <- Map(function(pick, stride) rep_len(rep(pick, each = stride), count), picks, strides)
  label <- function(positions, role) {
    if (role == "span") spans$text[positions] else index_text(role_labels(role, setting), positions)
  }
  step <- grid$lag %||% grid$horizon %||% spans$from[grid$span] %||% integer(count)
  dynamic <- step > 0 | term$name == "long_run"
  varies <- if (!setting$labelled) {
    setting$regimes > 1
  } else if (term$name %in% variance_terms) {
    !is.null(grid$regime) || term$name == "variance_ratio" && setting$regimes > 2
  } else {
    !any(dated) & (setting$lags_break & dynamic | term$name == "variance_share")
  }
  regime <- grid$regime %||% spans$regime[grid$span] %||% NA_integer_
  list(
    quantity = rep(term_kinds[[term$name]]$quantity, count),
    shock = grid$shock,
    regime = ifelse(rep_len(varies, count), regime, 1L),
    index = grid$variable %||% grid$proxy %||% rep(1L, count),
    step = step,
    until = spans$to[grid$span] %||% integer(count),
    text = term_text(term$name, Map(label, grid, names(grid)))
  )
}

index_text <- function(labels, positions) {
  if (is.character(labels)) quoted(labels)[positions] else positions
}
