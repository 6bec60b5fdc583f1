//! Closed intervals and their unions.

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Interval {
    pub lower: f64,
    pub upper: f64,
}

impl Interval {
    pub const EMPTY: Self = Self { lower: f64::INFINITY, upper: f64::NEG_INFINITY };

    pub fn hull(values: impl IntoIterator<Item = f64>) -> Self {
        values.into_iter().fold(Self::EMPTY, Self::including)
    }

    pub fn including(self, value: f64) -> Self {
        Self { lower: self.lower.min(value), upper: self.upper.max(value) }
    }

    pub fn is_empty(&self) -> bool {
        self.lower > self.upper
    }

    pub fn contains(&self, value: f64) -> bool {
        self.lower <= value && value <= self.upper
    }

    pub fn length(&self) -> f64 {
        self.upper - self.lower
    }
}

/// The union, as disjoint pieces in rising order.
pub fn merge(intervals: impl IntoIterator<Item = Interval>) -> Vec<Interval> {
    let mut pieces: Vec<_> = intervals.into_iter().filter(|piece| !piece.is_empty()).collect();
    pieces.sort_unstable_by(|a, b| a.lower.total_cmp(&b.lower));
    pieces.dedup_by(|next, kept| {
        let overlaps = next.lower <= kept.upper;
        if overlaps {
            *kept = kept.including(next.upper);
        }
        overlaps
    });
    pieces
}

/// The length of disjoint pieces.
pub fn total_length(pieces: &[Interval]) -> f64 {
    pieces.iter().map(Interval::length).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn merging_joins_nested_and_touching_pieces_and_keeps_gaps() {
        let piece = |lower, upper| Interval { lower, upper };
        let given = [piece(5., 6.), piece(0., 3.), Interval::EMPTY, piece(1., 2.), piece(3., 4.)];
        assert_eq!(merge(given), [piece(0., 4.), piece(5., 6.)]);
    }
}
