# Reads R expressions into the plain lists of restrict-terms.R.
#
# A `reader` has the caller's `env`, a `refuse` function, and `from_string`. What holds no term is
# the caller's own R code and is evaluated, unless it came from a string.

comparison_operators <- c("==", ">=", "<=", ">", "<", "%in%")

new_reader <- function(expr, env, call, text = NULL, what = "the restriction") {
  refuse <- refusal(text %||% expression_text(expr), call, what)
  list(env = env, from_string = !is.null(text), refuse = refuse)
}

expression_text <- function(expr) {
  paste(trimws(deparse(expr, width.cutoff = 500, nlines = 2)), collapse = " ")
}

# The name of the function that `expr` calls, or "".
operator_of <- function(expr) {
  head <- if (is.call(expr)) unclass(expr)[[1]]
  if (is.symbol(head)) as.character(head) else ""
}

is_comparison <- function(expr) {
  operator_of(expr) %in% comparison_operators && length(expr) == 3
}

# `shock[1]` is an element of the caller's own vector, as that term never has a single index.
is_term <- function(expr) {
  operator_of(expr) == "[" && length(expr) > 1 && is.symbol(expr[[2]]) &&
    as.character(expr[[2]]) %in% setdiff(names(term_kinds), if (length(expr) == 3) inequality_terms)
}

# The names of the terms in `expr`. It goes level by level, as a long sum is a very deep call.
terms_within <- function(expr) {
  found <- character()
  level <- Filter(is.call, list(expr))
  while (length(level) > 0) {
    found <- c(found, vapply(Filter(is_term, level), function(x) as.character(x[[2]]), ""))
    level <- Filter(is.call, do.call(c, lapply(level, function(x) as.list(unclass(x)))))
  }
  found
}

check_nesting <- function(depth, refuse) {
  if (depth > max_nesting) {
    problem <- paste("It nests more than", max_nesting, "levels deep.")
    refuse(problem, "Multiply it out into a sum of terms.", "too_large")
  }
}

read_comparison <- function(expr, reader) {
  if (!is_comparison(expr)) {
    reader$refuse(
      "It is not a comparison.",
      "Compare with `==`, `>=`, `<=`, `>` or `<`, and give each comparison separately."
    )
  }
  check_has_term(expr, reader)
  comparison <- list(
    operator = operator_of(expr),
    left = read_side(expr[[2]], reader),
    right = read_side(expr[[3]], reader)
  )
  if (comparison$operator == "%in%" && is.null(ranks_wanted(comparison))) {
    reader$refuse("`%in%` takes a `variance_rank` or `proxy_rank` term and a set of ranks.")
  }
  if (comparison$operator == "==" && "variance_ratio" %in% terms_within(expr)) {
    reader$refuse(
      "The data fix the variance ratios, so none will equal a given value exactly.",
      "Use an inequality, or `variance_rank`."
    )
  }
  used <- c(side_names(comparison$left), side_names(comparison$right))
  if (comparison$operator %in% c("==", "%in%")) {
    check_equality_terms(used, reader$refuse)
  }
  comparison_difference(comparison, reader$refuse)
  comparison
}

check_equality_terms <- function(used, refuse) {
  for (name in utils::head(intersect(used, c(term_functions, inequality_terms)), 1)) {
    brackets <- if (name %in% term_functions) "()" else "[]"
    refuse(
      paste0("`", name, brackets, "` serves in inequalities only."),
      "Use `>=` or `<=`. To hold it near a value, give a bound on each side."
    )
  }
}

check_has_term <- function(expr, reader) {
  if (length(terms_within(expr)) == 0) {
    known <- enumerate(vapply(names(term_kinds), term_usage, ""), most = Inf)
    reader$refuse("It holds no term.", paste0("The terms are ", known, "."))
  }
}

# The numbers that a lone rank on the left is compared with; NULL for any other comparison.
ranks_wanted <- function(comparison) {
  left <- comparison$left
  lone <- identical(left$numerator$weights, list(1)) && all(left$numerator$constant == 0)
  names <- term_names(comparison_terms(comparison))
  if (lone && length(names) == 1 && names %in% rank_terms) comparison$right$numerator$constant
}

read_side <- function(expr, reader, depth = 1) {
  check_nesting(depth, reader$refuse)
  if (rlang::is_quosure(expr)) {
    reader$env <- rlang::quo_get_env(expr)
    return(read_side(rlang::quo_get_expr(expr), reader, depth + 1))
  }
  if (is_term(expr)) {
    return(read_term(expr, reader))
  }
  within <- terms_within(expr)
  if (length(within) == 0) {
    return(number_side(read_numbers(expr, reader)))
  }
  form <- paste(operator_of(expr), length(expr) - 1)
  if (form %in% c("+ 2", "- 2")) {
    return(read_sum(expr, reader, depth))
  }
  if (!form %in% c("( 1", "+ 1", "- 1", "* 2", "/ 2", paste(term_functions, 1))) {
    reader$refuse(
      paste0("It is not linear: it applies `", expression_text(expr[[1]]), "` to a term."),
      c(
        "Terms combine with `+`, `-`, `*` and `/`, and in inequalities with `abs(x)` and `sum(x)`.",
        own_object_hint(within[1], reader)
      )
    )
  }
  # Read here and not as lazy arguments, which would take several times the stack for each level.
  first <- read_side(expr[[2]], reader, depth + 1)
  second <- if (length(expr) == 3) read_side(expr[[3]], reader, depth + 1)
  switch(form,
    "- 1" = negate_side(first, reader$refuse),
    "* 2" = multiply_sides(first, second, reader$refuse),
    "/ 2" = divide_sides(first, second, reader$refuse),
    "abs 1" = ,
    "sum 1" = apply_to_side(operator_of(expr), first, reader$refuse),
    first
  )
}

