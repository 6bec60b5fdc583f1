#' Use reduced-form draws from elsewhere
#'
#' Wraps draws of a reduced form with one covariance matrix, from any sampler, so that
#' [sample_svar()] finds all the solutions at each. Fits from `BVAR::bvar()`, bsvars and
#' bsvarSIGNs can be passed as `model` without this function.
#'
#' The draws are used in their order, each once. [projection_sets()] ranks draws by `log_density`,
#' so it is not available without one; BVAR and bsvars do not keep it.
#'
#' @section Fits from bsvars and bsvarSIGNs:
#' With normal shocks of constant variance, each draw's reduced form is rotated as any other. So is
#' that of bsvarSIGNs, whose draws still carry the weight that its own restrictions gave them.
#'
#' With Student-t shocks or changing variances, a rotation would lower the likelihood. Each draw's
#' shocks are then labelled and never rotated, as those of [separate_shocks()] are. They are matched
#' to the centre of the draws, which is the model's `$impact`, so a chain that swaps two shocks does
#' no harm. A shock has the size that bsvars gives it. An equality must hold in the draws as they
#' are. By default bsvars makes `B` triangular; free it to let the distribution identify the shocks.
#'
#' @param Sigma An array `[n, n, draw]` of covariance matrices. Its names name the variables.
#' @param lags An array `[n, n, lag, draw]` with a row for each equation.
#' @param intercept A matrix `[n, draw]`, if the VAR has a constant.
#' @param data The series, including the presample, in any form that [reduced_form()] takes. Shocks
#'   and historical decompositions need them.
#' @param log_density The log posterior density of each draw, up to a constant.
#' @inheritParams reduced_form
#' @return A `locsvar_model` whose `Sigma` and `lags` are the means of the draws.
#' @examples
#' fit <- reduced_form(us_quarterly, p = 1)
#' Sigma <- stats::rWishart(100, nobs(fit), fit$Sigma / nobs(fit))
#' lags <- array(fit$lags[[1]], c(3, 3, 1, 100))
#' reduced_form_draws(Sigma, lags, data = us_quarterly)
#' @export
reduced_form_draws <- function(Sigma, lags, intercept = NULL, data = NULL, log_density = NULL,
                               ...) {
  call <- current_env()
  check_dots_empty(...)
  check_draws(Sigma, "Sigma", c(n = NA, n = NA, draw = NA), call)
  n <- nrow(Sigma)
  count <- dim(Sigma)[3]
  check_draws(Sigma, "Sigma", c(n = n, n = n, draw = count), call)
  check_draws(lags, "lags", c(n = n, n = n, lag = NA, draw = count), call)
  if (!is.null(intercept)) {
    check_draws(intercept, "intercept", c(n = n, draw = count), call)
  }
  if (!is.null(log_density)) {
    check_draws(log_density, "log_density", c(draw = count), call)
  }
  series <- if (!is.null(data)) read_series(data, call, "data")
  report_tidying(series)
  names <- list(colnames(Sigma), rownames(Sigma), rownames(lags), rownames(intercept))
  coefficients <- rbind(matrix(lags, ncol = count), intercept)
  draws_model(
    Sigma, array(coefficients, c(n, nrow(coefficients) / n, count)), dim(lags)[3],
    names, series, if (!is.null(intercept)) cbind(const = 1), log_density, call
  )
}

# `extents` names the dimensions, and is NA for those that are free.
check_draws <- function(x, name, extents, call) {
  shape <- paste(ifelse(is.na(extents), names(extents), extents), collapse = ", ")
  wanted <- paste0("a numeric array [", shape, "]")
  if (missing(x)) {
    stop_argument(name, wanted, call = call)
  }
  actual <- dim(x) %||% length(x)
  fits <- length(actual) == length(extents) && all(actual == extents, na.rm = TRUE)
  if (!is.numeric(x) || !fits || actual[length(actual)] == 0) {
    stop_argument(name, wanted, x, call)
  }
  check_finite(x, name, call)
}

