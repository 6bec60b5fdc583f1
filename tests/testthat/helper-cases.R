# The reference cases, each with its `model`, `restrictions` and the list of expected `impacts`.
reference_cases <- function() {
  as_matrix <- function(rows) do.call(rbind, lapply(rows, unlist))
  read <- function(case) {
    regimes <- length(case$Sigma)
    Sigma <- lapply(case$Sigma, as_matrix)
    model <- reduced_form_at(
      if (regimes == 1) Sigma[[1]] else Sigma, lapply(case$lags, as_matrix),
      if (!is.null(case$proxy_cov)) as_matrix(case$proxy_cov)
    )
    list(
      name = case$name, model = model,
      restrictions = restrictions(unlist(case$restrictions), changes = "structure"),
      impacts = lapply(case$impact, function(own) drop(simplify2array(lapply(own, as_matrix))))
    )
  }
  cases <- lapply(jsonlite::read_json(shared_path("cases", "solutions.json")), read)
  stats::setNames(cases, vapply(cases, `[[`, "", "name"))
}

random_model <- function(n, p = 1) {
  square <- function(...) matrix(stats::rnorm(n * n), n)
  reduced_form_at(
    tcrossprod(square()) + 0.5 * diag(n), lapply(seq_len(p), function(lag) square() / (2 * n))
  )
}

model_fitting <- function(A0) {
  reduced_form_at(solve(crossprod(A0)))
}

zeros_at <- function(term, rows, columns) {
  sprintf("%s[%d, %d] == 0", term, rows, columns)
}

# The first `before` and the last `after` shocks are recursive, and three in between form a cycle.
cycle_inside <- function(before, after) {
  pattern <- ifelse(upper.tri(diag(before + 3 + after)), 0, NA)
  pattern[before + 1:3, before + 1:3] <- rbind(c(NA, NA, 0), c(0, NA, NA), c(NA, 0, NA))
  pattern
}

# Each shock has zeros in A0 on the variables that precede it in a circle.
cyclic_zeros <- function(n, term = "A0") {
  counts <- (n - 1) %/% 2 + (n %% 2 == 0 & seq_len(n) <= n / 2)
  shocks <- rep(seq_len(n), counts)
  variables <- (shocks - sequence(counts) - 1) %% n + 1
  if (term == "A0") zeros_at(term, shocks, variables) else zeros_at(term, variables, shocks)
}

# The roots that Newton's method reaches from random rotations, as impact matrices with a positive
# diagonal of A0. `residuals` maps an impact matrix to what must be zero.
newton_roots <- function(Sigma, residuals, starts = 60) {
  n <- nrow(Sigma)
  turn <- function(impact, angles) {
    skew <- matrix(0, n, n)
    skew[upper.tri(skew)] <- angles
    skew <- skew - t(skew)
    impact %*% solve(diag(n) - skew / 2, diag(n) + skew / 2)
  }
  roots <- list()
  for (start in seq_len(starts)) {
    impact <- t(chol(Sigma)) %*% qr.Q(qr(matrix(stats::rnorm(n * n), n))) %*% diag(pick_signs(n))
    for (step in 1:40) {
      here <- residuals(impact)
      if (max(abs(here)) < 1e-12) break
      changes <- apply(diag(1e-7, choose(n, 2)), 2, function(h) residuals(turn(impact, h)) - here)
      slopes <- matrix(changes / 1e-7, length(here))
      impact <- turn(
        impact, -solve(crossprod(slopes) + diag(1e-9, ncol(slopes)), crossprod(slopes, here))
      )
    }
    impact <- impact %*% diag(sign(diag(solve(impact)) + 1e-300))
    known <- vapply(roots, function(root) impact_gap(impact, root, TRUE) < 1e-5, NA)
    if (max(abs(residuals(impact))) < 1e-11 && !any(known)) roots <- c(roots, list(impact))
  }
  roots
}

pick_signs <- function(n) {
  sample(c(-1, 1), n, replace = TRUE)
}
