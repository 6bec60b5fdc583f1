model <- quarterly_model()

on_impact <- function(fit) {
  solution_bands(impulse_responses(fit, 0, 3, "infl"))
}

test_that("every draw's shocks point as those of the estimate with their label do", {
  solutions <- keynesian_solutions()
  for (sampler in list(sample_svar, bootstrap_svar)) {
    expect_message(fit <- despite_doubts(sampler(model, keynesian(), 400, seed = 1)), NA)
    impacts <- impulse_responses(fit, 0)$values
    agreement <- vapply(seq_along(fit$solution), function(k) {
      min(diag(solutions[[fit$solution[k]]]$A0 %*% impacts[k, 1, , ]))
    }, 0)
    expect_gt(min(agreement), 0)
    expect_lt(on_impact(fit)$upper[2], -0.5)
    expect_equal(on_impact(fit)$estimate, vapply(solutions, function(own) own$impact[1, 3], 0))
  }
})

test_that("the paper's rule mixes signs, and one message on the way to a band says so", {
  messages <- testthat::capture_messages({
    fit <- suppressWarnings(
      bootstrap_svar(model, keynesian(), 500, seed = 1, orient = "normalization")
    )
    bands <- on_impact(fit)
  })
  expect_length(messages, 1)
  expect_match(messages, "solution 2.*orient = \"estimate\"")
  expect_gt(bands$upper[2], 0.5)
  expect_true(all(apply(drawn_a0(fit), 3, diag) > 0))
  expect_match(autoplot(fit, "solutions", horizon = 1)$labels$caption, "upside down")

  fit$orient <- NULL
  expect_message(on_impact(fit), class = "locsvar_mixed_signs")
})

test_that("where a sign restriction leaves draws mixed, the response that is named orients them", {
  zeros <- c("A0[1, 3] == 0", "A0[2, 1] == 0", "A0[3, 2] == 0")
  draw <- function(sign) {
    scheme <- restrictions(zeros, sign, shocks = "ffr", normalize = "signs")
    sample_svar(model, scheme, 400, seed = 1)
  }
  said <- testthat::capture_messages(draw("impact[3, 3] > 0"))
  expect_match(said, "upside down")
  expect_message(draw(sub(".*`((impact|irf)[^`]*)`.*", "\\1", gsub("\n", " ", said))), NA)
})

test_that("a shock with a sign restriction or a calibrated value keeps its sign", {
  cases <- list(
    list(keynesian("impact[3, 3] > 0"), function(impacts) impacts[, 3, 3] > 0),
    list(
      restrictions(impact[2, 1] == 0.05, impact[1:2, 3] == 0),
      function(impacts) abs(impacts[, 2, 1] - 0.05) < 1e-9
    )
  )
  for (case in cases) {
    fit <- despite_doubts(sample_svar(model, case[[1]], 300, seed = 1))
    expect_true(all(case[[2]](impulse_responses(fit, 0)$values[, 1, , ])))
  }
})

test_that("a label that the estimate lacks has one direction", {
  fit <- sample_svar(model, keynesian("impact[2, 1] / impact[1, 1] < 0.05"), 600, seed = 1)
  expect_length(setdiff(fit$solution, fit$estimate$solution), 1)
  expect_equal(nrow(mixed_signs(replace(as_structures(fit), "orient", "normalization"))), 0)
  expect_equal(sum(is.na(on_impact(fit)$estimate)), 1)
})

test_that("reordering variables or shocks changes no band beyond Monte Carlo error", {
  withr::local_seed(1)
  bands_of <- function(sampler, data, pattern, rows, columns) {
    own <- reduced_form(data[, columns], p = 1)
    scheme <- restrictions(A0 = pattern[rows, columns], shocks = paste0("e", rows))
    fit <- despite_doubts(sampler(own, scheme, 1500, seed = sample.int(1e6, 1)))
    bands <- solution_bands(impulse_responses(fit, 2, paste0("e", 1:3), colnames(data)))
    # Another variable's entry normalises each shock, so its sign at the estimate may differ.
    first <- bands[bands$horizon == 0, ]
    largest <- function(rows) rows$estimate[which.max(abs(rows$estimate))]
    group <- function(table) paste(table$shock, table$solution)
    sign <- sign(vapply(split(first, group(first)), largest, 0))[group(bands)]
    ends <- cbind(sign * bands$estimate, t(apply(sign * bands[c("lower", "upper")], 1, sort)))
    ends[order(round(ends[, 1], 8)), ]
  }
  pattern <- cycle_inside(0, 0)
  for (sampler in list(sample_svar, bootstrap_svar)) {
    plain <- bands_of(sampler, us_quarterly[-1], pattern, 1:3, 1:3)
    for (case in 1:3) {
      other <- bands_of(sampler, us_quarterly[-1], pattern, sample(3), sample(3))
      expect_equal(other[, 1], plain[, 1], ignore_attr = TRUE)
      expect_lt(max(abs(other[, 2:3] - plain[, 2:3]) / (plain[, 3] - plain[, 2])), 0.15)
    }
  }
})

test_that("heteroskedastic labels are oriented, and have their estimates", {
  broken <- reduced_form(us_monthly, p = 2, breaks = "1984-01")
  for (scheme in list(volatility_candidates(), restrictions(shocks = c("ffr", "ip")))) {
    fit <- despite_doubts(sample_svar(broken, scheme, 100, seed = 1))
    bands <- solution_bands(impulse_responses(fit, 0))
    expected <- impulse_responses(solve_volatility(broken, scheme), 0)$values
    expect_equal(bands$estimate, as.vector(expected))
  }
})

test_that("a wrong `orient` is refused", {
  expect_refusal(sample_svar(model, keynesian(), 5, orient = "normalisation"), "`orient`")
})

test_that("an identified shock points the same way beside a free one as alone", {
  model <- reduced_form(us_quarterly, 2)
  responses <- function(written, ...) {
    fit <- suppressMessages(sample_svar(model, written, 200, seed = 1, ...))
    impulse_responses(fit, c(0, 8), shocks = "ffr")
  }
  alone <- responses(restrictions(long_run[1, 1:2] == 0, shocks = 3))
  written <- restrictions(long_run[1, 1:2] == 0, impact[2, 2] >= 0, shocks = 2:3)
  beside <- responses(written)
  expect_equal(c(beside$values), c(alone$values))
  expect_equal(mean_range(beside), mean_range(alone))
  expect_gt(max(abs(responses(written, orient = "normalization")$values - alone$values)), 0.1)
})
