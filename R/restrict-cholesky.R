#' The recursive, or Cholesky, identification
#'
#' No shock moves the variables that come before its own in `order` on impact. Equivalently, `A0` is
#' triangular in that order. There is always exactly one solution. With breaks, each regime has its
#' own.
#'
#' The order is an assumption about the economy, and it leaves the model's variables and shocks in
#' their places.
#'
#' @param order The names or positions of all the variables, the slowest to react first. The default
#'   is their order in the model.
#' @inheritParams restrictions
#' @inheritParams reduced_form
#' @return Restrictions, as from [restrictions()].
#' @examples
#' model <- reduced_form(us_quarterly, p = 2)
#' slow_prices <- cholesky_restrictions(c("infl", "gap", "ffr"), shocks = c(policy = "ffr"))
#' impulse_responses(solve_svar(model, slow_prices), horizon = 12)
#' @export
cholesky_restrictions <- function(order = NULL, shocks = NULL, ...) {
  call <- current_env()
  check_dots_empty(...)
  if (is.factor(order)) {
    order <- as.character(order)
  }
  usable <- rlang::is_bare_character(order) || rlang::is_bare_numeric(order) && is_whole(order)
  if (!is.null(order) && (!usable || length(order) < 2 || anyNA(order) || anyDuplicated(order))) {
    stop_argument("order", "the names or positions of the variables, each once", order, call)
  }
  recursive <- new_restrictions(shocks = check_shocks(shocks, call), changes = "structure")
  recursive$order <- as.vector(order)
  class(recursive) <- c("locsvar_cholesky", class(recursive))
  recursive
}

# A recursive scheme gets its zeros once the variables are known.
with_recursive_zeros <- function(restrictions, variables, call) {
  if (!inherits(restrictions, "locsvar_cholesky")) {
    return(restrictions)
  }
  order <- check_selection(restrictions[["order"]], "order", variables, "variable", call)
  if (length(order) < length(variables)) {
    stop_locsvar("bad_argument", c(
      paste0("`order` leaves out ", enumerate(quoted(variables[-order])), "."),
      i = "Give every variable its place."
    ), call)
  }
  places <- match(seq_along(variables), order)
  shocks <- restrictions$shocks
  is_new <- is.character(shocks) && is.null(names(shocks)) && !any(shocks %in% variables)
  if (is_new && length(shocks) == length(variables) && is.unsorted(order)) {
    inform_locsvar("shock_names", c(
      paste0(
        "`shocks` follows the model's variables, not `order`: ",
        toString(paste(quoted(shocks), "is that of", variables)), "."
      ),
      i = paste0("To be explicit, write `shocks = c(", shocks[1], " = \"...\")`.")
    ))
  }
  new_restrictions(
    patterns = list(A0 = ifelse(outer(places, places, "<"), 0, NA_real_)),
    shocks = restrictions$shocks, changes = "structure"
  )
}

recursive_sentence <- function(x) {
  order <- if (is.null(x[["order"]])) "of the model's variables" else toString(x[["order"]])
  paste("Recursive in the order", order)
}

#' @export
print.locsvar_cholesky <- function(x, ...) {
  check_print_dots(...)
  say(recursive_sentence(check_format(x)), ".", exdent = 2)
  if (!is.null(x$shocks)) {
    say("Shocks: ", toString(sub("^ = ", "", paste(names(x$shocks), "=", x$shocks))), exdent = 2)
  }
  invisible(x)
}

#' @export
summary.locsvar_cholesky <- function(object, ...) {
  check_dots_empty(...)
  data.frame(restriction = recursive_sentence(check_format(object)), equality = TRUE)
}
