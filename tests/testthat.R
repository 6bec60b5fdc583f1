library(testthat)
library(locsvar)

# CRAN limits the time of a check, so it gets the files that simulate least. `make test` runs all.
quick <- c(
  "ab-restrictions", "breaks", "cholesky-restrictions", "cointegration", "heteroskedastic",
  "historical-decomposition", "impulse-responses", "narrative", "orientation", "reduced-form",
  "released-program", "scenario", "stored-objects", "summaries", "vars-models"
)
on_cran <- !identical(Sys.getenv("NOT_CRAN"), "true")
test_check("locsvar", filter = if (on_cran) paste0("^(", paste(quick, collapse = "|"), ")$"))
