quoted <- function(x) {
  paste0("\"", x, "\"")
}

# "a, b and c", cut short after `most` items.
enumerate <- function(x, last = "and", most = 12) {
  if (length(x) > most) {
    x <- c(x[seq_len(most - 1)], paste(length(x) - most + 1, "more"))
  }
  if (length(x) < 2) {
    return(paste(x, collapse = ""))
  }
  paste(paste(x[-length(x)], collapse = ", "), last, x[length(x)])
}

format_count <- function(n) {
  format(n, big.mark = ",", scientific = n >= 1e15, digits = 3, trim = TRUE, decimal.mark = ".")
}

# "1 draw", "2,000 draws".
counted <- function(n, one, many = paste0(one, "s")) {
  paste(format_count(n), if (n == 1) one else many)
}

# Prints a paragraph, wrapped to the console or to 80 columns.
say <- function(..., indent = 0, exdent = indent) {
  width <- min(getOption("width", 80), 80)
  writeLines(strwrap(paste0(...), width = width, indent = indent, exdent = exdent))
}

# A short account of a wrong value, for the end of "`x` must be ..., not ".
describe_value <- function(x) {
  if (is.null(x)) {
    return("NULL")
  }
  if (is.atomic(x) && !is.object(x) && length(x) == 1) {
    return(if (is.character(x) && !is.na(x)) encodeString(x, quote = "\"") else format(x[[1]]))
  }
  if (is.atomic(x) && !is.object(x)) {
    shape <- if (is.array(x)) paste(dim(x), collapse = " by ") else length(x)
    return(paste(shape, mode(x), "values"))
  }
  paste("an object of class", quoted(class(x)[1]))
}

# In an ASCII locale, text from a UTF-8 script or file carries no mark of its encoding.
as_utf8 <- function(x) {
  unmarked <- Encoding(x) == "unknown" & validUTF8(x) & is.na(iconv(x, "", "UTF-8"))
  if (any(unmarked)) {
    Encoding(x[unmarked]) <- "UTF-8"
  }
  enc2utf8(x)
}
