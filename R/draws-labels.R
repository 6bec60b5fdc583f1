# The labels of the solutions in draws, and one direction for each label's shocks.

# The labels in a batch's `draws`, its `estimate` and its `population`. They are NA where the
# population has a structure that cannot be matched.
label_batch <- function(batch, threads, call) {
  if (!is.null(batch$solutions$ranks)) {
    points <- list(draws = batch, estimate = batch$estimate, population = batch$population)
    ranks <- lapply(points, function(point) point$solutions$ranks)
    return(lapply(ranks, label_by_rank, batch$solutions$ranks))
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
  by_shock <- function(ranks) unname(split(ranks, row(ranks)))
  key <- function(ranks) do.call(paste, by_shock(ranks))
  match(key(ranks), unique(key(drawn)[do.call(order, by_shock(drawn))]))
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
    counts = length(kept), solution = labels[kept]
  )
}

# Draws of format 1 do not hold their estimate.
estimate_again <- function(fit) {
  problem <- scheme_problem(fit$model, fit$scheme)
  found <- tryCatch(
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
