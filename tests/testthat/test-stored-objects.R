fixture <- normalizePath(test_path("fixtures", "format-1.rds"))

second_format <- readRDS(test_path("fixtures", "format-2.rds"))

test_that("the stored objects cover every class that prints", {
  methods <- grep("^print[.]", ls(asNamespace("locsvar")), value = TRUE)
  classes <- unlist(lapply(c(readRDS(fixture), second_format), class))
  expect_identical(setdiff(sub("^print[.]", "", methods), classes), character())
})

test_that("objects of format 2 print, and give their results again", {
  for (object in second_format) {
    expect_output(despite_doubts(print(object)))
  }
  with(second_format, {
    expect_equal(impulse_responses(set_draws, 2)$values, set_responses$values)
    expect_equal(as.data.frame(impulse_responses(set, 2)), as.data.frame(bounds), tolerance = 1e-6)
    expect_equal(
      despite_doubts(solve_svar(separated, restrictions))[[1]]$impact,
      separated_solutions[[1]]$impact, tolerance = 1e-5
    )
  })
})

test_that("objects of format 1 open and work in a new R process", {
  found <- in_new_process(bquote(with(readRDS(.(fixture)), {
    impacts <- function(solutions) lapply(solutions, `[[`, "impact")
    list(
      printed = lengths(
        lapply(readRDS(.(fixture)), function(object) capture.output(print(object)))
      ),
      solved = list(impacts(solve_svar(model, restrictions)), impacts(solutions)),
      ab = list(impacts(solve_svar(model, ab_restrictions)), impacts(ab_solutions)),
      responses = list(impulse_responses(draws, 2)$values, responses$values),
      given = list(sample_svar(model_of_draws, restrictions, orient = "normalization")$Q, draws$Q),
      estimates = list(
        solution_bands(impulse_responses(draws, 2))$estimate,
        as.vector(impulse_responses(solutions, 2)$values)
      ),
      history = list(historical_decomposition(solutions[[1]])$values, history$values),
      rows = vapply(FUN = nrow, FUN.VALUE = 0L, list(
        projection_sets(responses), hpd_regions(shares), mean_range(parameters),
        as.data.frame(shocks), solution_bands(responses),
        confidence_sets(impulse_responses(bootstrap_draws, 1)),
        solution_bands(impulse_responses(variance_draws, 1)), as.data.frame(bootstrap_draws),
        as.data.frame(impulse_responses(regime_solutions, 1)),
        as.data.frame(structural_parameters(solution)),
        as.data.frame(sample_svar(model, restrictions, 3, prior, seed = 1)),
        as.data.frame(sample_svar(model, restrictions, 3, structural_prior, seed = 1)),
        as.data.frame(sample_svar(model_with_break, candidates, 3, seed = 1)),
        ggplot2::layer_data(autoplot(found_break)), summary(verdict)
      )),
      p_value = lr_test(tested_solutions)$p.value
    )
  })))
  expect_true(all(found$printed > 0))
  for (pair in found[c("solved", "ab", "responses", "given", "estimates", "history")]) {
    expect_equal(pair[[1]], pair[[2]])
  }
  expect_true(all(found$rows > 0))
  expect_equal(found$p_value, lr_test(example_objects()$tested_solutions)$p.value)
})

test_that("an object of a newer format is refused, with the remedy", {
  objects <- lapply(readRDS(fixture), `attr<-`, "format", format_version + 1L)
  for (object in objects) {
    for (generic in generics_for(object)) {
      expect_refusal(do.call(generic, list(object)), "newer locsvar")
    }
  }
  current <- example_objects()
  calls <- example_calls(current)
  for (name in names(calls)) {
    stored <- Filter(function(value) !is.null(attr(value, "format")), calls[[name]])
    for (argument in names(stored)) {
      arguments <- calls[[name]]
      attr(arguments[[argument]], "format") <- format_version + 1L
      expect_refusal(do.call(name, arguments), "Update locsvar")
    }
  }
  expect_refusal(sample_svar(current$model, current$restrictions, prior = objects$prior), "newer")
})
