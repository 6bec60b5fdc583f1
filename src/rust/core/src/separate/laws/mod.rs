//! The distributions that separate shocks, each with its analytic derivatives.

mod distance;
mod garch;
mod markov;
mod regimes;
mod student;
mod transition;

pub use distance::DistanceCovariance;
pub use garch::Garch;
pub use markov::Markov;
pub use regimes::Regimes;
pub use student::StudentT;
pub use transition::Transition;
