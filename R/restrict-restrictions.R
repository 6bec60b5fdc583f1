#' Write the restrictions that identify a structural VAR
#'
#' The model is \eqn{A_0 y_t = a + A_1 y_{t-1} + \dots + A_p y_{t-p} + e_t}, with shocks \eqn{e_t}
#' of unit variance. Restrictions are comparisons such as `A0["policy", "gap"] == 0` or
#' `irf["infl", "policy", 0:3] <= 0`. They are matched to a model's names only when they are used,
#' so one set serves many models.
#'
#' # Terms
#'
#' | Term | Meaning |
#' |---|---|
#' | `A0[shock, variable]` | Contemporaneous coefficient |
#' | `A[shock, variable, lag]` | Lagged structural coefficient |
#' | `impact[variable, shock]` | Response at horizon 0 |
#' | `irf[variable, shock, horizon]` | Response at any horizon |
#' | `cum_irf[variable, shock, horizon]` | Responses summed from 0 to that horizon |
#' | `long_run[variable, shock]` | Responses summed over all horizons |
#' | `proxy[proxy, shock]` | Covariance of a proxy with a shock |
#' | `proxy_rank[proxy, shock]` | 1 for the shock most correlated with it, in absolute value |
#' | `variance_ratio[shock]` | Variance after the break over variance before |
#' | `variance_rank[shock]` | Its place among the ratios, 1 for the smallest |
#'
#' The last three label shocks that are known up to order and sign. `proxy_rank` serves all of
#' [separate_shocks()], and the other two need regimes. With several later regimes they take
#' `regime =`; without it a ratio is restricted in each of them, and a rank in the second regime.
#' The following terms, and `abs()` and `sum()`, serve in inequalities only.
#'
#' | Term | Meaning |
#' |---|---|
#' | `shock[shock, date]` | The structural shock at a date; an empty date means all of them |
#' | `contribution[variable, shock, date]` | The shock's part in that period's forecast error |
#' | `contribution[variable, shock, from, to]` | Its part in the error at `to`, from `from` on |
#' | `variance_share[variable, shock, horizon]` | As [variance_decomposition()] gives it |
#'
#' Dates take any form that `breaks` takes in [reduced_form()]; `from` and `to` pair element by
#' element. These terms narrow a continuous [identified_set()], and choose among isolated solutions.
#'
#' | Narrative | Restriction |
#' |---|---|
#' | Sign or size | `shock["policy", "1979-10"] >= 2` |
#' | Largest in the sample | `abs(shock["policy", "1979-10"]) >= abs(shock["policy", ])` |
#' | Most important | `abs(contribution[v, s, d]) >= abs(contribution[v, others, d])` |
#' | Overwhelming | `abs(contribution[v, s, d]) >= sum(abs(contribution[v, others, d]))` |
#'
#' # Comparisons
#'
#' Compare with `==`, `>=`, `<=`, `>` or `<`; ranks also take `%in%`. Each side is a linear
#' combination of terms and numbers, or a ratio of two of them against a number. An inequality
#' tests the true ratio, and a root with a zero denominator is no solution.
#'
#' Indices are names, positions, vectors, negative or empty, as in R. A term with several vector
#' indices stands for all their combinations, and two vectors of terms or numbers pair element by
#' element. As a shock index, `others` means the shocks that are not of interest. Where a narrative
#' or a variance share sets them against a named shock, it means all but that one.
#'
#' Your own variables and R code work as indices and numbers, and their values are stored at once.
#' `A0[...]`, `impact[...]` and the like are always terms, even if you have objects of those
#' names. To use an entry of your own `impact`, write `!!impact[1, 1]` or give it another name.
#'
#' A string is parsed, and never run. It may hold terms, numbers, quoted names, `others`, your
#' variables, `+ - * / ( ) :` and `c()`, and `abs()` and `sum()` of terms.
#'
#' # Signs
#'
#' If the entry that `normalize` makes positive is zero, by restriction or by accident, the sign
#' comes from the first of these that is not zero: the shock's own entry in the other matrix, and
#' then its impacts on the variables in their order. Sign restrictions filter after the
#' normalisation. Under an equality with a non-zero value a shock cannot be flipped, so there the
#' normalisation removes roots.
#'
#' # Limits
#'
#' A string has at most 10,000 characters, a comparison nests at most 40 levels deep, a horizon is
#' at most 10,000, and all restrictions together expand to at most 100,000 terms. Past these the
#' error has class `locsvar_too_large`; other faults have class `locsvar_bad_restriction`.
#'
#' @param ... Comparisons, or character vectors of them. A heteroskedastic model needs none.
#' @param A0,impact,long_run Square pattern matrices, with `NA` for a free entry and a number for
#'   a fixed one. `A0` is shocks by variables; the others are variables by shocks. Row and column
#'   names, if there are any, are matched to the model's.
#' @param shocks Names the shocks and selects those of interest. Shock `j` always belongs to
#'   variable `j` and by default takes its name. A new name for every variable renames all shocks
#'   in order, `"ffr"` selects that variable's shock, and `c(policy = "ffr")` selects and renames
#'   it. Shocks that are not selected need not be identified, and results leave them out.
#' @param normalize How signs are fixed. `"A0"` makes each shock's own entry in `A0` positive, and
#'   `"impact"` its own impact. `"signs"` lets a shock's sign restrictions orient it, and falls
#'   back on `"A0"` where they do not. The default is `"signs"` for a heteroskedastic model and
#'   for a set-identified shock, and otherwise `"A0"`. On a set-identified shock `"A0"` and
#'   `"impact"` add that inequality.
#' @param changes What a break changes. `"variances"` is the heteroskedastic SVAR: one `A0`, with
#'   unit variances in the first regime. Equalities on top of it are imposed on the likelihood.
#'   `"structure"` gives each regime its own `A0`. Terms then take `regime =`, and a restriction
#'   without it holds in every regime.
#' @return An object of class `locsvar_restrictions`. `summary()` lists its parts in a data frame.
#' @seealso [ab_restrictions()] for the patterns of `vars::SVAR()`.
#' @export
#' @examples
#' # The New-Keynesian model, as comparisons and as a pattern
#' restrictions(
#'   A0["supply", "ffr"] == 0, A0["demand", "infl"] == 0, A0["policy", "gap"] == 0,
#'   shocks = c("supply", "demand", "policy")
#' )
#' restrictions(A0 = rbind(c(NA, NA, 0), c(0, NA, NA), c(NA, 0, NA)))
#'
#' # A calibrated elasticity, and strings made by a program
#' elasticity <- 2.08
#' restrictions(A0[1, 3] / A0[1, 1] == -elasticity, sprintf("impact[%d, 3] >= 0", 1:2))
#'
#' # One shock, identified by a proxy
#' restrictions(proxy[1, others] == 0, shocks = c(policy = "ffr"))
#'
#' # Signs, and a narrative
#' restrictions(
#'   irf["infl", "policy", 0:1] <= 0, shock["policy", "1979Q4"] >= 0,
#'   shocks = c(policy = "ffr")
#' )
#'
#' # An impact that a break leaves unchanged
#' restrictions(impact[2, 1, regime = 1] == impact[2, 1, regime = 2], changes = "structure")
restrictions <- function(..., A0 = NULL, impact = NULL, long_run = NULL, shocks = NULL,
                         normalize = NULL, changes = c("variances", "structure")) {
  call <- current_env()
  arguments <- capture_terms(..., call = call)
  check_unnamed(arguments, call)
  count <- 0
  read <- function(expr, reader) {
    comparison <- read_comparison(expr, reader)
    count <<- count + least_terms(comparison)
    check_term_count(count, reader$refuse)
    comparison
  }
  comparisons <- do.call(c, lapply(unname(arguments), read_argument, read, caller_env(), call))
  patterns <- check_patterns(list(A0 = A0, impact = impact, long_run = long_run), call)
  note_unit_diagonal(patterns)
  new_restrictions(
    comparisons = as.list(comparisons),
    patterns = patterns,
    shocks = check_shocks(shocks, call),
    normalize = if (!is.null(normalize)) {
      check_choice(normalize, "normalize", c("A0", "impact", "signs"))
    },
    changes = if (!missing(changes)) check_choice(changes, "changes", c("variances", "structure"))
  )
}

