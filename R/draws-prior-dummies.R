# A prior as dummy observations: `rows` of regressors and variables, and the `count` of observations
# that they are worth. Each regime has its `dummies`, and the flat prior has none. With breaks,
# those `on_coefficients` belong to no regime.
prior_dummies <- function(prior, model, call, moments = prior_moments(prior, model, call)) {
  if (prior$kind == "flat") {
    return(list(dummies = list()))
  }
  root <- moments$precision_root
  on_coefficients <- rbind(cbind(root, root %*% t(moments$mean)), moments$observations)
  on_sigma <- cbind(matrix(0, nrow(moments$scale_root), ncol(root)), moments$scale_root)
  if (!isTRUE(all(abs(c(on_coefficients, on_sigma)) < 1e140))) {
    message <- "The prior is too tight or too far from the data to compute with."
    stop_locsvar("bad_argument", c(message, i = "Use less extreme values."), call)
  }
  if (model$regimes == 1) {
    count <- moments$df + nrow(on_coefficients)
    return(list(dummies = list(list(rows = rbind(on_coefficients, on_sigma), count = count))))
  }
  list(
    dummies = rep(list(list(rows = on_sigma, count = moments$df)), model$regimes),
    on_coefficients = list(rows = on_coefficients, count = nrow(on_coefficients))
  )
}

prior_moments <- function(prior, model, call) {
  moments_of <- if (prior$kind == "niw") niw_moments else minnesota_moments
  moments_of(prior, model, call)
}

niw_moments <- function(prior, model, call) {
  names <- dimnames(coefficient_sets(model)[[1]])
  check_prior_df(prior$df, length(names[[1]]), call)
  mean <- prior$mean
  if (length(mean) == 1) {
    mean <- matrix(mean, length(names[[1]]), length(names[[2]]))
  }
  transposed <- identical(dim(mean), rev(lengths(names))) &&
    (nrow(mean) != ncol(mean) || setequal(rownames(mean), names[[2]]))
  root <- function(name, labels) {
    x <- prior[[name]]
    if (!is.matrix(x)) {
      x <- diag(one_each(x, name, labels, call), length(labels))
    }
    chol(arrange_prior(x, name, list(labels, labels), call))
  }
  list(
    mean = arrange_prior(if (transposed) t(mean) else mean, "mean", names, call),
    precision_root = root("precision", names[[2]]),
    scale_root = root("scale", names[[1]]),
    df = prior$df
  )
}

# The residual deviation of each variable's own autoregression.
own_deviations <- function(model) {
  n <- length(model$variables)
  regressors <- regressor_matrix(model)
  explained <- explained_data(model)
  others <- n * model$p + seq_len(ncol(model$exogenous))
  vapply(seq_len(n), function(j) {
    own <- regressors[, c(j + n * (seq_len(model$p) - 1), others), drop = FALSE]
    fit <- stats::lm.fit(own, explained[, j], tol = 1e-11)
    sqrt(sum(fit$residuals^2) / fit$df.residual)
  }, numeric(1))
}

minnesota_moments <- function(prior, model, call, deviations = own_deviations(model)) {
  n <- length(model$variables)
  k <- count_regressors(model)
  weights <- deviations * rep(seq_len(model$p), each = n)^prior$decay / prior$tightness
  own_lag <- one_each(prior$own_lag, "own_lag", model$variables, call)
  list(
    mean = diag(own_lag, n, k),
    precision_root = diag(weights, n * model$p, k),
    observations = level_observations(prior, model, own_lag),
    scale_root = diag(deviations),
    df = n + 2
  )
}

# Periods in which nothing moves from the presample's mean (Giannone, Lenza and Primiceri, 2015,
# section 3): one for each variable in levels by itself, and one for all together.
level_observations <- function(prior, model, own_lag) {
  start <- colMeans(model$data[seq_len(model$p), , drop = FALSE])
  at_rest <- function(levels, others) {
    cbind(levels[, rep(seq_along(start), model$p), drop = FALSE], others, levels)
  }
  sums <- if (!is.null(prior[["sum_of_coefficients"]]) && any(own_lag != 0)) {
    alone <- diag(start)[own_lag != 0, , drop = FALSE]
    at_rest(alone, matrix(0, nrow(alone), ncol(model$exogenous))) / prior$sum_of_coefficients
  }
  initial <- if (!is.null(prior[["initial_observation"]])) {
    # Centred seasons average zero, and other regressors are taken as they start.
    others <- model$exogenous[1, ] * (regressor_roles(model) != "season")
    at_rest(t(start), t(others)) / prior$initial_observation
  }
  rbind(sums, initial)
}

# Where the user's names are the model's in another order, they decide.
label_order <- function(given, labels) {
  if (setequal(given, labels)) match(labels, given) else seq_along(labels)
}

one_each <- function(x, name, labels, call) {
  if (is.matrix(x) || !length(x) %in% c(1, length(labels))) {
    wanted <- paste0("one number, or one for each of ", enumerate(quoted(labels)))
    stop_argument(name, wanted, x, call)
  }
  if (any(names(x) %in% labels) && !setequal(names(x), labels)) {
    stop_locsvar("bad_argument", c(
      paste0("`", name, "` has no value for ", enumerate(quoted(setdiff(labels, names(x)))), "."),
      i = "Name them all, or none."
    ), call)
  }
  rep_len(x, length(labels))[label_order(names(x), labels)]
}

arrange_prior <- function(x, name, labels, call) {
  if (!identical(dim(x), lengths(labels))) {
    shape <- paste(lengths(labels), collapse = " by ")
    wanted <- paste0("a ", shape, " matrix, with columns for ", enumerate(quoted(labels[[2]])))
    stop_argument(name, wanted, x, call)
  }
  x[label_order(rownames(x), labels[[1]]), label_order(colnames(x), labels[[2]]), drop = FALSE]
}
