#' Is the model identified?
#'
#' Says, shock by shock, whether the equality restrictions and the normalisation identify a
#' structural VAR globally, only locally, or not at all. It needs no data.
#'
#' The status is
#'
#' * `"global"` where one solution at most is proved;
#' * `"local"` where the solutions are isolated and several are not ruled out;
#' * `"set"` where a continuum of structures fits.
#'
#' The rank condition of Bacchiocchi and Kitagawa (2025) is checked at random structures that meet
#' the equalities. These are always the same, and R's random state is not touched. Where zeros in
#' `A0` mix with zeros in the responses, those structures fall into several components, and isolated
#' roots can stand beside a continuum; the check then starts from many points and reports the worst
#' component that it meets.
#'
#' The verdict holds for almost every reduced form. At a special one, such as uncorrelated
#' residuals, the rank can fall; [solve_svar()] checks the one that it is given. Sign restrictions
#' can remove solutions, but do not enter the verdict.
#'
#' @section Shocks that their distribution identifies:
#' With breaks in the variances, or after [separate_shocks()], the status assumes that the method
#' works, and counts the labellings that ranks and equalities allow. Whether it does work is a
#' question for the data. It needs independent shocks of which at most one is normal, or variances
#' that do not move in proportion.
#'
#' `$candidates` tests that for each candidate, and `$shocks` gains the `candidates`
#' that a shock can be and whether all of them are `supported`. If not, every solution and draw of
#' that shock comes with a warning of class `locsvar_indistinct_shocks`.
#'
#' The estimator makes shocks look as different as it can, so their fitted parameters would flatter
#' it. Each test is instead about a set of candidates, and is blind to rotations within the set. A
#' candidate's p-value is the largest over the sets that join it with its nearest one, its nearest
#' two, and so on.
#'
#' | Method | Hypothesis on a set | Test |
#' |---|---|---|
#' | One break | Equal variance ratios | [test_variance_ratios()], on neighbours |
#' | Distance covariance | Jointly normal | Skewness and kurtosis |
#' | Student t | No fat tail | Excess kurtosis in any direction |
#' | Either, if the shocks are large together | Also spherical | Moments by direction |
#' | Several breaks | Proportional variances | Differences between the regimes |
#' | GARCH, Markov, transition | Proportional variances | Differences that persist |
#'
#' All but the first simulate 199 samples, always the same, so the least p-value is 0.005. They draw
#' normal shocks, turn each period's shocks in a random direction, or give its deviation a random
#' sign. The last two allow for a volatility that all shocks share: it gives them fat tails, but
#' identifies nothing. For Markov regimes in under 300 periods, a p-value above 0.025 also warns.
#'
#' With 200 periods the tests for Student t and the distance covariance seldom notice such a
#' volatility. So a candidate that passes them must also show that, paired with any other, it does
#' not look the same from every direction. If it cannot, [solve_svar()] and [bootstrap_svar()] warn
#' with the class `locsvar_shared_volatility`. This leaves up to about one in ten samples with a
#' shared volatility unnoticed. The price is a warning in most samples of 200 independent Student-t
#' shocks, and in few of 600. Other kinds of dependence are not checked.
#'
#' @inheritParams solve_svar
#' @param model As in [solve_svar()], or the number of variables, or their names.
#' @return A `locsvar_identification`, a list with
#'
#' * `status`: that of the shocks of interest together;
#' * `shocks`: a data frame with the `status` and `max_solutions` of each `shock` of interest;
#' * `candidates`: where the data test the method, the `p_value` of each `candidate` and whether it
#'   is `identified` at the 5% level, and whether one that is `may_share_volatility` with another;
#' * `all_shocks`: the same for all shocks, with the number of restrictions `lacking` on each in one
#'   way to identify them all;
#' * `max_solutions`: a proved bound on the number of solutions, `Inf` for a set;
#' * `paper_bound`: the bound of the paper's Proposition 4, or the number of orderings in a
#'   heteroskedastic model;
#' * `overidentifying`: the number of restrictions that the model puts on the reduced form;
#' * `redundant`: the restrictions that follow from those before them;
#' * `rank` and `full_rank`: the rank of the paper's rank matrix, and the rank that isolates all
#'   shocks.
#' @references Bacchiocchi, E. and Kitagawa, T. (2025). Locally- but not Globally-identified SVARs.
#' @examples
#' cycle <- restrictions(A0[1, 3] == 0, A0[2, 1] == 0, A0[3, 2] == 0)
#' identification(c("infl", "gap", "ffr"), cycle)
#'
#' # Three zeros, but the third follows from the first two.
#' identification(3, restrictions(A0[1, 2:3] == 0, impact[1, 2] == 0))
#' @export
identification <- function(model, restrictions = NULL, ...) {
  call <- current_env()
  check_dots_empty(...)
  pair <- if (!missing(model) && is.atomic(model) && !is.null(model) && !is.object(model)) {
    list(model = bare_model(model, call), restrictions = restrictions)
  } else {
    pair_up(model, restrictions, call)
  }
  scheme <- compile_restrictions(pair$restrictions, pair$model, call)
  verdict <- new_verdict(scheme, call)
  if (is_labelled(scheme)) with_support(verdict, pair$model, scheme, call) else verdict
}

