# Calls a Rust routine with named arguments. `reword` may turn a failure into a message in the
# user's names; where it returns NULL, the routine's own message stands.
backend <- function(routine, arguments = list(), reword = NULL, call = caller_env()) {
  if (!is.null(arguments[["threads"]]) && is.null(arguments[["progress"]])) {
    arguments$progress <- progress_reporter(NA, current_env(), "Working")
  }
  reply <- run_routine(routine, arguments)
  failure <- reply$failure
  if (is.null(failure)) {
    return(reply$value)
  }
  if (failure$class == "interrupt") {
    rlang::interrupt()
  }
  if (failure$class == "internal") {
    failure$message <- c("locsvar met a fault of its own.", x = failure$message)
  }
  stop_locsvar(failure$class, (if (!is.null(reword)) reword(failure)) %||% failure$message, call)
}

# The paths are counted before any is followed. So a first call with a low limit costs next to
# nothing if it is refused, and the user can then be told what the real one will cost.
run_routine <- function(routine, arguments) {
  limit <- arguments[["problem"]]$max_paths
  if (isTRUE(limit > costly_paths) && !isTRUE(arguments[["skip"]] > 0)) {
    cautious <- arguments
    cautious$problem$max_paths <- costly_paths
    reply <- .Call(wrap__run_routine, routine, cautious)
    failure <- reply$failure
    if (!identical(failure$class, "too_large")) {
      return(reply)
    }
    if (identical(failure$cause, "paths") && failure$numbers <= limit) {
      inform_cost(failure$numbers)
    }
  }
  .Call(wrap__run_routine, routine, arguments)
}
