test_that("a comparison means what R makes of it on real arrays", {
  withr::local_seed(1)
  names <- c("infl", "gap", "ffr")
  random <- function() matrix(rnorm(9) / 3, 3, dimnames = list(names, names))
  impact <- random()
  lags <- list(random(), random())
  proxy_cov <- matrix(rnorm(6), 2, dimnames = list(c("z", "w"), names))
  paths <- list(impact, lags[[1]] %*% impact)
  paths[[3]] <- lags[[1]] %*% paths[[2]] + lags[[2]] %*% impact
  paths[[4]] <- lags[[1]] %*% paths[[3]] + lags[[2]] %*% paths[[2]]
  # Horizon 0 is left out of these arrays, so that horizon h is at position h.
  arrays <- list(
    impact = impact, A0 = solve(impact), irf = simplify2array(paths[-1]),
    A = simplify2array(lapply(lags, function(lag) solve(impact, lag))),
    cum_irf = simplify2array(Reduce(`+`, paths, accumulate = TRUE)[-1]),
    long_run = solve(diag(3) - lags[[1]] - lags[[2]], impact),
    proxy = t(solve(impact, t(proxy_cov)))
  )
  k <- 2.5
  picked <- c("ffr", "infl")
  strings <- c(
    "A0['gap', 'ffr'] == 0", "impact[, 2] >= c(1, 2, 3)", "irf[picked, -1, 1:3] <= 0.5",
    "A[1, , ] > A0[2, 3] * k", "A[2, 3, -1] < -(k - 1) * (cum_irf[1, 2, 3] - 4) / 3",
    "long_run[1:2, 3] - impact[3, 2:1] == k", "proxy['w', -2] + 1 >= 2 * proxy[1, 1:2]",
    "A0[1, 3] / A0[1, 1] == -k", "3 <= 2 * (impact[1, ] + 1) / (irf[2, , 2] - k) - 1",
    "1 / A0[2, 2] > -c(1, k)", "-(impact[1, 1] / impact[2, 1]) / -2 < +4",
    "impact[c(TRUE, FALSE, TRUE), k * 2 - 4] > 0"
  )
  model <- outline_model(proxy_cov = proxy_cov)
  for (string in strings) {
    expr <- str2lang(string)
    written <- eval(bquote(restrictions(.(expr))))
    expect_identical(restrictions(string), written)
    scheme <- compile_restrictions(written, model)
    operator <- as.character(expr[[1]])
    difference <- c(eval(expr[[2]], arrays)) - c(eval(expr[[3]], arrays))
    expected <- unname(difference) * if (operator %in% c("<", "<=")) -1 else 1
    expect_equal(unname(restriction_values(scheme, list(impact), lags, proxy_cov)), expected)
    relation <- c("==" = "zero", ">=" = "at_least", "<=" = "at_least", ">" = "above", "<" = "above")
    expect_identical(unique(scheme$relation), relation[[operator]])
    # Each scalar's text is a restriction that says the same.
    again <- compile_restrictions(restrictions(scheme$text), model)
    values <- restriction_values(again, list(impact), lags, proxy_cov)
    expect_equal(unname(values), expected, tolerance = 1e-5)
  }
})

test_that("every reference solution satisfies its compiled restrictions", {
  cases <- jsonlite::read_json(shared_path("cases", "solutions.json"))
  as_matrix <- function(rows) do.call(rbind, lapply(rows, unlist))
  for (case in cases) {
    Sigma <- lapply(case$Sigma, as_matrix)
    model <- reduced_form_at(Sigma, lapply(case$lags, as_matrix), as_matrix(case$proxy_cov))
    scheme <- compiled(case$restrictions, changes = "structure", model = model)
    expect_length(scheme$text, length(case$restrictions))
    for (solution in case$impact) {
      values <- restriction_values(scheme, lapply(solution, as_matrix), model$lags, model$proxy_cov)
      tolerance <- 1e-6 / min(1, sqrt(diag(Sigma[[1]])))
      expect_true(all(ifelse(scheme$relation == "zero", abs(values) < tolerance, values >= 0)))
    }
  }
})

