# Do the bands of sign and narrative restrictions hold what they say?
#
# Under a prior on rotations, a 90% band must hold the truth in 90% of samples whose truth is drawn
# from that prior. A robust band must hold the whole true set, whatever the true rotation.

library(locsvar)
source("bench/helper-calibration.R")
source("tests/testthat/helper-sets.R")

# Each scheme has its restrictions on the first shock, and a test of them in plain R. `impacts` is
# a list by shock, and `shocks` a matrix by shock at the narrative's date, with a row per rotation.
has_signs <- function(impacts, shocks) impacts[[1]][, 1] >= 0 & impacts[[1]][, 2] >= 0
signs <- "impact[1:2, 1] >= 0"
schemes <- list(
  Signs = list(text = signs, holds = has_signs),
  "Signs and a zero" = list(text = c(signs, "impact[3, 1] == 0"), holds = has_signs, zero = 3),
  "Two shocks" = list(
    text = c(signs, "impact[1, 2] >= 0", "impact[2, 2] <= 0"),
    holds = function(impacts, shocks) {
      has_signs(impacts) & impacts[[2]][, 1] >= 0 & impacts[[2]][, 2] <= 0
    }
  ),
  Narrative = list(
    is_narrative = TRUE,
    text = c(
      signs, "shock[1, 40] >= 0", "abs(contribution[1, 1, 40]) >= abs(contribution[1, others, 40])"
    ),
    holds = function(impacts, shocks) {
      parts <- abs(vapply(impacts, function(own) own[, 1], shocks[, 1]) * shocks)
      has_signs(impacts) & shocks[, 1] >= 0 & parts[, 1] >= pmax(parts[, 2], parts[, 3])
    }
  )
)

# The admissible among `count` uniform rotations, as impact matrices.
admissible_impacts <- function(scheme, Sigma, residual, count = 3000) {
  factor <- chol(Sigma)
  columns <- random_columns(count, 3, 3, list(if (!is.null(scheme$zero)) factor[, scheme$zero]))
  impacts <- lapply(columns, `%*%`, factor)
  shocks <- do.call(cbind, lapply(impacts, `%*%`, solve(Sigma, residual)))
  kept <- which(scheme$holds(impacts, shocks))
  lapply(kept, function(k) vapply(impacts, function(own) own[k, ], numeric(3)))
}

# A truth and the residual at the narrative's date. The conditional prior draws the covariance and
# the residual, and then a rotation. The joint prior keeps covariance and rotation if they meet the
# signs, and then draws shocks until these meet the narrative.
draw_truth <- function(scheme, prior) {
  repeat {
    Sigma <- solve(stats::rWishart(1, 6, diag(3) / 6)[, , 1])
    residual <- drop(stats::rnorm(3) %*% chol(Sigma))
    if (prior == "conditional") {
      found <- admissible_impacts(scheme, Sigma, residual)
    } else {
      on_signs <- if (isTRUE(scheme$is_narrative)) schemes$Signs else scheme
      found <- admissible_impacts(on_signs, Sigma, residual, 1)
    }
    if (length(found) == 0) next
    impact <- found[[1]]
    if (prior == "joint") {
      shocks <- matrix(stats::rnorm(30000), ncol = 3)
      each <- lapply(1:3, function(j) matrix(impact[, j], nrow(shocks), 3, byrow = TRUE))
      residual <- drop(impact %*% shocks[which(scheme$holds(each, shocks))[1], ])
    }
    if (!anyNA(residual)) {
      return(list(impact = impact, Sigma = Sigma, residual = residual))
    }
  }
}

simulate_model <- function(truth, lags, periods) {
  series <- truth$impact %*% matrix(stats::rnorm(3 * (periods + 52)), 3)
  series[, 90] <- truth$residual
  for (t in 3:ncol(series)) {
    series[, t] <- series[, t] + lags[[1]] %*% series[, t - 1] + lags[[2]] %*% series[, t - 2]
  }
  reduced_form(t(series[, -(1:50)]), p = 2)
}

one_sample <- function(scheme, prior, periods) {
  lags <- calibration_lags(calibration_size(3, periods, 2))
  truth <- draw_truth(scheme, prior)
  written <- restrictions(scheme$text, shocks = 1)
  model <- simulate_model(truth, lags, periods)
  fit <- suppressWarnings(sample_svar(model, written, 200, rotation_prior = prior))
  irfs <- impulse_responses(fit, c(0, 2))
  multipliers <- moving_average(lags, 2)[c(1, 3)]
  values <- function(impact) c(t(vapply(multipliers, `%*%`, numeric(3), impact[, 1])))
  free <- abs(values(truth$impact)) > 1e-12
  share <- function(band, lower, upper = lower) {
    mean((band$lower <= lower + 1e-9 & upper <= band$upper + 1e-9)[free])
  }
  usual <- solution_bands(irfs)
  found <- c(truth = share(usual, values(truth$impact)))
  if (prior == "joint") {
    return(found)
  }
  whole <- admissible_impacts(scheme, truth$Sigma, truth$residual, 20000)
  ends <- apply(vapply(c(whole, list(truth$impact)), values, numeric(6)), 1, range)
  robust <- suppressMessages(robust_regions(irfs, shape = "interval"))
  c(found, usual = share(usual, ends[1, ], ends[2, ]), robust = share(robust, ends[1, ], ends[2, ]))
}

row_of <- function(scheme, periods) {
  shares <- function(prior) {
    runs <- lapply(seq_len(count_samples(150)), function(k) one_sample(scheme, prior, periods))
    colMeans(do.call(rbind, runs))
  }
  conditional <- shares("conditional")
  c(
    "Conditional prior" = marked(conditional[["truth"]], c(85, 95)),
    "Joint prior" = marked(shares("joint")[["truth"]], c(85, 95)),
    "Whole set in the usual band" = marked(conditional[["usual"]], c(0, 100)),
    "Whole set in the robust band" = marked(conditional[["robust"]], c(85, 100))
  )
}

for (periods in chosen(list("80" = 80, "300" = 300))) {
  set.seed(periods)
  print_table(paste(periods, "periods"), do.call(rbind, lapply(schemes, row_of, periods)))
}
