//! Filling a table of results in place, with the draws spread over threads.

use crate::error::{Error, Result};
use crate::infer::Structures;
use crate::monitor::Monitor;
use crate::var::ReducedForm;
use dense::{Matrix, ViewMut};
use std::ops::Range;

/// Enough draws to repay a hand-over to another thread.
const DRAWS_PER_TASK: usize = 64;

const OVERFLOW: &str = "The results are too large for a number, because the VAR is explosive. \
    Ask for a shorter horizon, or drop the explosive draws.";

/// A table to be filled: solutions by cells, stored by column, so that a summary of one cell over
/// the draws reads memory in order.
pub struct Table<'a> {
    pub structures: &'a Structures<'a>,
    pub values: &'a mut [f64],
    pub monitor: &'a Monitor,
}

/// One draw's reduced form, with the Cholesky factor of each regime.
pub struct Factored<'a> {
    pub structures: &'a Structures<'a>,
    /// Its place among the draws.
    pub number: usize,
    pub form: ReducedForm,
    pub factors: Vec<Matrix>,
}

impl Factored<'_> {
    /// Where only the variances change there is one rotation, of the first regime's factor.
    pub fn rotation_set(&self, regime: usize) -> usize {
        regime.min(self.structures.rotation_sets - 1)
    }

    pub fn impact(&self, solution: usize, regime: usize) -> Matrix {
        let set = self.rotation_set(regime);
        dense::product(self.factors[set].as_ref(), self.structures.rotation(solution, set))
    }

    /// The rows of `A0` for the shocks of interest, as columns.
    pub fn equations(&self, solution: usize, regime: usize) -> Matrix {
        let set = self.rotation_set(regime);
        dense::solve_upper(self.factors[set].transpose(), self.structures.rotation(solution, set))
    }
}

impl Table<'_> {
    /// `prepare` does the work that a draw's solutions share, and `row` gives one solution's cells.
    pub fn fill<Shared>(
        self,
        prepare: impl Fn(&Factored) -> Shared + Sync,
        row: impl Fn(&Factored, &Shared, usize) -> Result<Vec<f64>> + Sync,
    ) -> Result<()> {
        let Self { structures, values, monitor } = self;
        let solutions = structures.starts[structures.forms.draws];
        let Some(cells) = values.len().checked_div(solutions) else { return Ok(()) };
        let fill_draw = |draw: usize, mut rows: ViewMut| {
            let form = structures.forms.get(draw);
            let factors = (0..form.regimes()).map(|regime| form.cholesky(regime));
            let factored = Factored {
                structures,
                number: draw,
                factors: factors.collect::<Result<_>>()?,
                form,
            };
            let shared = prepare(&factored);
            for (place, solution) in structures.solutions_of(draw).enumerate() {
                monitor.check()?;
                let values = row(&factored, &shared, solution)?;
                assert_eq!(values.len(), cells, "a row must fill its cells");
                for (cell, value) in values.into_iter().enumerate() {
                    if !value.is_finite() {
                        return Err(Error::BadArgument(OVERFLOW.into()));
                    }
                    rows[(place, cell)] = value;
                }
            }
            Ok(())
        };
        let table = ViewMut::from_column_major_slice_mut(values, solutions, cells);
        spread(&structures.starts, 0..structures.forms.draws, table, &fill_draw)
    }
}

/// Hands each draw its own rows. The error is that of the earliest draw, whatever the threads.
fn spread(
    starts: &[usize],
    draws: Range<usize>,
    rows: ViewMut,
    fill_draw: &(dyn Fn(usize, ViewMut) -> Result<()> + Sync),
) -> Result<()> {
    if draws.len() == 1 {
        return fill_draw(draws.start, rows);
    }
    let middle = draws.start.midpoint(draws.end);
    let (top, bottom) = rows.split_at_row_mut(starts[middle] - starts[draws.start]);
    let first = || spread(starts, draws.start..middle, top, fill_draw);
    let second = || spread(starts, middle..draws.end, bottom, fill_draw);
    if draws.len() <= DRAWS_PER_TASK {
        return first().and_then(|()| second());
    }
    let (first, second) = rayon::join(first, second);
    first.and(second)
}
