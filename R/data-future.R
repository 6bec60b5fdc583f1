# The periods after the sample: their dates, their regressors, and tables of values for them.

# The next `horizon` periods, in the form that `read_series()` gives.
future_periods <- function(model, horizon) {
  time <- model$time
  last <- time[length(time)]
  steps <- seq_len(horizon)
  future <- if (!inherits(time, "Date")) {
    last + steps * if (is.null(model$frequency)) typical_step(time) else 1 / model$frequency
  } else if (!is.null(model$frequency)) {
    months_later(last, steps * 12 / model$frequency, all(as.POSIXlt(time + 1)$mday == 1))
  } else {
    days <- last + seq_len(7 * horizon) * typical_step(time)
    # Markets that were closed on some weekdays stay closed on them.
    days[as.POSIXlt(days)$wday %in% as.POSIXlt(time)$wday][steps]
  }
  list(time = future, frequency = model$frequency, rows = length(time) + steps)
}

months_later <- function(date, months, month_ends) {
  start <- as.POSIXlt(date)
  month <- start$mon + months + month_ends
  first <- make_date(1900 + start$year + month %/% 12, month %% 12 + 1)
  if (month_ends) first - 1 else first + min(start$mday, 28) - 1
}

# What the backend needs to forecast, and the `periods` that it forecasts.
forecast_outlook <- function(model, horizon, exogen, call) {
  check_has_data(model, "a forecast", call)
  periods <- future_periods(model, horizon)
  if (anyNA(periods$time)) {
    stop_argument("horizon", "a number of periods that ends before the year 10000", horizon, call)
  }
  past <- model$exogenous
  roles <- regressor_roles(model)
  last <- nrow(past)
  steps <- seq_len(horizon)
  future <- past[rep(last, horizon), , drop = FALSE]
  future[, roles == "trend"] <- past[last, roles == "trend"] + steps
  if (any(roles == "season")) {
    year_before <- last - model$season + (steps - 1) %% model$season + 1
    future[, roles == "season"] <- past[year_before, roles == "season"]
  }
  own <- colnames(past)[roles == "exogen"]
  future[, own] <- future_regressors(exogen, own, model, periods, call)
  list(data = model$data, exogenous = future, periods = periods)
}

future_regressors <- function(exogen, names, model, periods, call) {
  if (length(names) == 0) {
    if (!is.null(exogen)) {
      message <- "The model has no exogenous regressors, so `exogen` has no use."
      stop_locsvar("bad_argument", c(message, i = "Leave it out."), call)
    }
    return(0)
  }
  horizon <- length(periods$rows)
  values <- matrix(NA_real_, horizon, length(names))
  if (!is.null(exogen)) {
    table <- read_future(exogen, names, model, "exogen", call)
    if (table$is_in_order && nrow(table$values) > max(horizon, nrow(model$data) - 1)) {
      stop_locsvar("bad_data", c(
        "`exogen` has no dates and as many rows as the data, so it may start in the past.",
        i = "Give only the future rows, or add dates."
      ), call)
    }
    values <- table$values[match(seq_len(horizon), table$steps), , drop = FALSE]
  }
  for (gap in utils::head(which(is.na(t(values))) - 1, 1)) {
    stop_locsvar(if (is.null(exogen)) "bad_argument" else "bad_data", c(
      paste0(
        "The forecast needs future values of the regressor ",
        quoted(names[gap %% length(names) + 1]), ", and has none for ",
        period_labels(periods, gap %/% length(names) + 1), "."
      ),
      i = paste0("Give ", counted(horizon, "future row"), " in `exogen`.")
    ), call)
  }
  values
}

# `values` has a column for each of `names`, NA where it is not given, and `steps` says how far
# ahead each row lies: by the rows' dates or `horizon`, or else in their order.
read_future <- function(x, names, model, argument, call) {
  x <- as_future_table(x, names, model, argument, call)
  columns <- lapply(table_columns(x, argument, call), tidy_column)
  if (!any(nzchar(names(columns))) && length(columns) == length(names)) {
    names(columns) <- names
  }
  given <- names(columns) %in% names
  series_names(names(columns)[given], sum(given), "", argument, call)
  table <- future_steps(x, columns[!given], names, model, argument, call)
  table$values <- matrix(NA_real_, length(columns[[1]]), length(names))
  colnames(table$values) <- names
  for (name in names(columns)[given]) {
    check_numbers(columns[[name]], column_label(name, argument), table, call)
    warn_missing_code(columns[[name]], column_label(name, argument), table)
    table$values[, name] <- columns[[name]]
  }
  table$is_in_order <- is.null(table$steps)
  table$steps <- table$steps %||% seq_along(columns[[1]])
  table
}

