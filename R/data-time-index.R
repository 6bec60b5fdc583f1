# The time of a table's rows, which a time series or row names may carry outside the columns.

# The time that `x` carries itself, or else the one `found` in its column `name`.
table_time <- function(x, found, name, argument, call, frequency = NULL) {
  table <- columns_time(x, argument, call) %||% own_time(x, frequency)
  if (inherits(table$time, "Date") && inherits(found$time, "Date")) {
    check_own_dates(table$time, found$time, name, argument, call)
  } else if (!inherits(table$time, "Date") && !is.null(found$time)) {
    table <- list(time = found$time, text = found$text)
    table$time_name <- if (is.numeric(found$time) && nzchar(name)) name
  } else if (is.numeric(found$time) && isTRUE(found$time[2] < found$time[1])) {
    table$notes <- paste(column_label(name, argument), "counts down. Are the rows oldest first?")
  }
  if (is.null(table$time)) {
    table <- numbered_time(x, argument)
  }
  if (inherits(table$time, "Date")) {
    for (note in attr(table$time, "note")) {
      table$notes <- c(table$notes, paste0("Took the times in `", argument, "` ", note))
    }
    attr(table$time, "note") <- NULL
    table$frequency <- date_frequency(table$time)
  }
  table
}

# The times that `x` carries outside its columns: as a time series, or in its row names.
own_time <- function(x, expected = NULL) {
  if (inherits(x, "zoo")) {
    return(list(time = zoo_time(x)))
  }
  if (stats::is.ts(x)) {
    frequency <- stats::frequency(x)
    time <- stats::tsp(x)[1] + (seq_len(NROW(x)) - 1) / frequency
    return(list(time = calendar_time(time, frequency), frequency = frequency))
  }
  labels <- row_names(x)
  dates <- if (!is.null(labels)) text_dates(labels, expected)
  if (is.null(dates)) list() else list(time = dates, text = labels)
}

# The dates of a data frame's columns that are time series themselves, or NULL.
columns_time <- function(x, argument, call) {
  series <- if (is.data.frame(x)) Filter(function(own) inherits(own, c("ts", "zoo")), as.list(x))
  times <- Filter(function(own) inherits(own$time, "Date"), lapply(series, own_time))
  for (other in utils::head(which(duplicated(times) != (seq_along(times) > 1)), 1)) {
    stop_locsvar("bad_data", c(
      paste0(
        "The columns ", enumerate(quoted(names(times)[c(1, other)])), " of `", argument,
        "` are time series of different periods."
      ),
      i = "Join them with `cbind()` or `merge()`, which align them."
    ), call)
  }
  if (length(times) > 0) times[[1]]
}

row_names <- function(x) {
  if (is.null(dim(x))) names(x) else rownames(x)
}

# Numbers in the row names may be left over from a longer table, so any other time comes first.
numbered_time <- function(x, argument) {
  dates <- numeric_dates(suppressWarnings(as.numeric(row_names(x))), "")
  if (is.null(dates)) {
    return(list())
  }
  note <- paste0("Took the row names of `", argument, "` for dates.")
  list(time = dates, text = row_names(x), notes = note)
}

calendar_time <- function(time, frequency) {
  on_calendar <- frequency %in% c(1, 2, 3, 4, 6, 12) && all(time >= 1000 & time < 9999)
  if (isTRUE(on_calendar)) decimal_year_dates(time) else time
}

# Read from the attributes, since a saved series can be at hand without its package.
zoo_time <- function(x) {
  index <- attr(x, "index", exact = TRUE)
  if (inherits(x, "xts")) {
    zone <- attr(index, "tzone") %||% attr(x, "tzone") %||% "UTC"
    index <- .POSIXct(as.numeric(index), zone[1])
  }
  if (is.character(index) || is.factor(index)) {
    return(text_dates(as.character(index)))
  }
  classed_dates(index) %||% numeric_dates(as.numeric(index), "") %||%
    calendar_time(as.numeric(index), round(1 / typical_step(index), 3))
}

# A `ts` that was made from a table keeps that table's column of dates.
check_own_dates <- function(own, found, name, argument, call) {
  frequency <- date_frequency(own)
  differs <- period_number(own, frequency) != period_number(found, frequency)
  if (!anyDuplicated(found, incomparables = NA) && any(differs, na.rm = TRUE)) {
    row <- which(differs)[1]
    stop_locsvar("bad_data", c(
      paste0(
        column_label(name, argument), " dates row ", row, " ", format_period(found[row], frequency),
        ", but the time index says ", format_period(own[row], frequency), "."
      ),
      i = "Correct the index, or drop the column."
    ), call)
  }
}
