# Dates as people write them, and the calendar that a run of dates follows.

# NA where there is no such day.
make_date <- function(year, month = 1, day = 1) {
  as.Date(paste(year, month, day, sep = "-", recycle0 = TRUE), format = "%Y-%m-%d")
}

period_start <- function(year, period, frequency) {
  make_date(year, (period - 1) * 12 / frequency + 1)
}

# English names whatever the locale, whole or cut short.
month_number <- function(text) {
  pmatch(ifelse(nchar(text) < 3, NA, text), tolower(month.name), duplicates.ok = TRUE)
}

# Whether a column's periods are quarters or months. A short or sparse one cannot tell, and is read
# as `expected`; without that, it has quarters if they run to 4.
periods_a_year <- function(year, period, expected) {
  seen <- !is.na(period)
  steps <- abs(diff((4 * year + period)[seen]))
  last <- max(0, period[seen])
  if (is.null(expected) || length(steps) > 0 && last > 4) {
    return(if (last == 4) 4 else 12)
  }
  if (length(steps) > 3 && last == 4 && mean(steps == 1) > 0.7) 4 else expected
}

# "1965-02" is a month, unless it is among several that are all quarters, beside quarterly data.
expected_of_two_digits <- function(period, frequency) {
  if (!is.null(frequency)) {
    if (frequency == 4 && length(period) > 2 && any(period %in% 2:3)) 4 else 12
  }
}

# What the dates of a table that is read beside `series` are expected to count.
spelled_frequency <- function(series) {
  if (identical(series$frequency, 4)) 4 else 12
}

# Each pattern's groups are the arguments of its function, as numbers where they are digits.
date_spellings <- function(frequency) {
  year_and_period <- function(year, period, expected = frequency) {
    period_start(year, period, periods_a_year(year, period, expected))
  }
  named <- function(year, month, day = 1) make_date(year, month_number(month), day)
  list(
    "(\\d{4})[-/.](\\d\\d?)[-/.](\\d\\d?)" = make_date,
    "(\\d{4})(\\d\\d)(\\d\\d)" = make_date,
    "(\\d{4})[-:._/ ]*q ?(\\d\\d?)" = function(year, quarter) period_start(year, quarter, 4),
    "q(\\d)[-:._/ ]*(\\d{4})" = function(quarter, year) period_start(year, quarter, 4),
    "(\\d)q[- ]?(\\d{4})" = function(quarter, year) period_start(year, quarter, 4),
    "(\\d{4})[-:._/ ]*m(\\d\\d?)" = make_date,
    "(\\d{4})[:. ](\\d\\d?)" = year_and_period,
    "(\\d{4})[-/](\\d\\d?)" = function(year, period) {
      year_and_period(year, period, expected_of_two_digits(period, frequency))
    },
    "(\\d\\d?)[-/.](\\d{4})" = function(month, year) make_date(year, month),
    "([a-z]+)[-.,/ ]*(\\d{4})" = function(month, year) named(year, month),
    "(\\d{4})[-./ ]*([a-z]+)" = named,
    "(\\d\\d?)[-./ ]*([a-z]+)[-.,/ ]*(\\d{4})" = function(day, month, year) named(year, month, day),
    "([a-z]+)[-. ]+(\\d\\d?)[-, ]+(\\d{4})" = function(month, day, year) named(year, month, day),
    "(\\d\\d?)[-/.](\\d\\d?)[-/.](\\d{4})" = day_and_month,
    "(\\d{4})" = make_date
  )
}

# 01/04/1965 is read in the order that makes more of the column valid, or else spreads it over
# more months. Where both orders do equally well and differ, there is no date.
day_and_month <- function(first, second, year) {
  readings <- list(make_date(year, second, first), make_date(year, first, second))
  merit <- vapply(readings, function(dates) {
    valid <- dates[!is.na(dates)]
    length(valid) + length(unique(period_number(valid, 12))) / (length(dates) + 1)
  }, numeric(1))
  dates <- readings[[which.max(merit)]]
  if (merit[1] == merit[2]) {
    dates[is.na(readings[[2]]) | dates != readings[[2]]] <- NA
  }
  dates
}

# NA for text that is no date. `frequency` is that of the data which the dates refer to.
parse_dates <- function(text, frequency = NULL) {
  parts <- split_time_of_day(tolower(clean_text(text)))
  intended_days(parse_days(parts$day, frequency), parts$hours, parts$converted)
}

parse_days <- function(text, frequency) {
  dates <- rep(as.Date(NA), length(text))
  spellings <- date_spellings(frequency)
  for (spelling in names(spellings)) {
    pattern <- paste0("^", spelling, "$")
    found <- which(is.na(dates) & grepl(pattern, text, perl = TRUE))
    if (length(found) > 0) {
      groups <- do.call(rbind, regmatches(text[found], regexec(pattern, text[found], perl = TRUE)))
      parts <- lapply(seq_len(ncol(groups))[-1], function(group) {
        if (grepl("^[0-9]", groups[1, group])) as.integer(groups[, group]) else groups[, group]
      })
      dates[found] <- do.call(spellings[[spelling]], parts)
    }
  }
  dates
}

# Valid UTF-8, with no space of any kind at either end.
clean_text <- function(text) {
  text <- as_utf8(as.character(text))
  invalid <- !validUTF8(text)
  text[invalid] <- iconv(text[invalid], "UTF-8", "UTF-8", sub = "byte")
  trimws(gsub("[\u00a0\u202f\ufeff]", " ", text))
}

decimal_year_dates <- function(years) {
  months <- round(years * 12)
  make_date(months %/% 12, months %% 12 + 1)
}

typical_step <- function(time) {
  steps <- diff(sort(unique(as.numeric(time))))
  if (length(steps) == 0) NA else sort(steps)[ceiling(length(steps) / 2)]
}

# Periods a year if the dates step by whole months, and otherwise NULL.
date_frequency <- function(dates) {
  step <- typical_step(dates)
  months <- round(step / 30.4)
  if (is.na(step) || step < 28 || 12 %% months != 0) {
    return(NULL)
  }
  by_days <- length(dates) > 12 && all(abs(diff(as.numeric(dates))) == step, na.rm = TRUE)
  if (!by_days) 12 / months
}

# Equal for times in the same period. Periods of a calendar `frequency` are one apart.
period_number <- function(time, frequency) {
  if (!inherits(time, "Date") || is.null(frequency)) {
    return(round(as.numeric(time), 5))
  }
  parts <- as.POSIXlt(time)
  (parts$year * 12 + parts$mon) %/% (12 / frequency)
}

format_period <- function(dates, frequency) {
  switch(as.character(frequency %||% 0),
    "1" = format(dates, "%Y"),
    "4" = paste0(format(dates, "%Y"), "Q", as.POSIXlt(dates)$mon %/% 3 + 1),
    "12" = format(dates, "%Y-%m"),
    format(dates, "%Y-%m-%d")
  )
}

# What to call these positions of a model's or a table's data: dates, or else the user's rows.
period_labels <- function(series, positions) {
  if (inherits(series$time, "Date")) {
    format_period(series$time[positions], series$frequency)
  } else {
    paste("row", series$rows[positions])
  }
}
