# The labels of the solutions in draws, and one direction for each label's shocks.

# The labels in a batch's `draws`, its `estimate` and its `population`. They are NA where the
# population has a structure that cannot be matched.
label_batch <- function(batch, threads, call) {
  if (!is.null(batch$solutions$ranks)) {
    points <- list(draws = batch, estimate = batch$estimate, population = batch$population)
    ranks <- lapply(points, function(point) point$solutions$ranks)
    if (is.null(batch$solutions$lambda)) {
      return(lapply(ranks, label_by_estimate, ranks$estimate, ranks$draws))
    }
    return(lapply(ranks, label_by_rank, ranks$draws))
  }
  nearest <- function(Q, counts) {
    arguments <- list(Q = Q, counts = counts, references = batch$references$Q, threads = threads)
    backend("label_draws", arguments, call = call)
  }
  draws <- nearest(batch$solutions$Q, batch$counts)
  estimate <- seq_len(batch$references$admissible)
  used <- sort(union(estimate, draws))
  Q <- batch$population$solutions$Q
  population <- if (length(Q) > 0) nearest(Q, dim(Q)[4])
  referenced <- population <= length(batch$references$Q) / prod(dim(Q)[1:3])
  list(
    draws = match(draws, used), estimate = estimate,
    population = match(replace(population, !referenced, NA), used)
  )
}

# One shock's label is its variance rank. Several number the combinations in `drawn`, rising.
label_by_rank <- function(ranks, drawn) {
  if (is.null(ranks) || nrow(ranks) == 1) {
    return(as.integer(ranks))
  }
  match(labelling_keys(ranks), rising_keys(drawn))
}

# Without variance ratios, the estimate's solutions keep their numbers, and other labellings follow.
label_by_estimate <- function(chosen, estimate, drawn) {
  match(labelling_keys(chosen), union(labelling_keys(estimate), rising_keys(drawn)))
}

by_shock <- function(chosen) {
  unname(split(chosen, row(chosen)))
}

labelling_keys <- function(chosen) {
  if (length(chosen) > 0) do.call(paste, by_shock(chosen)) else character()
}

rising_keys <- function(chosen) {
  unique(labelling_keys(chosen)[do.call(order, by_shock(chosen))])
}

# One reduced form with those of its solutions that have a label, in the fields of structures.
labelled_point <- function(point, labels) {
  if (is.null(point)) {
    return(NULL)
  }
  kept <- which(!is.na(labels))
  lambda <- point$solutions$lambda
  list(
    forms = point$forms, Q = point$solutions$Q[, , , kept, drop = FALSE],
    lambda = if (!is.null(lambda)) lambda[, kept, drop = FALSE],
    candidates = point$solutions$candidates, counts = length(kept), solution = labels[kept]
  )
}

# Draws of format 1 do not hold their estimate.
estimate_again <- function(fit) {
  problem <- scheme_problem(fit$model, fit$scheme)
  found <- tryCatch(
    if (is_labelled(fit$scheme)) label_estimate(problem, NULL)$point else
      backend("solve", list(problem = problem, threads = 1)),
    locsvar_error = function(error) NULL
  )
  labels <- if (is.null(fit$ranks)) {
    seq_len(dim(found$solutions$Q)[4] %||% 0)
  } else {
    label_by_rank(found$solutions$ranks, fit$ranks)
  }
  labelled_point(found, labels)
}

orient_draws <- function(fit, threads, call) {
  oriented <- function(structures) {
    draws <- structures[c("forms", "Q", "counts", "solution")]
    arguments <- list(
      scheme = fit$scheme, draws = draws, estimate = fit$estimate, threads = threads
    )
    array(backend("orient_draws", arguments, call = call), dim(draws$Q))
  }
  fit$Q <- oriented(unclass(fit))
  if (length(fit$population$solution) > 0) {
    fit$population$Q <- oriented(fit$population)
  }
  fit
}
