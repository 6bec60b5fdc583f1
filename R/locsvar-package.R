#' @keywords internal
#' @useDynLib locsvar, .registration = TRUE
#' @importFrom rlang %||% .data caller_env current_env
"_PACKAGE"
