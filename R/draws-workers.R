# Spreads the tries over the workers of a future::plan().

# Bounds the batches in flight on a queue, which reports infinitely many workers.
most_workers <- 100

# No plan can have been set unless future is loaded.
count_workers <- function() {
  if (isNamespaceLoaded("future")) min(future::nbrOfWorkers(), most_workers) else 1
}

# A try depends on its number alone, so batches that are joined in order equal one local run.
run_on_workers <- function(job, threads, call) {
  job$threads <- threads
  report <- progress_reporter(job$wanted, current_env())
  batches <- list()
  kept <- tried <- 0
  room <- function() min(job$tries, job$patience + job$tries_per_draw * kept) - tried
  part <- function(skip, tries) {
    replace(
      job, c("skip", "tries", "wanted", "patience"), list(skip, tries, job$wanted - kept, Inf)
    )
  }
  while (kept < job$wanted && room() > 0) {
    size <- min(ceiling((job$wanted - kept) * (tried + 1) / (kept + 1)), room())
    ends <- unique(round(seq(tried, tried + size, length.out = count_workers() + 1)))
    parts <- Map(part, utils::head(ends, -1), diff(ends))
    for (batch in gather_batches(parts, call)) {
      if (kept == job$wanted) {
        break
      }
      # The last batch must stop at the last draw wanted, or its later tries would be counted.
      if (kept > 0 && kept + length(batch$counts) >= job$wanted) {
        needed <- job$wanted - kept
        if (length(batch$counts) > needed || batch$tally$tried > needed) {
          batch <- gather_batches(list(part(tried, batch$tally$tried)), call)[[1]]
        }
      }
      batches <- c(batches, list(batch))
      kept <- kept + length(batch$counts)
      tried <- tried + batch$tally$tried
      if (!report(kept)) rlang::interrupt()
    }
  }
  join_batches(batches)
}

gather_batches <- function(jobs, call) {
  send <- function(job) {
    work <- quote(run_batch(job, NULL))
    future::future(work, substitute = FALSE, globals = list(run_batch = run_batch, job = job))
  }
  tryCatch(
    lapply(lapply(jobs, send), future::value),
    error = function(error) {
      if (inherits(error, "locsvar_error")) {
        error$call <- rlang::frame_call(call)
        stop(error)
      }
      stop_locsvar("lost_worker", c(
        "A worker of the future::plan() failed or was lost, so the sample would be short.",
        x = conditionMessage(error),
        i = "Check that the workers have locsvar and enough memory, set the plan again and rerun."
      ), call)
    }
  )
}

join_batches <- function(batches) {
  filled <- Filter(function(batch) length(batch$counts) > 0, batches)
  joined <- c(filled, batches)[[1]]
  for (field in c("tally", "account")) {
    joined[[field]] <- Reduce(add_counts, lapply(batches, `[[`, field))
  }
  if (length(filled) < 2) {
    return(joined)
  }
  paths <- c(
    intersect(c("weight", "counts", "log_density", "completeness", "method"), names(joined)),
    lapply(c("Sigma", "coefficients", "proxy_cov"), function(field) c("forms", field)),
    lapply(names(joined$solutions), function(field) c("solutions", field))
  )
  for (path in paths) {
    joined[[path]] <- join_last_dimension(lapply(filled, `[[`, path))
  }
  joined
}

add_counts <- function(left, right) {
  # A batch with no usable try has no count for any restriction.
  Map(function(a, b) if (length(a) == length(b)) a + b else c(a, b), left, right)
}

join_last_dimension <- function(arrays) {
  values <- unlist(arrays, use.names = FALSE)
  rank <- length(dim(arrays[[1]]))
  if (rank > 0) {
    extent <- sum(vapply(arrays, function(array) dim(array)[rank], 0L))
    dim(values) <- c(dim(arrays[[1]])[-rank], extent)
  }
  values
}