# Takes a sum apart in a loop, so that its length does not count as nesting.
read_sum <- function(expr, reader, depth) {
  later <- list()
  while (operator_of(expr) %in% c("+", "-") && length(expr) == 3) {
    side <- read_side(expr[[3]], reader, depth + 1)
    signed <- if (operator_of(expr) == "-") negate_side(side, reader$refuse) else side
    later <- c(list(signed), later)
    expr <- expr[[2]]
  }
  first <- read_side(expr, reader, depth + 1)
  Reduce(function(x, y) add_sides(x, y, reader$refuse), later, first)
}

own_object_hint <- function(name, reader) {
  own <- tryCatch(get0(name, reader$env), error = function(error) NULL)
  if (is.numeric(own)) {
    paste0(
      "`", name, "[]` is always the term. To use your own `", name,
      "`, put the value in a variable of another name."
    )
  }
}

read_value <- function(expr, reader) {
  value <- if (reader$from_string) string_value(expr, reader) else evaluate(expr, reader)
  check_term_count(length(value), reader$refuse)
  value
}

evaluate <- function(expr, reader) {
  tryCatch(rlang::eval_tidy(expr, env = reader$env), error = function(error) {
    reader$refuse(
      paste0("`", expression_text(expr), "` gave an error: ", conditionMessage(error)),
      if (is.symbol(expr)) "Names of variables and shocks go in quotes."
    )
  })
}

read_numbers <- function(expr, reader) {
  value <- read_value(expr, reader)
  if (!is.numeric(value) || length(value) == 0 || !all(is.finite(value))) {
    wrong <- if (is.numeric(value) && length(value) > 0) value[!is.finite(value)][[1]] else value
    reader$refuse(paste0(
      "`", expression_text(expr), "` must give finite numbers, not ", describe_value(wrong), "."
    ))
  }
  as.double(value)
}

read_term <- function(expr, reader) {
  name <- as.character(expr[[2]])
  given <- as.list(expr)[-(1:2)]
  labels <- rlang::names2(given)
  spans <- sum(labels != "regime") == length(term_kinds[[name]]$span_roles)
  roles <- (if (spans) term_kinds[[name]]$span_roles) %||% term_kinds[[name]]$roles
  named <- labels[nzchar(labels)]
  open <- setdiff(roles, named)
  if (!all(named %in% c(roles, "regime")) || anyDuplicated(named) ||
        sum(!nzchar(labels)) != length(open)) {
    reader$refuse(
      paste0("The term is written ", term_usage(name), ", with `regime =` where that applies."),
      own_object_hint(name, reader)
    )
  }
  names(given) <- replace(labels, !nzchar(labels), open)
  roles <- intersect(c(roles, "regime"), names(given))
  indices <- lapply(rlang::set_names(roles), function(role) read_index(given[role], role, reader))
  check_term_count(prod(lengths(Filter(Negate(is.list), indices))), reader$refuse)
  if (name == "variance_share" && any(indices$horizon == 0)) {
    reader$refuse("Horizons of variance shares start at 1, the one-step forecast.")
  }
  do.call(term_side, c(list(name), indices))
}

# The expression comes in a list of one, because an empty index cannot be passed on its own.
read_index <- function(boxed, role, reader) {
  if (rlang::is_missing(boxed[[1]])) {
    if (role == "horizon") {
      reader$refuse("Horizons have no end, so that index cannot be empty.", "Give a range: `0:12`.")
    }
    if (role %in% c("from", "to")) {
      reader$refuse("A span needs both of its dates.")
    }
    return(every_index)
  }
  expr <- boxed[[1]]
  if (role == "shock" && identical(expr, quote(others))) {
    return(other_shocks)
  }
  value <- read_value(expr, reader)
  if (role %in% date_roles) {
    return(date_index(value, reader$refuse))
  }
  check_index(if (is.factor(value)) as.character(value) else value, role, reader$refuse)
}

check_index <- function(value, role, refuse) {
  has_names <- role %in% c("shock", "variable", "proxy")
  is_whole <- is.numeric(value) && all(is.finite(value), value == round(value))
  is_label <- has_names && (is.character(value) || is.logical(value)) && !anyNA(value)
  if (length(value) == 0 || !(is_whole || is_label)) {
    wanted <- if (has_names) "names or positions" else "whole numbers"
    refuse(paste0("The ", role, " index must be ", wanted, ", not ", describe_value(value), "."))
  }
  if (is_label) {
    return(as.vector(value))
  }
  if (role == "horizon") check_term_horizons(value, refuse) else check_signs(value, role, refuse)
  as.double(value)
}

check_term_horizons <- function(horizons, refuse) {
  if (any(horizons < 0)) {
    refuse("Horizons start at 0, the impact.")
  }
  if (any(horizons > max_horizon)) {
    problem <- paste0("A horizon can be at most ", format_count(max_horizon), ".")
    refuse(problem, "`long_run[]` sums the responses over all horizons.", "too_large")
  }
}

check_signs <- function(positions, role, refuse) {
  if (any(positions == 0)) {
    remedy <- if (role == "lag") "`A0[]` has the contemporaneous coefficients."
    refuse(paste0("The ", role, " index starts at 1, not 0."), remedy)
  }
  if (any(positions < 0) && any(positions > 0)) {
    refuse(paste0("The ", role, " index mixes positive and negative positions."))
  }
}
