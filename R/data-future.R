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
    if (is.null(table$time) && nrow(table$values) > max(horizon, nrow(model$data) - 1)) {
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
  columns <- lapply(table_columns(as_future_table(x, names), argument, call), tidy_column)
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
    table$values[, name] <- columns[[name]]
  }
  table$steps <- table$steps %||% seq_along(columns[[1]])
  table
}

# A list of paths may differ in their lengths, and named numbers are one row.
as_future_table <- function(x, names) {
  if (rlang::is_bare_numeric(x) && is.null(dim(x)) && any(names(x) %in% names)) {
    x <- as.list(x)
  }
  if (rlang::is_bare_list(x) && length(x) > 0 && all(vapply(x, is.atomic, NA), lengths(x) > 0)) {
    return(list2DF(lapply(x, function(path) path[seq_len(max(lengths(x)))])))
  }
  x
}

future_steps <- function(x, others, names, model, argument, call) {
  table <- list(rows = seq_len(max(NROW(x), lengths(others))))
  if (identical(names(others), "horizon") && is.numeric(others[[1]])) {
    table$steps <- others[[1]]
    if (!all(table$steps %in% seq_len(max_horizon)) || anyDuplicated(table$steps)) {
      stop_argument(paste0(argument, "$horizon"), "distinct horizons from 1", table$steps, call)
    }
    return(table)
  }
  own <- own_time(x)
  table$time <- future_dates(others, names, model, argument, call) %||%
    if (inherits(own$time, "Date") || share_a_calendar(own, model)) own$time
  if (is.null(table$time)) {
    return(table)
  }
  table$frequency <- if (inherits(table$time, "Date")) date_frequency(table$time) else own$frequency
  if (anyNA(table$time) || !share_a_calendar(table, model)) {
    cause <- if (anyNA(table$time)) "a row without a date." else "dates, but the model has none."
    remedy <- "Date every row as the data are dated, or give the periods in order without dates."
    stop_locsvar("bad_data", c(paste0("`", argument, "` has ", cause), i = remedy), call)
  }
  periods <- distinct_periods(table, model, argument, "Bring them to the same frequency.", call)
  ahead <- future_periods(model, min(max_horizon, 2000))
  table$steps <- match(periods, period_number(ahead$time, model$frequency), nomatch = 0)
  table
}

# The columns that hold no values must hold the dates.
future_dates <- function(others, names, model, argument, call) {
  if (length(others) == 0) {
    return(NULL)
  }
  first <- others[[1]]
  dates <- column_dates(first, "date")
  if (is.null(dates) && is.numeric(first) && isTRUE(all(first >= 1500))) {
    readings <- lapply(first, number_readings, model$frequency %||% 12)
    dates <- if (all(lengths(readings) == 1)) do.call(c, readings)
  }
  if (length(others) == 2 && !is.null(dates) && all(others[[2]] %in% 1:12)) {
    frequency <- if (has_name(names(others)[2], "^mon")) 12 else model$frequency %||% 12
    return(period_start(as.POSIXlt(dates)$year + 1900, others[[2]], frequency))
  }
  if (length(others) > 1 || is.null(dates)) {
    unknown <- names(others)[if (is.null(dates)) 1 else 2]
    stop_locsvar("bad_argument", c(
      paste(column_label(unknown, argument), "is not in the model, and holds no dates."),
      i = paste0("Name its columns among ", enumerate(quoted(names)), ".")
    ), call)
  }
  dates
}
