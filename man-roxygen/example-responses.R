#' @examples
#' fit <- sample_svar(model, nk, draws = 500, seed = 1)
#' irfs <- impulse_responses(fit, horizon = 2, shocks = "policy", responses = "infl")
#'
