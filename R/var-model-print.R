# What a reduced form says of itself.

#' @export
print.locsvar_model <- function(x, ...) {
  check_print_dots(...)
  model <- as_model(x)
  describe_model(model)
  if (!is.null(model$proxies)) {
    describe_proxies(proxy_strength(model))
  }
  cat("\nResidual standard deviations:\n")
  print_narrow(residual_deviations(model))
  invisible(x)
}

#' @rdname locsvar_model
#' @export
summary.locsvar_model <- function(object, lags = NULL, ...) {
  check_dots_empty(...)
  model <- as_model(object)
  fields <- list(
    model = model,
    deviations = residual_deviations(model),
    correlations = lapply(by_regime(model$Sigma), stats::cov2cor),
    largest_root = largest_roots(model),
    log_likelihood = if (has_likelihood(model)) logLik(model),
    proxies = if (!is.null(model$proxies)) proxy_strength(model),
    residual_tests = if (!is.null(model$data)) residual_tests(model, lags, current_env())
  )
  new_object(fields, "locsvar_model_summary")
}

#' @export
print.locsvar_model_summary <- function(x, ...) {
  check_print_dots(...)
  check_format(x)
  print(x$model)
  for (regime in seq_along(x$correlations)) {
    where <- if (x$model$regimes > 1) paste(" in regime", regime)
    cat("\nResidual correlations", where, ":\n", sep = "")
    print_narrow(round(x$correlations[[regime]], 3))
  }
  if (!is.null(x$proxies)) {
    cat("\nFirst-stage F statistics, by proxy and residual:\n")
    print_narrow(x$model$first_stage)
  }
  if (isTRUE(x$model[["cointegration"]]$rank > 0)) {
    cat("\nCointegrating relations:\n")
    print_narrow(t(x$model$cointegration$beta))
    cat("\nTheir loadings:\n")
    print_narrow(t(x$model$cointegration$alpha))
  }
  cat("\n")
  if (!is.null(x[["residual_tests"]])) {
    describe_residual_tests(x$residual_tests)
    lapply(oversized_test_sentence(x$model), say)
  }
  say(
    "Largest root of the companion matrix: ", enumerate(sprintf("%.4f", x$largest_root)),
    if (any(x$largest_root > 1 + 1e-8)) ", so the VAR is explosive", "."
  )
  if (!is.null(x$log_likelihood)) {
    fit <- x$log_likelihood
    values <- c("Log likelihood" = fit, AIC = stats::AIC(fit), BIC = stats::BIC(fit))
    say(paste(paste(names(values), sprintf("%.1f", values))[!is.na(values)], collapse = ", "), ".")
  }
  invisible(x)
}

print_narrow <- function(table) {
  print(table, digits = 4, width = min(getOption("width", 80), 80))
}

residual_deviations <- function(model) {
  deviations <- do.call(rbind, lapply(by_regime(model$Sigma), function(Sigma) sqrt(diag(Sigma))))
  rownames(deviations) <- if (model$regimes > 1) paste("Regime", seq_len(model$regimes)) else ""
  deviations
}

largest_root <- function(coefficients, p) {
  if (p == 0) {
    return(0)
  }
  n <- nrow(coefficients)
  companion <- rbind(coefficients[, seq_len(n * p)], diag(1, n * (p - 1), n * p))
  max(Mod(eigen(companion, symmetric = FALSE, only.values = TRUE)$values))
}

largest_roots <- function(model) {
  vapply(coefficient_sets(model), largest_root, 0, model$p)
}

method_label <- function(method) {
  c(ols = "least squares", fgls = "one step of GLS", ml = "iterated GLS")[[method]]
}

describe_model <- function(model) {
  say(
    "Reduced-form VAR in ", enumerate(model$variables), ", with ",
    enumerate(c(counted(model$p, "lag"), other_regressors(model))), "."
  )
  say(switch(model$origin,
    parameters = "The parameters are given; there are no data.",
    draws = paste0("The means of ", counted(dim(model$draws$Sigma)[4], "given draw"), "."),
    vec2var = "The levels form of a cointegrated VAR from vars.",
    paste0(
      "Estimated by ",
      if (is_cointegrated(model)) "Johansen's method" else
        method_label(if (uses_gls(model)) "ml" else model$method),
      if (model$lags_break) " in each regime",
      if (!is.null(model$free)) paste(", with", counted(sum(!model$free), "zero coefficient")),
      "."
    )
  ))
  for (sentence in cointegration_sentence(model)) say(sentence)
  for (regime in unique(model$regime)) {
    positions <- sample_positions(model)[model$regime == regime]
    say(
      if (model$regimes > 1) paste("Regime", regime) else "Sample", ": ",
      paste(period_labels(model, range(positions)), collapse = " to "), ", ",
      counted(length(positions), "observation"), "."
    )
  }
  if (length(model[["omitted"]]) > 0) {
    runs <- split(model$omitted, model$omitted - seq_along(model$omitted))
    label <- function(run) paste(period_labels(model, unique(range(run))), collapse = " to ")
    say("Left out of the likelihood: ", enumerate(vapply(runs, label, "")), ".")
  }
  if (is.null(model$proxies) && !is.null(model$proxy_cov)) {
    say("Proxies: ", enumerate(rownames(model$proxy_cov)), ".")
  }
}

other_regressors <- function(model) {
  names <- colnames(by_regime(model$exogenous_coefficients)[[1]])
  seasonal <- if (!is.null(model$season)) paste0("sd", seq_len(model$season - 1))
  exogenous <- setdiff(names, c("const", "trend", seasonal))
  c(
    if ("const" %in% names) "a constant",
    if ("trend" %in% names) "a trend",
    if (!is.null(seasonal)) paste("dummies for", model$season, "seasons"),
    if (length(exogenous) > 0) paste("exogenous", enumerate(exogenous, most = 6))
  )
}

describe_proxies <- function(strength) {
  for (proxy in split(strength, seq_len(nrow(strength)))) {
    say(
      "Proxy ", proxy$proxy, ": ", counted(proxy$observed, "observation"),
      if (proxy$nonzero < proxy$observed) paste0(", ", format_count(proxy$nonzero), " not zero"),
      "; first-stage F statistic ", format(proxy$statistic, digits = 3), ", for ", proxy$variable,
      if (proxy$statistic < weak_proxy_limit) " (weak)", ".",
      exdent = 2
    )
  }
}
