//! Orders that a dispatcher imposes.

use railsat_model::{Order, Rule, RuleKind};

use super::Edit;
use crate::{Error, Result};

fn order_in(rule: &Rule) -> Option<Order> {
    if let RuleKind::Order(order) = rule.kind { Some(order) } else { None }
}

impl Edit<'_> {
    pub(super) fn order(&self, first: &str, second: &str, resource: Option<&str>) -> Result<Order> {
        let base = &self.state.base;
        let order = Order {
            first: base.find_train(first)?,
            second: base.find_train(second)?,
            resource: resource.map(|name| base.find_resource(name)).transpose()?,
        };
        if order.first == order.second {
            return Err(Error::Invalid("an order names two different trains".into()));
        }
        if self.state.parts_of(order).is_empty() {
            let shared = resource.map_or("a resource".into(), |name| format!("`{name}`"));
            return Err(Error::Invalid(format!("trains `{first}` and `{second}` do not share {shared}")));
        }
        Ok(order)
    }

    pub(super) fn impose(&mut self, order: Order) -> Result<()> {
        let mut parts = self.state.still_possible(order);
        if parts.is_empty() {
            let second = &self.state.base.trains[order.second].name;
            return Err(Error::Refused(format!("train `{second}` has already gone first")));
        }
        parts.retain(|&part| self.state.base.rules.iter().filter_map(order_in).all(|known| known != part));
        self.state.base_mut().rules.extend(parts.into_iter().map(|part| RuleKind::Order(part).into()));
        Ok(())
    }

    pub(super) fn lift(&mut self, lifted: Order) -> Result<()> {
        let is_lifted = |order: &Order| {
            (order.first, order.second) == (lifted.first, lifted.second)
                && order.resource.zip(lifted.resource).is_none_or(|(imposed, lifted)| imposed == lifted)
        };
        let (gone, mut kept): (Vec<Order>, Vec<Order>) =
            self.state.base.rules.iter().filter_map(order_in).partition(is_lifted);
        if gone.is_empty() {
            let [first, second] = [lifted.first, lifted.second].map(|train| &self.state.base.trains[train].name);
            return Err(Error::Refused(format!("no order puts train `{first}` before train `{second}` there")));
        }
        kept.extend(gone.into_iter().flat_map(|order| self.state.parts_of(order)).filter(|part| !is_lifted(part)));
        let rules = &mut self.state.base_mut().rules;
        rules.retain(|rule| !matches!(rule.kind, RuleKind::Order(_)));
        rules.extend(kept.into_iter().map(|order| RuleKind::Order(order).into()));
        Ok(())
    }
}
