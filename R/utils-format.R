# Every object is a plain list with the number of its format, so that saved objects stay readable.
# Format 2 names the quantities of terms. Otherwise it only adds fields, and the code that reads one
# says what its absence means.
format_version <- 2L

new_object <- function(fields, class) {
  structure(fields, format = format_version, class = class)
}

# Checks that `x` has one of these classes and a format that this release can read.
check_object <- function(x, class, name, wanted, call = caller_env()) {
  if (missing(x) || !inherits(x, class) || !is.list(x)) {
    stop_argument(name, wanted, x, call)
  }
  check_format(x, call)
}

check_format <- function(x, call = caller_env()) {
  format <- attr(x, "format", exact = TRUE)
  if (!is_number(format)) {
    message <- "This object has no format number, so it was not made by locsvar or was altered."
    stop_locsvar("bad_argument", message, call)
  }
  if (format > format_version) {
    message <- paste0(
      "This object has format ", format, ", from a newer locsvar; this one reads up to format ",
      format_version, "."
    )
    stop_locsvar("bad_argument", c(message, i = "Update locsvar to open it."), call)
  }
  invisible(x)
}

# Format 1 numbered the quantities of a scheme's terms.
with_named_terms <- function(scheme) {
  if (is.numeric(scheme$terms$quantity)) {
    names <- c(
      "A", "irf", "cum_irf", "long_run", "proxy", "variance_ratio", "variance_rank", "proxy_rank"
    )
    scheme$terms$quantity <- names[scheme$terms$quantity]
  }
  scheme
}
