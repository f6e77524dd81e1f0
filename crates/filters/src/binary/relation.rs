//! What a constraint says about its two variables.

use std::{fmt, sync::Arc};

use rustc_hash::FxHashSet;

use crate::Domain;

pub(super) type Predicate = Arc<dyn Fn(i64, i64) -> bool + Send + Sync>;

/// A relation between two variables, `x` and `y`.
///
/// Supports of a relation on the difference `x − y` are found arithmetically, whatever the size of the domains.
/// Those of a [table](Self::table) or a [predicate](Self::predicate) are found value by value.
#[derive(Clone)]
pub struct Relation(pub(super) Kind);

#[derive(Clone)]
pub(super) enum Kind {
    Difference(Domain),
    General(Predicate),
}

impl Relation {
    /// `x − y` is one of these values.
    pub fn difference_in(allowed: Domain) -> Self {
        Self(Kind::Difference(allowed))
    }

    /// `x − y ≥ min`.
    pub fn at_least(min: i64) -> Self {
        Self::between(min, i64::MAX)
    }

    /// `x − y ≤ max`.
    pub fn at_most(max: i64) -> Self {
        Self::between(i64::MIN, max)
    }

    /// `x − y = difference`.
    pub fn equal(difference: i64) -> Self {
        Self::between(difference, difference)
    }

    /// `x − y ≠ difference`.
    pub fn not_equal(difference: i64) -> Self {
        Self::outside(difference, difference)
    }

    /// `min ≤ x − y ≤ max`.
    pub fn between(min: i64, max: i64) -> Self {
        Self::difference_in(Domain::range(min, max))
    }

    /// `x − y < min` or `x − y > max`.
    pub fn outside(min: i64, max: i64) -> Self {
        Self::difference_in(Domain::range(min, max).complement())
    }

    /// `(x, y)` is one of these pairs.
    pub fn table(pairs: impl IntoIterator<Item = (i64, i64)>) -> Self {
        let pairs: FxHashSet<(i64, i64)> = pairs.into_iter().collect();
        Self::predicate(move |x, y| pairs.contains(&(x, y)))
    }

    /// `holds(x, y)` is true. It must give the same answer whenever it is asked.
    pub fn predicate(holds: impl Fn(i64, i64) -> bool + Send + Sync + 'static) -> Self {
        Self(Kind::General(Arc::new(holds)))
    }

    /// Whether the relation holds for these values.
    pub fn holds(&self, x: i64, y: i64) -> bool {
        match &self.0 {
            Kind::Difference(allowed) => allowed.contains(x.saturating_sub(y)),
            Kind::General(holds) => holds(x, y),
        }
    }
}

impl fmt::Debug for Relation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Kind::Difference(allowed) => write!(f, "x − y in {allowed:?}"),
            Kind::General(_) => f.write_str("a table or predicate"),
        }
    }
}
