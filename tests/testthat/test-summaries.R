# The sign restriction leaves two solutions in some draws and one in the others.
fit <- keynesian_draws(200, "impact[1, 3] <= -0.03")
irfs <- impulse_responses(fit, horizon = 12, shocks = "policy", responses = c("infl", "gap"))
cells <- by_cell(as.data.frame(irfs))
densest <- cells[[1]]$draw %in% order(-as.data.frame(fit)$log_density)[1:180]

# Compares a summary's columns with what `rewrite` makes of each cell's draws.
expect_rewrite <- function(summary, rewrite) {
  expected <- do.call(rbind, lapply(cells, rewrite))
  expect_equal(unname(as.matrix(summary[-(1:3)])), unname(expected))
}

label_ranges <- function(value, labels) {
  cbind(sort(unique(labels)), tapply(value, labels, min), tapply(value, labels, max))
}

held_share <- function(cell, pieces) {
  mean(tapply(in_pieces(cell$value, pieces), cell$draw, all))
}

test_that("summaries are plain data frames with the contract's columns", {
  expect_setequal(as.data.frame(fit)$solutions, 1:2)
  columns <- list(
    hpd_regions = "level", solution_bands = c("solution", "mean", "median"),
    projection_sets = "solution", mean_range = NULL, probability_range = NULL, robust_regions = NULL
  )
  shares <- variance_decomposition(fit, 2)
  parameters <- structural_parameters(fit)
  for (name in names(columns)) {
    further <- c(columns[[name]], "lower", "upper")
    further <- c(further, if (name == "solution_bands") c("estimate", "level"))
    expect_identical(class(get(name)(irfs)), "data.frame")
    expect_named(get(name)(shares), c("shock", "response", "horizon", further))
    expect_named(get(name)(parameters), c("parameter", further))
  }
})

test_that("ranges of means and probabilities are the paper's averages", {
  expect_rewrite(mean_range(irfs), function(cell) {
    c(mean(tapply(cell$value, cell$draw, min)), mean(tapply(cell$value, cell$draw, max)))
  })
  expect_rewrite(probability_range(irfs, -0.5, 0.1), function(cell) {
    inside <- cell$value >= -0.5 & cell$value <= 0.1
    c(mean(tapply(inside, cell$draw, all)), mean(tapply(inside, cell$draw, any)))
  })
})

test_that("the New-Keynesian ranges are the reference's", {
  reference <- shared_application("nk")$flat_posterior
  responses <- impulse_responses(keynesian_draws(4000), 12, "policy")
  cases <- list(list("policy infl 0", reference$infl_h0), list("policy gap 12", reference$gap_h12))
  for (case in cases) {
    ends <- function(table) unlist(by_cell(table)[[case[[1]]]][c("lower", "upper")])
    expect_lt(max(abs(ends(mean_range(responses)) - case[[2]]$mean_range)), 0.015)
    negative <- ends(probability_range(responses, upper = 0))
    expect_lt(max(abs(negative - case[[2]]$probability_range_negative)), 0.015)
  }
})

test_that("bands are each label's mean and quantiles, with or without an anchor", {
  bands <- function(cell, labels) {
    band <- function(x) c(mean(x), stats::quantile(x, c(0.5, 0.1, 0.9)))
    cbind(sort(unique(labels)), do.call(rbind, tapply(cell$value, labels, band)))
  }
  expect_rewrite(solution_bands(irfs, 0.8)[1:8], function(cell) bands(cell, cell$solution))
  labels <- with(cells[["policy gap 3"]], paper_labels(value, draw))
  anchor <- list(response = "gap", shock = "policy", horizon = 3)
  expect_rewrite(solution_bands(irfs, 0.8, anchor)[1:8], function(cell) bands(cell, labels))
})

