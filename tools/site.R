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

# pkgdown does not look in docs/, to which the README links.
site <- pkgdown::as_pkgdown(override = list(destination = destination))
dir.create(file.path(destination, "docs"), showWarnings = FALSE)
for (page in list.files("docs", "[.]md$", full.names = TRUE)) {
  lines <- gsub("(\\]\\([a-z]+)[.]md", "\\1.html", readLines(page))
  body <- system2("pandoc", "--from=gfm", input = lines[-1], stdout = TRUE)
  body <- gsub("<table>", "<table class=\"table\">", paste(body, collapse = "\n"), fixed = TRUE)
  content <- list(pagetitle = sub("^# ", "", lines[1]), body = body)
  pkgdown::render_page(site, "title-body", content, sub("md$", "html", page))
}
writeLines(paste("The site starts at", file.path(destination, "index.html")))
