# The label of every solution: its own, or with an anchor the one that the paper's rule gives it
# from the `kept` draws.
solution_labels <- function(x, anchor, kept = seq_along(x$structures$counts), call = caller_env()) {
  if (is.null(anchor)) {
    return(x$structures$solution)
  }
  draws <- draws_for_backend(x)
  draws$values <- anchor_values(x, check_anchor(anchor, x, call), call)
  backend("anchor_labels", c(draws, list(kept = kept)), call = call)
}

check_anchor <- function(anchor, x, call) {
  structures <- x$structures
  fields <- if (is.list(anchor)) rlang::names2(anchor)
  shocks <- x$keys$shock %||% structures$shocks
  valid <- is.list(anchor) && all(fields %in% c("response", "shock", "horizon", "regime")) &&
    !anyDuplicated(fields) && all(lengths(anchor) == 1) &&
    all(c("response", if (length(shocks) > 1) "shock") %in% fields)
  if (!valid) {
    example <- paste0(
      "list(response = ", quoted(structures$model$variables[1]), ", shock = ", quoted(shocks[1]),
      ", horizon = 0)"
    )
    stop_argument("anchor", paste("one response, such as", example), anchor, call)
  }
  variables <- structures$model$variables
  regimes <- count_dynamics(structures)
  list(
    response = check_selection(anchor$response, "anchor", variables, "variable", call),
    shock = check_selection(anchor$shock %||% shocks, "anchor", structures$shocks, "shock", call),
    horizon = check_count(anchor$horizon %||% 0, "anchor$horizon", 0, max_horizon, call),
    regime = check_count(anchor$regime %||% 1, "anchor$regime", 1, regimes, call)
  )
}

# The anchor is always the plain response to a unit shock, so it labels all results alike.
anchor_values <- function(x, anchor, call) {
  responses <- responses_of(
    x$structures, anchor$horizon, anchor$shock, anchor$response, FALSE, NULL, call
  )
  cell <- anchor$regime * (anchor$horizon + 1)
  values <- cell_values(responses$values, seq_len(nrow(x$values)), cell)
  if (max(x$structures$counts) > 1 && diff(range(values)) <= 1e-9 * max(abs(values))) {
    stop_locsvar("bad_argument", c(
      "The restrictions fix the response in `anchor`, so it cannot tell the solutions apart.",
      i = "Choose a response on which they disagree."
    ), call)
  }
  values
}
