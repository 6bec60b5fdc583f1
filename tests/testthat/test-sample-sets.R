model <- reduced_form(us_quarterly, p = 2)
plain <- reduced_form_at(diag(3))

draw_at <- function(model, written, draws = 1500, ...) {
  sample_svar(repeated(model, draws), written, seed = 1, ...)
}

methods_of <- function(fit) {
  names(which(table(fit$continuum$method) > 0.5 * length(fit$counts)))
}

test_that("every reference set has its uniform means, and the thin one is sampled", {
  for (case in set_cases()) {
    if (case$empty) {
      expect_refusal(
        draw_at(case$model, case$restrictions, 5), "proved empty", "locsvar_no_solution"
      )
      next
    }
    fit <- draw_at(case$model, case$restrictions, if (case$name == "thin") 100 else 600)
    values <- matrix(impulse_responses(fit, case$horizons)$values, length(fit$counts))
    if (case$exact) {
      expect_true(all(t(values) >= c(case$lower) - 1e-9, t(values) <= c(case$upper) + 1e-9))
    }
    if (length(case$mean) > 0) {
      expect_lt(max(abs(colMeans(values) - c(case$mean)) / (c(case$sd) + 1e-9)) * sqrt(600), 4)
    }
  }
})

test_that("a chain is uniform on a cone that is thin in some directions and wide in others", {
  withr::local_seed(1)
  # With x2 and x3 pinned to x1, a normal vector's x1 has its density times x1 squared.
  written <- restrictions(
    impact[2, 1] / impact[1, 1] >= 1, impact[2, 1] / impact[1, 1] <= 1.0001, impact[1, 1] >= 0,
    impact[3, 1] >= -2 * impact[1, 1], impact[3, 1] <= -1.9999 * impact[1, 1], impact[4, 1] >= 0,
    shocks = 1
  )
  fit <- draw_at(reduced_form_at(diag(5)), written, 800)
  expect_identical(methods_of(fit), "chain")
  count <- 2e4
  first <- sqrt(stats::rchisq(count, 3) / 6)
  x <- cbind(first, abs(stats::rnorm(count)), stats::rnorm(count))
  ours <- drawn_impacts(fit)[, , 1]
  expect_same_moments(
    cbind(ours[, c(1, 4, 5)], (ours[, 2] / ours[, 1] - 1) * 1e4),
    cbind(x / sqrt(5 * first^2 + rowSums(x^2)), stats::runif(count))
  )
})

test_that("separate thin pieces get the shares of their volumes", {
  # Two caps around the poles, of which the northern is three times as wide in one direction.
  written <- restrictions(
    abs(impact[1, 1]) <= 2e-5 * abs(impact[3, 1]) + 1e-5 * impact[3, 1],
    abs(impact[2, 1]) <= 1e-3 * abs(impact[3, 1]),
    shocks = 1
  )
  fit <- draw_at(plain, written, 150)
  expect_identical(methods_of(fit), "splitting")
  expect_lt(abs(mean(fit$Q[3, 1, 1, ] > 0) - 0.75), 0.12)
})

test_that("zeros that are not nested give surface measure, in whatever order they come", {
  withr::local_seed(1)
  a <- c(1, 0, 0, 0)
  b <- c(0.3, sqrt(0.91), 0, 0)
  tilted <- reduced_form_at(tcrossprod(rbind(a, b, diag(4)[3:4, ], deparse.level = 0)))
  written <- restrictions(impact[1, 1] == 0, impact[2, 2] == 0, impact[3, 1:2] >= 0, shocks = 1:2)
  # Haar rotations within a small distance of the surface, by the length of a Newton step to it.
  q <- random_columns(1.5e6, 4, 2)
  gaps <- cbind(q[[1]] %*% a, q[[2]] %*% b)
  overlap <- drop(q[[2]] %*% a) * drop(q[[1]] %*% b)
  near <- (rowSums(gaps^2) + 2 * overlap * gaps[, 1] * gaps[, 2]) / (1 - overlap^2) < 0.1^2
  theirs <- cbind(q[[1]][, 2], q[[2]][, 1])[near & q[[1]][, 3] >= 0 & q[[2]][, 3] >= 0, ]
  fit <- draw_at(tilted, written, 4000)
  expect_same_moments(cbind(fit$Q[2, 1, 1, ], fit$Q[1, 2, 1, ]), theirs)
})

