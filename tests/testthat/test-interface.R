objects <- example_objects()
calls <- example_calls(objects)

# The promised arguments, in order and with their defaults. An export may add more after them.
contract <- expression(
  reduced_form(
    x, p,
    type = c("const", "trend", "both", "none"), season = NULL, exogen = NULL, proxies = NULL,
    breaks = NULL, lags_break = FALSE, method = c("ml", "fgls", "ols")
  ),
  reduced_form_at(Sigma, lags = list(), proxy_cov = NULL),
  reduced_form_draws(Sigma, lags, intercept = NULL, data = NULL, log_density = NULL),
  restrictions(
    ...,
    A0 = NULL, impact = NULL, long_run = NULL, shocks = NULL, normalize = NULL,
    changes = c("variances", "structure")
  ),
  ab_restrictions(Amat = NULL, Bmat = NULL, shocks = NULL),
  separate_shocks(
    model, by = c("student_t", "distance_covariance", "garch", "markov", "transition")
  ),
  identification(model, restrictions),
  solve_svar(model, restrictions, estimate = c("plugin", "ml")),
  completeness(x), as_svarest(solution), lr_test(solutions), plausibility(fit),
  sample_svar(
    model, restrictions,
    draws = 2000, prior = prior_flat(), weights = NULL, burn = 500, seed = NULL, threads = NULL
  ),
  bootstrap_svar(
    model, restrictions,
    draws = 2000, method = c("residual", "block"), bias_correct = FALSE, seed = NULL, threads = NULL
  ),
  prior_niw(mean, precision, scale, df),
  prior_minnesota(tightness = 0.2, decay = 1, own_lag = 1),
  prior_structural(scale = NULL),
  impulse_responses(
    x, horizon = 20, shocks = NULL, responses = NULL, cumulative = FALSE, scale = NULL
  ),
  variance_decomposition(x, horizon = 20, shocks = NULL, responses = NULL),
  historical_decomposition(x), structural_shocks(x), structural_parameters(x, ...),
  hpd_regions(x, levels = c(0.9, 0.75, 0.5, 0.25, 0.1)),
  solution_bands(x, level = 0.9, anchor = NULL),
  projection_sets(x, level = 0.9, labels = c("switching", "fixed"), anchor = NULL),
  mean_range(x),
  probability_range(x, lower = -Inf, upper = Inf),
  robust_regions(x, level = 0.9, shape = c("union", "interval"))
)

test_that("every export keeps its promised arguments", {
  for (promise in contract) {
    promised <- as.list(promise)[-1]
    defaults <- rlang::names2(promised) != ""
    names(promised)[!defaults] <- vapply(promised[!defaults], as.character, "")
    actual <- formals(as.character(promise[[1]]))[seq_along(promised)]
    expect_identical(names(actual), names(promised))
    expect_equal(unname(actual[defaults]), unname(promised[defaults]))
  }
})

test_that("a misspelt argument is refused by every export and method", {
  expect_setequal(names(calls), getNamespaceExports("locsvar"))
  # structural_parameters() takes any name as the label of a term, and refuses the value.
  for (name in names(calls)) {
    pattern <- if (name != "structural_parameters") "mispelt"
    expect_refusal(do.call(name, c(calls[[name]], mispelt = 1)), pattern, "locsvar_error")
  }
  for (object in objects) {
    for (generic in generics_for(object)) {
      where <- paste(generic, class(object)[1])
      expect_error(
        do.call(generic, list(object, mispelt = 1)), "mispelt", class = "locsvar_error",
        info = where
      )
    }
    expect_output(print(list(object), digits = 3))
  }
})

test_that("every object prints and summarises within 80 columns", {
  long <- reduced_form(
    stats::setNames(us_monthly, c("date", paste0("a_rather_long_name_", 1:5))), p = 2
  )
  wide <- sample_svar(long, restrictions(cyclic_zeros(5)), 20, seed = 1)
  more <- list(
    long, wide, impulse_responses(wide), structural_parameters(wide),
    historical_decomposition(wide),
    identification(long, restrictions(A0[1, 2] == 0)),
    solve_svar(long, restrictions(cyclic_zeros(5)))
  )
  for (object in c(objects, more)) {
    lines <- capture.output(print(object))
    if ("summary" %in% generics_for(object)) {
      lines <- c(lines, capture.output(print(summary(object))))
    }
    expect_gt(length(lines), 0)
    expect_identical(lines[nchar(lines, "width") > 80], character())
  }
})

test_that("no export or method touches the options or the random state", {
  withr::local_seed(1)
  use_all <- function() {
    for (name in names(calls)) despite_doubts(do.call(name, calls[[name]]))
    capture.output(lapply(objects, print))
  }
  before <- list(options(), .Random.seed, Sys.getenv(), grDevices::dev.list())
  use_all()
  expect_identical(list(options(), .Random.seed, Sys.getenv(), grDevices::dev.list()), before)
})

test_that("a session that has drawn no random number is left without a random state", {
  skip_on_cran()
  expect_false(in_new_process(quote({
    model <- reduced_form(us_quarterly, p = 2)
    nk <- restrictions(A0[1, 3] == 0, A0[2, 1] == 0, A0[3, 2] == 0)
    capture.output(identification(model, nk), solve_svar(model, nk))
    hpd_regions(impulse_responses(sample_svar(model, nk, 20000, seed = 1), 0))
    exists(".Random.seed", globalenv())
  })))
})

test_that("objects are plain data with a format number", {
  is_plain <- function(x) {
    parts <- c(if (is.list(x)) unclass(x), attributes(x)[names(attributes(x)) != "names"])
    (is.null(x) || is.atomic(x) || is.list(x)) && all(vapply(parts, is_plain, NA))
  }
  for (object in objects) {
    expect_identical(attr(object, "format"), format_version)
    expect_true(is_plain(object))
  }
})
