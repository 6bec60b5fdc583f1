# Results of an identified_set(): for each cell, attained and proved bounds.

bound_columns <- c("lower", "upper", "outer_lower", "outer_upper")

# `x` has the values at all solutions, or at one point of a continuum.
new_bounds <- function(x, call) {
  structures <- x$structures
  ranges <- list(attained = matrix(x$values, nrow(x$values)))
  if (nrow(x$values) > 0 && !is.null(structures[["continuum"]])) {
    ranges <- continuum_ranges(x, call)
  }
  hull <- function(ends) {
    if (nrow(ends) > 0) t(apply(ends, 2, range)) else matrix(0, 0, 2)
  }
  is_proved <- structures$completeness != "incomplete"
  outer <- ranges[["outer"]] %||%
    if (is_proved) ranges$attained else rbind(ranges$attained, -Inf, Inf)
  bounds <- cbind(hull(ranges$attained), hull(if (nrow(x$values) > 0) outer else ranges$attained))
  fields <- list(
    bounds = structure(bounds, dimnames = list(NULL, bound_columns)), keys = x$keys,
    title = x$title, axis = result_axis(x), why_empty = structures$why_empty
  )
  new_object(fields, "locsvar_bounds")
}

check_bounds <- function(x, call = caller_env()) {
  check_format(x, call)
  if (!is.list(x$keys) || !is.matrix(x$bounds) || !nrow(x$bounds) %in% c(0, count_cells(x))) {
    message <- "This result was altered: its bounds no longer match its names."
    stop_locsvar("bad_argument", c(message, i = "Compute it again."), call)
  }
  x
}

bounds_table <- function(x, cells = seq_len(count_cells(x))) {
  cells <- cells[cells <= nrow(x$bounds)]
  list2DF(c(cell_keys(x, cells), as.data.frame(x$bounds[cells, , drop = FALSE])))
}

is_exact <- function(x) {
  identical(unname(x$bounds[, 1:2]), unname(x$bounds[, 3:4]))
}

# nolint start: object_name_linter. The generic and data.frame() choose these names.
#' @export
as.data.frame.locsvar_bounds <- function(x, row.names = NULL, optional = FALSE, ...,
                                         stringsAsFactors = FALSE) {
  check_dots_empty(...)
  table <- bounds_table(check_bounds(x))
  if (check_flag(stringsAsFactors, "stringsAsFactors")) with_factors(table, x) else table
}
# nolint end

#' @export
summary.locsvar_bounds <- function(object, ...) {
  check_dots_empty(...)
  bounds_table(check_bounds(object), headline_cells(object))
}

#' @export
print.locsvar_bounds <- function(x, ...) {
  check_print_dots(...)
  say(describe_result(check_bounds(x)))
  if (nrow(x$bounds) == 0) {
    lapply(x$why_empty, say)
    return(invisible(x))
  }
  table <- summary(x)
  if (is_exact(x)) {
    say("Exact bounds over the identified set:")
    table[bound_columns[3:4]] <- NULL
  } else {
    say("Values attained in the identified set, and proved outer bounds:")
  }
  numbers <- intersect(bound_columns, names(table))
  table[numbers] <- lapply(table[numbers], formatC, digits = 3, format = "g")
  print(utils::head(table, 20), row.names = FALSE)
  if (nrow(table) > 20) {
    say("... and ", counted(nrow(table) - 20, "more row"), "; as.data.frame() gives everything.")
  }
  invisible(x)
}
