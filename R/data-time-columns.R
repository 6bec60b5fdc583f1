# Tells the columns that say when a row was observed from those that hold series.

date_names <- paste0(
  "^(.*[._ ])?(date|dates|datum|sasdate|year|yr|jahr|yearmon|yearqtr|y+[mq]+d*)$",
  "|^([qmdw]date|time|time[._ ]?period|timestamp|datetime|datenum|period|obs|quarter|qtr|month)$"
)
year_names <- "^(.*[._ ])?(year|yr|jahr)$"
part_names <- "^(quarter|qtr|month|mon|period|day)$"
index_names <- "^(x|index|idx|id|i|t|n|no|obs|row|time|period|trend|\\.\\.\\.\\d+|x\\.\\d+|)$"

has_name <- function(name, pattern) {
  grepl(pattern, tolower(name), perl = TRUE)
}

# The dates in a column of text, if most of it is dates.
text_dates <- function(text, frequency = NULL) {
  words <- !is.na(text) & is.na(suppressWarnings(as.numeric(text)))
  dates <- parse_dates(text, frequency)
  if (sum(words & !is.na(dates)) > sum(!is.na(text)) / 2) dates
}

column_dates <- function(column, name, frequency = NULL) {
  if (is.character(column)) {
    text_dates(column, frequency)
  } else if (is.object(column)) {
    if (inherits(column, "Date")) column
  } else if (is.numeric(column)) {
    numeric_dates(column, name, frequency)
  }
}

# The numbers of the quarters, months or days that a column counts within a year, or NULL.
column_parts <- function(column, name) {
  if (is.character(column)) {
    text <- tolower(column)
    parts <- pmax(month_number(text), match(text, paste0("q", 1:4)), na.rm = TRUE)
    return(if (identical(is.na(parts), is.na(column))) parts)
  }
  seen <- column[!is.na(column)]
  if (!is.numeric(column) || length(seen) < 5 || !all(seen %in% 1:31)) {
    return(NULL)
  }
  # The codes that `ts()` makes of months' names recur each year, but in no order.
  zigzag <- length(unique(seen)) > 3 && min(mean(diff(seen) > 0), mean(diff(seen) < 0)) > 0.3
  if (zigzag && identical(clock_behaviour(seen, name), "cycle")) {
    return(NULL)
  }
  cycles <- max(seen) %in% c(4, 12) && all(diff(seen) %% max(seen) %in% c(1, max(seen) - 1))
  if (cycles || has_name(name, part_names)) column
}

counts_rows <- function(column, name) {
  seen <- column[!is.na(column)]
  if (!is.numeric(column) || length(seen) < 5 || !is_whole(seen)) {
    return(FALSE)
  }
  steps <- diff(seen) * sign(seen[2] - seen[1])
  all(steps > 0) && mean(steps == 1) > if (has_name(name, index_names)) 0.5 else 0.95
}

# Among regressors, whole years and a straight line are trends, and what repeats is a seasonal
# dummy. Years are dates beside their quarters or months, or if `series` is annual too.
may_hold_time <- function(columns, series) {
  names <- names(columns)
  dates <- Map(column_dates, columns, names)
  numeric <- vapply(columns, is.numeric, NA)
  years <- numeric & lengths(dates) > 0 &
    vapply(columns, function(x) is.numeric(x) && all(x %in% c(NA, 1500:2500)), NA)
  parts <- lengths(Map(column_parts, columns, names)) > 0
  dating <- any(years) && (any(parts) || identical(series$frequency, 1))
  behaviour <- unlist(Map(clock_behaviour, columns, names))
  named <- has_name(names, date_names) & !has_name(names, index_names) & !parts
  periods <- series$frequency %||% 1
  is_clock <- function(x, behaviour) {
    # A broken trend is as steady as a calendar, but stands still on one side.
    behaviour %in% c("even", "calendar", "codes") && !anyDuplicated(x, incomparables = NA) &&
      (behaviour != "even" || periods > 1 && abs(typical_step(x) * periods - 1) < 0.01)
  }
  # Beside real dates, a steady series such as the log of population is a regressor.
  is_dated <- any(lengths(dates) > 0 & !years)
  clock <- unlist(Map(is_clock, columns, behaviour)) & !(is_dated & behaviour %in% "calendar")
  timing <- ifelse(years | parts, dating, lengths(dates) > 0 | named | clock)
  trend <- has_name(names, "trend") | length(columns) == 1
  !numeric | names %in% c("X", "...1", series[["time_name"]]) | timing & !trend
}

# Returns `time` (dates, an index or NULL), the `text` it was read from, and the positions of
# the columns `used` for it and of those `spare` ones that only repeat it.
find_time <- function(columns, argument, call, frequency = NULL) {
  names <- names(columns)
  dates <- Map(column_dates, columns, names, list(frequency))
  dated <- which(lengths(dates) > 0)
  parts <- Map(column_parts, columns, names)
  partial <- setdiff(which(lengths(parts) > 0), dated)
  counters <- as.logical(Map(counts_rows, columns, names))
  indices <- setdiff(which(counters), c(dated, partial))
  for (index in indices[!has_name(names[indices], index_names)]) {
    stop_locsvar("bad_data", c(
      paste0(column_label(names[index], argument), " only counts the rows, so it is no variable."),
      i = "Drop it. For a linear trend use `type = \"both\"`."
    ), call)
  }
  for (other in setdiff(seq_along(columns), c(dated, partial, indices))) {
    behaviour <- clock_behaviour(columns[[other]], names[other])
    if (!is.na(behaviour)) {
      stop_unread_clock(columns[[other]], column_label(names[other], argument), behaviour, call)
    }
  }
  found <- list(used = utils::head(indices, 1))
  if (length(dated) > 0) {
    best <- dated[which.max(vapply(dates[dated], function(x) length(unique(x)), integer(1)))]
    check_same_dates(dates[c(best, setdiff(dated, best))], argument, call)
    found <- list(time = dates[[best]], text = as.character(columns[[best]]), used = best)
    if (length(partial) > 0 && anyDuplicated(found$time, incomparables = NA)) {
      found <- list(time = join_parts(found$time, parts[partial]), used = c(best, partial))
    }
  } else if (length(indices) > 0) {
    found$time <- columns[[found$used]]
  }
  found$spare <- setdiff(c(dated, partial, indices), found$used)
  found
}

join_parts <- function(years, parts) {
  year <- as.POSIXlt(years)$year + 1900
  is_day <- has_name(names(parts), "^day$")
  if (all(is_day)) {
    return(years)
  }
  sizes <- vapply(parts[!is_day], max, numeric(1), na.rm = TRUE)
  period <- parts[!is_day][[which.max(sizes)]]
  dates <- period_start(year, period, if (max(sizes) <= 4) 4 else 12)
  if (any(is_day)) dates + parts[is_day][[1]] - 1 else dates
}

# Downloads pasted side by side each bring their dates, and need not be in step.
check_same_dates <- function(dates, argument, call) {
  frequency <- date_frequency(dates[[1]])
  for (other in seq_along(dates)[-1]) {
    differs <- period_number(dates[[1]], frequency) != period_number(dates[[other]], frequency)
    if (!anyDuplicated(dates[[other]], incomparables = NA) && any(differs, na.rm = TRUE)) {
      stop_locsvar("bad_data", c(
        paste0(
          "The date columns ", enumerate(quoted(names(dates)[c(1, other)])), " of `", argument,
          "` disagree in row ", which(differs)[1], "."
        ),
        i = "Join the series by date with `merge()`, and keep one date column."
      ), call)
    }
  }
}
