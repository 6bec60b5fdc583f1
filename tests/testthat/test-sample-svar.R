model <- quarterly_model()

test_that("the New-Keynesian shares of draws under sign restrictions are reproduced", {
  expected <- shared_application("nk")$flat_posterior
  signs <- c(h0 = "impact[1, 3] <= 0", h0_to_3 = "irf[1, 3, 0:3] <= 0")
  for (name in names(signs)) {
    fit <- sample_svar(model, keynesian(signs[[name]]), 20000, seed = 1)
    counts <- tabulate(as.data.frame(fit)$solutions, 2) / 20000
    shares <- c(1 - plausibility(fit), plausibility(fit) * counts)
    reference <- unlist(expected[[paste0("share_by_solutions_infl_nonpositive_", name)]])
    errors <- sqrt(reference * (1 - reference) * (1 / 20000 + 1 / expected$draws))
    expect_true(all(abs(shares - reference) < 0.0005 + 4 * errors))
  }
  fit <- sample_svar(model, keynesian(), 2000, seed = 1)
  table <- as.data.frame(fit)
  expect_named(table, c("draw", "solutions", "log_density", "completeness"))
  expect_gt(mean(table$solutions == 2) * plausibility(fit), 0.995)
})

test_that("each draw holds exactly the solutions of its reduced form", {
  monthly <- reduced_form(us_monthly, p = 2)
  broken <- quarterly_model(breaks = "1984Q1")
  stable <- c("impact[3, 2, regime = 1] == impact[3, 2, regime = 2]", "A0[2, 3, regime = 1] == 0")
  cases <- list(
    list(model, keynesian("irf[1, 3, 0:1] <= 0")),
    list(model, restrictions(impact[1, 1] == 0.9, impact[2, 1] == 0, long_run[2, 3] == 0)),
    list(model, restrictions(impact[2:3, 1] == 0, impact[2, 2] == 0.5 * impact[1, 1])),
    list(model, restrictions(A0[1, 3] == 0, irf[1, 2, 4] == 0, A[3, 2, 1] == 0, shocks = "ffr")),
    list(
      monthly,
      restrictions(zeros_at("impact", c(2:5, 1), 1:5), zeros_at("long_run", c(3:5, 1:2), 1:5))
    ),
    list(broken, restrictions(stable, impact[1, 2:3] == 0, changes = "structure")),
    list(broken, restrictions(impact[3, 3] > 0, impact[2, 3] < 0, shocks = "ffr"))
  )
  for (case in cases) {
    fit <- despite_doubts(
      sample_svar(case[[1]], case[[2]], 25, burn = 20, seed = 2, orient = "normalization")
    )
    expect_draws_are_solved(fit, case[[2]])
    expect_false("incomplete" %in% completeness(fit))
  }
})

test_that("five cyclic zeros in A0 lose no root on the monthly data", {
  # Their four complex roots come in conjugate pairs, so an odd number of real ones is a loss.
  scheme <- restrictions(cyclic_zeros(5))
  fit <- sample_svar(reduced_form(us_monthly, p = 2), scheme, 500, seed = 2)
  expect_equal(sum(fit$counts %% 2), 0)
  expect_draws_are_solved(fit, scheme, 1:25)
})

test_that("draws without an admissible solution, and no others, are left out", {
  signed <- keynesian("irf[1, 3, 0:3] <= 0", "impact[2, 3] > 0.2")
  some <- sample_svar(model, signed, 40, seed = 3)
  all <- sample_svar(model, keynesian(), round(40 / plausibility(some)), seed = 3)
  admissible <- vapply(seq_along(all$counts), function(draw) {
    length(solve_svar(model_at_draw(all, draw), signed)) > 0
  }, NA)
  expect_lt(plausibility(some), 0.9)
  expect_identical(some$forms$Sigma, all$forms$Sigma[, , , admissible, drop = FALSE])
})

