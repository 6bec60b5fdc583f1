# Pattern matrices: NA for a free entry, a number for a fixed one.

# Checks those of a named list of patterns that were given.
check_patterns <- function(patterns, call) {
  patterns <- Filter(Negate(is.null), patterns)
  patterns <- Map(check_pattern, patterns, names(patterns), list(call))
  sizes <- vapply(patterns, nrow, 1L)
  if (length(unique(sizes)) > 1) {
    each <- enumerate(paste0("`", names(patterns), "` is ", sizes, " by ", sizes))
    stop_locsvar("bad_restriction", paste0("The patterns differ in size: ", each, "."), call)
  }
  patterns
}

# Textbooks write ones there, and leave the shocks' sizes to a diagonal matrix beside the pattern.
note_unit_diagonal <- function(patterns) {
  for (name in intersect(c("A0", "impact"), names(patterns))) {
    pattern <- patterns[[name]]
    if (isTRUE(all(pattern[own_entries(pattern)] == 1))) {
      inform_locsvar("unit_diagonal", c(
        paste0("The ones on the diagonal of `", name, "` fix the size of every shock."),
        i = paste0(
          "Shocks have unit variance. If the ones only normalise, put NA in their place",
          if (name == "A0") ", or use `ab_restrictions()` with a diagonal `Bmat`", "."
        )
      ))
    }
  }
}

# The places of the diagonal, by name where the rows are named as the columns are.
own_entries <- function(pattern) {
  rows <- seq_len(nrow(pattern))
  by_name <- !is.null(rownames(pattern)) && all(rownames(pattern) %in% colnames(pattern))
  cbind(rows, if (by_name) match(rownames(pattern), colnames(pattern)) else rows)
}

check_pattern <- function(pattern, name, call) {
  refuse <- refusal(name, call, "the pattern")
  if (is.data.frame(pattern)) {
    pattern <- as.matrix(pattern)
  }
  # `diag(NA, 3)` is logical, with FALSE for its zeros. TRUE could mean free as well as 1.
  is_numbers <- is.numeric(pattern) || (is.logical(pattern) && !any(pattern, na.rm = TRUE))
  if (!is.matrix(pattern) || !is_numbers || nrow(pattern) != ncol(pattern) || nrow(pattern) == 0) {
    refuse(
      paste0("It must be a square matrix of numbers, not ", describe_value(pattern), "."),
      "Give it a row and a column for each variable, with NA for a free entry."
    )
  }
  check_term_count(length(pattern), refuse)
  for (bad in utils::head(which(is.nan(pattern) | is.infinite(pattern)), 1)) {
    place <- paste(arrayInd(bad, dim(pattern)), collapse = ", ")
    refuse(paste0("It has ", pattern[[bad]], " at [", place, "]."), "A free entry is NA.")
  }
  matrix(as.double(pattern), nrow(pattern), dimnames = unname(dimnames(pattern)))
}

# The pattern in the model's order, without names. `roles` says what its rows and columns are.
align_pattern <- function(pattern, name, roles, setting, call) {
  refuse <- refusal(name, call, "the pattern")
  n <- length(setting$variables)
  if (nrow(pattern) != n) {
    size <- paste(dim(pattern), collapse = " by ")
    refuse(paste0("It is ", size, ", but the model has ", counted(n, "variable"), "."))
  }
  places <- function(given, role, side) {
    # A shock or an equation may also go by the name of its variable, as in vars.
    for (known in list(role_labels(role, setting), setting$variables)) {
      if (is.null(given) || setequal(given, known)) {
        return(match(known, given %||% known))
      }
    }
    refuse(
      paste0(
        "Its ", side, " are called ", enumerate(quoted(given)), ", but the ", role, "s are ",
        enumerate(quoted(role_labels(role, setting))), "."
      ),
      "Use those names, in any order, or drop the names with `unname()` to go by position."
    )
  }
  rows <- places(rownames(pattern), roles[1], "rows")
  columns <- places(colnames(pattern), roles[2], "columns")
  unname(pattern[rows, columns, drop = FALSE])
}

equality <- function(side, values) {
  list(operator = "==", left = side, right = number_side(values))
}

# The fixed entries of the pattern of the term `name`, as one comparison for each row.
pattern_comparisons <- function(pattern, name, setting, call) {
  roles <- term_kinds[[name]]$roles
  pattern <- align_pattern(pattern, name, roles, setting, call)
  lapply(which(rowSums(!is.na(pattern)) > 0), function(row) {
    fixed <- which(!is.na(pattern[row, ]))
    indices <- stats::setNames(list(row, fixed), roles)
    equality(do.call(term_side, c(list(name), indices)), pattern[row, fixed])
  })
}
