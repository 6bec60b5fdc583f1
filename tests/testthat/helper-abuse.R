# Wrong values of every kind, and calls that mix them into valid ones.

odd_names <- c(
  "gdp %s %d", "{x}", "\u03c0", "a`b", "it's \"q\"", "a\\b", "two\nlines", "1", "NA", "others"
)

junk_values <- function() {
  list(
    NULL, NA, NA_real_, NA_character_, NaN, Inf, -Inf, TRUE, FALSE, c(TRUE, NA), 0, 1, 2L, 3, -1,
    0.5, 0.999999, 1e-320, 1e-150, 1e15, 1e308, -1e308, 2^31, 1i, as.raw(1), c(1, 2), c(0.5, NA),
    1:3, c(a = 1), c(ffr = 0), c(ffr = 1e308), c(ffr = 0.25), numeric(), character(), "", "ffr",
    "policy", "%s%n", "{stop()}", "\xff", c("ffr", "ffr"), odd_names[1:3], c(policy = "ffr"),
    "block", "ml", "fixed", "none", "both", "structure", "impact", "signs", "interval", "draws",
    "1970Q1", "joint", "robust", "outer",
    factor("ffr"), as.Date("1975-01-01"), Sys.time()[NA], list(), list(1, "a"),
    list(NULL), list(diag(3), diag(3)), list(response = "infl", shock = "policy", horizon = 0),
    list(response = NA, shock = 9, horizon = -1), data.frame(), data.frame(a = 1:3, b = "x"),
    us_quarterly[1:70, ], matrix(1), diag(3), diag(NA, 3), diag(1e300, 3), matrix(0, 3, 3),
    matrix(NA, 3, 3), matrix(0, 0, 0), matrix("a", 3, 3), matrix(list(1), 3, 3), matrix(1:6, 2),
    array(1, 1), array(1, c(3, 3, 2)), sin(1:70), stats::ts(sin(1:70)), I(2),
    as.difftime(1, units = "days"), function(solution) 1, emptyenv(), y ~ x,
    structure(list(), class = "varest"), structure(list(), class = "svarest"),
    structure(1, class = "vec2var"), structure(1, class = "bvar"),
    structure(1, class = "PosteriorBSVAR"), structure(list(), class = "locsvar_model")
  )
}

# A valid value with one thing wrong in it.
spoil <- function(x) {
  if (is.data.frame(x)) {
    column <- pick(seq_along(x))
    return(switch(pick(1:4),
      x[seq_len(pick(0:8)), ],
      stats::setNames(x, pick(c(odd_names, "", NA), ncol(x))),
      replace(x, column, list(rep_len(spoil(as.double(x[[column]])), nrow(x)))),
      x[c(column, pick(seq_along(x)))]
    ))
  }
  if (!is.numeric(x) || length(x) == 0) {
    return(x)
  }
  extreme <- pick(c(NA, Inf, 0, -1, 1e300, 1e-300, 1e150, 1e-150, 1e12))
  switch(pick(1:3), replace(x, pick(seq_along(x)), extreme), x * extreme, x[-1])
}

random_restriction <- function() {
  index <- function() {
    pick(
      c(rep(1:3, 8), "", "-1", "0", "4", "1:3", "2:1", "'ffr'", "others", "NA", "1e9", "c()", "1.5",
        "'1980Q1'")
    )
  }
  term <- function() {
    arity <- c(
      A0 = 2, impact = 2, A0 = 2, impact = 2, long_run = 2, irf = 3, cum_irf = 3, A = 3, proxy = 2
    )
    arity <- pick(
      c(arity, arity, variance_rank = 1, variance_ratio = 1, proxy_rank = 2, irf = 2, unknown = 1,
        shock = 2, contribution = 3, contribution = 4, variance_share = 3)
    )
    regime <- if (stats::runif(1) < 0.1) paste("regime =", index())
    paste0(names(arity), "[", toString(c(replicate(arity, index()), regime)), "]")
  }
  number <- function() pick(c(0, 0, 0, 0, 0.3, -1, 2, 1e-300, 1e300, 1e-12, 1e12, Inf))
  side <- function() {
    if (stats::runif(1) < 0.7) {
      term()
    } else if (stats::runif(1) < 0.3) {
      paste0(pick(c("abs", "sum")), "(", side(), ")")
    } else {
      paste(side(), pick(c("+", "-", "/", "*")), pick(c(term(), number())))
    }
  }
  operator <- pick(c(rep("==", 6), ">=", ">=", "<=", "<", "%in%", "!="))
  text <- paste(side(), operator, if (stats::runif(1) < 0.8) number() else side())
  if (stats::runif(1) < 0.05) {
    paste(pick(strsplit(text, "")[[1]], nchar(text) - 1), collapse = "")
  } else {
    text
  }
}

# NULL if `code` gives a result that prints, or an error of the package's own; otherwise the fault.
abuse_fault <- function(code) {
  describe <- function(condition) {
    expected <- c("locsvar_error", "locsvar_warning")
    if (!inherits(condition, expected) || inherits(condition, "locsvar_internal")) {
      conditionMessage(condition)
    }
  }
  show <- function(value) {
    if (inherits(value, "ggplot")) ggplot2::ggplot_build(value) else print(value)
  }
  tryCatch(
    suppressMessages(suppressWarnings(classes = "locsvar_warning", {
      value <- code
      if (!inherits(value, c("svarest", "data.frame"))) {
        utils::capture.output(invisible(show(value)))
      }
      NULL
    })),
    error = describe, warning = describe
  )
}

# Calls an export with one or two arguments wrong, foreign or missing.
abuse_export <- function(name, calls, objects) {
  arguments <- calls[[name]]
  formal <- names(formals(if (name == "autoplot") autoplot.locsvar_result else name))
  formal <- setdiff(formal, "object")
  targets <- pick(formal, min(pick(c(1, 1, 2)), length(formal)))
  for (target in targets) {
    value <- switch(
      pick(c(1, 1, 1, 2, 3)), pick(junk_values()), pick(objects), list(spoil(arguments[[target]]))
    )
    if (target == "...") {
      arguments <- c(arguments, unname(value))
    } else if (stats::runif(1) < 0.03 && target != "draws") {
      arguments[[target]] <- NULL
    } else {
      arguments[target] <- value
    }
  }
  fault <- abuse_fault(do.call(name, arguments))
  if (!is.null(fault)) {
    given <- vapply(arguments[names(arguments) %in% targets], describe_value, "")
    paste0(name, "(", toString(paste(names(given), given, sep = " = ")), "): ", fault)
  }
}

# Takes random restriction strings as far as they go.
abuse_restrictions <- function(objects) {
  text <- c(
    pick(c("A0[1, 3] == 0", "A0[2, 1] == 0", "A0[3, 2] == 0"), pick(1:3)),
    replicate(pick(1:2), random_restriction())
  )
  model <- objects[[pick(c("model", "model", "model_with_break", "model_with_proxy"))]]
  shocks <- pick(list(NULL, NULL, "ffr", odd_names[pick(1:10, 3)]))[[1]]
  written <- function() {
    restrictions(
      text, shocks = shocks, normalize = pick(c("A0", "impact", "signs")), changes = "structure"
    )
  }
  faults <- c(
    abuse_fault(identification(3, written())),
    abuse_fault(solve_svar(model, written(), pick(c("plugin", "ml")))),
    abuse_fault(identified_set(model, written())),
    abuse_fault(summary(sample_svar(model, written(), 2, burn = 2, seed = 1)))
  )
  if (length(faults) > 0) paste0(paste(text, collapse = "; "), ": ", faults[1])
}
