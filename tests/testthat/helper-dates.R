# The first days of months or quarters, in every form that holds them.

date_forms <- function(dates, frequency) {
  year <- as.integer(format(dates, "%Y"))
  month <- as.integer(format(dates, "%m"))
  period <- (month - 1) %/% (12 / frequency) + 1
  last_days <- period_start(year + (period == frequency), period %% frequency + 1, frequency) - 1
  midnight <- function(zone, shown = zone) {
    structure(as.POSIXct(format(dates), tz = zone), tzone = shown)
  }
  layouts <- c(
    "%Y-%m-%d", "%Y-%m", "%YM%m", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%Y/%m/%d", "%m/%Y",
    "%Y-%m-%d 00:00:00", "%Y-%m-%dT00:00:00+01:00"
  )
  counts <- (year - 1960) * frequency + period - 1
  c(
    lapply(stats::setNames(nm = layouts), function(layout) format(dates, layout)),
    list(
      date = dates, last_days = last_days, mid_month = dates + 14, factor = factor(format(dates)),
      named = paste(month.abb[month], year), colon = paste0(year, ":", period),
      decimal = year + (period - 1) / frequency, yyyymm = year * 100 + month,
      yyyymmdd = as.integer(format(dates, "%Y%m%d")),
      serial = as.numeric(dates - as.Date("1899-12-30")),
      stata = structure(counts, format.stata = if (frequency == 4) "%tq" else "%tm"),
      tokyo = midnight("Asia/Tokyo"), utc_in_new_york = midnight("UTC", "America/New_York"),
      berlin_in_utc = midnight("Europe/Berlin", "UTC"),
      tokyo_in_utc = midnight("Asia/Tokyo", "UTC"),
      berlin_in_chicago = midnight("Europe/Berlin", "America/Chicago"),
      written_in_utc = format(midnight("Europe/Berlin"), "%Y-%m-%dT%H:%M:%SZ", tz = "UTC"),
      last_second = as.POSIXct(paste(last_days, "23:59:59"), tz = "UTC"),
      market_close = as.POSIXct(paste(last_days, "16:00:00"), tz = "America/New_York")
    ),
    if (frequency == 4) {
      list(
        quarter = paste0(year, "Q", period), quarter_first = paste0("Q", period, " ", year),
        yyyyq = year * 10 + period, yyyy.q = year + period / 10
      )
    }
  )
}

# Clocks that do not say which dates they mean.
unreadable_forms <- function(dates, frequency) {
  years <- as.numeric(format(dates, "%y")) + 100 * (dates >= as.Date("2000-01-01"))
  list(
    short_years = years + as.POSIXlt(dates)$mon / 12,
    days = as.numeric(dates), seconds = as.numeric(dates) * 86400,
    mid_month_serial = as.numeric(dates + 14 - as.Date("1899-12-30")),
    codes = as.integer(factor(format(dates, "%m/%d/%Y"))),
    short_text = format(dates, "%d/%m/%y")
  )
}

# `values` with a column of `time` under this name, at this place.
with_time <- function(values, time, name, place = 1) {
  table <- as.data.frame(values)
  table[[name]] <- time
  table[append(seq_len(ncol(values)), ncol(table), place - 1)]
}
