//! What the exact loop is tuned for.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pace {
    /// A proof within milliseconds: cores are taken as they come.
    Quick,
    /// A long proof: cores are minimised, and linear costs are coarse at first.
    Thorough,
}
