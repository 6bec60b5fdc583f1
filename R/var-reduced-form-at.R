#' A reduced form with known parameters
#'
#' Makes a model from parameters instead of data, to study identification or to solve a calibrated
#' model. It has no data, so it cannot be sampled or bootstrapped.
#'
#' @param Sigma The covariance matrix of the residuals, or a list with one for each regime. Its
#'   names, or else those of `lags` or `proxy_cov`, name the variables.
#' @param lags A list of the lag matrices, each with a row for each equation, or an array
#'   `[n, n, lag]`. With several regimes it may be a list of such lists, one for each.
#' @param proxy_cov The covariances of proxies with the residuals: proxies by variables, or a
#'   vector for one proxy. With several regimes they are taken to be those of the first.
#' @inheritParams reduced_form
#' @return A `locsvar_model`, as from [reduced_form()].
#' @examples
#' Sigma <- matrix(c(0.49, -0.14, -0.14, 0.13), 2, dimnames = list(NULL, c("price", "quantity")))
#' reduced_form_at(Sigma, lags = list(diag(0.5, 2)))
#'
#' # Two regimes
#' reduced_form_at(list(Sigma, Sigma + diag(c(1, 0))))
#' @export
reduced_form_at <- function(Sigma, lags = list(), proxy_cov = NULL, ...) {
  call <- current_env()
  check_dots_empty(...)
  if (missing(Sigma) || length(Sigma) == 0) {
    stop_argument("Sigma", "a covariance matrix or a list of them", Sigma, call)
  }
  Sigma <- matrix_list(Sigma)
  n <- NROW(Sigma[[1]])
  Sigma <- lapply(Sigma, check_matrix, "Sigma", n, n, call)
  sets <- lag_sets(lags, length(Sigma), n, call)
  if (!is.null(proxy_cov)) {
    proxy_cov <- if (is.numeric(proxy_cov) && is.null(dim(proxy_cov))) t(proxy_cov) else proxy_cov
    proxy_cov <- check_matrix(proxy_cov, "proxy_cov", max(1, NROW(proxy_cov)), n, call)
  }
  names <- c(lapply(Sigma, colnames), lapply(c(Sigma, unlist(sets, FALSE)), rownames))
  variables <- agreed_names(c(names, list(colnames(proxy_cov))), n, call)
  for (regime in seq_along(Sigma)) {
    label <- paste0("`Sigma`", if (length(Sigma) > 1) paste(" of regime", regime))
    Sigma[[regime]] <- check_covariance(Sigma[[regime]], label, variables, call)
  }
  model <- new_model(
    variables, length(sets[[1]]), "parameters",
    regimes = length(Sigma), lags_break = length(sets) > 1
  )
  if (!is.null(proxy_cov)) {
    proxies <- series_names(rownames(proxy_cov), nrow(proxy_cov), "proxy", "proxy_cov", call)
    model$proxy_cov <- structure(proxy_cov, dimnames = list(proxies, variables))
    model$proxy_shares <- matrix(0, length(proxies), length(Sigma), dimnames = list(proxies, NULL))
    model$proxy_shares[, 1] <- 1
  }
  set_parameters(model, Sigma, lapply(sets, function(set) matrix(as.double(unlist(set)), n)))
}

# A list, one matrix, or an array whose last dimension counts the matrices, as a list.
matrix_list <- function(x) {
  if (is.array(x) && length(dim(x)) == 3) {
    slice <- function(i) matrix(x[, , i], nrow(x), ncol(x), dimnames = dimnames(x)[1:2])
    return(lapply(seq_len(dim(x)[3]), slice))
  }
  if (is.null(x) || (rlang::is_bare_list(x) && !is.array(x))) unname(as.list(x)) else list(x)
}

# One list of lag matrices, or one for each regime, in a list.
lag_sets <- function(lags, regimes, n, call) {
  nested <- rlang::is_bare_list(lags) && length(lags) > 0 &&
    all(vapply(lags, rlang::is_bare_list, TRUE))
  sets <- if (nested) unname(lags) else list(matrix_list(lags))
  if (nested && (length(sets) != regimes || any(lengths(sets) != length(sets[[1]])))) {
    stop_locsvar("bad_argument", c(
      paste0("`lags` needs a list for each of the ", counted(regimes, "regime"), " of `Sigma`."),
      i = "Give them all the same number of lags, or give one list of matrices for all regimes."
    ), call)
  }
  lapply(sets, lapply, check_matrix, "lags", n, n, call)
}

check_matrix <- function(x, name, rows, columns, call) {
  if (is.data.frame(x)) {
    x <- as.matrix(x)
  }
  if (!is.numeric(x) || !is.matrix(x) || any(dim(x) != c(rows, columns))) {
    stop_argument(name, paste("made of numeric", rows, "by", columns, "matrices"), x, call)
  }
  check_finite(x, name, call)
  matrix(as.double(x), rows, columns, dimnames = dimnames(x))
}

check_finite <- function(x, name, call) {
  for (bad in utils::head(which(is.na(x) | abs(x) > 1e250), 1)) {
    place <- paste(arrayInd(bad, dim(x) %||% length(x)), collapse = ", ")
    stop_locsvar("bad_data", c(
      paste0("`", name, "` has ", format(x[[bad]]), " at [", place, "]."),
      i = "Every entry must be a finite number, below 1e250 in size."
    ), call)
  }
}

# The variables' names from several places that may each give them.
agreed_names <- function(candidates, n, call) {
  if (n < 2) {
    stop_locsvar("bad_data", "A VAR needs two variables or more, so `Sigma` is too small.", call)
  }
  candidates <- Filter(Negate(is.null), candidates)
  for (other in candidates[-1]) {
    if (setequal(other, candidates[[1]]) && any(other != candidates[[1]], na.rm = TRUE)) {
      stop_locsvar("bad_data", c(
        paste0(
          "The variables come in two orders: ", enumerate(quoted(candidates[[1]])), ", and then ",
          enumerate(quoted(other)), "."
        ),
        i = "Put them in the same order in every matrix."
      ), call)
    }
  }
  series_names(if (length(candidates) > 0) candidates[[1]], n, "y", "Sigma", call)
}

# Returns the matrix made exactly symmetric.
check_covariance <- function(Sigma, label, variables, call, class = "bad_data") {
  deviations <- sqrt(abs(diag(Sigma)))
  lopsided <- which(abs(Sigma - t(Sigma)) > 1e-7 * outer(deviations, deviations), arr.ind = TRUE)
  if (nrow(lopsided) > 0) {
    pair <- enumerate(quoted(variables[sort(lopsided[1, ])]))
    stop_locsvar(class, c(
      paste0(label, " is not symmetric: its two entries for ", pair, " differ."),
      i = "Give the full matrix, not a factor or a triangle of it."
    ), call)
  }
  culprits <- singular_variables(Sigma)
  if (length(culprits) > 0) {
    stop_locsvar(class, c(
      paste0(label, " is not positive definite, in ", enumerate(quoted(variables[culprits])), "."),
      i = "Its diagonal must be positive, and no row may be a combination of the others."
    ), call)
  }
  (Sigma + t(Sigma)) / 2
}
