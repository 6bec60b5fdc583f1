# Draws whose identified set is a continuum, each with one rotation from it.

# A search that finds nothing is dear, so this sampler gives up sooner than that of isolated roots.
set_patience <- 1000
pilot_draws <- 400

# Whether to draw rotations, as opposed to listing them all.
draws_rotations <- function(scheme, rotation_prior, call) {
  rotations <- scheme$regimes * choose(length(scheme$variables), 2)
  is_plain <- all(scheme$relation == "zero") && length(scheme$relation) >= rotations
  rotation_prior == "joint" || !is_plain && !has_finite_set(scheme, call)
}

check_rotations_apply <- function(scheme, source, weights, rotation_prior, call) {
  refuse <- function(message, remedy) stop_locsvar("bad_argument", c(message, i = remedy), call)
  is_fixed <- source$kind == "structural" || is_labelled(scheme) || !is.null(scheme$ab)
  if (rotation_prior == "joint" && is_fixed) {
    refuse(
      "The joint prior does not serve labelled shocks, AB-models or `prior_structural()`.",
      "Leave `rotation_prior` out."
    )
  }
  if (!is.null(weights)) {
    refuse(
      "`weights` weighs a draw's isolated solutions, and here each draw has one rotation.",
      "Leave it out. `robust_regions()` allows for every prior on the rotations."
    )
  }
}

draw_rotations <- function(model, problem, source, draws, rotation_prior, settings, call) {
  settings$seed <- check_seed(settings$seed, call)
  scheme <- problem$scheme
  job <- new_job(problem, source, draws, settings, call)
  job[c("routine", "rotation_prior", "least_weight")] <- list("sample_sets", rotation_prior, 0)
  job$orients <- settings$orient == "estimate"
  wanted <- job$wanted
  if (source$kind != "given") {
    job$patience <- set_patience
    job$least_weight <- if (rotation_prior == "joint") least_weight(job, settings, call) else 0
  } else if (rotation_prior == "joint") {
    job$wanted <- job$tries
  }
  batch <- run_job(job, settings, call)
  report_batch(batch, job, if (rotation_prior != "joint") draws, call)
  kept <- seq_along(batch$counts)
  if (rotation_prior == "joint") {
    kept <- resample(batch$weight, if (is.null(draws)) length(kept) else wanted)
    batch$forms <- select_forms(batch$forms, kept)
  }
  rotation <- batch$solutions$Q[, , , kept, drop = FALSE]
  fit <- new_draws(model, job, batch, list(
    forms = batch$forms, Q = rotation[, scheme$selected, , , drop = FALSE],
    counts = batch$counts[kept], solution = batch$counts[kept], weight = rep(1, length(kept)),
    log_density = batch$log_density[kept], completeness = batch$completeness[kept],
    orient = settings$orient, estimate = list(solution = integer()),
    continuum = list(
      prior = rotation_prior, moving = batch$moving, rotation = rotation,
      method = batch$method[kept], effective = effective_draws(kept, batch$method),
      weighed = length(batch$counts)
    )
  ))
  warn_few_effective(fit)
  report_doubts(fit, call)
  fit
}

# Twice the mean weight of a weighted draw leaves few draws heavier than the rest. The limit bounds
# the number of tries for each draw kept. A run of its own finds it, so that it biases nothing.
least_weight <- function(job, settings, call) {
  job[c("wanted", "seed")] <- list(min(job$wanted, pilot_draws), job$seed %% 2^52 + 1)
  pilot <- run_job(job, settings, call)
  report_batch(pilot, job, NULL, call, warns = FALSE)
  typical <- mean(pilot$weight)
  typical * min(2 * mean((pilot$weight / typical)^2), 30)
}

# Systematic resampling. The draws come in random order, so its offset need not be random.
resample <- function(weights, count) {
  findInterval((seq_len(count) - 0.5) / count, cumsum(weights / sum(weights))) + 1L
}

# Copies of a draw add nothing to it, and a draw from a chain that had not mixed does not count.
effective_draws <- function(kept, method) {
  length(kept)^2 / sum(tabulate(kept)^2) * mean(method[kept] != "unmixed chain")
}

warn_few_effective <- function(fit) {
  continuum <- fit$continuum
  draws <- length(fit$counts)
  unmixed <- sum(continuum$method == "unmixed chain")
  if (continuum$effective < min(0.5 * draws, 1000) || unmixed > 0.1 * draws) {
    warn_locsvar("few_effective_draws", c(
      paste0(
        "The ", counted(draws, "draw"), " are worth about ",
        format_count(round(continuum$effective)), " independent ones."
      ),
      x = if (unmixed > 0) {
        paste(
          "At", format_count(unmixed), "the set was too thin for the chain to cross, so its",
          "rotation may not be uniform. Write a bound that is nearly an equality as one."
        )
      },
      i = if (continuum$prior == "joint") {
        "A few reduced forms have most of the weight. Ask for more `draws`."
      }
    ))
  }
}

describe_rotations <- function(continuum) {
  c(
    paste0(
      "Rotations: one for each draw, under the ", continuum$prior, " prior, by ",
      tabulated(continuum$method), "."
    ),
    paste0("Effective draws: ", format_count(round(continuum$effective)), ".")
  )
}

# Why tries had no rotation.
empty_set_lines <- function(tally, account, scheme) {
  blamed <- rowsum(account$removed, scheme$text[seq_along(account$removed)], reorder = FALSE)[, 1]
  blamed <- names(sort(blamed[blamed > 0], decreasing = TRUE))
  c(
    if (tally$proved_empty > 0) {
      paste0(
        "The set was proved empty at ", counted(tally$proved_empty, "draw"), ".",
        if (length(blamed) > 0) {
          paste0(" Most often in conflict: ", enumerate(paste0("`", blamed, "`"), most = 8), ".")
        }
      )
    },
    if (tally$none_found > 0) {
      paste0(
        "At ", counted(tally$none_found, "draw"), " none was found, by rejection or by local ",
        "search, but the set is not proved empty."
      )
    }
  )
}
