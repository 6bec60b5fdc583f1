#' Posterior draws with all their solutions
#'
#' Draws the reduced form from its posterior and finds every admissible solution at each draw. No
#' Markov chain has to cross from one mode to another, so none is missed.
#'
#' The complex roots are found once and then followed to each draw, several at a time in the
#' processor's vector lanes. A draw without an admissible solution is not kept, and counts against
#' [plausibility()]. The sampler stops with the error `locsvar_no_solution`, which says what removed
#' the roots, once it has made 5,000 tries plus 1,000 for each draw kept.
#'
#' @section Labels:
#' A label means the same structure in every draw. Each draw's solutions are assigned to those of
#' the point estimate by least total squared distance between their `Q`s, up to the signs of the
#' columns. Further labels go to structures that the estimate lacks, or that a sign restriction
#' removed there. In a heteroskedastic model the label is the shock's variance rank; with several
#' shocks it numbers the combinations of ranks that occur, in rising order. So the candidates of
#' ranks 1 and 5, which [solve_svar()] numbers 1 and 2, have the labels 1 and 5 in draws; a
#' solution's `variance_rank` links the two. With more than two regimes, each draw's candidates take
#' the ranks of the estimate's that they resemble most. Without regimes they are matched in the same
#' way, and the estimate's solutions keep their numbers.
#'
#' @section Orientation:
#' A shock and its mirror image fit equally well. `normalize` in [restrictions()] chooses between
#' them at the estimate. Applied to each draw by itself, it turns a shock upside down wherever the
#' normalising entry changes sign, and the band then spans both signs.
#'
#' So by default a shock whose sign no restriction fixes points in each draw as it does in the
#' estimate's solution with the same label: that solution's row of `A0` times the draw's impact is
#' positive (Waggoner and Zha, 2003a). A label that the estimate lacks takes the main direction of
#' its own draws. A shock with a sign restriction or a calibrated value keeps the sign that these
#' give it. If a label is left with both signs, a message of class `locsvar_mixed_signs` names a
#' response that would orient it.
#'
#' @section Sign and narrative restrictions:
#' Where the restrictions leave a continuum, each draw keeps one rotation from it, with the label 1.
#' Every set-identified shock of interest must carry a restriction.
#'
#' * `rotation_prior = "conditional"` is uniform on each draw's admissible set. It leaves the
#'   posterior of the reduced form alone where that set is not empty (Giacomini and Kitagawa, 2021).
#'   [robust_regions()] and the other robust summaries need it.
#' * `"joint"` is the posterior of Arias, Rubio-Ramirez and Waggoner (2018), and with narrative
#'   restrictions that of Antolin-Diaz and Rubio-Ramirez (2018). A reduced form counts by the volume
#'   of its set, by the volume element of the zeros in the structural parameters, and by one over
#'   the probability of the narrative. Draws are resampled to equal weights. With zeros this prior
#'   depends on the units of the variables.
#'
#' Rotations are drawn by rejection, which is exact. A set too thin for that is sampled by a Markov
#' chain that runs until it has forgotten its start; if the set may be in several pieces, or its
#' volume is needed, multilevel splitting comes first. Printing shows the methods and the effective
#' number of draws, and a warning of class `locsvar_few_effective_draws` says when that is low.
#' Tries at which the set is proved empty are counted apart from those at which no rotation was
#' found. The sampler stops after 1,000 tries plus 1,000 for each draw kept.
#'
#' @section The structural prior:
#' With [prior_structural()], the Gibbs sampler of Waggoner and Zha (2003b) draws the rows of `A0`
#' where its equalities are zeros, and Hamiltonian Monte Carlo draws other AB-models. A pilot run
#' sets the number of sweeps between draws so that these are nearly independent. Where the
#' likelihood has a rival maximum, tempered copies of the chain carry it there. If the draws are
#' still worth less than a tenth of their number, there is a warning of class `locsvar_slow_chain`.
#'
#' At each draw the chain finds every equivalent structure and jumps to one, with probability
#' proportional to its prior density over the Jacobian of the map from the free parameters to
#' `Sigma`. That leaves the posterior unchanged. The draw keeps all of them, with these
#' probabilities as weights. Its `log_density` is the likelihood times the largest of their normal
#' prior densities. This chain runs on one thread and on no workers.
#'
#' @section Several breaks in the variances:
#' One structure for three or more regimes restricts their covariances, so a Gibbs sampler draws
#' `A0` and the variance ratios themselves. The prior is that of the reduced form, with a uniform
#' rotation and, if it is flat, a flat prior on the log ratios. `prior_structural()` without
#' arguments is flat on `A0` instead. Shocks from [separate_shocks()], and
#' equalities on top of a break, are for [bootstrap_svar()].
#'
#' @section Proxies:
#' A proxy's covariance with the residuals is drawn around its estimate with a variance that needs
#' no distribution for the proxy, which may be censored. Where a proxy spans only part of a sample
#' without breaks, that stretch has its own covariance, `Sigma` is the average over the stretches,
#' and the coefficients have the variance that these give them.
#'
#' @section Threads and workers:
#' Results depend on the seed alone, not on threads or workers. If a `future::plan()` with several
#' workers is set, batches of draws go to it, each on one thread unless `threads` is given. A lost
#' worker is an error of class `locsvar_lost_worker`, never a short sample.
#'
#' @inheritParams solve_svar
#' @param model As in [solve_svar()]. It may also hold draws made elsewhere: from
#'   [reduced_form_draws()], BVAR, bsvars or bsvarSIGNs.
#' @param draws The number of draws with at least one admissible solution. Of draws made elsewhere
#'   all are used, unless this is given.
#' @param prior [prior_flat()], [prior_niw()], [prior_minnesota()] or [prior_structural()]. Only the
#'   last serves an over-identified model.
#' @param weights A function from one solution to its prior weight, which is then scaled to sum to 1
#'   within the draw. By default a draw's solutions weigh the same.
#' @param burn Draws to discard where the sampler is a Markov chain: with breaks, or with the
#'   structural prior.
#' @param seed A whole number, which leaves R's random state alone, or `NULL` to take one from R's
#'   generator.
#' @param threads The number of threads. The default is `options(locsvar.threads = )`, or else all
#'   cores up to `options(mc.cores = )`. In a worker of future or `parallel::mclapply()` it is one.
#' @param drop_explosive Whether to discard draws whose VAR has a root outside the unit circle.
#'   Their share is reported either way.
#' @param orient `"estimate"` points each label's shocks the same way in all draws.
#'   `"normalization"` applies `normalize` to each draw by itself, as the paper does.
#' @param rotation_prior The prior on rotations where they form a continuum; see below.
#' @return A `locsvar_draws`, for [impulse_responses()] and the other results. `as.data.frame()` has
#'   a row for each `draw`, with its number of `solutions`, its `log_density` up to a constant and
#'   its `completeness`. `summary()` adds each label's share of the draws and of the weight, and for
#'   a Markov chain the effective sample size. For a continuum it has `effective_draws`.
#' @references Antolin-Diaz, J. and Rubio-Ramirez, J. F. (2018). Narrative sign restrictions for
#'   SVARs. *American Economic Review*, 108, 2802-2829.
#'
#'   Arias, J. E., Rubio-Ramirez, J. F. and Waggoner, D. F. (2018). Inference based on structural
#'   vector autoregressions identified with sign and zero restrictions. *Econometrica*, 86, 685-720.
#'
#'   Giacomini, R. and Kitagawa, T. (2021). Robust Bayesian inference for set-identified models.
#'   *Econometrica*, 89, 1519-1556.
#'
#'   Waggoner, D. F. and Zha, T. (2003a). Likelihood preserving normalization in multiple
#'   equation models. *Journal of Econometrics*, 114, 329-347.
#'
#'   Waggoner, D. F. and Zha, T. (2003b). A Gibbs sampler for structural vector
#'   autoregressions. *Journal of Economic Dynamics and Control*, 28, 349-366.
#' @template example-model
#' @examples
#' fit <- sample_svar(model, nk, draws = 500, seed = 1)
#' fit
#' head(as.data.frame(fit))
#' @export
sample_svar <- function(model, restrictions = NULL, draws = 2000, prior = prior_flat(),
                        weights = NULL, burn = 500, seed = NULL, threads = NULL,
                        drop_explosive = FALSE, prove = FALSE, max_paths = 1e5, ...,
                        orient = c("estimate", "normalization"),
                        rotation_prior = c("conditional", "joint")) {
  call <- current_env()
  check_dots_empty(...)
  pair <- pair_up(model, restrictions, call)
  model <- pair$model
  problem <- new_problem(model, pair$restrictions, "plugin", prove, max_paths, call)
  if (!is.null(weights) && !is.function(weights)) {
    stop_argument("weights", "a function from a solution to its prior weight", weights, call)
  }
  check_has_posterior(model, problem$scheme, call)
  one_structure <- is_labelled(problem$scheme) && model$regimes > 2
  source <- if (!inherits(prior, "locsvar_prior") || !identical(prior$kind, "structural")) {
    posterior_source(model, prior, burn, call, one_structure)
  } else if (one_structure && is.null(prior$scale) && is.null(prior$start)) {
    with_flat_a0(posterior_source(model, prior_flat(), burn, call, TRUE), model)
  } else {
    structural_source(model, problem$scheme, prior, burn, weights, call)
  }
  if (missing(draws) && source$kind == "given") {
    draws <- NULL
  } else {
    draws <- check_count(draws, "draws", call = call)
  }
  rotation_prior <- check_choice(rotation_prior, "rotation_prior", c("conditional", "joint"), call)
  is_listed <- source$kind == "structural" && rotation_prior == "conditional"
  if (!is_listed && draws_rotations(problem$scheme, rotation_prior, call)) {
    orient <- check_choice(orient, "orient", c("estimate", "normalization"), call)
    check_rotations_apply(problem$scheme, source, weights, rotation_prior, call)
    settings <- list(
      seed = seed, threads = threads, drop_explosive = drop_explosive, orient = orient
    )
    return(draw_rotations(model, problem, source, draws, rotation_prior, settings, call))
  }
  fit <- draw_solutions(model, problem, source, draws, seed, threads, drop_explosive, orient, call)
  if (!is.null(weights)) {
    fit$weight <- solution_weights(fit, weights, call)
  }
  fit
}

