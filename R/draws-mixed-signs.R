# Labels whose draws hold both a shock and its mirror image.

# A smaller share of reversed draws stays in the tail of a 95% band.
tolerated_reversals <- 0.025

# Where unit columns lie along the axis that they are nearest to, most of them on the positive side.
along_main_axis <- function(columns) {
  sides <- drop(crossprod(columns, eigen(tcrossprod(columns), symmetric = TRUE)$vectors[, 1]))
  if (sum(sides) < 0) -sides else sides
}

shock_columns <- function(structures, shock, regime, rows) {
  matrix(structures$Q[, shock, regime, rows], nrow(structures$Q))
}

# A row for each `shock`, `regime` and `label` with a `share` of its draws upside down. Labels that
# hardly any draw has are passed over.
mixed_signs <- function(structures, shocks = seq_along(structures$shocks)) {
  if (identical(structures[["orient"]], "estimate") && all(structures$scheme$relation == "zero") &&
        all(structures$scheme$constant == 0) && is.null(structures$scheme[["ab"]])) {
    shocks <- integer()
  }
  shocks <- setdiff(shocks, which(structures$scheme$selected %in% structures[["continuum"]]$moving))
  rows <- split(seq_along(structures$solution), structures$solution)
  rows <- rows[lengths(rows) >= max(fewest_draws, 0.05 * length(structures$counts))]
  cases <- expand.grid(
    shock = shocks, regime = seq_len(dim(structures$Q)[3]), label = names(rows),
    stringsAsFactors = FALSE
  )
  cases$share <- vapply(seq_len(nrow(cases)), function(k) {
    own <- rows[[cases$label[k]]]
    sides <- along_main_axis(shock_columns(structures, cases$shock[k], cases$regime[k], own))
    min(mean(sides < -0.5), mean(sides > 0.5))
  }, 0)
  cases[cases$share > tolerated_reversals, ]
}

mixed_signs_sentence <- function(cases, structures) {
  if (nrow(cases) > 0) {
    places <- paste0(
      quoted(structures$shocks[cases$shock]), " in ", percent(round(cases$share, 2)),
      " of solution ", cases$label, "'s draws"
    )
    paste0("A shock is upside down: ", enumerate(places, most = 4), ".")
  }
}

# For a caption. Only responses to shocks of unit variance show it.
mixed_signs_note <- function(x) {
  if (inherits(x, "locsvar_responses") && is.null(x[["scale"]])) {
    cases <- mixed_signs(x$structures, match(x$keys$shock, x$structures$shocks))
    mixed_signs_sentence(cases, x$structures)
  }
}

# The restriction on a response that best tells this shock from its mirror image, in every label.
orienting_restriction <- function(structures, case, call) {
  responses <- responses_of(structures, 8, case$shock, NULL, FALSE, NULL, call)
  regimes <- count_dynamics(structures)
  cells <- which(rep(seq_len(regimes), each = count_cells(responses) / regimes) == case$regime)
  signs <- sign(matrix(responses$values, nrow(responses$values))[, cells, drop = FALSE])
  agreement <- function(rows) {
    sides <- sign(along_main_axis(shock_columns(structures, case$shock, case$regime, rows)))
    colMeans(signs[rows, , drop = FALSE] * sides)
  }
  rows <- split(seq_along(structures$solution), structures$solution)
  by_label <- vapply(rows, agreement, numeric(length(cells)))
  keys <- cell_keys(responses, cells)
  # An impact is the plainest restriction, so a later response must be clearly better.
  best <- which.max(abs(by_label) %*% lengths(rows) / sum(lengths(rows)) - 0.002 * keys$horizon)
  indices <- c(
    quoted(c(keys$response[best], keys$shock[best])),
    if (keys$horizon[best] > 0) keys$horizon[best],
    if (dim(structures$Q)[3] > 1) paste("regime =", case$regime)
  )
  paste0(
    if (keys$horizon[best] > 0) "irf[" else "impact[", toString(indices), "] ",
    if (by_label[best, case$label] > 0) ">" else "<", " 0"
  )
}

report_mixed_signs <- function(structures, call) {
  cases <- mixed_signs(structures)
  if (nrow(cases) == 0) {
    return(invisible())
  }
  worst <- cases[which.max(cases$share), ]
  restriction <- tryCatch(
    orienting_restriction(structures, worst, call),
    locsvar_error = function(error) NULL
  )
  inform_locsvar("mixed_signs", c(
    mixed_signs_sentence(cases, structures),
    x = "Its bands span both signs.",
    i = if (!is.null(restriction) && is.null(structures$scheme[["patterns"]])) {
      paste0("`", restriction, "` with `normalize = \"signs\"` would orient it.")
    },
    i = if (!identical(structures[["orient"]], "estimate")) {
      "If no restriction fixes its sign, so would drawing again with `orient = \"estimate\"`."
    }
  ))
}
