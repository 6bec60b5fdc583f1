#' Separate the shocks by their distribution
#'
#' Finds the shocks without any economic restriction, from their fat tails or from changes in their
#' variances. The data then give the shocks up to their order and signs, but do not name them.
#' [solve_svar()] lists every labelling that meets the restrictions, and [bootstrap_svar()]
#' separates the shocks again in each replication.
#'
#' The residuals are \eqn{u_t = B e_t}{u[t] = B e[t]}. The columns of \eqn{B} are the *candidates*.
#'
#' | `by` | The shocks are | Lag coefficients | `$parameters` |
#' |---|---|---|---|
#' | `"student_t"` | independent Student t, of unit variance | least squares | `df` |
#' | `"distance_covariance"` | as independent as can be | least squares | `objective` |
#' | `"garch"` | GARCH(1, 1), of unit unconditional variance | least squares | `alpha`, `beta` |
#' | `"markov"` | normal, with variances that switch | GLS | `ratios`, `transition` |
#' | `"transition"` | normal, with a logistic shift | GLS | `ratios`, `centre`, `log_speed` |
#'
#' A restricted or cointegrated VAR keeps its own coefficients. For variances that change at known
#' dates, give `breaks` to [reduced_form()] instead.
#'
#' @section The models:
#' * **Student t** (Lanne, Meitz and Saikkonen, 2017). The degrees of freedom lie between 2.05 and a
#'   million.
#' * **Distance covariance** (Matteson and Tsay, 2017) rotates a factor of `Sigma` to minimise the
#'   sum, over shocks, of the U-statistic for the squared distance covariance between each and all
#'   others. It has no likelihood, and its cost grows with the square of the sample.
#' * **GARCH** (Normandin and Phaneuf, 2004) has
#'   `h[t] = 1 - alpha - beta + alpha * e[t - 1]^2 + beta * h[t - 1]`, from the sample's variance
#'   on. Both parameters are at least 0.01, and their sum is at most 0.98.
#' * **Markov switching** (Lanne, Lütkepohl and Maciejowska, 2010) starts the chain from its
#'   stationary distribution. States are numbered from the calmest, by the determinant of their
#'   covariance. `transition[i, j]` is the probability of moving from state `i` to `j`.
#' * **Smooth transition** (Lütkepohl and Netšunajev, 2017) gives the second regime the weight
#'   `plogis(exp(log_speed) * (variable - centre))`. The centre leaves 15% of the sample on each
#'   side. The fastest transition is a break.
#'
#' In the last two, shocks have unit variance in the first regime and their `ratios` in the others,
#' as with a break. So `variance_ratio` and `variance_rank` can label them, and variance shares come
#' by regime. Forecasts keep the regimes' weights of the last period.
#'
#' Fat tails and persistent GARCH leave a shock's unconditional variance, and so its size, poorly
#' determined. Give `scale` to [impulse_responses()]. [predict()] uses the residuals' own
#' covariance, and [variance_decomposition()] warns where the two disagree.
#'
#' @section The search:
#' BFGS climbs with analytic derivatives from dozens of fixed starts, and then from the neighbours
#' of the best point. The starts depend neither on R's random state nor on the order and units of
#' the variables. That the highest maximum is among those found is **not** guaranteed; printing says
#' how many starts reached it, and [other_maxima()] lists the lower ones.
#'
#' The likelihood of estimated regimes is unbounded, since a regime can fit a few periods exactly.
#' A climb is set aside if a regime has fewer periods than the variables plus three, if the lag
#' coefficients take up half of a regime's periods, or if a variance changes a millionfold.
#'
#' | Condition | Cause |
#' |---|---|
#' | error `locsvar_bad_data` | The sample is too short, or every climb was set aside |
#' | warning `locsvar_degenerate_fit` | Most climbs were set aside |
#' | warning `locsvar_not_converged` | The best climb did not converge, or no other reached it |
#' | warning `locsvar_boundary` | The tails or the transition are at a limit of the model |
#' | warning `locsvar_indistinct_shocks` | The data identify no shock; see [identification()] |
#'
#' @section Fits from svars:
#' A fit from `svars::id.ngml()`, `id.dc()`, `id.cvm()`, `id.garch()`, `id.st()` or `id.cv()` may be
#' given as the `model` of [solve_svar()], [identification()] and [bootstrap_svar()]. Its own impact
#' matrix is labelled, and a message of class `locsvar_svars_fit` says if a higher maximum exists.
#' Its `restriction_matrix` becomes equalities on `impact`. Replications use the estimators of this
#' page. `separate_shocks(fit)` estimates the same model again.
#'
#' @param model A model from [reduced_form()] with data and no breaks, a VAR from vars, or a fit
#'   from svars.
#' @param by What separates the shocks.
#' @param states For `"markov"`, the number of states.
#' @param variable For `"transition"`, what drives it. The default is time, counted from 1 at the
#'   first residual. Otherwise it is the name of a variable of the model, whose first lag is used; a
#'   number for each residual; or a series in any form that `proxies` takes in [reduced_form()]. It
#'   must be known before the period's shocks, and the bootstrap holds it fixed.
#' @inheritParams reduced_form
#' @return A `locsvar_separated`, which is a [model][locsvar_model] with these further fields:
#'
#' * `impact`: variables by candidates. Candidates come by rising variance ratio in the second
#'   regime, or else by falling kurtosis, and each raises the residual that it moves most;
#' * `parameters`: a list, as in the table;
#' * `variances`: each candidate's fitted variance in each period;
#' * `probabilities`: with regimes, the weight or smoothed probability of each in each period.
#'
#' `logLik()` is the maximum, and `autoplot()` draws the variances, the regimes or the tails.
#' @references Lanne, M., Lütkepohl, H. and Maciejowska, K. (2010). Structural vector
#'   autoregressions with Markov switching. *Journal of Economic Dynamics and Control*, 34, 121-131.
#'
#'   Lanne, M., Meitz, M. and Saikkonen, P. (2017). Identification and estimation of non-Gaussian
#'   structural vector autoregressions. *Journal of Econometrics*, 196, 288-304.
#'
#'   Lütkepohl, H. and Netšunajev, A. (2017). Structural vector autoregressions with smooth
#'   transition in variances. *Journal of Economic Dynamics and Control*, 84, 43-57.
#'
#'   Matteson, D. S. and Tsay, R. S. (2017). Independent component analysis via distance covariance.
#'   *Journal of the American Statistical Association*, 112, 623-637.
#'
#'   Normandin, M. and Phaneuf, L. (2004). Monetary policy shocks: testing identification conditions
#'   under time-varying conditional volatility. *Journal of Monetary Economics*, 51, 1217-1243.
#' @seealso `vignette("statistical-identification")`.
#' @examples
#' shocks <- separate_shocks(reduced_form(us_quarterly, p = 4), by = "student_t")
#' shocks
#'
#' # Which of them can be a policy shock?
#' policy <- restrictions(impact["ffr", "policy"] > 0.5, shocks = c(policy = "ffr"))
#' solve_svar(shocks, policy)
#'
#' # Do the data accept a Cholesky ordering?
#' lr_test(solve_svar(shocks, cholesky_restrictions()), draws = 99)
#' @export
separate_shocks <- function(model,
                            by = c("student_t", "distance_covariance", "garch", "markov",
                                   "transition"),
                            states = 2, variable = NULL, ...) {
  call <- current_env()
  check_dots_empty(...)
  if (!missing(model) && inherits(model, "svars")) {
    own <- svars_method(model, call)
    variable <- variable %||% if (missing(by)) model[["transition_variable"]]
    if (missing(by) && own == "breaks") {
      message <- "`model` has a break, which separates its shocks already."
      stop_locsvar("bad_argument", c(message, i = "Give it to `solve_svar()` as it is."), call)
    }
    by <- if (missing(by) && own %in% names(separation_laws)) own else by
    model <- model$VAR
  }
  model <- separable_model(as_model(model, call), call)
  by <- check_choice(by, "by", setdiff(names(separation_laws), c("breaks", "bsvars")))
  states <- check_count(states, "states", min = 2, max = 6)
  check_law_arguments(by, c(states = states != 2, variable = !is.null(variable)), call)
  regimes <- switch(by, markov = states, transition = 2L, 1L)
  check_separable_size(model, by, regimes, call)
  variable <- if (by == "transition") transition_variable(variable, model, call)
  separation <- find_separation(model, new_separation(by, regimes, variable), call)
  shocks <- separated_model(model, separation)
  report_search(shocks$separation)
  if (length(indistinct_candidates(shocks)) == length(model$variables)) {
    warn_locsvar("indistinct_shocks", c(
      paste0("The data identify none of the shocks: ", separation_laws[[by]]$failure, "."),
      i = "The estimate is then arbitrary. `identification()` shows the tests."
    ))
  }
  shocks
}

