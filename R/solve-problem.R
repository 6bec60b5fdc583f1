# A model with its restrictions, as every solver and sampler takes them.

# `model` may be a vars `svarest`, which brings its restrictions and the solution that vars found.
pair_up <- function(model, restrictions, call) {
  if (!missing(model) && inherits(model, c("svarest", "svecest"))) {
    return(svarest_problem(model, restrictions, call))
  }
  own <- as_model(model, call)
  if (inherits(model, "svars")) {
    restrictions <- svars_restrictions(model, restrictions, call)
  }
  needs_none <- is_separated(own) || own$regimes > 2
  list(model = own, restrictions = restrictions %||% if (needs_none) new_restrictions())
}

new_problem <- function(model, restrictions, estimate, prove, max_paths, call) {
  if (!is_number(max_paths) || max_paths < 1) {
    stop_argument("max_paths", "a number of at least 1", max_paths, call)
  }
  scheme_problem(
    model, compile_restrictions(restrictions, model, call),
    maximise = check_choice(estimate, "estimate", c("plugin", "ml"), call) == "ml",
    prove = check_flag(prove, "prove", call), max_paths = as.double(max_paths), call = call
  )
}

scheme_problem <- function(model, scheme, maximise = FALSE, prove = FALSE, max_paths = Inf,
                           call = NULL) {
  counts <- if (is.null(model$regime)) rep(1, model$regimes) else tabulate(model$regime)
  vectorise <- getOption("locsvar.vectorise", TRUE)
  # A scheme of format 1 may lack these.
  scheme[c("lags", "lags_break")] <- list(as.integer(model[["p"]]), isTRUE(model$lags_break))
  problem <- list(
    scheme = with_named_terms(scheme), forms = model_forms(model), shares = counts / sum(counts),
    maximise = maximise, prove = prove, max_paths = max_paths,
    vectorise = check_flag(vectorise, "options(locsvar.vectorise = )", call)
  )
  own <- if (is_labelled(scheme)) labelled_problem(model, scheme, call)
  replace(problem, names(own), own)
}

# Whether an equality involves the lag coefficients or a proxy, which the likelihood takes as known.
rests_on_more_than_sigma <- function(scheme) {
  terms <- with_named_terms(scheme)$terms
  beyond <- terms$step > 0 | terms$quantity %in% c("long_run", "proxy")
  any(beyond & scheme$relation[terms$restriction] == "zero")
}

shock_list <- function(scheme, positions) {
  enumerate(quoted(scheme$shocks[unique(positions)]))
}

restriction_list <- function(scheme, positions, most = 6) {
  enumerate(paste0("`", unique(scheme$text[positions]), "`"), most = most)
}

# Puts the backend's failures into the user's names.
reword_for <- function(scheme) {
  function(failure) {
    positions <- failure$numbers + 1
    switch(failure$cause,
      contradictory = contradiction_message(scheme, positions),
      impossible = impossibility_message(scheme, positions),
      not_identified = not_identified_message(scheme),
      free_shocks = free_shocks_message(scheme, positions),
      continuum = c(
        paste0(
          "At this reduced form a continuum of structures meets the restrictions, along which ",
          shock_list(scheme, positions), " can rotate."
        ),
        i = "A restriction holds here at every rotation, as when two residuals are uncorrelated.",
        i = "So it seems where only rounding tells restrictions apart, as at a very long horizon.",
        i = "Replace it, or add one."
      ),
      tied_ratios = c(
        paste0(
          "Two variance ratios are equal, so the change in variances does not identify ",
          shock_list(scheme, positions), "."
        ),
        i = "Ask for a shock whose ratio stands alone, with `variance_rank`, or try another break."
      ),
      unit_root = c(
        "The VAR has a unit root, so the `long_run` responses in the restrictions do not exist.",
        i = "Difference the trending series, or restrict `irf` at a long horizon instead."
      ),
      paths = too_large_message(
        paste("Solving this model would take", counted(failure$numbers, "path")),
        "Make more of the restrictions recursive, or ask for fewer shocks with `shocks =`."
      ),
      labellings = too_large_message(
        paste("The shocks can be labelled in up to", counted(failure$numbers, "way")),
        "Ask for fewer shocks with `shocks =`, or tell them apart by signs or by `variance_rank`."
      ),
      no_maximum = c(
        failure$message,
        i = if (rests_on_more_than_sigma(scheme)) {
          paste(
            "Only `Sigma` is estimated again, so restrictions that bind the lag coefficients or",
            "the proxies' covariances alone cannot be met. Two proxies for one shock do that, as",
            "do zeros on one proxied shock's impact. Drop one, or combine the proxies."
          )
        },
        i = "The restrictions may clash with the normalisation, or make `A0` nearly singular."
      ),
      over_identified_part = c(failure$message, i = "`identification()` shows the excess."),
      cannot_draw = c(
        failure$message,
        i = "So the set cannot be sampled uniformly. `identified_set()` still gives its bounds.",
        i = "Drop an equality, or add enough to identify these shocks."
      ),
      cannot_weigh = c(failure$message, i = "Use `rotation_prior = \"conditional\"`."),
      over_identified = c(
        paste0(
          "The model has ", counted(failure$numbers, "over-identifying restriction"),
          ", which draws of an unrestricted reduced form do not meet."
        ),
        i = if (scheme$regimes == 1 && is_ab_form(scheme)) {
          "Use `prior = prior_structural()`, or `bootstrap_svar()`."
        } else {
          "Use `bootstrap_svar()`."
        }
      )
    )
  }
}

