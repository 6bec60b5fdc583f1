//! What a distribution of the shocks offers to the search and to the bootstrap.

use crate::random::Generator;
use dense::Matrix;
use std::ops::Range;

/// Parameters in the user's units, by the names that R shows.
pub type Named = Vec<(String, Vec<f64>)>;

/// The logarithm of a variance ratio stays within this.
pub(super) const LOG_RATIO: [f64; 2] = [-18.0, 18.0];

/// The shocks' variances over the sample. A law without regimes has one.
pub struct Paths {
    /// Periods by regimes: each regime's weight or probability.
    pub shares: Matrix,
    /// Shocks by regimes: the variances, which are 1 in the first.
    pub ratios: Matrix,
    /// Periods by shocks.
    pub variances: Matrix,
}

impl Paths {
    pub(super) fn mixed(shares: Matrix, ratios: Matrix) -> Self {
        Self { variances: dense::product(shares.as_ref(), ratios.transpose()), shares, ratios }
    }

    pub(super) fn constant(shocks: &Matrix) -> Self {
        Self::mixed(Matrix::ones(shocks.nrows(), 1), Matrix::ones(shocks.ncols(), 1))
    }
}

/// What the data must show for a law to identify the shocks.
pub enum Evidence {
    /// The shocks are independent, and at most one is normal (Comon, 1994).
    AnyShape,
    /// The same, for a law that can use no departure from the normal but fat tails.
    FatTails,
    /// The variances are not proportional across these regimes.
    Regimes(Vec<Range<usize>>),
    /// Their proportions drift along this order of the periods, or along time.
    Drift(Option<Vec<usize>>),
}

impl Evidence {
    pub fn is_non_normality(&self) -> bool {
        matches!(self, Self::AnyShape | Self::FatTails)
    }
}

/// A first guess at the regimes, from which a start takes its variances.
pub struct Guess {
    /// Periods by regimes.
    pub shares: Matrix,
    pub shared: Vec<f64>,
}

/// The parameters are blocks with one number for each shock, and then those that all shocks share.
pub trait Law: Send + Sync {
    /// The range of each block.
    fn own_bounds(&self) -> Vec<[f64; 2]>;

    fn shared_bounds(&self) -> Vec<[f64; 2]> {
        Vec::new()
    }

    /// The log density of `shocks`, periods by shocks. Its derivatives with respect to them and to
    /// the parameters overwrite `slopes` and `gradient`.
    fn log_density(
        &self,
        shocks: &Matrix,
        parameters: &[f64],
        slopes: &mut Matrix,
        gradient: &mut [f64],
    ) -> f64;

    fn paths(&self, shocks: &Matrix, _parameters: &[f64]) -> Paths {
        Paths::constant(shocks)
    }

    fn named(&self, parameters: &[f64]) -> Named;

    /// The inverse of [`Law::named`].
    fn unnamed(&self, value_of: &dyn Fn(&str) -> Vec<f64>) -> Vec<f64>;

    /// What tells whether the data separate two shocks.
    fn evidence(&self) -> Evidence;

    /// If not, it is a measure of dependence, which has kinks and compares rotations only.
    fn is_likelihood(&self) -> bool {
        true
    }

    /// Whether the regimes are estimated, so that one can empty or fit its few periods exactly.
    fn finds_regimes(&self) -> bool {
        false
    }

    /// The blocks to start from, given the shocks' variances in each regime.
    fn own_start(&self, ratios: &Matrix, _generator: &mut Generator) -> Vec<f64> {
        dense::entries(ratios).skip(ratios.nrows()).map(f64::ln).collect()
    }

    /// Guess number `index`, from whitened residuals.
    fn guess(&self, residuals: &Matrix, _index: usize, _generator: &mut Generator) -> Guess {
        Guess { shares: Matrix::ones(residuals.nrows(), 1), shared: Vec::new() }
    }

    /// Guesses that are worth trying again on the residuals of a good fit.
    fn promising(&self, _residuals: &Matrix) -> Vec<Guess> {
        Vec::new()
    }

    /// Numbers regimes that have no order of their own. `unmixing` is `B⁻¹`.
    fn order_regimes(&self, _unmixing: &mut Matrix, _parameters: &mut [f64]) {}

    /// The name of a bound that the parameters have reached, if it casts doubt on the fit.
    fn reached_bound(&self, _parameters: &[f64]) -> Option<&'static str> {
        None
    }

    /// For hidden states, the paths that follow if the shocks in `set` move in proportion. They know
    /// the size of those shocks but not their direction, so a test can ask whether that changes.
    fn blind_paths(&self, _shocks: &Matrix, _parameters: &[f64], _set: &[usize]) -> Option<Paths> {
        None
    }

    /// The weights of generalised least squares, periods by shocks.
    fn precisions(&self, paths: &Paths) -> Matrix {
        let variances = &paths.variances;
        Matrix::from_fn(variances.nrows(), variances.ncols(), |t, j| variances[(t, j)].recip())
    }

    /// The variances that a bootstrap sample has, where the fit leaves them uncertain.
    fn draw_variances(&self, _: &Matrix, _: &[f64], _: &mut Generator) -> Option<Matrix> {
        None
    }

    /// Turns innovations of unit variance into shocks.
    fn scale_innovations(&self, innovations: &mut Matrix, variances: &Matrix, _parameters: &[f64]) {
        for j in 0..innovations.ncols() {
            let pairs = innovations.col_as_slice_mut(j).iter_mut().zip(variances.col_as_slice(j));
            pairs.for_each(|(value, variance)| *value *= variance.sqrt());
        }
    }
}

/// Shocks by regimes, from the blocks of log ratios that start `parameters`.
pub(super) fn ratio_matrix(parameters: &[f64], shocks: usize, regimes: usize) -> Matrix {
    let ratio = |j: usize, later: usize| parameters[later * shocks + j].exp();
    Matrix::from_fn(shocks, regimes, |j, r| r.checked_sub(1).map_or(1.0, |later| ratio(j, later)))
}

/// The logarithm of a product costs far less than that of each factor.
pub(super) fn sum_of_logs(values: &[f64]) -> f64 {
    values.chunks(12).map(|chunk| chunk.iter().product::<f64>().ln()).sum()
}
