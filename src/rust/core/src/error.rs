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
    #[error("From every start, a regime emptied.")]
    EmptyRegime,
    #[error("From every start, the likelihood rose without bound.")]
    Unbounded,
    #[error("The model is over-identified, so draws of the reduced form do not meet it.")]
    OverIdentified { count: usize },
    #[error("{0}")]
    Unsupported(Obstacle),
}

/// Why a continuous identified set cannot be treated correctly.
#[derive(Debug, Clone, Copy, PartialEq, thiserror::Error)]
pub enum Obstacle {
    #[error("Part of the model is over-identified, so the reduced form meets it only by chance.")]
    OverIdentifiedPart,
    #[error("The equalities' solutions have components of different kinds, which no prior weighs.")]
    MixedComponents,
    #[error("The equalities on the set-identified shocks cannot be met one shock after another.")]
    NoOrder,
    #[error("The joint prior is not defined for equalities on proxies, or beside a break.")]
    NoVolumeElement,
    #[error("Some inequalities can hold only as equalities, which the joint prior must know of.")]
    HiddenEquality,
    #[error("The set is too thin, in too many dimensions, for the joint prior to find its volume.")]
    TooThinToWeigh,
}

pub type Result<T> = std::result::Result<T, Error>;
