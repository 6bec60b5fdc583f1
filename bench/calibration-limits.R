# Where bands miss their level, beside how often the user is warned. Words on the command line
# choose parts: `persistence`, `cointegration`, `forecasts` and `solutions`.

library(locsvar)
source("bench/helper-calibration.R")
source("bench/helper-keynesian.R")

# The value of `code`, and whether it `warned` that its bands are unreliable.
with_warned <- function(code) {
  warned <- FALSE
  value <- suppressWarnings(suppressMessages(
    withCallingHandlers(code, locsvar_unreliable_bands = function(warning) warned <<- TRUE)
  ))
  list(value = value, warned = warned)
}

# The last of the `shares` is that of the samples that warned.
entry <- function(shares) {
  last <- length(shares)
  coverage <- paste(marked(shares[-last], c(85, 95)), collapse = " / ")
  paste0(coverage, " (", round(100 * shares[last]), ")")
}

tabulated <- function(rows, columns, cell) {
  set.seed(11)
  cells <- lapply(rows, function(row) vapply(columns, cell, "", row))
  do.call(rbind, cells)
}

keynesian_case <- list(
  lags = lapply(keynesian_model$lags, unname),
  impact = unname(solve_svar(keynesian_model, keynesian_zeros)[[1]]$impact),
  restrictions = restrictions("A0[1, 3] == 0", "A0[2, 1] == 0", "A0[3, 2] == 0")
)

bootstrap_entry <- function(case, size, method = "residual", bias_correct = FALSE) {
  one_sample <- function() {
    model <- suppressWarnings(calibration_sample(case, size))
    tryCatch(locsvar_no_solution = function(error) c(0, warned = 1), {
      fit <- with_warned(bootstrap_svar(model, case$restrictions, 300, method, bias_correct))
      c(band_coverage(fit$value, case)[["later"]], warned = fit$warned)
    })
  }
  entry(settled(function(count) rowMeans(replicate(count, one_sample())), count_samples(200)))
}

persistence <- function() {
  designs <- expand.grid(
    periods = c(150, 400), model = c("Recursive zeros", "Strong proxy"), stringsAsFactors = FALSE
  )
  designs <- stats::setNames(
    split(designs, seq_len(nrow(designs))), paste0(designs$model, ", ", designs$periods, " periods")
  )
  roots <- c("Root 0.7" = 0.7, "0.9" = 0.9, "0.97" = 0.97, "1" = 1, "1.03" = 1.03)
  table <- tabulated(designs, roots, function(root, design) {
    case <- calibration_models(calibration_size(3, design$periods, 2))[[design$model]]
    size <- calibration_size(3, design$periods, 2, root)
    bootstrap_entry(with_lags(case, size), size)
  })
  print_table("Uncorrected bootstrap after impact", table)
  sources <- list(
    Residual = list(), Block = list(method = "block"), Corrected = list(bias_correct = TRUE)
  )
  sizes <- list("163 periods" = calibration_size(3, 163, 2))
  print_table("The New-Keynesian model", tabulated(sizes, sources, function(source, size) {
    do.call(bootstrap_entry, c(list(keynesian_case, size), source))
  }))
}

cointegration <- function() {
  truth <- cointegrated_truth()
  designs <- list(
    "Recursive, 150 periods" = list(cholesky_restrictions(), 150),
    "Long-run zeros, 300 periods" = list(three_trends, 300),
    "Long-run zeros, 400 periods" = list(three_trends, 400),
    "Long-run zeros, 600 periods" = list(three_trends, 600)
  )
  table <- tabulated(designs, c("Horizons 0 / 4 / 20" = NA), function(column, design) {
    shares <- replicate(count_samples(400), cointegrated_coverage(truth, design[[1]], design[[2]]))
    paste(marked(rowMeans(shares), c(85, 95)), collapse = " / ")
  })
  print_table("Cointegrated bootstrap", table)
}

forecasts <- function() {
  truths <- list(
    "Quarterly, 2 lags" = keynesian_model, "Quarterly, 4 lags" = reduced_form(us_quarterly, 4),
    "Quarterly differences, 4 lags" = reduced_form(diff(as.matrix(us_quarterly[-1])), 4),
    "Monthly, 4 lags" = reduced_form(us_monthly, 4), "Cointegrated, 3 lags" = cointegrated_truth()
  )
  ratios <- c("25 observations a regressor" = 25, "15" = 15, "10" = 10, "6" = 6)
  table <- tabulated(truths, ratios, function(ratio, truth) {
    entry(rowMeans(replicate(count_samples(400), {
      data <- simulated_from(truth, ratio * ncol(coef(truth)) + 8)
      model <- reduced_form(head(data, -8), truth$p, cointegration = truth$cointegration$rank)
      forecast <- with_warned(predict(model, 8))
      c(mean(covers(forecast$value, c(tail(data, 8)))), forecast$warned)
    })))
  })
  print_table("Forecasts of a model, 1 to 8 periods ahead", table)
}

# On impact and later, the share of the responses whose confidence sets hold every true solution,
# each in the interval of its nearest label.
all_solutions_coverage <- function(case, size, impacts) {
  model <- calibration_sample(case, size)
  fit <- with_warned(bootstrap_svar(model, case$restrictions, 300, bias_correct = TRUE))$value
  sets <- with_warned(confidence_sets(impulse_responses(fit, calibration_horizons)))$value
  labels <- split(sets, sets$solution)
  first <- labels[[1]]$horizon == 0
  held <- vapply(impacts, function(impact) {
    truth <- c(true_responses(replace(case, "impact", list(impact)), size$variables, FALSE))
    targets <- lapply(labels, function(own) {
      agreement <- (own$lower + own$upper) * truth * first
      truth * stats::ave(agreement, own$shock, FUN = function(x) sign(sum(x)))
    })
    distance <- function(own, target) sum(((own$lower + own$upper) / 2 - target)[first]^2)
    nearest <- which.min(mapply(distance, labels, targets))
    covers(labels[[nearest]], targets[[nearest]])
  }, first)
  tapply(rowSums(!held) == 0, !first, mean)
}

solutions <- function() {
  table <- tabulated(c("Cyclic zeros" = "Cyclic zeros"), study_sizes[1:2], function(size, name) {
    case <- with_lags(calibration_models(size)[[name]], size)
    truth <- solve_svar(reduced_form_at(tcrossprod(case$impact), case$lags), case$restrictions)
    impacts <- lapply(truth, function(solution) unname(solution$impact))
    stopifnot(length(impacts) > 1)
    shares <- replicate(count_samples(300), tryCatch(
      all_solutions_coverage(case, size, impacts), locsvar_no_solution = function(error) c(0, 0)
    ))
    paste(marked(rowMeans(shares), c(85, 95)), collapse = " / ")
  })
  print_table("Confidence sets that hold all solutions, on impact / later", table)
}

parts <- list(
  persistence = persistence, cointegration = cointegration, forecasts = forecasts,
  solutions = solutions
)
for (part in chosen(parts)) part()
