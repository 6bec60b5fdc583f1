objects <- example_objects()
calls <- example_calls(objects)

# LOCSVAR_ABUSE_ROUNDS asks for a longer run.
rounds <- as.integer(Sys.getenv("LOCSVAR_ABUSE_ROUNDS", "12"))

test_that("the check tells a foreign or internal error from a refusal", {
  expect_match(abuse_fault(stop("foreign")), "foreign")
  expect_match(abuse_fault(as.integer("a")), "coercion")
  expect_match(abuse_fault(stop_locsvar("internal", "panic")), "panic")
  expect_null(abuse_fault(prior_minnesota(-1)))
})

test_that("every export answers wrong arguments with a result or its own error", {
  withr::local_seed(1)
  for (name in names(calls)) {
    faults <- unlist(replicate(rounds, abuse_export(name, calls, objects), simplify = FALSE))
    expect_identical(faults, NULL)
  }
})

test_that("every export answers a missing argument with a result or its own error", {
  for (name in setdiff(names(calls), "autoplot")) {
    for (left_out in setdiff(names(calls[[name]]), c("draws", "seed"))) {
      arguments <- calls[[name]][names(calls[[name]]) != left_out]
      expect_identical(abuse_fault(do.call(name, arguments)), NULL, info = paste(name, left_out))
    }
  }
})

test_that("random restriction strings give a result or the package's own error", {
  withr::local_seed(1)
  faults <- unlist(replicate(3 * rounds, abuse_restrictions(objects), simplify = FALSE))
  expect_identical(faults, NULL)
})

test_that("odd names stay text from the data to the messages", {
  for (first in c(1, 4, 8)) {
    names <- odd_names[first + 0:2]
    model <- reduced_form(stats::setNames(us_quarterly, c("date", names)), p = 1)
    scheme <- restrictions(A0 = cycle_inside(0, 0))
    expect_identical(identification(model, scheme)$shocks$shock, names)
    expect_identical(colnames(solve_svar(model, scheme)[[1]]$impact), names)
    fit <- sample_svar(model, scheme, 20, seed = 1)
    expect_output(print(fit), names[1], fixed = TRUE)
    expect_null(abuse_fault(autoplot(fit, horizon = 1)))
    error <- tryCatch(solve_svar(model, restrictions()), locsvar_not_identified = conditionMessage)
    expect_match(error, names[2], fixed = TRUE)
  }
})

test_that("an interrupt stops a long computation and leaves R usable", {
  skip_on_os("windows")
  skip_on_cran()
  outcome <- in_new_process(quote({
    model <- reduced_form(us_quarterly, p = 2)
    nk <- restrictions(A0[1, 3] == 0, A0[2, 1] == 0, A0[3, 2] == 0)
    dense <- restrictions(sprintf("irf[%d, %d, %d] == 0", 1:7, rep(1:8, rep(4:3, each = 4)), 0:3))
    wide <- reduced_form(matrix(sin(seq_len(800)^2), 100), p = 1)
    interrupted <- function(code) {
      system(paste("(sleep 1; kill -INT", Sys.getpid(), ")"), wait = FALSE)
      tryCatch(class(code), interrupt = function(condition) "interrupt")
    }
    before <- sample_svar(model, nk, 20, seed = 1)$Q
    list(
      stopped = c(
        interrupted(sample_svar(model, nk, 1e7, seed = 1)),
        interrupted(sample_svar(model, nk, 10, prior_structural(), burn = 2e9)),
        interrupted(
          sample_svar(reduced_form(us_quarterly, 2, breaks = 80), restrictions(), burn = 2e9)
        ),
        interrupted(bootstrap_svar(model, restrictions(A0 = diag(NA, 3)), 1e7)),
        interrupted(solve_svar(wide, dense))
      ),
      same = identical(sample_svar(model, nk, 20, seed = 1)$Q, before)
    )
  }))
  expect_identical(outcome, list(stopped = rep("interrupt", 5), same = TRUE))
})

test_that("a set of solutions answers any index with a subset or its own error", {
  for (index in c(junk_values(), list(c(-1, 1)))) {
    expect_identical(abuse_fault(objects$solutions[index]), NULL)
  }
})
