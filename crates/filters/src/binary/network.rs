//! Variables, their domains and the constraints between them.

use crate::{Domain, MAX_VALUE, Refusal, Relation};

/// A variable of a [`Network`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Var(pub(super) usize);

/// A constraint of a [`Network`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Constraint(pub(super) usize);

impl Var {
    /// How many variables were added before it.
    pub fn index(self) -> usize {
        self.0
    }
}

impl Constraint {
    /// How many constraints were added before it.
    pub fn index(self) -> usize {
        self.0
    }
}

/// The work done on a network so far.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counters {
    /// Pairs of values held against a block of constraints. Where supports are found arithmetically, an interval
    /// of values held against an interval of differences is one check.
    pub checks: u64,
    /// Values that filters removed; saturates.
    pub prunes: u64,
}

/// A constraint satisfaction problem with binary constraints, any number of them on one pair of variables.
///
/// Methods that take a [`Var`] of another network may panic.
#[derive(Clone, Debug, Default)]
pub struct Network {
    pub(super) domains: Vec<Domain>,
    pub(super) constraints: Vec<(Var, Var, Relation)>,
    /// For each variable, the constraints that have pruned it, each with its other variable.
    pub(super) pruners: Vec<Vec<(Constraint, Var)>>,
    pub(super) counters: Counters,
}

impl Network {
    /// A network without variables.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a variable. Its domain is cut at ±[`MAX_VALUE`], so `i64::MAX` may stand for "no bound".
    pub fn variable(&mut self, domain: Domain) -> Var {
        self.domains.push(domain.within(-MAX_VALUE, MAX_VALUE));
        self.pruners.push(Vec::new());
        Var(self.domains.len() - 1)
    }

    /// Adds a constraint.
    ///
    /// # Errors
    /// Unless `x` and `y` are two different variables of this network.
    pub fn constrain(&mut self, x: Var, y: Var, relation: Relation) -> Result<Constraint, Refusal> {
        if x == y || x.0.max(y.0) >= self.domains.len() {
            return Err(Refusal::BadVariables);
        }
        self.constraints.push((x, y, relation));
        Ok(Constraint(self.constraints.len() - 1))
    }

    /// The values that a variable has left.
    pub fn domain(&self, variable: Var) -> &Domain {
        &self.domains[variable.0]
    }

    /// Keeps only those values of a variable that are in `allowed`, and returns how many it removed.
    pub fn restrict(&mut self, variable: Var, allowed: &Domain) -> u64 {
        let domain = &mut self.domains[variable.0];
        let before = domain.len();
        *domain = domain.intersection(allowed);
        before - domain.len()
    }

    /// The variables, in the order in which they were added.
    pub fn variables(&self) -> impl Iterator<Item = Var> + use<> {
        (0..self.domains.len()).map(Var)
    }

    /// The constraints that have removed values of a variable, each with its other variable.
    ///
    /// A filter that finds an inconsistency leaves a domain empty. Following the pruners back from that variable
    /// gives constraints that are inconsistent without the rest.
    pub fn pruners(&self, variable: Var) -> &[(Constraint, Var)] {
        &self.pruners[variable.0]
    }

    /// The checks and prunes of all filters that have run on it.
    pub fn counters(&self) -> Counters {
        self.counters
    }
}
