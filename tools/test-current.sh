#!/bin/sh
# Runs the R tests and R CMD check with current R, ggplot2 and vars, all under the directory $1.
set -e

sh tools/conda-environment.sh "$1/environment" 'r-base>=4.5' 'r-ggplot2>=4' r-vars \
  r-cli r-codetools r-future r-generics r-jsonlite r-knitr r-posterior r-rlang r-rmarkdown \
  r-testthat r-tibble r-urca r-withr r-xts r-zoo

# Packages that another R built must stay out of sight.
mkdir -p "$1/library"
export R_LIBS="$1/library" R_LIBS_USER="$1/library" R_LIBS_SITE="$1/library"
prefix="$1/environment"
inside() {
  micromamba run --prefix "$prefix" "$@"
}

inside Rscript -e 'writeLines(paste0(R.version.string, ", ggplot2 ", packageVersion("ggplot2")))'
inside R CMD INSTALL --preclean --clean --library="$1/library" . > "$1/install.log" 2>&1 ||
  { cat "$1/install.log"; exit 1; }
inside Rscript tools/test.R R
inside sh tools/check.sh "$1/check"
