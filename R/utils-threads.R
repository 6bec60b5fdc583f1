# How many threads a call may use.

# A process with another number is a fork of the one that loaded the package.
loader <- new.env(parent = emptyenv())

.onLoad <- function(libname, pkgname) {
  loader$pid <- Sys.getpid()
}

check_threads <- function(threads = NULL, call = caller_env()) {
  threads <- threads %||% getOption("locsvar.threads")
  check_count(threads %||% default_threads(), "threads", max = 1024, call = call)
}

# All cores, unless this process is one of several workers that share them. future marks its
# workers by setting `mc.cores`.
default_threads <- function() {
  under_check <- nzchar(Sys.getenv("_R_CHECK_LIMIT_CORES_")) ||
    nzchar(Sys.getenv("_R_CHECK_PACKAGE_NAME_"))
  allowed <- getOption("mc.cores")
  min(
    backend("cores"),
    if (under_check) 2,
    if (is_number(allowed)) max(floor(allowed), 1),
    if (!identical(loader$pid, Sys.getpid())) 1
  )
}
