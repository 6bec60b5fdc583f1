# From the dates that a user names, in `breaks`, `omit` or a restriction, to rows of the data.
#
# `series` is a model or what `read_series()` gives, and a position is a row of its data.

wanted_period <- "a date such as \"1984-01\" or \"1984Q1\", `c(1984, 1)`, or a row number"

# The position of each date, which must lie in the sample after the lags.
period_positions <- function(dates, model, argument, call) {
  periods <- split_periods(dates, model, argument, call)
  positions <- vapply(periods, locate_period, 1, model, argument, call)
  check_inside(positions, periods, model, model$p, argument, call)
  as.integer(positions)
}

check_inside <- function(positions, periods, series, p, argument, call) {
  total <- length(series$rows)
  for (outside in utils::head(which(positions <= p | positions > total), 1)) {
    span <- paste(period_labels(series, c(p + 1, total)), collapse = " to ")
    stop_locsvar("bad_data", c(
      paste0("`", argument, "` has ", toString(periods[[outside]]), ", outside the sample."),
      i = paste0(if (p > 0) "After the lags the" else "The", " sample runs from ", span, ".")
    ), call)
  }
}

# The positions that dates and stretches cover: "2020" is all of that year, and
# "2020-03 to 2020-12" includes both ends. A stretch may reach beyond the sample.
stretch_positions <- function(dates, series, p, argument, call) {
  periods <- split_periods(dates, series, argument, call)
  ends <- vapply(periods, stretch_ends, numeric(2), series, argument, call)
  for (backward in utils::head(which(ends[1, ] > ends[2, ]), 1)) {
    wanted <- "periods of the data, or stretches of them that end after they start"
    stop_argument(argument, wanted, periods[[backward]], call)
  }
  first <- pmax(ends[1, ], p + 1)
  check_inside(pmin(first, ends[2, ]), periods, series, p, argument, call)
  sort(unique(unlist(Map(seq, first, pmin(ends[2, ], length(series$rows))))))
}

stretch_ends <- function(x, series, argument, call) {
  sides <- if (rlang::is_string(x) && !is.na(x)) stretch_sides(x) else list(x)
  last <- sides[[length(sides)]]
  ends <- vapply(list(sides[[1]], last), locate_period, 1, series, argument, call)
  if (is_row_number(last, series) || ends[2] == 0) {
    return(ends)
  }
  months <- months_named(last, series)
  if (!inherits(series$time, "Date")) {
    is_year <- months == 12 && !is.null(series$frequency)
    return(c(ends[1], if (is_year) sum(series$time < as.numeric(last) + 1 - 1e-5) else ends[2]))
  }
  # A single day names the week that holds it.
  is_exact <- is.null(series$frequency) && (length(sides) > 1 || typical_step(series$time) < 7)
  if (months > 0 || is_exact) {
    step <- if (months > 0) paste(months, "months") else "day"
    following <- seq(period_time(last, series, argument, call), by = step, length.out = 2)[2]
    inside <- sum(series$time < following)
    is_beyond <- ends[2] > length(series$time)
    ends[2] <- if (is.null(series$frequency) && !is_beyond) inside else max(ends[2], inside)
  }
  ends
}

# The one or two dates in a text.
stretch_sides <- function(x) {
  text <- clean_text(x)
  sides <- strsplit(text, " +(to|-) +|[:/](?=\\d{4}\\D)", perl = TRUE)[[1]]
  middle <- (nchar(text) + 1) / 2
  if (length(sides) != 2 && middle > 4 && substr(text, middle, middle) %in% c("-", ":")) {
    sides <- c(substr(text, 1, middle - 1), substring(text, middle + 1))
    sides <- sides[!is.na(parse_dates(sides))]
  }
  if (length(sides) == 2 && is.na(parse_dates(x))) as.list(sides) else list(x)
}

# How many months a date names: 12 for "2020", 3 for "2020Q2", and 0 for a day or a row.
months_named <- function(x, series) {
  if (!is.null(attr(x, "months"))) {
    return(attr(x, "months"))
  }
  if (is_year_and_period(x, series)) {
    return(1)
  }
  is_plain <- rlang::is_string(x) || is_number(x) && !is_row_number(x, series)
  text <- if (is_plain) tolower(clean_text(x)) else ""
  month <- "^\\d{4}([-m:./ ]+\\d\\d?|\\d\\d|\\W*[a-z]+)$|^(\\d\\d?[-/.]|[a-z]+\\W*)\\d{4}$"
  patterns <- c("12" = "^\\d{4}$", "3" = "q", "1" = month)
  c(as.numeric(names(patterns))[vapply(patterns, grepl, NA, text)], 0)[1]
}

# The same for a class of dates, or NULL.
months_of_class <- function(x) {
  if (inherits(x, c("yearqtr", "yearquarter"))) 3 else
    if (inherits(x, c("yearmon", "yearmonth"))) 1
}

# A list with one element for each date.
split_periods <- function(dates, series, argument = "date", call = caller_env()) {
  if (inherits(dates, "locsvar_break")) {
    check_format(dates, call)
    return(list(dates$date %||% dates$row))
  }
  if (!is.null(classed_dates(dates))) {
    return(lapply(as.list(classed_dates(dates)), `attr<-`, "months", months_of_class(dates)))
  }
  if (is_year_and_period(dates, series)) {
    return(list(dates))
  }
  if (!is.atomic(dates) && !rlang::is_bare_list(dates)) {
    stop_argument(argument, wanted_period, dates, call)
  }
  periods <- unname(as.list(if (is.factor(dates)) as.character(dates) else dates))
  # Among fractions of years, a whole number is the year's first period.
  in_fractions <- is.numeric(dates) && !is_whole(dates)
  if (in_fractions) lapply(periods, `attr<-`, "months", 0) else periods
}

