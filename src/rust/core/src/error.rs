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
}

pub type Result<T> = std::result::Result<T, Error>;
