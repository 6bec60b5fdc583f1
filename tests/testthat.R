library(testthat)
library(locsvar)

test_check("locsvar")
