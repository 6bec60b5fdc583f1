# What a user sees of a long call.

# The backend calls the result about every 50 ms with the steps `done` and the `paths` followed, so
# a short run never makes a bar. The bar goes when `frame` ends. `total` is NA for work without
# steps. An interrupt must not jump through Rust, and comes back as FALSE.
progress_reporter <- function(total, frame, name = "Solving draws") {
  # In a log or a knitted document, every update would be a line of its own.
  if (!interactive() && !cli::is_dynamic_tty() && is.null(getOption("cli.progress_show_after"))) {
    return(function(done, paths = 0) TRUE)
  }
  bar <- NULL
  format <- if (is.na(total)) "{cli::pb_spin} {cli::pb_name}{cli::pb_status} | {cli::pb_elapsed}"
  draw <- function(done, paths) {
    bar <<- bar %||% cli::cli_progress_bar(name, total = total, format = format, .envir = frame)
    status <- if (done == 0 && paths > 0) paste(counted(paths, "path"), "followed") else ""
    cli::cli_progress_update(set = min(done, total - 1, na.rm = TRUE), status = status, id = bar)
    TRUE
  }
  function(done, paths = 0) tryCatch(draw(done, paths), interrupt = function(condition) FALSE)
}

# From this many paths on, the first solution can take a quarter of a minute.
costly_paths <- 1e4

# At the rates of eight coupled shocks in docs/benchmarks.md.
inform_cost <- function(paths) {
  inform_locsvar("costly", c(
    paste0("Solving this model takes up to ", counted(paths, "path"), "."),
    i = paste0(
      "On one thread that may be ", counted(ceiling(paths / 35000), "minute"), ", and ",
      counted(ceiling(paths / 25000), "second"), " more for each draw."
    ),
    i = "More recursive restrictions, or fewer `shocks =`, make it cheaper."
  ))
}
