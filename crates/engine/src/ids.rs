//! A type of index for each kind of thing in a [`Problem`](crate::problem::Problem), so that none passes for another.

use std::ops::Range;

use index_vec::Idx;
pub use index_vec::IndexVec;

macro_rules! define_ids {
    ($($(#[$doc:meta])* $name:ident;)*) => {$(
        index_vec::define_index_type! {
            $(#[$doc])*
            pub struct $name = u32;
            DEFAULT = $name::from_raw_unchecked(0);
            // An instance that could outgrow them is refused.
            DISABLE_MAX_INDEX_CHECK = true;
        }
    )*};
}

define_ids! {
    /// The instance's trains keep their numbers. Closures come after them.
    TrainId;
    /// The events of a train are consecutive, and every leg leads to a higher one.
    EventId;
    /// The legs of an event are consecutive.
    LegId;
    /// The claims of a leg are consecutive.
    ClaimId;
    /// The cost terms of an event are consecutive.
    TermId;
    /// The instance's resources keep their numbers. One for each conflict comes after them.
    ResourceId;
    /// Those with a price come first.
    ChoiceId;
}

/// Makes a range of ids iterable.
pub trait IdRange<I> {
    fn ids(&self) -> impl DoubleEndedIterator<Item = I> + ExactSizeIterator + Clone + use<Self, I>;
}

impl<I: Idx> IdRange<I> for Range<I> {
    fn ids(&self) -> impl DoubleEndedIterator<Item = I> + ExactSizeIterator + Clone + use<I> {
        (self.start.index()..self.end.index()).map(I::from_usize)
    }
}

/// `count` copies of a value.
pub fn filled<I: Idx, T: Clone>(value: T, count: usize) -> IndexVec<I, T> {
    IndexVec::from_vec(vec![value; count])
}
