# The estimators of separate_shocks(), against references, plain R and planted structures.

quarterly <- reduced_form(us_quarterly, p = 4)
usa_model <- function(...) reduced_form(shared_data("outside/usa_svars.csv"), 6, ...)
reference <- function() jsonlite::fromJSON(shared_path("cases", "statistical.json"))

test_that("the reference maxima are reached from the default starts", {
  model <- usa_model()
  cases <- reference()
  for (by in c("student_t", "garch", "transition", "distance_covariance")) {
    shocks <- separate_quietly(model, by)
    case <- cases[[by]]
    if (by == "distance_covariance") {
      expect_lte(shocks$parameters$objective, case$objective)
    } else {
      expect_gt(c(logLik(shocks)), case$loglik - 1e-6)
    }
    # The reference transition is the best of a grid.
    gap <- max(abs(aligned_columns(shocks$impact, case$impact) - case$impact))
    expect_lt(gap, if (by == "transition") 0.02 else 5e-4)
  }
  expect_equal(
    unname(separate_shocks(model)$parameters$df), sort(cases$student_t$df), tolerance = 1e-4
  )
})

test_that("each likelihood is that of its fields, and no nearby point has a higher one", {
  withr::local_seed(1)
  likelihoods <- list(
    student_t = function(u, impact, own) student_likelihood(u, impact, own$df),
    garch = function(u, impact, own) {
      normal_likelihood(u, impact, garch_variances(t(solve(impact, t(u))), own$alpha, own$beta))
    },
    markov = function(u, impact, own) markov_likelihood(u, impact, own$ratios, own$transition),
    transition = function(u, impact, own) {
      weight <- stats::plogis(exp(own$log_speed) * (seq_len(nrow(u)) - own$centre))
      normal_likelihood(u, impact, 1 - weight + outer(weight, own$ratios))
    }
  )
  regression <- plain_regression(quarterly_values(), 4)
  for (by in names(likelihoods)) {
    shocks <- separate_quietly(quarterly, by)
    at <- function(step, moved) {
      coefficients <- coef(shocks) + moved * step * stats::rnorm(39) / 10
      u <- regression$Y - regression$X %*% t(coefficients)
      likelihoods[[by]](u, shocks$impact + step * stats::rnorm(9), shocks$parameters)
    }
    by_gls <- by %in% c("markov", "transition")
    expect_equal(at(0, 0), c(logLik(shocks)), tolerance = 1e-10)
    expect_lt(max(replicate(10, at(1e-4, by_gls))), c(logLik(shocks)))
    expect_identical(isTRUE(all.equal(coef(shocks), coef(quarterly))), !by_gls)
    expect_equal(
      residuals(shocks), regression$Y - regression$X %*% t(coef(shocks)), ignore_attr = TRUE
    )
  }
  three <- separate_quietly(reduced_form(us_monthly[c(2, 3, 5)], 2), "markov", states = 3)
  expect_equal(
    likelihoods$markov(residuals(three), three$impact, three$parameters), c(logLik(three))
  )
  expect_equal(attr(logLik(three), "df"), 21 + 9 + 6 + 6)
  expect_false(is.unsorted(c(1, apply(three$parameters$ratios, 2, prod))))
})

test_that("the distance covariance is that of a factor of Sigma, and has no likelihood", {
  shocks <- separate_quietly(quarterly, "distance_covariance")
  expect_equal(tcrossprod(shocks$impact), quarterly$Sigma)
  own <- residuals(shocks) %*% t(solve(shocks$impact))
  expect_equal(distance_objective(own), shocks$parameters$objective)
  expect_refusal(logLik(shocks), "no likelihood")
  expect_refusal(solve_svar(shocks, cholesky_restrictions()), "has none", "locsvar_bad_restriction")
})

test_that("planted structures of 2 to 6 variables are recovered", {
  withr::local_seed(1)
  for (by in c(separation_methods, "breaks")) {
    is_dear <- by == "distance_covariance"
    for (n in if (is_dear) 2:4 else c(2, 3, 6)) {
      truth <- planted_mixing(n)
      model <- separate_quietly(planted_model(by, if (is_dear) 350 else 1200, truth), by)
      solutions <- expect_silent(solve_svar(model, restrictions(shocks = "y1")))
      impact <- vapply(solutions, function(solution) c(solution$impact), numeric(n))
      expect_lt(max(abs(solve(truth, aligned_columns(impact, truth)) - diag(n))), 0.25, label = by)
    }
  }
})

test_that("the order and the units of the variables change nothing else", {
  order <- c(3, 1, 2)
  units <- c(1e4, 1, 1e-3)
  moved <- reduced_form(sweep(quarterly_values()[, order], 2, units, "*"), 4)
  for (by in separation_methods) {
    own <- separate_quietly(quarterly, by)
    other <- separate_quietly(moved, by)
    tolerance <- if (by == "distance_covariance") 1e-3 else 1e-5
    expect_equal(other$impact / units, own$impact[order, ], tolerance = tolerance)
    # The speed of a transition that is a break does not matter.
    kept <- setdiff(names(own$parameters), c("centre", "log_speed"))
    expect_equal(other$parameters[kept], own$parameters[kept], tolerance = tolerance)
    if (by != "distance_covariance") {
      expect_equal(c(logLik(other)), c(logLik(own)) - nobs(own) * sum(log(units)))
    }
  }
})

