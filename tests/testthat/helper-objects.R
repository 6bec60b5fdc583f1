# One small object of every class, and a valid call of every export.

example_objects <- function() {
  data <- us_quarterly[1:70, ]
  model <- reduced_form(data, p = 1)
  broken <- reduced_form(us_quarterly[60:150, ], p = 1, breaks = "1984Q1")
  nk <- restrictions(
    "A0[1, 3] == 0", "A0[2, 1] == 0", "A0[3, 2] == 0",
    shocks = c("supply", "demand", "policy")
  )
  candidates <- restrictions("variance_rank['policy'] %in% c(1, 3)", shocks = c(policy = "ffr"))
  ab <- ab_restrictions(
    rbind(c(1, 0, NA), c(0, 1, 0.3), c(0, NA, 1)), rbind(c(NA, NA, 0), c(0, NA, 0), c(0, 0, NA))
  )
  solutions <- solve_svar(model, nk)
  draws <- sample_svar(model, nk, 12, seed = 1)
  set <- identified_set(model, policy_signs("shock[3, '1979Q4'] >= 0"))
  set_draws <- sample_svar(model, policy_signs(), 12, seed = 1)
  separated <- separate_quietly(reduced_form(us_quarterly, p = 1), "markov")
  lags <- array(draws$forms$coefficients[, 1:3, , ], c(3, 3, 1, 12))
  objects <- list(
    model = model, model_with_break = broken, model_summary = summary(model),
    model_of_draws = reduced_form_draws(draws$forms$Sigma[, , 1, ], lags),
    model_with_proxy = reduced_form(
      data, p = 1, proxies = c(NA, residuals(model)[, 3]) + sin(1:70) / 2
    ),
    found_break = find_break(data, p = 1),
    restrictions = nk, ab_restrictions = ab, candidates = candidates,
    prior = prior_minnesota(), structural_prior = prior_structural(2),
    verdict = identification(model, nk),
    solutions = solutions, solution = solutions[[2]], ab_solutions = solve_svar(model, ab),
    no_solutions = solve_svar(model, restrictions("impact[1, 1] == 50", "impact[2, c(1, 3)] == 0")),
    tested_solutions = solve_svar(model, restrictions(A0 = diag(NA, 3))),
    regime_solutions = solve_svar(
      broken, restrictions("A0[1, 2:3] == 0", "A0[2, 3] == 0", changes = "structure")
    ),
    variance_solutions = suppressWarnings(solve_svar(broken, candidates)),
    separated = separated, separated_verdict = identification(separated, candidates),
    separated_solutions = suppressWarnings(solve_svar(separated, nk)),
    separated_draws = suppressWarnings(bootstrap_svar(separated, candidates, 4, seed = 1)),
    draws = draws, draws_summary = summary(draws),
    bootstrap_draws = bootstrap_svar(model, nk, 12, seed = 1),
    variance_draws = suppressWarnings(sample_svar(broken, candidates, 12, burn = 10, seed = 1)),
    responses = impulse_responses(draws, 2), shares = variance_decomposition(draws, 2),
    parameters = structural_parameters(draws), shocks = structural_shocks(solutions),
    set = set, bounds = impulse_responses(set, 2), set_draws = set_draws,
    set_responses = impulse_responses(set_draws, 2),
    empty_set = identified_set(model, policy_signs("impact[3, 3] >= 50")),
    history = historical_decomposition(solutions[[1]])
  )
  c(objects, everyday_objects(objects))
}

example_calls <- function(objects = example_objects()) {
  data <- us_quarterly[1:70, ]
  problem <- list(model = objects$model, restrictions = objects$restrictions)
  responses <- list(x = objects$responses)
  pattern <- cycle_inside(0, 0)
  Sigma <- objects$model$Sigma
  calls <- list(
    ab_restrictions = list(Amat = pattern),
    as_svarest = list(solution = objects$solution),
    autoplot = list(object = objects$responses),
    bootstrap_svar = c(problem, draws = 5, seed = 1),
    completeness = list(x = objects$solutions),
    confidence_sets = list(x = impulse_responses(objects$bootstrap_draws, 1)),
    find_break = list(x = data, p = 1),
    historical_decomposition = list(x = objects$solutions),
    hpd_regions = responses,
    identification = problem,
    identified_set = list(model = objects$model, restrictions = policy_signs()),
    impulse_responses = list(x = objects$draws, horizon = 2),
    lr_test = list(solutions = objects$tested_solutions),
    mean_range = responses,
    other_maxima = list(solutions = objects$tested_solutions),
    plausibility = list(fit = objects$draws),
    prior_flat = list(),
    prior_informativeness = list(x = objects$set_responses),
    prior_minnesota = list(),
    prior_niw = list(mean = 0, precision = 1, scale = 1, df = 5),
    prior_structural = list(),
    probability_range = responses,
    projection_sets = responses,
    reduced_form = list(x = data, p = 1),
    reduced_form_at = list(Sigma = Sigma),
    reduced_form_draws = list(Sigma = array(Sigma, c(3, 3, 2)), lags = array(0.1, c(3, 3, 1, 2))),
    restrictions = list(A0 = pattern),
    robust_regions = responses,
    sample_svar = c(problem, draws = 5, burn = 5, seed = 1),
    separate_shocks = list(model = objects$model, by = "garch"),
    solution_bands = responses,
    solve_svar = problem,
    structural_parameters = list(x = objects$draws),
    structural_shocks = list(x = objects$solutions),
    test_variance_ratios = list(model = objects$model_with_break),
    weak_proxy_sets = list(
      model = objects$model_with_proxy, horizon = 2,
      restrictions = restrictions("proxy[1, 1:2] == 0", shocks = "ffr")
    ),
    variance_decomposition = list(x = objects$draws, horizon = 2)
  )
  c(calls, everyday_calls(objects))
}

# The generics, with a method for this object, that need no further argument.
generics_for <- function(object) {
  generics <- c(
    "print", "summary", "as.data.frame", "autoplot", "coef", "residuals", "fitted", "logLik"
  )
  has_method <- function(generic) {
    any(paste0(generic, ".", class(object)) %in% ls(asNamespace("locsvar")))
  }
  Filter(has_method, generics)
}

# Runs `code`, a quoted expression, in a new R process that has the package, and returns its value.
in_new_process <- function(code) {
  files <- c(tempfile(fileext = ".R"), tempfile())
  on.exit(unlink(files))
  script <- bquote({
    .libPaths(.(.libPaths()))
    library(locsvar)
    saveRDS(.(code), .(files[2]))
  })
  writeLines(deparse(script), files[1])
  rscript <- file.path(R.home("bin"), "Rscript")
  log <- system2(
    rscript, c("--vanilla", shQuote(files[1])), stdout = TRUE, stderr = TRUE, timeout = 300
  )
  if (!file.exists(files[2])) stop(paste(log, collapse = "\n"))
  readRDS(files[2])
}
