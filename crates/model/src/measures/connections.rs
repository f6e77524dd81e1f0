//! Lets connecting trains go, at a price.

use super::draft::Draft;
use crate::{Link, Price, Purpose, RuleKind, Side, Stay, Time};

impl Draft<'_> {
    pub fn price_connections(&mut self) {
        for at in 0..self.instance().rules.len() {
            let rule = &self.instance().rules[at];
            let RuleKind::Link(link) = &rule.kind else { continue };
            let seconds = self.allowed(link.to.stay.train).drop_connection.seconds();
            if let Some(seconds) = seconds.filter(|_| link.purpose == Purpose::Connection && rule.price.is_none()) {
                self.editor.instance.rules[at].price = Some(self.price_of(link, seconds));
            }
        }
    }

    /// Counted passengers are that late where they wanted to change. Otherwise the connecting train is, from there on.
    fn price_of(&self, link: &Link, seconds: Time) -> Price {
        let Stay { train, visits } = &link.from.stay;
        if link.passengers.is_some() && self.train(*train).visits[visits[0]].passengers.is_some() {
            return Price::Delay { at: Stay::of(*train, visits[0]), seconds, passengers: link.passengers };
        }
        let mut at = self.instance().onward_from(&link.to.stay);
        // The arrival before the departure that would be late is not.
        at.visits.drain(..usize::from(link.to.side == Side::Leave));
        Price::Delay { at, seconds, passengers: None }
    }
}
