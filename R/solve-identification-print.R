#' @export
print.locsvar_identification <- function(x, ...) {
  check_print_dots(...)
  check_format(x)
  say(verdict_headline(x))
  cat("\n")
  say(if (is_labelled(x)) labelling_reason(x) else equality_reason(x))
  cat("\n")
  print_shock_table(x)
  if (!is.null(x[["candidates"]])) {
    cat("\n")
    print_support(x)
  }
  notes <- verdict_notes(x)
  if (length(notes) > 0) {
    cat("\n")
    lapply(notes, say)
  }
  invisible(x)
}

#' @export
summary.locsvar_identification <- function(object, ...) {
  check_dots_empty(...)
  check_format(object)$all_shocks
}

verdict_headline <- function(x) {
  some <- nrow(x$shocks) < nrow(x$all_shocks)
  subject <- if (!some) {
    "The model is"
  } else {
    paste(enumerate(quoted(x$shocks$shock)), if (nrow(x$shocks) == 1) "is" else "are")
  }
  switch(x$status,
    global = paste(subject, "globally identified: there is at most one solution."),
    local = paste0(
      subject, " identified locally, but perhaps not globally: there are at most ",
      counted(x$max_solutions, "solution"), " (the paper's bound is ", format_count(x$paper_bound),
      ")."
    ),
    set = paste(subject, "only set-identified: a continuum of structures fits the data.")
  )
}

labelling_reason <- function(x) {
  paste(
    if (is.null(x[["method"]]) || x$method == separation_laws$breaks$label) {
      "If the variance ratios differ, they fix the shocks up to their order and signs."
    } else {
      paste0("If the data allow, ", x$method, " fixes the shocks up to order and sign.")
    },
    if (x$status == "global") {
      "The restrictions leave one way to label the shocks of interest."
    } else {
      "It does not say which shock is which; each labelling that is left is a solution."
    }
  )
}

equality_reason <- function(x) {
  rank <- paste0("rank ", x$rank, " of ", x$full_rank, "; Proposition 2")
  open <- x$all_shocks$shock[x$all_shocks$status == "set"]
  several <- Filter(function(block) block$bound > 1 && !any(block$shocks %in% open), x$blocks)
  causes <- unique(vapply(utils::head(several, 4), block_reason, "", x$regimes))
  plain <- vapply(x$blocks, function(block) !block$anchored && length(block$shocks) == 1, NA)
  sentences <- if (x$rank < x$full_rank) {
    c(
      paste0(
        "The rank condition fails for the whole model (", rank, "): ", enumerate(quoted(open)),
        " can rotate and still meet the equalities."
      ),
      if (x$mixed) "Some solutions may be isolated, but the continuum stands beside them.",
      if (x$status != "set") "No such rotation moves a shock of interest (Corollary 2).",
      if (x$status == "local") causes
    )
  } else if (length(plain) > 0 && all(plain) && length(several) == 0) {
    c(
      "The restrictions are recursive: taken in the right order, each shock is fixed by its own",
      "restrictions and the shocks before it (Proposition 1)."
    )
  } else {
    c(
      paste0("The rank condition holds (", rank, "), so solutions are isolated."),
      causes,
      count_reason(x, length(several) > 0)
    )
  }
  paste(sentences, collapse = " ")
}

count_reason <- function(x, several) {
  if (length(x$blocks) == 0) {
    roots <- counted(x$max_solutions, "root")
    return(paste0("The equations A Sigma A' = B B' have at most ", roots, ", up to signs."))
  }
  if (x$status != "global") {
    return(NULL)
  }
  if (several) {
    "The shocks of interest are the same at all of those roots."
  } else {
    "The normalisation leaves one root at most."
  }
}

block_reason <- function(block, regimes) {
  shocks <- enumerate(quoted(block$shocks))
  if (length(block$shocks) == 1 && block$bound == 2 && regimes == 1 && block$anchored) {
    return(paste0(
      "A constant or another shock enters the restrictions on ", shocks,
      ", which makes them a line that can meet the unit sphere twice (Propositions 3 and 5)."
    ))
  }
  roots <- paste0("up to ", counted(block$bound, "root"), ".")
  if (length(block$shocks) == 1) {
    return(paste("The restrictions on", shocks, "have", roots))
  }
  paste(
    "The restrictions on", shocks, "are not recursive: they must be solved together, and have",
    roots
  )
}

print_shock_table <- function(x) {
  table <- x$all_shocks
  most <- paste("at most", vapply(table$max_solutions, format_count, ""))
  aside <- ifelse(table$shock %in% x$shocks$shock, "", "  (not of interest)")
  lines <- paste0(
    format(c("shock", table$shock)), "  ", format(c("status", table$status)), "  ",
    format(c("solutions", ifelse(table$status == "set", "a continuum", most))), c("", aside)
  )
  writeLines(paste0("  ", trimws(lines, "right")))
}

lacking_sentence <- function(x) {
  lacking <- x$all_shocks[x$all_shocks$lacking > 0, ]
  where <- if (nrow(lacking) > 0) {
    paste0(", for example ", enumerate(paste(lacking$lacking, "on", quoted(lacking$shock))))
  }
  needed <- counted(x$full_rank - x$rank, "more restriction")
  paste0("To identify every shock takes ", needed, where, ".")
}

verdict_notes <- function(x) {
  c(
    if (x$rank < x$full_rank) {
      paste0(
        if (x$status != "set") "The shocks of interest need nothing more. ", lacking_sentence(x)
      )
    },
    if (length(x$redundant) > 0) {
      paste0(
        "Redundant", if (x$mixed) " on the continuum", ", given the restrictions before: ",
        enumerate(paste0("`", x$redundant, "`")), "."
      )
    },
    if (x$overidentifying > 0) overidentifying_sentence(x),
    if (x$inequalities > 0) {
      switch(x$status,
        local = "The inequalities may remove solutions, depending on the data.",
        set = paste(
          "Inequalities narrow the continuum, but only equalities can isolate a solution.",
          "identified_set() gives its bounds."
        )
      )
    }
  )
}

overidentifying_sentence <- function(x) {
  count <- counted(x$overidentifying, "restriction")
  if (x$status == "set") {
    return(
      paste0("Part of the model is over-identified, by ", count, ", which does not help the rest.")
    )
  }
  own <- x[["equalities"]] %||% x$overidentifying
  paste0(
    "The model is over-identified by ", count, ": solve_svar() maximises the likelihood, and ",
    "lr_test() tests the ",
    if (own < x$overidentifying) paste(own, "that the equalities add.") else "fit."
  )
}
