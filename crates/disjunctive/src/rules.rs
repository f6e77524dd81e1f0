//! Closures and the rules between trains, as choices.

use railsat_model::{Difference, Disjunction, Event, Measure, Objective, Stay};

use crate::{
    arcs::{Arc, Choice, ORIGIN, Switch},
    network::{Network, Place},
};

/// One way to make some stays: a visit for each.
type Made<'a> = Vec<(&'a Stay, Place)>;

impl Network<'_> {
    pub(crate) fn add_closures(&mut self) {
        for (resource, holds) in self.instance.resources.iter().zip(&self.holds) {
            for closed in resource.merged_closures() {
                for &(place, hold) in holds {
                    let Place { enter, leave, made, .. } = self.places[place];
                    let clear = leave.map(|leave| Arc::new(leave, ORIGIN, hold.release_time - closed.from));
                    let wait = Arc::new(ORIGIN, enter, closed.until);
                    self.open.push(Choice::between(&[made], clear.into_iter().chain([wait])));
                }
            }
        }
    }

    pub(crate) fn add_rules(&mut self) {
        let instance = self.instance;
        for (_, rule) in instance.all_rules() {
            let price = rule.price.as_ref().map(|price| price.cost(instance, Objective::File, Measure::Final));
            for disjunction in rule.lower(instance, &self.sharing) {
                for choice in self.choices(&disjunction) {
                    match (price, &choice.options[..]) {
                        (Some(price), _) => self.priced.push((price, choice)),
                        (None, [arcs]) if choice.needs.is_empty() => {
                            let guard: Vec<Switch> = choice.guard.iter().copied().map(Some).collect();
                            arcs.iter().for_each(|&arc| self.require(&guard, arc));
                        }
                        (None, _) => self.open.push(choice),
                    }
                }
            }
        }
    }

    /// A choice for each way to bring a disjunction into force. No routes do so in two ways.
    fn choices(&self, Disjunction { when, one_of }: &Disjunction) -> Vec<Choice> {
        let choice = |given: Made| {
            let guard: Vec<Switch> = given.iter().map(|(_, place)| place.made).collect();
            let mut choice = Choice::new(&guard, Vec::new());
            for alternative in one_of {
                for made in self.ways(given.clone(), &alternative.made) {
                    let further = made[given.len()..].iter().filter_map(|(_, place)| place.made);
                    choice.needs.extend(further.map(|switch| (choice.options.len(), switch)));
                    choice.options.push(alternative.differences.iter().map(|it| arc(&made, it)).collect());
                }
            }
            choice
        };
        self.ways(Vec::new(), when).into_iter().map(choice).collect()
    }

    /// Every way to make `stays` as well as what is `given`.
    fn ways<'s>(&self, given: Made<'s>, stays: &'s [Stay]) -> Vec<Made<'s>> {
        let mut ways = vec![given];
        for stay in stays {
            if ways[0].iter().all(|(known, _)| *known != stay) {
                let with = |way: &Made<'s>, visit: usize| [&way[..], &[(stay, self.place(stay.train, visit))]].concat();
                ways = ways.iter().flat_map(|way| stay.visits.iter().map(move |&visit| with(way, visit))).collect();
            }
        }
        ways
    }
}

fn arc(made: &Made, difference: &Difference) -> Arc {
    let node = |event: &Event| {
        let place = made.iter().find(|(stay, _)| **stay == event.stay);
        place.and_then(|(_, place)| place.node(event.side)).expect("a lowered rule names only events that happen")
    };
    let arc = if difference.strict { Arc::sequence } else { Arc::new };
    arc(node(&difference.from), node(&difference.to), difference.least)
}
