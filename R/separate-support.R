# Whether the data identify each candidate, and so each shock that it may be.

support_level <- 0.05

# For each candidate, the p-value of the hypothesis that it can be rotated with another. There are
# none without data.
candidate_p_values <- function(model) {
  separation <- model[["separation"]]
  if (identical(separation$by %||% "breaks", "breaks") && model$regimes == 2) {
    return(ratio_p_values(model))
  }
  separation$p_values %||% numeric()
}

indistinct_candidates <- function(model) {
  which(candidate_p_values(model) > support_level)
}

support_sentence <- function(model) {
  p_values <- candidate_p_values(model)
  doubtful <- indistinct_candidates(model)
  if (length(p_values) == 0) {
    "Whether the data identify the candidates is not tested."
  } else if (length(doubtful) == 0) {
    "At the 5% level, the data identify every candidate."
  } else {
    doubt_sentence(model, doubtful)
  }
}

doubt_sentence <- function(model, candidates) {
  paste0(
    "At the 5% level, the data do not identify candidate", if (length(candidates) > 1) "s", " ",
    enumerate(candidates), ": ", law_of(model)$failure, "."
  )
}

# The shocks of interest that the equalities would identify even if the shocks were normal.
identified_by_equalities <- function(scheme) {
  bounds <- if (has_equalities(scheme)) {
    arguments <- list(scheme = replace(scheme, "labelled", FALSE), threads = 1)
    tryCatch(backend("verdict", arguments)$shock_bounds, locsvar_error = function(error) NULL)
  }
  is.finite(bounds[scheme$selected] %||% rep(Inf, length(scheme$selected)))
}

# Flags, shocks of interest by solutions, for those that may not be identified. `chosen` has the
# candidate of each.
doubtful_choices <- function(model, scheme, chosen, candidates = indistinct_candidates(model)) {
  doubtful <- array(chosen %in% candidates, dim(chosen))
  if (any(doubtful)) doubtful & !identified_by_equalities(scheme) else doubtful
}

warn_indistinct <- function(model, scheme, chosen) {
  if (is.null(chosen)) {
    return(invisible())
  }
  doubtful <- doubtful_choices(model, scheme, chosen)
  if (!any(doubtful)) {
    warn_narrow_pass(model, scheme, chosen)
    return(warn_shared_volatility(model, scheme, chosen))
  }
  numbers <- sort(unique(chosen[doubtful]))
  shocks <- shock_list(scheme, scheme$selected[rowSums(doubtful) > 0])
  message <- if (model$regimes == 2) {
    c(
      paste0(
        "At the 5% level, the variance ratio of rank ", enumerate(numbers),
        " cannot be told from another, so ", shocks, " may not be identified."
      ),
      i = "`test_variance_ratios()` shows the tests."
    )
  } else {
    c(
      paste(doubt_sentence(model, numbers), "So", shocks, "may not be identified."),
      i = "Estimates and bands are then arbitrary. `identification()` shows the tests."
    )
  }
  warn_locsvar(c(if (count_regimes(model) > 1) "indistinct_ratios", "indistinct_shocks"), message)
}

# Hidden regimes fitted to a short sample with fat tails pass the test a little too often.
warn_narrow_pass <- function(model, scheme, chosen) {
  if (!identical(model[["separation"]]$by, "markov") || length(model$regime) >= 300) {
    return(invisible())
  }
  narrow <- which(candidate_p_values(model) > support_level / 2)
  if (any(doubtful_choices(model, scheme, chosen, narrow))) {
    warn_locsvar("indistinct_shocks", c(
      "A shock of interest passes the test of identification only narrowly.",
      i = paste0(
        "With ", counted(length(model$regime), "observation"), ", Markov regimes pass that 5% ",
        "test up to 8% of the time where they identify nothing. `identification()` shows it."
      )
    ))
  }
}

# A verdict on a labelled model, with what its data say.
with_support <- function(verdict, model, scheme, call) {
  n <- length(model$variables)
  verdict$overidentifying <- count_structure_restrictions(model)
  if (isTRUE(model[["bare"]])) {
    return(verdict)
  }
  problem <- scheme_problem(model, scheme, max_paths = 5e4, call = call)
  model$separation <- problem$separation
  found <- tryCatch(
    label_estimate(problem, call),
    locsvar_too_large = function(error) NULL, locsvar_not_identified = function(error) NULL,
    locsvar_no_solution = function(error) NULL
  )
  if (length(found$labellings_left) > 0) {
    verdict <- with_bounds(verdict, scheme, found$labellings_left)
    verdict$overidentifying <- verdict$overidentifying + found$equalities
    verdict$equalities <- found$equalities
  }
  verdict[c("method", "failure")] <- law_of(model)[c("label", "failure")]
  p_values <- candidate_p_values(model)
  if (length(p_values) > 0) {
    shared <- shared_volatility_candidates(model)
    verdict$candidates <- data.frame(
      candidate = seq_len(n), p_value = p_values, identified = p_values <= support_level,
      may_share_volatility = seq_len(n) %in% shared
    )
    # Where the labellings are too many to list, or there is none, a shock may be any candidate.
    chosen <- found$point$solutions$ranks
    if (length(chosen) == 0) {
      chosen <- matrix(seq_len(n), length(scheme$selected), n, byrow = TRUE)
    }
    verdict$shocks$candidates <- apply(chosen, 1, function(own) toString(sort(unique(own))))
    verdict$shocks$supported <- rowSums(doubtful_choices(model, scheme, chosen)) == 0
  }
  verdict
}

# What one structure asks of the covariances of several known regimes.
count_structure_restrictions <- function(model) {
  as.integer(max(model$regimes - 2, 0) * choose(length(model$variables), 2))
}

# `left` has a further bound for each shock, and then one for the shocks of interest together.
with_bounds <- function(verdict, scheme, left) {
  bounds <- pmin(c(verdict$all_shocks$max_solutions, verdict$max_solutions), pmax(left, 1))
  own <- utils::head(bounds, -1)
  verdict$all_shocks[c("status", "max_solutions")] <- list(status_of(own), own)
  verdict$shocks[2:3] <- verdict$all_shocks[scheme$selected, 2:3]
  verdict$max_solutions <- bounds[length(bounds)]
  verdict$status <- status_of(verdict$max_solutions)
  verdict
}

print_support <- function(x) {
  table <- x$candidates
  say("Tests that a candidate cannot be told from another:")
  p_values <- sprintf("%.3f", table$p_value)
  writeLines(paste0(
    "  ", format(c("candidate", table$candidate)), "  ",
    format(c("p-value", p_values), justify = "right"), "  ", c(
      "identified", ifelse(table$identified, "yes", "no")
    )
  ))
  cat("\n")
  doubtful <- x$shocks$shock[!x$shocks$supported]
  say(if (length(doubtful) == 0 && !is.null(x[["equalities"]]) && !all(table$identified)) {
    "The data and the equalities together identify every shock of interest."
  } else if (length(doubtful) == 0) {
    "The data support the method for every shock of interest."
  } else {
    paste0(
      "The data may not identify ", enumerate(quoted(doubtful)), ", which can be a candidate that ",
      "they do not tell from another: ", x$failure, "."
    )
  })
  lapply(shared_volatility_notes(x), say)
}
