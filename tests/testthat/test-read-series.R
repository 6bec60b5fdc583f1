clean <- reduced_form(us_quarterly, 2)
years <- as.integer(format(us_quarterly$date, "%Y"))
months <- as.integer(format(us_quarterly$date, "%m"))
quarters <- (months + 2) / 3

expect_clean <- function(data, dated = TRUE) {
  model <- suppressMessages(reduced_form(data, 2))
  testthat::expect_equal(model$Sigma, clean$Sigma)
  if (dated) {
    testthat::expect_equal(period_labels(model, 1:165), period_labels(clean, 1:165))
  }
}

with_dates <- function(dates) {
  replace(locsvar::us_quarterly, "date", list(dates))
}

through_file <- function(lines, ...) {
  utils::read.csv(text = lines, ...)
}

csv_lines <- function(write = utils::write.csv, data = us_quarterly) {
  utils::capture.output(write(data, row.names = FALSE, quote = FALSE))
}

test_that("quarters are read however they are written, in any column", {
  dates <- us_quarterly$date
  spellings <- list(
    format(dates), factor(format(dates)), as.POSIXct(format(dates), tz = "Asia/Tokyo"),
    paste0(years, "Q", quarters), paste0(years, " Q", quarters), paste0(years, "-q", quarters),
    paste0("Q", quarters, " ", years), paste0(years, ":", quarters),
    sprintf("%d:%02d", years, quarters), format(dates, "%Y-%m-%d 00:00:00"),
    format(dates, "%Y-%m"), format(dates, "%YM%m"), format(dates, "%d/%m/%Y"),
    format(dates, "%m/%d/%Y"), paste0(months, "/1/", years), format(dates, "%d.%m.%Y"),
    paste(month.abb[months], years), paste0(month.name[months], " 1, ", years),
    seq(as.Date("1965-04-01"), by = "quarter", length.out = 165) - 1,
    years + (quarters - 1) / 4, years + quarters / 10, years * 10 + quarters, years * 100 + months,
    as.integer(format(dates, "%Y%m%d")), as.numeric(dates - as.Date("1899-12-30"))
  )
  for (spelling in spellings) {
    expect_clean(with_dates(spelling))
    expect_clean(stats::setNames(with_dates(spelling), c("when", clean$variables))[c(2, 3, 1, 4)])
  }
  expect_clean(data.frame(us_quarterly[-1], row.names = paste0(years, "Q", quarters)))
})

test_that("months are read however they are written", {
  dates <- us_monthly$date
  layouts <- c("%Y-%m", "%YM%m", "%Y:%m", "%d/%m/%Y", "%m/%d/%Y", "%m/%Y", "%Y%m", "%Y.%m")
  for (layout in layouts) {
    lines <- csv_lines(data = replace(us_monthly, "date", list(format(dates, layout))))
    expect_equal(suppressMessages(reduced_form(through_file(lines), 1))$time, dates)
  }
})

test_that("time-series classes and tibbles give the clean result", {
  values <- quarterly_values()
  expect_clean(ts(values, start = 1965, frequency = 4))
  expect_clean(values, dated = FALSE)
  expect_clean(ts(values), dated = FALSE)
  for (package in c("tibble", "zoo", "xts")) {
    skip_if_not_installed(package)
  }
  dates <- us_quarterly$date
  expect_clean(tibble::as_tibble(us_quarterly))
  for (index in list(dates, zoo::as.yearqtr(dates), zoo::as.yearmon(dates))) {
    expect_clean(zoo::zoo(values, index))
    expect_clean(xts::xts(values, index))
    expect_clean(with_dates(index))
  }
  expect_clean(xts::xts(values, as.POSIXct(format(dates), tz = "Pacific/Auckland")))
})

test_that("what is tidied is said", {
  expect_tidied <- function(data, pattern) {
    expect_message(reduced_form(data, 2), pattern, class = "locsvar_tidied_data")
    expect_clean(data)
  }
  expect_silent(reduced_form(us_quarterly, 2))
  expect_tidied(us_quarterly[165:1, ], "oldest first")
  expect_tidied(with_dates(format(us_quarterly$date, "%d/%m/%Y"))[165:1, ], "oldest first")
  expect_tidied(through_file(append(c(csv_lines(), ",,,"), ",,,", 40)), "2 rows")
  expect_tidied(through_file(c(csv_lines(), "Source: FRED,,,")), "1 row")
  ragged <- c(append(csv_lines(), "1964-10-01,.,1,2", 1), "2006-04-01,1,2,")
  expect_tidied(through_file(ragged), "1965Q1 to 2006Q1.*\"infl\" or \"ffr\"")
  expect_clean(through_file(paste0(csv_lines(), ",")))
  expect_clean(through_file(csv_lines(), colClasses = "character"))
})

test_that("a year or an index is never silently a variable", {
  series <- us_quarterly[-1]
  for (part in list(quarters, paste0("Q", quarters), months, month.abb[months])) {
    data <- data.frame(year = years, part = part, series)
    names(data)[2] <- if (identical(part, months)) "month" else "q"
    expect_message(reduced_form(data, 2), "\"year\"")
    expect_clean(data)
  }
  expect_message(reduced_form(cbind(us_quarterly, year = years), 2), "\"year\"")
  expect_message(reduced_form(cbind(X = 1:165, series), 2), "\"X\"")
  expect_clean(cbind(X = 1:165, us_quarterly))
  expect_clean(cbind(year = 1801:1965, quarterly_values()), dated = FALSE)
  expect_bad_data(reduced_form(cbind(year = years, series), 2), "add the quarter")
  expect_bad_data(reduced_form(cbind(count = 1:165, series), 2), "\"count\".*counts the rows")
})

