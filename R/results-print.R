# The cells at a few round horizons, or in the last few periods.
headline_cells <- function(x) {
  along <- x$keys[[1]]
  shown <- switch(names(x$keys)[1],
    horizon = length(along) <= 6 | along %in% c(range(along), pretty(along, 4)),
    time = seq_along(along) > length(along) - 4,
    TRUE
  )
  which(rep_len(shown, count_cells(x)))
}

describe_result <- function(x) {
  keys <- x$keys
  ends <- as.character(keys[[1]][c(1, length(keys[[1]]))])
  span <- paste(unique(ends), collapse = " to ")
  details <- c(
    if (!is.null(keys$response)) counted(length(keys$response), "variable"),
    if (!is.null(keys$shock)) counted(length(keys$shock), "shock"),
    if (!is.null(keys$regime)) counted(length(keys$regime), "regime"),
    if (!is.null(keys$horizon)) paste(if (ends[1] == ends[2]) "horizon" else "horizons", span),
    if (!is.null(keys$time)) paste("periods", span),
    if (!is.null(keys$parameter)) counted(length(keys$parameter), "parameter")
  )
  paste0(x$title, ": ", paste(details, collapse = ", "), ".")
}

describe_source <- function(structures) {
  solutions <- counted(length(structures$solution), "solution")
  if (!structures$is_draws) {
    return(solutions)
  }
  paste(solutions, "in", counted(length(structures$counts), paste(structures$kind, "draw")))
}

# The median of each label in these cells, as labels by cells. For solutions it is the value.
medians_by_label <- function(x, cells) {
  rows <- split(seq_len(nrow(x$values)), x$structures$solution)
  medians <- function(rows) {
    vapply(cells, function(cell) stats::median(cell_values(x$values, rows, cell)), 0)
  }
  do.call(rbind, lapply(rows, medians))
}

# One row for each response and solution, and one column for each horizon or period.
headline_table <- function(x, most = 18) {
  cells <- headline_cells(x)
  along <- intersect(c("horizon", "time"), names(x$keys))
  columns <- if (length(along) > 0) unique(as.character(cell_keys(x, cells)[[along]])) else "value"
  labels <- sort(unique(x$structures$solution))
  lines <- length(cells) / length(columns) * length(labels)
  cells <- utils::head(cells, ceiling(most / length(labels)) * length(columns))

  firsts <- cells[seq(1, length(cells), by = length(columns))]
  keys <- cell_keys(x, rep(firsts, each = length(labels)))
  medians <- array(medians_by_label(x, cells), c(length(labels), length(columns), length(firsts)))
  text <- formatC(aperm(medians, c(1, 3, 2)), digits = 3, format = "g")
  table <- data.frame(
    keys[setdiff(names(keys), along)],
    solution = labels, matrix(text, ncol = length(columns), dimnames = list(NULL, columns)),
    check.names = FALSE
  )
  list(table = utils::head(table, most), hidden = max(lines - most, 0))
}

#' @rdname locsvar_result
#' @export
print.locsvar_result <- function(x, ...) {
  check_print_dots(...)
  check_result(x)
  say(describe_result(x))
  if (nrow(x$values) == 0) {
    say("There is no admissible solution, so there is nothing to show.")
    return(invisible(x))
  }
  say(describe_source(x$structures), if (x$structures$is_draws) "; medians by solution", ":")
  headline <- headline_table(x)
  print(headline$table, row.names = FALSE)
  if (headline$hidden > 0) {
    say("... and ", counted(headline$hidden, "more row"), "; as.data.frame() gives everything.")
  }
  invisible(x)
}

#' @rdname locsvar_result
#' @export
summary.locsvar_result <- function(object, ...) {
  check_dots_empty(...)
  cells <- headline_cells(check_result(object))
  if (object$structures$is_draws) {
    report_untold_doubts(object)
    return(band_table(object, 0.9, object$structures$solution, cells))
  }
  rows <- seq_len(nrow(object$values))
  cells <- if (length(rows) > 0) cells else integer()
  ends <- vapply(cells, function(cell) range(cell_values(object$values, rows, cell)), numeric(2))
  list2DF(c(cell_keys(object, cells), list(lowest = ends[1, ], highest = ends[2, ])))
}
