# Dates that come with a class or an attribute, and the day that a time of day belongs to.

# The dates in a vector of one of the classes that hold them, or NULL for any other.
classed_dates <- function(x) {
  if (inherits(x, c("yearmon", "yearqtr"))) {
    return(decimal_year_dates(as.numeric(unclass(x))))
  }
  # tsibble's classes count days, as Date does.
  if (inherits(x, c("Date", "yearquarter", "yearmonth", "yearweek"))) {
    days <- as.numeric(unclass(x))
    return(.Date(floor(ifelse(abs(days) < 3e6, days, NA))))
  }
  if (inherits(x, "POSIXt")) instant_dates(x) else stata_dates(x)
}

# Stata counts periods from 1960, and haven keeps the format that says which periods.
stata_dates <- function(x) {
  format <- attr(x, "format.stata", exact = TRUE)
  if (!is.numeric(x) || !rlang::is_string(format)) {
    return(NULL)
  }
  count <- as.numeric(unclass(x))
  in_year <- function(periods) period_start(1960 + count %/% periods, count %% periods + 1, periods)
  switch(substr(sub("^%-", "%", format), 1, 3),
    "%ty" = make_date(count),
    "%th" = in_year(2),
    "%tq" = in_year(4),
    "%tm" = in_year(12),
    "%tw" = make_date(1960 + count %/% 52) + 7 * (count %% 52),
    "%td" = make_date(1960) + count
  )
}

instant_dates <- function(x) {
  seconds <- as.numeric(as.POSIXct(x))
  own <- as.POSIXlt(x)
  days <- make_date(own$year + 1900, own$mon + 1, own$mday)
  hours <- own$hour + own$min / 60 + own$sec / 3600
  if (any(hours != 0, na.rm = TRUE) && all(seconds %% 86400 == 0, na.rm = TRUE)) {
    # as.POSIXct() makes a date midnight in UTC, whatever zone then shows it.
    return(.Date(seconds %/% 86400))
  }
  # Times that a zone's summer time leaves alone were not set in that zone.
  steady <- sum(!is.na(seconds)) > 4 && length(unique(stats::na.omit(seconds) %% 86400)) == 1
  converted <- steady || all(own$zone %in% c("UTC", "GMT", ""))
  intended_days(days, hours, converted, nearest_midnight(seconds / 86400))
}

# The day that starts at this time in some zone, from Alaska to New Zealand.
nearest_midnight <- function(days_in_utc) {
  .Date(floor(as.numeric(days_in_utc) + 13.9 / 24))
}

# Midnight in one zone is the day before in a zone further west, which would move every row back by
# a period. `converted` says that the zone may not be the one that the times were set in, and
# `elsewhere` are the days that they would start there.
intended_days <- function(days, hours, converted, elsewhere = nearest_midnight(days + hours / 24)) {
  seen <- !is.na(days) & !is.na(hours)
  next_day <- elsewhere[seen] == days[seen] + 1
  hours <- hours[seen]
  note <- "for midnight of the next day in another time zone."
  if (setequal(hours, c(0, 23))) {
    # The two zones agree for part of the year.
    return(structure(replace(days, seen, days[seen] + (hours == 23)), note = note))
  }
  could_be_midnight <- any(seen) && all(hours %% 0.25 == 0, next_day)
  if (!could_be_midnight || diff(range(hours)) > 2) {
    return(days)
  }
  month_ends <- all(as.POSIXlt(days[seen] + 1)$mday == 1)
  # Two zones do not change to summer time together.
  foreign <- all(hours >= 21) || length(unique(hours)) > 1 || (converted && hours[1] != 12)
  sunday_to_thursday <- length(hours) > 10 && setequal(as.POSIXlt(days[seen])$wday, 0:4)
  if (sunday_to_thursday || (month_ends && foreign)) {
    return(structure(days + 1, note = note))
  }
  structure(days, note = if (month_ends) "for the last day of each month, in their own time zone.")
}

# Splits "1965-01-01T00:00:00Z" into the `day` as written and the `hours` that follow it.
split_time_of_day <- function(text) {
  pattern <- "^(.*)[ t](\\d\\d?):(\\d\\d)(?::([0-9.]+))? ?([ap]m)? ?([a-z]{1,4}|[-+][0-9:]+)?$"
  timed <- grepl(pattern, text, perl = TRUE)
  group <- function(number) sub(pattern, paste0("\\", number), text[timed], perl = TRUE)
  hour <- as.numeric(group(2))
  hour <- ifelse(nzchar(group(5)), hour %% 12 + 12 * (group(5) == "pm"), hour)
  hours <- hour + as.numeric(group(3)) / 60 + grepl("[1-9]", group(4)) / 3600
  list(
    day = replace(text, timed, group(1)), hours = replace(numeric(length(text)), timed, hours),
    converted = !any(grepl("^[-+].*[1-9]", group(6)))
  )
}