solution_weights <- function(fit, weights, call) {
  draw <- draw_of_solutions(fit)
  context <- list(
    model = fit$model, scheme = fit$scheme, regressors = colnames(coefficient_sets(fit$model)[[1]])
  )
  weigh <- function(k) {
    own <- list(forms = select_forms(fit$forms, draw[k]), completeness = fit$completeness[draw[k]])
    own$candidates <- fit[["candidates"]][, , draw[k]]
    weight <- weights(new_solution(c(context, own), fit, k, fit$solution[k]))
    usable <- (is.numeric(weight) || is.logical(weight)) && length(weight) == 1
    if (!usable || !is.finite(weight) || weight < 0) {
      stop_locsvar("bad_argument", paste0(
        "`weights` must return one finite number that is not negative, but at draw ", draw[k],
        " it returned ", describe_value(weight), "."
      ), call)
    }
    as.double(weight)
  }
  weight <- vapply(seq_along(draw), weigh, 0)
  weight <- weight / stats::ave(weight, draw, FUN = max)
  if (anyNA(weight)) {
    stop_locsvar("bad_argument", c(
      paste0(
        "`weights` gives every solution of draw ", draw[is.na(weight)][1], " a weight of zero."
      ),
      i = "To rule structures out, use a sign restriction, which also drops the draws left empty."
    ), call)
  }
  weight / rowsum(weight, draw)[draw]
}

select_forms <- function(forms, draws) {
  list(
    Sigma = forms$Sigma[, , , draws, drop = FALSE],
    coefficients = forms$coefficients[, , , draws, drop = FALSE],
    proxy_cov = forms$proxy_cov[, , draws, drop = FALSE],
    p = forms$p
  )
}
