template:
  bootstrap: 5

reference:
  - title: Estimate the reduced form
    contents: [reduced_form, reduced_form_at, reduced_form_draws, locsvar_model]
  - title: Find and test a break
    contents: [find_break, test_variance_ratios]
  - title: State and check the restrictions
    contents: [restrictions, ab_restrictions, identification]
  - title: Find every solution
    contents: [solve_svar, identified_set, completeness, lr_test]
  - title: Draw
    contents: [sample_svar, bootstrap_svar, prior_flat, prior_structural, plausibility]
  - title: Compute results
    contents:
      - impulse_responses
      - variance_decomposition
      - historical_decomposition
      - structural_shocks
      - structural_parameters
      - locsvar_result
  - title: Summarise and plot
    contents:
      - hpd_regions
      - solution_bands
      - projection_sets
      - robust_regions
      - prior_informativeness
      - autoplot.locsvar_result
  - title: Work with other packages
    contents: [as_svarest, other-generics]
  - title: Data
    contents: [us_quarterly, us_monthly]

articles:
  - title: Guides
    navbar: ~
    contents: [identification, sign-restrictions, coming-from-vars, new-keynesian, monetary-policy]
