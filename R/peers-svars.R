# Fits from the svars package, read from their fields so that svars need not be installed.

svars_methods <- c(
  "Non-Gaussian maximum likelihood" = "student_t", "Distance covariances" = "distance_covariance",
  "Cramer-von Mises distance" = "distance_covariance", "GARCH" = "garch",
  "Smooth transition" = "transition", "Changes in Volatility" = "breaks"
)

# Our name for its method.
svars_method <- function(fit, call) {
  if (is.list(fit) && identical(fit[["method"]], "Cholesky")) {
    stop_locsvar("bad_argument", c(
      "This fit from svars is a Cholesky factor, whose shocks no distribution separates.",
      i = "Pass its `$VAR` with `cholesky_restrictions()`."
    ), call)
  }
  sound <- function() {
    impact <- fit[["B"]]
    fit[["method"]] %in% names(svars_methods) && is_model(fit[["VAR"]]) && is.matrix(impact) &&
      all(dim(impact) == ncol(fit$VAR$y), is.finite(impact)) &&
      det(impact / rowSums(abs(impact))) != 0
  }
  if (!isTRUE(tryCatch(sound(), error = function(error) FALSE))) {
    stop_broken_svars(call)
  }
  svars_methods[[fit$method]]
}

stop_broken_svars <- function(call) {
  stop_locsvar("bad_argument", c(
    "This \"svars\" object lacks parts that svars gives it, or has no usable estimates.",
    i = "Fit it again, or pass its VAR to `separate_shocks()`."
  ), call)
}

svars_model <- function(fit, call) {
  by <- svars_method(fit, call)
  if (by == "breaks") {
    return(svars_break_model(fit, call))
  }
  model <- as_model(fit$VAR, call)
  variable <- if (by == "transition") transition_variable(fit[["transition_variable"]], model, call)
  separation <- new_separation(by, 1 + (by == "transition"), variable)
  parameters <- svars_parameters(fit, by, length(model$variables), call)
  forms <- svars_forms(fit, model, parameters[["ratios"]])
  given <- list(forms = forms, impact = unname(fit$B) + 0, parameters = parameters)
  separation <- find_separation(model, separation, call, given)
  separation$peer <- list(
    method = fit$method,
    is_replicable = !startsWith(fit$method, "Cramer") && !isTRUE(fit[["PIT"]])
  )
  gap <- separation$highest - separation$maxima[[1]]$log_likelihood
  if (isTRUE(gap > 0.1) && is.null(svars_pattern(fit))) {
    inform_locsvar("svars_fit", c(
      paste0(
        "The fit from svars lies ", signif(gap, 3), " log-likelihood points below another maximum."
      ),
      i = "Its own shocks are used here. `separate_shocks(fit)` gives the higher maximum."
    ))
  }
  separated_model(model, separation)
}

svars_parameters <- function(fit, by, n, call) {
  read <- function() {
    parameters <- switch(by,
      student_t = list(df = fit[["df"]]),
      garch = list(alpha = fit$GARCH_parameter[, 1], beta = fit$GARCH_parameter[, 2]),
      transition = , breaks = list(ratios = diag(fit[["Lambda"]])),
      list()
    )
    least <- if (by == "student_t") 2 else 0
    stopifnot(lengths(parameters) == n, is.finite(unlist(parameters)), unlist(parameters) > least)
    if (by == "transition") {
      parameters[c("centre", "log_speed")] <- c(fit$est_c[[1]], fit$est_g[[1]])
      stopifnot(is.finite(unlist(parameters)))
    }
    lapply(parameters, as.double)
  }
  tryCatch(read(), error = function(error) stop_broken_svars(call))
}

# svars keeps the constant and the trend before the lags. Only its GLS, and the third stage of its
# Student-t likelihood, change the VAR's own coefficients.
svars_forms <- function(fit, model, ratios) {
  forms <- model_forms(model)
  coefficients <- fit[["A_hat"]]
  is_own <- (!is.null(ratios) || isTRUE(fit[["stage3"]])) && is.numeric(coefficients) &&
    identical(dim(coefficients), dim(forms$coefficients)[1:2]) && all(is.finite(coefficients)) &&
    all(regressor_roles(model) %in% c("const", "trend"))
  if (is_own) {
    others <- seq_len(ncol(model$exogenous))
    forms$coefficients[] <- coefficients[, c(setdiff(seq_len(ncol(coefficients)), others), others)]
  }
  later <- if (!is.null(ratios)) fit$B %*% (ratios * t(fit$B))
  forms$Sigma <- array(c(tcrossprod(fit$B), later), c(dim(fit$B), 1 + !is.null(later), 1))
  forms
}

# `SB` is the first row of the second regime, or flags the residuals that belong to it.
svars_break_model <- function(fit, call) {
  rows <- fit[["SB"]]
  if (length(rows) > 1) {
    if (anyNA(rows) || is.unsorted(rows)) {
      stop_locsvar("bad_argument", c(
        "The regimes of this fit from svars alternate, but those of `breaks` follow each other.",
        i = "Give its `SB` as the `variable` of `separate_shocks(by = \"transition\")`."
      ), call)
    }
    rows <- fit$VAR$p + sum(rows == 0) + 1
  }
  rows <- c(rows, fit[["SB2"]])
  if (!is.numeric(rows)) {
    stop_broken_svars(call)
  }
  model <- vars_model(fit$VAR, call)
  # The rows of a series without dates cannot be mistaken for years.
  series <- replace(model_series(model), c("time", "frequency"), list(NULL))
  model <- fit_model(add_regimes(model, series, as.list(rows), FALSE, "ml", call), call)
  if (length(rows) > 1) {
    inform_locsvar("svars_fit", "The three regimes of the fit from svars are estimated again here.")
    return(model)
  }
  forms <- svars_forms(fit, model, svars_parameters(fit, "breaks", nrow(fit$B), call)$ratios)
  model <- with_coefficients(model, forms)
  set_parameters(model, matrix_list(forms$Sigma[, , , 1]), coefficient_sets(model))
}

svars_pattern <- function(fit) {
  pattern <- fit[["restriction_matrix"]]
  if (is.matrix(pattern) && !all(is.na(pattern))) unname(pattern) + 0
}

# The user's restrictions, with the fit's own equalities.
svars_restrictions <- function(fit, restrictions, call) {
  restrictions <- restrictions %||% new_restrictions()
  pattern <- svars_pattern(fit)
  if (!is.null(pattern) && is.list(restrictions)) {
    own <- check_patterns(list(impact = pattern), call)
    restrictions$patterns <- c(restrictions$patterns, own)
  }
  restrictions
}
