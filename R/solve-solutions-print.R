# Below these, a solution is near a rank failure and two solutions are about to merge.
small_rank_margin <- 0.01
merging_distance <- 0.1

#' @export
print.locsvar_solutions <- function(x, ..., most = 4, digits = 4) {
  check_print_dots(...)
  check_solutions(x)
  most <- check_count(most, "most", min = 0)
  digits <- check_count(digits, "digits", max = 22)
  context <- attr(x, "context")
  search <- attr(x, "search")
  count <- counted(search$found, "admissible solution")
  say(
    if (search$found == 0) "No admissible solution" else count,
    if (search$found > 1) ", which fit the data equally well",
    ". ", completeness_sentence(context, search$found, length(search$maxima) > 0),
    if (length(x) != search$found) paste0(" This subset holds ", length(x), ".")
  )
  lapply(c(account_lines(search$account, context$scheme), search_notes(x, search)), say)
  for (solution in utils::head(unclass(x), most)) {
    cat("\n")
    print_solution(solution, "impact", digits)
  }
  if (length(x) > most) {
    cat("\n")
    say("... and ", format_count(length(x) - most), " more; print(x, most = ) shows them.")
  }
  for (warning in margin_warnings(x, context$scheme)) {
    cat("\n")
    say("Warning: ", warning)
  }
  invisible(x)
}

#' @export
print.locsvar_solution <- function(x, ..., digits = 4) {
  check_print_dots(...)
  as_structures(x)
  digits <- check_count(digits, "digits", max = 22)
  print_solution(x, intersect(c("impact", "A0", "A", "B"), names(x)), digits)
  invisible(x)
}

print_solution <- function(solution, fields, digits) {
  # A solution of format 1 holds rounding error where a restriction fixes a zero.
  solution[fields] <- rebuilt_solution(solution)[fields]
  details <- c(
    if (isTRUE(solution$found_by_vars)) "the one that vars found",
    if (!is.null(solution$shortfall)) paste("shortfall", signif(solution$shortfall, 3)),
    if (!is.null(solution$rank_margin)) paste("rank margin", signif(solution$rank_margin, 2))
  )
  name <- if (is.null(solution$shortfall)) paste("Solution", solution$number) else "A lower maximum"
  say(name, if (length(details) > 0) paste0(" (", toString(details), ")"))
  for (field in fields) {
    matrices <- solution[[field]]
    regimes <- prod(dim(matrices)[-(1:2)])
    for (regime in seq_len(regimes)) {
      say(field, if (regimes > 1) paste(" in regime", regime), ":")
      size <- nrow(matrices) * ncol(matrices)
      values <- matrices[(regime - 1) * size + seq_len(size)]
      print_tidily(matrix(values, nrow(matrices), dimnames = dimnames(matrices)[1:2]), digits)
    }
  }
  if (is.matrix(solution$lambda)) {
    say("Variance ratios, by regime:")
    print_tidily(solution$lambda, 3)
  } else if (!is.null(solution$lambda)) {
    ratios <- paste0(signif(solution$lambda, 3), " (rank ", solution$variance_rank, ")")
    say("Variance ratio: ", toString(paste(names(solution$lambda), ratios)))
  } else if (!is.null(solution[["candidate"]])) {
    say("Candidate: ", toString(paste(names(solution$candidate), solution$candidate)))
  }
}

print_tidily <- function(values, digits) {
  values[] <- formatC(values, digits = digits, format = "g")
  print(values, quote = FALSE, right = TRUE, width = min(getOption("width", 80), 80))
}

search_notes <- function(x, search) {
  lower <- length(search$maxima) - 1
  no_root <- search$account$normalised + search$account$normalised_away == 0
  c(
    if (no_root) "`estimate = \"ml\"` finds the nearest reduced form that has one.",
    if (is_labelled(attr(x, "context")$scheme) && search$overidentifying == 0) {
      if (lower > 0) paste0("other_maxima() lists ", counted(lower, "worse estimate"), ".")
    } else if (lower >= 0) {
      paste0(
        "Estimated by maximum likelihood",
        if (search$overidentifying > 0) {
          paste0(" under ", counted(search$overidentifying, "over-identifying restriction"))
        } else {
          ", as the plain estimate has no root"
        },
        "; ", counted(search$maxima[[1]]$starts, "start"), " reached this maximum.",
        if (lower > 0) paste0(" other_maxima() lists ", counted(lower, "lower one"), ".")
      )
    },
    if (has_passed_over(search)) {
      paste(
        "A maximum that is", signif(search$passed_over, 3),
        "log-likelihood points higher breaks the other restrictions."
      )
    },
    if (search$from_vars && length(x) == search$found) vars_notes(x, search$account$normalised_away)
  )
}

vars_notes <- function(x, removed) {
  found <- which(vapply(x, `[[`, NA, "found_by_vars"))
  c(
    if (removed > 0) {
      paste(
        "A root that the normalisation removed fits as well, and vars can reach it. A calibrated",
        "value ties down a shock's sign, so it is another structure. To get it, negate the",
        "calibrated values of that shock."
      )
    },
    if (length(found) == 1) {
      paste0("vars found solution ", x[[found]]$number, ".")
    } else {
      paste0(
        "The fit from vars is none of those listed: it stopped short",
        if (removed > 0) ", at a removed root," else "", " or at a lower maximum."
      )
    }
  )
}

margin_warnings <- function(x, scheme) {
  table <- summary(x)
  if (is_labelled(scheme)) {
    close <- table$solution[which(table$rank_margin < small_rank_margin)]
    return(if (length(close) > 0) {
      paste0("two variance ratios nearly coincide in solution ", enumerate(close), ".")
    })
  }
  weakest <- utils::head(order(table$rank_margin), 20)
  pairs <- merging_pairs(x[sort(weakest[table$rank_margin[weakest] < merging_distance])])
  fragile <- setdiff(table$solution[table$rank_margin < small_rank_margin], unlist(pairs))
  c(
    if (length(pairs) > 0) {
      paste0(
        "solutions ", enumerate(vapply(pairs, enumerate, ""), "as well as", 4),
        " are about to merge. A small change in the data may remove both."
      )
    },
    if (length(fragile) > 0) {
      paste0(
        "the rank condition nearly fails at solution ", enumerate(fragile),
        ", as where two roots merge. A small change in the data can move it far, or remove it."
      )
    }
  )
}

merging_pairs <- function(solutions) {
  if (length(solutions) < 2) {
    return(list())
  }
  columns <- lapply(solutions, function(solution) matrix(solution$Q, nrow(solution$Q)))
  near <- function(pair) {
    overlap <- abs(colSums(columns[[pair[1]]] * columns[[pair[2]]]))
    sum(2 - 2 * overlap) < merging_distance^2
  }
  pairs <- Filter(near, utils::combn(length(solutions), 2, simplify = FALSE))
  lapply(pairs, function(pair) summary(solutions)$solution[pair])
}