test_that("projection sets follow the paper's rule where the number of solutions varies", {
  project <- function(cell, labels) label_ranges(cell$value[densest], labels)
  rule <- function(cell) paper_labels(cell$value[densest], cell$draw[densest])
  expect_rewrite(projection_sets(irfs), function(cell) project(cell, rule(cell)))
  expect_rewrite(projection_sets(irfs, labels = "fixed"), function(cell) {
    project(cell, cell$solution[densest])
  })
  anchored <- projection_sets(irfs, 0.9, "fixed", list(response = "gap", horizon = 4))
  expect_rewrite(anchored, function(cell) project(cell, rule(cells[["policy gap 4"]])))
})

test_that("an anchor need not be among the results", {
  anchor <- list(response = "ffr", shock = "supply", horizon = 15)
  whole <- projection_sets(impulse_responses(fit, 15), anchor = anchor)
  whole <- whole[whole$shock == "policy" & whole$response != "ffr" & whole$horizon <= 12, ]
  expect_equal(projection_sets(irfs, labels = "fixed", anchor = anchor), whole, ignore_attr = TRUE)
})

test_that("solutions that agree on a response are one point of its set", {
  model <- reduced_form(us_monthly[c(1, 2, 4:6)], p = 2)
  zeros <- restrictions(A0[1, 2:4] == 0, A0[2, 4] == 0, A0[3, 2] == 0, A0[4, 3] == 0)
  draws <- sample_svar(model, zeros, draws = 30, seed = 1)
  expect_gt(max(as.data.frame(draws)$solutions), 1)
  expect_identical(unique(projection_sets(impulse_responses(draws, 3, shocks = 1))$solution), 1L)
})

test_that("the robust interval is the shortest that holds enough whole sets", {
  found <- by_cell(robust_regions(irfs, 0.55, "interval"))
  for (name in names(cells)) {
    cell <- cells[[name]]
    lows <- tapply(cell$value, cell$draw, min)
    highs <- tapply(cell$value, cell$draw, max)
    lengths <- vapply(lows, function(low) sort(highs[lows >= low])[110] - low, 0)
    expect_equal(union_length(found[[name]]), min(lengths, na.rm = TRUE))
    expect_gte(held_share(cell, found[[name]]), 0.55)
  }
})

test_that("the robust union holds enough whole sets and is shorter than its rivals", {
  unions <- by_cell(robust_regions(irfs))
  expect_true(all(mapply(held_share, cells, unions) >= 0.9))
  rivals <- list(
    robust_regions(irfs, shape = "interval"), projection_sets(irfs),
    projection_sets(irfs, labels = "fixed")
  )
  for (rival in rivals) {
    saved <- vapply(by_cell(rival), union_length, 0) - vapply(unions, union_length, 0)
    expect_gte(min(saved), -1e-12)
    expect_gt(saved[["policy infl 0"]], 0.01)
  }
})

test_that("density regions hold their share of the weight and are nested", {
  regions <- by_cell(hpd_regions(irfs, c(0.9, 0.5)))
  for (name in names(cells)) {
    pieces <- split(regions[[name]], regions[[name]]$level)
    cell <- cells[[name]]
    held <- function(pieces) stats::weighted.mean(in_pieces(cell$value, pieces), cell$weight)
    expect_true(all(abs(vapply(pieces, held, 0) - c(0.5, 0.9) - 0.0025) < 0.0026))
    expect_true(all(in_pieces(c(pieces$`0.5`$lower, pieces$`0.5`$upper), pieces$`0.9`)))
  }
})

test_that("density regions are those of a plain sum of kernels", {
  cell <- cells[["policy gap 12"]]
  kernels <- lapply(split(cell, cell$solution), function(mode) {
    spread <- min(stats::sd(mode$value), stats::IQR(mode$value) / 1.349)
    bandwidth <- 1.06 * spread * nrow(mode)^-0.2
    outer(cell$value, mode$value, stats::dnorm, sd = bandwidth) %*% mode$weight
  })
  falling <- order(-Reduce(`+`, kernels))
  expected <- seq_along(falling) %in% falling[cumsum(cell$weight[falling]) <= 0.75 * 200]
  found <- in_pieces(cell$value, by_cell(hpd_regions(irfs, 0.75))[["policy gap 12"]])
  expect_lte(sum(found != expected), 4)
})

