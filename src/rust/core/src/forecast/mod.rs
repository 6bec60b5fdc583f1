//! Forecasts, scenarios and counterfactuals.
