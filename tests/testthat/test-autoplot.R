fit <- keynesian_draws(60)
irfs <- impulse_responses(fit, horizon = 6, shocks = "policy", responses = "infl")

# What the first layer with this geom draws.
drawn <- function(figure, geom) {
  layer <- Position(function(layer) inherits(layer$geom, geom), figure$layers)
  ggplot2::layer_data(figure, layer)
}

test_that("solutions are one line each, told apart by colour and by dashes", {
  solutions <- keynesian_solutions()
  lines <- drawn(autoplot(solutions, shocks = "policy", responses = "gap", horizon = 8), "GeomLine")
  expect_equal(lines$y, as.data.frame(impulse_responses(solutions, 8, "policy", "gap"))$value)
  expect_length(unique(lines$colour), 2)
  expect_length(unique(lines$linetype), 2)
})

test_that("the regions figure draws every piece and every bound", {
  figure <- autoplot(irfs)
  regions <- hpd_regions(irfs)
  expect_setequal(drawn(figure, "GeomRect")$ymin, regions$lower)
  means <- unlist(mean_range(irfs)[4:5])
  robust <- unlist(robust_regions(irfs, shape = "interval")[4:5])
  bounds <- c(means, robust, range(projection_sets(irfs)[5:6]))
  expect_true(all(bounds %in% drawn(figure, "GeomLine")$y))
  expect_match(figure$labels$caption, "inner approximation")
  expect_setequal(drawn(autoplot(irfs, show = "means"), "GeomLine")$y, means)
})

test_that("the other figures of draws show paths and bands", {
  paths <- drawn(autoplot(irfs, type = "draws", max_draws = 10), "GeomLine")
  expect_identical(as.vector(table(paths$colour)), c(70L, 70L))
  bands <- drawn(autoplot(fit, "solutions", horizon = 6, shocks = 3, responses = 1), "GeomRibbon")
  expect_setequal(bands$ymax, solution_bands(irfs)$upper)
})

test_that("one solution gets the journals' figure, with the right line for its kind of draws", {
  model <- quarterly_model()
  for (sampler in c("sample_svar", "bootstrap_svar")) {
    draws <- despite_doubts(get(sampler)(model, recursive_zeros(3), 100, seed = 1))
    own <- impulse_responses(draws, 6, "ffr", "gap")
    figure <- autoplot(own)
    bands <- solution_bands(own, c(0.9, 0.68))
    ribbons <- lapply(1:2, function(layer) ggplot2::layer_data(figure, layer)$ymax)
    expect_equal(ribbons, unname(rev(split(bands$upper, bands$level))))
    centre <- bands[bands$level == 0.9, if (sampler == "sample_svar") "median" else "estimate"]
    expect_equal(drawn(figure, "GeomLine")$y, centre)
    expect_null(figure$labels$caption)
    expect_identical(figure$scales$get_scales("fill")$guide, "none")
  }
})

test_that("an outlying projection set does not decide the axis", {
  wild <- irfs
  wild$values[which.max(rep(fit$log_density, fit$counts)), 3, , ] <- -4e4
  figure <- autoplot(wild)
  expect_lt(max(abs(ggplot2::layer_scales(figure)$y$range$range)), 5)
  expect_match(figure$labels$caption, "left out")
  expect_length(unique(drawn(autoplot(irfs, level = c(0.68, 0.9)), "GeomRect")$fill), 2)
})

test_that("every kind of result draws without a warning, whatever its names", {
  withr::local_pdf(NULL)
  withr::local_seed(1)
  odd <- stats::setNames(us_quarterly[1:60, ], c("date", "gdp %s {x}", "a`b", "x"))
  solutions <- solve_svar(reduced_form(odd, p = 1), restrictions(impact[1:2, 3] == 0, shocks = "x"))
  broken <- reduced_form(us_monthly, p = 1, breaks = "1984-01")
  candidates <- despite_doubts(sample_svar(broken, volatility_candidates(), draws = 20, seed = 1))
  state <- .Random.seed
  objects <- list(
    solutions[[1]], historical_decomposition(solutions), structural_shocks(solutions),
    structural_parameters(solutions), impulse_responses(solutions, 0), structural_shocks(fit),
    variance_decomposition(candidates, 2, responses = 1)
  )
  for (object in objects) {
    expect_silent(plot(object))
  }
  for (type in c("regions", "draws", "solutions")) {
    expect_silent(plot(structural_parameters(fit, A0[1, 1], A0[1, 3]), type = type))
  }
  expect_identical(.Random.seed, state)
  panels <- ggplot2::ggplot_build(autoplot(solutions))$layout$layout
  expect_identical(as.character(panels$response), names(odd)[-1])
})

test_that("bad arguments to figures are refused", {
  expect_refusal(autoplot(irfs, type = "bands"), "`type`")
  expect_refusal(autoplot(fit, horizn = 3), "`horizn`")
  expect_refusal(autoplot(irfs, show = "mean"), "`show`")
  expect_refusal(plot(irfs, level = 2), "`level`")
  expect_refusal(autoplot(keynesian_solutions(), type = "regions"), "needs draws")
})
