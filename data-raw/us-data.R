# Builds the data sets from the files beside this script. Run it from the package's root.
# The help pages in R/data-bundled.R say how each series is made from its FRED source.
for (name in c("us_quarterly", "us_monthly")) {
  series <- utils::read.csv(file.path("data-raw", paste0(name, ".csv")))
  series$date <- as.Date(series$date)
  assign(name, series)
  save(list = name, file = file.path("data", paste0(name, ".rda")), compress = "xz")
}
