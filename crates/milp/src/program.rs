//! A mixed-integer program with whole coefficients, to be minimised.

use railsat_model::{Cost, MAX_COST};

use crate::error::Error;

/// The most coefficients in one program: a few gigabytes as text.
const MAX_TERMS: usize = 40_000_000;

/// Column 0 is fixed at 1 and carries the objective's constant, which file formats have no agreed place for.
const ONE: usize = 0;

/// A binary column, its negation, or a constant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Lit {
    Always(bool),
    Is(usize),
    Not(usize),
}

impl std::ops::Not for Lit {
    type Output = Self;

    fn not(self) -> Self {
        match self {
            Self::Always(value) => Self::Always(!value),
            Self::Is(column) => Self::Not(column),
            Self::Not(column) => Self::Is(column),
        }
    }
}

/// A linear expression.
#[derive(Clone, Debug, Default)]
pub(crate) struct Sum {
    terms: Vec<(usize, i64)>,
    constant: i64,
}

impl Sum {
    pub fn of(constant: i64) -> Self {
        Self { terms: Vec::new(), constant }
    }

    pub fn plus(mut self, factor: i64, column: usize) -> Self {
        self.terms.push((column, factor));
        self
    }

    pub fn plus_if(mut self, factor: i64, lit: Lit) -> Self {
        if matches!(lit, Lit::Always(true) | Lit::Not(_)) {
            self.constant = self.constant.saturating_add(factor);
        }
        match lit {
            Lit::Always(_) => self,
            Lit::Is(column) => self.plus(factor, column),
            Lit::Not(column) => self.plus(-factor, column),
        }
    }

    pub fn plus_all(mut self, factor: i64, other: &Sum) -> Self {
        self.terms.extend(other.terms.iter().map(|&(column, own)| (column, factor * own)));
        self.constant += factor * other.constant;
        self
    }

    /// Adds `big` for each of `lits` that is false.
    pub fn unless(self, big: i64, lits: &[Lit]) -> Self {
        lits.iter().fold(self, |sum, &lit| sum.plus_if(big, !lit))
    }
}

pub(crate) struct Column {
    /// Letters, digits and underscores only: users' names stay out of the model.
    pub name: String,
    pub lower: i64,
    pub upper: i64,
    pub integer: bool,
    pub cost: Cost,
}

/// `terms ≥ bound`, or `terms = bound`.
pub(crate) struct Row {
    pub terms: Vec<(usize, i64)>,
    pub bound: i64,
    pub equal: bool,
}

pub(crate) struct Program {
    pub columns: Vec<Column>,
    pub rows: Vec<Row>,
    /// Lines for the head of a file.
    pub notes: Vec<String>,
    terms: usize,
}

impl Program {
    pub fn new(constant: Cost) -> Self {
        let one = Column { name: "one".into(), lower: 1, upper: 1, integer: false, cost: constant };
        Self { columns: vec![one], rows: Vec::new(), notes: Vec::new(), terms: 0 }
    }

    pub fn named(&mut self, name: String, (lower, upper): (i64, i64), integer: bool) -> usize {
        self.columns.push(Column { name, lower, upper, integer, cost: 0 });
        self.columns.len() - 1
    }

    /// A column from 0 to `upper`, named by its kind and its number.
    pub fn column(&mut self, kind: &str, upper: i64, integer: bool) -> usize {
        self.named(format!("{kind}{}", self.columns.len()), (0, upper), integer)
    }

    pub fn binary(&mut self, kind: &str) -> Lit {
        Lit::Is(self.column(kind, 1, true))
    }

    /// Adds `cost` to the objective when `lit` is true.
    pub fn charge(&mut self, cost: Cost, lit: Lit) {
        let Sum { terms, constant } = Sum::default().plus_if(cost, lit);
        for (column, cost) in terms.into_iter().chain([(ONE, constant)]) {
            self.columns[column].cost = self.columns[column].cost.saturating_add(cost);
        }
    }

    pub fn at_least_zero(&mut self, sum: Sum) {
        self.add_row(sum, false);
    }

    pub fn zero(&mut self, sum: Sum) {
        self.add_row(sum, true);
    }

    /// If all of `premises` are true, so is one of `conclusions`.
    pub fn implies(&mut self, premises: &[Lit], conclusions: &[Lit]) {
        let sum = conclusions.iter().fold(Sum::of(-1), |sum, &lit| sum.plus_if(1, lit));
        self.at_least_zero(sum.unless(1, premises));
    }

    /// Leaves out an inequality that the columns' bounds imply.
    fn add_row(&mut self, Sum { mut terms, constant }: Sum, equal: bool) {
        terms.sort_unstable();
        terms.dedup_by(|(column, factor), kept| {
            kept.1 += if *column == kept.0 { *factor } else { 0 };
            *column == kept.0
        });
        terms.retain(|&(_, factor)| factor != 0);
        let least = terms.iter().map(|&(column, factor)| {
            let Column { lower, upper, .. } = self.columns[column];
            i128::from(factor) * i128::from(if factor > 0 { lower } else { upper })
        });
        if !equal && least.sum::<i128>() + i128::from(constant) >= 0 {
            return;
        }
        self.terms += terms.len();
        // Not every reader takes an empty row.
        let (terms, bound) = if terms.is_empty() { (vec![(ONE, 1)], 1 - constant) } else { (terms, -constant) };
        self.rows.push(Row { terms, bound, equal });
    }

    /// The largest factor in a row: the largest M.
    pub fn largest_factor(&self) -> i64 {
        self.rows.iter().flat_map(|row| &row.terms).map(|term| term.1.abs()).max().unwrap_or(0)
    }

    pub fn check_size(&self) -> Result<(), Error> {
        if self.terms > MAX_TERMS {
            return Err(Error::Refused(format!("the model would have more than {MAX_TERMS} coefficients")));
        }
        Ok(())
    }

    /// Refuses numbers that a solver's floating point would round.
    pub fn finish(self) -> Result<Self, Error> {
        self.check_size()?;
        let columns = self.columns.iter().flat_map(|column| [column.cost, column.lower, column.upper]);
        if columns.chain(self.rows.iter().map(|row| row.bound)).any(|n| n.saturating_abs() > MAX_COST) {
            return Err(Error::Refused(format!("a cost or a time is beyond {MAX_COST}, which a MILP solver rounds")));
        }
        Ok(self)
    }
}
