# Turns whatever holds the user's series into numbers and times, row for row.

missing_marks <- c(
  "", ".", "..", "...", "-", "--", "na", "n/a", "#n/a", "#na", "n.a.", "nan", "null"
)

column_label <- function(name, argument) {
  paste0("Column ", quoted(name), " of `", argument, "`")
}

# Returns `values` (a matrix with column names), `time` (Date, numeric or NULL), `frequency`,
# `text` (the dates as written), `rows` and `notes` for the user. Unnamed series are called
# `prefix` and a number. Regressors, which may include a trend, are read `beside` a VAR's series.
# `frequency` is that of the VAR which the table's dates refer to.
read_table <- function(x, argument, prefix, call, beside = NULL, frequency = NULL) {
  columns <- table_columns(x, argument, call)
  check_layout(columns, argument, call)
  columns <- lapply(columns, tidy_column)
  filler <- has_name(names(columns), "^(x|x\\.\\d+|\\.\\.\\.\\d+|)$")
  columns <- columns[!(filler & vapply(columns, function(column) all(is.na(column)), TRUE))]
  searched <- seq_along(columns)
  if (!is.null(beside) && length(columns) > 0) {
    searched <- which(may_hold_time(columns, beside))
  }
  found <- find_time(columns[searched], argument, call, frequency)
  aside <- searched[c(found$used, found$spare)]
  table <- table_time(x, found, names(columns)[aside[1]], argument, call, frequency)
  numbers <- names(columns)[aside][vapply(columns[aside], is.numeric, TRUE)]
  columns <- columns[setdiff(seq_along(columns), aside)]
  clocks <- unlist(Map(clock_behaviour, columns, names(columns))) %in% c("even", "calendar")
  trends <- names(columns)[clocks & !has_name(names(columns), "trend|^$")]
  took <- function(names, role) {
    labels <- ifelse(nzchar(names), quoted(names), "a column")
    if (length(names) > 0) paste0("Took ", enumerate(labels), " in `", argument, "` ", role)
  }
  table$notes <- c(
    table$notes, took(numbers, "for time, not for a series."),
    took(trends, "for a regressor, not for time.")
  )
  if (length(columns) == 0) {
    stop_locsvar("bad_data", paste0("`", argument, "` has no column with a series in it."), call)
  }
  names(columns) <- series_names(names(columns), length(columns), prefix, argument, call)
  table$rows <- seq_along(columns[[1]])
  for (name in names(columns)) {
    check_numbers(columns[[name]], column_label(name, argument), table, call)
    warn_missing_code(columns[[name]], column_label(name, argument), table)
  }
  values <- as.double(unlist(columns, use.names = FALSE))
  table$values <- matrix(values, ncol = length(columns), dimnames = list(NULL, names(columns)))
  table
}

table_columns <- function(x, argument, call) {
  wanted <- "a matrix, data frame, `ts`, `zoo` or `xts` of series"
  if (missing(x)) {
    stop_argument(argument, wanted, call = call)
  }
  if (is.data.frame(x)) {
    columns <- as.list(x)
  } else if (holds_series(x)) {
    values <- matrix(as.vector(unclass(x)), NROW(x), NCOL(x))
    columns <- lapply(seq_len(ncol(values)), function(j) values[, j])
    names(columns) <- if (is.matrix(x)) colnames(x)
  } else {
    stop_argument(argument, wanted, x, call)
  }
  if (length(columns) == 0 || NROW(x) == 0) {
    stop_locsvar("bad_data", paste0("`", argument, "` is empty: no rows or no columns."), call)
  }
  names(columns) <- clean_text(rlang::names2(columns))
  for (j in seq_along(columns)) {
    flat <- is.atomic(columns[[j]]) && length(columns[[j]]) == NROW(x)
    if (!flat && !inherits(columns[[j]], "POSIXlt")) {
      stop_locsvar("bad_data", c(
        paste0(column_label(names(columns)[j], argument), " holds a list or a table."),
        i = "Give each series a plain column of its own."
      ), call)
    }
  }
  columns
}

holds_series <- function(x) {
  typeof(x) %in% c("double", "integer", "logical", "character") && length(dim(x)) <= 2 &&
    !inherits(x, c("factor", "Date", "POSIXt")) && !rlang::is_string(x)
}

# Mistakes in reading the file, which show in the shape of the whole table.
check_layout <- function(columns, argument, call) {
  refuse <- function(cause, remedy) {
    stop_locsvar("bad_data", c(paste0("`", argument, "` ", cause), i = remedy), call)
  }
  first <- clean_text(utils::head(columns[[1]], 20))
  separators <- c(";" = "`read.csv2()` or `sep = \";\"`", "\t" = "`read.delim()`")
  separators <- c(separators, "|" = "`sep = \"|\"`", "," = "`read.csv()`")
  for (separator in names(separators)) {
    joined <- grepl(separator, first, fixed = TRUE) & !grepl("^[-0-9]+,[0-9]+$", first)
    if (mean(joined) > 0.5 && all(is.na(parse_dates(first)))) {
      refuse(
        paste0(
          "has several fields in its column ", quoted(names(columns)[1]), ": row ",
          which(joined)[1], " is ", describe_value(first[joined][1]), "."
        ),
        paste0("The file has another separator. Read it with ", separators[[separator]], ".")
      )
    }
  }
  if (all(grepl("^X\\.?[0-9]", names(columns))) && any(grepl("[0-9]\\.[0-9]", names(columns)))) {
    refuse(
      paste0("has numbers for column names, such as ", quoted(names(columns)[1]), "."),
      "If the file has no header row, read it with `header = FALSE` and name the columns."
    )
  }
}

