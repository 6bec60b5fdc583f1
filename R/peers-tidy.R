#' Tables for broom and the packages built on it
#'
#' `tidy()` and `glance()` work once the generics package is loaded, as it is with broom and with
#' table packages such as modelsummary.
#'
#' * `tidy(model, conf.int = FALSE, conf.level = 0.95)` has a row for each `term` in each equation,
#'   which is its `group`, with the `estimate`, `std.error`, `statistic` and `p.value`, and the
#'   `regime` if the coefficients break. Standard errors are those of least squares, or of GLS with
#'   breaks; with cointegration they take the relations as known. A model without data has none.
#' * `tidy(x, conf.level = 0.9)` of solutions or draws gives their [structural_parameters()], and of
#'   a result its values. Each row has a `term`, a `solution` and an `estimate`. For draws it also
#'   has `std.error`, `conf.low` and `conf.high`, from [solution_bands()], and the estimate is the
#'   point estimate for a bootstrap and the median for a posterior.
#' * `tidy(x)` of an [identified_set()], or of a result of one, has each `term` with its bounds.
#' * `tidy(x)` of a forecast has each `term` with its mean as the `estimate`, and its band as
#'   `conf.low` and `conf.high`.
#' * `glance(x)` has one row: the numbers of `variables`, `lags` and observations `nobs`, `logLik`,
#'   `AIC` and `BIC` of the reduced form; and the number of `solutions`, or that of `draws` and
#'   their `plausibility`.
#'
#' @template example-model
#' @examples
#' if (requireNamespace("generics", quietly = TRUE)) {
#'   print(head(generics::tidy(model)))
#'   generics::glance(solve_svar(model, nk))
#' }
#' @name tidiers
#' @rawNamespace
#' S3method(generics::tidy, locsvar_model, tidy_model)
#' S3method(generics::tidy, locsvar_solution, tidy_result)
#' S3method(generics::tidy, locsvar_solutions, tidy_result)
#' S3method(generics::tidy, locsvar_draws, tidy_result)
#' S3method(generics::tidy, locsvar_result, tidy_result)
#' S3method(generics::tidy, locsvar_identified_set, tidy_bounds)
#' S3method(generics::tidy, locsvar_bounds, tidy_bounds)
#' S3method(generics::tidy, locsvar_forecast, tidy_forecast)
#' S3method(generics::glance, locsvar_model, glance_model)
#' S3method(generics::glance, locsvar_solution, glance_structures)
#' S3method(generics::glance, locsvar_solutions, glance_structures)
#' S3method(generics::glance, locsvar_draws, glance_structures)
NULL

# Table packages pass arguments of their own to every method, so these take any.
# nolint start: object_name_linter. broom chooses these names.
tidy_model <- function(x, conf.int = FALSE, conf.level = 0.95, ...) {
  call <- current_env()
  model <- as_model(x, call)
  sets <- coefficient_sets(model)
  table <- expand.grid(
    term = colnames(sets[[1]]), group = model$variables, regime = seq_along(sets),
    KEEP.OUT.ATTRS = FALSE, stringsAsFactors = FALSE
  )
  spread <- coefficient_errors(model, call)
  table$estimate <- unlist(lapply(sets, t))
  table$std.error <- spread$errors
  table$statistic <- table$estimate / table$std.error
  table$p.value <- 2 * stats::pt(-abs(table$statistic), spread$degrees)
  if (check_flag(conf.int, "conf.int")) {
    level <- check_levels(conf.level, "conf.level", single = TRUE)
    half <- stats::qt((1 + level) / 2, spread$degrees) * table$std.error
    table[c("conf.low", "conf.high")] <- list(table$estimate - half, table$estimate + half)
  }
  if (!is.null(model$free)) {
    table <- `rownames<-`(table[c(t(model$free)), ], NULL)
  }
  table[c(setdiff(names(table), "regime"), if (length(sets) > 1) "regime")]
}

tidy_result <- function(x, conf.int = TRUE, conf.level = 0.9, ...) {
  x <- if (inherits(x, "locsvar_result")) check_result(x) else structural_parameters(x)
  if (!x$structures$is_draws) {
    table <- long_form(x)
    columns <- list(estimate = table$value)
  } else {
    table <- solution_bands(x, check_levels(conf.level, "conf.level", single = TRUE))
    values <- matrix(x$values, nrow(x$values))
    deviations <- apply(values, 2, tapply, x$structures$solution, stats::sd)
    columns <- list(
      estimate = band_centres(table, x), std.error = c(deviations),
      conf.low = table$lower, conf.high = table$upper
    )
  }
  with_terms(c(list(solution = table$solution), columns), table, x)
}
# nolint end

tidy_bounds <- function(x, ...) {
  x <- if (inherits(x, "locsvar_bounds")) x else structural_parameters(x)
  table <- as.data.frame(x)
  with_terms(table[bound_columns], table, x)
}

tidy_forecast <- function(x, ...) {
  if (!all(c("response", "horizon", "mean", "lower", "upper") %in% names(x))) {
    message <- "This forecast has lost columns that its table needs."
    stop_locsvar("bad_argument", c(message, i = "Select rows with `x[rows, ]`, and no columns."))
  }
  columns <- list(
    term = paste(x$response, x$horizon, sep = ", "), estimate = x$mean, conf.low = x$lower,
    conf.high = x$upper
  )
  list2DF(c(columns, unclass(x)[setdiff(names(x), c("mean", "lower", "upper"))]))
}

# `columns` between a `term` that joins the keys of `table`, and those keys.
with_terms <- function(columns, table, x) {
  keys <- table[intersect(names(table), names(x$keys))]
  term <- do.call(paste, c(unname(lapply(keys, as.character)), sep = ", "))
  keys$parameter <- NULL
  list2DF(c(list(term = term), columns, keys))
}

# In the order of the rows of `tidy()`, with the degrees of freedom of each.
coefficient_errors <- function(model, call) {
  if (model$origin == "draws") {
    errors <- apply(model$draws$coefficients, 2:1, stats::sd)
    return(list(errors = c(errors), degrees = Inf))
  }
  is_unknown <- is_cointegrated(model) && is.null(model[["cointegration"]])
  if (is.null(model$data) || is_unknown || is_separated(model) && uses_gls(model)) {
    return(list(errors = NA_real_, degrees = Inf))
  }
  if (model$regimes > 1 && !model$lags_break) {
    check_pooled_size(model, call)
  }
  arguments <- list(design = model_design(model), forms = model_forms(model))
  backend("coefficient_errors", arguments, call = call)
}

glance_model <- function(x, ...) {
  model <- as_model(x)
  table <- data.frame(variables = length(model$variables), lags = model$p)
  if (has_likelihood(model)) {
    fit <- logLik(model)
    criteria <- list(logLik = c(fit), AIC = stats::AIC(fit), BIC = stats::BIC(fit))
    table <- cbind(table, nobs = nobs(model), criteria)
  }
  table$cointegration <- model[["cointegration"]]$rank
  table
}

glance_structures <- function(x, ...) {
  structures <- as_structures(x)
  counts <- if (structures$is_draws) {
    list(draws = length(structures$counts), plausibility = plausibility(x))
  } else {
    list(solutions = length(structures$solution))
  }
  cbind(glance_model(structures$model), counts)
}
