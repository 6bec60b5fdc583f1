# Each check returns the argument in its clean form, or raises `locsvar_bad_argument`.

stop_argument <- function(name, wanted, value, call) {
  if (missing(value)) {
    stop_locsvar("bad_argument", paste0("`", name, "` is missing. It must be ", wanted, "."), call)
  }
  message <- paste0("`", name, "` must be ", wanted, ", not ", describe_value(value), ".")
  stop_locsvar("bad_argument", message, call)
}

is_number <- function(x) {
  is.numeric(x) && !is.object(x) && length(x) == 1 && !is.na(x)
}

check_count <- function(x, name, min = 1, max = .Machine$integer.max, call = caller_env()) {
  if (missing(x) || !is_number(x) || x != round(x) || x < min || x > max) {
    bounded <- max < .Machine$integer.max
    range <- if (bounded) paste("from", min, "to", format_count(max)) else paste("of at least", min)
    stop_argument(name, paste("a whole number", range), x, call)
  }
  as.integer(x)
}

check_positive <- function(x, name, call = caller_env()) {
  if (missing(x) || !is_number(x) || !is.finite(x) || x <= 0) {
    stop_argument(name, "a positive number", x, call)
  }
  as.double(x)
}

check_flag <- function(x, name, call = caller_env()) {
  if (!rlang::is_bool(x)) {
    stop_argument(name, "TRUE or FALSE", x, call)
  }
  x[[1]]
}

# As in match.arg(), the whole vector of choices stands for the first.
check_choice <- function(x, name, choices, call = caller_env()) {
  if (identical(x, choices)) {
    return(choices[1])
  }
  if (!rlang::is_string(x) || !x %in% choices) {
    stop_argument(name, enumerate(quoted(choices), "or"), x, call)
  }
  x[[1]]
}

dots_names <- function(...) {
  ...names() %||% character(...length())
}

check_dots_empty <- function(..., call = caller_env()) {
  refuse_unknown(dots_names(...), call)
}

# R hands the arguments of print.default() to the methods of a list's elements, so these must pass.
check_print_dots <- function(..., call = caller_env()) {
  given <- dots_names(...)
  refuse_unknown(given[!given %in% names(formals(print.default))], call)
}

refuse_unknown <- function(names, call) {
  if (length(names) > 0) {
    names <- ifelse(nzchar(names), paste0("`", names, "`"), "one without a name")
    message <- paste0("Unknown argument: ", enumerate(unique(names)), ".")
    stop_locsvar("bad_argument", c(message, i = "Check the spelling against the help page."), call)
  }
}

# Refuses a result of `numbers` doubles before any of it is allocated.
check_memory <- function(numbers, what, remedy, call = caller_env()) {
  limit <- check_positive(getOption("locsvar.max_gb", 4), "options(locsvar.max_gb = )", call)
  needed <- numbers * 8 / 1e9
  if (needed > limit) {
    message <- paste0(what, " would take ", format_count(signif(needed, 3)), " GB.")
    lift <- paste0("The limit is ", limit, " GB; `options(locsvar.max_gb = )` lifts it.")
    stop_locsvar("too_large", c(message, i = remedy, i = lift), call)
  }
}

max_horizon <- 10000L

check_horizon <- function(horizon, min = 0, call = caller_env()) {
  if (is_number(horizon) && horizon > max_horizon) {
    message <- paste0("`horizon` can be at most ", format_count(max_horizon), ".")
    stop_locsvar("too_large", c(message, i = "Ask for fewer periods."), call)
  }
  check_count(horizon, "horizon", min = min, call = call)
}