too_large_message <- function(size, remedy) {
  c(paste0(size, ", which is past the limit."), i = remedy, i = "`max_paths` lifts the limit.")
}

contradiction_message <- function(scheme, positions) {
  if (length(unique(scheme$text[positions])) == 1) {
    return(paste0("The restriction ", restriction_list(scheme, positions), " can never hold."))
  }
  paste0("The restrictions ", restriction_list(scheme, positions), " contradict each other.")
}

impossibility_message <- function(scheme, positions) {
  culprit <- if (length(positions) > 0) {
    paste(restriction_list(scheme, positions), "cannot hold together with those before it.")
  }
  c("The restrictions contradict each other: no invertible `A0` meets them all.", x = culprit)
}

not_identified_message <- function(scheme) {
  verdict <- new_verdict(scheme)
  open <- which(verdict$all_shocks$status == "set")
  known <- which(verdict$all_shocks$status != "set")
  wanted <- intersect(scheme$selected, open)
  remedy <- if (length(known) > 0) {
    paste0(
      "Identified: ", shock_list(scheme, known), ". ",
      if (verdict$mixed) "Restrict the others too." else "Select among them with `shocks =`."
    )
  }
  cause <- if (length(wanted) > 0) {
    paste0("The restrictions only set-identify ", shock_list(scheme, wanted), ".")
  } else {
    paste0(
      "`prior_structural()` needs every shock identified, also ", shock_list(scheme, open), "."
    )
  }
  c(
    cause,
    x = lacking_sentence(verdict),
    i = if (length(wanted) > 0) remedy %||% "No shock is identified.",
    i = if (length(wanted) > 0) continuum_remedy(scheme, wanted),
    i = "`identification()` gives the whole account."
  )
}

continuum_remedy <- function(scheme, shocks) {
  idle <- setdiff(shocks, scheme$terms$shock)
  paste0(
    "A continuum has no estimate to bootstrap and no `prior_structural()`. ",
    "`identified_set()` bounds it, and `sample_svar()` draws from it",
    if (length(idle) > 0) {
      paste0(
        " if each shock of interest carries a restriction. ", "There is none on ",
        shock_list(scheme, idle), "; choose shocks with `shocks =`"
      )
    },
    "."
  )
}

free_shocks_message <- function(scheme, positions) {
  open <- shock_list(scheme, which(new_verdict(scheme)$all_shocks$status == "set"))
  cause <- if (length(positions) > 0) {
    paste(restriction_list(scheme, positions), "restricts one of them.")
  } else {
    "Their equalities are neither recursive zeros nor the same for each."
  }
  c(
    paste0("Whether a solution exists depends on ", open, ", which are only set-identified."),
    x = paste(cause, "Fixing them arbitrarily could lose solutions."),
    i = "Drop those restrictions, or add enough to identify these shocks too.",
    i = "Or keep them, and use `identified_set()` and `sample_svar()`."
  )
}

is_ab_form <- function(scheme) {
  !is.null(scheme$patterns) || length(ab_form(scheme)$unfit) == 0
}