test_that("a thin set of several shocks with a zero matches the same set made wide by symmetry", {
  withr::local_seed(1)
  # Turning the last three coordinates leaves all but the thin bounds alone.
  written <- restrictions(
    impact[1, 1] == 0, abs(impact[3:4, 1]) <= 1e-4 * impact[2, 1], impact[1, 2:3] >= 0,
    impact[1, 2] >= impact[1, 3],
    shocks = 1:3
  )
  fit <- draw_at(reduced_form_at(diag(4)), written, 100)
  expect_identical(methods_of(fit), "splitting")
  rest <- abs(random_columns(2e4, 3, 1)[[1]][, 1:2])
  expect_same_moments(t(fit$Q[1, 2:3, 1, ]), rest[rest[, 1] >= rest[, 2], ])
})

test_that("a calibrated value leaves a smaller sphere, on which draws are uniform", {
  fit <- draw_at(plain, restrictions(impact[1, 1] == 0.6, impact[2, 1] >= 0, shocks = 1), 500)
  expect_equal(fit$Q[1, 1, 1, ], rep(0.6, 500))
  angles <- atan2(fit$Q[2, 1, 1, ], fit$Q[3, 1, 1, ])
  expect_gt(stats::ks.test(angles, "punif", 0, pi)$p.value, 0.001)
})

test_that("a large model's chain agrees with drawing its independent parts directly", {
  withr::local_seed(1)
  # The signs of a uniform rotation's rows are independent of the rest of it.
  written <- restrictions(impact[1:15, 1] >= 0, impact[16:30, 2] <= 0, shocks = 1:2)
  fit <- draw_at(reduced_form_at(diag(30)), written, 150)
  expect_identical(methods_of(fit), "chain")
  q <- random_columns(2e4, 30, 2)
  ours <- cbind(t(fit$Q[c(1, 30), 1, 1, ]), fit$Q[30, 2, 1, ])
  expect_same_moments(ours, cbind(abs(q[[1]][, 1]), q[[1]][, 30], -abs(q[[2]][, 30])))
})

test_that("the conditional prior leaves the reduced form alone, and the joint one weighs volumes", {
  angle <- c(0.3, 0.9) * pi
  models <- lapply(-cos(angle), function(r) reduced_form_at(replace(diag(3), c(2, 4), r)))
  first_share <- function(written, ...) {
    fit <- suppressWarnings(draw_at(models, written, ...))
    mean(fit$forms$Sigma[1, 2, 1, ] < 0)
  }
  wedge <- restrictions(impact[1:2, 1] >= 0, shocks = 1)
  expect_identical(first_share(wedge), 0.5)
  expect_lt(abs(first_share(wedge, 4000, rotation_prior = "joint") - 0.25), 0.02)
  thin <- restrictions(impact[1:2, 1] >= 0, abs(impact[3, 1]) <= 1e-6, shocks = 1)
  expect_lt(abs(first_share(thin, 200, rotation_prior = "joint") - 0.25), 0.1)
})

