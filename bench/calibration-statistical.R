# Bands and tests for shocks that their distribution separates. Words on the command line choose
# parts (`bands`, `support`, `volatility`, `likelihood`), methods (such as `garch`) and lengths
# (`200`, `600`).

library(locsvar)
source("bench/helper-calibration.R")
source("tests/testthat/helper-separated.R")

methods <- chosen(as.list(rlang::set_names(c(separation_methods, "breaks"))))
sizes <- chosen(list(
  "200 periods, 4 lags" = calibration_size(3, 200, 4),
  "600 periods, 2 lags" = calibration_size(3, 600, 2)
))
mixing <- planted_mixing(3)
lag <- diag(c(0.7, 0.5, 0.3)) + 0.1 * sin(outer(1:3, 2 * (1:3), "+"))
student <- function(count) unit_t(count, 6)

by_method <- function(rows, cell) {
  table <- vapply(sizes, function(size) {
    vapply(rows, function(row) {
      set.seed(size$periods + nchar(row))
      found <- cell(row, size)
      message(row, ", ", size$periods, " periods: ", found)
      found
    }, "")
  }, character(length(rows)))
  matrix(table, length(rows), dimnames = list(rows, names(sizes)))
}

# A sample that is refused gives no result to judge, so another takes its place.
sampled <- function(by, size, impact = mixing, shocks_of = NULL, ...) {
  for (attempt in 1:5) {
    shocks <- if (is.null(shocks_of)) planted_shocks(by, size$periods, 3, ...) else shocks_of()
    model <- planted_model(by, size$periods, impact, lag, size$lags, shocks = shocks)
    found <- tryCatch(separate_quietly(model, by), locsvar_bad_data = identity)
    if (!inherits(found, "error")) {
      return(found)
    }
    message("A sample was refused.")
  }
  stop(found)
}

# Every candidate has a band, which is held against the true shock that the candidate is nearest to.
band_shares <- function(model, sampler) {
  warned <- FALSE
  fit <- suppressWarnings(suppressMessages(withCallingHandlers(
    sampler(model, restrictions(shocks = "y1"), 150),
    locsvar_unreliable_bands = function(warning) warned <<- TRUE
  )))
  responses <- impulse_responses(fit, calibration_horizons)
  bands <- solution_bands(responses)
  loadings <- solve(mixing, matrix(bands$estimate[bands$horizon == 0], 3, byrow = TRUE))
  nearest <- apply(abs(loadings), 2, which.max)
  impact <- mixing[, nearest] * rep(sign(loadings[cbind(nearest, 1:3)]), each = 3)
  truth <- companion_responses(list(lag), impact, max(calibration_horizons))
  response <- match(bands$response, model$variables)
  own <- truth[cbind(bands$horizon + 1, response, bands$solution)]
  holds <- bands$lower <= own & own <= bands$upper
  # A shock's impact on its own variable is mostly a matter of its size.
  is_own <- bands$horizon == 0 & response == nearest[bands$solution]
  c(tapply(holds, bands$horizon > 0, mean), mean(holds[is_own]), warned = warned)
}

band_cell <- function(row, size) {
  by <- sub(",.*", "", row)
  sampler <- if (endsWith(row, "posterior")) sample_svar else bootstrap_svar
  cost <- c(distance_covariance = size$periods / 100, markov = 1.7, transition = 1.7)[by]
  samples <- count_samples(100 / max(cost, 1, na.rm = TRUE))
  measure <- function(count) rowMeans(replicate(count, band_shares(sampled(by, size), sampler)))
  # In shorter samples the misses are no matter of noise, and there is a warning.
  shares <- if (size$periods < 300) measure(samples) else settled(measure, samples)
  coverage <- paste(marked(shares[1:3], c(85, 95)), collapse = " / ")
  paste0(coverage, " (", round(100 * shares[4]), ")")
}

# Two normal shocks with one volatility, and a third that the method can use.
spherical_pair <- function(by, periods) {
  shocks <- planted_shocks(by, periods, 3, alike = TRUE)
  cbind(shocks[, 1:2] / sqrt(stats::rchisq(periods, 6) / 4), shocks[, 3])
}