# Nobody names row 2008 and then row 10.
is_year_and_period <- function(x, series) {
  rlang::is_bare_numeric(x, 2) && is_whole(x) && (x[1] > 1000 || !inherits(series$time, "Date")) &&
    (x[2] %in% seq_len(series$frequency %||% 0) || x[1] %in% 1500:2500 && x[2] %in% 1:53)
}

is_row_number <- function(x, series) {
  timed <- inherits(series$time, "Date") || !is.null(series$frequency)
  is_number(x) && is_whole(x) && is.null(stata_dates(x)) &&
    (!timed || x <= (series$height %||% max(series$rows)))
}

# The position of the period that holds `x`: 0 before the data, and one too many after them.
locate_period <- function(x, series, argument, call) {
  if (is_row_number(x, series)) {
    report_row_or_year(x, series, argument)
    return(match(x, series$rows, nomatch = 0))
  }
  written <- if (rlang::is_string(x) || is_number(x)) match(as.character(x), series$text, NA, NA)
  if (isTRUE(written > 0)) {
    return(written)
  }
  time <- period_time(x, series, argument, call)
  if (inherits(time, "Date") != inherits(series$time, "Date") || is.null(series$time)) {
    stop_locsvar("bad_argument", c(
      paste0("`", argument, "` has the date ", toString(x), ", but `x` has no calendar dates."),
      i = "Give the row number of that period, or add a column of dates."
    ), call)
  }
  periods <- period_number(series$time, series$frequency)
  wanted <- period_number(time, series$frequency)
  # A month may start on a weekend.
  slack <- if (is.null(series$frequency)) 6 else 0
  if (wanted < periods[1] - slack) 0 else sum(periods < wanted) + 1
}

report_row_or_year <- function(x, series, argument) {
  if (inherits(series$time, "Date") && x %in% (as.POSIXlt(series$time)$year + 1900)) {
    inform_locsvar("tidied_data", c(
      i = paste0("Took ", x, " in `", argument, "` for a row. For the year write \"", x, "\".")
    ))
  }
}

# A date, or a time as in time() of a series without a calendar.
period_time <- function(x, series, argument, call) {
  time <- classed_dates(x)
  if (is_year_and_period(x, series)) {
    time <- year_and_period_time(x, series, argument, call)
  } else if (is.null(time) && is_number(x) && is.finite(x)) {
    time <- number_time(x, series, argument, call)
  } else if (rlang::is_string(x)) {
    time <- parse_dates(x, spelled_frequency(series))
    number <- suppressWarnings(as.numeric(clean_text(x)))
    if (is.finite(number) && number >= 1500 && inherits(series$time, "Date")) {
      time <- number_time(number, series, argument, call)
    }
  }
  if (length(time) != 1 || is.na(time)) {
    stop_argument(argument, wanted_period, x, call)
  }
  time
}

# Among days or weeks, the period is a month.
year_and_period_time <- function(x, series, argument, call) {
  periods <- series$frequency %||% 12
  if (x[2] > periods) {
    stop_locsvar("bad_argument", c(
      paste0("`", argument, "` asks for period ", x[2], " of ", x[1], ", which has ", periods, "."),
      i = "Write the date as text, such as \"1984-01\", or put row numbers in a list."
    ), call)
  }
  time <- x[1] + (x[2] - 1) / periods
  numbered <- !is.null(series$frequency) && !inherits(series$time, "Date")
  if (numbered) time else decimal_year_dates(min(max(time, 1), 9999))
}

# A number is read as it would be in a column of dates. With no column to go by, it must have only
# one reading that starts a period.
number_time <- function(x, series, argument, call) {
  frequency <- series$frequency
  if (!inherits(series$time, "Date")) {
    return(if (!is.null(frequency) && abs(x * frequency - round(x * frequency)) < 0.01) x)
  }
  if (x < 1000 || x > 3e7) {
    return(if (is_whole(x)) make_date(if (x < 1000) 1000 else 9999))
  }
  readings <- number_readings(x, frequency %||% 12)
  if (length(readings) > 1) {
    stop_locsvar("bad_argument", c(
      paste0(
        "`", argument, "` has ", x, ", which could be ",
        enumerate(format_period(readings, frequency), "or"), "."
      ),
      i = "Write it in one of these forms."
    ), call)
  }
  if (length(readings) == 0 && is_whole(x)) make_date(9999) else readings
}

number_readings <- function(x, frequency) {
  read <- function(spellings) do.call(c, lapply(unname(spellings), function(spell) spell(x)))
  months <- numeric_spellings(12)
  if (abs(x * frequency - round(x * frequency)) > 0.07) {
    months$decimal <- NULL
  }
  starts <- read(months[setdiff(names(months), c("yyyy.q", "yyyyq", "serial"))])
  # Digits for a month must name the first or the last of a period.
  place <- as.POSIXlt(starts)$mon %% (12 / frequency)
  fitting <- x > 1e7 | place %in% c(0, 12 / frequency - 1)
  quarters <- if (frequency == 4) read(numeric_spellings(4)[2:5])
  readings <- c(starts[fitting], quarters)
  readings <- readings[is_plausible_date(readings)]
  if (length(readings) == 0 && x > 2500) {
    readings <- stats::na.omit(spreadsheet_dates(x))
  }
  readings[!duplicated(period_number(readings, frequency))]
}
