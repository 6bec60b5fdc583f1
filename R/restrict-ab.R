#' Write the restrictions of an A-, B- or AB-model
#'
#' Takes the patterns of \eqn{A u_t = B e_t} as `vars::SVAR()` does, where \eqn{u_t} are the
#' residuals and \eqn{e_t} the shocks, with unit variance. Solutions then also have `$A` and `$B`.
#'
#' `Amat` alone means \eqn{A u_t = e_t}, and is the same as `restrictions(A0 = Amat)`. `Bmat` alone
#' means \eqn{u_t = B e_t}, and is the same as `restrictions(impact = Bmat)`. With both, an `NA` on
#' the diagonal of `Amat` becomes 1, with a message. vars also overwrites numbers there; here they
#' are kept, again with a message.
#'
#' Signs make each shock's own entry in \eqn{A_0 = B^{-1} A} positive. The model cannot have breaks.
#'
#' @param Amat,Bmat Square matrices, with `NA` for a free entry and a number for a fixed one. Rows
#'   are equations; the columns of `Amat` are variables and those of `Bmat` shocks. Row and column
#'   names, if there are any, are matched to the model's.
#' @inheritParams restrictions
#' @inheritParams reduced_form
#' @return An object of class `locsvar_restrictions`.
#' @seealso [restrictions()] for sign restrictions and other terms.
#' @export
#' @examples
#' # Blanchard and Perotti's model of taxes, spending and output
#' ab_restrictions(
#'   Amat = rbind(c(1, 0, -2.08), c(0, 1, 0), c(NA, NA, 1)),
#'   Bmat = rbind(c(NA, NA, 0), c(0, NA, 0), c(0, 0, NA)),
#'   shocks = c("tax", "spending", "output")
#' )
ab_restrictions <- function(Amat = NULL, Bmat = NULL, shocks = NULL, ...) {
  check_dots_empty(...)
  call <- current_env()
  ab <- check_patterns(list(Amat = Amat, Bmat = Bmat), call)
  if (length(ab) == 0) {
    stop_locsvar("bad_restriction", "Give `Amat`, `Bmat` or both, with NA for a free entry.", call)
  }
  shocks <- check_shocks(shocks, call)
  if (length(ab) == 2) {
    ab$Amat <- complete_diagonal(ab$Amat)
  }
  new_restrictions(ab = ab, shocks = shocks)
}

complete_diagonal <- function(a) {
  own <- own_entries(a)
  if (any(a[own] != 1, na.rm = TRUE)) {
    message <- "The numbers on the diagonal of `Amat` are kept; `vars::SVAR()` would set them to 1."
    inform_locsvar("ab_diagonal", message)
  }
  if (anyNA(a[own])) {
    message <- "The free entries on the diagonal of `Amat` are set to 1, as in `vars::SVAR()`."
    inform_locsvar("ab_diagonal", message)
    a[own[is.na(a[own]), , drop = FALSE]] <- 1
  }
  a
}

# Both patterns, in the model's order.
ab_patterns <- function(ab, setting, call) {
  n <- length(setting$variables)
  aligned <- function(name, roles) {
    if (is.null(ab[[name]])) {
      return(diag(n))
    }
    pattern <- align_pattern(ab[[name]], name, roles, setting, call)
    generic <- replace(pattern, is.na(pattern), 2 + sin(seq_len(sum(is.na(pattern)))^2))
    if (qr(generic, tol = 1e-14)$rank < n) {
      refusal(name, call, "the pattern")("It is singular whatever its free entries are.")
    }
    pattern
  }
  patterns <- list(
    a = aligned("Amat", c("shock", "variable")),
    b = aligned("Bmat", c(if (is.null(ab$Amat)) "variable" else "shock", "shock"))
  )
  unscaled <- rowSums(cbind(patterns$a, patterns$b) != 0, na.rm = TRUE) == 0
  if (any(unscaled)) {
    stop_locsvar("bad_restriction", c(
      paste0("Nothing fixes the scale of row ", which(unscaled)[1], " of `Amat` and `Bmat`."),
      i = "Set one of its entries to 1."
    ), call)
  }
  patterns
}

# The linear restrictions that say the same as the patterns, or NULL if a row has none.
ab_comparisons <- function(patterns, setting, refuse) {
  rows <- lapply(seq_along(setting$variables), ab_row_comparisons, patterns, setting, refuse)
  if (!any(vapply(rows, is.null, TRUE))) do.call(c, rows)
}

# Each row of `A impact = B`, which is also `A = B A0`, stands on its own.
ab_row_comparisons <- function(row, patterns, setting, refuse) {
  a <- patterns$a[row, ]
  b <- patterns$b[row, ]
  # Sets the sum of `weights` times `term(k, fixed)` to the fixed ones among `values`.
  fix <- function(name, labels, values, weights, term, skip = NULL) {
    fixed <- setdiff(which(!is.na(values)), skip)
    if (length(fixed) == 0) {
      return(list())
    }
    weighted <- function(k) multiply_sides(term(k, fixed), number_side(weights[k]), refuse)
    sum <- Reduce(function(x, y) add_sides(x, y, refuse), lapply(which(weights != 0), weighted))
    entry <- term_text(name, list(quoted(setting$variables[row]), quoted(labels[fixed])))
    text <- paste(entry, "==", format_numbers(values[fixed]))
    list(c(equality(sum, values[fixed]), list(text = text)))
  }
  impact <- function(variable, shock) term_side("impact", variable = variable, shock = shock)
  A0 <- function(shock, variable) term_side("A0", shock = shock, variable = variable)
  if (!anyNA(a)) {
    return(fix("Bmat", setting$shocks, b, a, impact))
  }
  if (!anyNA(b)) {
    return(fix("Amat", setting$variables, a, b, A0))
  }
  if (sum(is.na(b) | b != 0) == 1) {
    # The row of A is a multiple of one shock's row of A0, and a fixed entry gives the multiple.
    unit <- intersect(c(row, seq_along(a)), which(a != 0))[1]
    ratio <- function(shock, fixed) divide_sides(A0(shock, fixed), A0(shock, unit), refuse)
    fix("Amat", setting$variables, a, is.na(b) * a[unit], ratio, skip = unit)
  }
}

# `A` and `B` of the solution with this full impact matrix. The fixed entries in a row of
# `B = A impact` give the free ones in that row of `A`; those that they leave open are NA.
ab_matrices <- function(patterns, impact) {
  A <- patterns$a
  for (row in which(rowSums(is.na(A)) > 0)) {
    free <- is.na(A[row, ])
    fixed <- !is.na(patterns$b[row, ])
    rest <- patterns$b[row, fixed] - A[row, !free] %*% impact[!free, fixed, drop = FALSE]
    system <- qr(t(impact[free, fixed, drop = FALSE]), tol = 1e-12)
    if (system$rank == sum(free)) {
      A[row, free] <- qr.coef(system, as.vector(rest))
    }
  }
  B <- ifelse(is.na(patterns$b), A %*% impact, patterns$b)
  dimnames(A) <- list(rownames(impact), rownames(impact))
  dimnames(B) <- list(rownames(impact), colnames(impact))
  list(A = A, B = B)
}
