#' Structural coefficients and other terms of every solution
#'
#' The value of any term of [restrictions()], of a linear combination of terms, or of a ratio of two
#' such combinations, for all solutions at the estimate or at every draw.
#'
#' An empty or negative shock index picks among the shocks of interest. With regime-specific
#' structure, a term without `regime =` gives one parameter for each regime. A value that a zero
#' restriction fixes is exactly zero, and a ratio over it is not finite.
#'
#' @inheritParams impulse_responses
#' @param ... Terms, written as in [restrictions()] but without a comparison, or character vectors
#'   of them. A name labels the parameter. The default is `A0` and, in a heteroskedastic model, the
#'   variance ratios.
#' @return A [locsvar_result] by `parameter`.
#' @family results
#' @template example-model
#' @examples
#' structural_parameters(solve_svar(model, nk))
#'
#' # The policy rule's response to inflation, and the long-run effects of its shock
#' fit <- sample_svar(model, nk, draws = 200, seed = 1)
#' parameters <- structural_parameters(
#'   fit,
#'   taylor = -A0["policy", "infl"] / A0["policy", "ffr"], long_run[, "policy"]
#' )
#' solution_bands(parameters)
#' @export
structural_parameters <- function(x, ...) {
  call <- current_env()
  structures <- as_structures(x, call)
  scheme <- structures$scheme
  setting <- new_setting(structures$model, scheme, scheme$changes == "variances")
  arguments <- capture_terms(..., call = call)
  if (length(arguments) == 0) {
    arguments <- default_parameters(setting)
  }
  caller <- caller_env()
  count <- 0
  expand <- function(argument, label) {
    sides <- read_parameters(argument, caller, call)
    scalars <- bind_scalars(lapply(sides, expand_parameter, setting, call), no_scalars)
    count <<- count + length(scalars$terms$shock)
    check_term_count(count, refusal(expression_text(argument), call, "the parameter"))
    if (nzchar(label)) {
      several <- length(scalars$text) > 1
      scalars$text <- if (several) paste0(label, "[", seq_along(scalars$text), "]") else label
    }
    scalars
  }
  scalars <- bind_scalars(unname(Map(expand, arguments, rlang::names2(arguments))), no_scalars)
  parameter_result(scalars, structures, call)
}

default_parameters <- function(setting) {
  rows <- sprintf("A0[%d, ]", setting$selected)
  list(rlang::quo(!!c(rows, if (setting$heteroskedastic) "variance_ratio[]")))
}

# The sides that one argument holds: itself, or those in the strings that it gives.
read_parameters <- function(argument, caller, call) {
  reader <- argument_reader(argument, caller, call, "the parameter")
  read <- function(expr, reader) {
    check_has_term(expr, reader)
    if (is_comparison(expr)) {
      reader$refuse("It is a comparison.", "Give one side of it, and see `probability_range()`.")
    }
    read_side(expr, reader)
  }
  expr <- rlang::quo_get_expr(argument)
  if (length(terms_within(expr)) == 0) {
    strings <- unlist(evaluate(expr, reader))
    if (is.character(strings) && length(strings) > 0) {
      check_term_count(length(strings), reader$refuse)
      return(read_strings(strings, read, reader$env, call, "the parameter"))
    }
  }
  list(read(expr, reader))
}

expand_parameter <- function(side, setting, call) {
  refuse <- refusal(format_side(side), call, "the parameter")
  narrow <- function(linear) {
    linear$terms <- lapply(linear$terms, among_selected, setting, refuse)
    linear
  }
  narrowed <- lapply(side, narrow)
  expand_side(narrowed, function(...) format_side(narrowed, ...), setting, refuse)
}

# Only the shocks of interest have values.
among_selected <- function(term, setting, refuse) {
  index <- term$indices$shock
  shocks <- resolve_index(index, "shock", setting, refuse)
  by_exclusion <- identical(index, every_index) || is.numeric(index) && index[1] < 0
  unwanted <- setdiff(shocks, setting$selected)
  if (length(unwanted) > 0 && (!by_exclusion || all(shocks %in% unwanted))) {
    refuse(
      paste0("The shock ", quoted(setting$shocks[unwanted[1]]), " is not one of interest."),
      "Add it to `shocks` in `restrictions()`."
    )
  }
  term$indices$shock <- shocks[!shocks %in% unwanted]
  term
}

# Rust evaluates the numerators and then the denominators, as one list of linear combinations.
parameter_result <- function(scalars, structures, call) {
  count <- length(scalars$text)
  ratios <- which(!is.na(scalars$denominator))
  terms <- scalars$terms
  below <- terms$below == 1
  terms$restriction[below] <- count + match(terms$restriction[below], ratios)
  terms$below[] <- 0L
  terms$shock <- match(terms$shock, structures$scheme$selected)
  arguments <- list(
    terms = terms, constants = c(scalars$constant, scalars$denominator[ratios]),
    proxy_shares = structures$scheme$proxy_shares
  )
  keys <- list(parameter = make.unique(scalars$text))
  cells <- list(parameter = c(keys$parameter, keys$parameter[ratios]))
  values <- tabulate_result("parameters", structures, cells, arguments, call)
  if (length(ratios) > 0) {
    values[, ratios] <- values[, ratios] / values[, count + seq_along(ratios)]
    values <- values[, seq_len(count), drop = FALSE]
  }
  new_result(values, keys, structures, "Structural parameters", "locsvar_parameters")
}
