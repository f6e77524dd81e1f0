//! How a filter ends, and the inputs that it refuses.

/// The largest magnitude of a value or of a sum of durations. It leaves room to add without overflow.
pub const MAX_VALUE: i64 = 1 << 60;
/// The most pairs of values between two variables whose relation is checked value by value.
pub const MAX_PAIRS: u64 = 1 << 25;
/// The most memory for remembered supports in one run.
pub const MAX_TABLE_BYTES: u64 = 1 << 28;

/// How a filter ended. Whichever it is, no value of a solution was removed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub enum Status {
    /// The filter can remove nothing more. That does not prove that a solution exists.
    Fixpoint,
    /// There is no solution. What is left of the domains means nothing.
    Inconsistent,
    /// The budget ran out first.
    Stopped,
}

/// Why a filter did not start. Its input is unchanged.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Refusal {
    /// A table or predicate over domains that are too large to go through.
    #[error(
        "variables {x} and {y} have {pairs} pairs of values to check one by one, and the limit is {MAX_PAIRS}: \
         narrow their domains, or state the relation as a difference"
    )]
    TooManyPairs {
        /// The index of one variable.
        x: usize,
        /// The index of the other.
        y: usize,
        /// The product of their domains' sizes.
        pairs: u64,
    },
    /// The supports that the algorithm remembers would not fit.
    #[error(
        "the tables of supports need {bytes} bytes, and the limit is {MAX_TABLE_BYTES}: \
         use AC3 or 2-C3, which keep none"
    )]
    TooMuchMemory {
        /// What they would take.
        bytes: u64,
    },
    /// A binary constraint was given one variable twice, or a variable that the network does not have.
    #[error("a constraint needs two different variables of its own network")]
    BadVariables,
    /// A number, or a sum of durations, is beyond [`MAX_VALUE`].
    #[error("a value or a sum of durations is beyond ±{MAX_VALUE}")]
    OutOfRange,
    /// A duration or a distance is below zero.
    #[error("the duration or distance {0} is negative")]
    Negative(i64),
}

/// Ends a filter's inner loops through `?`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Halt {
    Inconsistent,
    Stopped,
}

impl Status {
    pub(crate) fn of(result: Result<(), Halt>) -> Self {
        match result {
            Ok(()) => Self::Fixpoint,
            Err(Halt::Inconsistent) => Self::Inconsistent,
            Err(Halt::Stopped) => Self::Stopped,
        }
    }
}

/// Refuses values that could overflow.
pub(crate) fn check_values(values: impl IntoIterator<Item = i64>) -> Result<(), Refusal> {
    let fits = |value| (-MAX_VALUE..=MAX_VALUE).contains(&value);
    if values.into_iter().all(fits) { Ok(()) } else { Err(Refusal::OutOfRange) }
}

/// Refuses negative durations, and those whose sum could overflow.
pub(crate) fn check_durations(durations: impl IntoIterator<Item = i64>) -> Result<(), Refusal> {
    let add = |sum: i64, next| if next < 0 { Err(Refusal::Negative(next)) } else { Ok(sum.saturating_add(next)) };
    check_values([durations.into_iter().try_fold(0, add)?])
}
