# Models fitted by the vars package, read from their fields so that vars need not be installed.

# A `varest` as a specified model, or a `vec2var` as an estimated one.
vars_model <- function(x, call) {
  check_vars_object(x, call)
  n <- ncol(x$y)
  p <- as.integer(x$p)
  series <- stored_series(x$y, call)
  is_vecm <- inherits(x, "vec2var")
  columns <- if (is_vecm) n + seq_len(ncol(x$deterministic)) else -seq_len(n * (p + 1))
  exogenous <- as.matrix(x$datamat)[, columns, drop = FALSE] + 0
  rownames(exogenous) <- NULL
  check_complete(exogenous, take_rows(series, -seq_len(p)), "exogen", call)
  check_sample_size(series$values, p, ncol(exogenous), call)
  model <- data_model(
    series, p, exogenous, if (is_vecm) "vec2var" else "varest",
    type = x[["type"]] %||% if (any(startsWith(colnames(exogenous), "trend"))) "both" else "const",
    season = vars_season(exogenous, p)
  )
  if (is_vecm) {
    model$residuals <- matrix(x$resid, ncol = n, dimnames = list(NULL, model$variables))
    Sigma <- crossprod(model$residuals) / nrow(model$residuals)
    model <- set_parameters(model, list(Sigma), list(do.call(cbind, c(x$A, list(x$deterministic)))))
    if (isTRUE(x[["r"]] %in% seq_len(n - 1))) {
      model <- with_johansen_case(model, x[["r"]], call)
    }
  } else if (any(x$restrictions == 0)) {
    names <- list(model$variables, regressor_names(model$variables, p, colnames(exogenous)))
    model$free <- matrix(x$restrictions != 0, n, dimnames = names)
  }
  model
}

# The matrix or `ts` that another package fitted, in the form that `read_series()` gives.
stored_series <- function(y, call) {
  series <- own_time(y)
  attr(series$time, "note") <- NULL
  series$values <- matrix(as.double(y), ncol = ncol(y))
  colnames(series$values) <- series_names(colnames(y), ncol(y), "y", "x", call)
  series$rows <- seq_len(nrow(y))
  if (inherits(series$time, "Date")) {
    series$frequency <- date_frequency(series$time)
  }
  if (anyNA(series$time) || is.unsorted(series$time, strictly = TRUE)) {
    # The rows were taken as they came, so dates that say otherwise cannot label them.
    series[c("time", "frequency")] <- NULL
  }
  series
}

# vars does not record `season`, and a user's own regressors may be called `sd1` too.
vars_season <- function(exogenous, p) {
  first <- match("sd1", colnames(exogenous))
  season <- if (!is.na(first)) round(-1 / min(exogenous[, first], 0))
  if (is.na(first) || !season %in% seq(2, ncol(exogenous) - first + 2)) {
    return(NULL)
  }
  dummies <- deterministic_terms(p + nrow(exogenous), "none", season)[-seq_len(p), ]
  if (all(abs(exogenous[, first + seq_len(season - 1) - 1] - dummies) < 1e-12)) as.integer(season)
}

check_vars_object <- function(x, call) {
  sound <- function() {
    n <- ncol(x$y)
    k <- ncol(x$datamat) - n
    estimates <- if (inherits(x, "vec2var")) {
      length(unlist(x$A)) + length(x$deterministic) == n * k && nrow(x$resid) == nrow(x$datamat)
    } else {
      is.null(x$restrictions) || all(dim(x$restrictions) == c(n, k), x$restrictions %in% 0:1)
    }
    estimates && all(is.finite(x$y), is.numeric(as.matrix(x$datamat))) && x$p >= 1 &&
      nrow(x$datamat) == nrow(x$y) - x$p && k >= n * x$p
  }
  if (!isTRUE(tryCatch(sound(), error = function(error) FALSE))) {
    message <- paste0("This ", quoted(class(x)[1]), " object lacks parts that vars gives it.")
    stop_locsvar("bad_argument", c(message, i = "Fit it again, or pass the data."), call)
  }
}

# Refuses a restricted VAR or a cointegrated one for a `task` that would ignore its constraints.
check_unconstrained <- function(model, task, remedy, call) {
  constraint <- if (is_cointegrated(model)) {
    "the cointegration rank"
  } else if (!is.null(model$free)) {
    "the zero coefficients of a restricted VAR"
  }
  if (!is.null(constraint)) {
    stop_locsvar("bad_argument", c(
      paste0(task, " cannot honour ", constraint, "."),
      i = remedy,
      i = paste0("`reduced_form(data, p = ", model$p, ")` fits the VAR without constraints.")
    ), call)
  }
}

# A model's data in the form that `read_series()` gives.
model_series <- function(model) {
  list(
    values = model$data, time = model$time, frequency = model$frequency, rows = model$rows,
    height = nrow(model$data)
  )
}
