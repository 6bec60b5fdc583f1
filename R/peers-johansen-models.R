# Cointegrated VARs from urca and vars, read from their fields so that neither need be installed.

# The specified model behind a test by `urca::ca.jo()`.
johansen_model <- function(x, rank, call) {
  if (is.null(rank)) {
    stop_locsvar("bad_argument", c(
      "A \"ca.jo\" object tests the cointegration rank, but does not fix it.",
      i = "Give the rank, as in `reduced_form(x, cointegration = 1)`."
    ), call)
  }
  slots <- attributes(x)
  read <- function() {
    series <- stored_series(slots$x, call)
    series$type <- if (slots$ecdet == "trend") "both" else "const"
    series$season <- if (!is.null(slot_value(slots$season))) as.integer(slots$season)
    dummies <- slots$Z1[, colnames(slot_value(slots$dumvar)), drop = FALSE]
    series$exogenous <- cbind(
      deterministic_terms(nrow(slots$x), series$type, series[["season"]]),
      rbind(matrix(NA, slots$lag, ncol(dummies)), dummies)
    )
    stopifnot(is.finite(series$values), slots$lag >= 1)
    series
  }
  series <- tryCatch(read(), error = function(error) {
    message <- "This \"ca.jo\" object lacks parts that urca gives it."
    stop_locsvar("bad_argument", c(message, i = "Fit it again, or pass the data."), call)
  })
  add_cointegration(specify_model(series, slots$lag, call), rank, slots$ecdet, call)
}

# S4 stores an empty slot as a symbol.
slot_value <- function(x) {
  if (!is.symbol(x)) x
}

# A `vec2var` does not say whether its constant is restricted. The case that gives its estimates
# again is the one; without one, the model keeps its estimates and cannot be estimated anew.
with_johansen_case <- function(model, rank, call) {
  for (restricted in if (model$type == "both") "trend" else c("none", "const")) {
    candidate <- add_cointegration(model, rank, restricted, call)
    fit <- backend("estimate", list(design = model_design(candidate), threads = 1), call = call)
    gaps <- t(fit$residuals - model$residuals) / sqrt(diag(model$Sigma))
    if (max(abs(gaps)) < 1e-5) {
      return(candidate)
    }
  }
  model
}

# As `svarest_problem()`, for a fit of `vars::SVEC()`, which heeds zeros and no other values.
svecest_problem <- function(fit, restrictions, call) {
  sound <- is.list(fit) && inherits(fit[["var"]], "ca.jo") && is.numeric(fit[["SR"]]) &&
    all(is.finite(fit$SR), vapply(fit[c("SR", "SRorig", "LRorig")], is.matrix, NA))
  if (!sound) {
    message <- "This \"svecest\" object lacks parts that vars gives it."
    stop_locsvar("bad_argument", c(message, i = "Fit it again."), call)
  }
  zeros <- function(x) matrix(ifelse(is.double(x) & x %in% 0, 0, NA), nrow(x))
  own <- restrictions(
    impact = zeros(fit$SRorig), long_run = zeros(fit$LRorig), normalize = "impact"
  )
  list(
    model = fit_model(johansen_model(fit$var, fit[["r"]], call), call),
    restrictions = restrictions %||% own, found = fit$SR
  )
}