test_that("the seed alone decides the draws", {
  monthly <- reduced_form(us_monthly, p = 2)
  samplers <- list(
    function(threads) {
      sample_svar(model, keynesian("impact[2, 3] > 0.2"), 300, seed = 1, threads = threads)
    },
    function(threads) {
      sample_svar(monthly, restrictions(cyclic_zeros(5)), 100, seed = 1, threads = threads)
    },
    function(threads) {
      sample_svar(model, keynesian(), 50, prior_structural(), seed = 1, threads = threads)
    },
    function(threads) {
      bootstrap_svar(model, keynesian("A0[1, 2] == 0"), 50, seed = 1, threads = threads)
    }
  )
  for (sampler in samplers) {
    fit <- sampler(1)
    expect_identical(sampler(2), fit)
    if (.Platform$OS.type == "unix") {
      lapply(parallel::mclapply(1:2, sampler, mc.cores = 2), expect_identical, fit)
    }
  }
  longer <- sample_svar(model, keynesian("impact[2, 3] > 0.2"), 301, seed = 1)
  expect_identical(longer$log_density[1:300], samplers[[1]](1)$log_density)
})

test_that("set.seed() works, and a seed leaves R's generator alone", {
  draw <- function(seed = NULL) sample_svar(model, keynesian(), 5, seed = seed)$log_density
  withr::local_seed(1)
  first <- draw()
  expect_false(any(draw() == first))
  set.seed(1)
  expect_identical(draw(), first)
  state <- .Random.seed
  expect_false(any(draw(1) == draw(-1)))
  expect_identical(.Random.seed, state)
})

test_that("labels are the assignment of least total distance, whatever the number of solutions", {
  mixed <- restrictions(impact[2, 1] == 0.3, A0[2, 1] == 0.3, A0[3, 2] == 0.2)
  calibrated <- restrictions(impact[2, 1] == 0.1, A0[2, 3] == 0.2, impact[1, 3] == -0.3)
  cases <- list(list(model, keynesian()), list(model, mixed), list(model, calibrated))
  seen <- integer()
  for (case in cases) {
    references <- lapply(do.call(solve_svar, case), `[[`, "Q")
    fit <- despite_doubts(sample_svar(case[[1]], case[[2]], 200, seed = 4))
    labels <- split(fit$solution, draw_of_solutions(fit))
    expect_false(any(vapply(labels, anyDuplicated, 0L) > 0))
    best <- lapply(seq_along(labels), function(draw) {
      distance <- function(Q, R) sum(2 - 2 * abs(colSums(Q * R)))
      rotations <- rotations_at_draw(fit, draw)
      costs <- outer(rotations, references, Vectorize(distance))
      size <- max(dim(costs))
      padded <- matrix(0, size, size)
      padded[seq_len(nrow(costs)), seq_len(ncol(costs))] <- costs
      orders <- as.matrix(expand.grid(rep(list(seq_len(size)), size)))
      orders <- orders[apply(orders, 1, anyDuplicated) == 0, , drop = FALSE]
      totals <- apply(orders, 1, function(order) sum(padded[cbind(seq_len(size), order)]))
      orders[which.min(totals), seq_along(rotations)]
    })
    further <- length(references) + 1
    expect_equal(pmin(fit$solution, further), pmin(unname(unlist(best)), further))
    seen <- c(seen, sign(fit$counts - length(references)))
  }
  expect_setequal(seen, -1:1)
})

test_that("a label keeps its meaning when a sign restriction removes the other solution", {
  fit <- sample_svar(model, keynesian("impact[1, 3] <= 0"), 500, seed = 1)
  table <- as.data.frame(impulse_responses(fit, 0, "policy", "infl"))
  expect_setequal(fit$counts, 1:2)
  expect_identical(table$solution, ifelse(table$value < -0.5, 2L, 1L))
})

test_that("weights are the user's, scaled within each draw", {
  weigh <- function(solution) solution$A0["policy", "ffr"]^2
  fit <- keynesian_draws(50, "impact[1, 3] <= 0", weights = weigh)
  own <- drawn_a0(fit)[3, 3, ]^2
  draw <- draw_of_solutions(fit)
  expect_equal(fit$weight, own / ave(own, draw, FUN = sum))
  equal <- keynesian_draws(50, "impact[1, 3] <= 0")
  expect_equal(equal$weight, 1 / equal$counts[draw])
  by_response <- function(solution) {
    impulse_responses(solution, 12)$values[1, 13, "gap", "policy"] < 0
  }
  expect_setequal(keynesian_draws(5, weights = by_response)$weight, 0:1)
  for (bad in list(NA, -1, Inf, "1", 1:2, NULL)) {
    expect_refusal(keynesian_draws(5, weights = function(solution) bad), "at draw 1")
  }
  expect_refusal(keynesian_draws(5, weights = function(solution) 0), "weight of zero")
  expect_refusal(keynesian_draws(5, weights = c(0.5, 0.5)), "a function")
})

