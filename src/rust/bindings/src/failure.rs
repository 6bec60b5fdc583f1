//! Failures as the lists that R's `backend()` raises.

use extendr_api::prelude::{List, list};
use locsvar_core::error::Error;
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
        let (class, cause, numbers): (&str, &str, Vec<f64>) = match &error {
            Error::Interrupted => ("interrupt", "interrupt", vec![]),
            Error::BadData(_) => ("bad_data", "data", vec![]),
            Error::BadArgument(_) => ("bad_argument", "argument", vec![]),
            Error::ZeroImpact { variable, shock } => {
                ("bad_argument", "zero_impact", vec![*variable as f64, *shock as f64])
            }
            Error::NotPositiveDefinite { .. } => ("bad_data", "not_positive_definite", vec![]),
            Error::UnitRoot => ("bad_restriction", "unit_root", vec![]),
        };
        list!(class = class, cause = cause, message = error.to_string(), numbers = numbers)
    }
}
