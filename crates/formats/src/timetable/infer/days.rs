//! The days on which a train runs.

/// A set of small numbers, each of which stands for a kind of day. Trains meet only on a day that they share.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct Days(Vec<u64>);

const BITS: usize = u64::BITS as usize;

impl Days {
    pub fn of(days: impl IntoIterator<Item = usize>) -> Self {
        let mut words = Vec::new();
        for day in days {
            words.resize(words.len().max(day / BITS + 1), 0);
            words[day / BITS] |= 1 << (day % BITS);
        }
        Self(words)
    }

    pub fn is_empty(&self) -> bool {
        self.0.iter().all(|&word| word == 0)
    }

    pub fn first(&self) -> Option<usize> {
        let (at, word) = self.0.iter().enumerate().find(|(_, word)| **word != 0)?;
        Some(at * BITS + word.trailing_zeros() as usize)
    }

    pub fn has(&self, day: usize) -> bool {
        self.0.get(day / BITS).is_some_and(|word| word >> (day % BITS) & 1 == 1)
    }

    /// Whether the two have a day in common.
    pub fn meets(&self, other: &Self) -> bool {
        self.0.iter().zip(&other.0).any(|(a, b)| a & b != 0)
    }

    /// The days that the two have in common.
    pub fn and(&self, other: &Self) -> Self {
        Self(self.0.iter().zip(&other.0).map(|(a, b)| a & b).collect())
    }

    pub fn add(&mut self, other: &Self) {
        self.0.resize(self.0.len().max(other.0.len()), 0);
        self.0.iter_mut().zip(&other.0).for_each(|(a, b)| *a |= b);
    }

    pub fn remove(&mut self, other: &Self) {
        self.0.iter_mut().zip(&other.0).for_each(|(a, b)| *a &= !b);
    }
}