# `normalize` and `changes` stay NULL unless given, as their defaults depend on the model.
new_restrictions <- function(comparisons = list(), patterns = list(), ab = NULL, shocks = NULL,
                             normalize = NULL, changes = NULL) {
  fields <- list(
    comparisons = comparisons, patterns = patterns, ab = ab, shocks = shocks,
    normalize = normalize, changes = changes
  )
  new_object(fields, "locsvar_restrictions")
}

# Capturing runs whatever follows `!!`, which can fail.
capture_terms <- function(..., call) {
  tryCatch(rlang::enquos(..., .ignore_empty = "all"), error = function(error) {
    message <- c("Cannot read the terms in `...`.", x = conditionMessage(error))
    stop_locsvar("bad_restriction", message, call)
  })
}

# A comparison may carry a label. Any other name is a misspelt argument.
check_unnamed <- function(arguments, call) {
  compares <- vapply(arguments, function(x) is_comparison(rlang::quo_get_expr(x)), TRUE)
  unknown <- setdiff(names(arguments)[!compares], "")
  if (length(unknown) > 0) {
    stop_locsvar("bad_argument", c(
      paste0("Unknown argument: ", enumerate(paste0("`", unknown, "`")), "."),
      i = "The named arguments are `A0`, `impact`, `long_run`, `shocks`, `normalize` and `changes`."
    ), call)
  }
}

