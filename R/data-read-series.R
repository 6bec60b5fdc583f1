# The sample of a VAR: consecutive, complete periods.

take_rows <- function(table, positions) {
  table$values <- table$values[positions, , drop = FALSE]
  for (field in intersect(c("time", "text", "rows"), names(table))) {
    table[[field]] <- table[[field]][positions]
  }
  table
}

# A table as `read_table()` gives it, oldest first and without gaps. `height` is how many rows the
# user gave and `rows` which of them are kept.
read_series <- function(x, call, argument = "x") {
  series <- read_table(x, argument, "y", call)
  series$height <- nrow(series$values)
  if (ncol(series$values) < 2) {
    stop_locsvar("bad_data", c(
      paste0("A VAR needs two series or more, not just ", quoted(colnames(series$values)), "."),
      i = "If it came from a file, check the separator and any title above the header."
    ), call)
  }
  if (!is.null(series$time)) {
    series <- sort_by_time(drop_empty_rows(series, argument, call))
    check_no_repeats(series, period_number(series$time, series$frequency), argument, call)
  }
  series <- trim_to_common_sample(series, argument, call)
  if (!is.null(series$time)) {
    check_no_gaps(series, argument, call)
  }
  series
}

drop_empty_rows <- function(table, argument, call) {
  undated <- is.na(table$time)
  for (row in utils::head(which(undated & rowSums(!is.na(table$values)) > 0), 1)) {
    text <- table$text[row]
    cause <- if (length(text) == 0 || is.na(text)) " has numbers but no date." else
      paste0(" has ", describe_value(text), " for a date, which cannot be read as one.")
    stop_locsvar("bad_data", c(
      paste0("Row ", row, " of `", argument, "`", cause),
      i = "Write its date like the others, or remove the row if it is a total or a note."
    ), call)
  }
  if (any(undated)) {
    note <- paste0("Left out ", counted(sum(undated), "row"), " of `", argument, "` with no data.")
    table$notes <- c(table$notes, note)
  }
  take_rows(table, which(!undated))
}

sort_by_time <- function(series) {
  if (is.unsorted(series$time)) {
    series <- take_rows(series, order(series$time))
    series$notes <- c(series$notes, "Put the rows in order of time, oldest first.")
  }
  series
}

check_no_repeats <- function(table, periods, argument, call) {
  second <- anyDuplicated(periods, incomparables = NA)
  if (second > 0) {
    first <- match(periods[second], periods)
    stop_locsvar("bad_data", c(
      paste0(
        "`", argument, "` has the same period twice, in ", row_label(table, first), " and ",
        row_label(table, second), "."
      ),
      i = "Keep one row for each period. If only years are given, add the quarter or the month."
    ), call)
  }
}

trim_to_common_sample <- function(series, argument, call) {
  seen <- !is.na(series$values)
  names <- colnames(seen)
  for (name in names[colSums(seen) == 0]) {
    message <- paste(column_label(name, argument), "has no values.")
    stop_locsvar("bad_data", c(message, i = "Drop it."), call)
  }
  starts <- apply(seen, 2, function(column) min(which(column)))
  ends <- apply(seen, 2, function(column) max(which(column)))
  if (max(starts) > min(ends)) {
    stop_locsvar("bad_data", c(paste0(
      "The series share no period: ", quoted(names[which.min(ends)]), " ends before ",
      quoted(names[which.max(starts)]), " starts."
    ), i = "Drop one of them."), call)
  }
  kept <- max(starts):min(ends)
  if (length(kept) < nrow(seen)) {
    series$notes <- c(series$notes, paste0(
      "Trimmed the sample to ", paste(period_labels(series, range(kept)), collapse = " to "),
      ", leaving out ", counted(nrow(seen) - length(kept), "row"), " without ",
      enumerate(quoted(names[starts > 1 | ends < nrow(seen)]), "or"), "."
    ))
  }
  series <- take_rows(series, kept)
  check_complete(series$values, series, argument, call)
  series
}

check_complete <- function(values, series, argument, call) {
  holes <- which(is.na(values), arr.ind = TRUE)
  if (nrow(holes) > 0) {
    first <- holes[which.min(holes[, 1]), ]
    others <- if (nrow(holes) > 1) paste(",", "the first of", nrow(holes), "missing values")
    stop_locsvar("bad_data", c(
      paste0(
        column_label(colnames(values)[first[2]], argument), " has a missing value in ",
        row_label(series, first[1]), others, "."
      ),
      i = "A VAR needs consecutive periods. Fill it in, or use the rows before or after it."
    ), call)
  }
}

check_no_gaps <- function(series, argument, call) {
  periods <- period_number(series$time, series$frequency)
  step <- typical_step(periods)
  # Daily series skip weekends and holidays.
  daily <- inherits(series$time, "Date") && is.null(series$frequency) && step %in% 1
  for (before in utils::head(which(diff(periods) > if (daily) 10 else 1.5 * step), 1)) {
    stop_locsvar("bad_data", c(
      paste0(
        "`", argument, "` has a gap in time between ", row_label(series, before), " and ",
        row_label(series, before + 1), "."
      ),
      i = "A VAR needs consecutive periods. Add what is missing, or use the rows on one side.",
      i = "If the rows do follow each other, leave out the column of dates or row numbers."
    ), call)
  }
}