# The importance weight of Arias, Rubio-Ramirez and Waggoner (2018), by numerical derivatives, for
# one lag, no constant, and `zero(B, Sigma)` as the vector that the first column is orthogonal to.
arw_weight <- function(B, Sigma, Q, zero) {
  n <- nrow(B)
  A0 <- t(Q) %*% solve(t(chol(Sigma)))
  guides <- matrix(sin(seq_len(n * n)^2), n)
  unpack <- function(x) {
    impact <- solve(matrix(x[seq_len(n * n)], n))
    Sigma <- tcrossprod(impact)
    B <- impact %*% matrix(x[-seq_len(n * n)], n)
    list(B = B, Sigma = Sigma, Q = solve(t(chol(Sigma)), impact), zero = zero(B, Sigma))
  }
  coordinates <- function(x) {
    own <- unpack(x)
    spheres <- lapply(seq_len(n), function(j) {
      taken <- if (j == 1) as.matrix(own$zero) else own$Q[, seq_len(j - 1), drop = FALSE]
      factors <- qr(cbind(taken, guides)[, seq_len(n)])
      axes <- qr.Q(factors) %*% diag(sign(diag(qr.R(factors))))
      crossprod(axes[, -seq_len(ncol(taken)), drop = FALSE], own$Q[, j])
    })
    c(own$B, own$Sigma, unlist(spheres))
  }
  x <- c(A0, A0 %*% B)
  slopes <- function(f, along) {
    apply(along, 2, function(h) (f(x + 1e-6 * h) - f(x - 1e-6 * h)) / 2e-6)
  }
  gradient <- slopes(function(x) with(unpack(x), sum(zero * Q[, 1])), diag(length(x)))
  tangent <- qr.Q(qr(gradient), complete = TRUE)[, -1]
  abs(det(A0))^-(3 * n + 1) / sqrt(det(crossprod(slopes(coordinates, tangent))))
}

test_that("the joint prior has the volume element of the zeros", {
  withr::local_seed(1)
  B <- rbind(c(0.5, 0.6, 0), c(-0.4, 0.3, 0.2), c(0.1, 0.5, 0.2))
  Sigma <- list(diag(c(9, 1, 0.2)) + 0.15, diag(c(0.3, 4, 1)) - 0.1)
  zeros <- list(
    "irf[2, 1, 2] == 0" = function(B, Sigma) (B %*% B %*% t(chol(Sigma)))[2, ],
    "long_run[2, 1] == 0" = function(B, Sigma) solve(diag(3) - B, t(chol(Sigma)))[2, ],
    "A0[1, 2] == 0" = function(B, Sigma) solve(t(chol(Sigma)))[, 2]
  )
  for (text in names(zeros)) {
    written <- restrictions(text, impact[3, 1] >= 0, shocks = 1)
    models <- lapply(Sigma, reduced_form_at, list(B))
    job <- list(
      problem = new_problem(models[[1]], written, "plugin", FALSE, 1e5, NULL),
      source = posterior_source(repeated(models, 6), prior_flat(), 0), routine = "sample_sets",
      skip = 0, tries = 6, wanted = 6, patience = Inf, tries_per_draw = 1, drop_explosive = FALSE,
      threads = 1, seed = 1, rotation_prior = "joint", least_weight = 0, orients = FALSE
    )
    batch <- run_batch(job, NULL)
    theirs <- vapply(1:6, function(d) {
      q <- batch$solutions$Q[, 1, 1, d]
      Q <- cbind(q, qr.Q(qr(q), complete = TRUE)[, -1])
      arw_weight(B, batch$forms$Sigma[, , 1, d], Q, zeros[[text]])
    }, 0)
    expect_equal(batch$weight / batch$weight[1], theirs / theirs[1], tolerance = 1e-5)
  }
})

