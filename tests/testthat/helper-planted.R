# Random structures, and random restrictions that they meet. Nothing here uses the solver.

# A term's text, for a row of its table and a shock.
term_templates <- c(
  impact = "impact[%1$d, %2$d]", A0 = "A0[%2$d, %1$d]", proxy = "proxy[%1$d, %2$d]",
  A1 = "A[%2$d, %1$d, 1]", irf1 = "irf[%1$d, %2$d, 1]", cum1 = "cum_irf[%1$d, %2$d, 1]",
  A2 = "A[%2$d, %1$d, 2]", irf2 = "irf[%1$d, %2$d, 2]", cum2 = "cum_irf[%1$d, %2$d, 2]",
  long_run = "long_run[%1$d, %2$d]"
)

# Every kind of term as a table with a column for each shock.
term_tables <- function(impact, lags, proxy_cov) {
  A0 <- solve(impact, tol = 0)
  irf1 <- lags[[1]] %*% impact
  irf2 <- lags[[1]] %*% irf1 + lags[[2]] %*% impact
  list(
    impact = impact, A0 = t(A0), proxy = proxy_cov %*% t(A0),
    A1 = t(A0 %*% lags[[1]]), irf1 = irf1, cum1 = impact + irf1,
    A2 = t(A0 %*% lags[[2]]), irf2 = irf2, cum2 = impact + irf1 + irf2,
    long_run = solve(diag(nrow(A0)) - lags[[1]] - lags[[2]], impact, tol = 0)
  )
}

# The structure at which four `tables`, one for each block of parameters, take these values.
structure_from <- function(tables) {
  impact <- if (names(tables)[1] == "A0") solve(t(tables[[1]])) else tables[[1]]
  A0 <- solve(impact)
  first <- switch(names(tables)[2],
    A1 = impact %*% t(tables[[2]]),
    irf1 = tables[[2]] %*% A0,
    cum1 = (tables[[2]] - impact) %*% A0
  )
  irf1 <- first %*% impact
  second <- switch(names(tables)[3],
    A2 = impact %*% t(tables[[3]]),
    irf2 = (tables[[3]] - first %*% irf1) %*% A0,
    cum2 = (tables[[3]] - impact - irf1 - first %*% irf1) %*% A0,
    long_run = diag(nrow(A0)) - first - impact %*% solve(tables[[3]])
  )
  list(impact = impact, lags = list(first, second), proxy_cov = tables[[4]] %*% t(impact))
}

pick <- function(x, size = 1) {
  x[sample.int(length(x), size)]
}

# Each pair of shocks gives one restriction to one of the two. A restriction is a list of parallel
# `kind`, `row` and `shock`, and its `style`.
draw_equations <- function(n, styles, zero_kinds) {
  owners <- apply(utils::combn(n, 2), 2, pick)
  lapply(owners, function(shock) {
    style <- pick(styles)
    size <- if (style %in% c("zero", "value")) 1 else 2
    list(
      style = style, kind = pick(if (style == "zero") zero_kinds else names(term_templates), size),
      row = sample.int(n, size, replace = TRUE),
      shock = c(shock, if (size == 2) if (style == "across") pick(seq_len(n)[-shock]) else shock)
    )
  })
}

equation_values <- function(equation, tables) {
  mapply(function(kind, i, j) tables[[kind]][i, j], equation$kind, equation$row, equation$shock)
}

# The derivatives of each term in the angles between pairs of shocks, one row per term.
angle_slopes <- function(equation, tables) {
  n <- nrow(tables$impact)
  slope <- function(kind, i, j) {
    change <- matrix(0, n, n)
    change[, j] <- tables[[kind]][i, ]
    (change - t(change))[upper.tri(change)]
  }
  do.call(rbind, Map(slope, equation$kind, equation$row, equation$shock))
}

rank_matrix <- function(equations, tables) {
  row <- function(equation) {
    slopes <- equation$weight * angle_slopes(equation, tables)
    colSums(slopes) / sqrt(sum(slopes^2))
  }
  do.call(rbind, lapply(equations, row))
}

# Moves the last restriction's second weight to within `gap` of where the rank condition fails.
nearly_merge <- function(equations, tables, gap) {
  last <- length(equations)
  earlier <- rank_matrix(equations[-last], tables)
  free <- if (last == 1) 1 else svd(earlier, nv = last)$v[, last]
  along <- angle_slopes(equations[[last]], tables) %*% free
  equations[[last]]$weight <- c(along[2], -along[1] * (1 + gap)) / max(abs(along))
  equations
}

equation_text <- function(equation, tables, variables, shocks) {
  terms <- sprintf(term_templates[equation$kind], variables[equation$row], shocks[equation$shock])
  values <- equation_values(equation, tables)
  number <- function(x) sprintf("%.17g", x)
  total <- paste(number(equation$weight), "*", terms, collapse = " + ")
  switch(equation$style,
    zero = paste(terms, "== 0"),
    ratio = paste(terms[1], "/", terms[2], "==", number(values[1] / values[2])),
    across = paste(total, "== 0"),
    paste(total, "==", number(sum(equation$weight * values)))
  )
}

