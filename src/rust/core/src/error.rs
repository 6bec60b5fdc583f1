//! Failures that R turns into classed conditions. Indices start at zero; R adds the user's names.

#[derive(Debug, Clone, PartialEq, thiserror::Error)]
pub enum Error {
    #[error("The computation was interrupted.")]
    Interrupted,
    /// A cause that needs none of the user's names, as a whole sentence.
    #[error("{0}")]
    BadData(String),
    #[error("{0}")]
    BadArgument(String),
    #[error("Shock {} has no impact on variable {}.", shock + 1, variable + 1)]
    ZeroImpact { variable: usize, shock: usize },
    #[error("The covariance matrix of regime {} is not positive definite.", regime + 1)]
    NotPositiveDefinite { regime: usize },
    #[error("The VAR has a unit root, so its long-run responses do not exist.")]
    UnitRoot,
    #[error("The restrictions contradict each other.")]
    Contradictory { restrictions: Vec<usize> },
    #[error("No invertible structure meets the restrictions.")]
    Impossible { restrictions: Vec<usize> },
    #[error("A shock of interest is only set-identified.")]
    NotIdentified,
    #[error("Shocks that are only set-identified are restricted further.")]
    FreeShocksConstrained { restriction: Option<usize> },
    #[error("At this reduced form a continuum of structures meets the restrictions.")]
    Continuum { shocks: Vec<usize> },
    #[error("Two shocks have the same variance ratio.")]
    TiedRatios { shocks: Vec<usize> },
    #[error("The model needs {paths} paths.")]
    TooManyPaths { paths: f64 },
    #[error("The shocks can be labelled in up to {count} ways.")]
    TooManyLabellings { count: f64 },
    #[error("No start led to a maximum of the likelihood under the restrictions.")]
    NoMaximum,
    #[error("The model is over-identified, so draws of the reduced form do not meet it.")]
    OverIdentified { count: usize },
}

pub type Result<T> = std::result::Result<T, Error>;
