# What a user must know before printing a band. It is said once, when the draws are made, so that
# no path from them to a result misses it.

report_doubts <- function(fit, call) {
  structures <- as_structures(fit, call)
  if (!is.null(fit$ranks)) {
    common <- tabulate(fit$solution)[fit$solution] >= 0.05 * length(fit$counts)
    warn_indistinct(fit$model, fit$scheme, fit$ranks[, common, drop = FALSE])
  }
  report_mixed_signs(structures, call)
  warn_few_events(fit$model, fit$scheme)
  # The remedy for one cause leaves the others, so all are named.
  doubts <- c(bias_sentences(fit, below = 0.8), short_sample_sentences(fit), crowded_sentences(fit))
  if (!is.null(doubts)) {
    warn_locsvar("unreliable_bands", doubts)
  }
  if (!is.null(fit$burn)) {
    warn_slow_chain(fit)
  }
}

# Few residuals have too little spread in their squares, and few blocks have less still.
short_sample_sentences <- function(fit) {
  if (fit$kind != "bootstrap" || length(fit$counts) < 100) {
    return(NULL)
  }
  shortest <- min(tabulate(fit$model$regime))
  blocks <- grepl("block", fit$source, fixed = TRUE)
  if (is_cointegrated(fit$model) && shortest < if (has_long_run(fit)) 400 else 150) {
    c(
      paste0(
        "With ", counted(shortest, "observation"), ", the 90% bands of a cointegrated model ",
        if (shortest < 150) "cover about 70% to 85%." else
          "under long-run restrictions cover about 80% to 85% at short horizons."
      ),
      i = "Use a longer sample, or read the bands as too narrow."
    )
  } else if (has_biased_sizes(fit) && length(fit$model$regime) < 300) {
    c(
      paste0(
        "With ", counted(length(fit$model$regime), "observation"), ", 90% bands cover about 70% ",
        "to 80% for the size of a separated shock, and 80% to 90% for its impacts."
      ),
      i = "`scale` in `impulse_responses()` takes the size out."
    )
  } else if (shortest < if (blocks) 100 else 50) {
    c(
      paste0(
        "With ", counted(shortest, "observation"), if (fit$model$regimes > 1) " in a regime",
        ", the ", if (blocks) "block ", "bootstrap's 90% bands on impact cover about 85% or less."
      ),
      i = if (!is_separated(fit$model)) "Those of `sample_svar()` keep their level."
    )
  }
}

has_long_run <- function(fit) {
  "long_run" %in% fit$scheme$terms$quantity
}

has_biased_sizes <- function(fit) {
  by <- fit$model[["separation"]]$by
  !is.null(by) && by != "student_t"
}

# Long-run zeros rest on the sum of all lags, so they suffer from many regressors first.
crowded_sentences <- function(fit) {
  model <- fit$model
  is_shrunk <- fit$kind != "bootstrap" && !grepl("flat|structural", fit$source)
  if (is_shrunk || model$origin == "draws" || length(fit$counts) < 100) {
    return(NULL)
  }
  long_run <- fit$kind == "bootstrap" && has_long_run(fit)
  if (count_regressors(model) > length(model$regime) * if (long_run) 0.2 else 0.3) {
    c(
      paste0(
        "With ", counted(count_regressors(model), "regressor"), " for ",
        counted(length(model$regime), "observation"), ", 90% bands cover from 80% to 99%."
      ),
      i = "Use fewer lags, or `prior_minnesota()`."
    )
  }
}

# With fewer, the proxy's variance is itself a guess.
fewest_events <- 30

warn_few_events <- function(model, scheme) {
  terms <- scheme$terms
  used <- unique(terms$index[terms$quantity == "proxy"])
  if (is.null(model$proxies) || length(used) == 0) {
    return(invisible())
  }
  few <- proxy_strength(model)[used, ]
  few <- few[few$nonzero < fewest_events, ]
  if (nrow(few) > 0) {
    warn_locsvar("unreliable_bands", c(
      paste0(
        "The proxies have few values other than zero: ",
        enumerate(paste(few$nonzero, "for", quoted(few$proxy))), "."
      ),
      i = "The level of bands is then only approximate, and a posterior's can be conservative."
    ))
  }
}

warn_slow_chain <- function(fit) {
  count <- length(fit$counts)
  # A shorter run cannot tell how it mixes.
  size <- if (count >= 200) slowest_mixing(fit, coefficients = FALSE) else count
  if (size < min(count / 10, 400)) {
    warn_locsvar("slow_chain", c(
      paste0(
        "The Markov chain mixes slowly: its ", counted(count, "draw"), " are worth ", round(size),
        " independent ones, so the ends of bands are uncertain."
      ),
      i = "Ask for more `draws`, or use a tighter prior or `bootstrap_svar()`."
    ))
  }
}

# Draws of format 1 were made without that report.
report_untold_doubts <- function(x, call = caller_env()) {
  if (is.null(x$structures[["orient"]]) && !is.null(mixed_signs_note(x))) {
    report_mixed_signs(x$structures, call)
  }
}
