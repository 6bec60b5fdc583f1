#' Bootstrap replications with all their solutions
#'
#' Resamples the residuals, estimates the VAR again and finds every admissible solution of each
#' replication. Their labels are matched to the point estimate's, so that no band mixes two modes by
#' accident. [solution_bands()] gives percentile bands for one solution at a time, and
#' [confidence_sets()] covers them all at once.
#'
#' Residuals are resampled together with any proxies, within regimes, and within the stretch that a
#' proxy spans. There is no wild bootstrap: flipping signs leaves `Sigma` almost fixed, so its bands
#' on impact are far too narrow. A replication's `log_density` is the likelihood of the original
#' data and proxies at its parameters.
#'
#' With breaks, the model's covariances divide by their numbers of residuals, and so are too small
#' where there are many regressors. Samples are simulated from covariances without that bias, those
#' of restricted maximum likelihood, and replications estimate the same.
#'
#' Percentile bands carry the estimate's bias twice, and least squares is biased where series are
#' persistent. Printed draws say when the bias would hold 90% bands below 85%, and below 80% there
#' is a warning of class `locsvar_unreliable_bands`. Near a unit root the replications understate
#' the bias. So without `bias_correct` the warning already comes below 86.5%, if the largest root is
#' above `1 - 15 / T` for `T` observations, and below 88% if it is above `1 - 8 / T`. It does not
#' for an explosive root, at which the bands keep their level.
#'
#' The same warning comes with a proxy that has fewer than 30 values other than zero; with a sample
#' or regime of fewer than 50 observations, or 100 for blocks, 150 under cointegration and 400 under
#' cointegration with long-run restrictions; and with regressors that number over 30% of the
#' observations, or 20% under long-run zeros.
#'
#' An over-identified model is estimated by maximum likelihood at each replication. The search there
#' starts from the estimate's maxima, the replication's own roots and, unless these all lead to
#' the only maximum known, two random rotations.
#'
#' @section Shocks known up to order and sign:
#' After [separate_shocks()], with several breaks, or with equalities on top of a break, each
#' replication separates the shocks again. It climbs from the estimate and from one or two random
#' starts, so that a rival maximum can win. What is resampled suits the model:
#'
#' | Model | A new sample has |
#' |---|---|
#' | Student t, distance covariance | The residuals, drawn again |
#' | GARCH | The standardised shocks, drawn again and run through the recursion |
#' | Markov switching | The same, with the variances of a path of states drawn given the data |
#' | Smooth transition, breaks | The same, with the fitted variances; within regimes for breaks |
#'
#' The run gives up after 500 tries without an admissible labelling. Variances allow for the
#' regressors, as with a single break. The size of a fat-tailed shock is covered less well than its
#' direction, so give `scale` to [impulse_responses()] where you can; below 300 observations there
#' is a warning. Percentile bands hold their level only where the data identify the shock well; see
#' [identification()].
#'
#' @inheritParams sample_svar
#' @inheritParams solve_svar
#' @inheritSection sample_svar Labels
#' @inheritSection sample_svar Orientation
#' @inheritSection sample_svar Threads and workers
#' @param model As in [solve_svar()], with data.
#' @param draws The number of replications with at least one admissible solution.
#' @param method `"residual"` resamples single periods. `"block"` resamples moving blocks, which
#'   keeps conditional heteroskedasticity.
#' @param bias_correct Whether to correct the bias of the lag coefficients as in Kilian (1998).
#' @param block_length The length of the blocks. Where the residuals' volatility comes in clusters,
#'   the default is 5.03 times the fourth root of the sample size (Jentsch and Lunsford, 2019), and
#'   at most a quarter of the shortest regime. Otherwise such long blocks only make bands too
#'   narrow, and it is the cube root, and at most a tenth.
#' @return A `locsvar_draws`, as from [sample_svar()].
#' @references Jentsch, C. and Lunsford, K. G. (2019). The dynamic effects of personal and corporate
#'   income tax changes in the United States: comment. *American Economic Review*, 109, 2655-2678.
#'
#'   Kilian, L. (1998). Small-sample confidence intervals for impulse response functions.
#'   *Review of Economics and Statistics*, 80, 218-230.
#' @template example-model
#' @examples
#' fit <- bootstrap_svar(model, nk, draws = 500, bias_correct = TRUE, seed = 1)
#' solution_bands(impulse_responses(fit, horizon = 0, shocks = "policy"))
#' @export
bootstrap_svar <- function(model, restrictions = NULL, draws = 2000,
                           method = c("residual", "block"), bias_correct = FALSE, seed = NULL,
                           threads = NULL, block_length = NULL, estimate = c("plugin", "ml"),
                           drop_explosive = FALSE, prove = FALSE, max_paths = 1e5, ...,
                           orient = c("estimate", "normalization")) {
  call <- current_env()
  check_dots_empty(...)
  pair <- pair_up(model, restrictions, call)
  problem <- new_problem(pair$model, pair$restrictions, estimate, prove, max_paths, call)
  source <- bootstrap_source(pair$model, method, bias_correct, block_length, call)
  draws <- check_count(draws, "draws", call = call)
  draw_solutions(pair$model, problem, source, draws, seed, threads, drop_explosive, orient, call)
}
