# From the user's `breaks` to the regime of each observation.

# `shortest` is the least number of observations that a regime needs, and `remedy` another way out.
assign_regimes <- function(breaks, series, p, shortest, remedy, call) {
  total <- nrow(series$values)
  if (length(breaks) == 0) {
    return(rep(1L, total - p))
  }
  dates <- split_periods(breaks, series, "breaks", call)
  starts <- sort(vapply(dates, locate_period, 1, series, "breaks", call))
  bounds <- c(p + 1, starts, total + 1)
  short <- which(diff(bounds) < shortest)
  if (length(short) > 0) {
    outside <- any(starts <= p + 1 | starts > total)
    cause <- if (outside) {
      span <- paste(period_labels(series, c(p + 1, total)), collapse = " to ")
      paste0("A break must fall inside the sample, which runs from ", span, " after the lags.")
    } else {
      size <- counted(diff(bounds)[short[1]], "observation")
      paste0("Regime ", short[1], " has ", size, ", too few for its covariance matrix.")
    }
    hint <- working_breaks(series, p, shortest, length(starts))
    stop_locsvar("bad_data", c(cause, i = hint, i = if (!outside) remedy), call)
  }
  rep(seq_along(bounds[-1]), diff(bounds))
}

working_breaks <- function(series, p, shortest, count) {
  total <- nrow(series$values)
  need <- paste0("Each regime needs ", shortest, " observations")
  if (total - p < (count + 1) * shortest) {
    return(paste0(need, " and there are ", total - p, " in all: use fewer breaks or fewer lags."))
  }
  span <- period_labels(series, c(p + 1 + shortest, total + 1 - shortest))
  apart <- if (count > 1) paste0(", at least ", shortest, " periods apart")
  paste0(need, ", so breaks from ", span[1], " to ", span[2], " would work", apart, ".")
}
