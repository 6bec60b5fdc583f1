# Builds the pkgdown site in the directory given, without a network.

options(pkgdown.internet = FALSE)
destination <- commandArgs(trailingOnly = TRUE)
pkgdown::build_site(
  override = list(destination = destination),
  install = FALSE, new_process = FALSE, preview = FALSE
)
writeLines(paste("The site starts at", file.path(destination, "index.html")))
