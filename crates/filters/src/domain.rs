//! Sets of integers as sorted intervals. An operation costs by the number of intervals, never of values.

use std::fmt;

use smallvec::SmallVec;

/// A set of integers.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Domain {
    /// Closed, in order, and with a gap between any two.
    spans: SmallVec<[(i64, i64); 2]>,
}

impl Domain {
    /// The values from `min` to `max`, both included; empty if `min > max`.
    pub fn range(min: i64, max: i64) -> Self {
        let mut domain = Self::default();
        domain.push(min, max);
        domain
    }

    /// The union of closed intervals, which may overlap, be empty and come in any order.
    pub fn from_spans(spans: impl IntoIterator<Item = (i64, i64)>) -> Self {
        let mut sorted: SmallVec<[(i64, i64); 8]> = spans.into_iter().collect();
        // The stable sort merges sorted runs in linear time, and most callers bring a few such runs.
        sorted.sort();
        let mut domain = Self::default();
        sorted.into_iter().for_each(|(min, max)| domain.push(min, max));
        domain
    }

    /// Adds an interval that starts no sooner than the last one.
    pub(crate) fn push(&mut self, min: i64, max: i64) {
        match self.spans.last_mut() {
            _ if min > max => {}
            Some(last) if min <= last.1.saturating_add(1) => last.1 = last.1.max(max),
            _ => self.spans.push((min, max)),
        }
    }

    /// Its maximal closed intervals, in order.
    pub fn spans(&self) -> &[(i64, i64)] {
        &self.spans
    }

    /// Its values, in order.
    pub fn values(&self) -> impl Iterator<Item = i64> + '_ {
        self.spans.iter().flat_map(|&(min, max)| min..=max)
    }

    /// Its least and greatest value, unless it is empty.
    pub fn bounds(&self) -> Option<(i64, i64)> {
        Some((self.spans.first()?.0, self.spans.last()?.1))
    }

    /// How many values it has; saturates.
    pub fn len(&self) -> u64 {
        self.spans.iter().fold(0, |sum: u64, &(min, max)| sum.saturating_add(max.abs_diff(min)).saturating_add(1))
    }

    /// Whether it has no value.
    pub fn is_empty(&self) -> bool {
        self.spans.is_empty()
    }

    /// Whether it has `value`.
    pub fn contains(&self, value: i64) -> bool {
        self.span_of(value).is_some()
    }

    /// The maximal interval that holds `value`.
    pub(crate) fn span_of(&self, value: i64) -> Option<(i64, i64)> {
        self.spans_from(value).first().copied().filter(|span| span.0 <= value)
    }

    /// The intervals that end at `value` or later.
    pub(crate) fn spans_from(&self, value: i64) -> &[(i64, i64)] {
        &self.spans[self.spans.partition_point(|span| span.1 < value)..]
    }

    /// The values in both.
    #[must_use]
    pub fn intersection(&self, other: &Self) -> Self {
        let mut common = Self::default();
        let (mut ours, mut theirs) = (self.spans(), other.spans());
        while let (Some(a), Some(b)) = (ours.first(), theirs.first()) {
            common.push(a.0.max(b.0), a.1.min(b.1));
            if a.1 < b.1 { ours = &ours[1..] } else { theirs = &theirs[1..] }
        }
        common
    }

    /// Its values from `min` to `max`.
    #[must_use]
    pub fn within(&self, min: i64, max: i64) -> Self {
        self.intersection(&Self::range(min, max))
    }

    /// The values in either.
    #[must_use]
    pub fn union(&self, other: &Self) -> Self {
        Self::from_spans(self.spans.iter().chain(&other.spans).copied())
    }

    /// Its values that are not in `other`.
    #[must_use]
    pub fn without(&self, other: &Self) -> Self {
        self.intersection(&other.complement())
    }

    pub(crate) fn complement(&self) -> Self {
        let mut gaps = Self::default();
        let mut from = Some(i64::MIN);
        for &(min, max) in &self.spans {
            if let (Some(from), Some(until)) = (from, min.checked_sub(1)) {
                gaps.push(from, until);
            }
            from = max.checked_add(1);
        }
        from.into_iter().for_each(|from| gaps.push(from, i64::MAX));
        gaps
    }

    /// Every sum of one of its values and one of `other`; saturates.
    #[must_use]
    pub fn plus(&self, other: &Self) -> Self {
        let add = |a: (i64, i64), b: (i64, i64)| (a.0.saturating_add(b.0), a.1.saturating_add(b.1));
        let mut sums = Self::default();
        if let ([one], many) | (many, [one]) = (self.spans(), other.spans()) {
            many.iter().map(|&span| add(span, *one)).for_each(|(min, max)| sums.push(min, max));
            return sums;
        }
        // One interval at a time, so that memory follows the result and not the product of the sizes.
        for &(min, max) in &other.spans {
            sums = sums.union(&self.plus(&Self::range(min, max)));
        }
        sums
    }

    /// Its values with the sign changed; saturates.
    #[must_use]
    pub fn negated(&self) -> Self {
        let mut negated = Self::default();
        self.spans.iter().rev().for_each(|&(min, max)| negated.push(max.saturating_neg(), min.saturating_neg()));
        negated
    }
}

impl FromIterator<i64> for Domain {
    fn from_iter<I: IntoIterator<Item = i64>>(values: I) -> Self {
        Self::from_spans(values.into_iter().map(|value| (value, value)))
    }
}

impl fmt::Debug for Domain {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.spans.iter().map(|&(min, max)| min..=max)).finish()
    }
}
