# Messages are plain text and never templates, so that a name such as "gdp {%s}" stays text.
# `message` may be a vector with the bullets "i" and "x" as names.
stop_locsvar <- function(class, message, call = caller_env(), ...) {
  rlang::abort(message, class = c(paste0("locsvar_", class), "locsvar_error"), call = call, ...)
}

warn_locsvar <- function(class, message, ...) {
  rlang::warn(message, class = c(paste0("locsvar_", class), "locsvar_warning"), ...)
}

inform_locsvar <- function(class, message, ...) {
  rlang::inform(message, class = c(paste0("locsvar_", class), "locsvar_message"), ...)
}
