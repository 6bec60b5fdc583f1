//! The terms that a user writes, and comparisons of them.

/// Something that each shock has a value of.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Quantity {
    /// A structural coefficient; lag 0 is `A0`.
    Coefficient {
        variable: usize,
        lag: usize,
    },
    Response {
        variable: usize,
        horizon: usize,
    },
    Cumulative {
        variable: usize,
        horizon: usize,
    },
    LongRun {
        variable: usize,
    },
    Proxy {
        proxy: usize,
    },
    VarianceRatio,
    VarianceRank,
    ProxyRank {
        proxy: usize,
    },
}

impl Quantity {
    /// Whether it is linear in the shock's column of `Q`. The others ignore that column's sign.
    pub fn is_linear(self) -> bool {
        !matches!(self, Self::VarianceRatio | Self::VarianceRank | Self::ProxyRank { .. })
    }

    /// Whether it is linear in `A0`, as opposed to the impact matrix.
    pub fn is_dual(self) -> bool {
        matches!(self, Self::Coefficient { .. } | Self::Proxy { .. })
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Atom {
    pub regime: usize,
    pub quantity: Quantity,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Term {
    pub shock: usize,
    pub atom: Atom,
    pub weight: f64,
}

/// A number, with the size that it would have without cancellation, against which it may be zero.
#[derive(Debug, Clone, Copy)]
pub struct Value {
    pub value: f64,
    pub size: f64,
}

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Linear {
    pub terms: Vec<Term>,
    pub constant: f64,
}

impl Linear {
    /// Sorts the terms, adds up those that are alike and drops those that cancel.
    pub fn new(mut terms: Vec<Term>, constant: f64) -> Self {
        terms.sort_by_key(|term| (term.atom.regime, term.shock, term.atom));
        let alike = |a: &Term, b: &Term| (a.shock, a.atom) == (b.shock, b.atom);
        let add = |run: &[Term]| {
            let weight: f64 = run.iter().map(|term| term.weight).sum();
            let size: f64 = run.iter().map(|term| term.weight.abs()).sum();
            (weight.abs() > 4.0 * f64::EPSILON * size).then_some(Term { weight, ..run[0] })
        };
        Self { terms: terms.chunk_by(alike).filter_map(add).collect(), constant }
    }

    pub fn evaluate(&self, value_of: &impl Fn(&Term) -> Value) -> Value {
        let start = Value { value: self.constant, size: self.constant.abs() };
        self.terms.iter().fold(start, |sum, term| {
            let Value { value, size } = value_of(term);
            Value {
                value: sum.value + term.weight * value,
                size: sum.size + term.weight.abs() * size,
            }
        })
    }
}

#[derive(Debug, Clone, PartialEq)]
pub enum Relation {
    Zero,
    AtLeastZero,
    AboveZero,
    OneOf(Vec<f64>),
}

/// `numerator / denominator` stands in `relation`. A zero denominator fails every relation.
#[derive(Debug, Clone)]
pub struct Restriction {
    pub numerator: Linear,
    pub denominator: Option<Linear>,
    pub relation: Relation,
}

/// A value that an equality fixes at zero passes `>= 0` and fails `> 0`, despite rounding.
const ROUNDING: f64 = 1e-11;
const ZERO_DENOMINATOR: f64 = 1e-9;
/// Equalities that the solver did not use must hold this well; double roots are no more accurate.
const EQUAL: f64 = 1e-6;

impl Restriction {
    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        self.numerator.terms.iter().chain(self.denominator.iter().flat_map(|linear| &linear.terms))
    }

    /// Whether it is an equation in the columns of `Q`.
    pub fn is_equation(&self) -> bool {
        self.relation == Relation::Zero && self.terms().all(|term| term.atom.quantity.is_linear())
    }

    /// Whether flipping `shock` can turn this inequality from false to true.
    pub fn orients(&self, shock: usize) -> bool {
        let flips = |term: &Term| term.shock == shock && term.atom.quantity.is_linear();
        let odd = |linear: &Linear| linear.constant == 0.0 && linear.terms.iter().all(flips);
        let sign_free_ratio = odd(&self.numerator) && self.denominator.as_ref().is_some_and(odd);
        !self.is_equation() && self.terms().any(flips) && !sign_free_ratio
    }

    pub fn holds(&self, value_of: &impl Fn(&Term) -> Value) -> bool {
        let Value { mut value, size } = self.numerator.evaluate(value_of);
        if let Some(denominator) = &self.denominator {
            let below = denominator.evaluate(value_of);
            if below.value.abs() <= ZERO_DENOMINATOR * below.size {
                return false;
            }
            value *= below.value.signum();
        }
        match &self.relation {
            Relation::Zero => value.abs() <= EQUAL * size,
            Relation::AtLeastZero => value >= -ROUNDING * size,
            Relation::AboveZero => value > ROUNDING * size,
            Relation::OneOf(allowed) => allowed.contains(&value),
        }
    }
}
