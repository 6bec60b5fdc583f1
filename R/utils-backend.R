# Calls a Rust routine with named arguments. `reword` may turn a failure into a message in the
# user's names; where it returns NULL, the routine's own message stands.
backend <- function(routine, arguments = list(), reword = NULL, call = caller_env()) {
  reply <- .Call(wrap__run_routine, routine, arguments)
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
