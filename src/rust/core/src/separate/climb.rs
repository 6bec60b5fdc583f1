//! From one start to a local maximum: BFGS on the structure, in turn with GLS on the coefficients.

use super::bfgs::{Bfgs, End};
use super::chart::{Chart, Space};
use super::law::Paths;
use super::sample::Sample;
use crate::error::Result;
use crate::monitor::Monitor;
use dense::Matrix;

const MOST_ROUNDS: usize = 600;
/// GLS forms its normal equations anew after this many rounds.
const FRESH_WEIGHTS: usize = 8;
/// Beyond these, an estimated regime owes its likelihood to periods that it fits exactly: the share
/// of its periods that the coefficients take up, and a shock's largest variance over its smallest.
const MOST_ABSORBED: f64 = 0.5;
const WIDEST_PATH: f64 = 1e6;
/// So does a regime with so few periods for each parameter of an equation, if a shock's variance in
/// it is this far below its median.
const PERIODS_PER_PARAMETER: f64 = 3.0;
const DEEPEST_DIP: f64 = 1e-3;
/// A shock that is this much smaller than the residuals is vanishing, and one that is this much
/// larger is nearly a combination of the others.
const VANISHING: f64 = 1e6;

/// A point of the search.
#[derive(Clone)]
pub(super) struct State {
    /// Turns the whitened residuals into shocks.
    pub unmixing: Matrix,
    pub parameters: Vec<f64>,
    /// How far the coefficients have moved, as in [`Sample::shifted`].
    pub shift: Option<Matrix>,
    /// The log likelihood of the whitened residuals, per period.
    pub value: f64,
    pub converged: bool,
    /// How many independent starts it stands for.
    pub starts: usize,
}

/// Why a climb gave no maximum.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Flaw {
    /// No structure near the start meets the equalities.
    Infeasible,
    EmptyRegime,
    Unbounded,
}

pub(super) type Outcome = std::result::Result<State, Flaw>;

pub(super) struct Climb<'a> {
    pub sample: &'a Sample<'a>,
    pub space: Space<'a>,
    pub monitor: &'a Monitor,
}

