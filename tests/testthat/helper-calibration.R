# Simulated samples from known structures, and how often a band holds the truth. The tests run a
# slice of what bench/calibration.R runs in full.

calibration_horizons <- c(0, 2, 6)

# A `size` has the number of `variables`, `periods` and fitted `lags`, and the largest `root`.
calibration_size <- function(variables, periods, lags, root = 0.7) {
  list(variables = variables, periods = periods, lags = lags, root = root)
}

# Two lags that matter, and zeros for the rest.
calibration_lags <- function(size) {
  n <- size$variables
  lags <- list(diag(seq(0.8, 0.4, length.out = n)) + 0.12 * sin(outer(1:n, 2 * (1:n), "+")))
  lags[[2]] <- 0.06 * cos(outer(2 * (1:n), 1:n, "+")) - diag(0.1, n)
  companion <- rbind(do.call(cbind, lags), diag(1, n, 2 * n))
  shrink <- size$root / max(Mod(eigen(companion)$values))
  c(list(shrink * lags[[1]], shrink^2 * lags[[2]]), rep(list(diag(0, n)), size$lags - 2))
}

# Values for the free entries of a pattern.
fill_pattern <- function(pattern) {
  values <- 0.55 * sin(3 * row(pattern) + 5 * col(pattern)^2)
  values <- sign(values) * pmax(abs(values), 0.25)
  diag(values) <- 1
  ifelse(is.na(pattern), values, pattern)
}

# Each kind of model gives its `restrictions`, a structure that meets them as `impact`, and perhaps
# a `proxy` for the first shock, the shocks' `deviations` in a later regime, or its `later` impact.
calibration_models <- function(size) {
  n <- size$variables
  lower <- ifelse(upper.tri(diag(n)), 0, NA)
  dense <- fill_pattern(matrix(NA, n, n))
  on_a0 <- function(pattern) {
    list(restrictions = restrictions(A0 = pattern), impact = solve(fill_pattern(pattern)))
  }
  ab <- function(a, b) {
    impact <- solve(fill_pattern(a), fill_pattern(b))
    list(restrictions = ab_restrictions(a, b), impact = impact)
  }
  proxied <- function(proxy, ...) {
    first <- restrictions("proxy[1, -1] == 0", shocks = "y1")
    list(restrictions = first, impact = dense, proxy = proxy, ...)
  }
  noisy <- function(shock, noise = 1) shock / stats::sd(shock) + noise * stats::rnorm(length(shock))
  seen_last <- function(count, noise) {
    function(shock) c(rep(NA, length(shock) - count), noisy(utils::tail(shock, count), noise))
  }
  calibrated <- replace(lower, cbind(1, 2), 0.3)
  fiscal_a <- replace(lower, cbind(c(1:n, 1, 2), c(1:n, 3, 1)), c(rep(1, n), -0.6, 0))
  fiscal_b <- replace(diag(NA, n), cbind(1, 2), NA)
  multiplier <- solve(diag(n) - Reduce(`+`, calibration_lags(size)))
  list(
    "Recursive zeros" = on_a0(lower),
    "Cyclic zeros" = on_a0(replace(lower, cbind(c(1, 2, 2, 3), c(2, 3, 1, 2)), c(NA, NA, 0, 0))),
    "Long-run zeros" = list(
      restrictions = restrictions(long_run = lower),
      impact = solve(multiplier, t(chol(tcrossprod(multiplier %*% dense))))
    ),
    "Calibrated value" = list(
      restrictions = restrictions(impact = calibrated), impact = fill_pattern(calibrated)
    ),
    "AB" = ab(fiscal_a, fiscal_b),
    "Over-identified zeros" = c(on_a0(replace(lower, cbind(3, 1), 0)), over = TRUE),
    "Over-identified AB" = c(ab(replace(fiscal_a, cbind(3, 2), 0), fiscal_b), over = TRUE),
    "Strong proxy" = proxied(noisy),
    "Censored proxy" = proxied(function(shock) {
      noisy(shock, 0.5) * (stats::runif(length(shock)) < 0.25)
    }),
    "Proxy in a volatile third" = proxied(
      seen_last(size$periods %/% 3, 0.7), deviations = rep(sqrt(10), n), start = 2 / 3
    ),
    "Proxy in 30 periods" = proxied(seen_last(30, 0.4)),
    "Break in variances" = list(
      restrictions = restrictions("variance_rank[1] == 1", shocks = "y1"), impact = dense,
      deviations = sqrt(c(0.25, seq(2, 5, length.out = n - 1))), start = 0.3, breaks = TRUE
    ),
    "Break in structure" = list(
      restrictions = restrictions(A0 = lower, changes = "structure"), start = 0.4, breaks = TRUE,
      impact = solve(fill_pattern(lower)), later = 2 * fill_pattern(lower), lags_break = TRUE
    )
  )
}