test_that("explosive draws are counted, and dropped only if asked", {
  withr::local_seed(1)
  walk <- reduced_form(simulate_var(diag(2), matrix(rnorm(120), 60)), p = 1)
  explosive <- function(fit) {
    apply(fit$forms$coefficients[, 1:2, 1, ], 3, function(lag) max(Mod(eigen(lag)$values)) > 1)
  }
  kept <- sample_svar(walk, recursive_zeros(2), 400, seed = 1)
  expect_gt(sum(explosive(kept)), 10)
  expect_equal(summary(kept)$explosive, mean(explosive(kept)))
  dropped <- sample_svar(
    walk, recursive_zeros(2), sum(!explosive(kept)), seed = 1, drop_explosive = TRUE
  )
  expect_identical(dropped$log_density, kept$log_density[!explosive(kept)])
  expect_equal(plausibility(dropped), 1)
  expect_output(print(dropped), "dropped")
})

test_that("a sampler that finds almost nothing stops and says why", {
  stops <- function(restrictions, pattern, ...) {
    expect_refusal(sample_svar(model, restrictions, seed = 1, ...), pattern, "locsvar_no_solution")
  }
  stops(keynesian("impact[1, 3] > 5"), "None of 5,000 draws.*> 5` removed")
  stops(keynesian("impact[1, 3] > 5"), "None of 5,000", prior = prior_structural())
  stops(restrictions(impact[1, 1] == 50, impact[2, c(1, 3)] == 0), "no real root at 5,000")
  rare <- restrictions(impact[1, 2:3] == 0, impact[2, 3] == 0, impact[1, 1] > 1.192)
  stops(rare, "Only [0-9]+ of")
})

test_that("given draws are used in order, and never more than once", {
  own <- keynesian_draws(60)
  lags <- array(own$forms$coefficients[, 1:6, , ], c(3, 3, 2, 60))
  given <- reduced_form_draws(own$forms$Sigma[, , 1, ], lags, log_density = own$log_density)
  withr::local_seed(1)
  state <- .Random.seed
  fit <- sample_svar(given, keynesian())
  expect_identical(.Random.seed, state)
  expect_equal(fit[c("Q", "solution", "log_density")], own[c("Q", "solution", "log_density")])
  expect_identical(sample_svar(given, keynesian(), 10)$log_density, own$log_density[1:10])
  expect_warning(sample_svar(given, keynesian(), 100), "holds 60", class = "locsvar_few_draws")
  signed <- sample_svar(given, keynesian("impact[2, 3] > 0.2"))
  expect_equal(plausibility(signed), length(signed$counts) / 60)
  expect_lt(plausibility(signed), 1)
  expect_refusal(
    sample_svar(given, keynesian("impact[1, 3] > 5")), "None of 60", "locsvar_no_solution"
  )
})

test_that("draws are certified on request, and stay the same", {
  proved <- sample_svar(model, keynesian(), 200, seed = 1, prove = TRUE)
  expect_identical(completeness(proved), rep("proved", 200))
  expect_equal(proved$Q, keynesian_draws(200)$Q)
})

test_that("what a posterior cannot serve is refused", {
  expect_refusal(sample_svar(model, keynesian("A0[1, 2] == 0")), "prior_structural")
  expect_refusal(sample_svar(reduced_form_at(diag(3)), keynesian()), "no data")
  expect_refusal(sample_svar(model, restrictions(A0[1, 2] == 0)), class = "locsvar_not_identified")
  expect_refusal(sample_svar(model, keynesian(), 2e9), "GB", "locsvar_too_large")
  expect_refusal(sample_svar(model, keynesian(), 0), "`draws`")
  expect_refusal(sample_svar(model, keynesian(), seed = 0.5), "`seed`")
})
