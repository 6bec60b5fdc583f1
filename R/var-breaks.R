# From the user's `breaks` to the regime of each observation.

# `positions` are those of the observations in `series`. `shortest` is the least number of them
# that a regime needs, and `remedy` another way out. The attribute `starts` has the breaks' rows.
assign_regimes <- function(breaks, series, positions, shortest, remedy, call) {
  total <- length(positions)
  if (length(breaks) == 0) {
    return(rep(1L, total))
  }
  dates <- split_periods(breaks, series, "breaks", call)
  starts <- sort(vapply(dates, locate_period, 1, series, "breaks", call))
  bounds <- c(0, findInterval(starts - 1, positions), total)
  short <- which(diff(bounds) < shortest)
  if (length(short) > 0) {
    outside <- any(starts <= positions[1] | starts > positions[total])
    cause <- if (outside) {
      span <- paste(period_labels(series, range(positions)), collapse = " to ")
      paste0("A break must fall inside the sample, which runs from ", span, " after the lags.")
    } else {
      size <- counted(diff(bounds)[short[1]], "observation")
      paste0("Regime ", short[1], " has ", size, ", too few for its covariance matrix.")
    }
    hint <- working_breaks(series, positions, shortest, length(starts))
    stop_locsvar("bad_data", c(cause, i = hint, i = if (!outside) remedy), call)
  }
  structure(rep(seq_along(bounds[-1]), diff(bounds)), starts = starts)
}

working_breaks <- function(series, positions, shortest, count) {
  total <- length(positions)
  need <- paste0("Each regime needs ", shortest, " observations")
  if (total < (count + 1) * shortest) {
    return(paste0(need, " and there are ", total, " in all: use fewer breaks or fewer lags."))
  }
  span <- period_labels(series, positions[c(1 + shortest, total + 1 - shortest)])
  apart <- if (count > 1) paste0(", at least ", shortest, " periods apart")
  paste0(need, ", so breaks from ", span[1], " to ", span[2], " would work", apart, ".")
}