# `coefficients` is `[n, regressor, draw]` with the lags first. `exogenous` holds the other
# regressors in named columns; a single row stands for all periods.
draws_model <- function(Sigma, coefficients, p, names, series, exogenous, log_density, call) {
  n <- nrow(Sigma)
  count <- dim(Sigma)[3]
  if (!is.null(series) && (ncol(series$values) != n || nrow(series$values) <= p)) {
    stop_locsvar("bad_data", c(
      paste0("These draws need `data` with ", n, " series and more than ", counted(p, "row"), "."),
      i = "Give the data that the draws came from, with the presample."
    ), call)
  }
  variables <- agreed_names(c(names, list(colnames(series$values))), n, call)
  for (draw in backend("doubtful_covariances", list(Sigma = Sigma + 0), call = call)) {
    check_covariance(Sigma[, , draw], paste("Draw", draw, "of `Sigma`"), variables, call)
  }
  means <- list(rowMeans(coefficients, dims = 2))
  model <- new_model(variables, p, "draws")
  if (!is.null(series)) {
    colnames(series$values) <- variables
    exogenous <- exogenous %||% matrix(0, 1, 0)
    rows <- rep_len(seq_len(nrow(exogenous)), nrow(series$values) - p)
    model <- data_model(series, p, exogenous[rows, , drop = FALSE], "draws")
    model$residuals <- explained_data(model) - regressor_matrix(model) %*% t(means[[1]])
  }
  model$type <- if ("const" %in% colnames(exogenous)) "const" else "none"
  model$draws <- list(
    Sigma = array(as.double(Sigma), c(n, n, 1, count)),
    coefficients = array(as.double(coefficients), c(n, ncol(coefficients), 1, count)),
    proxy_cov = array(0, c(0, n, count)),
    p = model$p,
    log_density = if (!is.null(log_density)) as.double(log_density)
  )
  set_parameters(model, list(rowMeans(Sigma, dims = 2)), means, colnames(exogenous))
}

# The series behind a regression: its first row of lags holds the presample, newest first.
regression_series <- function(explained, lagged, p) {
  presample <- matrix(lagged[1, ], p, ncol(explained), byrow = TRUE)
  values <- rbind(presample[rev(seq_len(p)), , drop = FALSE], unname(explained))
  list(values = values, rows = seq_len(nrow(values)))
}

# BVAR keeps `beta[draw, regressor, variable]` with the constant first, and `sigma[draw, , ]`.
bvar_model <- function(x, call) {
  field <- function(name) if (is.list(x)) x[[name]]
  beta <- field("beta")
  check_draws(beta, "model$beta", c(draw = NA, regressor = NA, n = NA), call)
  n <- dim(beta)[3]
  p <- (ncol(beta) - 1) %/% n
  check_draws(beta, "model$beta", c(draw = max(1, nrow(beta)), regressor = n * p + 1, n = n), call)
  check_draws(x$sigma, "model$sigma", c(draw = nrow(beta), n = n, n = n), call)
  meta <- if (is.list(x$meta)) x$meta
  series <- if (is_regression(meta[["Y"]], meta[["X"]], n, ncol(beta))) {
    regression_series(meta$Y, meta$X[, -1, drop = FALSE], p)
  }
  coefficients <- aperm(beta[, c(seq_len(n * p) + 1, 1), , drop = FALSE], 3:1)
  names <- list(if (length(x$variables) == n) x$variables)
  draws_model(aperm(x$sigma, 3:1), coefficients, p, names, series, cbind(const = 1), NULL, call)
}

is_regression <- function(explained, regressors, n, k) {
  has_shape <- function(x, columns) {
    is.numeric(x) && identical(dim(x), as.integer(c(nrow(explained), columns))) && all(is.finite(x))
  }
  has_shape(explained, n) && has_shape(regressors, k) && nrow(explained) > 0
}
