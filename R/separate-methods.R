# What a model with separated shocks says of itself.

#' @export
print.locsvar_separated <- function(x, ..., digits = 4) {
  check_print_dots(...)
  model <- as_model(x)
  digits <- check_count(digits, "digits", max = 22)
  describe_model(model)
  cat("\n")
  lapply(separation_sentences(model), say)
  cat("\nImpact of each candidate:\n")
  print_tidily(model$impact, digits)
  is_own <- function(values) identical(rownames(cbind(values)), colnames(model$impact))
  own <- Filter(is_own, model$parameters)
  rows <- function(values, name) {
    regimes <- if (is.matrix(values)) paste(" in regime", colnames(values))
    `rownames<-`(t(values), paste0(sub("s$", "", name), regimes))
  }
  if (length(own) > 0) {
    cat("\n")
    print_tidily(do.call(rbind, Map(rows, own, names(own))), digits)
  }
  if (!is.null(model$parameters[["transition"]])) {
    cat("\nProbabilities of moving between the states:\n")
    print(round(model$parameters$transition, 3))
  }
  cat("\n")
  say(support_sentence(model))
  shared <- shared_volatility_candidates(model)
  if (length(shared) > 0) {
    say(shared_volatility_sentence(shared))
  }
  invisible(x)
}

separation_sentences <- function(model) {
  separation <- model$separation
  best <- separation$maxima[[1]]
  lower <- length(separation$maxima) - 1
  c(
    paste0(
      "Shocks separated by ", law_of(model)$label, if (!is.null(separation$peer)) " in svars",
      ", up to order and sign.",
      if (law_of(model)$has_likelihood) sprintf(" Log likelihood %.3f.", best$log_likelihood),
      if (!is.null(model$parameters[["objective"]])) {
        paste0(" Objective ", signif(model$parameters$objective, 5), ".")
      }
    ),
    if (!is.null(separation$variable)) transition_sentence(model),
    if (is.null(separation$peer) && !is.null(separation$starts)) {
      paste0(
        best$starts, " of ", counted(separation$starts, "start"), " reached this optimum",
        if (separation$degenerate > 0) paste(";", separation$degenerate, "were degenerate"),
        ". It is not proved to be the best.",
        if (lower > 0) paste0(" other_maxima() lists ", counted(lower, "worse one"), ".")
      )
    }
  )
}

transition_sentence <- function(model) {
  variable <- model$separation$variable
  centre <- model$parameters$centre
  # The weight goes from 10% to 90% over this distance.
  width <- 2 * stats::qlogis(0.9) / exp(model$parameters$log_speed)
  if (!is.null(variable$name)) {
    return(paste0(
      "The transition is centred where ", variable$name, " is ", signif(centre, 4),
      ", and most of it happens within a range of ", signif(width, 2), "."
    ))
  }
  first <- min(which(variable$values >= centre), length(variable$values))
  pace <- if (width < 1) "the change is a break" else
    paste("most of the change takes", counted(round(width), "period"))
  start <- period_labels(model, sample_positions(model)[first])
  paste0("The second regime prevails from ", start, "; ", pace, ".")
}

#' @export
logLik.locsvar_separated <- function(object, ...) {
  check_dots_empty(...)
  model <- as_model(object)
  check_has_likelihood(model, current_env())
  separated_likelihood(model, model$separation$maxima[[1]]$log_likelihood)
}

check_has_likelihood <- function(model, call) {
  if (!law_of(model)$has_likelihood) {
    stop_locsvar("bad_argument", c(
      paste0("Shocks separated by ", law_of(model)$label, " have no likelihood here."),
      i = "`separate_shocks(by = \"student_t\")` has one."
    ), call)
  }
}

separated_likelihood <- function(model, value, equalities = 0) {
  parameters <- model$separation$maxima[[1]]$parameters
  # Each row of a transition matrix sums to 1.
  own <- length(unlist(parameters)) - sqrt(length(parameters[["transition"]]))
  df <- count_coefficients(model) + length(model$variables)^2 + own - equalities
  structure(value, df = df, nobs = length(model$regime), class = "logLik")
}

# The lower maxima of a model, as other_maxima() gives them.
lower_separations <- function(model) {
  separation <- model$separation
  lapply(separation$maxima[-1], function(maximum) {
    gap <- separation$maxima[[1]]$log_likelihood - maximum$log_likelihood
    c(
      named_maximum(maximum, model, separation),
      if (law_of(model)$has_likelihood) list(log_likelihood = maximum$log_likelihood),
      list(shortfall = gap / score_unit(model, separation), starts = maximum$starts)
    )
  })
}