test_that("the caller's values are stored at once, and nothing else is", {
  calibrated <- list()
  for (value in 1:2) {
    calibrated[[value]] <- restrictions(impact[value, 1] == sqrt(value), "A0[1, 2] == value")
  }
  expect_equal(compile_restrictions(calibrated[[1]], outline_model())$constant, c(-1, -1))
  inside <- function(k, ...) restrictions("impact[1, 1] == k", ...)
  k <- 7
  both <- inside(3, impact[2, 1] == k)
  expect_equal(compile_restrictions(both, outline_model())$constant, c(-3, -7))
  embraced <- function(term) restrictions({{ term }} >= 0)
  expect_identical(embraced(impact[1, 1] - k), restrictions(impact[1, 1] - 7 >= 0))
  expect_setequal(rapply(unclass(both), typeof), c("character", "double"))
})

test_that("the caller's own objects with the names of terms do no harm", {
  A <- 2
  A0 <- impact <- matrix(1:9, 3)
  irf <- list(impact = impact)
  expect_identical(
    restrictions(A0[A, impact[1, 1]] == A * irf$impact[2, 2], impact[1, 1] > !!impact[3, 3]),
    restrictions(A0[2, 1] == 10, impact[1, 1] > 9)
  )
  expect_refused(restrictions(A0[1, 1] == A[1]), "To use your own `A`")
  expect_refused(restrictions(A0[1, 2] <- 0), "not a comparison")
  expect_identical(A0, matrix(1:9, 3))
  others <- 2:3
  terms <- compiled(impact[others, others] == 0, shocks = 3)$terms
  expect_identical(c(terms$index, terms$shock), c(2:3, 2:3, 1L, 1L, 2L, 2L))
})

test_that("strings come from any expression, and comparisons from lists", {
  expected <- restrictions(A0[1, 2] == 0, A0[1, 3] == 0)
  strings <- c(a = "A0[1, 2] == 0", b = "A0[1, 3] == 0")
  expect_identical(restrictions(strings), expected)
  expect_identical(restrictions(as.list(strings), NULL, character()), expected)
  expect_identical(restrictions(sprintf("A0[1, %d] == 0", 2:3)), expected)
  expect_identical(restrictions(c(A0[1, 2] == 0, strings[2]), ), expected)
  expect_identical(restrictions("A0[1, 2] == 0; A0[variable = 3, 1] == 0"), expected)
  expect_identical(do.call(restrictions, unname(as.list(strings))), expected)
})

test_that("a string is never run", {
  ran <- FALSE
  mark <- c <- `+` <- function(...) ran <<- TRUE
  code <- list(
    "mark()", "A0[1, 2] == mark()", "A0[mark(), 2] == 0", "A0[1, 2] == 0; mark()",
    "A0[1, 2, regime = mark()] == 0", "A0[1, 2] == (mark)()", "A0[1, 2] == c(1, mark())",
    "A0[1, 2] == (ran <- TRUE)", "A0[1, 2] == !!mark()", "A0[1, 2] == base::pi",
    "mark(A0[1, 2]) > 0",
    "A0[1, 2] == mark", "A0[1, 2] == c(1, )", "A0[1, 2] == ran[mark()]", "A0[1, 2] == function() 1"
  )
  for (string in code) {
    expect_error(restrictions(string), class = "locsvar_bad_restriction")
  }
  expect_identical(compiled("A0[1, c(1, 1 + 1)] == 0")$terms$index, 1:2)
  expect_false(ran)
})

