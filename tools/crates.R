# Lists the authors and licences of the Rust crates in inst/AUTHORS. Given a directory of vendored
# crates, it also removes from them what no build reads.

cargo <- function(...) {
  lines <- system2("cargo", c(..., "--locked", "--manifest-path", "src/rust/Cargo.toml"), TRUE)
  stopifnot("cargo failed" = is.null(attr(lines, "status")))
  lines
}

crates <- jsonlite::fromJSON(cargo("metadata", "--format-version", "1"))$packages
tree <- cargo("tree", "--edges", "normal,build", "--target", "all", "--prefix", "none")
built <- paste0(crates$name, " v", crates$version) %in% sub(" [(].*", "", tree)
crates <- crates[built & !is.na(crates$source), ]

entry <- function(name, version, authors, license) {
  authors <- if (length(authors) > 0) sub(" *<.*", "", authors) else paste("The", name, "authors")
  c(
    "", paste(name, version),
    strwrap(paste("Authors:", toString(authors)), 80, indent = 2, exdent = 4),
    paste("  Licence:", license)
  )
}
writeLines(c(
  "locsvar is built with these Rust crates. Their authors hold the copyright, and",
  "are named as each crate names them. A source tarball for CRAN has the crates,",
  "with the texts of their licences, in src/rust/vendor.tar.xz.",
  unlist(Map(entry, crates$name, crates$version, crates$authors, crates$license))
), "inst/AUTHORS")

for (crate in list.dirs(commandArgs(trailingOnly = TRUE), recursive = FALSE)) {
  unlink(file.path(crate, c("tests", "benches", ".github", "Cargo.lock")), recursive = TRUE)
  # Cargo would miss those files. The checksum of the whole crate stays, for the lock file.
  checksums <- file.path(crate, ".cargo-checksum.json")
  whole <- jsonlite::read_json(checksums)$package
  writeLines(sprintf('{"files":{},"package":"%s"}', whole), checksums)
}
