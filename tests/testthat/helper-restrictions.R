# As much of a model as restrictions are resolved against.
outline_model <- function(...) {
  plain <- list(variables = c("infl", "gap", "ffr"), p = 2L, regimes = 1L, lags_break = FALSE)
  utils::modifyList(plain, list(...))
}

compiled <- function(..., model = outline_model()) {
  compile_restrictions(restrictions(...), model)
}

expect_refused <- function(code, text, class = "locsvar_bad_restriction") {
  error <- testthat::expect_error(code, class = class)
  testthat::expect_match(gsub("\\s+", " ", conditionMessage(error)), text, fixed = TRUE)
}

# The value of each scalar restriction's left side less its right, for a structure with this impact
# matrix in each regime, by the definitions of the terms.
restriction_values <- function(scheme, impacts, lags = list(), proxy_cov = NULL) {
  n <- length(scheme$variables)
  response <- function(impact, h) {
    paths <- list(impact)
    for (step in seq_len(h)) {
      used <- seq_len(min(step, length(lags)))
      paths <- c(list(Reduce(`+`, Map(`%*%`, lags[used], paths[used]), 0 * impact)), paths)
    }
    paths
  }
  value <- function(quantity, shock, regime, index, step) {
    impact <- impacts[[regime]]
    switch(quantity,
      A = solve(impact, c(list(diag(n)), lags)[[step + 1]], tol = 0)[shock, index],
      irf = response(impact, step)[[1]][index, shock],
      cum_irf = Reduce(`+`, response(impact, step))[index, shock],
      long_run = solve(diag(n) - Reduce(`+`, lags), impact)[index, shock],
      proxy = solve(impact, t(proxy_cov))[shock, index]
    )
  }
  terms <- scheme$terms
  fields <- terms[c("quantity", "shock", "regime", "index", "step")]
  values <- terms$weight * unlist(do.call(Map, c(list(value), fields)), use.names = FALSE)
  total <- function(k, below) sum(values[terms$restriction == k & terms$below == below])
  scalars <- seq_along(scheme$text)
  denominator <- scheme$denominator + vapply(scalars, total, 0, 1)
  (scheme$constant + vapply(scalars, total, 0, 0)) / ifelse(is.na(denominator), 1, denominator)
}