test_that("a faulty restriction is named, with its fault", {
  faults <- c(
    "A0[1, 2] * A0[2, 1] == 0" = "multiplies terms", "A0[1, 2]^2 == 1" = "applies `^`",
    "A0[1, 2]/A0[1, 1] == A0[2, 2]" = "combines a ratio", "A0[1, 2]/0 == 1" = "divides by zero",
    "1/(1/A0[1, 1]) == 1" = "ratio within", "A0[1, 2] != 0" = "not a comparison",
    "B[1, 2] == 0" = "no term", "A0[1] == 0" = "A0[shock, variable]", "A0[1, 2] == NA" = "finite",
    "A0[1, 2] < Inf" = "finite", "A0[1, 2] == \"a\"" = "finite", "A0[1.5, 2] == 0" = "positions",
    "A0[0, 2] == 0" = "starts at 1", "A[1, 2, 0] == 0" = "contemporaneous", "A0[NA, 2] > 0" = "NA",
    "A0[c(-1, 2), 2] == 0" = "mixes", "irf[1, 1, -1] > 0" = "start at 0",
    "irf[1, 1, ] > 0" = "cannot be empty", "A0[1, 2, regim = 1] == 0" = "is written",
    "A0[supply, 2] == 0" = "in quotes", "A0[1, 2] %in% 1:2" = "set of ranks",
    "variance_ratio[1] == 2" = "data fix", "A0[1, 2]" = "comparison",
    "A0[\"gdp\", 1] == 0" = "no shock called \"gdp\"", "A0[1, 4] == 0" = "no variable 4",
    "A0[1, -4] == 0" = "no variable 4", "A[1, 1, 3] == 0" = "has 2 lags",
    "A0[1, -3:-1] == 0" = "picks none", "A0[1, ] == A0[2, 1:2]" = "3 and 2 elements",
    "impact[1, others] == 0" = "there are none", "proxy[1, 1] == 0" = "no proxies",
    "variance_rank[1] == 1" = "heteroskedastic", "A0[1, 2, regime = 2] == 0" = "has 1 regime"
  )
  for (string in names(faults)) {
    expect_refused(compiled(string), faults[[string]])
    expect_refused(compiled(string), string)
    expect_refused(eval(bquote(compiled(.(str2lang(string))))), faults[[string]])
  }
  for (string in c("", NA, "A0[1, 2] = 0", "A0[1, 2 == 0", "0 < A0[1, 2] < 1", "A0[\"\xff\", 1")) {
    expect_error(restrictions(string), class = "locsvar_bad_restriction")
  }
  expect_refused(restrictions(diag(3)), "pattern matrix goes in")
  expect_refused(restrictions(normalise = "A0"), "`normalise`", "locsvar_bad_argument")
  expect_refused(restrictions(changes = "all"), "`changes`", "locsvar_bad_argument")
  expect_refusal(compile_restrictions("A0[1, 2] == 0", outline_model()), "`restrictions`")
})

test_that("limits are enforced, and a long sum is within them", {
  too_large <- function(code, text) expect_refused(code, text, "locsvar_too_large")
  too_large(restrictions(paste0(strrep("(", 200), "A0[1, 2]", strrep(")", 200), " == 0")), "nests")
  too_large(restrictions(paste0(strrep("-", 5000), "A0[1, 2] == 0")), "nests")
  too_large(restrictions(paste0("A0[1, 2] == ", strrep("-", 5000), "1")), "nests")
  too_large(restrictions(paste0(strrep("A0[1, 2] + ", 1e5), "1 == 0")), "characters")
  too_large(restrictions(irf[1, 1, 1e6] > 0), "horizon")
  too_large(restrictions(irf[1, 1, 0:1e9] > 0), "terms in all")
  too_large(restrictions("irf[1, 1, 0:1e15] > 0"), "terms in all")
  too_large(restrictions(rep("irf[1, 1, 0:9999] > 0", 11)), "terms in all")
  too_large(compiled(irf[, , 0:9999] > 0, irf[, , 0:9999] < 9), "terms in all")
  sum <- paste(paste0("irf[1, 1, ", 1:300, "]", collapse = " + "), "> 0")
  expect_identical(compiled(sum)$terms$step, 1:300)
})

