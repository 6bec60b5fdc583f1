# Poses homogeneous restrictions to PHCpack in their best form, and reads its roots back.
#
# Each column of Q is written in a basis of the null space of its restrictions and put on an affine
# patch, which leaves one bilinear equation for each pair of columns.

has_phcpack <- function() {
  nzchar(Sys.which("phc"))
}

# `rows[[j]]` has the restrictions on column j as rows. `turn` fixes the bases and the patches.
null_bases <- function(rows, turn) {
  basis <- function(own) {
    free <- nrow(turn) - NROW(own)
    factors <- qr(cbind(if (!is.null(own)) t(own), turn[, seq_len(free)]))
    oriented <- qr.Q(factors) %*% diag(sign(diag(qr.R(factors))))
    oriented[, NROW(own) + seq_len(free), drop = FALSE]
  }
  lapply(rows, basis)
}

unknown_names <- function(bases) {
  Map(
    function(basis, j) sprintf("x%d%s", j, letters[seq_len(ncol(basis) - 1)]), bases,
    seq_along(bases)
  )
}

# `gram(i, j)` gives the coefficients of the equation of columns i and j; they may be complex.
system_text <- function(bases, gram = function(i, j) crossprod(bases[[i]], bases[[j]])) {
  factors <- lapply(unknown_names(bases), function(names) c("", sprintf("*%s", names)))
  equation <- function(pair) {
    values <- gram(pair[1], pair[2])
    numbers <- if (is.complex(values)) {
      sprintf("+(%.17e%+.17e*i)", Re(values), Im(values))
    } else {
      sprintf("%+.17e", values)
    }
    paste0(
      paste0(numbers, outer(factors[[pair[1]]], factors[[pair[2]]], paste0), collapse = "\n"), ";"
    )
  }
  c(choose(length(bases), 2), utils::combn(length(bases), 2, equation))
}

# The last list of solutions in a file, as a complex matrix of unknowns by solutions.
read_phc_roots <- function(file, bases) {
  lines <- readLines(file)
  lines <- lines[max(grep("^THE SOLUTIONS", lines)):length(lines)]
  names <- unlist(unknown_names(bases))
  fields <- strsplit(trimws(grep("^ *x[0-9]+[a-z] +:", lines, value = TRUE)), "[ :]+")
  part <- function(k) vapply(fields, `[`, "", k)
  values <- complex(real = as.double(part(2)), imaginary = as.double(part(3)))
  matrix(values, length(names))[match(names, part(1)[seq_along(names)]), , drop = FALSE]
}

# The distinct real rotations among the roots.
real_rotations <- function(roots, bases) {
  owner <- factor(rep(seq_along(bases), lengths(unknown_names(bases))), seq_along(bases))
  rotations <- list()
  for (k in which(colSums(abs(Im(roots)) > 1e-7 * pmax(1, Mod(roots))) == 0)) {
    Q <- mapply(function(basis, x) basis %*% c(1, x), bases, split(Re(roots[, k]), owner))
    Q <- sweep(Q, 2, sqrt(colSums(Q^2)), "/")
    if (max(abs(crossprod(Q) - diag(nrow(Q)))) < 1e-7 && !has_rotation(rotations, Q)) {
      rotations <- c(rotations, list(Q))
    }
  }
  rotations
}

has_rotation <- function(rotations, Q) {
  any(vapply(rotations, function(own) min(abs(colSums(own * Q))) > 1 - 1e-11, NA))
}

same_rotations <- function(ours, theirs) {
  length(ours) == length(theirs) && all(vapply(theirs, has_rotation, NA, rotations = ours))
}

run_phc <- function(arguments, answers = character()) {
  started <- Sys.time()
  system2("phc", arguments, stdout = FALSE, input = answers)
  as.double(Sys.time() - started, units = "secs")
}

# `phc -b` appends the solutions to its input, which can then serve as a start system.
phc_blackbox <- function(bases, text = system_text(bases)) {
  input <- tempfile()
  writeLines(text, input)
  seconds <- run_phc(c("-b", "-0", input, tempfile()))
  solved <- any(startsWith(readLines(input), "THE SOLUTIONS"))
  rotations <- if (solved) real_rotations(read_phc_roots(input, bases), bases)
  list(seconds = seconds, file = input, rotations = rotations)
}

# Follows the solutions of a start system with PHCpack's default settings and least output.
# The answers to its questions set t back to 0 and accept the rest.
phc_tracked <- function(bases, start) {
  input <- tempfile()
  output <- tempfile()
  writeLines(system_text(bases), input)
  seconds <- run_phc("-p", c(input, output, "n", start, "y", rep("0", 5)))
  list(seconds = seconds, rotations = real_rotations(read_phc_roots(output, bases), bases))
}
