# The dates of narrative terms. They are kept as written, and read by the reader of `breaks`.

date_index <- function(value, refuse) {
  plain <- function(x) {
    dates <- classed_dates(x) %||% if (is.factor(x)) as.character(x) else x
    is_date <- inherits(dates, "Date") || is.character(dates) || rlang::is_bare_numeric(dates)
    if (!is_date || length(dates) == 0 || anyNA(dates)) {
      refuse(paste0("A date must be such as \"1979-10\" or a row, not ", describe_value(x), "."))
    }
    if (inherits(dates, "Date")) dates else as.vector(dates)
  }
  several <- rlang::is_bare_list(value) && length(value) > 0
  dates <- if (several) lapply(unname(value), plain) else plain(value)
  text <- function(x) format_vector(if (inherits(x, "Date")) format(x) else x)
  list(
    text = if (several) paste0("list(", toString(lapply(dates, text)), ")") else text(dates),
    dates = dates
  )
}

check_narrative_applies <- function(term, setting, refuse) {
  if (!is.null(term$indices$regime)) {
    refuse("Its date already says which regime it is in.", "Drop `regime =`.")
  }
  if (is.null(setting$model$data) && !isTRUE(setting$model[["bare"]])) {
    refuse(
      paste0("`", term$name, "` needs the data, and the model holds none."),
      "Estimate it with `reduced_form()`, or give `data` to `reduced_form_draws()`."
    )
  }
}

# The first and the last period of each span, counted from the end of the presample, the `regime`
# of the last, and the span's `text`. A single date is a span of one period.
resolve_spans <- function(indices, model, refuse) {
  if (is.null(model$data)) {
    texts <- vapply(indices, function(index) index$text, "")
    return(list(from = 1L, to = 1L, regime = 1L, text = toString(texts)))
  }
  positions <- lapply(indices, locate_dates, model, refuse)
  positions <- lapply(positions, rep_len, paired_length(lengths(positions), refuse))
  labels <- lapply(positions, function(own) {
    is_dated <- inherits(model$time, "Date")
    if (is_dated) quoted(period_labels(model, own)) else model$rows[own] %||% own
  })
  from <- positions[[1]] - model$p
  to <- positions[[length(positions)]] - model$p
  if (any(from > to)) {
    refuse("A span ends before it starts.", "Write `contribution[variable, shock, from, to]`.")
  }
  check_term_count(sum(to - from + 1), refuse)
  list(
    from = from, to = to, regime = model_history(model)$regime[to],
    text = do.call(paste, c(unname(labels), sep = ", "))
  )
}

locate_dates <- function(index, model, refuse) {
  if (identical(index, every_index)) {
    return(sample_positions(model))
  }
  tryCatch(
    as.integer(period_positions(index$dates, model, "date", NULL)),
    locsvar_error = function(error) refuse(error$message, unname(error$body))
  )
}

# What the backend needs to find a draw's residuals.
model_history <- function(model, call = caller_env()) {
  history <- observations(list(model = model, forms = model_forms(model)), call)
  history[c("data", "exogenous", "regime")]
}

# The same, if any of these `terms` is narrative and there are data.
history_for <- function(terms, model) {
  if (any(terms$quantity %in% narrative_terms) && !is.null(model$data)) model_history(model)
}

# `sum()` adds over dates as over shocks, so a list of episodes would be set against all at once.
check_episodes_apart <- function(scalars, refuse) {
  terms <- scalars$terms
  spans <- paste(terms$step, terms$until)
  first <- terms$quantity == "contribution" & terms$restriction == 1
  spans_by_shock <- tapply(spans[first], terms$shock[first], function(own) length(unique(own)))
  is_pooled <- any(spans_by_shock > 1) && any(spans_by_shock == 1)
  if (is_pooled && length(scalars$text) > 1) {
    refuse(
      "Its `sum()` adds up all the dates, and sets each date against that total.",
      "Write a restriction for each date."
    )
  }
}
