# Lints all R code: the package, its tests and vignettes, and the scripts beside it.

# lintr looks names up in the package and on the search path, so tests need their helpers there.
library(testthat)
library(locsvar)
helpers <- attach(NULL, name = "helpers")
for (file in Sys.glob(c("tests/testthat/helper*.R", "bench/helper*.R"))) {
  for (statement in as.list(parse(file))) {
    if (rlang::is_call(statement, "<-") && is.name(statement[[2]])) {
      assign(as.character(statement[[2]]), function(...) NULL, helpers)
    }
  }
}

files <- list.files(pattern = "\\.(R|Rmd)$", recursive = TRUE)
lints <- Filter(length, lapply(files, lintr::lint))
invisible(lapply(lints, print))
writeLines(paste(sum(lengths(lints)), "lints in", length(files), "files"))
quit(status = as.integer(length(lints) > 0))
