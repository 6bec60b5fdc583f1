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
    /// The smallest pivot at a regular end.
    regular_pivot: f64,
    most_corrections: usize,
}

impl Pace {
    pub const BOLD: Self = Self {
        first_step: 0.2,
        aim: 0.03,
        contraction: 0.3,
        enough: 0.02,
        regular_pivot: 1e-5,
        most_corrections: 600,
    };
    pub const CAREFUL: Self = Self {
        first_step: 0.02,
        aim: 4e-3,
        contraction: 0.06,
        enough: 0.0,
        regular_pivot: 1e-7,
        most_corrections: 5000,
    };
    pub const TIMID: Self = Self {
        first_step: 2e-3,
        aim: 1e-4,
        contraction: 0.01,
        most_corrections: 20000,
        ..Self::CAREFUL
    };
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

/// After a correction this small at the target, the error is at the level of rounding.
const POLISHED: f64 = 1e-8;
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
    pub fn new(pace: &Pace) -> Self {
        let step = pace.first_step;
        let (first, latest) = (0.0, 0.0);
        Self {
            trial: 1.0,
            kept: [1.0; 2],
            history: 0,
            step,
            first,
            latest,
            in_step: 0,
            corrections: 0,
        }
    }

    /// Starts afresh at the last point kept, as after a change of patch.
    pub fn restart(&mut self) {
        (self.trial, self.history, self.in_step) = (self.kept[0], 0, 0);
        self.step *= 0.4;
    }

    /// Judges a correction of length `size`, made with `pivot` as the smallest pivot.
    pub fn judge(&mut self, pace: &Pace, size: f64, pivot: f64) -> Move {
        self.corrections += 1;
        if self.corrections > pace.most_corrections {
            return self.give_up();
        }
        if self.history == 0 {
            return if size < 1e-3 { self.advance(1.0) } else { self.give_up() };
        }
        let settled = size <= (4e-15 / pivot).clamp(1e-13, 1e-6);
        let limit =
            if self.in_step == 0 { 10.0 * pace.aim } else { pace.contraction * self.latest };
        // NaN fails both tests.
        if !(settled || size <= limit) {
            return self.retreat();
        }
        let contraction = if self.in_step == 0 || settled { 0.0 } else { size / self.latest };
        if self.in_step == 0 {
            self.first = size;
        }
        self.latest = size;
        self.in_step += 1;
        if self.trial == 0.0 {
            if settled || (size <= POLISHED && self.in_step > 1) {
                let fate = if pivot > pace.regular_pivot { Fate::Regular } else { Fate::Singular };
                return Move::Stop { fate, kept: false };
            }
        } else if settled || size <= pace.enough || (self.in_step > 1 && pace.enough == 0.0) {
            if (pivot < SINGULAR_PIVOT && self.trial < 1e-2) || self.trial < 1e-15 {
                return Move::Stop { fate: Fate::Singular, kept: false };
            }
            let room = (pace.aim / self.first).min(0.4 * pace.contraction / contraction);
            // The error of the prediction has order two from one point, and four from two.
            let growth = if self.history == 1 { room.sqrt() } else { room.sqrt().sqrt() };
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

    fn retreat(&mut self) -> Move {
        let step = 0.5 * self.step;
        if step < 1e-7 * self.kept[0] {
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
    /// prediction: a tangent line from one point, a cubic Hermite curve from two.
    pub fn weights(&self) -> [f64; 4] {
        if self.history < 2 {
            return [1.0, -self.step, 0.0, 0.0];
        }
        let span = self.kept[1] - self.kept[0];
        let u = -self.step / span;
        let earlier = u * u * (3.0 - 2.0 * u);
        [1.0 - earlier, span * u * (1.0 - u) * (1.0 - u), earlier, span * u * u * (u - 1.0)]
    }
}
