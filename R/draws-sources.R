# Descriptions of where reduced-form draws come from. They are plain lists, which the backend
# turns into samplers and which can be sent to other processes.

check_has_posterior <- function(model, scheme, call) {
  obstacle <- if (model$origin == "draws" || !is_labelled(scheme)) {
    NULL
  } else if (is_separated(model)) {
    paste0("There is no posterior sampler for shocks separated by ", law_of(model)$label, ".")
  } else if (has_equalities(scheme)) {
    "The change in variances already fixes the shocks, so no draw meets the equalities."
  }
  if (!is.null(obstacle)) {
    remedy <- paste0(
      "Use `bootstrap_svar()`", if (is_separated(model)) ", or give draws from bsvars", "."
    )
    stop_locsvar("bad_argument", c(obstacle, i = remedy), call)
  }
}

# With `one_structure`, the same shocks are uncorrelated in all of several regimes.
posterior_source <- function(model, prior, burn, call = caller_env(), one_structure = FALSE) {
  check_object(prior, "locsvar_prior", "prior", "a prior such as `prior_flat()`", call)
  burn <- check_count(burn, "burn", min = 0, call = call)
  if (model$origin == "draws") {
    if (prior$kind != "flat") {
      message <- "`model` holds draws made under their own prior, so `prior` cannot apply."
      stop_locsvar("bad_argument", c(message, i = "Leave `prior` out."), call)
    }
    return(list(kind = "given", label = "given draws", draws = model$draws))
  }
  check_has_data(model, "a posterior", call)
  if (is_cointegrated(model)) {
    check_unconstrained(model, "The posterior sampler", "`bootstrap_svar()` keeps it.", call)
  }
  label <- prior_label(prior)
  if (length(open_hyperparameters(prior)) > 0) {
    prior <- tuned_prior(prior, model, call)
    label <- paste0(label, " with ", minnesota_settings(prior))
  }
  source <- c(
    list(
      kind = "posterior", label = label, design = model_design(model), one_structure = one_structure
    ),
    prior_dummies(prior, model, call)
  )
  is_joint <- !model$lags_break || prior$kind != "flat" || one_structure
  if (!is.null(model$free) || model$regimes > 1 && is_joint) {
    check_gibbs(model, prior, call)
    source[c("kind", "burn")] <- list("gibbs", burn)
  }
  source
}

# A flat prior on `A0` has `det(A0)^n` more than that on the first regime's covariance, as if that
# regime had `n` more observations of zero.
with_flat_a0 <- function(source, model) {
  n <- length(model$variables)
  none <- matrix(0, 0, count_regressors(model) + n)
  counts <- c(n, rep(0, model$regimes - 1))
  source$dummies <- lapply(counts, function(count) list(rows = none, count = count))
  replace(source, "label", "structural prior")
}

check_gibbs <- function(model, prior, call) {
  if (identical(model[["sigma_from"]], "proxies")) {
    remedy <- "`bootstrap_svar()` keeps them."
    check_unconstrained(model, "With `sigma_from`, the posterior sampler", remedy, call)
  }
  check_memory(3 * sum(model$free)^2, "The sampler for zero coefficients", "Use fewer lags.", call)
  if (!model$lags_break && model$regimes + (prior$kind != "flat") > 2) {
    check_pooled_size(model, call)
  }
  # Iterated GLS has passed the same check.
  for (regime in seq_len(if (prior$kind == "flat" && model$method != "ml") model$regimes else 0)) {
    if (!is.null(regime_dependence(model, regime))) {
      stop_locsvar("bad_data", c(
        paste("The flat prior's posterior is improper: the VAR can fit regime", regime, "exactly."),
        i = "Use `prior_minnesota()` or `prior_niw()`, fewer lags, or a longer regime."
      ), call)
    }
  }
}

bootstrap_source <- function(model, method, bias_correct, block_length, call = caller_env()) {
  method <- check_choice(method, "method", c("residual", "block"), call)
  bias_correct <- check_flag(bias_correct, "bias_correct", call)
  if (model$origin == "draws") {
    message <- "`model` holds draws from another sampler, whose estimator cannot be bootstrapped."
    stop_locsvar("bad_argument", c(message, i = "Use `sample_svar()` on them."), call)
  }
  check_has_data(model, "the bootstrap", call)
  if (isFALSE(model[["separation"]]$peer$is_replicable)) {
    message <- "The estimator behind this fit from svars is not one of `separate_shocks()`."
    stop_locsvar("bad_argument", c(message, i = "Bootstrap `separate_shocks(fit)` instead."), call)
  }
  if (is_cointegrated(model) && is.null(model[["cointegration"]])) {
    check_unconstrained(model, "The bootstrap", "Estimate the model with `cointegration`.", call)
  }
  if (is_cointegrated(model) && bias_correct) {
    check_unconstrained(model, "The bias correction", "Leave `bias_correct` out.", call)
  }
  block_length <- choose_block_length(model, method, block_length, call)
  label <- if (method == "block") paste("moving-block bootstrap with blocks of", block_length)
  list(
    kind = "bootstrap",
    label = paste0(if (bias_correct) "bias-corrected ", label %||% "residual bootstrap"),
    design = model_design(model), block_length = block_length, bias_correct = bias_correct
  )
}

choose_block_length <- function(model, method, block_length, call) {
  if (method == "residual") {
    if (!is.null(block_length)) {
      message <- "`block_length` has no meaning for the residual bootstrap."
      stop_locsvar("bad_argument", c(message, i = "Add `method = \"block\"`."), call)
    }
    return(1L)
  }
  shortest <- min(tabulate(model$regime))
  # Long blocks leave few to draw from, and make bands too narrow unless volatility needs them.
  count <- length(model$regime)
  long <- max(1, min(round(5.03 * count^0.25), shortest %/% 4))
  short <- max(1, min(round(count^(1 / 3)), shortest %/% 10))
  usual <- block_length %||% if (has_clustered_volatility(model, long)) long else short
  check_count(usual, "block_length", max = shortest %/% 2, call = call)
}

# Whether the sizes of the residuals, by rank within their regime and the proxies' stretch of it,
# have a positive sum of autocorrelations over half a block, at the 1% level.
has_clustered_volatility <- function(model, block_length) {
  sizes <- stats::mahalanobis(model$residuals, FALSE, crossprod(model$residuals), tol = 0)
  seen <- if (is.null(model$proxies)) 0 else cumsum(rowSums(!is.na(model$proxies)))
  stretch <- paste(model$regime, seen > 0 & seen < max(seen))
  ranks <- stats::ave(sizes, stretch, FUN = function(own) (rank(own) - 0.5) / length(own))
  lags <- ceiling(block_length / 2)
  correlations <- stats::acf(ranks, lags, plot = FALSE)$acf[-1]
  isTRUE(sum(correlations) * sqrt(length(ranks) / lags) > stats::qnorm(0.99))
}

# `x` has a column for each series of a Markov chain.
effective_sample_size <- function(x) {
  backend("effective_sample_size", list(x = as.matrix(x) + 0))
}
