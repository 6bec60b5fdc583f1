//! A whole identification scheme, and the rule that fixes the shocks' signs.

use super::basis::{Basis, Reach};
use super::consistency::check_ranges;
use super::equation::{Equation, linked_groups};
use super::narrative::History;
use super::term::{Atom, Column, Quantity, Restriction};
use crate::error::Result;
use crate::var::ReducedForm;
use dense::Matrix;
use std::sync::Arc;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Normalisation {
    A0,
    Impact,
    /// A shock's sign restrictions orient it; `A0` does where they do not.
    Signs,
}

#[derive(Debug, Clone, PartialEq)]
pub enum Changes {
    /// Each regime, of one or more, has its own structure.
    Structure,
    /// One structure, which the shocks' distribution gives up to order and sign.
    Distribution { proxies: Vec<ProxySample> },
}

/// The periods in which a proxy is observed, as far as the shocks' variances there need them.
#[derive(Debug, Clone, PartialEq)]
pub enum ProxySample {
    /// The share of them in each later regime.
    Shares(Vec<f64>),
    /// The residuals' covariance over them.
    Covariance(Matrix),
}

/// The patterns of `A u = B e`, with NaN for a free entry.
#[derive(Debug, Clone)]
pub struct AbPattern {
    pub a: Matrix,
    pub b: Matrix,
}

#[derive(Debug, Clone)]
pub struct Scheme {
    pub variables: usize,
    /// The number of rotations: 1 unless regimes have their own structure.
    pub regimes: usize,
    /// The number of lags, and whether their coefficients differ between regimes.
    pub lags: usize,
    pub lags_break: bool,
    pub restrictions: Vec<Restriction>,
    /// An AB-model that no linear restrictions can express.
    pub ab: Option<AbPattern>,
    /// The shocks of interest.
    pub selected: Vec<usize>,
    pub normalisation: Normalisation,
    /// That of shocks which are only set-identified.
    pub set_normalisation: Normalisation,
    pub changes: Changes,
    /// The data, where a narrative term needs them.
    pub history: Option<Arc<History>>,
}

/// An entry is zero if it is this small beside the largest that any rotation could give it.
pub const ZERO_ENTRY: f64 = 1e-9;

impl Scheme {
    pub fn check(&self) -> Result<()> {
        check_ranges(&self.restrictions)
    }

    pub fn columns(&self) -> Vec<Column> {
        self.columns_of(&(0..self.variables).collect::<Vec<_>>()).collect()
    }

    pub fn columns_of<'a>(&self, shocks: &'a [usize]) -> impl Iterator<Item = Column> + use<'a> {
        (0..self.regimes)
            .flat_map(|regime| shocks.iter().map(move |&shock| Column { regime, shock }))
    }

    pub fn equations(&self) -> Vec<Equation> {
        let equalities = self.restrictions.iter().enumerate().filter(|(_, r)| r.is_equation());
        equalities.map(|(index, r)| Equation::new(index, &r.numerator, self.lags > 0)).collect()
    }

    pub fn reach(&self) -> Reach {
        Reach::of(self.restrictions.iter().flat_map(Restriction::terms))
    }

    pub fn basis(&self, form: &ReducedForm, reach: &Reach) -> Result<Basis> {
        Basis::new(form, reach, self.changes != Changes::Structure, self.history.as_deref())
    }

    pub fn oriented_by_signs(&self, shock: usize) -> bool {
        self.normalisation == Normalisation::Signs
            && self.restrictions.iter().any(|r| r.orients(shock))
    }

    /// Whether the restrictions, and not the normalisation, choose the sign of a labelled shock.
    pub fn signs_choose(&self, shock: usize) -> bool {
        self.normalisation == Normalisation::Signs
            && self.restrictions.iter().any(|r| r.depends_on_sign(shock))
    }

    /// The groups of columns that can flip together without any restriction noticing.
    pub fn free_groups(&self) -> Vec<Vec<Column>> {
        let is_held = |column: &Column| {
            let orients = |restriction: &Restriction| {
                restriction.orients(column.shock)
                    && (self.regimes == 1
                        || restriction.terms().any(|term| term.atom.regime == column.regime))
            };
            let calibrated = self.ab.as_ref().is_some_and(|pattern| {
                pattern.b.col_as_slice(column.shock).iter().any(|entry| entry.abs() > 0.0)
            });
            calibrated || self.restrictions.iter().any(orients)
        };
        let groups = linked_groups(&self.columns(), &self.equations()).into_iter();
        let free = groups.filter(|(columns, anchored)| !anchored && !columns.iter().any(is_held));
        free.map(|(columns, _)| columns).collect()
    }

    pub fn proxy_samples(&self) -> &[ProxySample] {
        match &self.changes {
            Changes::Structure => &[],
            Changes::Distribution { proxies } => proxies,
        }
    }

    /// The entry that the normalisation makes positive.
    pub fn own_entry(&self, Column { regime, shock: variable }: Column) -> Atom {
        let quantity = match self.normalisation {
            Normalisation::Impact => Quantity::Response { variable, horizon: 0 },
            _ => Quantity::Coefficient { variable, lag: 0 },
        };
        Atom { regime, quantity }
    }

    /// The sign of the first of these that is not zero: the own entry, the own entry of the other
    /// matrix, and the impacts on the variables in their order.
    pub fn preferred_sign(&self, basis: &Basis, column: Column, values: &[f64]) -> f64 {
        let impact = |variable| Quantity::Response { variable, horizon: 0 };
        let own = [impact(column.shock), Quantity::Coefficient { variable: column.shock, lag: 0 }];
        let fallbacks = own.into_iter().chain((0..self.variables).map(impact));
        let atoms = fallbacks.map(|quantity| Atom { regime: column.regime, quantity });
        let mut entries =
            [self.own_entry(column)].into_iter().chain(atoms).map(|a| basis.value(a, values));
        entries
            .find(|entry| entry.value.abs() > ZERO_ENTRY * entry.size)
            .map_or(1.0, |entry| entry.value.signum())
    }
}
