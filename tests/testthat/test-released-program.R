# `release-1.rds` is the value of `release-1.R` under locsvar 0.1.0.
released <- readRDS(test_path("fixtures", "release-1.rds"))
program <- test_path("fixtures", "release-1.R")
today <- suppressMessages(source(program, local = new.env(parent = globalenv()))$value)

test_that("the program calls every export of its release", {
  expect_identical(setdiff(names(released$arguments), all.names(parse(program))), character())
})

test_that("a program for the first release gets the same estimates", {
  expect_equal(today$exact, released$exact, tolerance = 1e-6)
  expect_identical(today$figures, released$figures)
})

test_that("classes stay, and new columns and arguments come after the old ones", {
  starts_with <- function(now, before) expect_identical(now[seq_along(before)], before)
  Map(starts_with, today$columns, released$columns)
  Map(function(now, before) expect_true(all(before %in% now)), today$classes, released$classes)
  for (name in names(released$arguments)) {
    before <- released$arguments[[name]]
    now <- today$arguments[[name]]
    starts_with(now, before[cumsum(before == "...") == 0])
    expect_identical(setdiff(before, now), character(), info = name)
  }
})