# Models with their `lags` and one true over-identifying restriction.
over_identified_models <- function(size) {
  n <- size$variables
  lags <- calibration_lags(size)
  lower <- ifelse(upper.tri(diag(n)), 0, NA)
  # A recursive model in which the first shock's impacts meet one more zero, on `row`.
  with_zero <- function(restriction, row) {
    impact <- fill_pattern(lower)
    impact[2, 1] <- -sum(row[-2] * impact[-2, 1]) / row[2]
    list(restrictions = restrictions(restriction, impact = lower), impact = impact)
  }
  lagged <- with_zero("irf[2, 1, 1] == 0", lags[[1]][2, ])
  coefficient <- solve(fill_pattern(lower))
  coefficient[3, 2] <- -sum(coefficient[3, -2] * lags[[1]][-2, 2]) / lags[[1]][2, 2]
  models <- calibration_models(size)
  cases <- list(
    "Zeros in A0" = models[["Over-identified zeros"]], "AB" = models[["Over-identified AB"]],
    "Later response" = lagged,
    "Lagged coefficient" = list(
      restrictions = restrictions("A[3, 2, 1] == 0", impact = lower), impact = solve(coefficient)
    ),
    "Long-run zero" = with_zero("long_run[2, 1] == 0", solve(diag(n) - Reduce(`+`, lags))[2, ]),
    "Proxy" = list(
      restrictions = restrictions("proxy[1, 2] == 0", impact = lower),
      impact = fill_pattern(lower), proxy = models[["Strong proxy"]]$proxy
    ),
    "Across a break" = utils::modifyList(models[["Break in structure"]], list(
      restrictions = NULL, later = fill_pattern(lower) * (1 + diag(n)), lags_break = FALSE
    ))
  )
  cases[["Across a break"]]$impact <- fill_pattern(lower)
  cases[["Across a break"]]$restrictions <- restrictions(
    "impact[2, 1, regime = 1] == impact[2, 1, regime = 2]", impact = lower, changes = "structure"
  )
  lapply(cases, with_lags, size)
}

# `case` is one of `calibration_models()`, with its `lags`. `innovations` draws standard shocks.
calibration_sample <- function(case, size, innovations = stats::rnorm, ...) {
  n <- size$variables
  total <- size$periods + size$lags
  burn <- 100
  late <- seq_len(burn + total) > burn + size$lags + round((case$start %||% 1) * size$periods)
  shocks <- matrix(innovations(n * (burn + total)), n)
  shocks[, late] <- shocks[, late] * (case$deviations %||% 1)
  series <- case$impact %*% shocks
  series[, late] <- (case$later %||% case$impact) %*% shocks[, late]
  coefficients <- do.call(cbind, case$lags)
  for (t in (size$lags + 1):ncol(series)) {
    series[, t] <- series[, t] + coefficients %*% c(series[, t - seq_len(size$lags)])
  }
  data <- matrix(t(series[, -seq_len(burn)]), total, dimnames = list(NULL, paste0("y", 1:n)))
  reduced_form(
    data, size$lags, ...,
    proxies = if (!is.null(case$proxy)) case$proxy(shocks[1, -seq_len(burn)]),
    breaks = if (isTRUE(case$breaks)) which(late)[1] - burn, lags_break = isTRUE(case$lags_break)
  )
}

