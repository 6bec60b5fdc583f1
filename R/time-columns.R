# Tells the columns that say when a row was observed from those that hold series.

date_names <- paste0(
  "^(.*[._ ])?(date|dates|datum|sasdate|year|yr|jahr|yearmon|yearqtr|y+[mq]+d*)$",
  "|^(time|timestamp|datetime|datenum|period|obs|quarter|qtr|month)$"
)
year_names <- "^(.*[._ ])?(year|yr|jahr)$"
part_names <- "^(quarter|qtr|month|mon|period|day)$"
index_names <- "^(x|index|idx|id|i|t|n|no|obs|row|time|period|trend|\\.\\.\\.\\d+|x\\.\\d+|)$"

has_name <- function(name, pattern) {
  grepl(pattern, tolower(name), perl = TRUE)
}

is_whole <- function(x) {
  all(is.finite(x) & x == round(x))
}

# The ways in which numbers spell dates, as functions that give NA where they do not apply.
numeric_spellings <- function() {
  packed <- function(scale, base) {
    function(x) {
      digits <- round(x * scale, 6)
      period <- ifelse(digits == round(digits), digits %% base, NA)
      quarterly <- base == 10 || setequal(period[!is.na(period)], 1:4)
      period_start(digits %/% base, period, if (quarterly) 4 else 12)
    }
  }
  list(
    # Months as fractions of a year are often rounded to two decimals.
    function(x) decimal_year_dates(ifelse(abs(x * 12 - round(x * 12)) < 0.07, x, NA)),
    packed(10, 10), packed(100, 100), packed(1, 10), packed(1, 100),
    function(x) make_date(x %/% 10000, x %/% 100 %% 100, ifelse(x == round(x), x %% 100, NA)),
    spreadsheet_dates
  )
}

# Days since 1900, as spreadsheets count them. Only the first or last of a month is taken for one.
spreadsheet_dates <- function(x) {
  dates <- as.Date("1899-12-30") + ifelse(x == round(x) & x > 0 & x < 1e5, x, NA)
  dates[!(as.POSIXlt(dates)$mday %in% 1 | as.POSIXlt(dates + 1)$mday %in% 1)] <- NA
  dates
}

# The dates that numbers spell, or NULL. Unless the column's name says that it holds dates, they
# must also advance like a calendar.
numeric_dates <- function(x, name) {
  seen <- is.finite(x)
  if (sum(seen) < 3 || min(x[seen]) < 1000 || max(x[seen]) > 3e7) {
    return(NULL)
  }
  for (spelling in numeric_spellings()) {
    dates <- spelling(ifelse(seen, x, NA))
    known <- dates[seen]
    if (!anyNA(known) && all(known >= make_date(1500) & known < make_date(2500))) {
      if (has_name(name, date_names) || advances_evenly(as.numeric(known))) {
        return(dates)
      }
    }
  }
  NULL
}

advances_evenly <- function(days) {
  steps <- diff(days)
  steps <- steps[steps != 0]
  usual <- stats::median(steps)
  length(steps) > 1 && usual != 0 && mean(abs(steps / usual - 1) < 0.2) > 0.7
}

# The dates in a column of text, if most of it is dates.
text_dates <- function(text) {
  words <- !is.na(text) & is.na(suppressWarnings(as.numeric(text)))
  dates <- parse_dates(text)
  if (sum(words & !is.na(dates)) > sum(!is.na(text)) / 2) dates
}

column_dates <- function(column, name) {
  if (is.character(column)) {
    text_dates(column)
  } else if (is.object(column)) {
    classed_dates(column)
  } else if (is.numeric(column)) {
    numeric_dates(column, name)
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

# Unlike a series such as "ten_year", a clock hardly ever turns back.
runs_like_a_clock <- function(column, name) {
  steps <- if (is.numeric(column)) diff(column[!is.na(column)])
  has_name(name, date_names) && length(steps) > 3 && max(mean(steps >= 0), mean(steps <= 0)) > 0.95
}

# Among regressors a counter or a lone column of years is meant as a trend.
may_hold_time <- function(columns) {
  names <- names(columns)
  pair <- cbind(has_name(names, year_names), has_name(names, part_names))
  whole_date <- has_name(names, date_names) & !has_name(names, index_names) & rowSums(pair) == 0
  !vapply(columns, is.numeric, TRUE) | whole_date | names %in% c("X", "...1") |
    rowSums(pair) > 0 & all(colSums(pair) > 0)
}

# Returns `time` (dates, an index or NULL), the `text` it was read from, and the positions of
# the columns `used` for it and of those `spare` ones that only repeat it.
find_time <- function(columns, argument, call) {
  names <- names(columns)
  dates <- Map(column_dates, columns, names)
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
  clocks <- which(as.logical(Map(runs_like_a_clock, columns, names)))
  for (clock in setdiff(clocks, c(dated, partial, indices))) {
    first <- describe_value(stats::na.omit(columns[[clock]])[[1]])
    stop_locsvar("bad_data", c(
      paste0(column_label(names[clock], argument), " looks like time, but ", first, " is no date."),
      i = "Convert it with `as.Date()`, or give four-digit years. If it is a series, rename it."
    ), call)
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
