#' @examples
#' model <- reduced_form(us_quarterly, p = 2)
#' nk <- restrictions(
#'   A0["supply", "ffr"] == 0, A0["demand", "infl"] == 0, A0["policy", "gap"] == 0,
#'   shocks = c("supply", "demand", "policy")
#' )
#'
