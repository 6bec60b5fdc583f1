# Regressors, proxies and future paths, lined up with the periods of a VAR.

# `x` with a row for each period of `series`: by date if both have dates, and otherwise row by row.
# Returns its `values` and `notes`. `role` is "regressors", "proxies" or "summed proxies".
align_series <- function(x, series, argument, prefix, call, role = "proxies") {
  frequency <- if (inherits(series$time, "Date")) spelled_frequency(series)
  table <- read_table(x, argument, prefix, call, if (role == "regressors") series, frequency)
  if (!share_a_calendar(table, series)) {
    if (role == "summed proxies") {
      stop_unsummed(call)
    }
    return(match_rows(table, series, argument, call))
  }
  table <- drop_empty_rows(table, argument, call)
  if (role == "summed proxies") {
    table <- sum_within_periods(table, series, argument, call)
  }
  finer <- if (role == "regressors") "Bring them to the same frequency." else
    "Bring them to the same frequency, or add them up within periods with `sum_proxies = TRUE`."
  match_dates(table, series, argument, finer, call)
}

share_a_calendar <- function(table, series) {
  if (inherits(table$time, "Date") || inherits(series$time, "Date")) {
    return(inherits(table$time, "Date") && inherits(series$time, "Date"))
  }
  # ts() without a frequency says nothing about time.
  frequencies <- c(table$frequency, series$frequency)
  length(frequencies) == 2 && sum(frequencies == 1) != 1
}

# The period of `series` that each row falls in. `finer` is the remedy for shorter periods.
distinct_periods <- function(table, series, argument, finer, call) {
  check_same_frequency(table, series, argument, finer, call)
  periods <- period_number(table$time, series$frequency)
  second <- anyDuplicated(periods)
  if (second > 0) {
    rows <- paste("row", table$rows[periods == periods[second]])
    stop_locsvar("bad_data", c(
      paste0(
        "`", argument, "` has the same period twice: ", enumerate(rows, most = 4), " fall in ",
        time_label(table$time[second], series$frequency), "."
      ),
      i = paste("Keep one row for each period of `x`.", finer)
    ), call)
  }
  periods
}

match_dates <- function(table, series, argument, finer, call) {
  periods <- distinct_periods(table, series, argument, finer, call)
  own <- period_number(series$time, series$frequency)
  # A proxy's surprise on a day that the data skip would be lost.
  lost <- which(!periods %in% own & periods > min(own) & periods < max(own))
  if (length(lost) > 0) {
    table$notes <- c(table$notes, paste0(
      "Left out ", counted(length(lost), "row"), " of `", argument, "` on dates that `x` skips, ",
      "from ", row_label(table, lost[1]), " on."
    ))
  }
  take_rows(table, match(own, periods))
}

time_label <- function(time, frequency) {
  if (inherits(time, "Date")) format_period(time, frequency) else paste("period", format(time))
}

# The periods a year of the calendar that all of a table's dates lie on, whatever rows it lacks.
# NULL for a list of events.
grid_frequency <- function(table) {
  if (!inherits(table$time, "Date")) {
    return(table$frequency)
  }
  if (is.null(table$frequency)) {
    step <- typical_step(table$time)
    regular <- length(table$time) > 5 && mean(diff(sort(table$time)) == step) > 0.7
    return(if (regular && step < 28) round(365 / step))
  }
  steps <- diff(sort(period_number(table$time, 12)))
  months <- max(Filter(function(months) all(steps %% months == 0), c(1, 2, 3, 4, 6, 12)))
  regular <- mean(steps == months) > 0.7
  if (regular || (months > 1 && length(steps) >= 8)) 12 / months
}

check_same_frequency <- function(table, series, argument, finer, call) {
  theirs <- grid_frequency(table)
  ours <- series$frequency %||% grid_frequency(series)
  if (!is.null(theirs) && !is.null(ours) && theirs != ours) {
    pace <- function(frequency) {
      if (frequency == 365) "a row a day" else paste(counted(frequency, "period"), "a year")
    }
    stop_locsvar("bad_data", c(
      paste0("`", argument, "` has ", pace(theirs), ", but `x` has ", pace(ours), "."),
      i = if (theirs > ours) finer else "Bring them to the same frequency."
    ), call)
  }
}

# Between a proxy's first and last value, a period without a row had no surprise.
sum_within_periods <- function(table, series, argument, call) {
  frequency <- series$frequency
  if (!inherits(series$time, "Date") || is.null(frequency)) {
    stop_unsummed(call)
  }
  if (isTRUE(grid_frequency(table) < frequency)) {
    check_same_frequency(table, series, argument, NULL, call)
  }
  periods <- period_number(table$time, frequency)
  span <- seq(min(periods), max(periods))
  total <- function(values) {
    seen <- !is.na(values)
    sums <- vapply(split(values[seen], factor(periods[seen], span)), sum, 0)
    inside <- span >= min(periods[seen], Inf) & span <= max(periods[seen], -Inf)
    replace(sums, !inside | span %in% setdiff(periods, periods[seen]), NA)
  }
  sums <- matrix(apply(table$values, 2, total), length(span))
  colnames(sums) <- colnames(table$values)
  time <- period_start(1900 + span %/% frequency, span %% frequency + 1, frequency)
  list(
    values = sums, time = time, frequency = frequency, rows = seq_along(span), notes = table$notes
  )
}

stop_unsummed <- function(call) {
  stop_locsvar("bad_argument", c(
    "`sum_proxies = TRUE` needs dates in `proxies`, and months or longer periods in `x`.",
    i = "Add the dates, or give one value for each row of `x`."
  ), call)
}

match_rows <- function(table, series, argument, call) {
  if (nrow(table$values) != series$height) {
    stop_locsvar("bad_data", c(
      paste0(
        "`", argument, "` has ", counted(nrow(table$values), "row"), ", but `x` has ",
        format_count(series$height), "."
      ),
      i = "Give one row for each row of `x`, or give both of them dates."
    ), call)
  }
  table <- take_rows(table, series$rows)
  refuse <- function(cause) {
    remedy <- "Give both of them dates, or the same periods row for row, oldest first."
    stop_locsvar("bad_data", c(paste0("`", argument, "` ", cause), i = remedy), call)
  }
  if (inherits(table$time, "Date")) {
    if (is.unsorted(table$time, na.rm = TRUE)) {
      refuse("is not in order of time, and `x` has no dates to align it by.")
    }
    note <- paste0("Matched `", argument, "` to `x` row by row, since `x` has no dates.")
    table$notes <- c(table$notes, note)
  } else if (inherits(series$time, "Date") && isTRUE(table$frequency > 1)) {
    note <- paste0("Matched `", argument, "` to `x` row by row, since its times are no dates.")
    table$notes <- c(table$notes, note)
  }
  numbered <- function(own) is.numeric(own$time) && is.null(own$frequency)
  if (numbered(table) && numbered(series)) {
    for (position in utils::head(which(table$time != series$time), 1)) {
      place <- row_label(table, position)
      refuse(paste0("and `x` number their periods differently in ", place, "."))
    }
  }
  table
}
