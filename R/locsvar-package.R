#' @details
#' Start with [reduced_form()] and [restrictions()]. [identification()] says what they identify,
#' [solve_svar()] finds every solution, and [sample_svar()] and [bootstrap_svar()] do so at every
#' draw. [impulse_responses()] and its relatives take any of these results.
#'
#' @section Options:
#' * `locsvar.threads`: the number of threads. The default is all cores, but at most `mc.cores`,
#'   one in a forked process and two under `R CMD check`.
#' * `locsvar.max_gb`: the size in GB past which draws or results are refused. The default is 4.
#' * `locsvar.vectorise`: `FALSE` follows one path at a time instead of using the processor's vector
#'   lanes. It is slower, and can change the last digits.
#'
#' @section Conditions:
#' Every error inherits from `locsvar_error`, every warning from `locsvar_warning` and every message
#' from `locsvar_message`.
#'
#' | Class | Kind | Cause |
#' |---|---|---|
#' | `locsvar_bad_data` | error | The data or parameters cannot be used |
#' | `locsvar_bad_restriction` | error | A restriction is unreadable or cannot hold |
#' | `locsvar_bad_argument` | error | Any other argument is wrong |
#' | `locsvar_not_identified` | error | A continuum of structures fits |
#' | `locsvar_no_solution` | error | A sampler or the likelihood found nothing admissible |
#' | `locsvar_too_large` | error | A stated limit is passed |
#' | `locsvar_lost_worker` | error | A worker of a `future::plan()` failed |
#' | `locsvar_incomplete` | warning | A root may be missing |
#' | `locsvar_weak_proxy` | warning | A proxy is weak |
#' | `locsvar_indistinct_ratios` | warning | Two variance ratios cannot be told apart |
#' | `locsvar_indistinct_shocks` | warning | Their distribution does not identify some shock |
#' | `locsvar_shared_volatility` | warning | Two shocks may owe their tails to one volatility |
#' | `locsvar_degenerate_fit` | warning | From most starts a regime emptied or fitted exactly |
#' | `locsvar_not_converged` | warning | The search for a maximum did not converge |
#' | `locsvar_lower_maximum` | warning | Inequalities ruled out the highest maximum |
#' | `locsvar_uncertain_size` | warning | A shock's fitted variance is far from its sample's |
#' | `locsvar_boundary` | warning | Tails or a transition are at a limit of the model |
#' | `locsvar_unreliable_test` | warning | The statistic of [lr_test()] is not chi-squared |
#' | `locsvar_unreliable_bands` | warning | Bands will miss their level in such a sample |
#' | `locsvar_unreliable_sets` | warning | Confidence sets will miss their level |
#' | `locsvar_slow_chain` | warning | A Markov chain mixes slowly |
#' | `locsvar_few_effective_draws` | warning | A few draws carry most of the weight |
#' | `locsvar_few_draws` | warning | Draws made elsewhere ran out |
#' | `locsvar_unusable_draws` | warning | Some draws could not be estimated |
#' | `locsvar_missing_code` | warning | A value looks like a code for missing data |
#' | `locsvar_tidied_data` | message | Rows were sorted or trimmed, or a column read as time |
#' | `locsvar_chose_lags` | message | A criterion chose the number of lags |
#' | `locsvar_mixed_signs` | message | A solution's draws hold a shock and its mirror image |
#' | `locsvar_inexact_bounds` | message | The bounds of a set are attained, but not proved |
#' | `locsvar_shock_names` | message | New names of shocks follow the variables, not `order` |
#' | `locsvar_costly` | message | A model has so many paths that it will take long |
#' | `locsvar_svars_fit` | message | A fit of svars is not the maximum, or is estimated again |
#' | `locsvar_unit_diagonal` | message | Ones on the diagonal of `A0` fix the shocks' sizes |
#' | `locsvar_ab_diagonal` | message | The diagonal of an AB-model's `A` was set to one |
#' | `locsvar_vars_flipped` | message | A fit of vars had its signs flipped |
#'
#' @section Saved objects:
#' Every object is a plain list that carries the number of its format, now 2, and survives
#' [saveRDS()]. Later releases open it. One from a newer release is refused with a message.
#' @keywords internal
#' @useDynLib locsvar, .registration = TRUE
#' @importFrom rlang %||% .data caller_env current_env
"_PACKAGE"
