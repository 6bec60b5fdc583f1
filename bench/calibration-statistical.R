# Bands and tests for shocks that their distribution separates. Words on the command line choose
# parts (`bands`, `support`, `likelihood`), methods (such as `garch`) and lengths (`200`, `600`).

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
  c(tapply(holds, bands$horizon > 0, mean), mean(holds[is_own]), warned)
}

band_cell <- function(row, size) {
  by <- sub(",.*", "", row)
  sampler <- if (endsWith(row, "posterior")) sample_svar else bootstrap_svar
  cost <- c(distance_covariance = size$periods / 100, markov = 1.7, transition = 1.7)[by]
  samples <- count_samples(100 / max(cost, 1, na.rm = TRUE))
  shares <- replicate(samples, band_shares(sampled(by, size), sampler))
  shares <- rowMeans(shares)
  coverage <- paste(marked(shares[1:3], c(85, 95)), collapse = " / ")
  paste0(coverage, " (", round(100 * shares[4]), ")")
}

# Two normal shocks with one volatility, and a third that the method can use.
spherical_pair <- function(by, periods) {
  shocks <- planted_shocks(by, periods, 3, alike = TRUE)
  cbind(shocks[, 1:2] / sqrt(stats::rchisq(periods, 6) / 4), shocks[, 3])
}

# How often all shocks pass for identified where two of them are not; the same with fat tails; and
# where all are.
support_cell <- function(by, size) {
  passes <- function(samples, ...) {
    one_sample <- function(k) {
      verdict <- identification(sampled(by, size, ...), restrictions(shocks = "y1"))
      all(verdict$candidates$identified)
    }
    mean(vapply(seq_len(count_samples(samples)), one_sample, NA))
  }
  samples <- if (by == "distance_covariance") 1e4 / size$periods else 100
  by_variances <- !by %in% c("student_t", "distance_covariance")
  false <- c(
    passes(samples, alike = TRUE),
    if (by_variances) passes(samples, alike = TRUE, innovations = student) else
      passes(samples, shocks_of = function() spherical_pair(by, size$periods))
  )
  power <- round(100 * passes(samples / 4))
  paste0(paste(marked(false, c(0, 8), 1), collapse = " / "), " (", power, ")")
}

lower <- ifelse(upper.tri(diag(3)), 0, NA)
hypotheses <- list(
  recursive = list(restrictions = restrictions(A0 = lower), impact = solve(fill_pattern(lower))),
  "one structure" = list(restrictions = restrictions(), impact = mixing)
)
likelihood_cell <- function(row, size) {
  case <- hypotheses[[sub(".*, ", "", row)]]
  p_values <- replicate(count_samples(120), {
    model <- sampled(sub(",.*", "", row), size, case$impact)
    tryCatch(locsvar_bad_data = function(refusal) c(NA, NA), {
      solutions <- suppressWarnings(solve_svar(model, case$restrictions))
      test <- function(...) suppressWarnings(lr_test(solutions, ...))$p.value
      # With 19 replications a 5% test is exact, as it is with the usual 999.
      c(test(draws = 19, seed = NULL), test(method = "chisq"))
    })
  })
  rates <- rowMeans(p_values <= 0.05, na.rm = TRUE)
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
  likelihood = function() {
    rows <- paste0(setdiff(methods, "distance_covariance"), ", recursive")
    rows <- c(rows, with_breaks("breaks, one structure"))
    print_table(
      "Likelihood ratio (by the chi-squared distribution)", by_method(rows, likelihood_cell)
    )
  }
)
for (table in chosen(tables)) table()
