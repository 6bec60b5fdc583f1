# Whether a sample can carry the VAR, said in the names of the series.

regressor_names <- function(variables, p, exogenous = NULL) {
  lags <- rep(seq_len(p), each = length(variables))
  c(paste0(variables, ".l", lags, recycle0 = TRUE), exogenous)
}

# Observations by regressors: the lags, then the exogenous columns.
regressor_matrix <- function(model) {
  lagged <- stats::embed(model$data, model$p + 1)[, -seq_along(model$variables), drop = FALSE]
  regressors <- cbind(lagged, model$exogenous)
  colnames(regressors) <- regressor_names(model$variables, model$p, colnames(model$exogenous))
  regressors[sample_positions(model) - model$p, , drop = FALSE]
}

# The data without the presample and the omitted periods.
explained_data <- function(model) {
  model$data[sample_positions(model), , drop = FALSE]
}

check_sample_size <- function(values, p, others, call, omitted = 0) {
  n <- ncol(values)
  others <- others + omitted
  needed <- (n + 1) * as.double(p) + others + n
  if (nrow(values) < needed) {
    most <- (nrow(values) - others - n) %/% (n + 1)
    stop_locsvar("bad_data", c(
      paste0(
        "`x` has too few rows: ", format_count(nrow(values)), ", where ", n, " variables with ",
        counted(p, "lag"), if (omitted > 0) paste(" and", counted(omitted, "omitted period")),
        " need at least ", format_count(needed), "."
      ),
      i = if (most > 0) paste0("Use at most `p = ", most, "`.") else "Use a longer sample."
    ), call)
  }
  check_memory(3 * nrow(values) * needed, "The regression", "Use fewer lags or variables.", call)
}

check_variation <- function(values, call) {
  spread <- apply(values, 2, function(column) diff(range(column)))
  for (name in colnames(values)[spread < 1e-100]) {
    problem <- if (spread[[name]] == 0) {
      c(" is constant.", "Drop it; `type` adds a constant term.")
    } else {
      c(" varies by less than 1e-100.", "Rescale it.")
    }
    message <- paste0(column_label(name, "x"), problem[1])
    stop_locsvar("bad_data", c(message, i = problem[2]), call)
  }
}

# The names of the first column that depends on earlier ones and of those, or NULL.
first_dependence <- function(columns) {
  size <- sqrt(colSums(columns^2))
  if (any(size == 0)) {
    return(colnames(columns)[size == 0][1])
  }
  columns <- sweep(columns, 2, size, "/")
  factors <- qr(columns, tol = 1e-11)
  if (factors$rank == ncol(columns)) {
    return(NULL)
  }
  culprit <- min(factors$pivot[-seq_len(factors$rank)])
  weights <- abs(qr.coef(factors, columns[, culprit]))
  colnames(columns)[c(culprit, which(weights > 1e-6 * max(weights, na.rm = TRUE)))]
}

stop_collinear <- function(names, where, call) {
  cause <- if (length(names) == 1) " is always zero." else
    paste0(" is collinear with ", enumerate(quoted(names[-1]), most = 8), ".")
  stop_locsvar("bad_data", c(
    paste0(where, quoted(names[1]), cause),
    i = "Drop a series or a regressor that the others determine exactly."
  ), call)
}

check_not_collinear <- function(model, call) {
  explained <- explained_data(model)
  regressors <- regressor_matrix(model)
  is_lag <- seq_len(ncol(regressors)) <= model$p * ncol(explained)
  others <- regressors[, !is_lag, drop = FALSE]
  # The series among themselves come first, as that is the plainest cause to name.
  all_columns <- cbind(others, regressors[, is_lag, drop = FALSE], explained)
  for (columns in list(cbind(others, explained), all_columns)) {
    names <- first_dependence(columns)
    if (!is.null(names)) {
      stop_collinear(names, "", call)
    }
  }
  for (regime in seq_len(if (model$regimes > 1) model$regimes else 0)) {
    names <- regime_dependence(model, regime, regressors)
    if (!is.null(names) && (model$lags_break || model$method == "ml")) {
      stop_collinear(names, paste0("Within regime ", regime, ", "), call)
    }
  }
}

# Names a series that a regime's own regression fits exactly, which makes the likelihood unbounded.
regime_dependence <- function(model, regime, regressors = regressor_matrix(model)) {
  rows <- model$regime == regime
  regressors <- regressors[rows, , drop = FALSE]
  if (!model$lags_break) {
    # Common coefficients are pinned down by the other regimes, so a dummy may be idle here.
    factors <- qr(regressors, tol = 1e-11)
    regressors <- regressors[, factors$pivot[seq_len(factors$rank)], drop = FALSE]
  }
  first_dependence(cbind(regressors, explained_data(model)[rows, , drop = FALSE]))
}

# The variables that make a covariance matrix singular or indefinite, whatever their units.
singular_variables <- function(Sigma) {
  if (any(diag(Sigma) <= 0)) {
    return(which(diag(Sigma) <= 0))
  }
  deviations <- sqrt(diag(Sigma))
  correlation <- Sigma / deviations / rep(deviations, each = nrow(Sigma))
  if (!all(is.finite(correlation))) {
    return(seq_along(deviations))
  }
  spectrum <- eigen(correlation, symmetric = TRUE)
  last <- nrow(Sigma)
  if (spectrum$values[last] > 1e-12) integer() else which(abs(spectrum$vectors[, last]) > 1e-4)
}

# Series that are collinear but for rounding pass the test on the data, and fail this one.
check_residual_rank <- function(model, call) {
  for (Sigma in by_regime(model$Sigma)) {
    names <- model$variables[singular_variables(Sigma)]
    if (length(names) > 0) {
      stop_collinear(names, "Up to rounding, the residual of ", call)
    }
  }
}