impl Climb<'_> {
    pub fn shocks(&self, state: &State) -> Matrix {
        dense::product(
            self.sample.shifted(state.shift.as_ref()).as_ref(),
            state.unmixing.transpose(),
        )
    }

    fn moves_coefficients(&self) -> bool {
        let held = matches!(self.space, Space::Restricted(equalities) if !equalities.are_static);
        self.sample.moves_coefficients() && !held
    }

    /// Minus the log likelihood per period, as a function of the chart's coordinates and the
    /// parameters.
    pub fn objective<'a>(
        &'a self,
        chart: &'a Chart,
        residuals: &'a Matrix,
    ) -> impl FnMut(&[f64], &mut [f64]) -> f64 + 'a {
        let (mut shocks, mut slopes) = (residuals.clone(), residuals.clone());
        let (count, size) = (residuals.nrows() as f64, chart.dimension());
        let mut evaluate = move |x: &[f64], gradient: &mut [f64]| {
            let unmixing = chart.at(&x[..size])?;
            dense::set_product(shocks.as_mut(), residuals.as_ref(), unmixing.transpose());
            let (by_coordinate, by_parameter) = gradient.split_at_mut(size);
            let density =
                self.sample.law().log_density(&shocks, &x[size..], &mut slopes, by_parameter);
            by_parameter.iter_mut().for_each(|slope| *slope /= -count);
            let mut by_entry = dense::inverse(unmixing.transpose())?;
            dense::add_product(
                by_entry.as_mut(),
                slopes.transpose(),
                residuals.as_ref(),
                count.recip(),
            );
            let pulled = chart.pull_back(&x[..size], &unmixing, &by_entry)?;
            by_coordinate.iter_mut().zip(pulled).for_each(|(slope, own)| *slope = -own);
            Some(-density / count - dense::log_abs_det(unmixing.as_ref()))
        };
        move |x, gradient| evaluate(x, gradient).unwrap_or(f64::INFINITY)
    }

    fn optimiser(&self, chart: &Chart, shocks: usize) -> Bfgs {
        let (law, reach) = (self.sample.law(), chart.reach());
        let mut bounds = vec![[-reach, reach]; chart.dimension()];
        bounds.extend(law.own_bounds().into_iter().flat_map(|own| vec![own; shocks]));
        bounds.extend(law.shared_bounds());
        Bfgs::new(bounds, chart.dimension(), law.is_likelihood())
    }

    fn flaw(&self, state: &State, paths: &Paths, is_final: bool) -> Option<Flaw> {
        let n = state.unmixing.nrows();
        if state.unmixing.norm_max() > VANISHING {
            return Some(Flaw::Unbounded);
        }
        if dense::inverse(state.unmixing.as_ref()).is_none_or(|own| own.norm_max() > VANISHING) {
            return Some(Flaw::Infeasible);
        }
        if !self.sample.law().finds_regimes() {
            return None;
        }
        if paths.shares.col_iter().any(|shares| shares.sum() < (n + 3) as f64) {
            return Some(Flaw::EmptyRegime);
        }
        let is_wide = |j: usize| {
            let path = paths.variances.col_as_slice(j);
            let least = path.iter().copied().fold(f64::INFINITY, f64::min);
            path.iter().any(|variance| *variance > WIDEST_PATH * least)
        };
        let overfits =
            || self.sample.absorbed(paths).is_none_or(|own| own.norm_max() > MOST_ABSORBED);
        let fits_exactly =
            || self.has_exact_regime(paths) || self.moves_coefficients() && overfits();
        ((0..n).any(is_wide) || is_final && fits_exactly()).then_some(Flaw::Unbounded)
    }

    fn has_exact_regime(&self, paths: &Paths) -> bool {
        let (n, regimes) = paths.ratios.shape();
        let regressors = self.sample.regressors.as_ref().map_or(0, |own| own.0.ncols());
        let is_short = |&regime: &usize| {
            paths.shares.col(regime).sum() < PERIODS_PER_PARAMETER * (regressors + n) as f64
        };
        let dips = |j: usize, regime: usize| {
            let (path, own) = (paths.variances.col_as_slice(j), paths.ratios[(j, regime)]);
            2 * path.iter().filter(|variance| own < DEEPEST_DIP * **variance).count() > path.len()
        };
        (0..regimes).filter(is_short).any(|regime| (0..n).any(|j| dips(j, regime)))
    }

    /// Climbs until a step would gain less than `tolerance` per period.
    pub fn run(&self, mut state: State, tolerance: f64) -> Result<Outcome> {
        let (law, n, moves) =
            (self.sample.law(), state.unmixing.nrows(), self.moves_coefficients());
        let Some(mut chart) = Chart::new(self.space, state.unmixing.clone()) else {
            return Ok(Err(Flaw::Infeasible));
        };
        let mut optimiser = self.optimiser(&chart, n);
        let mut x = [vec![0.0; chart.dimension()], state.parameters.clone()].concat();
        // While the coefficients still move, the structure need not be exact.
        let mut enough = if moves { tolerance.max(1e-5) } else { tolerance };
        let (mut stalls, mut factors) = (0, Vec::new());
        for round in 1.. {
            if round == 2 || round % FRESH_WEIGHTS == 0 {
                factors.clear();
            }
            let residuals = self.sample.shifted(state.shift.as_ref());
            let (value, end) = {
                let objective = &mut self.objective(&chart, &residuals);
                optimiser.minimise(objective, &mut x, enough, self.monitor)?
            };
            let (coordinates, parameters) = x.split_at(chart.dimension());
            let Some(unmixing) = chart.at(coordinates).filter(|_| value.is_finite()) else {
                return Ok(Err(Flaw::Infeasible));
            };
            (state.unmixing, state.parameters, state.value) =
                (unmixing, parameters.to_vec(), -value);
            let shocks = dense::product(residuals.as_ref(), state.unmixing.transpose());
            let paths = law.paths(&shocks, &state.parameters);
            let step = (moves && end == End::Converged)
                .then(|| self.sample.gls_step(&shocks, &paths, &mut factors));
            let gain =
                step.as_ref().map_or(0.0, |own| own.as_ref().map_or(f64::INFINITY, |own| own.1));
            stalls += usize::from(end == End::Stalled);
            state.converged = end == End::Converged && gain < tolerance && enough <= tolerance;
            let is_final = state.converged || stalls > 2 || round == MOST_ROUNDS;
            if let Some(flaw) = self.flaw(&state, &paths, is_final) {
                return Ok(Err(flaw));
            }
            if is_final {
                break;
            }
            if let Some(step) = step {
                let (Some((step, _)), Some(mixing)) =
                    (step, dense::inverse(state.unmixing.as_ref()))
                else {
                    return Ok(Err(Flaw::Unbounded));
                };
                let shift = state.shift.get_or_insert_with(|| Matrix::zeros(step.nrows(), n));
                dense::add_product(shift.as_mut(), step.as_ref(), mixing.transpose(), 1.0);
                enough = tolerance.max(enough.min(0.02 * gain));
            } else {
                let Some(next) = Chart::new(self.space, state.unmixing.clone()) else {
                    return Ok(Err(Flaw::Infeasible));
                };
                // Only a rotation's coordinates keep their meaning from one chart to the next.
                if !matches!(next, Chart::Cayley { .. }) {
                    optimiser = self.optimiser(&next, n);
                }
                x = [vec![0.0; next.dimension()], state.parameters.clone()].concat();
                chart = next;
            }
        }
        Ok(Ok(state))
    }
}
