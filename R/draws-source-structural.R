# The description of the sampler for `prior_structural()`.

structural_source <- function(model, scheme, prior, burn, weights, call) {
  check_format(prior, call)
  refuse <- function(message, remedy) stop_locsvar("bad_argument", c(message, i = remedy), call)
  if (model$origin == "draws") {
    refuse("`model` holds draws made under their own prior.", "Leave `prior` out.")
  }
  check_has_data(model, "a posterior", call)
  check_unconstrained(model, "The structural sampler", NULL, call)
  obstacle <- structural_obstacle(model, scheme)
  if (!is.null(obstacle)) {
    refuse(obstacle, if (new_verdict(scheme)$overidentifying > 0) {
      "The model is over-identified, so no other prior serves it. Use `bootstrap_svar()`."
    } else {
      "Use another prior."
    })
  }
  if (!is.null(weights)) {
    refuse("`prior_structural()` already weighs the solutions.", "Leave `weights` out.")
  }
  n <- length(model$variables)
  for (part in c("scale", "start")) {
    if (is.array(prior[[part]]) && !identical(dim(prior[[part]]), c(n, n))) {
      refuse(
        paste0("The prior's `", part, "` does not fit a model with ", counted(n, "shock"), "."),
        NULL
      )
    }
  }
  in_order <- function(x) {
    named <- setequal(rownames(x), scheme$shocks) && setequal(colnames(x), model$variables)
    matrix(as.double(if (named) x[scheme$shocks, model$variables] else x), n, n)
  }
  list(
    kind = "structural", label = prior_label(prior), design = model_design(model),
    equations = lapply(equation_normals(scheme), function(normals) list(normals = normals)),
    precision = in_order(prior$scale %||% Inf)^-2,
    start = if (!is.null(prior$start)) in_order(prior$start),
    burn = check_count(burn, "burn", min = 0, call = call)
  )
}

# Why the prior cannot serve, or NULL if it can.
structural_obstacle <- function(model, scheme) {
  if (model$regimes > 1 || identical(model[["sigma_from"]], "proxies")) {
    return("This `prior_structural()` serves models without breaks, with `Sigma` from all rows.")
  }
  unfit <- if (is.null(scheme$patterns)) ab_form(scheme)$unfit
  if (length(unfit) > 0) {
    paste0(
      "`prior_structural()` takes AB-models, or equalities within the rows of either `A0` or ",
      "`impact`, not ", restriction_list(scheme, unfit), "."
    )
  }
}

# The equalities as those of an A-model or a B-model, whichever fewer are `unfit` for. Each of their
# `terms` has the `row` of its equation and its `place` in that row of `cbind(A, B)`.
ab_form <- function(scheme) {
  terms <- list2DF(scheme$terms)
  terms <- terms[terms$below == 0 & scheme$relation[terms$restriction] == "zero", ]
  as_model <- function(kind, row, place, on_b) {
    other <- terms$quantity != term_kinds[[kind]]$quantity | terms$step != 0 |
      row != row[match(terms$restriction, terms$restriction)]
    list(terms = cbind(terms, row, place), on_b = on_b, unfit = unique(terms$restriction[other]))
  }
  a <- as_model("A0", terms$shock, terms$index, FALSE)
  b <- as_model("impact", terms$index, length(scheme$variables) + terms$shock, TRUE)
  if (length(b$unfit) < length(a$unfit)) b else a
}

# For each equation, columns that are orthogonal to its row of `cbind(A, B)` at any scale.
equation_normals <- function(scheme) {
  n <- length(scheme$variables)
  axes <- diag(2 * n)
  if (!is.null(scheme$patterns)) {
    return(apply(do.call(cbind, scheme$patterns), 1, simplify = FALSE, function(row) {
      unit <- which(row != 0)[1]
      fixed <- setdiff(which(!is.na(row)), unit)
      axes[, fixed, drop = FALSE] - outer(axes[, unit], row[fixed] / row[unit])
    }))
  }
  form <- ab_form(scheme)
  # The other matrix is the identity, so its diagonal entry carries the constants.
  identity <- seq_len(n) + if (form$on_b) 0 else n
  lapply(seq_len(n), function(row) {
    own <- form$terms[form$terms$row == row, ]
    normal <- function(terms) {
      constant <- scheme$constant[terms$restriction[1]]
      axes[, c(terms$place, identity[row]), drop = FALSE] %*% c(terms$weight, constant)
    }
    restricted <- do.call(cbind, lapply(split(own, own$restriction), normal))
    normals <- cbind(axes[, identity[-row]], restricted)
    normals[, colSums(normals != 0) > 0, drop = FALSE]
  })
}
