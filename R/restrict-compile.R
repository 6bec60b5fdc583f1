# Resolves restrictions against a model, into the plain list that the backend reads.
#
# Scalar restriction `k` says that numerator / denominator stands in `relation[k]` to zero. Their
# constants are `constant[k]` and `denominator[k]`, which is NA if there is no denominator, and
# their terms are those with `terms$restriction == k`. Positions start at 1.
compile_restrictions <- function(restrictions, model, call = caller_env()) {
  wanted <- "the result of `restrictions()` or `ab_restrictions()`"
  check_object(restrictions, "locsvar_restrictions", "restrictions", wanted, call)
  is_recursive <- inherits(restrictions, "locsvar_cholesky")
  restrictions <- with_recursive_zeros(restrictions, model$variables, call)
  if (is_recursive && is_separated(model)) {
    restrictions$changes <- "variances"
  }
  if (isTRUE(model[["bare"]])) {
    model <- implied_model(restrictions, model$variables)
  }
  setting <- restriction_setting(restrictions, model, call)
  from_patterns <- Map(
    pattern_comparisons, restrictions$patterns, names(restrictions$patterns),
    MoreArgs = list(setting = setting, call = call)
  )
  patterns <- if (!is.null(restrictions$ab)) ab_patterns(restrictions$ab, setting, call)
  from_ab <- if (!is.null(patterns)) {
    ab_comparisons(patterns, setting, refusal("A u = B e", call, "the model"))
  }
  comparisons <- c(restrictions$comparisons, do.call(c, unname(from_patterns)), from_ab)
  scalars <- with_common_trends(expand_comparisons(comparisons, setting, call), model, call)
  labelled <- setting$labelled
  if (labelled && !is.null(patterns) && is.null(from_ab)) {
    stop_locsvar("bad_restriction", c(
      "An AB-model with free entries off both diagonals cannot be imposed on separated shocks.",
      i = "Restrict `A0` or `impact` with `restrictions()`."
    ), call)
  }
  c(
    setting[c("variables", "shocks", "selected")],
    list(
      regimes = if (labelled) 1L else setting$regimes,
      lags = as.integer(setting$p),
      lags_break = setting$lags_break,
      normalize = restrictions$normalize %||% if (labelled) "signs" else "A0",
      labelled = labelled,
      normalize_sets = restrictions$normalize %||% "signs",
      history = history_for(scalars$terms, model)
    ),
    proxy_samples(model),
    scalars,
    list(ab = if (is.null(from_ab)) patterns, patterns = patterns)
  )
}

restriction_setting <- function(restrictions, model, call) {
  regimes <- model$regimes
  by_regime <- identical(restrictions$changes, "structure")
  if (regimes > 1 && !is.null(restrictions$ab)) {
    stop_locsvar("bad_restriction", c(
      "`ab_restrictions()` cannot be used on a model with breaks.",
      i = "Write the model with `restrictions(changes = \"structure\")`, or drop the breaks."
    ), call)
  }
  if (by_regime && count_regimes(model) > regimes) {
    stop_locsvar("bad_restriction", c(
      paste0("With ", law_of(model)$label, " all regimes have one structure."),
      i = "Leave `changes` out, or give known dates to `reduced_form(breaks = )`."
    ), call)
  }
  labelled <- is_separated(model) || regimes > 1 && !by_regime
  new_setting(model, resolve_shocks(restrictions$shocks, model$variables, call), labelled)
}

# The smallest model with these variables in which the restrictions have a meaning.
implied_model <- function(restrictions, variables) {
  terms <- do.call(c, lapply(restrictions$comparisons, comparison_terms))
  indices <- function(role) {
    Filter(Negate(is.null), lapply(terms, function(term) term$indices[[role]]))
  }
  # An absurd position is left for the range check to refuse.
  largest <- function(role) min(1000, max(1, abs(c(0, unlist(Filter(is.numeric, indices(role)))))))
  named <- unique(unlist(Filter(is.character, indices("proxy"))))
  count <- if (length(indices("proxy")) > 0) max(largest("proxy"), length(named)) else 0
  proxies <- make.unique(c(named, paste0("proxy", seq_len(count))))[seq_len(count)]
  has_break <- !is.null(restrictions$changes) || any(term_names(terms) %in% heteroskedastic_terms)
  list(
    variables = variables, bare = TRUE,
    p = largest("lag"),
    regimes = max(1 + has_break, largest("regime")),
    lags_break = length(indices("regime")) > 0 && !identical(restrictions$changes, "structure"),
    proxy_cov = matrix(0, count, length(variables), dimnames = list(proxies, NULL)),
    proxy_shares = matrix(0.5, count, 2)
  )
}

expand_comparisons <- function(comparisons, setting, call) {
  count <- 0
  expand <- function(comparison) {
    refuse <- refusal(format_comparison(comparison), call)
    scalars <- expand_comparison(comparison, setting, refuse)
    count <<- count + length(scalars$terms$shock)
    check_term_count(count, refuse)
    scalars
  }
  empty <- c(no_scalars, list(relation = character(), allowed = list()))
  bind_scalars(lapply(unname(comparisons), expand), empty)
}

expand_comparison <- function(comparison, setting, refuse) {
  operator <- comparison$operator
  describe <- function(...) comparison$text %||% format_comparison(comparison, ...)
  setting$compared <- compared_shocks(comparison_terms(comparison), setting, refuse)
  scalars <- expand_side(comparison_difference(comparison, refuse), describe, setting, refuse)
  if ("sum" %in% c(side_names(comparison$left), side_names(comparison$right))) {
    check_episodes_apart(scalars, refuse)
  }
  linear <- !term_names(comparison_terms(comparison)) %in% heteroskedastic_terms
  is_equation <- setting$labelled && operator == "==" && any(linear)
  obstacle <- if (is_equation) equality_obstacle(setting$model)
  if (!is.null(obstacle)) {
    refuse(obstacle[1], obstacle[-1])
  }
  ranks <- if (operator %in% c("==", "%in%")) ranks_wanted(comparison)
  if (!all(ranks %in% seq_along(setting$shocks))) {
    refuse(paste0("Ranks are whole numbers from 1 to ", length(setting$shocks), "."))
  }
  relation <- switch(operator,
    "==" = "zero",
    "%in%" = "one_of",
    ">" = ,
    "<" = "above",
    "at_least"
  )
  count <- length(scalars$text)
  allowed <- if (operator == "%in%") unique(ranks) else double()
  c(scalars, list(relation = rep(relation, count), allowed = rep(list(allowed), count)))
}