test_that("`shocks` renames and selects, and never moves a shock", {
  chosen <- function(shocks) unname(compiled(shocks = shocks)[c("shocks", "selected")])
  expect_identical(chosen(c("s", "d", "ffr")), list(c("s", "d", "ffr"), 1:3))
  expect_identical(chosen(c("ffr", "infl", "gap")), list(c("infl", "gap", "ffr"), c(3L, 1L, 2L)))
  expect_identical(chosen(c(policy = "ffr", "infl")), list(c("infl", "gap", "policy"), c(3L, 1L)))
  expect_identical(chosen(c(policy = 3)), list(c("infl", "gap", "policy"), 3L))
  expect_refused(chosen("policy"), "c(policy = \"ffr\")")
  expect_refused(chosen(c(policy = "rate")), "no variable called \"rate\"")
  expect_refused(chosen(c(gap = "ffr")), "more than one shock")
  expect_refused(chosen(c("a", "a", "b")), "more than one shock")
  expect_refused(chosen(c("gap", "infl", "policy")), "another variable's shock")
  expect_refused(chosen(c("a", NA, "b")), "`shocks`", "locsvar_bad_argument")
})

test_that("patterns are read by position or by name", {
  pattern <- rbind(c(NA, NA, 0), c(0.5, NA, NA), NA)
  shocks <- c("s", "d", "m")
  expect_identical(
    compiled(A0 = pattern, long_run = pattern, shocks = shocks),
    compiled(
      A0[1, 3] == 0, A0[2, 1] == 0.5, long_run[1, 3] == 0, long_run[2, 1] == 0.5,
      shocks = shocks
    )
  )
  named <- structure(pattern, dimnames = list(shocks, outline_model()$variables))
  expected <- compiled(A0 = pattern, shocks = shocks)
  expect_identical(compiled(A0 = named[3:1, c(2, 3, 1)], shocks = shocks), expected)
  expect_identical(compiled(A0 = as.data.frame(named), shocks = shocks), expected)
  expect_length(compiled(impact = diag(NA, 3))$text, 6)
  expect_refused(compiled(impact = named, shocks = shocks), "Its rows are called")
  expect_refused(compiled(A0 = diag(NA, 2)), "2 by 2, but the model has 3")
  expect_refused(restrictions(A0 = pattern[-1, ]), "square")
  expect_refused(restrictions(A0 = lower.tri(pattern)), "logical")
  expect_refused(restrictions(A0 = pattern / 0), "Inf at [2, 1]")
  expect_refused(restrictions(A0 = pattern, impact = diag(2)), "differ in size")
})

test_that("restrictions hold in every regime unless they name one", {
  breaks <- outline_model(regimes = 3L)
  scheme <- compiled(
    impact[1, 2:3] == 0, A0[1, 1, regime = 1:2] > A0[1, 1, regime = 3],
    changes = "structure", model = breaks
  )
  expect_identical(scheme$regimes, 3L)
  expect_identical(scheme$terms$restriction, c(1:7, 7L, 8L, 8L))
  expect_identical(scheme$terms$regime, c(1:3, 1:3, 1L, 3L, 2L, 3L))
  expect_identical(scheme$terms$shock[1:6], rep(2:3, each = 3))
  expect_identical(scheme$text[2], "impact[\"infl\", \"gap\"] == 0 in regime 2")
  expect_refused(
    compiled(A0[1, 1] > A0[1, 1, regime = 3], changes = "structure", model = breaks), "Only some"
  )
  expect_true(compiled(model = breaks)$labelled)
  breaks$proxy_cov <- matrix(1, 1, 3, dimnames = list("z", NULL))
  expect_refused(compiled(proxy[1, 1] > 0, changes = "structure", model = breaks), "whole sample")
})

