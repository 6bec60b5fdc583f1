#' The share of draws with an admissible solution
#'
#' For posterior draws this is the posterior probability that the restrictions can hold. A small
#' value is evidence against them. A continuous set in which no rotation was found counts as empty.
#' Draws that are dropped as explosive still count as admissible.
#'
#' @param fit Draws from [sample_svar()] or [bootstrap_svar()].
#' @inheritParams reduced_form
#' @return The share of all the draws tried that had at least one admissible solution.
#' @template example-model
#' @examples
#' plausibility(sample_svar(model, nk, draws = 500, seed = 1))
#' @export
plausibility <- function(fit, ...) {
  check_dots_empty(...)
  count_admissible(check_fit(fit, "fit")) / fit$tally$tried
}

check_fit <- function(x, name, call = caller_env()) {
  check_object(x, "locsvar_draws", name, "draws from `sample_svar()` or `bootstrap_svar()`", call)
  as_structures(x, call)
  x
}

# Those that were asked whether they are explosive.
count_examined <- function(fit) {
  kept <- fit[["continuum"]]$weighed %||% length(fit$counts)
  kept + if (fit$drop_explosive) fit$tally$explosive else 0
}

count_admissible <- function(fit) {
  count_examined(fit) + (fit$tally[["light"]] %||% 0)
}

# nolint start: object_name_linter. The generic and data.frame() choose these names.
#' @export
as.data.frame.locsvar_draws <- function(x, row.names = NULL, optional = FALSE, ...,
                                        stringsAsFactors = FALSE) {
  check_dots_empty(...)
  check_fit(x, "x")
  data.frame(
    draw = seq_along(x$counts), solutions = x$counts, log_density = x$log_density,
    completeness = x$completeness,
    stringsAsFactors = check_flag(stringsAsFactors, "stringsAsFactors")
  )
}
# nolint end

#' @export
print.locsvar_draws <- function(x, ...) {
  check_print_dots(...)
  lapply(describe_draws(check_fit(x, "x")), say)
  invisible(x)
}

#' @export
summary.locsvar_draws <- function(object, ...) {
  check_dots_empty(...)
  fit <- check_fit(object, "object")
  shares <- rowsum(cbind(1, fit$weight), fit$solution) / length(fit$counts)
  labels <- data.frame(
    solution = as.integer(rownames(shares)), draws = shares[, 1], weight = shares[, 2],
    row.names = NULL
  )
  new_object(list(
    description = describe_draws(fit),
    draws = length(fit$counts),
    plausibility = plausibility(fit),
    explosive = fit$tally$explosive / count_examined(fit),
    labels = labels,
    effective_sample_size = if (!is.null(fit$burn)) slowest_mixing(fit),
    effective_draws = fit[["continuum"]]$effective
  ), "locsvar_draws_summary")
}

#' @export
print.locsvar_draws_summary <- function(x, ...) {
  check_print_dots(...)
  lapply(check_format(x)$description, say)
  if (!is.null(x$effective_sample_size)) {
    size <- format_count(round(x$effective_sample_size))
    say("Effective sample size: ", size, ", the smallest over the parameters.")
  }
  cat("\n")
  say("Each label's share of the draws and of the weight:")
  print(utils::head(x$labels, 20), digits = 3, row.names = FALSE)
  if (nrow(x$labels) > 20) {
    say("... and ", counted(nrow(x$labels) - 20, "more label"), " in `$labels`.")
  }
  invisible(x)
}

# Over the reduced form, and the squared entries of the rotations as each draw weighs them.
slowest_mixing <- function(fit, coefficients = TRUE) {
  draws <- length(fit$counts)
  squares <- t(matrix(fit$Q, ncol = length(fit$weight))^2) * fit$weight
  series <- rbind(
    matrix(fit$forms$Sigma, ncol = draws), t(round(rowsum(squares, draw_of_solutions(fit)), 9)),
    if (coefficients) matrix(fit$forms$coefficients, ncol = draws)
  )
  min(effective_sample_size(t(series)), draws, na.rm = TRUE)
}

share_text <- function(part, whole) {
  share <- 100 * part / whole
  paste0(format(if (part < whole) min(signif(share, 3), 99.9) else share), "%")
}

tabulated <- function(values) {
  counts <- table(values)
  toString(utils::head(paste0(names(counts), " (", share_text_each(counts), ")"), 12))
}

share_text_each <- function(counts) {
  vapply(counts, share_text, "", sum(counts))
}

describe_draws <- function(fit) {
  tally <- fit$tally
  admissible <- count_admissible(fit)
  c(
    paste0(
      counted(length(fit$counts), paste(fit$kind, "draw")), " (", fit$source,
      if (!is.null(fit$burn)) paste0("; Gibbs sampler, burn-in ", format_count(fit$burn)), ") of ",
      shock_list(fit$scheme, fit$scheme$selected), "."
    ),
    if (is.null(fit[["continuum"]])) {
      c(
        paste0("Solutions per draw: ", tabulated(fit$counts), "."),
        paste0("Completeness: ", tabulated(fit$completeness), ".")
      )
    } else {
      describe_rotations(fit$continuum)
    },
    paste0(
      "Plausibility: ", share_text(admissible, tally$tried), " of the ", format_count(tally$tried),
      " tried had an admissible solution."
    ),
    tally_lines(tally, fit$account, fit$scheme, FALSE),
    paste0(
      "Explosive: ", share_text(tally$explosive, count_examined(fit)), " of the admissible draws",
      if (tally$explosive > 0) if (fit$drop_explosive) ", dropped" else ", kept", "."
    ),
    unname(bias_sentences(fit, below = 0.85))
  )
}

# Why tries were not kept.
tally_lines <- function(tally, account, scheme, drop_explosive) {
  c(
    if (tally$without_root > 0) {
      paste0("The equalities had no real root at ", counted(tally$without_root, "draw"), ".")
    },
    if (sum(tally[["proved_empty"]], tally[["none_found"]]) > 0) {
      empty_set_lines(tally, account, scheme)
    } else if (tally$without_root + tally$unusable < tally$tried) {
      account_lines(account, scheme)
    },
    if (tally$unusable > 0) unusable_sentence(tally),
    if (drop_explosive && tally$explosive > 0) {
      paste0("`drop_explosive` removed ", counted(tally$explosive, "draw"), ".")
    }
  )
}

unusable_sentence <- function(tally) {
  paste0(
    format_count(tally$unusable), " of ", counted(tally$tried, "draw"), " could not be used: the ",
    "covariance was singular, the responses in a restriction did not exist, or the likelihood had ",
    "no maximum."
  )
}
