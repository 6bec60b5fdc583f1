# Builds the pkgdown site in the directory given, without a network.

options(pkgdown.internet = FALSE)
# downlit ignores that option, and asks CRAN where to link the packages that are not installed.
no_packages <- function() data.frame(Package = character(), URL = character())
utils::assignInNamespace("CRAN_urls", no_packages, "downlit")

destination <- commandArgs(trailingOnly = TRUE)
pkgdown::build_site(
  override = list(destination = destination),
  install = FALSE, new_process = FALSE, preview = FALSE
)
writeLines(paste("The site starts at", file.path(destination, "index.html")))
