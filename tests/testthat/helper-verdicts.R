# Random schemes of zeros and ties, and a plain-R search that knows nothing of the verdict.

# `links` has a row for each term: its restriction, kind, variable, shock and regime. A restriction
# with one term sets it to its `value`, and one with two sets them equal.
random_scheme <- function(n, regimes, kinds, count, others) {
  links <- do.call(rbind, lapply(seq_len(count), function(restriction) {
    kind <- pick(kinds)
    style <- pick(
      c(rep("zero", 8), if (others) c("value", "across"), rep("stable", 8 * (regimes - 1)))
    )
    data.frame(
      restriction, kind, row = pick(seq_len(if (kind == "proxy") 2 else n)),
      shock = pick(seq_len(n), 1 + (style == "across")),
      regime = if (style == "stable") 1:2 else pick(seq_len(regimes)),
      value = (style == "value") * round(stats::runif(1, 0.01, 0.1), 4)
    )
  }))
  terms <- sprintf(term_templates[links$kind], links$row, links$shock)
  if (regimes > 1) {
    terms <- paste0(sub("]$", "", terms), ", regime = ", links$regime, "]")
  }
  text <- tapply(terms, links$restriction, paste, collapse = " - ")
  list(links = links, text = paste(text, "==", links$value[!duplicated(links$restriction)]))
}

random_regimes <- function(n, regimes) {
  Sigma <- lapply(seq_len(regimes), function(regime) random_model(n)$Sigma)
  proxy_cov <- if (regimes == 1) matrix(stats::rnorm(2 * n), 2) / 10
  reduced_form_at(one_or_all(Sigma), random_model(n, 2)$lags, proxy_cov)
}

# The restrictions as rows that act on the rotations, side by side and then stacked by column.
scheme_rows <- function(links, model) {
  n <- length(model$variables)
  tables <- lapply(by_regime(model$Sigma), function(Sigma) {
    term_tables(t(chol(Sigma)), model$lags, model$proxy_cov %||% diag(n))
  })
  rows <- matrix(0, max(links$restriction), n * n * length(tables))
  links$sign <- 1 - 2 * duplicated(links$restriction)
  for (link in split(links, seq_len(nrow(links)))) {
    places <- ((link$regime - 1) * n + link$shock - 1) * n + 1:n
    rows[link$restriction, places] <- link$sign * tables[[link$regime]][[link$kind]][link$row, ]
  }
  lengths <- sqrt(rowSums(rows^2))
  structure(rows / lengths, values = links$value[!duplicated(links$restriction)] / lengths)
}

# Damped Newton steps from a random rotation. A root comes with the shocks that the null space of
# the Jacobian moves.
search_root <- function(rows, n) {
  blocks <- split(seq_len(ncol(rows) / n), rep(seq_len(ncol(rows) / n^2), each = n))
  rotation <- function(own) qr.Q(qr(matrix(stats::rnorm(n * n), n))) %*% diag(pick_signs(n))
  Q <- do.call(cbind, lapply(blocks, rotation))
  pairs <- do.call(cbind, lapply(blocks, utils::combn, 2))
  same <- outer(ceiling(seq_len(ncol(Q)) / n), ceiling(seq_len(ncol(Q)) / n), "==")
  normals <- matrix(t(rows), n)
  offsets <- (seq_len(nrow(rows)) - 1) * ncol(Q)
  for (step in 1:60) {
    gaps <- rows %*% c(Q) - attr(rows, "values")
    products <- crossprod(Q, normals)
    along <- function(a, b) products[cbind(rep(a, each = nrow(rows)), c(outer(offsets, b, "+")))]
    slopes <- matrix(along(pairs[1, ], pairs[2, ]) - along(pairs[2, ], pairs[1, ]), nrow(rows))
    if (max(abs(gaps)) < 1e-13) {
      parts <- svd(slopes, nv = ncol(slopes))
      free <- parts$v[, seq_len(ncol(slopes)) > sum(parts$d > 1e-9), drop = FALSE]
      return(list(Q = Q, moving = unique((c(pairs[, rowSums(abs(free)) > 1e-5]) - 1) %% n + 1)))
    }
    skew <- 0 * same
    damping <- diag(0.1 * sum(gaps^2) + 1e-13, ncol(slopes))
    skew[t(pairs)] <- -solve(crossprod(slopes) + damping, crossprod(slopes, gaps))
    skew <- (skew - t(skew)) / 2
    Q <- Q %*% solve(diag(ncol(Q)) - skew, diag(ncol(Q)) + skew)
  }
  NULL
}

