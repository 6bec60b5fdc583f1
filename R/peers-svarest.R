# The model and restrictions behind a fit of vars::SVAR() or vars::BQ(), read from its fields.
#
# vars flips whole columns of `B`, or in an A-model of `A`, before it stores them. That changes the
# sign of calibrated values, and in an A-model the fit itself, so the flips are undone here.

# `found` is the impact matrix that vars reached. `restrictions` is NULL, or the user's own.
svarest_problem <- function(fit, restrictions = NULL, call = caller_env()) {
  if (inherits(fit, "svecest")) {
    return(svecest_problem(fit, restrictions, call))
  }
  check_svarest(fit, call)
  model <- as_model(fit$var, call)
  if (!is.null(model$free) && is.null(fit[["restrictions"]])) {
    # For a restricted VAR, SVAR() and BQ() divide by the first equation's degrees of freedom.
    model$Sigma[] <- crossprod(model$residuals) / (nrow(model$residuals) - sum(model$free[1, ]))
  }
  if (fit$type == "Blanchard-Quah") {
    restrictions <- restrictions %||% long_run_recursive(length(model$variables))
    return(list(model = model, restrictions = restrictions, found = fit$B))
  }
  # A fit from as_svarest() carries its restrictions.
  restrictions <- restrictions %||% fit[["restrictions"]]
  free <- free_entries(fit)
  matrices <- unflipped_matrices(fit, free, model$Sigma)
  restrictions <- restrictions %||% svarest_restrictions(fit, free, call)
  report_broken_fit(fit$A, matrices$A)
  list(model = model, restrictions = restrictions, found = solve(matrices$A, matrices$B, tol = 0))
}

report_broken_fit <- function(stored, estimated) {
  if (any(crossprod(stored) != crossprod(estimated))) {
    inform_locsvar("vars_flipped", c(
      "vars flipped columns of `A` after estimating it, so the stored `A` does not fit the data.",
      i = "The flips are undone here, and responses will differ from those that vars gives."
    ))
  }
}

check_svarest <- function(fit, call) {
  types <- c("A-model", "B-model", "AB-model", "Blanchard-Quah")
  invertible <- function(x) {
    is.matrix(x) && is.numeric(x) && all(dim(x) == ncol(fit$var$y), is.finite(x)) && rcond(x) > 0
  }
  sound <- function() {
    inherits(fit$var, "varest") && fit$type %in% types &&
      invertible(fit[["A"]]) && invertible(fit[["B"]]) &&
      (fit$type == types[4] || identical(c(dim(fit$Ase), dim(fit$Bse)), rep(dim(fit$A), 2)))
  }
  if (!isTRUE(tryCatch(sound(), error = function(error) FALSE))) {
    stop_locsvar("bad_argument", c(
      "This \"svarest\" object lacks parts that vars gives it, or has no usable estimates.",
      i = "Fit it again, or pass its VAR with `ab_restrictions()`."
    ), call)
  }
}

# Blanchard and Quah's scheme, with the signs that vars gives it.
long_run_recursive <- function(n) {
  restrictions(
    sprintf("long_run[%1$d, %1$d] >= 0", seq_len(n)),
    long_run = ifelse(upper.tri(diag(n)), 0, NA), normalize = "signs"
  )
}

# Flags the estimated entries of `cbind(A, B)`; NULL if the fit does not show them.
free_entries <- function(fit) {
  errors <- unname(cbind(fit$Ase, fit$Bse))
  free <- is.na(errors) | errors != 0
  if (any(free) && sum(free) == length(fit$start)) {
    return(free)
  }
  # Without standard errors, the optimiser's values must show up once each and in order.
  sizes <- abs(unname(cbind(fit$A, fit$B)))
  estimates <- abs(as.double(fit$opt$par))
  free[] <- sizes %in% estimates
  if (length(estimates) > 0 && identical(sizes[free], estimates)) free
}

# The columns of `cbind(A, B)` that vars may have flipped.
flippable_columns <- function(fit) {
  seq_len(nrow(fit$A)) + if (fit$type == "A-model") 0 else nrow(fit$A)
}

# The sign by which vars multiplied each column of `cbind(A, B)`; NA where nothing shows it.
recorded_flips <- function(fit, free) {
  stored <- cbind(fit$A, fit$B)
  flips <- replace(rep(1, ncol(stored)), flippable_columns(fit), NA)
  if (!is.null(free) && length(fit$opt$par) == sum(free)) {
    signs <- sign(fit$opt$par * stored[free])
    flips[col(stored)[free][signs != 0]] <- signs[signs != 0]
  }
  flips
}

