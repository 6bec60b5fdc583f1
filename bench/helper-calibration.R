# What the parts of the calibration study share. LOCSVAR_SAMPLES scales their numbers of samples.

source("tests/testthat/helper-results.R")
source("tests/testthat/helper-calibration.R")
`%||%` <- rlang::`%||%`
options(locsvar.threads = 1)

study_sizes <- list(
  "80 periods, 3 variables, 2 lags" = calibration_size(3, 80, 2),
  "200 periods, 4 variables, 4 lags" = calibration_size(4, 200, 4),
  "600 periods, 3 variables, 12 lags" = calibration_size(3, 600, 12)
)

crowded_size <- list("240 periods, 4 variables, 12 lags" = calibration_size(4, 240, 12))

count_samples <- function(usual) {
  ceiling(usual * as.numeric(Sys.getenv("LOCSVAR_SAMPLES", "1")))
}

# The parts whose names start as a word on the command line does, or all if none does.
chosen <- function(parts) {
  named <- vapply(names(parts), function(name) any(startsWith(name, commandArgs(TRUE))), NA)
  if (any(named)) parts[named] else parts
}

# Shares as percentages, in bold where they lie outside `range`.
marked <- function(shares, range, digits = 0) {
  shown <- round(100 * shares, digits)
  text <- formatC(shown, format = "f", digits = digits)
  ifelse(shown < range[1] | shown > range[2], paste0("**", text, "**"), text)
}

# A share outside the range may be noise, so it is pooled with three times as many samples more.
settled <- function(measure, samples, range = c(85, 95), digits = 0) {
  found <- measure(samples)
  shares <- stats::na.omit(found[!rlang::names2(found) %in% c("warned", "beside")])
  if (any(grepl("[*]", marked(shares, range, digits)))) (found + 3 * measure(3 * samples)) / 4 else
    found
}

print_table <- function(title, table) {
  writeLines(c("", paste("###", title), ""))
  writeLines(paste("|", paste(c("", colnames(table)), collapse = " | "), "|"))
  writeLines(paste0("|---", strrep("|--:", ncol(table)), "|"))
  writeLines(paste("|", rownames(table), "|", apply(table, 1, paste, collapse = " | "), "|"))
}