test_that("five monthly series run with every method, and lower maxima are listed apart", {
  model <- reduced_form(shared_data("outside/ln_svars.csv"), 3)
  fits <- lapply(rlang::set_names(separation_methods), function(by) separate_quietly(model, by))
  for (shocks in fits) {
    expect_length(despite_doubts(solve_svar(shocks)), 120)
    shortfalls <- vapply(other_maxima(shocks), `[[`, 0, "shortfall")
    expect_true(all(shortfalls > 0) && !is.unsorted(shortfalls))
  }
  second <- other_maxima(fits$garch)[[1]]
  own <- t(solve(second$impact, t(residuals(model))))
  variances <- garch_variances(own, second$parameters$alpha, second$parameters$beta)
  expect_equal(normal_likelihood(residuals(model), second$impact, variances), second$log_likelihood)
})

test_that("a transition can follow a series, however it is given", {
  withr::local_seed(1)
  driver <- c(stats::arima.sim(list(ar = 0.8), 801))
  weight <- stats::plogis(3 * (driver[-1] - 0.5))
  shocks <- matrix(stats::rnorm(1600), 800) * sqrt(1 - weight + outer(weight, c(0.2, 6)))
  model <- planted_model("transition", 800, planted_mixing(2), shocks = shocks)
  fit <- expect_silent(separate_shocks(model, "transition", variable = driver))
  expect_lt(abs(fit$parameters$centre - 0.5), 0.3)
  expect_lt(max(abs(log(fit$parameters$ratios / c(0.2, 6)))), 0.35)
  expect_equal(separate_shocks(model, "transition", variable = driver[-1])$impact, fit$impact)
  other_units <- separate_shocks(model, "transition", variable = 100 * driver + 7)
  expect_equal(other_units$impact, fit$impact, tolerance = 1e-6)

  by_name <- separate_quietly(quarterly, "transition", variable = "infl")
  dated <- data.frame(date = us_quarterly$date[-1], lagged = us_quarterly$infl[-165])
  expect_equal(
    suppressMessages(separate_quietly(quarterly, "transition", variable = dated))$impact,
    by_name$impact
  )
  refused <- function(variable, pattern) {
    expect_refusal(
      separate_shocks(quarterly, "transition", variable = variable), pattern, "locsvar_bad_data"
    )
  }
  refused(replace(us_quarterly$ffr, 50, NA), "1977Q2")
  refused(c(rep(0, 160), 1:5), "constant")
})

test_that("what cannot be estimated is said, with its cause", {
  withr::local_seed(2)
  for (by in separation_methods) {
    short <- reduced_form(us_quarterly[1:35, ], 2)
    expect_refusal(separate_shocks(short, by), "too short", "locsvar_bad_data")
  }
  noise <- matrix(stats::rnorm(600), 200)
  expect_warning(
    separate_shocks(reduced_form(noise, 1)), "normal", class = "locsvar_indistinct_shocks"
  )
  conditions <- function(code) {
    seen <- character()
    note <- function(own) seen <<- c(seen, paste(class(own)[1], conditionMessage(own)))
    withCallingHandlers(tryCatch(code, locsvar_error = note), locsvar_warning = function(warning) {
      note(warning)
      invokeRestart("muffleWarning")
    })
    paste(seen, collapse = " ")
  }
  outlier <- reduced_form(replace(noise, 200, 300), 1)
  expect_match(conditions(separate_shocks(outlier, "markov")), "regime emptied")
  stuck <- reduced_form(replace(noise, 1:120, 0), 1)
  for (by in c("markov", "transition")) {
    expect_match(conditions(separate_shocks(stuck, by)), "unbounded|without bound")
  }
  cauchy <- reduced_form(matrix(stats::rcauchy(600), 200), 1)
  expect_match(conditions(separate_shocks(cauchy)), "locsvar_boundary.*variance may not exist")

  expect_refusal(separate_shocks(reduced_form(noise, 1, breaks = 100)), "has breaks")
  expect_refusal(separate_shocks(reduced_form_at(diag(2))), "no data")
  expect_refusal(separate_shocks(quarterly, "garch", states = 3), "no meaning")
  expect_refusal(separate_shocks(quarterly, variable = "ffr"), "no meaning")
  for (best in list(list(converged = FALSE), list(converged = TRUE, starts = 1))) {
    expect_warning(report_search(list(starts = 200), best), class = "locsvar_not_converged")
  }
})

test_that("separating again starts from least squares, and constraints keep their coefficients", {
  again <- separate_quietly(separate_quietly(quarterly, "markov"), "student_t")
  expect_equal(again$impact, separate_quietly(quarterly, "student_t")$impact)
  cointegrated <- reduced_form(us_quarterly, 2, cointegration = 2)
  shocks <- separate_quietly(cointegrated, "transition")
  expect_identical(coef(shocks), coef(cointegrated))
  expect_s3_class(despite_doubts(bootstrap_svar(shocks, draws = 5, seed = 1)), "locsvar_draws")
})