test_that("both priors match rejection under a narrative, and differ from each other", {
  withr::local_seed(1)
  data <- rbind(0, c(1, -0.5, 2), matrix(sin(1:30), 10))
  colnames(data) <- plain$variables
  Sigma <- rbind(c(1, 0.3, 0.2), c(0.3, 1, -0.4), c(0.2, -0.4, 1))
  still <- repeated(reduced_form_at(Sigma, list(0 * Sigma)), 3000, data)
  written <- restrictions(
    impact[3, 1] >= 0, shock[1, 2] >= 0,
    abs(contribution[1, 1, 2]) >= abs(contribution[1, others, 2]),
    shocks = 1
  )
  x <- lapply(random_columns(3e4, 3), function(q) q %*% chol(Sigma))
  shocks <- vapply(x, function(own) drop(own %*% solve(Sigma, data[2, ])), numeric(3e4))
  first <- vapply(x, function(own) own[, 1], numeric(3e4))
  holds <- function(parts) abs(parts[, 1]) >= pmax(abs(parts[, 2]), abs(parts[, 3]))
  kept <- which(x[[1]][, 3] >= 0 & shocks[, 1] >= 0 & holds(first * shocks))
  histories <- matrix(stats::rnorm(3000), ncol = 3)
  chance <- vapply(kept, function(k) mean(holds(histories %*% diag(first[k, ]))), 0)
  conditional <- drawn_impacts(sample_svar(still, written, seed = 1))[, , 1]
  expect_same_moments(conditional, x[[1]][kept, ])
  fit <- sample_svar(still, written, seed = 1, rotation_prior = "joint")
  joint <- drawn_impacts(fit)[, , 1]
  expect_same_moments(joint, x[[1]][kept, ], 1 / chance, summary(fit)$effective_draws)
  expect_gt(mean(conditional[, 1]) - mean(joint[, 1]), 0.03)
})

test_that("draws depend on the seed alone, and have one rotation with the label 1", {
  for (prior in c("conditional", "joint")) {
    draw <- function(...) {
      sample_svar(model, policy_signs(), 40, seed = 1, rotation_prior = prior, ...)
    }
    fit <- draw(threads = 1)
    expect_identical(draw(threads = 2), fit)
    expect_identical(c(fit$counts, fit$solution, fit$weight), rep(1, 120))
    expect_output(print(fit), "Effective draws")
  }
  few <- repeated(model, 5)
  unseeded <- function(seed) withr::with_seed(seed, sample_svar(few, policy_signs())$Q)
  expect_false(identical(unseeded(1), unseeded(2)))
})

test_that("workers give the same draws", {
  skip_on_cran()
  skip_if_not_installed("future")
  draw <- function() sample_svar(model, policy_signs(), 30, seed = 1, rotation_prior = "joint")
  local <- draw()
  old <- future::plan(future::multisession, workers = 2)
  withr::defer(future::plan(old))
  expect_identical(draw(), local)
})

test_that("few effective draws give a warning", {
  models <- lapply(c(0.999, rep(-0.999, 19)), function(r) reduced_form_at(rbind(c(1, r), c(r, 1))))
  expect_warning(
    draw_at(models, restrictions(impact[, 1] >= 0, shocks = 1), 100, rotation_prior = "joint"),
    class = "locsvar_few_effective_draws"
  )
})

test_that("what cannot be sampled correctly is refused with the reason", {
  refused <- function(written, text, class, ..., at = model) {
    expect_refusal(sample_svar(at, written, 5, seed = 1, ...), text, paste0("locsvar_", class))
  }
  refused(restrictions(impact[1, 1] >= 0), "There is none on", "not_identified")
  refused(policy_signs(), "one rotation", "bad_argument", weights = function(solution) 1)
  circle <- restrictions(zeros_at("A0", 1:4, c(2:4, 1)), impact[1, ] >= 0)
  refused(circle, "one shock after another", "not_identified", at = repeated(random_model(4), 5))
  hidden <- policy_signs("impact[2, 3] >= 0", "impact[2, 3] <= 0")
  refused(hidden, "only as equalities", "bad_argument", rotation_prior = "joint")
  impacts <- drawn_impacts(sample_svar(model, hidden, 5, seed = 1))
  expect_equal(apply(impacts, 2, stats::sd) > 0, c(TRUE, FALSE, TRUE))
  nothing <- restrictions(impact[, 1:2] >= 0.1, shocks = 1:2)
  refused(nothing, "not proved empty", "no_solution", at = repeated(plain, 5))
  expect_refusal(bootstrap_svar(model, policy_signs()), "sample_svar", "locsvar_not_identified")
})
