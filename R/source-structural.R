# The description of the sampler for `prior_structural()`.

structural_source <- function(model, scheme, prior, burn, weights, call) {
  check_format(prior, call)
  refuse <- function(message, remedy) stop_locsvar("bad_argument", c(message, i = remedy), call)
  if (model$origin == "draws") {
    refuse("`model` holds draws made under their own prior.", "Leave `prior` out.")
  }
  check_has_data(model, "a posterior", call)
  check_unconstrained(model, "The structural sampler", NULL, call)
  otherwise <- "Use another prior, or `bootstrap_svar()` if the model is over-identified."
  if (model$regimes > 1 || !is.null(scheme$ab)) {
    refuse(
      "`prior_structural()` serves models without breaks whose equalities are zeros in `A0`.",
      otherwise
    )
  }
  unfit <- beyond_zeros_in_a0(scheme)
  if (length(unfit) > 0) {
    refuse(
      paste0(
        "`prior_structural()` takes zeros in `A0`, not ", restriction_list(scheme, unfit), "."
      ),
      otherwise
    )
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
    precision = in_order(prior$scale %||% Inf)^-2,
    start = if (!is.null(prior$start)) in_order(prior$start),
    burn = check_count(burn, "burn", min = 0, call = call)
  )
}

# The equalities that are not homogeneous restrictions within one row of A0.
beyond_zeros_in_a0 <- function(scheme) {
  terms <- scheme$terms
  first_shock <- terms$shock[match(terms$restriction, terms$restriction)]
  other <- terms$quantity != 1 | terms$step != 0 | terms$shock != first_shock
  unfit <- union(terms$restriction[other], which(scheme$constant != 0))
  sort(unfit[scheme$relation[unfit] == "zero"])
}