test_that("series that resemble dates or indices stay variables", {
  withr::local_seed(1)
  data <- data.frame(
    x = rnorm(80), i = sample(1:12, 80, TRUE), t = cumsum(runif(80)),
    gdp = round(1900 + cumsum(rnorm(80, 2, 3))), jobs = round(1.5e5 + cumsum(rnorm(80, 300, 20)))
  )
  expect_equal(expect_silent(reduced_form(data, 1))$variables, names(data))
})

test_that("faults inside the sample name their place and a remedy", {
  fit <- function(lines, ...) reduced_form(through_file(lines, ...), 2)
  with_cell <- function(text, row = 10) {
    csv_lines(data = replace(us_quarterly, "gap", list(replace(us_quarterly$gap, row, text))))
  }
  expect_bad_data(reduced_form(us_quarterly[-10, ], 2), "gap in time.*1967Q1.*1967Q3")
  expect_bad_data(reduced_form(us_quarterly[c(1:10, 10:165), ], 2), "twice.*row 10.*row 11")
  expect_bad_data(reduced_form(cbind(t = 1:165, us_quarterly[-1])[-10, ], 2), "gap in time")
  expect_bad_data(fit(with_cell(".")), "\"gap\".*missing value in row 10 \\(1967Q2\\)")
  expect_bad_data(fit(with_cell("\"1,5\"")), "\"gap\".*\"1,5\" in row 10.*dec = ")
  expect_bad_data(fit(with_cell("#DIV/0!", 1)), "row 1 .*Correct the entry")
  expect_bad_data(fit(with_cell("(0.5)")), "minus sign")
  expect_bad_data(fit(with_cell("0.5%")), "percent")
  expect_bad_data(fit(gsub(",", ";", csv_lines())), "separator.*read.csv2")
  expect_bad_data(fit(gsub(",", "\t", csv_lines())), "read.delim")
  expect_bad_data(fit(csv_lines(utils::write.csv2), sep = ";"), "\"infl\".*dec = ")
  expect_bad_data(fit(c("US data,,,", csv_lines())), "skip =")
  expect_bad_data(fit(csv_lines()[-1]), "header = FALSE")
  expect_bad_data(fit(c(csv_lines(), "Total,1,2,3")), "Row 166.*\"Total\"")
  expect_bad_data(reduced_form(with_dates(format(us_quarterly$date, "%d/%m/%y")), 2), "century")
})

test_that("daily data may skip weekends, and weekly data may not skip a week", {
  days <- as.Date("2020-01-06") + 0:230
  expect_clean(with_dates(days[as.POSIXlt(days)$wday %in% 1:5]), dated = FALSE)
  weeks <- with_dates(as.Date("2020-01-06") + 7 * 0:164)
  expect_clean(weeks, dated = FALSE)
  expect_bad_data(reduced_form(weeks[-5, ], 2), "gap in time")
})

test_that("numbers in the row names are dates, unless a column has better ones", {
  series <- us_quarterly[-1]
  for (labels in list(years + (quarters - 1) / 4, years * 100 + months, years * 100 + quarters)) {
    rownames(series) <- labels
    expect_clean(series[165:1, ])
    expect_refusal(reduced_form(series[-50, ], 2), "gap in time", "locsvar_bad_data")
  }
  expect_clean(`rownames<-`(us_quarterly, 2165:2001))
})

test_that("a time column that cannot be read is never a variable", {
  clocks <- list(
    data.frame(date = as.numeric(us_quarterly$date)),
    data.frame(timestamp = as.numeric(us_quarterly$date) * 86400),
    data.frame(year = years - 1900, quarter = quarters)
  )
  for (clock in clocks) {
    data <- cbind(clock, us_quarterly[-1])
    expect_refusal(reduced_form(data, 2), names(clock)[1], "locsvar_bad_data")
  }
  yields <- stats::setNames(us_quarterly, c("date", "infl", "gap", "ten_year"))
  expect_identical(reduced_form(yields, 2)$variables, names(yields)[-1])
})

test_that("regressors are aligned by their dates, or the mismatch is named", {
  oil <- sin(1:165)
  fit <- function(exogen, x = us_quarterly) reduced_form(x, 2, exogen = exogen)
  expected <- coef(fit(cbind(oil)))
  clocks <- list(
    data.frame(year = years, quarter = quarters), data.frame(yyyymm = years * 100 + months),
    data.frame(X = 1:165, date = us_quarterly$date)
  )
  for (clock in clocks) {
    expect_equal(coef(suppressMessages(fit(cbind(clock, oil)[165:1, ]))), expected)
  }
  expect_message(trend <- fit(data.frame(year = years, oil)), "for a regressor")
  expect_true("year" %in% colnames(coef(trend)))

  dated <- data.frame(date = us_quarterly$date, oil)
  expect_message(fit(dated, us_quarterly[-1]), "row by row")
  expect_refusal(fit(dated[165:1, ], us_quarterly[-1]), "order of time", "locsvar_bad_data")
  indexed <- cbind(t = 1:165, us_quarterly[-1])
  expect_refusal(
    suppressMessages(reduced_form(indexed, 2, proxies = data.frame(t = 3:167, oil))),
    "number their periods", "locsvar_bad_data"
  )
})
