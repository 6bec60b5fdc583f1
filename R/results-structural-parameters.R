#' Structural coefficients and other terms of every solution
#'
#' The value of any term of [restrictions()], of a linear combination of terms, or of a ratio of two
#' such combinations, for all solutions at the estimate or at every draw.
#'
#' An empty or negative shock index picks among the shocks of interest. With regime-specific
#' structure, a term without `regime =` gives one parameter for each regime. A value that a zero
#' restriction fixes is exactly zero, and a ratio over it is not finite.
#'
#' A model from [ab_restrictions()] also has the terms `A[equation, variable]` and
#' `B[equation, shock]`, the entries of its two matrices. They need every shock to be of interest.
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
  structures <- as_structures(x, call, sets = TRUE)
  scheme <- structures$scheme
  setting <- new_setting(structures$model, scheme, is_labelled(scheme))
  setting$is_ab <- !is.null(scheme$patterns)
  arguments <- capture_terms(..., call = call)
  if (length(arguments) == 0) {
    arguments <- default_parameters(setting)
  }
  caller <- caller_env()
  count <- 0
  expand <- function(argument, label) {
    parts <- lapply(read_parameters(argument, caller, setting, call), function(part) {
      count <<- count + length(part$scalars$terms$shock)
      check_term_count(count, refusal(expression_text(argument), call, "the parameter"))
      part
    })
    text <- unlist(lapply(parts, `[[`, "text"))
    if (nzchar(label)) {
      text <- if (length(text) > 1) paste0(label, "[", seq_along(text), "]") else label
    }
    list(text = text, parts = parts)
  }
  expanded <- unname(Map(expand, arguments, rlang::names2(arguments)))
  keys <- list(parameter = make.unique(unlist(lapply(expanded, `[[`, "text"))))
  parts <- do.call(c, lapply(expanded, `[[`, "parts"))
  values_of <- function(structures) {
    structure(parameter_values(parts, structures, call), dimnames = result_dimnames(keys))
  }
  scalars <- if (!is.null(structures[["continuum"]])) joined_scalars(parts)
  compute_result(
    values_of, keys, structures, "Structural parameters", "locsvar_parameters",
    quantities = if (!is.null(scalars)) list(scalars = scalars)
  )
}

default_parameters <- function(setting) {
  rows <- sprintf("A0[%d, ]", setting$selected)
  list(rlang::quo(!!c(rows, if (setting$labelled && setting$regimes > 1) "variance_ratio[]")))
}

# The parts that one argument holds: itself, or those in the strings that it gives. Each has the
# `text` of its parameters, and either their `scalars` or what `read_ab_parameter()` gives.
read_parameters <- function(argument, caller, setting, call) {
  reader <- argument_reader(argument, caller, call, "the parameter")
  read <- function(expr, reader) {
    if (is_comparison(expr)) {
      reader$refuse("It is a comparison.", "Give one side of it, and see `probability_range()`.")
    }
    if (has_ab_term(expr, setting)) {
      return(read_ab_parameter(expr, reader, setting, call))
    }
    check_has_term(expr, reader)
    linear_part(expr, reader, setting, call)
  }
  expr <- rlang::quo_get_expr(argument)
  if (length(terms_within(expr)) == 0 && !has_ab_term(expr, setting)) {
    strings <- unlist(evaluate(expr, reader))
    if (is.character(strings) && length(strings) > 0) {
      check_term_count(length(strings), reader$refuse)
      return(read_strings(strings, read, reader$env, call, "the parameter"))
    }
  }
  list(read(expr, reader))
}

linear_part <- function(expr, reader, setting, call) {
  scalars <- expand_parameter(read_side(expr, reader), setting, call)
  list(text = scalars$text, scalars = scalars)
}

expand_parameter <- function(side, setting, call) {
  refuse <- refusal(format_side(side), call, "the parameter")
  narrow <- function(linear) {
    linear$terms <- lapply(linear$terms, function(term) {
      if (is.null(term$inner)) {
        return(among_selected(term, setting, refuse))
      }
      replace(term, "inner", list(narrow(term$inner)))
    })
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

# NULL if some part is an entry of an AB-model's matrices.
joined_scalars <- function(parts) {
  if (all(vapply(parts, function(part) !is.null(part$scalars), NA))) {
    bind_scalars(lapply(parts, `[[`, "scalars"), no_scalars)
  }
}

# Solutions by parameters.
parameter_values <- function(parts, structures, call) {
  scalars <- joined_scalars(parts)
  if (!is.null(scalars)) {
    return(scalar_values(scalars, structures, call))
  }
  matrices <- drawn_ab_matrices(structures, call)
  do.call(cbind, lapply(parts, ab_part_values, matrices, structures, call))
}

# Rust evaluates the numerators and then the denominators, as one list of linear combinations.
scalar_values <- function(scalars, structures, call) {
  count <- length(scalars$text)
  ratios <- which(!is.na(scalars$denominator))
  terms <- scalars$terms
  below <- terms$below == 1
  terms$restriction[below] <- count + match(terms$restriction[below], ratios)
  terms$below[] <- 0L
  terms$shock <- match(terms$shock, structures$scheme$selected)
  arguments <- list(
    terms = terms, constant = c(scalars$constant, scalars$denominator[ratios]),
    denominator = rep(NA_real_, count + length(ratios)),
    history = history_for(terms, structures$model)
  )
  cells <- list(parameter = c(scalars$text, scalars$text[ratios]))
  values <- tabulate_result("parameters", structures, cells, arguments, call)
  if (length(ratios) > 0) {
    values[, ratios] <- values[, ratios] / values[, count + seq_along(ratios)]
    values <- values[, seq_len(count), drop = FALSE]
  }
  values
}
