# From the user's `breaks` to the regime of each observation.

# `shortest` is the least number of observations that a regime needs, and `remedy` another way out.
assign_regimes <- function(breaks, series, p, shortest, remedy, call) {
  total <- nrow(series$values)
  if (length(breaks) == 0) {
    return(rep(1L, total - p))
  }
  starts <- sort(vapply(split_breaks(breaks, series, call), locate_break, 1, series, call))
  bounds <- c(p + 1, starts, total + 1)
  short <- which(diff(bounds) < shortest)
  if (length(short) > 0) {
    outside <- any(starts <= p + 1 | starts > total)
    cause <- if (outside) {
      span <- paste(period_labels(series, c(p + 1, total)), collapse = " to ")
      paste0("A break must fall inside the sample, which runs from ", span, " after the lags.")
    } else {
      size <- counted(diff(bounds)[short[1]], "observation")
      paste0("Regime ", short[1], " has ", size, ", too few for its covariance matrix.")
    }
    hint <- working_breaks(series, p, shortest, length(starts))
    stop_locsvar("bad_data", c(cause, i = hint, i = if (!outside) remedy), call)
  }
  rep(seq_along(bounds[-1]), diff(bounds))
}

working_breaks <- function(series, p, shortest, count) {
  total <- nrow(series$values)
  need <- paste0("Each regime needs ", shortest, " observations")
  if (total - p < (count + 1) * shortest) {
    return(paste0(need, " and there are ", total - p, " in all: use fewer breaks or fewer lags."))
  }
  span <- period_labels(series, c(p + 1 + shortest, total + 1 - shortest))
  apart <- if (count > 1) paste0(", at least ", shortest, " periods apart")
  paste0(need, ", so breaks from ", span[1], " to ", span[2], " would work", apart, ".")
}

wanted_break <- "a date such as \"1984-01\" or \"1984Q1\", `c(1984, 1)`, or a row number"

# A list with one element for each break.
split_breaks <- function(breaks, series, call) {
  if (inherits(breaks, "locsvar_break")) {
    check_format(breaks, call)
    return(list(breaks$date %||% breaks$row))
  }
  if (!is.null(classed_dates(breaks))) {
    return(as.list(classed_dates(breaks)))
  }
  if (is_year_and_period(breaks, series)) {
    return(list(breaks))
  }
  if (!is.atomic(breaks) && !rlang::is_bare_list(breaks)) {
    stop_argument("breaks", wanted_break, breaks, call)
  }
  as.list(if (is.factor(breaks)) as.character(breaks) else breaks)
}

is_year_and_period <- function(x, series) {
  rlang::is_bare_numeric(x, 2) && is_whole(x) && x[2] %in% seq_len(series$frequency %||% 0)
}

# The position in `series` of the period that holds the break. It may lie outside.
locate_break <- function(x, series, call) {
  if (is_number(x) && is_whole(x) && (x <= series$height || is.null(series$frequency))) {
    return(match(x, series$rows, nomatch = 0))
  }
  if (rlang::is_string(x) && !is.na(x) && x %in% series$text) {
    return(match(x, series$text))
  }
  time <- break_time(x, series, call)
  if (inherits(time, "Date") != inherits(series$time, "Date") || is.null(series$time)) {
    stop_locsvar("bad_argument", c(
      paste0("`breaks` has the date ", format(time), ", but `x` has no calendar dates."),
      i = "Give the row number of the first period of the new regime, or add a column of dates."
    ), call)
  }
  sum(period_number(series$time, series$frequency) < period_number(time, series$frequency)) + 1
}

break_time <- function(x, series, call) {
  time <- classed_dates(x)
  if (is_year_and_period(x, series)) {
    time <- x[1] + (x[2] - 1) / series$frequency
  } else if (is_number(x) && is.finite(x) && !is.null(series$frequency)) {
    # As in time(): 1984.25 is the second quarter.
    time <- if (abs(x * series$frequency - round(x * series$frequency)) < 0.01) x
  } else if (rlang::is_string(x)) {
    time <- parse_dates(x, series$frequency %||% 12)
  }
  if (length(time) != 1 || is.na(time)) {
    stop_argument("breaks", wanted_break, x, call)
  }
  if (is.numeric(time) && inherits(series$time, "Date")) {
    time <- decimal_year_dates(min(max(time, 1), 9999))
  }
  time
}
