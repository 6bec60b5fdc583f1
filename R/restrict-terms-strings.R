# Restrictions in strings. R's parser reads them, but nothing in them is ever run as R code.

# Applies `read(expr, reader)` to each expression in each string, and lists the results.
read_strings <- function(strings, read, env, call, what = "the restriction") {
  read_string <- function(string) {
    text <- if (is.na(string)) "NA" else iconv(as_utf8(string), "UTF-8", "UTF-8", sub = "byte")
    reader <- new_reader(NULL, env, call, text, what)
    lapply(parse_string(text, reader$refuse), read, reader)
  }
  do.call(c, lapply(unname(strings), read_string))
}

# Outside a UTF-8 locale the parser keeps other characters only as escapes.
parser_text <- function(text) {
  if (l10n_info()[["UTF-8"]]) {
    return(text)
  }
  codes <- utf8ToInt(text)
  paste(ifelse(codes > 127, sprintf("\\U{%x}", codes), intToUtf8(codes, TRUE)), collapse = "")
}

parse_string <- function(text, refuse) {
  if (nchar(text) > max_characters) {
    problem <- paste("A string can have at most", format_count(max_characters), "characters.")
    refuse(problem, "Give each restriction its own string, and use vector indices.", "too_large")
  }
  # The parser has its own limit on brackets, which it would report as a syntax error.
  characters <- strsplit(gsub("\"[^\"]*\"|'[^']*'", "", text), "")[[1]]
  opened <- cumsum(characters %in% c("(", "[", "{")) - cumsum(characters %in% c(")", "]", "}"))
  check_nesting(max(0, opened), refuse)
  parsed <- tryCatch(
    parse(text = parser_text(text), keep.source = FALSE),
    error = identity, warning = identity
  )
  if (inherits(parsed, "condition")) {
    cause <- sub("^<text>:[0-9]+:[0-9]+: ", "", sub("\n.*", "", conditionMessage(parsed)))
    refuse(paste0("It cannot be read: ", cause, "."))
  }
  if (length(parsed) == 0) {
    refuse("It is empty.")
  }
  as.list(parsed)
}

# The value of numbers, quoted names and the caller's variables under arithmetic, `:` and `c()`.
string_value <- function(expr, reader, depth = 1) {
  refuse <- reader$refuse
  check_nesting(depth, refuse)
  if (is.symbol(expr)) {
    return(variable_value(expr, reader))
  }
  if (!is.call(expr)) {
    return(expr)
  }
  operator <- operator_of(expr)
  form <- paste(operator, length(expr) - 1)
  allowed <- c("( 1", "+ 1", "- 1", "+ 2", "- 2", "* 2", "/ 2", ": 2")
  if (!(operator == "c" || form %in% allowed) || any(vapply(expr, rlang::is_missing, TRUE))) {
    refuse(
      paste0("`", expression_text(expr), "` is R code, and strings are never run."),
      "A string may hold terms, numbers, quoted names, your variables, `+ - * / ( ) :` and `c()`."
    )
  }
  values <- list()
  for (argument in as.list(expr)[-1]) {
    values <- c(values, list(string_value(argument, reader, depth + 1)))
    check_term_count(if (operator == "c") sum(lengths(values)) else 0, refuse)
  }
  if (operator %in% c("c", "(")) unlist(values) else string_arithmetic(operator, values, refuse)
}

string_arithmetic <- function(operator, values, refuse) {
  if (!all(vapply(values, function(x) is.numeric(x) && all(is.finite(x)), TRUE))) {
    refuse(paste0("`", operator, "` needs finite numbers."))
  }
  values <- lapply(c(if (length(values) == 1) 0, values), as.double)
  if (operator != ":") {
    operation <- switch(operator, "+" = `+`, "-" = `-`, "*" = `*`, "/" = `/`)
    return(paired(operation, values[[1]], values[[2]], refuse))
  }
  if (any(lengths(values) != 1)) {
    refuse("`:` needs one number on each side.")
  }
  check_term_count(abs(values[[2]] - values[[1]]), refuse)
  values[[1]]:values[[2]]
}

variable_value <- function(symbol, reader) {
  value <- evaluate(symbol, reader)
  is_plain <- is.numeric(value) || is.character(value) || is.logical(value) || is.factor(value)
  if (!is_plain && is.null(classed_dates(value))) {
    reader$refuse(paste0(
      "`", as.character(symbol), "` must hold numbers or names, not ", describe_value(value), "."
    ))
  }
  check_term_count(length(value), reader$refuse)
  if (!is_plain) {
    return(format(classed_dates(value)))
  }
  if (is.factor(value)) as.character(value) else value
}