# The true responses as [horizon, response, shock, regime], for the shocks of interest.
true_responses <- function(case, shocks, scaled) {
  n <- nrow(case$impact)
  one_regime <- function(impact) {
    impact <- impact[, seq_len(shocks), drop = FALSE] / if (scaled) impact[1, 1] else 1
    paths <- companion_responses(case$lags, impact, max(calibration_horizons))
    paths[calibration_horizons + 1, , , drop = FALSE]
  }
  paths <- lapply(c(list(case$impact), if (!is.null(case$later)) list(case$later)), one_regime)
  array(unlist(paths), c(length(calibration_horizons), n, shocks, length(paths)))
}

# The shares of the responses, on impact and later, whose 90% band holds the truth. Of several
# solutions the band is that of the nearest, with its shocks' signs; fixed responses do not count.
band_coverage <- function(fit, case, bands_of = solution_bands) {
  scaled <- !is.null(case$proxy)
  irfs <- impulse_responses(fit, calibration_horizons, scale = if (scaled) c(y1 = 1))
  truth <- true_responses(case, length(irfs$keys$shock), scaled)
  bands <- bands_of(irfs)
  common <- names(which(table(fit$solution) >= 0.1 * length(fit$counts)))
  score <- function(own) {
    centre <- array(own$lower + own$upper, dim(truth)) / 2
    signs <- sign(colSums(array(centre[1, , , ] * truth[1, , , ], dim(truth)[-1])))
    target <- c(truth) * rep(signs, each = prod(dim(truth)[1:2]))
    free <- own$upper - own$lower > 1e-8
    held <- own$lower <= target & target <= own$upper
    first <- own$horizon == 0
    c(
      distance = sum((centre - target)[first]^2),
      impact = mean(held[free & first]), later = mean(held[free & !first])
    )
  }
  scores <- vapply(split(bands, bands$solution)[common], score, numeric(3))
  scores[-1, which.min(scores["distance", ])]
}

with_lags <- function(case, size) {
  c(case, list(lags = calibration_lags(size)))
}

# For simulation-based calibration: `case` with its parameters drawn from a proper prior, which is
# then its field `prior`. The Minnesota prior takes its scale from the data, so only its lags are
# drawn. Explosive lags are drawn again, as are covariances at which the restrictions have no root.
drawn_from_prior <- function(case, size, kind) {
  n <- size$variables
  Sigma <- tcrossprod(case$impact)
  decay <- rep(seq_len(size$lags), each = n)
  mean <- diag(0.5, n, n * size$lags)
  # A stretch of other variances must not contradict the prior.
  df <- if (is.null(case$start)) 60 else n + 4
  covariance <- function() solve(stats::rWishart(1, df, solve(Sigma * (df - n - 1)))[, , 1])
  if (kind == "niw") {
    precision <- (decay / 0.1)^2 * diag(Sigma)
    case$prior <- prior_niw(cbind(mean, 0), c(precision, 100), Sigma * (df - n - 1), df)
    regimes <- lapply(seq_len(1 + isTRUE(case$breaks)), function(regime) covariance())
  } else {
    case$prior <- prior_minnesota(0.1, own_lag = 0.5)
    late <- (case$later %||% case$impact) * rep(case$deviations %||% 1, each = n)
    regimes <- list(Sigma + (1 - (case$start %||% 1)) * (tcrossprod(late) - Sigma))
    precision <- (decay / 0.1)^2 * diag(regimes[[1]])
  }
  noise <- matrix(stats::rnorm(length(mean)), n)
  root <- t(chol(Reduce(`+`, regimes) / length(regimes)))
  coefficients <- mean + root %*% noise / rep(sqrt(precision), each = n)
  case$lags <- lapply(seq_len(size$lags), function(lag) coefficients[, decay == lag])
  companion <- rbind(coefficients, diag(1, ncol(mean) - n, ncol(mean)))
  stable <- max(Mod(eigen(companion, only.values = TRUE)$values)) < 0.98
  keeps_structure <- kind == "minnesota" && !is.null(case$start)
  drawn <- if (stable && keeps_structure) case else if (stable) with_structure_at(case, regimes)
  drawn %||% drawn_from_prior(case[!names(case) %in% c("lags", "prior")], size, kind)
}

