//! Failures as the lists that R's `backend()` raises.

use extendr_api::prelude::{List, list};
use locsvar_core::error::{Error, Obstacle};
use std::any::Any;

#[derive(Debug)]
pub enum Failure {
    Core(Error),
    /// R passed something that its own checks should have refused, or Rust panicked.
    Internal(String),
}

pub type Outcome<T> = Result<T, Failure>;

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Core(error)
    }
}

impl Failure {
    pub fn from_panic(panic: &(dyn Any + Send)) -> Self {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        Self::Internal(text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("unknown").into())
    }

    /// `class` ends the condition's class; `cause` and `numbers` let R reword it with names.
    pub fn into_list(self) -> List {
        let error = match self {
            Self::Core(error) => error,
            Self::Internal(message) => {
                return list!(class = "internal", cause = "internal", message = message);
            }
        };
        let listed = |indices: &[usize]| indices.iter().map(|&index| index as f64).collect();
        let (class, cause, numbers): (&str, &str, Vec<f64>) = match &error {
            Error::Interrupted => ("interrupt", "interrupt", vec![]),
            Error::BadData(_) => ("bad_data", "data", vec![]),
            Error::BadArgument(_) => ("bad_argument", "argument", vec![]),
            Error::ZeroImpact { variable, shock } => {
                ("bad_argument", "zero_impact", vec![*variable as f64, *shock as f64])
            }
            Error::NotPositiveDefinite { .. } => ("bad_data", "not_positive_definite", vec![]),
            Error::UnitRoot => ("bad_restriction", "unit_root", vec![]),
            Error::Contradictory { restrictions } => {
                ("bad_restriction", "contradictory", listed(restrictions))
            }
            Error::Impossible { restrictions } => {
                ("bad_restriction", "impossible", listed(restrictions))
            }
            Error::NotIdentified => ("not_identified", "not_identified", vec![]),
            Error::FreeShocksConstrained { restriction } => {
                ("not_identified", "free_shocks", listed(restriction.as_slice()))
            }
            Error::Continuum { shocks } => ("not_identified", "continuum", listed(shocks)),
            Error::TiedRatios { shocks } => ("not_identified", "tied_ratios", listed(shocks)),
            Error::TooManyPaths { paths } => ("too_large", "paths", vec![*paths]),
            Error::TooManyLabellings { count } => ("too_large", "labellings", vec![*count]),
            Error::NoMaximum => ("no_solution", "no_maximum", vec![]),
            Error::EmptyRegime => ("bad_data", "empty_regime", vec![]),
            Error::Unbounded => ("bad_data", "unbounded", vec![]),
            Error::OverIdentified { count } => {
                ("bad_argument", "over_identified", listed(&[*count]))
            }
            Error::Unsupported(obstacle) => match obstacle {
                Obstacle::OverIdentifiedPart => ("not_identified", "over_identified_part", vec![]),
                Obstacle::MixedComponents | Obstacle::NoOrder => {
                    ("not_identified", "cannot_draw", vec![])
                }
                Obstacle::NoVolumeElement | Obstacle::HiddenEquality | Obstacle::TooThinToWeigh => {
                    ("bad_argument", "cannot_weigh", vec![])
                }
            },
        };
        list!(class = class, cause = cause, message = error.to_string(), numbers = numbers)
    }
}