# Text that is all numbers and marks of missing values becomes numbers.
tidy_column <- function(column) {
  if (is.character(column) || is.factor(column)) {
    text <- gsub("\u2212", "-", clean_text(column))
    text[tolower(text) %in% missing_marks] <- NA
    numbers <- suppressWarnings(as.numeric(text))
    return(if (identical(is.na(numbers), is.na(text))) numbers else text)
  }
  classed_dates(column) %||%
    if (is.numeric(column) || is.logical(column)) as.double(unclass(column)) else column
}

# Files often mark a missing value by a number such as -999 or 123456789, far from all the others.
warn_missing_code <- function(column, label, table) {
  size <- abs(column)
  digits <- unique(size[!is.na(size) & size >= 9])
  codes <- digits[grepl("^(9+|8{3,}|7{3,})(\\.9+)?$|^1234567(89?)?$|^1e\\+[3-9]\\d$", digits)]
  coded <- size %in% codes
  if (!any(coded) || length(unique(column[!coded & !is.na(column)])) < 3) {
    return(invisible())
  }
  others <- range(column[!coded], na.rm = TRUE)
  far <- which(coded & pmax(others[1] - column, column - others[2]) > diff(others) & size > 9)
  if (length(far) > 0) {
    code <- format(column[far[1]], digits = 12)
    warn_locsvar("missing_code", c(
      paste0(
        label, " is ", code, " in ", row_label(table, far[1]),
        if (length(far) > 1) paste(" and", format_count(length(far) - 1), "more"),
        ", far from its other values."
      ),
      i = paste0("If that marks a missing value, read the file with `na.strings = \"", code, "\"`.")
    ))
  }
}

check_numbers <- function(column, label, table, call) {
  if (is.character(column)) {
    row <- which(!is.na(column) & is.na(suppressWarnings(as.numeric(column))))[1]
    text <- describe_value(column[row])
    cause <- paste0(" has the text ", text, " in ", row_label(table, row), ".")
    dated <- !is.null(table$time) && !is.na(table$time[row])
    stop_locsvar("bad_data", c(paste0(label, cause), i = text_remedy(column, row, dated)), call)
  }
  if (!is.numeric(column)) {
    cause <- paste0(" must hold numbers, not values of class ", quoted(class(column)[1]), ".")
    stop_locsvar("bad_data", c(paste0(label, cause), i = "Drop it or convert it."), call)
  }
  for (row in utils::head(which(abs(column) > 1e100), 1)) {
    remedy <- if (is.finite(column[row])) "Rescale it." else "Look for a log of zero."
    cause <- paste0(" is ", format(column[row]), " in ", row_label(table, row), ".")
    stop_locsvar("bad_data", c(paste0(label, cause), i = remedy), call)
  }
}

# A row that is `dated` is data, and no header.
text_remedy <- function(column, row, dated) {
  value <- column[row]
  numbers <- !is.na(suppressWarnings(as.numeric(column)))
  if (grepl("^[-+]?[0-9][0-9.,' ]*[,' ][0-9.]+$", value)) {
    "For a decimal comma read the file with `dec = \",\"`; remove any thousands separators."
  } else if (grepl("^[[:alnum:]]+([-/.][[:alnum:]]+){1,2}$", value) && !any(numbers)) {
    paste(
      "If these are dates, their century or the order of day and month is unclear.",
      "Convert them with `as.Date(format = )`."
    )
  } else if (grepl("^\\([0-9.]+\\)$|^[0-9.]+-$", value)) {
    "Write negative numbers with a leading minus sign."
  } else if (grepl("^[-+]?[0-9.]+ ?%$", value)) {
    "Remove the percent signs."
  } else if (!dated && !any(numbers[seq_len(row)]) && any(numbers)) {
    "If a title or a second header precedes the data, read the file with `skip =` to leave it out."
  } else if (any(numbers)) {
    "Correct the entry, or list it in `na.strings` if it marks a missing value."
  } else {
    "Every column but the dates must hold numbers. Convert it or drop it."
  }
}

# "row 12 (1967Q4)".
row_label <- function(table, position) {
  dated <- inherits(table$time, "Date") && !is.na(table$time[position])
  paste0("row ", table$rows[position], if (dated) paste0(" (", period_labels(table, position), ")"))
}

series_names <- function(names, count, prefix, argument, call) {
  names <- clean_text(names %||% character(count))
  blank <- is.na(names) | !nzchar(names)
  names[blank] <- paste0(prefix, which(blank))
  if (anyDuplicated(names)) {
    repeated <- quoted(names[anyDuplicated(names)])
    cause <- paste0("`", argument, "` uses the name ", repeated, " twice.")
    stop_locsvar("bad_data", c(cause, i = "Give each series a name of its own."), call)
  }
  names
}
