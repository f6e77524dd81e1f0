//! Forward-checking search (Haralick and Elliott): each choice removes the values of open variables that it excludes.

use super::arcs::{Arcs, Grouping};
use crate::{Budget, Counters, Domain, Network, Refusal, outcome::Halt};

/// How a search ended.
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub enum Search {
    /// A value for each variable, by [`Var::index`](crate::Var::index).
    Solution(Vec<i64>),
    /// There is no solution.
    Inconsistent,
    /// The budget ran out first.
    Stopped,
}

/// Looks for a solution, taking the variable with the fewest values first and its values in increasing order.
///
/// It adds to the network's checks and leaves its domains alone. A search may try every value, so give it a budget
/// where domains are large.
///
/// # Errors
/// If a table or predicate has more than [`MAX_PAIRS`](crate::MAX_PAIRS) pairs of values.
pub fn forward_checking(network: &mut Network, budget: &mut Budget<'_>) -> Result<Search, Refusal> {
    let arcs = &Arcs::new(network, Grouping::Blocks)?;
    let (domains, counters) = (network.domains.clone(), &mut network.counters);
    let mut state = State { arcs, chosen: vec![false; domains.len()], domains, trail: Vec::new(), counters, budget };
    Ok(match state.search() {
        Ok(()) => Search::Solution(state.domains.iter().flat_map(Domain::values).collect()),
        Err(Halt::Inconsistent) => Search::Inconsistent,
        Err(Halt::Stopped) => Search::Stopped,
    })
}

struct Choice {
    variable: usize,
    untried: Domain,
    /// The length of the trail before any of its values.
    mark: usize,
}

struct State<'s, 'b> {
    arcs: &'s Arcs,
    domains: Vec<Domain>,
    chosen: Vec<bool>,
    /// Domains to put back.
    trail: Vec<(usize, Domain)>,
    counters: &'s mut Counters,
    budget: &'s mut Budget<'b>,
}

impl State<'_, '_> {
    fn search(&mut self) -> Result<(), Halt> {
        let mut choices: Vec<Choice> = Vec::new();
        while let Some(choice) = self.choose()? {
            choices.push(choice);
            loop {
                let choice = choices.last_mut().ok_or(Halt::Inconsistent)?;
                for (variable, domain) in self.trail.drain(choice.mark..).rev() {
                    self.domains[variable] = domain;
                }
                let Some((value, max)) = choice.untried.bounds() else {
                    self.chosen[choice.variable] = false;
                    choices.pop();
                    continue;
                };
                choice.untried = choice.untried.within(value + 1, max);
                if self.assign(choice.variable, value)? {
                    break;
                }
            }
        }
        Ok(())
    }

    fn choose(&mut self) -> Result<Option<Choice>, Halt> {
        let open = (0..self.domains.len()).filter(|&variable| !self.chosen[variable]);
        let Some(variable) = open.min_by_key(|&variable| self.domains[variable].len()) else { return Ok(None) };
        self.budget.spend(self.domains.len())?;
        self.chosen[variable] = true;
        // Values that would empty a neighbour through a difference are passed over together.
        let mut untried = self.domains[variable].clone();
        for inverse in self.arcs.leaving[variable].iter().map(|&arc| &self.arcs.all[arc ^ 1]) {
            untried = untried.intersection(&self.domains[inverse.source].plus(&inverse.differences));
        }
        Ok(Some(Choice { variable, untried, mark: self.trail.len() }))
    }

    /// Whether every open variable still has a value after this choice.
    fn assign(&mut self, variable: usize, value: i64) -> Result<bool, Halt> {
        self.set(variable, Domain::range(value, value));
        for arc in self.arcs.leaving[variable].iter().map(|&arc| &self.arcs.all[arc]) {
            if self.chosen[arc.target] {
                continue;
            }
            let mut kept = self.domains[variable].plus(&arc.differences).intersection(&self.domains[arc.target]);
            let checks = if arc.is_arithmetic() { 1 } else { kept.len() };
            self.counters.checks += checks;
            self.budget.spend(checks as usize + 1)?;
            if !arc.is_arithmetic() {
                kept = kept.values().filter(|&a| arc.allows(a, value)).collect();
            }
            if kept.is_empty() {
                return Ok(false);
            }
            self.set(arc.target, kept);
        }
        Ok(true)
    }

    fn set(&mut self, variable: usize, domain: Domain) {
        if domain != self.domains[variable] {
            self.trail.push((variable, std::mem::replace(&mut self.domains[variable], domain)));
        }
    }
}
