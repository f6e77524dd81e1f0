//! The binary digits of a number. Units are powers of two.

/// The greatest multiple of `unit` that is `value` or less.
pub fn round_down(value: i64, unit: i64) -> i64 {
    debug_assert!(unit.count_ones() == 1);
    value & -unit
}

/// The least multiple of `unit` that is `value` or more.
pub fn round_up(value: i64, unit: i64) -> i64 {
    round_down(value + unit - 1, unit)
}

/// The weight of the lightest digit that is set.
pub fn lowest_digit(value: i64) -> i64 {
    value & -value
}

/// The weight of the heaviest digit that is set.
pub fn highest_digit(value: i64) -> i64 {
    1 << value.ilog2()
}

/// The weight of the heaviest digit in which two different numbers differ.
pub fn highest_differing_digit(a: i64, b: i64) -> i64 {
    highest_digit(a ^ b)
}
