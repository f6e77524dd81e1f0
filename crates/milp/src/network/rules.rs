//! Closures and the rules between trains, as choices.

use railsat_model::{Event, Order, Side, Stay};

use super::{Arc, Choice, Network, ORIGIN, Place, Switch};

/// A visit's switch, start and end.
type Span = (Switch, usize, usize);

impl Network<'_> {
    pub(super) fn add_rules(&mut self) {
        let instance = self.instance;
        self.add_closures();
        instance.orders().for_each(|order| self.add_order(&order));
        for (_, link) in instance.links() {
            for (guard, from, to) in self.combinations(&link.from, &link.to) {
                let arcs = [link.min.map(|min| Arc::new(from, to, min)), link.max.map(|max| Arc::new(to, from, -max))];
                arcs.into_iter().flatten().for_each(|arc| self.require(&guard, arc));
            }
        }
        for (_, rule) in instance.all_separations() {
            for (guard, a, b) in self.combinations(&rule.a, &rule.b) {
                self.open.push(Choice::between(&guard, [Arc::new(a, b, rule.after_a), Arc::new(b, a, rule.after_b)]));
            }
        }
        for (_, group) in instance.groups() {
            let members: Vec<Vec<Span>> = group.members.iter().map(|member| self.spans(member)).collect();
            // Covers that each lie within the next, round the circle, are all equal.
            for (at, member) in members.iter().enumerate() {
                member.iter().for_each(|&span| self.add_covered(span, &members[(at + 1) % members.len()]));
            }
        }
    }

    fn add_closures(&mut self) {
        for (resource, holds) in self.instance.resources.iter().zip(&self.holds) {
            for closed in resource.merged_closures() {
                for &(place, release) in holds {
                    let Place { enter, leave, made, .. } = self.places[place];
                    let clear = leave.map(|leave| Arc::new(leave, ORIGIN, release - closed.from));
                    let wait = Arc::new(ORIGIN, enter, closed.until);
                    self.open.push(Choice::between(&[made], clear.into_iter().chain([wait])));
                }
            }
        }
    }

    fn add_order(&mut self, order: &Order) {
        for holds in &self.holds[order.resource.map_or(0..self.holds.len(), |resource| resource..resource + 1)] {
            let of = |train: usize| {
                let places = holds.iter().map(|&(place, release)| (self.places[place], release));
                places.filter(|(place, _)| place.train == train).collect::<Vec<_>>()
            };
            for (first, release) in of(order.first) {
                for (second, _) in of(order.second) {
                    let arc = first.leave.map(|leave| Arc::sequence(leave, second.enter, release));
                    let list = if arc.is_some() { &mut self.fixed } else { &mut self.open };
                    list.push(Choice::between(&[first.made, second.made], arc));
                }
            }
        }
    }

    fn alternatives(&self, stay: &Stay) -> impl Iterator<Item = Place> {
        stay.visits.iter().map(|&visit| self.place(stay.train, visit))
    }

    /// Each way in which two events can both happen: the switches, and the two nodes.
    fn combinations(&self, a: &Event, b: &Event) -> Vec<([Switch; 2], usize, usize)> {
        let [a, b] = [a, b].map(|event| {
            let node = |place: Place| if event.side == Side::Enter { Some(place.enter) } else { place.leave };
            self.alternatives(&event.stay).filter_map(|place| Some((place.made, node(place)?))).collect::<Vec<_>>()
        });
        a.iter().flat_map(|a| b.iter().map(|b| ([a.0, b.0], a.1, b.1))).collect()
    }

    fn spans(&self, member: &[Stay]) -> Vec<Span> {
        let places = member.iter().flat_map(|stay| self.alternatives(stay));
        places.filter_map(|place| Some((place.made, place.enter, place.leave?))).collect()
    }

    /// Every second of `span` lies in one of `cover`. A gap would begin where `span` starts or one of `cover` ends,
    /// so it is enough that each such second is outside `span` or inside one of `cover`.
    fn add_covered(&mut self, (made, start, end): Span, cover: &[Span]) {
        for (exists, second) in cover.iter().map(|&(made, _, end)| (made, end)).chain([(None, start)]) {
            let outside = [vec![Arc::new(end, second, 0)], vec![Arc::new(second, start, 1)]];
            let mut choice = Choice::new(&[made, exists], outside.into());
            for &(made, start, end) in cover {
                choice.options.push(vec![Arc::new(start, second, 0), Arc::new(second, end, 1)]);
                choice.needs.extend(made.map(|switch| (choice.options.len() - 1, switch)));
            }
            self.open.push(choice);
        }
    }
}