test_that("inflation's impact response has two pieces, unless the weights rule one out", {
  region <- function(...) {
    hpd_regions(impulse_responses(keynesian_draws(...), 0, "policy", "infl"), 0.9)
  }
  pieces <- region(2000)
  expect_identical(nrow(pieces), 2L)
  expect_lt(pieces$upper[1], -0.7)
  expect_gt(pieces$lower[2], -0.2)
  first <- function(solution) as.numeric(abs(solution$impact[1, 3]) < 0.5)
  expect_gt(min(region(200, weights = first)$lower), -0.2)
})

test_that("a value that a restriction fixes is a point in any units", {
  for (unit in c(1e-9, 1, 1e9)) {
    data <- us_quarterly
    data$infl <- data$infl * unit
    fixed <- restrictions(impact[1, 1] == 0.7 * unit, impact[1, 2] == 0, A0[2, 3] == 0)
    draws <- sample_svar(reduced_form(data, p = 2), fixed, draws = 40, seed = 1)
    impacts <- impulse_responses(draws, 0, 1:2, "infl")
    parameters <- structural_parameters(draws, impact[1, 1], A0[2, 3])
    for (result in list(impacts, parameters)) {
      for (summary in c(solution_bands, projection_sets, robust_regions, mean_range, hpd_regions)) {
        points <- summary(result)
        expect_identical(points$lower, points$upper)
        expect_equal(unique(points$lower) / unit, c(0.7, 0))
      }
      expect_identical(probability_range(result, 0, 0.7 * unit)$lower, c(1, 1))
    }
    free <- hpd_regions(impulse_responses(draws, 0, 3, "infl"), 0.9)
    expect_gt(union_length(free) / unit, 0.05)
    expect_refusal(solution_bands(impacts, anchor = list(response = 1, shock = 2)), "fix")
  }
})

test_that("too few draws, bad levels and unknown anchors are refused", {
  few <- impulse_responses(keynesian_draws(5), 1)
  for (summary in c(hpd_regions, solution_bands, projection_sets, robust_regions)) {
    expect_refusal(summary(few), "Too few draws")
    expect_refusal(summary(fit), "impulse_responses")
    expect_refusal(summary(impulse_responses(keynesian_solutions())), "needs draws")
    for (level in list(0, 1, 90, NA_real_, "0.9", NULL, list(0.9))) {
      expect_refusal(summary(irfs, level), "between 0 and 1")
    }
  }
  expect_refusal(projection_sets(irfs, 0.001), "keeps only one")
  expect_refusal(projection_sets(irfs, labels = "fix"), "\"switching\" or \"fixed\"")
  expect_refusal(robust_regions(irfs, shape = 1), "`shape`")
  expect_refusal(probability_range(irfs, 1, 0), "`upper`")
  expect_refusal(probability_range(irfs, NA), "`lower`")
  anchors <- list(
    "infl", list("infl"), list(response = "wages"), list(response = "infl", shock = "tax"),
    list(response = "infl", horizon = -1), list(response = "infl", lag = 1),
    list(response = c("infl", "gap")), list(response = "infl", regime = 2), list(response = sum)
  )
  for (anchor in anchors) {
    expect_refusal(solution_bands(irfs, anchor = anchor), "`anchor")
    expect_refusal(projection_sets(irfs, anchor = anchor), "`anchor")
  }
})

test_that("draws of unknown density have robust regions but no projection sets", {
  withr::local_seed(1)
  outside <- reduced_form_draws(stats::rWishart(30, 9, diag(2)), array(0.2, c(2, 2, 1, 30)))
  responses <- impulse_responses(sample_svar(outside, recursive_zeros(2), draws = 30), 1)
  expect_refusal(projection_sets(responses), "log_density")
  expect_identical(robust_regions(responses), robust_regions(responses, shape = "interval"))
  expect_null(autoplot(responses)$labels$caption)
})