# How often all shocks pass for identified without a warning and, `beside` that, at all.
passes <- function(samples, by, size, ...) {
  one_sample <- function(k) {
    table <- identification(sampled(by, size, ...), restrictions(shocks = "y1"))$candidates
    c(all(table$identified) && !any(table$may_share_volatility), beside = all(table$identified))
  }
  rowMeans(vapply(seq_len(samples), one_sample, logical(2)))
}

by_tails <- c("student_t", "distance_covariance")

# Where two shocks are not identified; the same with fat tails; and where all are.
support_cell <- function(by, size) {
  samples <- count_samples(100)
  false_passes <- function(...) {
    settled(function(count) passes(count, by, size, ...), samples, c(0, 8), 1)[[1]]
  }
  false <- c(
    false_passes(alike = TRUE),
    if (by %in% by_tails) false_passes(shocks_of = function() spherical_pair(by, size$periods)) else
      false_passes(alike = TRUE, innovations = student)
  )
  power <- round(100 * passes(ceiling(samples / 4), by, size)[[1]])
  paste0(paste(marked(false, c(0, 8), 1), collapse = " / "), " (", power, ")")
}

# The warning about a shared volatility, where it is due and where it is not.
volatility_designs <- list(
  "two share a volatility" = spherical_pair,
  "all grow calm together" = function(by, periods) {
    matrix(stats::rnorm(3 * periods), periods) * rep(c(2.5, 1), each = periods / 2)
  },
  independent = function(by, periods) planted_shocks(by, periods, 3)
)
volatility_cell <- function(row, size) {
  by <- sub(",.*", "", row)
  design <- volatility_designs[[sub(".*, ", "", row)]]
  samples <- count_samples(if (by == "student_t") 400 else 2e4 / size$periods)
  shares <- passes(samples, by, size, shocks_of = function() design(by, size$periods))
  paste(round(100 * rev(shares)), collapse = " / ")
}

lower <- ifelse(upper.tri(diag(3)), 0, NA)
hypotheses <- list(
  recursive = list(restrictions = restrictions(A0 = lower), impact = solve(fill_pattern(lower))),
  "one structure" = list(restrictions = restrictions(), impact = mixing)
)
likelihood_cell <- function(row, size) {
  case <- hypotheses[[sub(".*, ", "", row)]]
  p_values <- function() {
    model <- sampled(sub(",.*", "", row), size, case$impact)
    tryCatch(locsvar_bad_data = function(refusal) c(NA, beside = NA), {
      solutions <- suppressWarnings(solve_svar(model, case$restrictions))
      test <- function(...) suppressWarnings(lr_test(solutions, ...))$p.value
      # With 19 replications a 5% test is exact, as it is with the usual 999.
      c(test(draws = 19, seed = NULL), beside = test(method = "chisq"))
    })
  }
  measure <- function(count) rowMeans(replicate(count, p_values()) <= 0.05, na.rm = TRUE)
  rates <- settled(measure, count_samples(120), c(2, 8), 1)
  paste0(marked(rates[1], c(2, 8), 1), " (", round(100 * rates[2]), ")")
}

with_breaks <- function(row) if ("breaks" %in% methods) row
tables <- list(
  bands = function() {
    rows <- c(names(methods), with_breaks("breaks, posterior"))
    print_table("90% bands: on impact / later / own impact (warned)", by_method(rows, band_cell))
  },
  support = function() {
    title <- "False passes, with normal / fat tails (true passes)"
    print_table(title, by_method(names(methods), support_cell))
  },
  volatility = function() {
    rows <- c(t(outer(intersect(by_tails, methods), names(volatility_designs), paste, sep = ", ")))
    if (length(rows) > 0) {
      print_table("Passes / passes without a warning", by_method(rows, volatility_cell))
    }
  },
  likelihood = function() {
    rows <- paste0(setdiff(methods, "distance_covariance"), ", recursive")
    rows <- c(rows, with_breaks("breaks, one structure"))
    print_table(
      "Likelihood ratio (by the chi-squared distribution)", by_method(rows, likelihood_cell)
    )
  }
)
for (table in chosen(tables)) table()