max_bare_variables <- 100

bare_model <- function(variables, call) {
  if (is.numeric(variables)) {
    count <- check_count(variables, "model", call = call)
    variables <- paste0("y", seq_len(min(count, max_bare_variables + 1)))
  }
  named <- is.character(variables) && length(variables) > 0 && !anyNA(variables) &&
    all(nzchar(variables), validEnc(variables)) && !anyDuplicated(variables)
  if (!named) {
    stop_argument(
      "model", "a model, a number of variables or their distinct names", variables, call
    )
  }
  if (length(variables) > max_bare_variables) {
    message <- paste0(
      "A verdict without a model can have at most ", max_bare_variables, " variables."
    )
    stop_locsvar("too_large", message, call)
  }
  list(variables = as.vector(variables), bare = TRUE)
}

status_of <- function(bounds) {
  ifelse(bounds <= 1, "global", ifelse(is.finite(bounds), "local", "set"))
}

new_verdict <- function(scheme, call = caller_env()) {
  arguments <- list(scheme = scheme, threads = check_threads(call = call))
  found <- backend("verdict", arguments, reword_for(scheme), call)
  all_shocks <- data.frame(
    shock = scheme$shocks, status = status_of(found$shock_bounds),
    max_solutions = found$shock_bounds, lacking = as.integer(found$lacking)
  )
  shocks <- all_shocks[scheme$selected, 1:3]
  rownames(shocks) <- NULL
  name_block <- function(block) c(list(shocks = scheme$shocks[block$shocks]), block[-1])
  new_object(list(
    status = status_of(found$max_solutions),
    shocks = shocks,
    all_shocks = all_shocks,
    max_solutions = found$max_solutions,
    paper_bound = paper_bound(scheme, found),
    overidentifying = found$overidentifying,
    redundant = scheme$text[found$redundant],
    rank = found$rank,
    full_rank = found$full_rank,
    mixed = found$mixed,
    blocks = lapply(found$blocks, name_block),
    labelled = is_labelled(scheme),
    regimes = scheme$regimes,
    inequalities = sum(scheme$relation %in% c("at_least", "above"))
  ), "locsvar_identification")
}

paper_bound <- function(scheme, found) {
  n <- length(scheme$shocks)
  if (is_labelled(scheme)) {
    return(prod(n + 1 - seq_along(scheme$selected)))
  }
  if (!is.finite(found$max_solutions)) {
    return(Inf)
  }
  # Corollary 4 covers only shocks that their own restrictions identify.
  equalities <- scheme$relation[scheme$terms$restriction] == "zero"
  own <- is.null(scheme$ab) && all(scheme$terms$shock[equalities] %in% scheme$selected)
  size <- if (own) length(scheme$selected) else n
  triangular <- length(found$blocks) == n * scheme$regimes
  2^(scheme$regimes * if (triangular) size else size * (size + 1) / 2)
}