# `A` and `B` as they were estimated, up to the signs of the shocks.
unflipped_matrices <- function(fit, free, Sigma) {
  A <- fit$A
  if (fit$type != "A-model" || is.null(free)) {
    return(fit[c("A", "B")])
  }
  flips <- recorded_flips(fit, free)[seq_len(nrow(A))]
  if (anyNA(flips)) {
    # At a maximum `t(solve(A)) - A Sigma` is zero in the free entries. That is linear in the flips.
    inverse <- solve(A, tol = 0)
    condition <- function(i, k) {
      (replace(numeric(nrow(A)), k, inverse[k, i]) - A[i, ] * Sigma[, k]) / sqrt(Sigma[k, k])
    }
    flips <- rep(1, nrow(A))
    conditions <- t(mapply(condition, row(free)[free], col(free)[free]))
    if (max(abs(conditions %*% flips)) > 1e-5) {
      flips <- ifelse(svd(conditions, 0, nrow(A))$v[, nrow(A)] < 0, -1, 1)
    }
  }
  list(A = sweep(A, 2, flips, `*`), B = fit$B)
}

svarest_restrictions <- function(fit, free, call) {
  if (is.null(free)) {
    ask_for_pattern("which of its entries were estimated", call)
  }
  pattern <- replace(unname(cbind(fit$A, fit$B)), free, NA)
  flips <- recorded_flips(fit, free)
  # Zeros have no sign, and a fixed own entry that is positive is taken to have been given so.
  own <- pattern[cbind(seq_len(nrow(pattern)), seq_len(ncol(pattern)))]
  flips[is.na(flips) & (colSums(pattern != 0, na.rm = TRUE) == 0 | own > 0 & !is.na(own))] <- 1
  if (anyNA(flips)) {
    flips <- replayed_flips(fit, pattern, flips) %||%
      ask_for_pattern("the signs of its calibrated values, which vars may have flipped", call)
  }
  restrictions <- do.call(ab_restrictions, svar_patterns(fit, pattern, flips))
  if (fit$type == "B-model") {
    restrictions$normalize <- "impact"
  }
  restrictions
}

# `Amat` and `Bmat` as vars::SVAR() took them.
svar_patterns <- function(fit, pattern, flips) {
  pattern <- sweep(pattern, 2, flips, `*`) + 0
  first <- seq_len(nrow(pattern))
  list(
    Amat = if (fit$type != "B-model") pattern[, first],
    Bmat = if (fit$type != "A-model") pattern[, -first]
  )
}

# The flips under which scoring from the stored start gives the stored fit again; NULL if that
# singles out none. The stored call is only read for the constants in it.
replayed_flips <- function(fit, pattern, flips) {
  open <- which(is.na(flips))
  if (length(open) > 6 || !is.null(fit$opt) || !requireNamespace("vars", quietly = TRUE)) {
    return(NULL)
  }
  given <- as.list(fit$call)
  settings <- Filter(is.numeric, given[names(given) %in% c("max.iter", "conv.crit", "maxls")])
  common <- c(list(x = fit$var, start = fit$start, lrtest = FALSE), settings)
  distance <- function(flips) {
    arguments <- c(common, svar_patterns(fit, pattern, flips))
    again <- tryCatch(suppressWarnings(do.call(vars::SVAR, arguments)), error = identity)
    if (inherits(again, "error")) {
      return(Inf)
    }
    max(abs(again$A - fit$A) / max(abs(fit$A)), abs(again$B - fit$B) / max(abs(fit$B)))
  }
  signs <- as.matrix(expand.grid(rep(list(c(1, -1)), length(open))))
  candidates <- lapply(seq_len(nrow(signs)), function(k) replace(flips, open, signs[k, ]))
  distances <- vapply(candidates, distance, 0)
  best <- which(distances <= min(1e-6, distances, na.rm = TRUE))
  if (length(best) == 1) candidates[[best]]
}

ask_for_pattern <- function(unknown, call) {
  stop_locsvar("bad_argument", c(
    paste0("This fit does not show ", unknown, "."),
    i = "Give its patterns as well: `restrictions = ab_restrictions(Amat, Bmat)`."
  ), call)
}
