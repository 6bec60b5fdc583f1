# Numbers that spell dates, and numbers that tell the time in a way that cannot be read.

is_whole <- function(x) {
  all(is.finite(x) & x == round(x))
}

# The ways in which numbers spell dates, as functions that give NA where they do not apply.
# Without a `frequency`, two digits are quarters if they run from 1 to 4, and otherwise months;
# `beside` data of a known frequency, a short column is read as those are.
numeric_spellings <- function(frequency = NULL, beside = NULL) {
  packed <- function(scale, base) {
    function(x) {
      digits <- round(x * scale, 6)
      period <- ifelse(digits == round(digits), digits %% base, NA)
      quarterly <- base == 10 || if (is.null(beside)) setequal(period[!is.na(period)], 1:4) else
        periods_a_year(digits %/% base, period, expected_of_two_digits(period, beside)) == 4
      period_start(digits %/% base, period, frequency %||% if (quarterly) 4 else 12)
    }
  }
  list(
    # Months as fractions of a year are often rounded to two decimals.
    decimal = function(x) decimal_year_dates(ifelse(abs(x * 12 - round(x * 12)) < 0.07, x, NA)),
    yyyy.q = packed(10, 10), yyyy.mm = packed(100, 100),
    yyyyq = packed(1, 10), yyyymm = packed(1, 100),
    yyyymmdd = function(x) {
      make_date(x %/% 10000, x %/% 100 %% 100, ifelse(x == round(x), x %% 100, NA))
    },
    serial = spreadsheet_dates
  )
}

# Days since 1900, as spreadsheets count them. Only the first or last of a month is taken for one.
spreadsheet_dates <- function(x) {
  dates <- as.Date("1899-12-30") + ifelse(x == round(x) & x > 0 & x < 1e5, x, NA)
  dates[!(as.POSIXlt(dates)$mday %in% 1 | as.POSIXlt(dates + 1)$mday %in% 1)] <- NA
  dates
}

is_plausible_date <- function(dates) {
  !is.na(dates) & dates >= make_date(1500) & dates < make_date(2500)
}

# The dates that numbers spell, or NULL. Unless the column's name says that it holds dates, they
# must also advance like a calendar, or be too many for their digits to fit by chance.
numeric_dates <- function(x, name, frequency = NULL) {
  seen <- is.finite(x)
  if (sum(seen) < 3 || min(x[seen]) < 1000 || max(x[seen]) > 3e7) {
    return(NULL)
  }
  spellings <- numeric_spellings(beside = frequency)
  for (spelling in names(spellings)) {
    dates <- spellings[[spelling]](ifelse(seen, x, NA))
    known <- dates[seen]
    telling <- spelling %in% c("yyyymm", "yyyymmdd", "serial") && length(unique(known)) >= 8
    if (all(is_plausible_date(known))) {
      if (has_name(name, date_names) || telling || advances_evenly(as.numeric(known))) {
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

# How a column that is no series behaves: "even" steps, the uneven steps of a "calendar", the
# "codes" of dates that were text, or a "cycle" that repeats exactly. NA for a series.
clock_behaviour <- function(column, name) {
  x <- if (is.numeric(column)) column[is.finite(column) & abs(column) < 1e100]
  if (length(unique(x)) < 2 || length(x) < 5) {
    return(NA_character_)
  }
  steps <- diff(x)
  # Rows, weeks or years of them. A leap year is longer by 0.27%.
  spans <- Filter(function(span) length(x) >= 2 * span + 16, c(1, 2, 4, 5, 7, 12))
  steady <- function(span) {
    advance <- diff(x, span)
    usual <- stats::median(advance)
    usual != 0 && mean(abs(advance / usual - 1) < 0.003) > 0.9
  }
  days <- steps * sign(sum(steps)) / max(min(abs(steps)), 1e-300)
  weekdays <- length(x) > 20 && all(days > 0) && mean(days == 1) > 0.65 && mean(days == 3) > 0.12
  # Unlike a series such as "ten_year", a clock hardly ever turns back.
  named <- has_name(name, date_names) && max(mean(steps >= 0), mean(steps <= 0)) > 0.95
  found <- c(
    even = length(x) > 15 && all(abs(steps - steps[1]) <= 1e-8 * abs(steps[1])),
    codes = are_codes(x),
    calendar = named || weekdays || any(vapply(spans, steady, NA)),
    cycle = any(vapply(spans, function(span) all(diff(x, span) == 0), NA))
  )
  names(which(found))[1]
}

# ts() and data.matrix() replace text by its places in the alphabet: each small number once.
are_codes <- function(x) {
  length(x) >= 20 && is_whole(x) && min(x) >= 1 && !anyDuplicated(x) &&
    diff(range(x)) < 1.5 * length(x) && is.unsorted(x) && is.unsorted(rev(x))
}

stop_unread_clock <- function(column, label, behaviour, call) {
  first <- describe_value(stats::na.omit(column)[[1]])
  message <- switch(behaviour,
    codes = c(
      " numbers the rows out of order, as `ts()` and `data.matrix()` do with dates that are text.",
      "Pass the data frame as it was read, or drop this column."
    ),
    cycle = c(
      " repeats itself exactly, like a count of the seasons, so it is no variable.",
      "Drop it. For seasonal dummies use `season`."
    ),
    c(
      paste0(" looks like time, but ", first, " is no date."),
      paste(
        "Convert it with `as.Date()`, give four-digit years, or drop it.",
        if (all(column %in% c(NA, 10000:60000))) "Spreadsheets have `origin = \"1899-12-30\"`.",
        if (behaviour == "even") "For a linear trend use `type = \"both\"`."
      )
    )
  )
  stop_locsvar("bad_data", c(paste0(label, message[1]), i = trimws(message[2])), call)
}
