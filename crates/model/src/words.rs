//! Parts of an instance in words, for messages.

use crate::{Event, Instance, Side, Stay};

impl Instance {
    /// Where a visit takes place, in words: its station, else its resources, else its name or number.
    pub fn place(&self, train: usize, visit: usize) -> String {
        let at = &self.trains[train].visits[visit];
        if let Some(station) = at.station {
            return self.stations[station].name.clone();
        }
        let resources: Vec<&str> = at.uses.iter().map(|hold| self.resources[hold.resource].name.as_str()).collect();
        if resources.is_empty() {
            at.name.clone().unwrap_or_else(|| format!("visit {}", visit + 1))
        } else {
            resources.join("+")
        }
    }

    /// An event in words, such as "train 7 leaving Moss".
    pub fn describe(&self, event: &Event) -> String {
        let Stay { train, visits } = &event.stay;
        let verb = if event.side == Side::Enter { "entering" } else { "leaving" };
        format!("train {} {verb} {}", self.trains[*train].name, self.place(*train, visits[0]))
    }
}