# The roots with a positive diagonal of A0, where columns that are tied can only flip together.
search_roots <- function(links, model, starts) {
  n <- length(model$variables)
  rows <- scheme_rows(links, model)
  inverse <- do.call(cbind, lapply(by_regime(model$Sigma), function(Sigma) solve(t(chol(Sigma)))))
  normalise <- function(root) {
    root$Q <- root$Q * rep(ifelse(colSums(root$Q * inverse) < -1e-7, -1, 1), each = n)
    if (max(abs(rows %*% c(root$Q) - attr(rows, "values"))) < 1e-9) root
  }
  roots <- Filter(Negate(is.null), replicate(starts, search_root(rows, n), simplify = FALSE))
  Filter(Negate(is.null), lapply(roots, normalise))
}

is_among <- function(Q, others) {
  any(vapply(others, function(other) max(1 - abs(colSums(Q * other))) < 1e-7, NA))
}

# The distinct values, up to signs, that these shocks take among `rotations`.
distinct_columns <- function(rotations, shocks) {
  kept <- list()
  for (Q in rotations) {
    own <- Q[, ((seq_len(ncol(Q)) - 1) %% nrow(Q) + 1) %in% shocks, drop = FALSE]
    if (!is_among(own, kept)) kept <- c(kept, list(own))
  }
  kept
}

# What the search holds against the verdict and the solver, as text. `others` allows constants and
# ties across shocks.
verdict_faults <- function(n, regimes, kinds, selected, others, starts = 30) {
  count <- regimes * choose(n, 2) - (length(selected) < n) * pick(0:2)
  scheme <- random_scheme(n, regimes, kinds, max(count, 1), others)
  written <- restrictions(scheme$text, shocks = paste0("y", selected), changes = "structure")
  model <- random_regimes(n, regimes)
  verdict <- tryCatch(
    identification(model, written), locsvar_bad_restriction = function(error) NULL
  )
  roots <- search_roots(scheme$links, model, starts)
  rotations <- lapply(roots, `[[`, "Q")
  if (is.null(verdict) || verdict$overidentifying > 0) {
    faults <- if (length(roots) > 0) "a root at a random reduced form"
    return(list(text = scheme$text, seen = "over", faults = faults))
  }
  values <- vapply(seq_len(n), function(shock) length(distinct_columns(rotations, shock)), 0)
  bounds <- verdict$all_shocks$max_solutions
  moving <- unique(unlist(lapply(roots, `[[`, "moving")))
  solutions <- tryCatch(solve_svar(model, written), locsvar_not_identified = function(error) NULL)
  found <- distinct_columns(rotations, selected)
  solved <- lapply(solutions, function(own) matrix(own$Q, n))
  faults <- c(
    if (any(values > bounds)) "more values than a shock's bound",
    if (any(bounds[selected] > verdict$max_solutions)) "a shock's bound is above the whole",
    if (max(length(found), length(solved)) > verdict$max_solutions) "more solutions than the bound",
    if (length(roots) > 0 && !verdict$mixed && !all(which(bounds == Inf) %in% moving)) {
      "a set does not move"
    },
    if (verdict$status == "set" && !is.null(solutions)) "a set was solved",
    if (all(bounds < Inf) && is.null(solutions)) "an identified model was refused",
    if (!is.null(solutions) && !all(vapply(found, is_among, NA, solved))) "the solver missed a root"
  )
  list(text = scheme$text, seen = verdict$status, faults = faults)
}
