# Solves over any source of reduced forms, and makes a `locsvar_draws` of what is kept.

# A sampler gives up after this many tries, plus `tries_per_draw` for each draw that it has kept.
patience <- 5000
tries_per_draw <- 1000

# A replication that separates the shocks again is dear.
search_patience <- 500

# `draws` is NULL for all of the draws that a source holds. `settings` has the user's `seed`,
# `threads` and `drop_explosive`.
new_job <- function(problem, source, draws, settings, call) {
  given <- source$kind == "given"
  supply <- if (given) dim(source$draws$Sigma)[4] else Inf
  wanted <- min(draws, supply)
  scheme <- problem$scheme
  is_search <- source$kind == "bootstrap" && !is.null(problem[["estimator"]])
  own_patience <- if (is_search) search_patience else patience
  each <- length(unlist(problem$forms)) + 2 * length(scheme$variables) * length(scheme$selected)
  check_memory(as.double(wanted) * each, counted(wanted, "draw"), "Ask for fewer `draws`.", call)
  list(
    routine = if (is_labelled(scheme)) "sample_labelled" else "sample",
    problem = problem, source = source, skip = 0, tries = supply,
    wanted = wanted, patience = if (given) Inf else own_patience, tries_per_draw = tries_per_draw,
    drop_explosive = check_flag(settings$drop_explosive, "drop_explosive", call),
    threads = check_threads(settings$threads, call),
    seed = if (given && is.null(settings$seed)) 0 else check_seed(settings$seed, call)
  )
}

run_job <- function(job, settings, call) {
  if (count_workers() > 1 && job$source$kind != "structural") {
    return(run_on_workers(job, if (is.null(settings$threads)) 1L else job$threads, call))
  }
  run_batch(c(job, progress = progress_reporter(job$wanted, current_env())), call)
}

# `own` has the fields that depend on the kind of identified set.
new_draws <- function(model, job, batch, own) {
  source <- job$source
  model$separation <- job$problem[["separation"]]
  own$log_density[is.nan(own$log_density)] <- NA
  common <- list(
    model = model, scheme = job$problem$scheme,
    kind = if (source$kind == "bootstrap") "bootstrap" else "posterior",
    source = source$label, burn = source$burn, seed = job$seed, drop_explosive = job$drop_explosive,
    lambda = batch$solutions$lambda, ranks = batch$solutions$ranks,
    candidates = batch$solutions$candidates, tally = batch$tally, account = batch$account
  )
  new_object(c(common, own), "locsvar_draws")
}

draw_solutions <- function(model, problem, source, draws, seed, threads, drop_explosive, orient,
                           call) {
  orient <- check_choice(orient, "orient", c("estimate", "normalization"), call)
  settings <- list(seed = seed, threads = threads, drop_explosive = drop_explosive)
  job <- new_job(problem, source, draws, settings, call)
  batch <- run_job(job, settings, call)
  report_batch(batch, job, draws, call)
  labels <- label_batch(batch, job$threads, call)
  fit <- new_draws(model, job, batch, list(
    forms = batch$forms, Q = batch$solutions$Q, counts = batch$counts, solution = labels$draws,
    weight = batch$weight, log_density = batch$log_density, completeness = batch$completeness,
    orient = orient, estimate = labelled_point(batch$estimate, labels$estimate),
    population = labelled_point(batch$population, labels$population)
  ))
  if (orient == "estimate") {
    fit <- orient_draws(fit, job$threads, call)
  }
  report_doubts(fit, call)
  fit
}

run_batch <- function(job, call) {
  backend(job$routine, job, reword_for(job$problem$scheme), call)
}

check_seed <- function(seed, call) {
  if (is.null(seed)) {
    return(sample.int(.Machine$integer.max, 1))
  }
  if (!is_number(seed) || seed != round(seed) || abs(seed) > 2^53) {
    stop_argument("seed", "a whole number or NULL", seed, call)
  }
  seed[[1]]
}

no_solution_remedy <- function(scheme, source, tally) {
  if (is_labelled(scheme) && source$kind == "given" && has_equalities(scheme)) {
    return("The shocks of the draws are labelled and never rotated, so they meet no new equality.")
  }
  if (tally$none_found > tally$tried / 2) {
    return("The restrictions may contradict each other, or leave a very thin set. Relax one.")
  }
  "The data speak against these restrictions. Relax one, or check `normalize`."
}

report_batch <- function(batch, job, draws, call, warns = TRUE) {
  kept <- length(batch$counts)
  tally <- batch$tally
  if (kept == 0 || (kept < job$wanted && tally$tried < job$tries)) {
    lines <- tally_lines(tally, batch$account, job$problem$scheme, job$drop_explosive)
    stop_locsvar("no_solution", c(
      paste0(
        if (kept == 0) "None" else paste("Only", format_count(kept)), " of ",
        counted(tally$tried, "draw"), " had an admissible solution, so sampling stopped."
      ),
      stats::setNames(lines, rep("x", length(lines))),
      i = no_solution_remedy(job$problem$scheme, job$source, tally)
    ), call)
  }
  if (!warns) {
    return(invisible())
  }
  if (kept < (draws %||% 0)) {
    warn_locsvar("few_draws", paste0(
      "`model` holds ", counted(tally$tried, "draw"), ", of which ", format_count(kept),
      " had an admissible solution; `draws` asked for ", format_count(draws), "."
    ))
  }
  if (tally$unusable > 0) {
    warn_locsvar("unusable_draws", unusable_sentence(tally))
  }
  if (tally$incomplete > 0) {
    warn_incomplete(paste0(
      "At ", format_count(tally$incomplete), " of ", counted(tally$tried, "draw"),
      " some roots could not be accounted for, so a solution may be missing."
    ))
  }
}
