# Fits from bsvars and bsvarSIGNs, read from their fields so that neither need be installed.
#
# They keep `A[variable, regressor, draw]`, with the lags first and then the constant, and our `A0`
# as `B`. Their data matrices have a column for each period.

is_bsvars <- function(x) {
  any(startsWith(class(x), "PosteriorBSVAR"))
}

bsvars_field <- function(x, ...) {
  Reduce(function(x, name) if (is.recursive(x) && !is.function(x)) x[[name]], c(...), x)
}

bsvars_model <- function(x, call) {
  coefficients <- bsvars_field(x, "posterior", "A")
  check_draws(coefficients, "model$posterior$A", c(n = NA, regressor = NA, draw = NA), call)
  n <- nrow(coefficients)
  k <- ncol(coefficients)
  A0 <- bsvars_field(x, "posterior", "B")
  check_draws(A0, "model$posterior$B", c(n = n, n = n, draw = dim(coefficients)[3]), call)
  most <- (k - 1) %/% n
  p <- bsvars_field(x, "last_draw", "p") %||% most
  p <- check_count(p, "model$last_draw$p", max = most, call = call)
  # A singular draw leaves a zero matrix, which the check of the covariances reports.
  invert <- function(A0) tryCatch(solve(A0, tol = 0), error = function(error) 0 * A0)
  impact <- array(apply(A0, 3, invert), dim(A0))
  Sigma <- array(apply(impact, 3, tcrossprod), dim(A0))
  data <- lapply(c(Y = "Y", X = "X"), function(name) {
    values <- bsvars_field(x, "last_draw", "data_matrices", name)
    if (is.matrix(values)) t(values)
  })
  exogenous <- matrix(1, 1, k - n * p)
  series <- NULL
  if (is_regression(data$Y, data$X, n, k)) {
    series <- regression_series(data$Y, data$X[, seq_len(n * p), drop = FALSE], p)
    exogenous <- unname(data$X[, -seq_len(n * p), drop = FALSE])
  }
  colnames(exogenous) <- c("const", paste0("exo", seq_len(ncol(exogenous) - 1), recycle0 = TRUE))
  names <- list(colnames(data$Y), rownames(coefficients))
  model <- draws_model(Sigma, coefficients, p, names, series, exogenous, NULL, call)
  if (is_rotatable(x)) model else with_drawn_shocks(model, x, impact, call)
}

# Whether the shocks are normal with variances in fixed proportion, so that any rotation fits alike.
is_rotatable <- function(x) {
  inherits(x, c("PosteriorBSVAR", "PosteriorBSVARSIGN")) && !has_student_shocks(x)
}

# bsvars keeps draws of the degrees of freedom for normal shocks too, which then never move.
has_student_shocks <- function(x) {
  is_normal <- bsvars_field(x, "last_draw", "get_normal")
  if (is.function(is_normal)) {
    return(isFALSE(is_normal()))
  }
  df <- bsvars_field(x, "posterior", "df")
  is.numeric(df) && length(df) > 0 && isTRUE(any(rbind(df) != rbind(df)[, 1]))
}

# A model whose draws each bring their shocks. Its own candidates are their centre.
with_drawn_shocks <- function(model, x, impact, call) {
  centre <- backend("central_impact", list(impacts = impact), call = call)
  forms <- model_forms(model)
  forms$Sigma[] <- tcrossprod(centre)
  model$draws$impact <- impact
  separation <- new_separation("bsvars", 1)
  separation$maxima <- list(list(forms = forms, impact = centre, parameters = list()))
  separation$variances <- drawn_variances(model, x, impact, centre)
  separation$p_values <- drawn_support(model, x, centre, separation$variances, call)
  separation$variances <- separation$variances %||% matrix(1, length(model$regime), nrow(centre))
  separated_model(model, separation)
}

# Periods by candidates: the mean of the drawn variances, or NULL if they do not change.
drawn_variances <- function(model, x, impact, centre) {
  deviations <- bsvars_field(x, "posterior", "sigma")
  shape <- c(nrow(centre), length(model$regime), dim(impact)[3])
  if (!identical(dim(deviations), shape) || !all(is.finite(deviations))) {
    return(NULL)
  }
  # A draw's shocks load on the candidates whatever their order.
  equations <- solve(centre, tol = 0)
  own <- function(draw) (equations %*% impact[, , draw])^2 %*% deviations[, , draw]^2
  draws <- unique(round(seq(1, shape[3], length.out = 500)))
  t(Reduce(`+`, lapply(draws, own))) / length(draws)
}

# There is no test without data, nor where zeros in `B` may identify the shocks by themselves.
drawn_support <- function(model, x, centre, variances, call) {
  n <- nrow(centre)
  zeros <- sum(apply(bsvars_field(x, "posterior", "B") == 0, 1:2, all))
  if (length(model$regime) < 10 * n || zeros >= choose(n, 2)) {
    return(numeric())
  }
  # Before version 4.0, bsvars gave all t shocks one scale, which any rotation keeps.
  if (inherits(x, "PosteriorBSVART") && is.matrix(bsvars_field(x, "posterior", "lambda"))) {
    return(rep(1, n))
  }
  shocks <- model$residuals %*% t(solve(centre, tol = 0))
  test <- function(variances) {
    backend("shock_support", list(shocks = shocks, variances = variances, threads = 1), call = call)
  }
  by_tails <- is.null(variances) || has_student_shocks(x) || inherits(x, "PosteriorBSVARMIX")
  tests <- cbind(if (by_tails) test(NULL), if (!is.null(variances)) test(variances))
  pmin(1, ncol(tests) * apply(tests, 1, min))
}
