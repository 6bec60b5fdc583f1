# Runs the Rust and the R tests, and ends on one line that counts them. The argument `R` asks for
# the R tests alone.

rust_tests <- function() {
  log <- tempfile()
  command <- paste(
    "cargo test --release --locked --no-fail-fast --manifest-path src/rust/Cargo.toml",
    "--workspace -- --format terse"
  )
  status <- system(paste(command, ">", shQuote(log)))
  lines <- readLines(log)
  writeLines(lines)
  totals <- grep("^test result:", lines, value = TRUE)
  count <- function(word) sum(as.integer(sub(paste0(".* (\\d+) ", word, ".*"), "\\1", totals)))
  # A build that fails, or a test that aborts, reports no total.
  failed <- max(count("failed"), status != 0)
  c(passed = count("passed"), failed = failed, skipped = count("ignored"))
}

r_tests <- function() {
  Sys.setenv(NOT_CRAN = "true")
  tests <- as.data.frame(testthat::test_dir(
    "tests/testthat",
    package = "locsvar", load_package = "installed", stop_on_failure = FALSE,
    reporter = testthat::SummaryReporter$new(show_praise = FALSE)
  ))
  failed <- tests$failed > 0 | tests$error
  skipped <- tests$skipped & !failed
  c(passed = sum(!failed & !skipped), failed = sum(failed), skipped = sum(skipped))
}

could_not_run <- function(error) {
  message("The R tests could not run: ", conditionMessage(error))
  c(passed = 0, failed = 1, skipped = 0)
}

counts <- if (identical(commandArgs(trailingOnly = TRUE), "R")) 0 else rust_tests()
counts <- counts + tryCatch(r_tests(), error = could_not_run)
shown <- counts[c("passed", "failed", if (counts[["skipped"]] > 0) "skipped")]
writeLines(paste(shown, names(shown), collapse = ", "))
quit(status = as.integer(counts[["failed"]] > 0))
