#' Results for every solution
#'
#' [impulse_responses()], [variance_decomposition()], [historical_decomposition()],
#' [structural_shocks()] and [structural_parameters()] all return a `locsvar_result`.
#'
#' Its field `values` is an array with one row for each solution of each draw. The further
#' dimensions are the horizon or the period, the response, the shock and, where it applies, the
#' regime; or the parameter.
#'
#' `as.data.frame()` gives the long form, with one row for each number. `print()` and `summary()`
#' show a few horizons, or the last few periods.
#'
#' @param x,object A result.
#' @param row.names,optional Not used.
#' @param stringsAsFactors Whether names become factors, with their levels in the model's order.
#' @param ... Must be empty.
#' @return `as.data.frame()` returns a data frame with the columns `draw` (for draws), `solution`,
#'   `shock`, `response`, `horizon` or `time`, `value`, `weight` (for draws; it sums to 1 within a
#'   draw) and `regime` where it applies. Parameters have `parameter` in place of the three keys.
#'
#'   `summary()` returns a data frame: for draws, rows of [solution_bands()]; for solutions, the
#'   `lowest` and the `highest` value that any of them gives.
#' @seealso [autoplot.locsvar_result()] for figures.
#' @template example-model
#' @examples
#' responses <- impulse_responses(solve_svar(model, nk), shocks = "policy")
#' responses
#' summary(responses)
#' head(as.data.frame(responses))
#' responses$values[, "12", "gap", "policy"]
#' @name locsvar_result
NULL

# `keys` names the dimensions of `values` after the first. The structures stay with the result, so
# that any response can serve as an anchor later.
new_result <- function(values, keys, structures, title, class, ...) {
  fields <- list(values = values, keys = keys, structures = structures, title = title, ...)
  new_object(fields, c(class, "locsvar_result"))
}

# A result whose values are `values_of(structures)`. For draws it also holds the values at the
# `estimate` and at the bootstrap's `population`, where they exist. For an identified set it is
# their bounds, and the field `quantities` then tells `result_scalars()` what the values are.
compute_result <- function(values_of, keys, structures, title, class, ..., call = caller_env()) {
  at_point <- function(point) {
    if (length(point$solution) > 0) {
      structures[names(point)] <- point
      tryCatch(values_of(structures), locsvar_error = function(error) NULL)
    }
  }
  result <- new_result(
    values_of(structures), keys, structures, title, class, ...,
    estimate = at_point(structures[["estimate"]]), population = at_point(structures[["population"]])
  )
  if (structures$kind == "set") new_bounds(result, call) else result
}

result_dimnames <- function(keys) {
  c(list(solution = NULL), lapply(keys, as.character))
}

# Has Rust fill the array with these keys.
tabulate_result <- function(routine, structures, keys, arguments, call, reword = NULL) {
  dim <- c(length(structures$solution), lengths(keys, use.names = FALSE))
  remedy <- "Ask for fewer draws, or where you can for fewer horizons, shocks or responses."
  check_memory(
    prod(dim), paste(counted(prod(dim[-1]), "result"), "for each of", counted(dim[1], "solution")),
    remedy, call
  )
  shape <- list(
    structures = structures, dim = dim, dimnames = result_dimnames(keys),
    threads = check_threads(call = call)
  )
  backend(routine, c(shape, arguments), reword, call)
}

check_result <- function(x, call = caller_env()) {
  wanted <- "a result, such as impulse_responses(fit)"
  if (!missing(x) && inherits(x, "locsvar_bounds")) {
    stop_locsvar("bad_argument", c(
      "This summary needs draws, but `x` holds bounds at the estimate only.",
      i = "`as.data.frame()` lists them. For inference, compute the results from sample_svar()."
    ), call)
  }
  check_object(x, "locsvar_result", "x", wanted, call)
  intact <- is.double(x$values) && is.list(x$keys) && is.list(x$structures) &&
    identical(dim(x$values), c(length(x$structures$solution), unname(lengths(x$keys))))
  if (!intact) {
    message <- "This result was altered: its values no longer match its draws and names."
    stop_locsvar("bad_argument", c(message, i = "Compute it again."), call)
  }
  x
}

count_cells <- function(x) {
  prod(lengths(x$keys))
}

# The key columns of these cells, in the order of the interface.
cell_keys <- function(x, cells = seq_len(count_cells(x))) {
  places <- arrayInd(cells, lengths(x$keys))
  columns <- Map(function(key, k) key[places[, k]], x$keys, seq_along(x$keys))
  order <- c("parameter", "shock", "response", "horizon", "time", "regime")
  columns[intersect(order, names(x$keys))]
}

# The values of these solutions and cells, with the cells running fastest.
cell_values <- function(values, rows, cells) {
  values[rep(rows, each = length(cells)) + (cells - 1) * as.double(nrow(values))]
}

draw_of_solutions <- function(structures) {
  rep(seq_along(structures$counts), structures$counts)
}

long_form <- function(x, rows = seq_len(nrow(x$values)), call = caller_env()) {
  structures <- x$structures
  cells <- seq_len(count_cells(x))
  size <- length(rows) * as.double(length(cells))
  remedy <- "Use a summary such as solution_bands(), or the array in `$values`."
  check_memory(size * (length(x$keys) + 3), paste("A table of", counted(size, "row")), remedy, call)
  per_solution <- function(column) rep(column[rows], each = length(cells))
  keys <- lapply(cell_keys(x), rep, times = length(rows))
  list2DF(c(
    if (structures$is_draws) list(draw = per_solution(draw_of_solutions(structures))),
    list(solution = per_solution(as.integer(structures$solution))),
    keys[names(keys) != "regime"],
    list(value = cell_values(x$values, rows, cells)),
    if (structures$is_draws) list(weight = per_solution(structures$weight)),
    keys[names(keys) == "regime"]
  ))
}

# Turns the columns of names into factors in the model's order.
with_factors <- function(table, x) {
  for (key in intersect(c("parameter", "shock", "response"), names(table))) {
    table[[key]] <- factor(table[[key]], unique(x$keys[[key]]), exclude = NULL)
  }
  table
}

# nolint start: object_name_linter. The generic and data.frame() choose these names.
#' @rdname locsvar_result
#' @export
as.data.frame.locsvar_result <- function(x, row.names = NULL, optional = FALSE, ...,
                                         stringsAsFactors = FALSE) {
  check_dots_empty(...)
  table <- long_form(check_result(x))
  if (check_flag(stringsAsFactors, "stringsAsFactors")) with_factors(table, x) else table
}
# nolint end
