# External instruments: their rows, their covariance with the residuals, and their strength.

# Staiger and Stock's (1997) rule of thumb.
weak_proxy_limit <- 10

# Observations by proxies, NA where unobserved.
read_proxies <- function(proxies, series, positions, call, summed = FALSE) {
  role <- if (summed) "summed proxies" else "proxies"
  table <- align_series(proxies, series, "proxies", "proxy", call, role)
  report_tidying(table)
  values <- table$values[positions, , drop = FALSE]
  for (name in colnames(values)) {
    observed <- values[!is.na(values[, name]), name]
    label <- column_label(name, "proxies")
    if (length(observed) < 3) {
      span <- paste(period_labels(series, range(positions)), collapse = " to ")
      stop_locsvar("bad_data", c(
        paste0(label, " has ", counted(length(observed), "value"), " from ", span, "."),
        i = "A proxy needs at least three in the sample, after the lags. Check its dates."
      ), call)
    }
    if (diff(range(observed)) < 1e-100) {
      stop_locsvar("bad_data", c(
        paste(label, "is constant in the sample, so it is correlated with no shock."),
        i = "Drop it. If it marks events, put 0 and not NA in the other periods."
      ), call)
    }
  }
  values
}

with_sigma_from_proxies <- function(model, call) {
  if (is.null(model$proxies) || model$regimes > 1 || is_cointegrated(model)) {
    stop_locsvar("bad_argument", c(
      "`sigma_from = \"proxies\"` needs `proxies`, in a VAR in levels without breaks.",
      i = "Give them, or leave `sigma_from` out."
    ), call)
  }
  spanned <- diff(range(which(rowSums(!is.na(model$proxies)) > 0))) + 1
  if (spanned < shortest_regime(model, own_fit = TRUE)) {
    stop_locsvar("bad_data", c(
      paste0("The proxies span ", counted(spanned, "period"), ", too few to estimate `Sigma` on."),
      i = "That takes as many as regressors and variables together. Leave `sigma_from` out."
    ), call)
  }
  model$sigma_from <- "proxies"
  model
}

fit_proxies <- function(model, call) {
  seen <- !is.na(model$proxies)
  covariance <- backend("proxy_covariance", model[c("proxies", "residuals")], call = call)
  model$proxy_cov <- structure(covariance, dimnames = list(colnames(seen), model$variables))
  model$proxy_shares <- t(rowsum(seen + 0, model$regime)) / colSums(seen)
  colnames(model$proxy_shares) <- NULL
  fit <- stats::cor(model$proxies, model$residuals, use = "pairwise.complete.obs")^2
  model$first_stage <- (colSums(seen) - 2) * fit / (1 - fit)
  strength <- proxy_strength(model)
  weak <- strength[strength$statistic < weak_proxy_limit, ]
  if (nrow(weak) > 0) {
    warn_locsvar("weak_proxy", c(
      paste0(
        "Weak proxy: the largest first-stage F statistic is ",
        enumerate(paste(signif(weak$statistic, 3), "for", quoted(weak$proxy))), ", below ",
        weak_proxy_limit, "."
      ),
      i = "Responses that it identifies can be biased, and their bands too narrow.",
      i = paste(
        "`weak_proxy_sets()` allows for that, where one proxy serves one shock.",
        "With a very weak proxy its sets are conservative."
      )
    ))
  }
  model
}

# For each proxy, the residual that it explains best.
proxy_strength <- function(model) {
  data.frame(
    proxy = colnames(model$proxies),
    observed = colSums(!is.na(model$proxies)),
    nonzero = colSums(model$proxies != 0, na.rm = TRUE),
    variable = model$variables[apply(model$first_stage, 1, which.max)],
    statistic = apply(model$first_stage, 1, max),
    row.names = NULL
  )
}