test_that("a heteroskedastic model has one structure", {
  model <- outline_model(
    regimes = 2L, proxy_cov = matrix(1, 1, 3, dimnames = list("z", NULL)),
    proxy_shares = t(c(0.3, 0.7))
  )
  scheme <- compiled(variance_rank[1:2] %in% c(1, 3), proxy_rank["z", 3] == 1, model = model)
  expect_identical(
    scheme[c("regimes", "normalize", "labelled", "proxy_shares", "relation", "allowed")],
    list(
      regimes = 1L, normalize = "signs", labelled = TRUE, proxy_shares = cbind(0.7),
      relation = c("one_of", "one_of", "zero"), allowed = list(c(1, 3), c(1, 3), double())
    )
  )
  expect_identical(compiled(irf[1, 1, 0:1] > 0, model = model)$terms$regime, c(1L, 1L))
  expect_refused(compiled(impact[1, 2] == 0, model = model), "over-identifies")
  expect_refused(compiled(irf[1, 2, 1, regime = 2] > 0, model = model), "same in all regimes")
  expect_refused(compiled(variance_rank[1] %in% 3:4, model = model), "from 1 to 3")
  model$lags_break <- TRUE
  expect_identical(compiled(irf[1, 1, 0:1] > 0, model = model)$terms$regime, c(1L, 1L, 2L))
  expect_identical(compiled(long_run[1, 1, regime = 2] > 0, model = model)$terms$regime, 2L)
})

test_that("without a model, the restrictions say what it must have", {
  bare <- function(...) compiled(..., model = list(variables = c("a", "b"), bare = TRUE))
  expect_identical(bare(A[1, 2, 7] == 0)$lags, 7L)
  expect_identical(bare()$regimes, 1L)
  expect_identical(bare(proxy[c("w", "z"), 1] == 0, proxy[4, 2] == 0)$terms$index, c(1L, 2L, 4L))
  expect_true(bare(variance_rank[1] == 1)$labelled)
  expect_true(bare(changes = "variances")$labelled)
  expect_identical(bare(changes = "structure")$regimes, 2L)
  expect_identical(bare(A0[1, 2, regime = 3] == 0, changes = "structure")$regimes, 3L)
})

test_that("odd names stay text", {
  model <- outline_model(variables = c("gdp %s {x}", "\u03c0", "a`b"))
  expect_identical(compiled("impact['gdp %s {x}', '\u03c0'] == 0", model = model)$terms$shock, 2L)
  expect_refused(compiled(impact["%d {y}", 1] == 0, model = model), "\"gdp %s {x}\"")
  withr::local_locale(c(LC_CTYPE = "C"))
  for (name in c("\u03c0", rawToChar(charToRaw("\u03c0")))) {
    scheme <- compiled(paste0("impact[1, '", name, "'] == 0"), model = model)
    expect_identical(scheme$terms$shock, 2L)
  }
})

test_that("the printout shows the stored values", {
  k <- 0.5
  shown <- restrictions(
    irf[-1, "policy", 0:3] <= 0, A0[3, ] / (A0[3, 3] - 1) > -k, proxy[1, others] == 0,
    impact = diag(NA, 3), shocks = c(policy = "ffr"), normalize = "impact"
  )
  expect_identical(capture.output(shown)[c(2:5, 7, 10:11)], c(
    "  irf[-1, \"policy\", 0:3] <= 0", "  A0[3, ] / (A0[3, 3] - 1) > -0.5",
    "  proxy[1, others] == 0", "Pattern of impact (* is free):", "[1,]    *    0    0",
    "Shocks: policy = ffr", "Normalisation: impact"
  ))
  expect_output(print(restrictions()), "No restrictions")
  expect_identical(summary(shown)$equality, c(FALSE, FALSE, TRUE, TRUE))
  expect_identical(nrow(summary(restrictions())), 0L)
})