# A list of paths may differ in their lengths or their dates, and named numbers are one row.
as_future_table <- function(x, names, model, argument, call) {
  if (rlang::is_bare_numeric(x) && is.null(dim(x)) && any(names(x) %in% names)) {
    x <- as.list(x)
  }
  if (!rlang::is_bare_list(x) || length(x) == 0 || !all(vapply(x, is.atomic, NA), lengths(x) > 0)) {
    return(x)
  }
  times <- lapply(x, own_time, spelled_frequency(model))
  dated <- vapply(times, function(own) inherits(own$time, "Date"), NA)
  if (!any(dated)) {
    return(list2DF(lapply(x, function(path) path[seq_len(max(lengths(x)))])))
  }
  if (!all(dated, vapply(x, NCOL, 1) == 1)) {
    message <- paste0("Some paths in `", argument, "` have dates, and some have none.")
    stop_locsvar("bad_data", c(message, i = "Give each one series with its dates."), call)
  }
  steps <- lapply(times, function(own) {
    dated_steps(c(own, list(rows = seq_along(own$time))), model, argument, call)
  })
  all <- sort(unique(unlist(steps)))
  paths <- Map(function(path, own) as.vector(unclass(path))[match(all, own)], x, steps)
  structure(list2DF(paths), steps = all)
}

future_steps <- function(x, others, names, model, argument, call) {
  table <- list(rows = seq_len(max(NROW(x), lengths(others))))
  if (!is.null(attr(x, "steps"))) {
    return(c(table, list(steps = attr(x, "steps"))))
  }
  horizons <- if (is.numeric(others[["horizon"]])) others[["horizon"]]
  if (!all(horizons %in% seq_len(max_horizon)) || anyDuplicated(horizons)) {
    stop_argument(paste0(argument, "$horizon"), "distinct horizons from 1", horizons, call)
  }
  others <- others[names(others) != "horizon" | is.null(horizons)]
  own <- columns_time(x, argument, call) %||% own_time(x, spelled_frequency(model))
  dates <- future_dates(others, names, model, argument, call) %||%
    if (inherits(own$time, "Date") || share_a_calendar(own, model)) own
  if (is.null(dates)) {
    return(c(table, list(steps = horizons)))
  }
  table <- c(table, dates)
  table$steps <- dated_steps(table, model, argument, call)
  if (any(table$steps != horizons)) {
    message <- paste0("The dates and the column `horizon` of `", argument, "` disagree.")
    stop_locsvar("bad_data", c(message, i = "Keep one of them."), call)
  }
  table
}

# How far ahead each row lies, or 0 if it is not ahead.
dated_steps <- function(table, model, argument, call) {
  refuse <- function(cause) {
    remedy <- "Date every row as the data are dated, or give the periods in order without dates."
    stop_locsvar("bad_data", c(paste0("`", argument, "` has ", cause), i = remedy), call)
  }
  if (anyNA(table$time) || !share_a_calendar(table, model)) {
    refuse(if (anyNA(table$time)) "a row without a date." else "dates, but the model has none.")
  }
  if (inherits(table$time, "Date")) {
    spelled <- vapply(table[["text"]], months_named, 0, model)
    months <- max(12 / (table[["frequency"]] %||% 12), spelled)
    if (months > max(1, 12 / model$frequency)) {
      refuse(paste0("dates of ", months, " months each, which is more than a period of the model."))
    }
    # A few targets, such as the ends of years, are no series of another frequency.
    frequency <- date_frequency(table$time)
    is_sparse <- length(table$time) < 6 && isTRUE(frequency < model$frequency)
    table$frequency <- if (!is_sparse) frequency
  }
  periods <- distinct_periods(table, model, argument, "Bring them to the same frequency.", call)
  ahead <- future_periods(model, min(max_horizon, 2000))
  match(periods, period_number(ahead$time, model$frequency), nomatch = 0)
}

# The columns that hold no values must hold the dates. Gives their `time`, and its `text`.
future_dates <- function(others, names, model, argument, call) {
  if (length(others) == 0) {
    return(NULL)
  }
  is_year <- vapply(others, function(own) is.numeric(own) && all(own %in% 1500:2500), NA)
  joined <- if (length(others) == 2 && sum(is_year) == 1) {
    year_and_part(others[is_year][[1]], others[!is_year], model)
  }
  if (!is.null(joined)) {
    return(joined)
  }
  first <- others[[1]]
  dates <- column_dates(first, "date", spelled_frequency(model))
  if (is.null(dates) && is.numeric(first) && isTRUE(all(first >= 1500))) {
    readings <- lapply(first, number_readings, model$frequency %||% 12)
    dates <- if (all(lengths(readings) == 1)) do.call(c, readings)
  }
  if (length(others) > 1 || is.null(dates)) {
    unknown <- names(others)[if (is.null(dates)) 1 else 2]
    stop_locsvar("bad_argument", c(
      paste(column_label(unknown, argument), "is not in the model, and holds no dates."),
      i = paste0("Name its columns among ", enumerate(quoted(names)), ".")
    ), call)
  }
  list(time = dates, text = if (is.character(first) || is_year[1]) as.character(first))
}

# The dates of `years` and a column of their quarters or months, or NULL if `part` is none.
year_and_part <- function(years, part, model) {
  periods <- if (is.character(part[[1]])) column_parts(part[[1]], "") else part[[1]]
  if (is.numeric(periods) && all(periods %in% 1:12)) {
    is_month <- has_name(names(part), "^mon") || any(has_name(part[[1]], "^[a-z]{3}"))
    is_quarter <- has_name(names(part), "^q") || any(has_name(part[[1]], "^q"))
    frequency <- if (is_month) 12 else if (is_quarter) 4 else model$frequency %||% 12
    list(time = period_start(years, periods, frequency), frequency = frequency)
  }
}
