//! Times, costs and keys as distinct types. The model's plain numbers are wrapped where they come in.

use std::{
    fmt,
    iter::Sum,
    ops::{Add, AddAssign, Div, Mul, Neg, Sub, SubAssign},
};

macro_rules! define_quantity {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(pub i64);

        impl $name {
            pub const ZERO: Self = Self(0);
            pub const MAX: Self = Self(i64::MAX);

            /// The plain number, as the model and the MaxSAT solver take it.
            #[inline]
            pub const fn get(self) -> i64 {
                self.0
            }

            #[inline]
            pub const fn as_f64(self) -> f64 {
                self.0 as f64
            }

            #[inline]
            pub const fn saturating_add(self, other: Self) -> Self {
                Self(self.0.saturating_add(other.0))
            }
        }

        define_quantity!(@operator $name, Add, add, Self, |a, b| a + b.0);
        define_quantity!(@operator $name, Sub, sub, Self, |a, b| a - b.0);
        define_quantity!(@operator $name, Mul, mul, i64, |a, b| a * b);
        define_quantity!(@operator $name, Div, div, i64, |a, b| a / b);

        impl Neg for $name {
            type Output = Self;
            #[inline]
            fn neg(self) -> Self {
                Self(-self.0)
            }
        }

        impl AddAssign for $name {
            #[inline]
            fn add_assign(&mut self, other: Self) {
                self.0 += other.0;
            }
        }

        impl SubAssign for $name {
            #[inline]
            fn sub_assign(&mut self, other: Self) {
                self.0 -= other.0;
            }
        }

        impl Sum for $name {
            fn sum<I: Iterator<Item = Self>>(items: I) -> Self {
                items.fold(Self::ZERO, Add::add)
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                self.0.fmt(f)
            }
        }
    };
    (@operator $name:ident, $trait:ident, $method:ident, $other:ty, |$a:ident, $b:ident| $value:expr) => {
        impl $trait<$other> for $name {
            type Output = Self;
            #[inline]
            fn $method(self, $b: $other) -> Self {
                let $a = self.0;
                Self($value)
            }
        }
    };
}

define_quantity! {
    /// Whole seconds: a moment or a duration.
    Time
}

define_quantity! {
    /// A cost in the unit of the objective.
    Cost
}

impl Time {
    /// How far apart two moments are.
    pub fn distance(self, other: Self) -> Self {
        Self((self.0 - other.0).abs())
    }
}

/// The least step of time.
pub const SECOND: Time = Time(1);
/// Later than any time of any schedule, and the length of an occupation that never ends.
pub const FOREVER: Time = Time(1 << 41);
/// No schedule without needless waits lasts until then; an instance where one could is refused.
pub const HORIZON: Time = Time(FOREVER.0 / 2);

/// A second, then a tick that orders the events of that second.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Key(i64);

impl Key {
    const TICK_BITS: u32 = 20;
    /// Ticks in a second: more than there are events.
    pub const TICKS: u32 = 1 << Self::TICK_BITS;
    pub const MIN: Self = Self(i64::MIN);
    pub const MAX: Self = Self(i64::MAX);

    /// The first key of a second.
    #[inline]
    pub const fn at(time: Time) -> Self {
        Self(time.0 << Self::TICK_BITS)
    }

    /// A key within a second; ticks past the last count as the last.
    pub fn with_tick(time: Time, tick: u32) -> Self {
        Self(Self::at(time).0 + i64::from(tick.min(Self::TICKS - 1)))
    }

    #[inline]
    pub const fn time(self) -> Time {
        Time(self.0 >> Self::TICK_BITS)
    }

    pub const fn get(self) -> i64 {
        self.0
    }

    pub const fn tick(self) -> u32 {
        (self.0 & (Self::TICKS as i64 - 1)) as u32
    }

    /// The first key that is `length` seconds later, and strictly later.
    #[inline]
    pub fn after(self, length: Time) -> Self {
        if length.0 > 0 { Self::at(self.time() + length) } else { self.next() }
    }

    #[inline]
    pub const fn next(self) -> Self {
        Self(self.0 + 1)
    }

    #[inline]
    pub const fn previous(self) -> Self {
        Self(self.0 - 1)
    }
}
