# The paper's New-Keynesian model on US data. Writes its figure to the file given.

library(locsvar)

model <- reduced_form(us_quarterly, p = 2)
nk <- restrictions(
  A0["supply", "ffr"] == 0,
  A0["demand", "infl"] == 0,
  A0["policy", "gap"] == 0,
  shocks = c("supply", "demand", "policy")
)
fit <- sample_svar(model, nk, draws = 2000, seed = 1)
irfs <- impulse_responses(fit, shocks = "policy")

for (step in list(identification(model, nk), solve_svar(model, nk), fit, irfs)) {
  writeLines("")
  print(step)
}

figure <- autoplot(irfs, type = "draws") + ggplot2::labs(
  title = "Two stories that fit the data equally well",
  subtitle = "Responses to a monetary policy shock", x = "Quarters"
)
file <- commandArgs(trailingOnly = TRUE)
ggplot2::ggsave(file, figure, width = 9, height = 4, dpi = 110)
writeLines(c("", paste("The figure is in", file)))
