# The argument `shocks` of restrictions(), which both renames and selects.

check_shocks <- function(shocks, call) {
  if (is.null(shocks)) {
    return(NULL)
  }
  labels <- if (is.atomic(shocks)) names(shocks)
  by_name <- is.character(shocks) && all(nzchar(shocks))
  by_position <- is.numeric(shocks) && all(is.finite(shocks), shocks >= 1, shocks == round(shocks))
  if (!(by_name || by_position) || length(shocks) == 0 || anyNA(shocks) || anyNA(labels)) {
    stop_argument("shocks", "names, such as `c(policy = \"ffr\")`", shocks, call)
  }
  check_distinct_shocks(as.vector(shocks), call)
  check_distinct_shocks(labels[nzchar(labels)], call)
  stats::setNames(as.vector(shocks), if (any(nzchar(labels))) labels)
}

check_distinct_shocks <- function(names, call) {
  repeated <- unique(names[duplicated(names)])
  if (length(repeated) > 0) {
    stop_locsvar("bad_restriction", c(
      paste0("`shocks` uses ", enumerate(quoted(repeated)), " for more than one shock."),
      i = "Each shock needs a name of its own; one that is not renamed has its variable's."
    ), call)
  }
}

# The names of all shocks, and the positions of those that are selected.
resolve_shocks <- function(shocks, variables, call) {
  shocks <- shocks %||% variables
  if (is.character(shocks) && is.null(names(shocks)) && !all(shocks %in% variables)) {
    check_renames_all(shocks, variables, call)
    return(list(shocks = shocks, selected = seq_along(variables)))
  }
  refuse <- refusal(paste("shocks =", expression_text(shocks)), call, "the argument")
  selected <- resolve_index(unname(shocks), "variable", list(variables = variables), refuse)
  renamed <- nzchar(rlang::names2(shocks))
  names <- replace(variables, selected[renamed], names(shocks)[renamed])
  check_distinct_shocks(names, call)
  list(shocks = names, selected = selected)
}

check_renames_all <- function(shocks, variables, call) {
  n <- length(variables)
  new <- setdiff(shocks, variables)
  example <- paste0("`shocks = c(", new[1], " = ", quoted(variables[n]), ")`")
  remedy <- paste0("To select and rename a shock, name its variable, as in ", example, ".")
  if (length(shocks) != n) {
    stop_locsvar("bad_restriction", c(
      paste0("`shocks` has ", counted(length(shocks), "name"), " for ", counted(n, "shock"), "."),
      x = paste0("No variable is called ", enumerate(quoted(new), "or"), "."),
      i = paste0("The variables are ", enumerate(quoted(variables)), "."),
      i = remedy
    ), call)
  }
  moved <- shocks[shocks %in% variables & shocks != variables]
  if (length(moved) > 0) {
    stop_locsvar("bad_restriction", c(
      paste0("`shocks` gives the name ", quoted(moved[1]), " to another variable's shock."),
      i = paste0("Shocks keep the order of the variables: ", enumerate(quoted(variables)), "."),
      i = remedy
    ), call)
  }
}