try_planting <- function(n, styles, difficulty) {
  kinds <- c(
    pick(c("impact", "A0")), pick(c("A1", "irf1", "cum1")),
    pick(c("A2", "irf2", "cum2", "long_run")), "proxy"
  )
  equations <- draw_equations(n, styles, kinds)
  tables <- sapply(kinds, function(kind) matrix(stats::rnorm(n * n), n), simplify = FALSE)
  for (zero in Filter(function(equation) equation$style == "zero", equations)) {
    tables[[zero$kind]][zero$row, zero$shock] <- 0
  }
  if (difficulty == "ill-conditioned") {
    # Two variables that are nearly the same, but for the zeros.
    free <- tables[[1]][1, ] != 0
    tables[[1]][1, free] <- tables[[1]][2, free] + 10^-stats::runif(1, 1, 3) * tables[[1]][1, free]
  }
  if (min(vapply(tables, rcond, 0)) < if (difficulty == "ill-conditioned") 1e-4 else 1e-2) {
    return(NULL)
  }
  truth <- structure_from(tables)
  # With larger coefficients, rounding the reduced form no longer leaves the planted root in place.
  if (max(abs(unlist(truth$lags))) > 1e6) {
    return(NULL)
  }
  truth$impact <- truth$impact %*% diag(ifelse(diag(solve(truth$impact)) < 0, -1, 1))
  tables <- do.call(term_tables, truth)
  for (k in seq_along(equations)) {
    values <- equation_values(equations[[k]], tables)
    if (equations[[k]]$style != "zero" && min(abs(values)) < 1e-4) {
      return(NULL)
    }
    homogeneous <- equations[[k]]$style %in% c("ratio", "across")
    equations[[k]]$weight <- if (homogeneous) c(1, -1) / values else stats::rnorm(length(values))
  }
  if (!isTRUE(min(svd(replace_nan(rank_matrix(equations, tables)))$d) > 1e-3)) {
    return(NULL)
  }
  if (difficulty == "merging") {
    if (equations[[length(equations)]]$style != "sum") {
      return(NULL)
    }
    equations <- nearly_merge(equations, tables, 10^-stats::runif(1, 1, 5))
    # A weight of zero would leave a term that is dependent everywhere, not only here.
    if (min(abs(equations[[length(equations)]]$weight)) < 1e-2) {
      return(NULL)
    }
  }
  c(truth, list(equations = equations))
}

replace_nan <- function(x) {
  replace(x, !is.finite(x), 0)
}

planted_styles <- list(
  zeros = "zero", homogeneous = c("zero", "ratio"), calibrated = c("zero", "zero", "value", "sum"),
  everything = c("zero", "zero", "zero", "ratio", "value", "sum", "across")
)

# `difficulty` is "plain", "ill-conditioned" or "merging"; the last needs the style "sum".
plant <- function(n, styles = planted_styles$everything, difficulty = "plain") {
  repeat {
    planted <- try_planting(n, styles, difficulty)
    if (!is.null(planted)) {
      return(planted)
    }
  }
}

# The planted problem with variable `i` in `units[i]` and moved to `variables[i]`, and shock `j`
# moved to `shocks[j]`.
pose_planted <- function(planted, units = 1, variables = seq_len(nrow(planted$impact)),
                         shocks = variables) {
  n <- nrow(planted$impact)
  units <- rep_len(units, n)
  before <- do.call(term_tables, planted[c("impact", "lags", "proxy_cov")])
  power <- c(impact = 1, A0 = -1, proxy = 0, A1 = -1, A2 = -1)[names(before)]
  tables <- Map(
    function(table, power) table * units^(if (is.na(power)) 1 else power), before, power
  )
  text <- vapply(planted$equations, function(equation) {
    if (equation$style != "zero") {
      growth <- equation_values(equation, tables) / equation_values(equation, before)
      equation$weight <- equation$weight / growth
    }
    equation_text(equation, tables, variables, shocks)
  }, "")
  back <- order(variables)
  impact <- tables$impact[back, order(shocks)]
  lags <- lapply(planted$lags, function(lag) (lag * outer(units, units, "/"))[back, back])
  proxy_cov <- sweep(planted$proxy_cov, 2, units, "*")[back, back]
  list(model = reduced_form_at(tcrossprod(impact), lags, proxy_cov), text = text, impact = impact)
}

# The largest gap between two impact matrices, in units of each variable's scale.
impact_gap <- function(found, expected, up_to_sign = FALSE) {
  rows <- nrow(expected)
  scale <- sqrt(rowSums(matrix(expected, rows)^2))
  gap <- function(sign) apply(abs(matrix(found - sign * expected, rows)) / scale, 2, max)
  max(if (up_to_sign) pmin(gap(1), gap(-1)) else gap(1))
}

nearest_gap <- function(solutions, expected, up_to_sign = FALSE) {
  min(Inf, vapply(solutions, function(own) impact_gap(unname(own$impact), expected, up_to_sign), 0))
}

# A shock whose own entry of A0 is zero has no sign that the planting could know.
planted_gap <- function(solutions, posed) {
  standard <- posed$impact / sqrt(rowSums(posed$impact^2))
  nearest_gap(solutions, posed$impact, min(abs(diag(solve(standard)))) < 1e-6)
}

# Problem `seed` of the stress run. Rounding the reduced form moves the root of an ill-conditioned
# problem, so that one has a wider `tolerance`.
stress_problem <- function(seed) {
  withr::local_seed(seed)
  n <- sample(2:6, 1, prob = c(0.15, 0.45, 0.33, 0.05, 0.02))
  style <- sample.int(if (n == 6) 2 else 4, 1)
  difficulty <- sample(c("plain", "ill-conditioned", "merging"), 1, prob = c(2, 1, style > 2))
  posed <- pose_planted(plant(n, planted_styles[[style]], difficulty), 10^stats::runif(n, -3, 3))
  c(posed, difficulty = difficulty, tolerance = if (difficulty == "ill-conditioned") 1e-3 else 1e-6)
}
