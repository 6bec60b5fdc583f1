# The paper's New-Keynesian model, for the benchmarks that use it.

keynesian_model <- locsvar::reduced_form(locsvar::us_quarterly, p = 2)
keynesian_zeros <- locsvar::restrictions(
  A0["supply", "ffr"] == 0, A0["demand", "infl"] == 0, A0["policy", "gap"] == 0,
  shocks = c("supply", "demand", "policy")
)
