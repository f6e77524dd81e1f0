//! A dynamically discretized number: a unary encoding that has literals only for the values asked about.
//!
//! It works over any ordered type and any clause sink. Each point implies the one below it, so the true points of a
//! model are a prefix, and the last of them is the number's value.
//!
//! ```
//! use railsat_unary::{Number, Sink};
//!
//! #[derive(Default)]
//! struct Cnf { variables: i32, clauses: Vec<Vec<i32>> }
//! # #[derive(Clone, Copy, Debug, PartialEq)] struct L(i32);
//! # impl std::ops::Not for L { type Output = L; fn not(self) -> L { L(-self.0) } }
//!
//! impl Sink<L> for Cnf {
//!     fn new_literal(&mut self) -> L { self.variables += 1; L(self.variables) }
//!     fn add_clause(&mut self, clause: &[L]) { self.clauses.push(clause.iter().map(|l| l.0).collect()) }
//! }
//!
//! let mut cnf = Cnf::default();
//! let truth = cnf.new_literal();
//! cnf.add_clause(&[truth]);
//! let mut departure = Number::new("08:00", truth);
//! let late = departure.at_least("08:30", &mut cnf);
//! let early = departure.less_than("08:10", &mut cnf);
//! assert_eq!(*departure.value(|l| l != late), "08:10");
//! assert!(cnf.clauses.contains(&vec![-late.0, -early.0]));
//! ```

use std::ops::Not;

/// Where literals of type `L` come from and clauses go.
pub trait Sink<L> {
    /// A literal of a variable that nothing mentions yet.
    fn new_literal(&mut self) -> L;
    /// Requires one of these literals to be true.
    fn add_clause(&mut self, clause: &[L]);
}

/// A number of type `T`, known to a SAT solver only at some points.
#[derive(Clone, Debug)]
pub struct Number<T, L> {
    lower: T,
    exists: L,
    /// The greatest value, and a false literal for all beyond it.
    upper: Option<(T, L)>,
    /// Above `lower`, in increasing order.
    points: Vec<(T, L)>,
}

impl<T: Ord, L: Copy + Not<Output = L>> Number<T, L> {
    /// A number that is `lower` or more.
    ///
    /// `exists` is usually the true literal. Any other makes the number optional: "at least" then reads "exists and
    /// is at least", and "less than" is its negation.
    pub fn new(lower: T, exists: L) -> Self {
        Self { lower, exists, upper: None, points: Vec::new() }
    }

    /// A number from `lower` to `upper`, both included. `truth` is a literal that always holds.
    pub fn bounded(lower: T, upper: T, truth: L) -> Self {
        Self { upper: Some((upper, !truth)), ..Self::new(lower, truth) }
    }

    /// The literal for `self ≥ value`, if it needs no new point.
    pub fn existing(&self, value: &T) -> Option<L> {
        self.locate(value).ok()
    }

    /// The literal for `self ≥ value`. A new point costs one variable and at most two binary clauses.
    pub fn at_least(&mut self, value: T, sink: &mut impl Sink<L>) -> L {
        self.locate(&value).unwrap_or_else(|index| {
            let literal = sink.new_literal();
            let below = index.checked_sub(1).map_or(self.exists, |below| self.points[below].1);
            sink.add_clause(&[!literal, below]);
            if let Some(&(_, above)) = self.points.get(index) {
                sink.add_clause(&[!above, literal]);
            }
            self.points.insert(index, (value, literal));
            literal
        })
    }

    /// The literal for `self < value`.
    pub fn less_than(&mut self, value: T, sink: &mut impl Sink<L>) -> L {
        !self.at_least(value, sink)
    }

    /// The value in a model, which must cover every point: the greatest point that is true, else the lower bound.
    pub fn value(&self, mut is_true: impl FnMut(L) -> bool) -> &T {
        let count = self.points.partition_point(|&(_, literal)| is_true(literal));
        count.checked_sub(1).map_or(&self.lower, |last| &self.points[last].0)
    }

    /// The greatest added point that is `value` or less.
    pub fn floor(&self, value: &T) -> Option<&(T, L)> {
        self.points[..self.points.partition_point(|(point, _)| point <= value)].last()
    }

    /// The least added point that is `value` or more.
    pub fn ceiling(&self, value: &T) -> Option<&(T, L)> {
        self.points.get(self.points.partition_point(|(point, _)| point < value))
    }

    /// The added points with their "at least" literals, in increasing order.
    pub fn points(&self) -> &[(T, L)] {
        &self.points
    }

    /// The literal, or else the index where its point belongs.
    fn locate(&self, value: &T) -> Result<L, usize> {
        match &self.upper {
            _ if *value <= self.lower => Ok(self.exists),
            Some((upper, falsity)) if value > upper => Ok(*falsity),
            _ => self.points.binary_search_by(|(point, _)| point.cmp(value)).map(|index| self.points[index].1),
        }
    }
}
