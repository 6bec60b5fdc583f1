#' Confidence sets that allow for a weak proxy
#'
#' The Anderson-Rubin sets of Montiel Olea, Stock and Watson (2021), for the responses to the one
#' shock that one proxy identifies. They keep their level however weak the proxy is, and allow for
#' heteroskedasticity. With a strong proxy they are close to the usual bands.
#'
#' A set is an interval where the proxy's covariance with the variable in `scale` is significant at
#' `level`. Otherwise it is two rays or the whole line: the data then cannot tell how large a shock
#' it takes to move that variable. With a first-stage F of 3 or less the sets are conservative: 90%
#' sets cover up to 97%.
#'
#' @param model A model from [reduced_form()] with proxies, and without breaks.
#' @param restrictions One proxy's zeros for one shock, as in
#'   `restrictions(proxy[1, others] == 0, shocks = "ffr")`.
#' @param level A probability between 0 and 1.
#' @param scale A named number, such as `c(ffr = 0.25)`, that sizes the shock by that impact. By
#'   default it moves its own variable by 1.
#' @param small_sample Whether the variance allows for each period's leverage, and imposes the null
#'   hypothesis. The authors' sets do neither, and are too short where the regressors take up more
#'   than a fifth of the proxy's periods; there is then a warning of class
#'   `locsvar_unreliable_sets`.
#' @inheritParams impulse_responses
#' @inheritParams reduced_form
#' @return A data frame with `shock`, `response`, `horizon`, `estimate`, `lower` and `upper`. It has
#'   a row for each piece, and infinite ends where a set is unbounded.
#' @references Montiel Olea, J. L., Stock, J. H. and Watson, M. W. (2021). Inference in structural
#'   vector autoregressions identified with an external instrument. *Journal of Econometrics*, 225,
#'   74-87.
#' @examples
#' # A noisy measure of the surprise in the funds rate stands in for a proxy.
#' surprise <- c(NA, NA, residuals(reduced_form(us_quarterly, p = 2))[, "ffr"]) + 3 * sin(1:165)
#' model <- reduced_form(us_quarterly, p = 2, proxies = surprise)
#' policy <- restrictions(proxy[1, others] == 0, shocks = c(policy = "ffr"))
#' weak_proxy_sets(model, policy, horizon = 4, scale = c(ffr = 0.25))
#' @export
weak_proxy_sets <- function(model, restrictions, horizon = 20, level = 0.9, scale = NULL,
                            cumulative = FALSE, ..., small_sample = FALSE) {
  call <- current_env()
  check_dots_empty(...)
  model <- as_model(model, call)
  check_has_data(model, "the sets' variance", call)
  check_unconstrained(model, "`weak_proxy_sets()`", NULL, call)
  if (model$regimes > 1) {
    message <- "`weak_proxy_sets()` serves models without breaks."
    remedy <- "Leave `breaks` out: the sets allow for changing variances."
    stop_locsvar("bad_argument", c(message, i = remedy), call)
  }
  scheme <- compile_restrictions(restrictions, model, call)
  variables <- model$variables
  proxy <- lone_proxy(scheme, call)
  size <- check_scale(scale %||% stats::setNames(1, variables[scheme$selected]), variables, 1, call)
  horizons <- check_horizons(horizon, 0L, call)
  found <- backend("weak_proxy_sets", call = call, list(
    design = model_design(model), forms = model_forms(model), proxy = proxy, unit = size$scale_by,
    horizon = max(horizons), cumulated = check_cumulative(cumulative, variables, call),
    level = check_level(level, call), small_sample = check_flag(small_sample, "small_sample", call),
    threads = 1
  ))
  if (!small_sample && found$leverage > 0.2) {
    warn_locsvar("unreliable_sets", c(
      paste(
        "The regressors take up", percent(round(found$leverage, 2)),
        "of the periods that carry the proxy, so these sets are too short."
      ),
      i = "`small_sample = TRUE` allows for that."
    ))
  }
  pieces <- found$pieces
  values <- size$scale_to * pieces[3:5, , drop = FALSE]
  sets <- data.frame(
    shock = unname(scheme$shocks[scheme$selected]), response = unname(variables[pieces[1, ]]),
    horizon = as.integer(pieces[2, ]), estimate = values[1, ],
    lower = pmin(values[2, ], values[3, ]), upper = pmax(values[2, ], values[3, ])
  )
  rows <- order(pieces[1, ], sets$horizon, sets$lower)
  data.frame(sets[rows[sets$horizon[rows] %in% horizons], ], row.names = NULL)
}

# The proxy, if the restrictions say that it is correlated with the one shock of interest alone.
lone_proxy <- function(scheme, call) {
  terms <- list2DF(scheme$terms)
  plain <- scheme$constant == 0 & is.na(scheme$denominator) &
    tabulate(terms$restriction, length(scheme$text)) == 1
  is_zero <- (plain & scheme$relation == "zero")[terms$restriction] &
    terms$quantity == "proxy"
  zeros <- terms[is_zero, ]
  # One sign only points the shock, which `scale` does anyway.
  signs <- terms[!is_zero, ]
  harmless <- nrow(signs) == 0 || nrow(signs) == 1 && plain[signs$restriction] &&
    scheme$relation[signs$restriction] != "zero" && signs$shock %in% scheme$selected
  others <- setdiff(seq_along(scheme$variables), scheme$selected)
  if (length(scheme$selected) > 1 || !harmless || length(unique(zeros$index)) != 1 ||
        !setequal(zeros$shock, others)) {
    example <- paste0("restrictions(proxy[1, others] == 0, shocks = ", quoted(scheme$variables[1]))
    stop_locsvar("bad_restriction", c(
      "`weak_proxy_sets()` serves one proxy for one shock, with no other restriction.",
      i = paste0("Such a model is `", example, ")`: the proxy is unrelated to all other shocks.")
    ), call)
  }
  zeros$index[1]
}
