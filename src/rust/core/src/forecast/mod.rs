//! Forecasts, scenarios and counterfactuals.

mod counterfactual;
mod predictive;
mod scenario;

pub use counterfactual::counterfactual;
pub use predictive::{Outlook, Predictive};
pub use scenario::{Condition, Scenario};
