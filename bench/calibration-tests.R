# How often each 5% test rejects a true hypothesis, and how often weak_proxy_sets() covers.

library(locsvar)
source("bench/helper-calibration.R")

sizes <- chosen(c(study_sizes[1:2], crowded_size, study_sizes[3]))
by_size <- function(rows, cell, own = sizes) {
  table <- vapply(own, function(size) {
    set.seed(size$periods)
    vapply(rows, cell, "", size)
  }, character(length(rows)))
  matrix(table, length(rows), dimnames = list(rows, names(own)))
}

student <- function(count) stats::rt(count, 5) * sqrt(3 / 5)

# The test that all ratios are equal where they are, and that the lowest two are where only they
# are.
ratio_designs <- list(
  "Common lags" = list(), "Separate lags" = list(lags_break = TRUE),
  "Student's t shocks, 5 degrees" = list(innovations = student),
  "Short calm regime last" = list(late = TRUE)
)
ratio_cell <- function(name, size) {
  design <- ratio_designs[[name]]
  n <- size$variables
  case <- with_lags(calibration_models(size)[["Break in variances"]], size)
  case[c("lags_break", "start")] <- list(design$lags_break, if (isTRUE(design$late)) 0.7 else 0.3)
  rejects <- function(ratios, to) {
    case$deviations <- sqrt(ratios / if (isTRUE(design$late)) 16 else 1)
    tests <- test_variance_ratios(
      calibration_sample(case, size, design$innovations %||% stats::rnorm, method = "ols")
    )
    tests$p_value[tests$from == 1 & tests$to == to] < 0.05
  }
  measure <- function(samples) {
    c(
      mean(replicate(samples, rejects(rep(4, n), n))),
      mean(replicate(samples, rejects(c(4, 4, 4 * 5^seq_len(n - 2)), 2)))
    )
  }
  rates <- settled(measure, count_samples(500), c(2, 8), 1)
  paste(marked(rates, c(2, 8), 1), collapse = " / ")
}

proxy_designs <- list(
  "Irrelevant proxy" = function(shock) stats::rnorm(length(shock)),
  "First-stage F near 3" = function(shock) {
    shock * sqrt(3 / length(shock)) + stats::rnorm(length(shock))
  }
)
proxy_cell <- function(name, size) {
  models <- calibration_models(size)
  case <- with_lags(models[[name]] %||% models[["Strong proxy"]], size)
  case$proxy <- proxy_designs[[name]] %||% case$proxy
  truth <- true_responses(case, 1, scaled = TRUE)
  held <- function(model, small_sample) {
    sets <- weak_proxy_sets(
      model, case$restrictions, calibration_horizons, small_sample = small_sample
    )
    mean(mapply(in_pieces, c(truth), by_cell(sets))[-1])
  }
  shares <- rowMeans(replicate(count_samples(300), {
    model <- suppressWarnings(calibration_sample(case, size))
    c(suppressWarnings(held(model, FALSE)), held(model, TRUE))
  }))
  paste0(marked(shares[1], c(85, 95)), " (", round(100 * shares[2]), ")")
}

lr_cell <- function(name, size) {
  case <- over_identified_models(size)[[name]]
  p_values <- function() {
    model <- suppressWarnings(calibration_sample(case, size))
    solutions <- solve_svar(model, case$restrictions, prove = FALSE)
    chi_squared <- suppressWarnings(lr_test(solutions, method = "chisq"))
    # With 19 replications a 5% test is exact, as it is with the usual 999.
    c(lr_test(solutions, draws = 19, seed = NULL)$p.value, beside = chi_squared$p.value)
  }
  measure <- function(samples) rowMeans(replicate(samples, p_values()) <= 0.05)
  rates <- settled(measure, count_samples(250), c(2, 8), 1)
  paste0(marked(rates[1], c(2, 8), 1), " (", round(100 * rates[2]), ")")
}

proxied <- grep("roxy", names(calibration_models(sizes[[1]])), value = TRUE)
tables <- list(
  ratios = function() {
    print_table("Variance ratios: all equal / a pair", by_size(names(ratio_designs), ratio_cell))
  },
  proxies = function() {
    rows <- c(names(proxy_designs), proxied)
    print_table("Weak-proxy sets (with `small_sample = TRUE`)", by_size(rows, proxy_cell))
  },
  likelihood = function() {
    rows <- names(over_identified_models(sizes[[1]]))
    table <- by_size(rows, lr_cell, sizes[names(sizes) %in% names(study_sizes)])
    print_table("Likelihood ratio (by the chi-squared distribution)", table)
  }
)
for (table in chosen(tables)) table()