# `case` with a structure that fits these covariances, or NULL if there is none.
with_structure_at <- function(case, regimes) {
  factors <- lapply(regimes, function(Sigma) t(chol(Sigma)))
  if (!is.null(case$proxy)) {
    case$impact <- factors[[1]] %*% solve(t(chol(tcrossprod(case$impact))), case$impact)
  } else if (length(regimes) == 2 && !is.null(case$later)) {
    case[c("impact", "later")] <- factors
  } else if (length(regimes) == 2) {
    ratios <- eigen(tcrossprod(solve(factors[[1]], factors[[2]])), symmetric = TRUE)
    case$impact <- factors[[1]] %*% ratios$vectors[, rev(seq_along(ratios$values))]
    case$deviations <- sqrt(rev(ratios$values))
  } else if (!isTRUE(case$breaks)) {
    model <- reduced_form_at(regimes[[1]], case$lags)
    solutions <- solve_svar(model, case$restrictions, prove = FALSE)
    if (length(solutions) == 0) {
      return(NULL)
    }
    case$impact <- unname(solutions[[sample.int(length(solutions), 1)]]$impact)
  }
  case
}

# Each source of draws, as a function of a model and its case.
calibration_sources <- function(draws) {
  posterior <- function(prior) {
    function(model, case) {
      sample_svar(model, case$restrictions, draws, prior %||% case$prior, burn = 50)
    }
  }
  bootstrap <- function(...) {
    function(model, case) bootstrap_svar(model, case$restrictions, draws, ...)
  }
  list(
    flat = posterior(prior_flat()), niw = posterior(NULL), minnesota = posterior(NULL),
    structural = posterior(prior_structural()), residual = bootstrap(),
    block = bootstrap(method = "block"), corrected = bootstrap(bias_correct = TRUE)
  )
}

source_serves <- function(source, name, case) {
  if (source == "structural") {
    return(grepl("ive zeros|Cyclic|value|AB|Over", name))
  }
  !(isTRUE(case$over) && source %in% c("flat", "niw", "minnesota"))
}

# Means over `samples` of the coverage of bands and, after bias correction, of `confidence_sets()`,
# and the share that `warned`. A sample in which nothing is admissible covers nothing.
calibrate <- function(case, size, source, samples, draws = 300) {
  sampler <- calibration_sources(draws)[[source]]
  one_sample <- function(k) {
    own <- if (source %in% c("niw", "minnesota")) {
      drawn_from_prior(case, size, source)
    } else {
      with_lags(case, size)
    }
    warned <- FALSE
    note <- function(condition) {
      warned <<- warned || inherits(condition, "warning")
      tryInvokeRestart(if (inherits(condition, "warning")) "muffleWarning" else "muffleMessage")
    }
    fit <- tryCatch(
      withCallingHandlers(
        sampler(calibration_sample(own, size), own),
        locsvar_warning = note, locsvar_message = note
      ),
      locsvar_no_solution = function(error) NULL
    )
    if (is.null(fit)) {
      return(c(0, 0, 0, 0, 1))
    }
    sets_of <- function(irfs) suppressWarnings(confidence_sets(irfs))
    sets <- if (source == "corrected") band_coverage(fit, own, sets_of) else c(NA, NA)
    c(band_coverage(fit, own), sets, warned)
  }
  means <- rowMeans(vapply(seq_len(samples), one_sample, numeric(5)))
  stats::setNames(means, c("impact", "later", "sets_impact", "sets_later", "warned"))
}
