# Reference cases and outside data are not part of the package. Tests that need them skip
# without them, unless LOCSVAR_REQUIRE_SHARED is set.
shared_path <- function(...) {
  root <- Sys.getenv("LOCSVAR_SHARED", file.path("..", "..", "..", "shared"))
  if (!dir.exists(file.path(root, "cases"))) {
    if (nzchar(Sys.getenv("LOCSVAR_REQUIRE_SHARED"))) {
      stop("The reference cases are required but were not found.")
    }
    testthat::skip("the reference cases are not here (see LOCSVAR_SHARED)")
  }
  file.path(root, ...)
}

shared_application <- function(name) {
  jsonlite::fromJSON(shared_path("cases", "applications.json"))[[name]]
}

shared_data <- function(file) {
  utils::read.csv(shared_path("data", file))
}
