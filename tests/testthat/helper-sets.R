# Continuous identified sets in plain R.

set_cases <- function() {
  as_matrix <- function(rows) do.call(rbind, lapply(rows, unlist))
  read <- function(case) {
    matrices <- intersect(c("lower", "upper", "mean", "sd"), names(Filter(length, case)))
    case[matrices] <- lapply(case[matrices], as_matrix)
    case$horizons <- unlist(case$horizons)
    case$model <- reduced_form_at(as_matrix(case$Sigma[[1]]), lapply(case$lags, as_matrix))
    case$restrictions <- restrictions(unlist(case$restrictions), shocks = case$shock)
    case
  }
  cases <- lapply(jsonlite::read_json(shared_path("cases", "sets.json")), read)
  stats::setNames(cases, vapply(cases, `[[`, "", "name"))
}

# Draws that all equal the model, or that alternate among several, so that only rotations vary.
repeated <- function(models, draws, data = NULL) {
  models <- if (inherits(models, "locsvar_model")) list(models) else models
  n <- length(models[[1]]$variables)
  names <- models[[1]]$variables
  Sigma <- array(unlist(lapply(models, `[[`, "Sigma")), c(n, n, draws), list(names, names, NULL))
  lags <- array(c(unlist(lapply(models, `[[`, "lags")), double()), c(n, n, models[[1]]$p, draws))
  reduced_form_draws(Sigma, lags, data = data)
}

# The columns of `count` uniform rotations, each as a matrix with a row for each rotation.
# `zeros[[j]]` has in its columns the vectors that column `j` is orthogonal to.
random_columns <- function(count, n, columns = n, zeros = list()) {
  drawn <- list()
  for (j in seq_len(columns)) {
    own <- if (j <= length(zeros)) zeros[[j]]
    fixed <- lapply(seq_len(NCOL(own) * !is.null(own)), function(k) {
      matrix(as.matrix(own)[, k], count, n, byrow = TRUE)
    })
    basis <- list()
    for (vector in c(drawn, fixed, list(matrix(stats::rnorm(count * n), count)))) {
      for (axis in basis) vector <- vector - rowSums(vector * axis) * axis
      basis <- c(basis, list(vector / sqrt(rowSums(vector^2))))
    }
    drawn <- c(drawn, basis[length(basis)])
  }
  drawn
}

# Draws by variables by shocks.
drawn_impacts <- function(fit) {
  values <- impulse_responses(fit, 0)$values
  array(values, dim(values)[-2])
}

# Compares the means and the mean squares of the columns, in standard errors.
expect_same_moments <- function(ours, theirs, weights = rep(1, nrow(theirs)), count = nrow(ours)) {
  moments <- function(x) cbind(as.matrix(x), as.matrix(x)^2)
  ours <- moments(ours)
  theirs <- moments(theirs)
  weights <- weights / sum(weights)
  centre <- colSums(theirs * weights)
  variance <- apply(ours, 2, stats::var) / count + colSums(sweep(theirs, 2, centre)^2 * weights^2)
  testthat::expect_lt(max(abs(colMeans(ours) - centre) / sqrt(variance + 1e-20)), 4.2)
}

# The moving-average matrices at horizons 0 to `horizon`.
moving_average <- function(lags, horizon) {
  paths <- list(diag(nrow(lags[[1]])))
  for (step in seq_len(horizon)) {
    used <- seq_len(min(step, length(lags)))
    paths <- c(paths, list(Reduce(`+`, Map(`%*%`, lags[used], paths[step + 1 - used]))))
  }
  paths
}

impact_bounds <- function(model, written) {
  as.data.frame(impulse_responses(identified_set(model, written), 0))
}

policy_signs <- function(...) {
  restrictions(
    "irf['ffr', 'policy', 0:1] >= 0", "irf['infl', 'policy', 0:1] <= 0", ...,
    shocks = c(policy = "ffr")
  )
}
