//! The terms that a user writes, and comparisons of them.

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Column {
    pub regime: usize,
    pub shock: usize,
}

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
    /// The shock's value in a period, counted from the end of the presample.
    Shock {
        period: usize,
    },
    /// What the shock's value in `period` adds to the variable in the period `until`.
    Contribution {
        variable: usize,
        period: usize,
        until: usize,
    },
    /// Horizon 1 is the one-step forecast.
    VarianceShare {
        variable: usize,
        horizon: usize,
    },
}

impl Quantity {
    /// Whether it is linear in the shock's column of `Q`. The others ignore that column's sign.
    pub fn is_linear(self) -> bool {
        !self.is_heteroskedastic() && !self.is_quadratic()
    }

    pub fn is_quadratic(self) -> bool {
        matches!(self, Self::Contribution { .. } | Self::VarianceShare { .. })
    }

    /// Whether it has a value only for shocks that are known up to order and sign.
    pub fn is_heteroskedastic(self) -> bool {
        matches!(self, Self::VarianceRatio | Self::VarianceRank | Self::ProxyRank { .. })
    }

    /// The period whose shock a narrative quantity is proportional to.
    pub fn period(self) -> Option<usize> {
        match self {
            Self::Shock { period } | Self::Contribution { period, .. } => Some(period),
            _ => None,
        }
    }

    /// Whether it is linear in `A0`, as opposed to the impact matrix.
    pub fn is_dual(self) -> bool {
        matches!(self, Self::Coefficient { .. } | Self::Proxy { .. })
    }
}

/// A term without its shock and weight: the quantity in one regime. A linear one is a vector, whose
/// product with a column of `Q` is that shock's value, as in a row of the paper's `F(φ)`.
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

impl Term {
    pub fn column(&self) -> Column {
        Column { regime: self.atom.regime, shock: self.shock }
    }
}

/// A number, with the size that it would have without cancellation, against which it may be zero.
#[derive(Debug, Clone, Copy)]
pub struct Value {
    pub value: f64,
    pub size: f64,
}

/// A linear combination of terms, of 1, and of the absolute values of such combinations.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Linear {
    pub terms: Vec<Term>,
    pub constant: f64,
    /// Each with its sign. They hold no absolute values of their own.
    pub absolutes: Vec<(f64, Linear)>,
}

/// What flipping a shock does to a combination.
#[derive(Clone, Copy, PartialEq)]
enum Parity {
    Even,
    Odd,
    Neither,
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
        let terms = terms.chunk_by(alike).filter_map(add).collect();
        Self { terms, constant, absolutes: Vec::new() }
    }

    /// Its terms, also those within absolute values.
    pub fn all_terms(&self) -> impl Iterator<Item = &Term> {
        self.terms.iter().chain(self.absolutes.iter().flat_map(|(_, inner)| &inner.terms))
    }

    fn parity(&self, shock: usize) -> Parity {
        let flips = |term: &Term| term.shock == shock && term.atom.quantity.is_linear();
        if self.absolutes.iter().any(|(_, inner)| inner.parity(shock) == Parity::Neither) {
            Parity::Neither
        } else if !self.terms.iter().any(flips) {
            Parity::Even
        } else if self.constant == 0.0 && self.absolutes.is_empty() && self.terms.iter().all(flips)
        {
            Parity::Odd
        } else {
            Parity::Neither
        }
    }

    pub fn evaluate(&self, value_of: &impl Fn(&Term) -> Value) -> Value {
        let start = Value { value: self.constant, size: self.constant.abs() };
        let add = |sum: Value, weight: f64, Value { value, size }| Value {
            value: sum.value + weight * value,
            size: sum.size + weight.abs() * size,
        };
        let plain = self.terms.iter().fold(start, |sum, t| add(sum, t.weight, value_of(t)));
        self.absolutes.iter().fold(plain, |sum, (sign, inner)| {
            let inner = inner.evaluate(value_of);
            add(sum, *sign, Value { value: inner.value.abs(), ..inner })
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
        self.numerator.all_terms().chain(self.denominator.iter().flat_map(Linear::all_terms))
    }

    /// Whether it is an equation in the columns of `Q`.
    pub fn is_equation(&self) -> bool {
        self.relation == Relation::Zero && self.terms().all(|term| term.atom.quantity.is_linear())
    }

    /// Whether flipping `shock` can turn this inequality from false to true.
    pub fn orients(&self, shock: usize) -> bool {
        let above = self.numerator.parity(shock);
        let below = self.denominator.as_ref().map_or(Parity::Even, |linear| linear.parity(shock));
        !self.is_equation() && (above != below || above == Parity::Neither)
    }

    /// The same for any relation: an equality with a constant or across shocks ties down a sign.
    pub fn depends_on_sign(&self, shock: usize) -> bool {
        self.orients(shock) || self.numerator.parity(shock) == Parity::Neither
    }

    /// Whether it says of the flipped `shock` what `other` says of the shock itself.
    pub fn mirrors(&self, other: &Self, shock: usize) -> bool {
        let is_plain = |own: &Self| own.denominator.is_none() && own.numerator.absolutes.is_empty();
        let flipped = self.numerator.terms.iter().map(|term| {
            let flips = term.shock == shock && term.atom.quantity.is_linear();
            Term { weight: if flips { -term.weight } else { term.weight }, ..*term }
        });
        is_plain(self)
            && is_plain(other)
            && self.numerator.constant > 0.0
            && self.numerator.constant == other.numerator.constant
            && flipped.eq(other.numerator.terms.iter().copied())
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