# A constant has no environment, so a string's variables are looked up in `caller`.
argument_reader <- function(argument, caller, call, what = "the restriction") {
  expr <- rlang::quo_get_expr(argument)
  env <- if (is.language(expr)) rlang::quo_get_env(argument) else caller
  new_reader(expr, env, call, what = what)
}

# A list of the comparisons in one argument.
read_argument <- function(argument, read, caller, call, depth = 1) {
  expr <- rlang::quo_get_expr(argument)
  reader <- argument_reader(argument, caller, call)
  check_nesting(depth, reader$refuse)
  if (operator_of(expr) %in% c("(", "c", "list") && length(terms_within(expr)) > 0) {
    parts <- lapply(unname(as.list(expr)[-1]), rlang::as_quosure, reader$env)
    return(do.call(c, lapply(parts, read_argument, read, caller, call, depth + 1)))
  }
  # These are slips for a comparison, and `A0[1, 2] <- 0` must not touch the caller's own `A0`.
  slips <- c("<-", "<<-", "=", "!=", "!", "&", "&&", "|", "||", "~", "+", "-", "*", "/")
  if (is_comparison(expr) || operator_of(expr) %in% slips) {
    return(list(read(expr, reader)))
  }
  read_strings(argument_strings(expr, reader), read, reader$env, call)
}

argument_strings <- function(expr, reader) {
  value <- if (is_term(expr)) {
    tryCatch(rlang::eval_tidy(expr, env = reader$env), error = function(error) NA)
  } else {
    evaluate(expr, reader)
  }
  is_text <- function(x) is.character(x) || is.null(x)
  if (!all(vapply(if (rlang::is_bare_list(value)) value else list(value), is_text, TRUE))) {
    reader$refuse(
      "It is neither a comparison nor strings that hold comparisons.",
      if (is.matrix(value)) "A pattern matrix goes in `A0 =`, `impact =` or `long_run =`."
    )
  }
  check_term_count(length(unlist(value)), reader$refuse)
  as.character(unlist(value))
}

#' @export
print.locsvar_restrictions <- function(x, ...) {
  check_print_dots(...)
  check_format(x)
  matrices <- c(x$patterns, x$ab)
  if (!is.null(x$ab)) {
    say("Restrictions of the model A u = B e")
  } else {
    say(if (length(x$comparisons) + length(matrices) == 0) "No restrictions" else "Restrictions")
  }
  shown <- utils::head(x$comparisons, 30)
  for (comparison in shown) {
    say(format_comparison(comparison), indent = 2, exdent = 6)
  }
  if (length(x$comparisons) > length(shown)) {
    say("and ", format_count(length(x$comparisons) - length(shown)), " more", indent = 2)
  }
  for (name in names(matrices)) {
    say("Pattern of ", name, " (* is free):")
    pattern <- matrices[[name]]
    print(ifelse(is.na(pattern), "*", format_numbers(pattern)), quote = FALSE, right = TRUE)
  }
  if (!is.null(x$shocks)) {
    renamed <- ifelse(nzchar(rlang::names2(x$shocks)), paste(names(x$shocks), "= "), "")
    say("Shocks: ", paste0(renamed, x$shocks, collapse = ", "), exdent = 2)
  }
  if (!is.null(x$normalize)) {
    say("Normalisation: ", x$normalize)
  }
  if (!is.null(x$changes)) {
    say("A break changes the ", x$changes, ".")
  }
  invisible(x)
}

#' @export
summary.locsvar_restrictions <- function(object, ...) {
  check_dots_empty(...)
  check_format(object)
  fixed <- vapply(c(object$patterns, object$ab), function(pattern) sum(!is.na(pattern)), 0)
  patterns <- sprintf("%s, with %d entries fixed", names(fixed), fixed)
  operators <- vapply(object$comparisons, function(comparison) comparison$operator, "")
  data.frame(
    restriction = c(vapply(object$comparisons, format_comparison, ""), patterns),
    equality = c(operators == "==", rep(TRUE, length(patterns)))
  )
}
