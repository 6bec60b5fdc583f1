skip_if_not_installed("future")
skip_on_cran()

model <- quarterly_model()

local_workers <- function(frame = parent.frame()) {
  before <- future::plan(future::multisession, workers = 2)
  withr::defer(future::plan(before), frame)
}

test_that("workers give exactly the draws of a local run", {
  broken <- quarterly_model(breaks = "1984Q1")
  own <- keynesian_draws(60)
  given <- reduced_form_draws(
    own$forms$Sigma[, , 1, ], array(own$forms$coefficients[, 1:6, , ], c(3, 3, 2, 60))
  )
  rare <- keynesian("impact[1, 3] > 0")
  run_all <- function() {
    list(
      sample_svar(model, keynesian(), 201, seed = 1),
      sample_svar(model, keynesian(), 1, seed = 1),
      sample_svar(model, rare, 37, seed = 2),
      sample_svar(model, rare, 2, seed = 3, drop_explosive = TRUE),
      sample_svar(
        broken, restrictions(impact[2:3, 3] > 0, shocks = "ffr"), 101, burn = 50, seed = 1
      ),
      sample_svar(given, keynesian("impact[2, 3] > 0.2")),
      sample_svar(model, keynesian(), 20, prior_structural(), seed = 1),
      bootstrap_svar(model, rare, 25, "block", bias_correct = TRUE, seed = 1),
      bootstrap_svar(model, keynesian("A0[1, 2] == 0"), 21, seed = 1),
      withr::with_seed(1, list(draws = sample_svar(model, keynesian(), 5)$Q, state = .Random.seed))
    )
  }
  give_up <- function() {
    tryCatch(keynesian_draws(10, "impact[1, 3] > 5"), locsvar_no_solution = conditionMessage)
  }
  expected <- despite_doubts(run_all())
  account <- give_up()
  local_workers()
  Map(expect_identical, despite_doubts(run_all()), expected)
  expect_identical(give_up(), account)
  expect_refusal(sample_svar(model, restrictions(A0[1, 2] == 0)), class = "locsvar_not_identified")
})

# Real workers that run `code` whenever they call the backend.
local_traced_workers <- function(code, frame = parent.frame()) {
  cluster <- parallel::makeCluster(2)
  parallel::clusterCall(cluster, eval, call(".libPaths", .libPaths()))
  tracing <- bquote(trace("backend", quote(.(code)), where = asNamespace("locsvar"), print = FALSE))
  parallel::clusterCall(cluster, eval, tracing)
  before <- future::plan(future::cluster, workers = cluster)
  withr::defer(envir = frame, {
    try(future::plan(before), silent = TRUE)
    for (node in 1:2) {
      tryCatch(
        parallel::stopCluster(cluster[node]), error = function(error) close(cluster[[node]]$con)
      )
    }
  })
}

test_that("each worker takes one thread", {
  folder <- withr::local_tempdir()
  local_traced_workers(
    bquote(cat(arguments$threads, "\n", file = file.path(.(folder), Sys.getpid())))
  )
  keynesian_draws(50)
  threads <- vapply(list.files(folder, full.names = TRUE), scan, 0, quiet = TRUE)
  expect_equal(unname(threads), c(1, 1))
})

test_that("the user's own workers take one thread unless told otherwise", {
  local_workers()
  threads <- function(asked) future::value(future::future(check_threads(asked)))
  expect_equal(c(threads(NULL), threads(2)), 1:2)
  skip_on_os("windows")
  expect_equal(unlist(parallel::mclapply(list(NULL, 2), check_threads, mc.cores = 2)), 1:2)
})

test_that("a worker that dies gives an error, not a short sample", {
  local_traced_workers(quote(if (arguments$skip > 0) tools::pskill(Sys.getpid(), tools::SIGKILL)))
  expect_refusal(suppressWarnings(keynesian_draws(50)), "was lost", "locsvar_lost_worker")
})
