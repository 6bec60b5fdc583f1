# How often 90% bands hold the true responses, for every source of draws and every kind of model.
# Words on the command line choose sizes by their first digits and sources, as in `80 600 Flat`.

library(locsvar)
source("bench/helper-calibration.R")

sources <- chosen(c(
  Flat = "flat", NIW = "niw", Minnesota = "minnesota", Structural = "structural",
  Residual = "residual", Block = "block", Corrected = "corrected"
))
source_numbers <- names(calibration_sources(1))

# The hard sizes get the models whose estimates they strain most.
hard_sizes <- c(crowded_size, list(
  "79 periods, 6 variables, 4 lags" = calibration_size(6, 79, 4),
  "150 periods, 3 variables, 2 lags, a root of 0.97" = calibration_size(3, 150, 2, 0.97)
))
hard_models <- c("Recursive zeros", "Long-run zeros", "Strong proxy")

# A "w" follows a share outside the range where most samples had a warning.
entry <- function(shares, warned) {
  text <- marked(shares, c(85, 95))
  paste0(paste(text, collapse = " / "), if (warned > 0.5 && any(grepl("[*]", text))) " w")
}

row_of <- function(name, size, samples) {
  case <- calibration_models(size)[[name]]
  cells <- stats::setNames(rep("", length(sources) + 1), c(names(sources), "Sets"))
  for (source in names(sources)[vapply(sources, source_serves, NA, name, case)]) {
    set.seed(size$periods + 100 * match(sources[[source]], source_numbers))
    found <- settled(function(count) calibrate(case, size, sources[[source]], count), samples)
    cells[source] <- entry(found[c("impact", "later")], found["warned"])
    if (source == "Corrected") {
      cells["Sets"] <- entry(found[c("sets_impact", "sets_later")], found["warned"])
    }
  }
  cells
}

sizes <- chosen(c(study_sizes, hard_sizes))
for (title in names(sizes)) {
  size <- sizes[[title]]
  models <- if (title %in% names(hard_sizes)) hard_models else names(calibration_models(size))
  # A model with one shock of interest has few responses to average over.
  samples <- function(name) count_samples(if (grepl("roxy|variances", name)) 150 else 80)
  rows <- lapply(rlang::set_names(models), function(name) row_of(name, size, samples(name)))
  print_table(title, do.call(rbind, rows))
}
