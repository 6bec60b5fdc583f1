# Statistical identification beside svars, on one thread: processor time, and the likelihood that
# each reaches. Both take the US data of svars, with six lags.

library(locsvar)
options(locsvar.threads = 1)

if (!requireNamespace("svars", quietly = TRUE)) {
  writeLines("\n## Statistical identification: skipped, since svars is not installed")
  quit()
}

peer_data <- new.env()
utils::data("USA", package = "svars", envir = peer_data)
var <- vars::VAR(peer_data$USA, p = 6)
model <- reduced_form(var)

# The value of `code`, with the least processor time of `runs` runs.
timed <- function(code, runs = 1) {
  code <- substitute(code)
  caller <- parent.frame()
  value <- NULL
  run <- function() {
    utils::capture.output(value <<- suppressWarnings(suppressMessages(eval(code, caller))))
  }
  seconds <- min(replicate(runs, sum(system.time(run())[1:2])))
  list(value = value, seconds = seconds)
}

row_of <- function(task, ours, theirs, reached = c("", "")) {
  times <- formatC(1000 * c(ours, theirs), digits = 3, format = "fg", big.mark = ",")
  cells <- c(task, times, round(theirs / ours), reached)
  writeLines(paste("|", paste(trimws(cells), collapse = " | "), "|"))
}

# The fit of svars is scored by our likelihood, since its own figure for GARCH is another's.
estimate_row <- function(task, by, peer) {
  ours <- timed(separate_shocks(model, by), runs = 3)
  theirs <- timed(peer(var))
  score <- function(shocks) {
    if (by == "distance_covariance") sprintf("%.7f", shocks$parameters$objective) else
      sprintf("%.3f", logLik(shocks))
  }
  reached <- c(score(ours$value), score(timed(reduced_form(theirs$value))$value))
  row_of(task, ours$seconds, theirs$seconds, reached)
  invisible(list(ours = ours$value, theirs = theirs$value))
}

writeLines(c(
  "\n## Statistical identification, one thread\n",
  "| Task | locsvar, ms | svars, ms | Ratio | locsvar reaches | svars reaches |",
  "|---|--:|--:|--:|--:|--:|"
))
student <- estimate_row("Student t, `id.ngml()`", "student_t", svars::id.ngml)

# Each side resamples blocks of 15, fits again, and gives the responses of all shocks to horizon 20.
set.seed(1)
theirs <- timed(svars::mb.boot(student$theirs, b.length = 15, n.ahead = 20, nboot = 100))
nearest <- restrictions(
  sprintf("variance_share[%1$d, %1$d, 1] >= variance_share[%1$d, -%1$d, 1]", 2:3)
)
ours <- timed(runs = 3, impulse_responses(
  bootstrap_svar(student$ours, nearest, 2000, "block", block_length = 15, seed = 1), 20
))
row_of("One Student-t replication, `mb.boot()`", ours$seconds / 2000, theirs$seconds / 100)

estimate_row("Smooth transition, `id.st()`", "transition", svars::id.st)
estimate_row("GARCH, `id.garch()`", "garch", svars::id.garch)
estimate_row("Distance covariance, `id.dc()`", "distance_covariance", svars::id.dc)
