template:
  bootstrap: 5

reference:
  - title: Estimate the reduced form
    contents:
      - reduced_form
      - select_lags
      - test_cointegration
      - reduced_form_at
      - reduced_form_draws
      - locsvar_model
  - title: Find and test a break
    contents: [find_break, test_variance_ratios]
  - title: Separate the shocks by their distribution
    contents: [separate_shocks]
  - title: State and check the restrictions
    contents: [restrictions, cholesky_restrictions, ab_restrictions, identification]
  - title: Find every solution
    contents: [solve_svar, identified_set, completeness, lr_test]
  - title: Draw
    contents: [sample_svar, bootstrap_svar, plausibility]
  - title: Choose a prior
    contents: [prior_flat, prior_structural, marginal_likelihood]
  - title: Compute results
    contents:
      - impulse_responses
      - variance_decomposition
      - historical_decomposition
      - structural_shocks
      - structural_parameters
      - locsvar_result
  - title: Forecast
    contents: [predict.locsvar_model, scenario, counterfactual, autoplot.locsvar_scenario]
  - title: Summarise and plot
    contents:
      - solution_bands
      - confidence_sets
      - weak_proxy_sets
      - hpd_regions
      - projection_sets
      - robust_regions
      - prior_informativeness
      - autoplot.locsvar_result
  - title: Work with other packages
    contents: [as_svarest, other-generics, tidiers]
  - title: Data
    contents: [us_quarterly, us_monthly]

articles:
  - title: Guides
    navbar: ~
    contents:
      - locsvar
      - bands
      - identification
      - sign-restrictions
      - statistical-identification
      - coming-from-vars
      - new-keynesian
      - monetary-policy