# The plain reduced form behind `model`.
separable_model <- function(model, call) {
  refuse <- function(message, remedy) stop_locsvar("bad_argument", c(message, i = remedy), call)
  if (model$origin == "draws") {
    refuse("`model` holds draws from another sampler.", "Estimate it with `reduced_form()`.")
  }
  check_has_data(model, "the separation of shocks", call)
  if (model$regimes > 1) {
    refuse(
      "`model` has breaks, which separate its shocks already.",
      "Give it to `solve_svar()` as it is, or leave `breaks` out."
    )
  }
  if (identical(model[["sigma_from"]], "proxies")) {
    refuse("The shocks are separated on all residuals.", "Leave `sigma_from` out.")
  }
  if (!is_separated(model)) {
    return(model)
  }
  model[c("impact", "parameters", "variances", "probabilities", "separation")] <- NULL
  class(model) <- "locsvar_model"
  fit_model(if (has_free_coefficients(model)) replace(model, "Sigma", list(NULL)) else model, call)
}

check_law_arguments <- function(by, given, call) {
  owners <- c(states = "markov", variable = "transition")
  for (name in names(which(given & owners != by))) {
    message <- paste0("`", name, "` has no meaning for `by = ", quoted(by), "`.")
    remedy <- paste0("Leave it out, or use `by = ", quoted(owners[[name]]), "`.")
    stop_locsvar("bad_argument", c(message, i = remedy), call)
  }
}

