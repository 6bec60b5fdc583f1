#' Are these all the solutions?
#'
#' @param x Solutions from [solve_svar()], an [identified_set()], or draws. Of a continuum it
#'   speaks only for the shocks that equalities identify.
#' @inheritParams reduced_form
#' @return One of these, or for draws one for each draw:
#'
#' * `"proved"`: a checked argument accounts for every root.
#' * `"generic"`: every root that these restrictions have at a random complex point was followed
#'   here and accounted for. That finds all isolated roots with probability one, in exact
#'   arithmetic, but it is not a proof.
#' * `"incomplete"`: some root could not be accounted for, or only a local search found it, so a
#'   solution may be missing. This also gives a warning of class `locsvar_incomplete`.
#' @section What is proved:
#' For each block of shocks that are solved together, a Krawczyk test in interval arithmetic, with
#' outward rounding, shows that a small ball around each computed root holds exactly one root of the
#' block's equations, that the balls are disjoint, and whether that root is real. If their number
#' reaches a proven bound (a multihomogeneous Bezout number, or twice the degree of the special
#' orthogonal group) there is no other isolated root.
#'
#' Restrictions that share rows have fewer roots than those bounds. For a block of up to five
#' shocks, or four with constants or ties across shocks, the rest of the real space is then covered
#' with boxes, in each of which some equation provably fails. This can take a second, and is given
#' up after about a million boxes.
#'
#' The proof is about the equations as computed: their coefficients are floating-point numbers that
#' come from the reduced form and from the blocks solved before. A shock with recursive zeros is the
#' null vector of rows that were checked to be independent, and the shocks of a heteroskedastic
#' model are the eigenvectors of a symmetric matrix whose eigenvalues were checked to be distinct;
#' these two checks use a margin, not intervals. The normalisation and the sign restrictions are
#' applied in ordinary arithmetic, and the search for a maximum of the likelihood is not covered.
#' After [separate_shocks()], what is proved is that no other labelling of the estimated shocks
#' fits.
#'
#' What neither argument settles stays `"generic"`: a double root, or six coupled shocks with zeros
#' on `A0` alone. Draws are certified only with `prove = TRUE`.
#' @template example-model
#' @examples
#' completeness(solve_svar(model, nk))
#' table(completeness(sample_svar(model, nk, draws = 100, seed = 1)))
#' @export
completeness <- function(x, ...) {
  check_dots_empty(...)
  as_structures(x, sets = TRUE)
  is_own <- inherits(x, c("locsvar_draws", "locsvar_identified_set"))
  if (is_own) x$completeness else attr(x, "context")$completeness
}

# A proof says nothing of the search for a maximum, only of what is equivalent to it.
completeness_sentence <- function(context, found, maximised) {
  is_estimated <- !is.null(context$model[["separation"]])
  switch(context$completeness,
    proved = paste0(
      "It is proved that there is ", if (found == 0) "none" else "no other",
      if (is_estimated) " with the estimated shocks" else
        if (maximised) " with the fitted covariance",
      "."
    ),
    generic = "Every root is accounted for (generic completeness).",
    incomplete = "The search is incomplete: a solution may be missing."
  )
}
