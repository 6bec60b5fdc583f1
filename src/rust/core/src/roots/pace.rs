//! Step control for one path, whose parameter `s` falls from 1 to 0.

/// How closely a path is followed. A bold pace may jump to another path, which shows as two paths
/// with one end; only a careful pace may declare an end singular.
#[derive(Debug, Clone, Copy)]
pub struct Pace {
    first_step: f64,
    /// The size of the first correction that the step length aims for.
    aim: f64,
    /// Each correction must be at most this share of the one before.
    contraction: f64,
    /// A correction below this ends a step even if it is the first.
    enough: f64,
    /// How much of the prediction's cubic term is used. A tangent is taken before the last
    /// correction, and where that is large the cubic term mostly magnifies its error.
    cubic: f64,
    /// A correction this small ends the path at the target.
    polished: f64,
    /// The smallest pivot at a regular end.
    regular_pivot: f64,
    most_corrections: usize,
    /// A path ends once its parameter is this small, or its step this share of the parameter.
    nearest: f64,
    shortest: f64,
    /// The factor in a squared pivot that makes a swap of rows worth its cost.
    pub swap_gain: f64,
}

impl Pace {
    pub const BOLD: Self = Self {
        first_step: 0.15,
        aim: 0.04,
        contraction: 0.5,
        enough: 0.03,
        cubic: 0.15,
        regular_pivot: 1e-5,
        most_corrections: 600,
        ..Self::CAREFUL
    };
    /// The bold pace in single precision. Its ends are only where double precision takes over.
    pub const ROUGH: Self =
        Self { polished: 1e-2, nearest: 1e-3, shortest: 1e-4, swap_gain: 4096.0, ..Self::BOLD };
    pub const CAREFUL: Self = Self {
        first_step: 0.02,
        aim: 4e-3,
        contraction: 0.06,
        enough: 0.0,
        cubic: 1.0,
        polished: 1e-8,
        regular_pivot: 1e-7,
        most_corrections: 5000,
        nearest: 1e-15,
        shortest: 1e-7,
        swap_gain: 64.0,
    };
    pub const TIMID: Self = Self {
        first_step: 2e-3,
        aim: 1e-4,
        contraction: 0.01,
        most_corrections: 20000,
        ..Self::CAREFUL
    };

    pub fn is_bold(&self) -> bool {
        self.enough > 0.0
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Fate {
    Regular,
    /// Followed until the Jacobian became singular, next to the target.
    Singular,
    Lost,
}

/// What a lane does next.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Move {
    Correct,
    /// Keep the point and predict the next.
    Advance,
    /// Predict again from the last point kept.
    Retreat,
    /// Stop at the current point, or with `kept` at the last one kept.
    Stop {
        fate: Fate,
        kept: bool,
    },
}

const SINGULAR_PIVOT: f64 = 1e-10;

#[derive(Debug, Clone, Copy)]
pub struct Stepper {
    /// Where the point being corrected stands.
    pub trial: f64,
    /// Where the last two points kept stand, the latest first, and how many there are.
    kept: [f64; 2],
    history: usize,
    step: f64,
    /// The first and the latest correction of this step, and how many it has had.
    first: f64,
    latest: f64,
    in_step: usize,
    corrections: usize,
}

impl Stepper {
    pub fn new(pace: &Pace, at: f64) -> Self {
        let (step, first, latest) = (pace.first_step * at, 0.0, 0.0);
        Self {
            trial: at,
            kept: [at; 2],
            history: 0,
            step,
            first,
            latest,
            in_step: 0,
            corrections: 0,
        }
    }

    /// Where the point being corrected stands, or the last one `kept`.
    pub fn parameter(&self, kept: bool) -> f64 {
        if kept { self.kept[0] } else { self.trial }
    }

    /// Judges a correction of length `size`, made with `pivot` as the smallest pivot.
    #[inline]
    pub fn judge(&mut self, pace: &Pace, size: f64, pivot: f64) -> Move {
        self.corrections += 1;
        if self.history == 0 && self.trial > 0.0 && size < 1e-3 {
            return self.advance(1.0);
        }
        // A start must be a root. Only a path that is taken over may need corrections first.
        if self.corrections > pace.most_corrections || (self.history == 0 && self.trial == 1.0) {
            return self.give_up();
        }
        let settled = size <= (4e-15 / pivot).clamp(1e-13, 1e-6);
        let limit =
            if self.in_step == 0 { 10.0 * pace.aim } else { pace.contraction * self.latest };
        // NaN fails both tests.
        if !(settled || size <= limit) {
            return self.retreat(pace);
        }
        let is_first = self.in_step == 0;
        let contraction = if is_first || settled { 0.0 } else { size / self.latest };
        if is_first {
            self.first = size;
        }
        self.latest = size;
        self.in_step += 1;
        if self.trial == 0.0 {
            if settled || (size <= pace.polished && (pace.is_bold() || !is_first)) {
                let fate = if pivot > pace.regular_pivot { Fate::Regular } else { Fate::Singular };
                return Move::Stop { fate, kept: false };
            }
        } else if self.history > 0
            && (settled || if pace.is_bold() { size <= pace.enough } else { !is_first })
        {
            if (pivot < SINGULAR_PIVOT && self.trial < 1e-2) || self.trial < pace.nearest {
                return Move::Stop { fate: Fate::Singular, kept: false };
            }
            let room = (pace.aim / self.first).min(0.4 * pace.contraction / contraction).sqrt();
            // The error of a whole cubic prediction has order four, and that of the others two.
            let growth = if self.history == 1 || pace.is_bold() { room } else { room.sqrt() };
            return self.advance(growth.clamp(0.4, 2.5));
        }
        Move::Correct
    }

    fn advance(&mut self, growth: f64) -> Move {
        self.kept = [self.trial, self.kept[0]];
        self.history += 1;
        self.aim_at(self.step * growth);
        Move::Advance
    }

    fn retreat(&mut self, pace: &Pace) -> Move {
        let step = 0.5 * self.step;
        if self.history == 0 || step < pace.shortest * self.kept[0] {
            return self.give_up();
        }
        self.aim_at(step);
        Move::Retreat
    }

    fn aim_at(&mut self, step: f64) {
        self.step = if step > 0.8 * self.kept[0] { self.kept[0] } else { step };
        self.trial = self.kept[0] - self.step;
        self.in_step = 0;
    }

    fn give_up(&self) -> Move {
        let fate = if self.kept[0] < 1e-6 { Fate::Singular } else { Fate::Lost };
        Move::Stop { fate, kept: self.history > 0 }
    }

    /// The weights of the latest point, its tangent, the point before and its tangent in the
    /// prediction: a tangent line from one point, up to a cubic Hermite curve from two.
    #[inline]
    pub fn weights(&self, pace: &Pace) -> [f64; 4] {
        if self.history < 2 {
            return [1.0, -self.step, 0.0, 0.0];
        }
        let span = self.kept[1] - self.kept[0];
        let u = -self.step / span;
        let cubic = pace.cubic * u * u * (u - 1.0);
        let earlier = u * u - 2.0 * cubic;
        [1.0 - earlier, span * (u - u * u + cubic), earlier, span * cubic]
    }
}