# One evaluation of the distance covariance visits this many pairs of periods at most, over shocks.
most_distances <- 5e8

check_separable_size <- function(model, by, regimes, call) {
  n <- length(model$variables)
  count <- length(model$regime)
  spent <- count_regressors(model)
  needed <- max(spent + max(30, 5 * n), regimes * (spent + n + 10))
  if (count < needed) {
    stop_locsvar("bad_data", c(
      paste0(
        "The sample is too short to separate the shocks by ", separation_laws[[by]]$label,
        ": it has ", counted(count, "observation"), ", and ", n, " variables with ",
        counted(spent, "regressor"),
        if (regimes > 1) paste(" in", regimes, "regimes"), " need at least ", needed, "."
      ),
      i = "Use fewer lags or variables, or a longer sample."
    ), call)
  }
  if (by == "distance_covariance" && as.double(count)^2 * n / 2 > most_distances) {
    stop_locsvar("too_large", c(
      paste("The distance covariance of", counted(count, "period"), "would take too long."),
      i = "Use `by = \"student_t\"`, whose cost grows only with their number."
    ), call)
  }
}

is_one_for_each <- function(values, count) {
  is_plain <- rlang::is_bare_numeric(values, count) || rlang::is_bare_logical(values, count)
  is_plain && NCOL(values) == 1
}

# The `values` of the transition variable for each observation, and its `name`.
transition_variable <- function(variable, model, call) {
  positions <- sample_positions(model)
  if (is.null(variable)) {
    return(list(values = as.double(positions - model$p), name = NULL))
  }
  name <- "the transition variable"
  if (rlang::is_string(variable)) {
    column <- check_selection(variable, "variable", model$variables, "variable", call)
    values <- model$data[positions - 1, column]
    name <- paste("the lag of", variable)
  } else if (is_one_for_each(variable, length(positions))) {
    values <- variable
  } else {
    table <- align_series(variable, model_series(model), "variable", "variable", call)
    report_tidying(table)
    if (ncol(table$values) != 1) {
      stop_argument("variable", "one series", table$values, call)
    }
    values <- table$values[positions, 1]
  }
  refuse <- function(message, remedy) stop_locsvar("bad_data", c(message, i = remedy), call)
  for (bad in utils::head(which(!is.finite(values) | abs(values) > 1e100), 1)) {
    period <- period_labels(model, positions[bad])
    refuse(
      paste0("`variable` has no usable value in ", period, "."), "It needs one for every residual."
    )
  }
  trimmed <- floor(0.15 * length(values))
  if (diff(sort(values)[c(trimmed + 1, length(values) - trimmed)]) < 1e-100) {
    refuse(
      "`variable` is constant over the middle 70% of its values, so the transition has no centre.",
      "For regimes that you know, give `breaks` to `reduced_form()`."
    )
  }
  list(values = as.double(values), name = name)
}
